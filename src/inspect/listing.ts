/** Text that knows which source lines each of its lines came from. */
import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
import { positionAt, type Span } from "../../grammar/source.ts";

export interface Origin {
  /** From the entry file's folder, with forward slashes. */
  readonly file: string;
  readonly line: number;
}

export interface Listing {
  readonly language: "typescript" | "wat" | "ir" | "tree";
  readonly lines: readonly Line[];
}

export interface Line {
  readonly text: string;
  readonly origins: readonly Origin[];
}

export function textOfListing({ lines }: Listing): string {
  return lines.map((line) => line.text).join("\n");
}

export function lineAt(text: string, span?: Span): Line {
  return { text, origins: span ? [{ file: span.file.name, line: positionAt(span.file, span.start).line }] : [] };
}

export function listGenerated(code: string, map: string): Listing {
  const lines = code
    .trimEnd()
    .split("\n")
    .map((text) => ({ text, origins: [] as Origin[] }));
  const trace = new TraceMap(map);
  eachMapping(trace, ({ generatedLine, source, originalLine }) => {
    const origins = lines[generatedLine - 1]?.origins;
    if (source === null || !origins) return;
    const file = trace.sources[trace.resolvedSources.indexOf(source)] ?? source;
    if (!origins.some((known) => known.file === file && known.line === originalLine)) {
      origins.push({ file, line: originalLine });
    }
  });
  return { language: "typescript", lines };
}

/** Cuts short the embedded WebAssembly, which is of no use to a reader. */
export function withoutBinaries(text: string): string {
  return text.replace(/"([\w+/=]{32})([\w+/=]{64,})"/g, (_, start: string, rest: string) => {
    return `"${start}…" /* ${rest.length} more characters */`;
  });
}
