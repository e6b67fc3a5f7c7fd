/**
 * A conversion to a buffer that nobody wrote is done as the elements are read, where the result is only passed, sliced
 * or given a border. Done at once, each `wrapped(TABLE)[i]` would cost as much as the whole table.
 */
import type { Expression, ExpressionOf } from "../../typed/tree.ts";
import type { ArrayType, BufferType, Type } from "../../typed/types.ts";
import { itemOf, keyOf, methodOf, THIS, titleOf, typeText } from "./classes.ts";
import type { NaiveModule, Printer, Where } from "./context.ts";
import { conversionKey, convertValue, OWN_EXTENTS, WHERE } from "./operators.ts";
import { newBuffer } from "./storage.ts";
import { invoke, number, primary, type Term } from "./terms.ts";

/** Up to this length, copying a fixed array is quicker than making a view of it. */
const LONGEST_COPIED = 256;

/** A value that is not written to, and that lasts only as long as what it is made from. */
export function viewTerm(printer: Printer, expression: Expression): Term {
  if (!isImplicit(expression)) return printer.value(printer, expression);
  const { operand, type, span } = expression;
  const isWrapping =
    type.kind === "optional" && keyOf(printer.module, type.value) === keyOf(printer.module, operand.type);
  if (isWrapping) return viewTerm(printer, operand);
  // A fixed array gets its new scalar type in a step of its own.
  const source = operand.type.kind === "array" && isImplicit(operand) ? operand.operand : operand;
  if (type.kind !== "buffer" || !isLarge(source.type)) return printer.value(printer, expression);
  const from = source.type as ArrayType | BufferType;
  return viewOf(printer.module, printer.value(printer, source), from, type, printer.where(span));
}

export function viewOf(
  module: NaiveModule,
  source: Term,
  from: ArrayType | BufferType,
  to: BufferType,
  where: Where,
): Term {
  if (keyOf(module, from) === keyOf(module, to)) return source;
  if (!isLarge(from)) return convertValue(module, { term: source, type: from }, to, false, where);
  const name = methodOf(module, from, `as${titleOf(to)}`, conversionKey(module, from, to, false), () => {
    const converted = (term: Term): string =>
      convertValue(module, { term, type: from.element }, to.element, false, () => WHERE).text;
    const position = primary("i");
    const element = from.kind === "array" ? itemOf(THIS, position) : invoke(THIS, "get", position);
    const extents = from.kind === "array" ? [number(from.length), number(1), number(1)] : OWN_EXTENTS;
    const blank = newBuffer(module, to, ["width", "height", "depth"].map(primary), WHERE);
    const parts = [`(width, height, depth) => ${blank.text}`, `(i) => ${converted(element)}`];
    const result = typeText(module, to);
    const view = `${module.use("readOnDemand")}(${[result, ...extents.map(({ text }) => text), ...parts].join(", ")})`;
    const bordered = (): string[] => [
      `const result = ${view};`,
      "result.border = this.border;",
      `if (this.padding !== undefined) result.padding = ${converted(primary("this.padding"))};`,
      "return result;",
    ];
    return { parameters: ["where: string"], result, body: from.kind === "array" ? [`return ${view};`] : bordered() };
  });
  return invoke(source, name, where());
}

function isImplicit(expression: Expression): expression is ExpressionOf<"convert"> {
  return expression.kind === "convert" && !expression.explicit;
}

function isLarge(type: Type): boolean {
  return type.kind === "buffer" || (type.kind === "array" && type.length > LONGEST_COPIED);
}
