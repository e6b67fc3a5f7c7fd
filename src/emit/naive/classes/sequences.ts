/** `generate`, `map`, `filter`, `forEach` and `reduce`. Each is a plain loop that calls a closure, and keeps its whole result. */
import { EXTENT_NAMES, type ArrayType, type BufferType, type FunctionType, type Type } from "../../../typed/types.ts";
import type { Scope } from "../../names.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Typed, Where } from "../module.ts";
import {
  blankBuffer,
  bufferOverStart,
  buildByElements,
  columnsOf,
  eachPosition,
  elementOf,
  extentsOf,
} from "./buffers.ts";
import { newBuffer, requireSize, setElement, type Buffer } from "./buffers.ts";
import { isLongArray, THIS, typeOf } from "./classes.ts";
import { lengthOf, type Sequence } from "./copies.ts";
import { I32, invoke, invokeStatic, VOID, type Method } from "./methods.ts";
import { buildByParts, partOf, type Step } from "./values.ts";

export type Callback = Typed<FunctionType>;

export function range(module: NaiveModule, type: BufferType, bounds: readonly js.Expression[], where: Where): js.Call {
  const method: Method = {
    hint: "range",
    parameters: [
      ["start", I32],
      ["end", I32],
    ],
    result: type,
    write([start, end], body) {
      const value = newBuffer(module, type, [js.math("max", 0, js.binary(end, "-", start))], body.where);
      return buildByElements(module, body.scope, { value, type }, false, (i) => js.binary(start, "+", i));
    },
  };
  return invokeStatic(module, type, method, bounds, where);
}

/** A fixed array takes no `counts`. */
export function generate(
  module: NaiveModule,
  type: ArrayType | BufferType,
  counts: readonly js.Expression[],
  callback: Callback,
  where: Where,
): js.Call {
  const extents = type.kind === "buffer" ? EXTENT_NAMES[type.rank] : [];
  const method: Method = {
    hint: "generate",
    parameters: [...extents.map((extent) => [extent, I32] as const), ["element", callback.type]],
    result: type,
    write(names, body) {
      const element = caller(names[extents.length], callback);
      if (type.kind === "array") return buildByParts(module, body.scope, type, (step) => element([step]));
      const value = newBuffer(module, type, names.slice(0, -1), body.where);
      return buildByElements(module, body.scope, { value, type }, takesMore(callback, 0), (_, indices) =>
        element(indices),
      );
    },
  };
  return invokeStatic(module, type, method, [...counts, callback.value], where);
}

export function map(
  module: NaiveModule,
  type: ArrayType | BufferType,
  sources: readonly Sequence[],
  callback: Callback,
  where: Where,
): js.Call {
  const [first, ...others] = sources;
  // The elements of a source may be of no interest to the callback, and then only a buffer's size is.
  const isRead = (k: number): boolean => type.kind === "buffer" || takesMore(callback, k);
  const method: Method = {
    hint: "map",
    parameters: [
      ...others.map((other, k) => [isRead(k + 1) ? "other" : "_other", other.type] as const),
      ["change", callback.type],
    ],
    result: type,
    write(names, body) {
      const change = caller(names[others.length], callback);
      const own = sources.map((source, k) => ({ value: k === 0 ? THIS : names[k - 1], type: source.type }));
      if (type.kind === "array") {
        return buildByParts(module, body.scope, type, (step) =>
          change([...own.map((source) => partOf(module, source, step).value), step]),
        );
      }
      const buffers = own as Buffer[];
      const value = newBuffer(module, type, extentsOf(buffers[0]), body.where);
      return [
        buffers.slice(1).map((other) => requireSize(module, buffers[0], other, body.where)),
        buildByElements(module, body.scope, { value, type }, takesMore(callback, own.length), (i, indices) =>
          change([...buffers.map((source) => elementOf(module, source, i).value), ...indices]),
        ),
      ];
    },
  };
  return invoke(module, first, method, [...others.map((other) => other.value), callback.value], where);
}

export function filter(module: NaiveModule, type: BufferType, source: Sequence, callback: Callback): js.Call {
  const method: Method = {
    hint: "filter",
    parameters: [["keep", callback.type]],
    result: type,
    write([keep], { scope }) {
      const self = { value: THIS, type: source.type };
      const [kept, count] = [{ value: scope.declare("kept"), type }, scope.declare("count")];
      return [
        js.constant(kept.value, blankBuffer(module, type, [lengthOf(self)])),
        js.variables("let", [{ name: count, value: js.literal(0) }]),
        eachElement(module, scope, self, takesMore(callback, 1), (element, indices) =>
          js.when(
            caller(keep, callback)([element, ...indices]),
            setElement(module, kept, js.postfix(count, "++"), element),
          ),
        ),
        js.returns(bufferOverStart(module, type, columnsOf(module, kept), [count])),
      ];
    },
  };
  return invoke(module, source, method, [callback.value]);
}

export function forEach(module: NaiveModule, source: Sequence, callback: Callback): js.Call {
  const method: Method = {
    hint: "forEach",
    parameters: [["action", callback.type]],
    result: VOID,
    write: ([action], { scope }) =>
      eachElement(module, scope, { value: THIS, type: source.type }, takesMore(callback, 1), (element, indices) =>
        js.statement(caller(action, callback)([element, ...indices])),
      ),
  };
  return invoke(module, source, method, [callback.value]);
}

export function reduce(
  module: NaiveModule,
  type: Type,
  source: Sequence,
  callback: Callback,
  initial: js.Expression,
): js.Call {
  const method: Method = {
    hint: "reduce",
    parameters: [
      ["combine", callback.type],
      ["initial", type],
    ],
    result: type,
    write([combine, start], { scope }) {
      const total = scope.declare("total");
      return [
        js.variables("let", [{ name: total, type: typeOf(module, type), value: start }]),
        eachElement(module, scope, { value: THIS, type: source.type }, takesMore(callback, 2), (element, indices) =>
          js.set(total, caller(combine, callback)([total, element, ...indices])),
        ),
        js.returns(total),
      ];
    },
  };
  return invoke(module, source, method, [callback.value, initial]);
}

/** Goes through a sequence, first to last. A short array has no loop. */
function eachElement(
  module: NaiveModule,
  scope: Scope,
  source: Sequence,
  withIndices: boolean,
  visit: (element: js.Expression, indices: readonly Step[]) => js.Code,
): js.Code {
  const { value, type } = source;
  if (type.kind === "buffer") {
    return eachPosition(scope, { value, type }, withIndices, (i, indices) =>
      visit(elementOf(module, { value, type }, i).value, indices),
    );
  }
  const at = (step: Step): js.Code => visit(partOf(module, source, step).value, [step]);
  if (!isLongArray(type)) return Array.from({ length: type.length }, (_, k) => at(k));
  const i = scope.inner().declare("i");
  return js.count(i, 0, type.length, at(i));
}

/** Calls a callback with as many of the values that it is offered as it takes. */
function caller(name: js.Expression, { type }: Callback): (offered: readonly js.ExpressionLike[]) => js.Call {
  return (offered) => js.call(name, offered.slice(0, type.parameters.length));
}

function takesMore({ type }: Callback, count: number): boolean {
  return type.parameters.length > count;
}
