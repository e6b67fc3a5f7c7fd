/** Looks ahead for the constructs whose first tokens could begin something else. */
import type { Parser } from "../parser.ts";
import { kindAt, startsLine } from "../scan.ts";

/** Whether a `{`, this far ahead, is followed by what can only be the fields of a struct. */
export function atFieldsInBraces(p: Parser, ahead = 0): boolean {
  if (p.peek(ahead) !== "{") return false;
  const first = p.peek(ahead + 1);
  return first === "}" || first === "..." || (first === "Identifier" && /^[:,}]$/.test(p.peek(ahead + 2)));
}

/** A `++` that opens a line, and has a name after it, belongs to that name: the `;` before it is missing. */
export function atPostfixStep(p: Parser): boolean {
  return !(p.peek(1) === "Identifier" && startsLine(p.scan, p.index));
}

/** `do` is a name where an expression goes on after it, as in `do(x);` or `do { n: 1 }.run();`. */
export function atDoLoop(p: Parser): boolean {
  if (!p.atWord("do")) return false;
  if (p.peek(1) === "{") return !/^[.[(]$/.test(kindAt(p.scan, p.scan.partners[p.index + 1] + 1));
  const isStep = /^(?:\+\+|--)$/.test(p.peek(1)) && p.peek(2) === "Identifier";
  return isStep || /^(?:Identifier|if|for|while|return|break|continue)$/.test(p.peek(1));
}

/** `export { … } from`. */
export function atReexport(p: Parser): boolean {
  const closer = p.peek() === "export" && p.peek(1) === "{" ? p.scan.partners[p.index + 1] : -1;
  return closer >= 0 && p.scan.tokens[closer + 1]?.image === "from";
}

/** A longer list of generic arguments is not looked through. */
const MOST_TOKENS = 64;

/** `mat<R, C>(` or `quat<T>(`. In a list, `mat < a, b > (c)` is two comparisons if the file has a value called `mat`. */
export function atTypeCalled(p: Parser): boolean {
  const { scan, index } = p;
  const name = p.next.image;
  if (p.peek(1) !== "<" || (name !== "mat" && name !== "quat")) return false;
  let [end, commas] = [index + 2, 0];
  for (; end < index + MOST_TOKENS && /^(?:Identifier|Numeral|\*\*|[-+*/%,.([])$/.test(kindAt(scan, end)); end++) {
    if (kindAt(scan, end) === ",") commas++;
    end = Math.max(end, scan.partners[end]);
  }
  if (kindAt(scan, end) !== ">" || kindAt(scan, end + 1) !== "(") return false;
  if (name === "quat") return end === index + 3;
  return commas > 0 && (/^(?:=|return)$/.test(kindAt(scan, index - 1)) || !hasValueNamedMat(p));
}

/** Before this place in its own declaration, or as a top-level constant or an import. */
function hasValueNamedMat({ scan, index, declarationStart }: Parser): boolean {
  let importEnd = -1;
  let closer = -1;
  return scan.tokens.some(({ image, startOffset }, at) => {
    if (image === "import") importEnd = scan.partners[at + 1];
    closer = Math.max(closer, scan.partners[at] > at ? scan.partners[at] : -1);
    if (image !== "mat" || kindAt(scan, at + 1) === "<" || kindAt(scan, at - 1) === ".") return false;
    const isTopLevel = at < importEnd || (at > closer && kindAt(scan, at - 1) === "const");
    return isTopLevel || (at < index && startOffset >= declarationStart);
  });
}
