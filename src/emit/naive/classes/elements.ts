/**
 * Checked reads and writes of a buffer's elements, and the borders that answer for an index outside. A part of an
 * element has methods of its own, so that `bodies[i].mass` makes no `Body`:
 *
 *     bodies[i].pos += v   →   bodies.putPos(i, bodies.atPos(i, where).add(v), where)
 */
import { contains, type BufferType, type Type } from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Typed, Where } from "../module.ts";
import {
  AXIS_NAMES,
  bufferOver,
  columnsOf,
  elementOf,
  extentsOf,
  ownMemory,
  positionOf,
  setElement,
  withSlot,
  type Buffer,
} from "./buffers.ts";
import { capitalized, isLongArray, POSITIONS, THIS } from "./classes.ts";
import { I32, invoke, VOID, type Method, type MethodBody } from "./methods.ts";
import { load, slotAfter, store } from "./storage.ts";
import { partOf, typeAt, type Step } from "./values.ts";

/** The element of a buffer at `indices`, or with `steps`, a part of it. */
export interface ElementAccess {
  readonly buffer: Buffer;
  readonly indices: readonly js.Expression[];
  readonly steps: readonly Step[];
  readonly where: Where;
}

/** Whether an element is large enough for its parts to be read straight from memory. */
export function isReadInParts(element: Type): boolean {
  return contains(element, (part) => part.kind === "struct" || isLongArray(part));
}

export function readElement(module: NaiveModule, access: ElementAccess): js.Expression {
  const { buffer, steps } = access;
  const { element } = buffer.type;
  const follow = (value: js.Expression, path: readonly Step[]): js.Expression =>
    path.reduce<Typed>((whole, step) => partOf(module, whole, step), { value, type: element }).value;
  if (steps.length > 0 && !isReadInParts(element)) return follow(readElement(module, { ...access, steps: [] }), steps);

  const self = { value: THIS, type: buffer.type };
  return accessor(module, access, "at", undefined, ({ indices, steps }, { scope, where }) => {
    const read = (position: js.Expression): js.Code => {
      if (steps.length === 0) return js.returns(elementOf(module, self, position).value);
      const memory = ownMemory(module, scope, buffer.type);
      return withSlot(memory, buffer.type, position, (slot) => js.returns(load(memory, steps.reduce(slotAfter, slot))));
    };
    if (isTypedArray(module, buffer.type)) {
      // The array of a converting buffer is empty, so that too takes the second way.
      const otherwise = module.hasBorders
        ? invoke(module, self, borderedMethod(module, buffer.type), indices, where)
        : elementOf(module, self, checkedPosition(module, self, indices, where)).value;
      return js.returns(js.binary(js.index(columnsOf(module, self)[0], indices[0]), "??", otherwise));
    }
    if (!module.hasBorders) return read(checkedPosition(module, self, indices, where));
    const bordered = invoke(module, self, borderedMethod(module, buffer.type), indices, where);
    return [js.when(isOutside(self, indices), js.returns(follow(bordered, steps))), read(positionOf(self, indices))];
  });
}

export function writeElement(module: NaiveModule, access: ElementAccess, value: js.Expression): js.Statement {
  const { type } = access.buffer;
  const self = { value: THIS, type };
  const put = accessor(module, access, "put", value, ({ indices, steps, given }, { scope, where }) => {
    if (isTypedArray(module, type)) {
      const number = js.index(columnsOf(module, self)[0], indices[0]);
      const failure = js.call(module.builder.helper("failIndex"), [indices[0], js.member(THIS, "length"), where()]);
      return [js.when(js.binary(number, "===", js.literal(undefined)), js.statement(failure)), js.set(number, given)];
    }
    const position = checkedPosition(module, self, indices, where);
    if (steps.length === 0) return setElement(module, self, position, given);
    const memory = ownMemory(module, scope, type);
    return withSlot(memory, type, position, (slot) => store(memory, steps.reduce(slotAfter, slot), given));
  });
  return js.statement(put);
}

/** The result shares the buffer's memory. `same` makes a new object with the same elements as `this`. */
export function withBorderMethod(module: NaiveModule, type: BufferType, same?: js.Expression): Method {
  const self = { value: THIS, type };
  return {
    hint: "withBorder",
    parameters: [
      ["border", { kind: "string" }],
      ["padding", { kind: "optional", value: type.element }],
    ],
    result: type,
    write([border, padding], { scope }) {
      const result = scope.declare("result");
      return [
        js.constant(result, same ?? bufferOver(module, type, columnsOf(module, self), extentsOf(self))),
        module.hasGaps ? js.set(js.member(result, POSITIONS), js.member(THIS, POSITIONS)) : [],
        js.set(js.member(result, "border"), border),
        js.set(js.member(result, "padding"), padding),
        js.returns(result),
      ];
    },
  };
}

