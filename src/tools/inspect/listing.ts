/** Text that knows which source lines each of its lines came from. */
import { positionAt, type Span } from "../../../grammar/source.ts";
import type { Mark } from "../../emit/print/layout.ts";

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
  /** Its own line first, then those of what was folded into it, and of the calls at which any of that was inlined. */
  readonly origins: readonly Origin[];
}

/** A line that only closes a block belongs to no line of the source. */
const CLOSER = /^\s*(?:[}\]);]+|} else {)$/;

export function textOfListing({ lines }: Listing): string {
  return lines.map((line) => line.text).join("\n");
}

export function lineAt(text: string, ...spans: readonly (Span | undefined)[]): Line {
  const origins = new Map<string, Origin>();
  for (const { file, start } of spansBehind(spans)) {
    const { line } = positionAt(file, start);
    origins.set(`${line}:${file.name}`, { file: file.name, line });
  }
  return { text, origins: [...origins.values()] };
}

/** These spans, and then all that they also stand for. */
export function spansBehind(spans: readonly (Span | undefined)[]): Set<Span> {
  const found = new Set(spans.filter((span) => span !== undefined));
  for (const { also = [] } of found) for (const other of also) found.add(other);
  return found;
}

export function listGenerated(code: string, marks: readonly Mark[]): Listing {
  const texts = code.trimEnd().split("\n");
  const spans = texts.map((): (Span | undefined)[] => []);
  for (const { line, span } of marks) spans[line].push(span);
  return {
    language: "typescript",
    lines: texts.map((text, i) => lineAt(text, ...(CLOSER.test(text) ? [] : spans[i]))),
  };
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
