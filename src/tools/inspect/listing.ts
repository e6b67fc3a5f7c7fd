/** Text that knows which source lines each of its lines came from. */
import { eachMapping, TraceMap } from "@jridgewell/trace-mapping";
import { positionAt, type Span } from "../../../grammar/source.ts";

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

/** A line that only closes a block belongs to no line of the source. */
const CLOSER = /^\s*(?:[}\]);]+|} else {)$/;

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
    if (source === null || !origins || CLOSER.test(lines[generatedLine - 1].text)) return;
    const file = trace.sources[trace.resolvedSources.indexOf(source)] ?? source;
    if (!origins.some((known) => known.file === file && known.line === originalLine)) {
      origins.push({ file, line: originalLine });
    }
  });
  return { language: "typescript", lines };
}

/** A generated module without the top-level declarations that are neither exported nor made from the source. */
export function withoutHelpers(listing: Listing): Listing {
  const declarations: Line[][] = [[]];
  listing.lines.forEach((line, i) => {
    if (listing.lines[i - 1]?.text === "" && /^\S/.test(line.text)) declarations.push([]);
    declarations[declarations.length - 1].push(line);
  });
  const isOwn = ({ text, origins }: Line): boolean => origins.length > 0 || text.startsWith("export ");
  return { ...listing, lines: declarations.filter((lines) => lines.some(isOwn)).flat() };
}

/** Cuts short the embedded WebAssembly, which is of no use to a reader. */
export function withoutBinaries(text: string): string {
  return text.replace(/"([\w+/=]{32})([\w+/=]{64,})"/g, (_, start: string, rest: string) => {
    return `"${start}…" /* ${rest.length} more characters */`;
  });
}
