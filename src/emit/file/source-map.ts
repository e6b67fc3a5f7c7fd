/** Maps each line of a module to the nk source that it came from. */
import { addSegment, GenMapping, setSourceContent, toEncodedMap } from "@jridgewell/gen-mapping";
import { positionAt, type SourceFile } from "../../../grammar/source.ts";
import type { Mark } from "../print/layout.ts";

export function sourceMapOf(marks: readonly Mark[], entry: SourceFile): string {
  const map = new GenMapping();
  setSourceContent(map, entry.name, entry.text);
  for (const { line, column, span } of marks) {
    if (span) {
      const { name, text } = span.file;
      const original = positionAt(span.file, span.start);
      addSegment(map, line, column, name, original.line - 1, original.column - 1, null, text);
    } else {
      // Without this, Node would take a helper for the end of the last function before it.
      addSegment(map, line, column);
    }
  }
  const { version, sources, sourcesContent, names, mappings } = toEncodedMap(map);
  // Node misreads a segment without a source unless a separator follows it.
  return JSON.stringify({ version, sources, sourcesContent, names, mappings: `${mappings};` });
}
