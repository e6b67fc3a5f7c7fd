/**
 * Gives the code that comes from no `.nk` line, such as a helper that throws, a source of its own: the generated text.
 * A module that runs under its source's name would otherwise have stack frames past the end of that file.
 */
import { addSegment, fromMap, setIgnore, setSourceContent, toEncodedMap } from "@jridgewell/gen-mapping";
import { decodedMappings, TraceMap } from "@jridgewell/trace-mapping";

export function withHelpersMapped(json: string, code: string): string {
  const given = new TraceMap(json);
  const generated = `${given.sources[0]}.js`;
  const lines = code.split("\n").map((_, line) => (decodedMappings(given)[line] ?? []).filter(hasSource));
  const map = fromMap({
    version: 3,
    names: given.names,
    sources: given.sources,
    sourcesContent: given.sourcesContent,
    mappings: lines,
  });
  setSourceContent(map, generated, code);
  setIgnore(map, generated);
  lines.forEach((segments, line) => {
    if (segments.length === 0) addSegment(map, line, 0, generated, line, 0);
  });
  return JSON.stringify(toEncodedMap(map));
}

function hasSource(segment: readonly number[]): boolean {
  return segment.length > 1;
}
