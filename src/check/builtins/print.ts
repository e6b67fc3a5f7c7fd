/** `print`, and the values of an `assert`: takes each value apart, as `typed/shown.ts` describes. */
import { flatScalar, layoutOf, nestColumns } from "../../typed/layout/layout.ts";
import { MOST_SHOWN_BY_CHECK, type Shown } from "../../typed/shown.ts";
import type { Expression, Showing } from "../../typed/tree.ts";
import { EXTENT_NAMES, scalarCount, type ArrayType, type BufferType, type StructType } from "../../typed/types.ts";
import { valueOf } from "../calls/arguments.ts";
import type { Scope } from "../context.ts";
import {
  conditional,
  constant,
  hold,
  invalid,
  isInvalid,
  isPresent,
  letIn,
  partOf,
  unwrap,
} from "../expressions/nodes.ts";
import type { LetBinding } from "../expressions/nodes.ts";
import { reportOperand } from "../report.ts";
import { settle } from "../types/coerce.ts";
import { convert } from "../types/convert.ts";
import { bufferOf, F64, holdsFunction, I32, isBool, VOID } from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";

export const printBuiltin: Builtin = {
  parameters: ["value"],
  arity: [0, Infinity],
  doc: "Logs values with one `console.log`. A function that prints gets no WebAssembly.",
  yields: true,
  call: ({ name, args, span, scope }) => {
    const bindings: LetBinding[] = [];
    const showing = showingOf(
      args.map((argument) => valueOf(argument, scope)),
      bindings,
      name,
      scope,
    );
    return showing ? letIn(bindings, { kind: "print", showing, type: VOID, span }) : invalid(span);
  },
};

interface Leaves {
  readonly scalars: Expression[];
  readonly buffers: Expression[];
  columns: number;
}

/** Each value is evaluated once, in `bindings`. Undefined once it is reported that one cannot be shown. */
export function showingOf(
  values: readonly Expression[],
  bindings: LetBinding[],
  name: string,
  scope: Scope,
): Showing | undefined {
  for (const value of values.filter(({ type }) => holdsFunction(type))) {
    reportOperand(value, "data", { name, scope }, "to show its result, call it");
  }
  if (values.some((value) => isInvalid(value) || holdsFunction(value.type))) return undefined;
  const leaves: Leaves = { scalars: [], buffers: [], columns: 0 };
  const shown = values.map((value) => show(hold(settle(value, scope, F64), bindings), [], leaves));
  return { shown, scalars: leaves.scalars, buffers: leaves.buffers };
}

/** `value` may be read only where all of `guards` hold. */
function show(value: Expression, guards: readonly Expression[], leaves: Leaves): Shown {
  const { type, span } = value;
  switch (type.kind) {
    case "scalar":
      return { kind: "scalar", leaf: addScalar(value, guards, leaves) };
    case "struct":
      return { kind: "object", fields: showFields(value, type, guards, leaves) };
    case "array":
      return showArray(value, type, guards, leaves);
    case "buffer":
      return showBuffer(value, type, guards, leaves);
    case "optional": {
      const isThere = isPresent(value, span);
      const then = show(unwrap(value), [...guards, isThere], leaves);
      return { kind: "choice", test: addScalar(isThere, guards, leaves), then, otherwise: NOTHING };
    }
    case "enum":
      return type.variants.reduceRight((otherwise: Shown, struct, variant): Shown => {
        const isThis = isPresent(value, span, variant);
        const payload: Expression = { kind: "unwrap", operand: value, variant, type: struct, span };
        const fields = showFields(payload, struct, [...guards, isThis], leaves);
        const then: Shown = { kind: "object", fields: [["kind", { kind: "literal", value: struct.name }], ...fields] };
        return otherwise === NOTHING
          ? then
          : { kind: "choice", test: addScalar(isThis, guards, leaves), then, otherwise };
      }, NOTHING);
    default:
      return type.kind === "string" && value.kind === "constant"
        ? { kind: "literal", value: String(value.value) }
        : NOTHING;
  }
}

const NOTHING: Shown = { kind: "literal", value: null };

function showFields(
  value: Expression,
  { fields }: StructType,
  guards: readonly Expression[],
  leaves: Leaves,
): [string, Shown][] {
  return fields.map(({ name }, i) => [name, show(partOf(value, i), guards, leaves)]);
}

/** A matrix is one flat array. A long array of numbers goes through memory, which takes less code. */
function showArray(value: Expression, type: ArrayType, guards: readonly Expression[], leaves: Leaves): Shown {
  const scalar = flatScalar(type);
  if (scalar && scalar !== "bool" && scalarCount(type) > MOST_SHOWN_BY_CHECK) {
    const buffer = bufferOf(type.element) as BufferType;
    const column = showBuffer(convert(value, buffer), buffer, guards, leaves);
    return column.kind === "column" ? { ...column, isPlainArray: true } : column;
  }
  const items = Array.from({ length: type.length }, (_, i) => show(partOf(value, i), guards, leaves));
  return { kind: "array", items: items.flatMap((item) => (scalar && item.kind === "array" ? item.items : item)) };
}

function showBuffer(value: Expression, type: BufferType, guards: readonly Expression[], leaves: Leaves): Shown {
  const { span } = value;
  const axes = EXTENT_NAMES[type.rank] as readonly string[];
  const extents = axes.map((_, axis) =>
    addScalar({ kind: "extent", target: value, axis, type: I32, span }, guards, leaves),
  );
  leaves.buffers.push(guarded(value, guards, constant({ extents: axes.map(() => 0), elements: [] }, type, span)));
  const layout = layoutOf(type.element);
  const columns = layout.columns.map(({ stride }): Shown => ({
    kind: "column",
    column: leaves.columns++,
    extents,
    stride,
    isPlainArray: false,
  }));
  const data = nestColumns(layout, columns, (fields): Shown => ({ kind: "object", fields }));
  if (type.rank === 1 && !type.list) return data;
  const sizes = axes.map((axis, i): [string, Shown] => [axis, { kind: "scalar", leaf: extents[i] }]);
  return { kind: "object", fields: [["data", data], ...sizes] };
}

function addScalar(value: Expression, guards: readonly Expression[], { scalars }: Leaves): number {
  return scalars.push(guarded(value, guards, constant(isBool(value.type) ? false : 0, value.type, value.span))) - 1;
}

function guarded(value: Expression, guards: readonly Expression[], otherwise: Expression): Expression {
  return guards.reduceRight((inner, guard) => conditional(guard, inner, otherwise, value.span), value);
}
