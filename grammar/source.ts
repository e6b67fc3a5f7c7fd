/** Source files, and places in them. */

export interface SourceFile {
  /** Where the file was read from, as diagnostics and `readFile` spell it. */
  readonly path: string;
  /** The path from the entry file's folder, with forward slashes. Generated code and maps use only this. */
  readonly name: string;
  readonly text: string;
  /** True for the prelude and `std/`, whose errors are reported at the user's call. */
  readonly library: boolean;
}

/** A stretch of a file's text in UTF-16 offsets, `end` excluded. */
export interface Span {
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
  /**
   * For generated code, the other source that it stands for: the call at which it was inlined, and expressions that
   * were folded into it. Only the inspector looks at these.
   */
  readonly also?: readonly Span[];
}

/** Both count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export function positionAt(file: SourceFile, offset: number): Position {
  const starts = lineStarts(file);
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low + 1, column: offset - starts[low] + 1 };
}

/** `blur.nk:12`, as a run-time error names its place. */
export function placeOf(span: Span): string {
  return `${span.file.name}:${positionAt(span.file, span.start).line}`;
}

/** A text that two spans share if they are the same stretch of one file, wherever that was inlined. */
export function keyOfSpan({ file, start, end }: Span): string {
  return `${file.path}:${start}:${end}`;
}

/** The place of `span`, for code that stands for the `others` as well. */
export function joinSpans(span: Span, others: readonly Span[]): Span {
  if (others.every((other) => other === span)) return span;
  return { file: span.file, start: span.start, end: span.end, also: span.also ? [span, ...others] : others };
}

export function encloses(outer: Span, inner: Span): boolean {
  return outer.file === inner.file && outer.start <= inner.start && inner.end <= outer.end;
}

export function textOf(span: Span): string {
  return span.file.text.slice(span.start, span.end);
}

const lineStartsByFile = new WeakMap<SourceFile, readonly number[]>();

/** The offset of each line. LF, CRLF and a lone CR all end one. */
export function lineStarts(file: SourceFile): readonly number[] {
  let starts = lineStartsByFile.get(file);
  if (!starts) {
    starts = [0, ...Array.from(file.text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length)];
    lineStartsByFile.set(file, starts);
  }
  return starts;
}

/** Whether a path ends in `.nk`, in either case. */
export function isSourcePath(path: string): boolean {
  return /\.nk$/i.test(path);
}

/** ``in `xs[i]` `` for a message, where the user wrote something short enough to quote. */
export function inSource(span: Span): string {
  const text = span.file.library || span.end - span.start > 48 ? "" : textOf(span);
  return text === "" || /[\r\n]/.test(text) ? "" : ` in \`${text}\``;
}
