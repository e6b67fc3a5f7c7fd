/** Makes buffers and grids, goes through them, and shares or copies their memory. */
import { layoutOf, slotAt } from "../../../typed/layout.ts";
import { EXTENT_NAMES, type BufferType } from "../../../typed/types.ts";
import { product } from "../../arrays.ts";
import type { Scope } from "../../names.ts";
import { arrayClass } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Typed, Where } from "../module.ts";
import { classOf, THIS } from "./classes.ts";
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

/** Makes a new value from the element at a position that is known to be inside. */
export function getMethod(module: NaiveModule, type: BufferType): Method {
  return {
    hint: "get",
    parameters: [["i", I32]],
    result: type.element,
    write: ([i], { scope }) => js.returns(load(ownMemory(module, scope, type), slotAt(layoutOf(type.element), i))),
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
    write: ([i, given], { scope }) => store(ownMemory(module, scope, type), slotAt(layoutOf(type.element), i), given),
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
    write([target]) {
      const [from, to] = [THIS, target].map((value) => columnsOf(module, { value, type }));
      return to.map((column, k) => js.statement(js.callMethod(column, "set", [from[k]])));
    },
  };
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

export const SLICE_BOUNDS = [
  ["start", I32],
  ["end", I32],
] as const;

/** The slice shares the buffer's memory. */
export function sliceMethod(module: NaiveModule, type: BufferType): Method {
  return {
    hint: "slice",
    parameters: SLICE_BOUNDS,
    result: type,
    write([start, end], { scope, where }) {
      const length = scope.declare("length");
      const own = columnsOf(module, { value: THIS, type });
      const columns = layoutOf(type.element).columns.map(({ stride }, k) =>
        js.callMethod(own[k], "subarray", [product([start, stride]), product([js.binary(start, "+", length), stride])]),
      );
      return [
        js.constant(length, sliceLength(module, start, end, js.member(THIS, "length"), where)),
        js.returns(bufferOver(module, type, columns, [length])),
      ];
    },
  };
}

export function sliceLength(
  module: NaiveModule,
  start: js.Expression,
  end: js.Expression,
  length: js.ExpressionLike,
  where: Where,
): js.Call {
  return js.call(module.builder.helper("sliceLength"), [start, end, length, where()]);
}
