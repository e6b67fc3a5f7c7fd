/**
 * Advice on writing to a copy. In JavaScript, `const body = bodies[i]` names the element; in nk it copies it.
 *
 *     const body = bodies[i];  body.vel += kick;   →   mut body = bodies[i];  body.vel += kick;
 */
import { textOf } from "../../../grammar/source.ts";
import { replacing, type Advice } from "../../diagnostics/problem.ts";
import { pathTo, rootOf } from "../../typed/paths.ts";
import type { Expression, Local } from "../../typed/tree.ts";
import type { Checker } from "../context.ts";
import { asStored } from "../types/convert.ts";

/** The variable, parameter or part of one that a first value was copied from, if it is one. */
export function originalOf(value: Expression): Expression | undefined {
  const place = asStored(value);
  return pathTo(place)[0].kind === "local" ? place : undefined;
}

export function adviceForCopy(copy: Local, checker: Checker): Advice {
  const { name } = copy;
  const origin = checker.origins.get(copy);
  const root = origin && rootOf(origin.place);
  if (!root)
    return { hint: `\`${name}\` is a copy: to change a sequence, go through it with \`for (mut ${name} of …)\`` };
  const original = textOf(origin.place.span).replace(/\s+/g, " ");
  const advice = `\`${name}\` is a copy of \`${original}\`: to change the original, declare it with \`mut\``;
  if (root.mode === "value") return { hint: `${advice}, and ${adviceForOriginal(root, checker)}` };
  return { hint: advice, fixes: origin.keyword && [replacing(origin.keyword, "mut")] };
}

/** What would let a `mut` name stand for a part of a `const` or a plain parameter. */
export function adviceForOriginal(original: Local, { origins, copies }: Checker): string {
  const { name } = original;
  if (origins.has(original)) return `declare \`${name}\` with \`mut\` too`;
  if (copies.has(original)) return `go through the sequence with \`for (mut ${name} of …)\``;
  return `make \`${name}\` a \`let\` variable or a kernel's \`mut\` parameter`;
}
