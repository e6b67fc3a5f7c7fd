/** Makes buffers and grids, goes through them, and shares or copies their memory. */
import { layoutOf, slotAt, type Slot } from "../../../typed/layout/layout.ts";
import { EXTENT_NAMES, type BufferType } from "../../../typed/types.ts";
import { product } from "../../arrays.ts";
import type { Scope } from "../../names.ts";
import { arrayClass } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Typed, Where } from "../module.ts";
import { classOf, POSITIONS, THIS } from "./classes.ts";
import { I32, invoke, invokeStatic, VOID, type Method } from "./methods.ts";
import { load, store, type Memory } from "./storage.ts";

export type Buffer = Typed<BufferType>;

export const AXIS_NAMES = { 1: ["i"], 2: ["x", "y"], 3: ["x", "y", "z"] } as const;

export function extentsOf({ value, type }: Buffer): js.Expression[] {
  return EXTENT_NAMES[type.rank].map((extent) => js.member(value, extent));
}

export function columnsOf(module: NaiveModule, { value, type }: Buffer): js.Expression[] {
  return classOf(module, type).fields.map((field) => js.member(value, field));
}

/** The typed arrays of `this`. */
export function ownMemory(module: NaiveModule, scope: Scope, type: BufferType): Memory {
  return { module, scope, columns: columnsOf(module, { value: THIS, type }) };
}

/** A buffer over typed arrays that exist, and that are exactly as long as the extents say. */
export function bufferOver(
  module: NaiveModule,
  type: BufferType,
  columns: readonly js.Expression[],
  extents: readonly js.ExpressionLike[],
): js.Call {
  return js.construct(classOf(module, type).name, [...columns, ...extents]);
}

/** A buffer over the start of typed arrays that may be longer. */
export function bufferOverStart(
  module: NaiveModule,
  type: BufferType,
  columns: readonly js.Expression[],
  extents: readonly js.Expression[],
): js.Call {
  const trimmed = layoutOf(type.element).columns.map(({ stride }, k) =>
    js.call(module.builder.helper("trimmed"), [columns[k], product([...extents, stride])]),
  );
  return bufferOver(module, type, trimmed, extents);
}

/** A buffer of zeros. */
export function newBuffer(
  module: NaiveModule,
  type: BufferType,
  extents: readonly js.ExpressionLike[],
  where: Where,
): js.Call {
  const create: Method = {
    hint: "create",
    parameters: EXTENT_NAMES[type.rank].map((extent) => [extent, I32]),
    result: type,
    write(sizes, body) {
      const columns = layoutOf(type.element).columns.map(({ scalar, stride }) => {
        const length = js.call(module.builder.helper("columnLength"), [body.where(), stride, ...sizes]);
        return js.construct(arrayClass(scalar), [length]);
      });
      return js.returns(bufferOver(module, type, columns, sizes));
    },
  };
  return invokeStatic(module, type, create, extents, where);
}

/** A buffer of zeros whose size is known to be allowed. */
export function blankBuffer(module: NaiveModule, type: BufferType, extents: readonly js.Expression[]): js.Call {
  const { columns } = layoutOf(type.element);
  const arrays = columns.map(({ scalar, stride }) => js.construct(arrayClass(scalar), [product([...extents, stride])]));
  return bufferOver(module, type, arrays, extents);
}

/** `(z * height + y) * width + x` */
export function positionOf(buffer: Buffer, indices: readonly js.Expression[]): js.Expression {
  const extents = extentsOf(buffer);
  return indices.reduceRight((outer, index, axis) => js.binary(js.binary(outer, "*", extents[axis]), "+", index));
}

/** Which element of the typed arrays of `this` its element at a position is. */
export function memoryPosition(module: NaiveModule, type: BufferType, position: js.Expression): js.Expression {
  if (!module.hasGaps) return position;
  const positions = js.member(THIS, POSITIONS);
  const method: Method = {
    hint: "locate",
    parameters: [["i", I32]],
    result: I32,
    write: ([i]) =>
      js.returns(js.conditional(js.binary(positions, "===", js.literal(null)), i, js.call(positions, [i]))),
  };
  return invoke(module, { value: THIS, type }, method, [position]);
}

/** A method's body that uses the element of `this` at a position, which is worked out just once. */
export function withSlot(
  { module, scope }: Memory,
  type: BufferType,
  position: js.Expression,
  use: (slot: Slot<js.Expression>) => js.Code,
): js.Code {
  const inMemory = memoryPosition(module, type, position);
  const at = inMemory.kind === "identifier" ? inMemory : scope.declare("at");
  return [at === inMemory ? [] : js.constant(at, inMemory), use(slotAt(layoutOf(type.element), at))];
}

/** Makes a new value from the element at a position that is known to be inside. */
export function getMethod(module: NaiveModule, type: BufferType): Method {
  return {
    hint: "get",
    parameters: [["i", I32]],
    result: type.element,
    write([i], { scope }) {
      const memory = ownMemory(module, scope, type);
      return withSlot(memory, type, i, (slot) => js.returns(load(memory, slot)));
    },
  };
}

export function elementOf(module: NaiveModule, buffer: Buffer, position: js.Expression): Typed {
  return { value: invoke(module, buffer, getMethod(module, buffer.type), [position]), type: buffer.type.element };
}

