/** Copies of values, and conversions from one type to another. Each makes new objects. */
import { contains, isListType, withoutList, type ArrayType, type BufferType, type Type } from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Typed, Where } from "../module.ts";
import { scalarConversion } from "../scalars.ts";
import { blankBuffer, copyInto, elementOf, extentsOf, filledBuffer, newBuffer, type Buffer } from "./buffers.ts";
import { keyOf, THIS, titleOf } from "./classes.ts";
import { copyBorder } from "./elements.ts";
import { makeVariant } from "./enums.ts";
import { asBuffer } from "./lists.ts";
import { invoke, invokeStatic, type Method } from "./methods.ts";
import { buildByParts, mapPresent, partOf, type Aggregate } from "./values.ts";

export type Sequence = Typed<ArrayType | BufferType>;

export function cloneOf(module: NaiveModule, { value, type }: Typed): js.Expression {
  const clone = (part: Typed): js.Expression => cloneOf(module, part);
  if (type.kind === "optional") return mapPresent(module, value, [type.value, type.value], clone);
  if (type.kind !== "array" && type.kind !== "struct" && type.kind !== "buffer") return value;
  return invoke(
    module,
    { value, type },
    {
      hint: "clone",
      result: type,
      write(_, { scope }) {
        if (type.kind !== "buffer") {
          return buildByParts(module, scope, type, (step) => clone(partOf(module, { value: THIS, type }, step)));
        }
        const [self, copy] = [{ value: THIS, type }, scope.declare("copy")];
        return [
          js.constant(copy, blankBuffer(module, type, extentsOf(self))),
          copyInto(module, self, copy),
          copyBorder(module, self, copy, clone),
          js.returns(copy),
        ];
      },
    },
  );
}

/** `explicit` is that of a `convert` node. `where` is needed if either type may be a buffer. */
export function convert(module: NaiveModule, from: Typed, to: Type, explicit: boolean, where?: Where): js.Expression {
  const { value, type } = from;
  if (type.kind === "null") return value;
  if (type.kind === "scalar" && to.kind === "scalar") return scalarConversion(module, value, type, to, explicit);
  const rounds = explicit && !module.exactF32 && contains(to, (part) => part.kind === "scalar" && part.name === "f32");
  if (keyOf(module, type) === keyOf(module, to) && !rounds) return value;
  if (to.kind === "optional") {
    const inward = (present: Typed): js.Expression => convert(module, present, to.value, explicit, where);
    return type.kind === "optional" ? mapPresent(module, value, [type.value, to.value], inward) : inward(from);
  }
  if (to.kind === "enum" && type.kind === "struct") {
    // Nothing changes an enum's objects, so they must be its own.
    return makeVariant(
      module,
      to,
      to.variants.indexOf(type),
      type.fields.some((field) => field.type.kind !== "scalar") ? cloneOf(module, from) : value,
    );
  }
  if (isListType(type) && keyOf(module, withoutList(type)) === keyOf(module, to) && !rounds)
    return asBuffer(module, { value, type });
  if (to.kind === "buffer") return toBuffer(module, from as Sequence, to, explicit, where);
  if (to.kind !== "array" && to.kind !== "struct") return value;
  if (type.kind === "buffer") return toFixedArray(module, from as Buffer, to as ArrayType, explicit, where);
  if (type.kind === "scalar") return filled(module, from, to, explicit);
  return invoke(
    module,
    from as Typed<Aggregate>,
    {
      hint: `to${titleOf(to)}`,
      variant: variantOf(module, type, explicit),
      result: to,
      write: (_, body) =>
        buildByParts(module, body.scope, to, (step, part) =>
          convert(module, partOf(module, { value: THIS, type }, step), part, explicit, body.where),
        ),
    },
    [],
    where,
  );
}

/** The element of a fixed array or a buffer at a position that is known to be inside. */
export function itemOf(module: NaiveModule, sequence: Sequence, position: js.Expression): Typed {
  return sequence.type.kind === "array"
    ? partOf(module, sequence, position)
    : elementOf(module, sequence as Buffer, position);
}

export function lengthOf({ value, type }: Sequence): js.Expression {
  return type.kind === "array" ? js.literal(type.length) : js.member(value, "length");
}

/** What tells apart two conversions between the same classes. */
export function variantOf(module: NaiveModule, from: Type, explicit: boolean): string {
  const untyped = contains(from, (part) => part.kind === "scalar" && part.untyped !== undefined);
  return `${untyped} ${explicit && !module.exactF32}`;
}

function toBuffer(module: NaiveModule, source: Sequence, to: BufferType, explicit: boolean, where?: Where): js.Call {
  const { type } = source;
  const change = (element: Typed): js.Expression => convert(module, element, to.element, explicit);
  const method: Method = {
    hint: `to${titleOf(to)}`,
    variant: variantOf(module, type, explicit),
    result: to,
    write(_, body) {
      const value =
        type.kind === "array"
          ? blankBuffer(module, to, [js.literal(type.length)])
          : newBuffer(module, to, extentsOf({ value: THIS, type }), body.where);
      const element = (i: js.Expression): js.Expression => change(itemOf(module, { value: THIS, type }, i));
      const { code, result } = filledBuffer(module, body.scope, { value, type: to }, false, element);
      const border =
        type.kind === "buffer" && !to.list ? copyBorder(module, { value: THIS, type }, result, change) : [];
      return [code, border, js.returns(result)];
    },
  };
  return invoke(module, source, method, [], where);
}

function toFixedArray(module: NaiveModule, source: Buffer, to: ArrayType, explicit: boolean, where?: Where): js.Call {
  const self = { value: THIS, type: source.type };
  const method: Method = {
    hint: `to${titleOf(to)}`,
    variant: variantOf(module, source.type, explicit),
    result: to,
    write: (_, body) => [
      js.statement(js.call(module.builder.helper("requireSize"), [lengthOf(self), to.length, body.where()])),
      buildByParts(module, body.scope, to, (step, part) =>
        convert(module, elementOf(module, self, typeof step === "number" ? js.literal(step) : step), part, explicit),
      ),
    ],
  };
  return invoke(module, source, method, [], where);
}

function filled(module: NaiveModule, scalar: Typed, to: Aggregate, explicit: boolean): js.Call {
  const { type } = scalar;
  const method: Method = {
    hint: "filled",
    variant: variantOf(module, type, explicit),
    parameters: [["value", type]],
    result: to,
    write: ([value], { scope }) =>
      buildByParts(module, scope, to, (_, part) => convert(module, { value, type }, part, explicit)),
  };
  return invokeStatic(module, to, method, [scalar.value]);
}
