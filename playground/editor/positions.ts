/** Places and changes, as CodeMirror takes them. */
import type { ChangeSpec, Text } from "@codemirror/state";

/** Lines and columns count from 1. A place past the end of the text, or of its line, is that end. */
export function offsetOf(text: Text, line: number, column: number): number {
  const { from, to } = text.line(Math.min(line, text.lines));
  return Math.min(from + column - 1, to);
}

/** One replacement that leaves alone what the two have in common at either end, and so a cursor that is there. */
export function changeTo(text: Text, wanted: string): ChangeSpec {
  const present = text.toString();
  const shorter = Math.min(present.length, wanted.length);
  let [start, end] = [0, 0];
  while (start < shorter && present[start] === wanted[start]) start++;
  while (start + end < shorter && present.at(-1 - end) === wanted.at(-1 - end)) end++;
  return { from: start, to: present.length - end, insert: wanted.slice(start, wanted.length - end) };
}

/** Where `offset` is once the text has been laid out anew: after as many characters that are not blank. */
export function offsetAfterLayout(before: string, offset: number, after: string): number {
  let remaining = before.slice(0, offset).replace(/\s/g, "").length;
  let at = 0;
  for (; remaining > 0 && at < after.length; at++) if (/\S/.test(after[at])) remaining--;
  return at;
}
