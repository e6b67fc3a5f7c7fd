/**
 * Keeps TypeScript from reading a comparison or a shift as type arguments. It tries that at every `<` and `<<`, skips
 * much that is no type, and succeeds at a `>` that no operand seems to follow. Where such a `>` may come, each `<`
 * that is still open gets a `+`, which changes no number and starts no type.
 *
 *     f(a < b, c > (d))   →   f(a < +b, c > (d))
 */
import type { Document } from "./document.ts";

export interface AngleBrackets {
  /** Takes the operand after a `<` or `<<`, and gives the place to print. `print` is called once the `<` is open. */
  open(print: () => Document, needsParentheses: boolean): Document;
  /** What comes next could close them. */
  protect(): void;
  /** What comes next ends every type, as `&&`, `||` and a new statement do. */
  forget(): void;
}

export function trackAngleBrackets(): AngleBrackets {
  const protections: (() => void)[] = [];
  return {
    open(print, needsParentheses) {
      const place: Document[] = ["", "", ""];
      protections.push(() => ([place[0], place[2]] = needsParentheses ? ["+(", ")"] : ["+", ""]));
      place[1] = print();
      return place;
    },
    protect: () => protections.splice(0).forEach((protect) => protect()),
    forget: () => void (protections.length = 0),
  };
}
