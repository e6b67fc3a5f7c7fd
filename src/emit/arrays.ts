/** Expressions that give typed arrays: scratch that is reused between calls, new arrays, and constant tables. */
import { placeOf, type Span } from "../../grammar/source.ts";
import { coveringSlots, itemSlot, scalarPosition, usedBytes, type Column, type Slot } from "../typed/layout/layout.ts";
import type { ScalarName } from "../typed/types.ts";
import type { ModuleBuilder } from "./module.ts";
import type { Scope } from "./names.ts";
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

export function typedView(module: ModuleBuilder, bytes: js.Expression, scalar: ScalarName): js.Expression {
  return js.call(module.helper("typedView"), [bytes, arrayClass(scalar)]);
}

/** Copies the first `count` elements of a column to an array that it does not overlap, and leaves their padding alone. */
export function copyColumn(
  module: ModuleBuilder,
  { stride, bytes }: Column,
  source: js.Expression,
  target: js.Expression,
  count: js.Expression,
): js.Statement {
  const runs = bytes ? usedBytes(bytes.unit).flat() : [];
  const unit = bytes?.unit.columns[0].stride ?? 0;
  if (!bytes || (runs.length === 2 && runs[1] === unit))
    return js.statement(js.call(module.helper("copyElements"), [source, target, count, stride]));
  const size = bytes.widest >= 4 && runs.every((offset) => offset % 4 === 0) ? 4 : 1;
  const arrays = [source, target].map((array) => (size === 4 ? typedView(module, array, "i32") : array));
  const table = module.once(`the runs ${runs.join()} by ${size}`, () => {
    const name = module.declare("fieldRuns");
    module.add({ kind: "constant", name, value: js.array(runs.map((offset) => offset / size)) });
    return name;
  });
  return js.statement(
    js.call(module.helper("copyFields"), [...arrays, product([count, stride / unit]), unit / size, table]),
  );
}

/** The number in a slot, as the target of an assignment. There is one array for each column. */
export function numberAt(
  arrays: readonly js.Expression[],
  slot: Slot<js.Expression>,
  viewOf: (bytes: js.Expression, scalar: ScalarName) => js.Expression,
): js.Expression {
  const { column, terms, offset, view } = scalarPosition(slot);
  const parts = terms.map(({ index, step }) => product([index, step]));
  if (offset !== 0 || parts.length === 0) parts.push(js.literal(offset));
  return js.index(
    view ? viewOf(arrays[column], view) : arrays[column],
    parts.reduce((left, right) => js.binary(left, "+", right)),
  );
}

/** Sets every scalar in a slot to 0, which makes an enum its first variant. */
export function zeroSlot(
  scope: Scope,
  slot: Slot<js.Expression>,
  cellAt: (slot: Slot<js.Expression>) => js.Expression,
): js.Code {
  const { layout } = slot;
  if (layout.kind === "scalar") return js.set(cellAt(slot), 0);
  if (layout.kind === "array" && layout.type.length > 4) {
    const inner = scope.inner();
    const k = inner.declare("k");
    return js.count(k, 0, layout.type.length, zeroSlot(inner, itemSlot(slot, k), cellAt));
  }
  return coveringSlots(slot).map((part) => zeroSlot(scope, part, cellAt));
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
