/**
 * TypeScript reads `f(a < b, c > (d))` and `a < (b > (c) ? 1 : 2)` as calls of a generic `a`. Its parser's error
 * recovery decides when, so the parser is asked, and a `+` that changes no number is put where it went wrong. No
 * type starts with one.
 *
 *     f(a < b, c > (d))   →   f(a < +b, c > (d))
 */
import { ts } from "ts-morph";
import type { Assembled } from "./assemble.ts";

export function protectComparisons({ file, marks }: Assembled): Assembled {
  const places = misreadOperands(file);
  if (places.length === 0) return { file, marks };
  const text = [0, ...places].map((start, i) => file.text.slice(start, places[i])).join("+");
  // One misreading can hide another.
  return protectComparisons({
    file: ts.createSourceFile(file.fileName, text, file.languageVersion, true),
    marks: marks.map(({ offset, span }) => ({ offset: offset + places.filter((at) => at < offset).length, span })),
  });
}

/** Where an operand starts after a `<` or `<<` that was taken to open type arguments. Real ones follow no space. */
function misreadOperands(file: ts.SourceFile): number[] {
  const places: number[] = [];
  const visit = (node: ts.Node): void => {
    ts.forEachChild(node, visit);
    const list = (ts.isCallExpression(node) || ts.isExpressionWithTypeArguments(node)) && node.typeArguments;
    if (list && file.text[list.pos - 2] === " ") places.push(file.text.indexOf(" ", list.pos) + 1);
  };
  visit(file);
  return places.sort((a, b) => a - b);
}
