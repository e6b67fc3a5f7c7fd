/** Expressions that give typed arrays: scratch that is reused between calls, new arrays, and constant tables. */
import { placeOf, type Span } from "../../grammar/source.ts";
import type { Position } from "../typed/layout.ts";
import type { ScalarName } from "../typed/types.ts";
import type { ModuleBuilder } from "./module.ts";
import { arrayClass } from "./scalar-types.ts";
import * as js from "./tree/js.ts";

/** Scratch with a constant length up to this is made when the module loads, which lets V8 treat it as a constant. */
const EAGER_LENGTH = 4096;

/** `factors` multiply to the length. */
export function scratchArray(
  module: ModuleBuilder,
  hint: string,
  scalar: ScalarName,
  factors: readonly js.ExpressionLike[],
  span: Span,
): js.Expression {
  const length = product(factors);
  const known = js.numberIn(length) ?? Infinity;
  if (known <= EAGER_LENGTH) return constantArray(module, `${hint}.scratch`, scalar, known);
  const slot = scratchSlot(module, hint, scalar);
  return js.call(module.helper("reserveScratch"), [slot, arrayClass(scalar), length, js.literal(placeOf(span))]);
}

/** The first array of a function's own list, which it keeps as it grows. */
export function listArray(
  module: ModuleBuilder,
  hint: string,
  scalar: ScalarName,
  factors: readonly js.ExpressionLike[],
  span: Span,
): js.Expression {
  const operands = [scratchSlot(module, hint, scalar), arrayClass(scalar), product(factors), js.literal(placeOf(span))];
  return js.call(module.helper("startList"), operands);
}

/** A place to keep one array between calls. */
export function scratchSlot(module: ModuleBuilder, hint: string, scalar: ScalarName): js.Identifier {
  const name = module.declare(`${hint}.scratch`);
  const type = js.namedType(module.helper("Scratch"), js.namedType(arrayClass(scalar)));
  module.add({ kind: "constant", name, type, value: js.object([["kept", js.literal(undefined)]]) });
  return name;
}

export function freshArray(
  module: ModuleBuilder,
  scalar: ScalarName,
  factors: readonly js.ExpressionLike[],
  span: Span,
): js.Expression {
  const length = product(factors);
  if ((js.numberIn(length) ?? Infinity) < 2 ** 31) return js.construct(arrayClass(scalar), [length]);
  return js.call(module.helper("newArray"), [arrayClass(scalar), length, js.literal(placeOf(span))]);
}

/** Stands in for a buffer that is absent. */
export function emptyArray(module: ModuleBuilder, scalar: ScalarName): js.Identifier {
  const { name } = arrayClass(scalar);
  return module.once(`an empty ${name}`, () => constantArray(module, `empty${name}`, scalar, 0));
}

/** Equal tables are declared once. */
export function tableArray(
  module: ModuleBuilder,
  hint: string,
  scalar: ScalarName,
  data: readonly number[],
): js.Identifier {
  return module.once(data, () => {
    const key = `a ${arrayClass(scalar).name} of ${data.map((value) => (Object.is(value, -0) ? "-0" : value)).join()}`;
    return module.once(key, () => constantArray(module, hint, scalar, js.array(data)));
  });
}

/** An array that is made when the module loads, from its length or its elements. */
export function constantArray(
  module: ModuleBuilder,
  hint: string,
  scalar: ScalarName,
  contents: js.ExpressionLike,
): js.Identifier {
  const name = module.declare(hint);
  module.add({ kind: "constant", name, value: js.pure(js.construct(arrayClass(scalar), [contents])) });
  return name;
}

/** The number at a position of a layout, as the target of an assignment. There is one array for each column. */
export function numberAt(
  arrays: readonly js.Expression[],
  { column, terms, offset }: Position<js.Expression>,
): js.Expression {
  const parts = terms.map(({ index, step }) => product([index, step]));
  if (offset !== 0 || parts.length === 0) parts.push(js.literal(offset));
  return js.index(
    arrays[column],
    parts.reduce((left, right) => js.binary(left, "+", right)),
  );
}

/** Multiplies out the factors that are numbers. */
export function product(factors: readonly js.ExpressionLike[]): js.Expression {
  const unknown: js.Expression[] = [];
  let constant = 1;
  for (const factor of factors) {
    const known = typeof factor === "number" ? factor : js.numberIn(factor);
    if (known !== undefined && known >= 0) constant *= known;
    else unknown.push(typeof factor === "number" ? js.literal(factor) : factor);
  }
  if (constant !== 1 || unknown.length === 0) unknown.push(js.literal(constant));
  return unknown.reduce((left, right) => js.binary(left, "*", right));
}
