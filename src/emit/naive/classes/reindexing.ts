/**
 * Slices, reshapes, transposes and reversals. A view is a buffer over the same typed arrays as its source. Where its
 * elements do not lie side by side there, it has a function that finds them.
 *
 *     transpose() { return this.select(this.height, this.width, (i) => (i % this.height) * this.width + …); }
 */
import { layoutOf } from "../../../typed/layout/layout.ts";
import { EXTENT_NAMES, isListType, withoutList, type BufferType } from "../../../typed/types.ts";
import { indicesOf, mapIndices, rangeOf, type Reindexing, type Subscript } from "../../../typed/views/reindexing.ts";
import { product } from "../../arrays.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Where } from "../module.ts";
import { AXIS_NAMES, bufferOver, buildByElements, columnsOf, extentsOf, memoryPosition } from "./buffers.ts";
import { newBuffer, positionOf, type Buffer } from "./buffers.ts";
import { keyOf, POSITIONS, THIS } from "./classes.ts";
import { convert, itemOf, lengthOf, variantOf, type Sequence } from "./copies.ts";
import { asBuffer } from "./lists.ts";
import { I32, invoke, type Method, type MethodBody } from "./methods.ts";

/** Shares the memory of a buffer that has the right type. A slice of anything else is a copy. */
export function reindexed(
  module: NaiveModule,
  source: Sequence,
  to: BufferType,
  view: Reindexing<js.Expression>,
  where: Where,
): js.Call {
  if (isListType(source.type)) {
    return reindexed(
      module,
      { value: asBuffer(module, source as Buffer), type: withoutList(source.type) },
      to,
      view,
      where,
    );
  }
  const range = rangeOf(view);
  if (!range)
    return invoke(module, source, viewMethod(module, source.type as BufferType, to, view), indicesOf(view), where);
  const shares = keyOf(module, source.type) === keyOf(module, to);
  const method = shares ? sliceMethod(module, to) : copiedSliceMethod(module, source.type, to);
  // Reading the length from outside would evaluate the source twice.
  const rest: Method = {
    hint: "from",
    variant: method.variant,
    parameters: [["start", I32]],
    result: to,
    write([start], body) {
      const self = { value: THIS, type: source.type };
      return js.returns(invoke(module, self, method, [start, lengthOf(self)], body.where));
    },
  };
  const start = range.start ?? js.literal(0);
  return range.end
    ? invoke(module, source, method, [start, range.end], where)
    : invoke(module, source, rest, [start], where);
}

const SLICE_BOUNDS = [
  ["start", I32],
  ["end", I32],
] as const;

export function sliceMethod(module: NaiveModule, type: BufferType): Method {
  const self = { value: THIS, type };
  return {
    hint: "slice",
    parameters: SLICE_BOUNDS,
    result: type,
    write([start, end], { scope, where }) {
      const [length, i] = [scope.declare("length"), scope.declare("i")];
      const own = columnsOf(module, self);
      const columns = layoutOf(type.element).columns.map(({ stride }, k) =>
        js.callMethod(own[k], "subarray", [product([start, stride]), product([js.binary(start, "+", length), stride])]),
      );
      const scattered = (): js.Code =>
        js.when(
          js.binary(js.member(THIS, POSITIONS), "!==", js.literal(null)),
          js.returns(select(module, self, type, [length], i, js.binary(start, "+", i))),
        );
      return [
        js.constant(length, sliceLength(module, start, end, js.member(THIS, "length"), where)),
        module.hasGaps ? scattered() : [],
        js.returns(bufferOver(module, type, columns, [length])),
      ];
    },
  };
}

export function copiedSliceMethod(module: NaiveModule, from: Sequence["type"], to: BufferType): Method {
  const self = { value: THIS, type: from };
  return {
    hint: "slice",
    variant: variantOf(module, from, false),
    parameters: SLICE_BOUNDS,
    result: to,
    write([start, end], { scope, where }) {
      const length = sliceLength(module, start, end, lengthOf(self), where);
      const blank = { value: newBuffer(module, to, [length], where), type: to };
      return buildByElements(module, scope, blank, false, (i) =>
        convert(module, itemOf(module, self, js.binary(start, "+", i)), to.element, false),
      );
    },
  };
}

function sliceLength(
  module: NaiveModule,
  start: js.Expression,
  end: js.Expression,
  length: js.ExpressionLike,
  where: Where,
): js.Call {
  return js.call(module.builder.helper("sliceLength"), [start, end, length, where()]);
}

/** A view's checks, its extents, and the position in the source of its element at a position. */
interface ViewShape {
  readonly checks?: js.Code;
  readonly extents: readonly js.Expression[];
  readonly position: (i: js.Expression) => js.Expression;
}