export function setElement(
  module: NaiveModule,
  buffer: Buffer,
  position: js.Expression,
  value: js.Expression,
): js.Statement {
  const { type } = buffer;
  const set: Method = {
    hint: "set",
    parameters: [
      ["i", I32],
      ["value", type.element],
    ],
    result: VOID,
    write([i, given], { scope }) {
      const memory = ownMemory(module, scope, type);
      return withSlot(memory, type, i, (slot) => store(memory, slot, given));
    },
  };
  return js.statement(invoke(module, buffer, set, [position, value]));
}

/** What to do for the element at a position. `indices` has one for each axis, if they were asked for. */
export type Visit<Result> = (position: js.Identifier, indices: readonly js.Expression[]) => Result;

/** Loops over a buffer's positions, x fastest. */
export function eachPosition(outer: Scope, buffer: Buffer, withIndices: boolean, visit: Visit<js.Code>): js.Code {
  const scope = outer.inner();
  const i = scope.declare("i");
  const length = js.member(buffer.value, "length");
  if (buffer.type.rank === 1 || !withIndices) return js.count(i, 0, length, visit(i, [i]));
  const indices = AXIS_NAMES[buffer.type.rank].map((axis) => scope.declare(axis));
  const extents = extentsOf(buffer);
  let loop: js.Code = [visit(i, indices), js.statement(js.postfix(i, "++"))];
  for (let axis = 0; axis < indices.length - 1; axis++) loop = js.count(indices[axis], 0, extents[axis], loop);
  // The outermost loop ends by the position, so that a grid with no columns takes no time, however many rows it has.
  const last = indices[indices.length - 1];
  const bindings = [last, i].map((name) => ({ name, value: js.literal(0) }));
  const test = js.binary(i, "<", length);
  return { kind: "for", bindings, test, updates: [js.postfix(last, "++")], body: js.statements(loop) };
}

/** Declares `result` as `blank`, and gives each of its elements a value. */
export function filledBuffer(
  module: NaiveModule,
  scope: Scope,
  blank: Buffer,
  withIndices: boolean,
  element: Visit<js.Expression>,
): { code: js.Code; result: js.Identifier } {
  const result = scope.declare("result");
  const buffer = { value: result, type: blank.type };
  const loop = eachPosition(scope, buffer, withIndices, (i, indices) =>
    setElement(module, buffer, i, element(i, indices)),
  );
  return { code: [js.constant(result, blank.value), loop], result };
}

/** A method's body that builds a buffer element by element. */
export function buildByElements(...parts: Parameters<typeof filledBuffer>): js.Code {
  const { code, result } = filledBuffer(...parts);
  return [code, js.returns(result)];
}

export function requireSize(module: NaiveModule, buffer: Buffer, other: Buffer, where: Where): js.Code {
  const [own, others] = [extentsOf(buffer), extentsOf(other)];
  const checks = own.map((extent, axis) =>
    js.call(module.builder.helper("requireSize"), [extent, others[axis], where()]),
  );
  return checks.map((check) => js.statement(check));
}

/** The two may overlap. */
export function copyIntoMethod(module: NaiveModule, type: BufferType): Method {
  return {
    hint: "copyInto",
    parameters: [["target", type]],
    result: VOID,
    write([target], { scope }) {
      // To copy bytes would be to write their padding.
      if (layoutOf(type.element).columns.some(({ bytes }) => bytes)) return copyByElements(module, scope, type, target);
      const [from, to] = [THIS, target].map((value) => columnsOf(module, { value, type }));
      const inUse = layoutOf(type.element).columns.map(({ stride }, k) =>
        type.list ? js.callMethod(from[k], "subarray", [0, product([js.member(THIS, "length"), stride])]) : from[k],
      );
      const whole = to.map((column, k) => js.statement(js.callMethod(column, "set", [inUse[k]])));
      if (!module.hasGaps) return whole;
      const [own, other] = [THIS, target].map((value) =>
        js.binary(js.member(value, POSITIONS), "===", js.literal(null)),
      );
      return js.ifElse(js.binary(own, "&&", other), whole, copyByElements(module, scope, type, target));
    },
  };
}

/** Copies `this` by way of a new buffer, since the target may be the memory that it reads. */
export function copyByElements(module: NaiveModule, scope: Scope, type: BufferType, target: js.Expression): js.Code {
  const self = { value: THIS, type };
  const blank = { value: blankBuffer(module, type, extentsOf(self)), type };
  const { code, result } = filledBuffer(module, scope, blank, false, (i) => elementOf(module, self, i).value);
  const copyOne = (i: js.Expression): js.Code =>
    setElement(module, { value: target, type }, i, elementOf(module, { value: result, type }, i).value);
  return [code, eachPosition(scope, self, false, copyOne)];
}

export function copyInto(module: NaiveModule, source: Buffer, target: js.Expression): js.Statement {
  return js.statement(invoke(module, source, copyIntoMethod(module, source.type), [target]));
}

/** Fills a buffer from another of its size, or with one element. */
export function assignBuffer(module: NaiveModule, target: Buffer, source: Typed, where: Where): js.Statement {
  const { type } = target;
  const self = { value: THIS, type };
  const assign: Method = {
    hint: "assign",
    parameters: [["other", type]],
    result: VOID,
    write: ([value], body) => [
      requireSize(module, self, { value, type }, body.where),
      copyInto(module, { value, type }, THIS),
    ],
  };
  const fill: Method = {
    hint: "fill",
    parameters: [["value", type.element]],
    result: VOID,
    write: ([value], { scope }) => eachPosition(scope, self, false, (i) => setElement(module, self, i, value)),
  };
  return js.statement(invoke(module, target, source.type.kind === "buffer" ? assign : fill, [source.value], where));
}
