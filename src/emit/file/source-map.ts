/** Maps each line of a module to the nk source that it came from. */
import { addSegment, GenMapping, setSourceContent, toEncodedMap } from "@jridgewell/gen-mapping";
import { positionAt, type SourceFile } from "../../../grammar/source.ts";
import type { Mark } from "./assemble.ts";

export function sourceMapOf(code: string, marks: readonly Mark[], entry: SourceFile): string {
  const generated: SourceFile = { path: "", name: "", text: code, library: false };
  const map = new GenMapping();
  setSourceContent(map, entry.name, entry.text);
  for (const { offset, span } of marks) {
    const { line, column } = positionAt(generated, offset);
    if (span) {
      const original = positionAt(span.file, span.start);
      addSegment(
        map,
        line - 1,
        column - 1,
        span.file.name,
        original.line - 1,
        original.column - 1,
        null,
        span.file.text,
      );
    } else {
      // Without this, Node would take a helper for the end of the last function before it.
      addSegment(map, line - 1, 0);
    }
  }
  const { version, sources, sourcesContent, names, mappings } = toEncodedMap(map);
  // Node misreads a segment without a source unless a separator follows it.
  return JSON.stringify({ version, sources, sourcesContent, names, mappings: `${mappings};` });
}