function viewMethod(module: NaiveModule, from: BufferType, to: BufferType, view: Reindexing<js.Expression>): Method {
  const self = { value: THIS, type: from };
  const hints =
    view.kind === "slice" ? view.subscripts.flatMap(hintsFor) : view.kind === "grid" ? EXTENT_NAMES[to.rank] : [];
  return {
    hint: view.kind,
    variant: hints.join(),
    parameters: hints.map((hint) => [hint, I32]),
    result: to,
    write(names, body) {
      const unused = [...names];
      const own = mapIndices(view, () => unused.shift()!);
      const { checks = [], extents, position } = shapeOf(module, self, own, body);
      const i = body.scope.declare("i");
      return [checks, js.returns(select(module, self, to, extents, i, position(i)))];
    },
  };
}

function hintsFor(subscript: Subscript<js.Expression>, axis: number): string[] {
  const name = AXIS_NAMES[3][axis];
  if (subscript.kind === "index") return [name];
  return [...(subscript.start ? [`${name}Start`] : []), ...(subscript.end ? [`${name}End`] : [])];
}

function shapeOf(module: NaiveModule, source: Buffer, view: Reindexing<js.Expression>, body: MethodBody): ViewShape {
  const length = js.member(source.value, "length");
  switch (view.kind) {
    case "slice":
      return shapeOfSlice(module, source, view.subscripts, body);
    case "grid": {
      const check = js.call(module.builder.helper("requireShape"), [length, js.array(view.extents), body.where()]);
      return { checks: js.statement(check), extents: view.extents, position: (i) => i };
    }
    case "flatten":
      return { extents: [length], position: (i) => i };
    case "transpose": {
      const extents = extentsOf(source).reverse();
      return { extents, position: (i) => positionOf(source, indicesAt(extents, i).reverse()) };
    }
    case "reversed":
      return { extents: [length], position: (i) => js.binary(js.binary(length, "-", 1), "-", i) };
  }
}

function shapeOfSlice(
  module: NaiveModule,
  source: Buffer,
  subscripts: readonly Subscript<js.Expression>[],
  { scope, where }: MethodBody,
): ViewShape {
  const extents: js.Expression[] = [];
  const checks = extentsOf(source).map((extent, axis): js.Code => {
    const subscript = subscripts[axis];
    if (subscript.kind === "index") {
      return js.statement(js.call(module.builder.helper("validIndex"), [subscript.index, extent, where()]));
    }
    const length = scope.declare(EXTENT_NAMES[3][axis]);
    extents.push(length);
    const { start = js.literal(0), end = extent } = subscript;
    return js.constant(length, sliceLength(module, start, end, extent, where));
  });
  const position = (i: js.Expression): js.Expression => {
    const own = indicesAt(extents, i);
    const indices = subscripts.map((subscript) => {
      if (subscript.kind === "index") return subscript.index;
      return subscript.start ? js.binary(subscript.start, "+", own.shift()!) : own.shift()!;
    });
    return positionOf(source, indices);
  };
  return { checks, extents, position };
}

function indicesAt([first, ...rest]: readonly js.Expression[], position: js.Expression): js.Expression[] {
  if (rest.length === 0) return [position];
  return [js.binary(position, "%", first), ...indicesAt(rest, js.math("trunc", js.binary(position, "/", first)))];
}

/** The view whose element at `i` is that of the source at `position`. */
function select(
  module: NaiveModule,
  source: Buffer,
  to: BufferType,
  extents: readonly js.Expression[],
  i: js.Identifier,
  position: js.Expression,
): js.Call {
  return invoke(module, source, selectMethod(module, source.type, to), [...extents, js.arrow([{ name: i }], position)]);
}

export function selectMethod(module: NaiveModule, from: BufferType, to: BufferType): Method {
  const self = { value: THIS, type: from };
  return {
    hint: "select",
    parameters: [
      ...EXTENT_NAMES[to.rank].map((extent) => [extent, I32] as const),
      ["position", { kind: "function", parameters: [{ type: I32 }], result: I32 }],
    ],
    result: to,
    write(names, { scope }) {
      const [view, i] = [scope.declare("view"), scope.declare("i")];
      const inMemory = memoryPosition(module, from, js.call(names[to.rank], [i]));
      return [
        js.constant(view, bufferOver(module, to, columnsOf(module, self), names.slice(0, to.rank))),
        js.set(js.member(view, POSITIONS), js.arrow([{ name: i }], inMemory)),
        js.returns(view),
      ];
    },
  };
}
