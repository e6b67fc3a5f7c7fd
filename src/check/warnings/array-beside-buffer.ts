/**
 * Beside a buffer, a fixed array is one element. So a buffer of numbers can be all equal to one only if the array's own
 * numbers are all the same, and whoever asks that means the two to go in step.
 *
 *     all(bytes[..2] == [0xff, 0xd8])   →   all(bytes[..2] == [0xff, 0xd8][..])
 */
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Expression } from "../../typed/tree.ts";
import type { Scope } from "../context.ts";
import { quoted, warn } from "../report.ts";

/** `compared` is the argument of `all` or `any`. */
export function warnOfArrayBesideBuffer(quantifier: string, compared: Expression, scope: Scope): void {
  if (compared.kind !== "elementwise" || compared.operation !== (quantifier === "all" ? "equal" : "notEqual")) return;
  const buffer = compared.operands.find(({ type }) => type.kind === "buffer" && type.element.kind === "scalar");
  const array = compared.operands.find(({ type }) => type.kind === "array");
  if (!buffer || !array) return;
  warn(scope, { entry: typeProblems.arrayBesideBuffer, span: array.span, details: { buffer: quoted(buffer) } });
}