export function withBorder(module: NaiveModule, buffer: Buffer, mode: string, padding?: js.Expression): js.Call {
  return invoke(module, buffer, withBorderMethod(module, buffer.type), [js.literal(mode), padding ?? js.literal(null)]);
}

/** Gives `target` the border of `source`, with its padding changed by `change`. */
export function copyBorder(
  module: NaiveModule,
  source: Buffer,
  target: js.Expression,
  change: (padding: Typed) => js.Expression,
): js.Code {
  if (!module.hasBorders) return [];
  const padding = js.member(source.value, "padding");
  const changed = change({ value: padding, type: source.type.element });
  return [
    js.set(js.member(target, "border"), js.member(source.value, "border")),
    js.when(js.binary(padding, "!==", js.literal(null)), js.set(js.member(target, "padding"), changed)),
  ];
}

/** Whether a buffer is just its typed array. The engine's own test of an index is then the only one that is needed. */
function isTypedArray({ hasGaps }: NaiveModule, { rank, element, list }: BufferType): boolean {
  return !hasGaps && !list && rank === 1 && element.kind === "scalar" && element.name !== "bool";
}

/** An access as its method sees it. */
interface AccessParameters {
  readonly indices: readonly js.Expression[];
  readonly steps: readonly Step[];
  readonly given: js.Expression;
}

/** Calls a method that takes the indices, then the steps that are not numbers, then `value` if there is one. */
function accessor(
  module: NaiveModule,
  { buffer, indices, steps, where }: ElementAccess,
  verb: string,
  value: js.Expression | undefined,
  write: (parameters: AccessParameters, body: MethodBody) => js.Code,
): js.Call {
  let [hint, type] = [verb, buffer.type.element];
  for (const step of steps) {
    const position = typeof step === "number" ? `${step}` : "Item";
    hint += type.kind === "struct" ? capitalized(type.fields[step as number].name) : position;
    type = typeAt(type, step);
  }
  const unknown = steps.filter((step) => typeof step !== "number");
  const numbers = [...AXIS_NAMES[buffer.type.rank], ...unknown.map(() => "item")];
  const method: Method = {
    hint,
    variant: steps.map((step) => (typeof step === "number" ? step : "_")).join(),
    parameters: [...numbers.map((name) => [name, I32] as const), ...(value ? [["value", type] as const] : [])],
    result: value ? VOID : type,
    write(names, body) {
      let next = indices.length;
      const own = steps.map((step) => (typeof step === "number" ? step : names[next++]));
      return write({ indices: names.slice(0, indices.length), steps: own, given: names[next] }, body);
    },
  };
  return invoke(module, buffer, method, [...indices, ...unknown, ...(value ? [value] : [])], where);
}

/** Answers for any index, as the border says. Outside a buffer that has none, it throws. */
function borderedMethod(module: NaiveModule, type: BufferType): Method {
  const self = { value: THIS, type };
  return {
    hint: "bordered",
    parameters: AXIS_NAMES[type.rank].map((axis) => [axis, I32]),
    result: type.element,
    write(indices, { where }) {
      const [border, padding] = [js.member(THIS, "border"), js.member(THIS, "padding")];
      const inside = extentsOf(self).map((extent, axis) =>
        js.call(module.builder.helper("bringInside"), [border, indices[axis], extent, where()]),
      );
      return [
        js.when(
          js.binary(js.binary(padding, "!==", js.literal(null)), "&&", isOutside(self, indices)),
          js.returns(padding),
        ),
        js.returns(elementOf(module, self, positionOf(self, inside)).value),
      ];
    },
  };
}

function isOutside(buffer: Buffer, indices: readonly js.Expression[]): js.Expression {
  return extentsOf(buffer)
    .flatMap((extent, axis) => [js.binary(indices[axis], "<", 0), js.binary(indices[axis], ">=", extent)])
    .reduce((a, b) => js.binary(a, "||", b));
}

function checkedPosition(
  module: NaiveModule,
  buffer: Buffer,
  indices: readonly js.Expression[],
  where: Where,
): js.Expression {
  const validIndex = module.builder.helper("validIndex");
  const checked = extentsOf(buffer).map((extent, axis) => js.call(validIndex, [indices[axis], extent, where()]));
  return positionOf(buffer, checked);
}
