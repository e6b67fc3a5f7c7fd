/** The two ends of an export: makes objects of what the boundary has read, and takes them apart again at a `return`. */
import type { Span } from "../../../grammar/source.ts";
import type { IrBuffer, Shape, Value } from "../../ir/ir.ts";
import { layoutOf, layoutOfArray, slotAt } from "../../typed/layout/layout.ts";
import type { Expression, Local } from "../../typed/tree.ts";
import { partsOf, payloadsOf, type ArrayType, type OptionalType, type Type } from "../../typed/types.ts";
import type { Frame } from "../frame.ts";
import { arrayClass, arrayType, zeroOf } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { arithmetic } from "./bodies/arithmetic.ts";
import { declaration, pinned, type Writer } from "./bodies/writer.ts";
import { bufferOver, bufferOverStart, columnsOf, copyInto, extentsOf } from "./classes/buffers.ts";
import { typeOf } from "./classes/classes.ts";
import { byVariant, fieldsOf, isVariant, makeVariant, tagOf } from "./classes/enums.ts";
import { load, store } from "./classes/storage.ts";
import { construct, partOf, type Aggregate } from "./classes/values.ts";
import type { Typed } from "./module.ts";

/** What `frame.finish` is given, as it is gathered. */
interface Outcome {
  readonly writer: Writer;
  readonly frame: Frame;
  readonly results: js.Expression[];
  readonly buffers: Map<IrBuffer, js.Expression>;
}

/** Gives a parameter its value. A `mut` one that is no buffer is a variable of the export, written back as it returns. */
export function bindParameter(writer: Writer, frame: Frame, local: Local, input: Shape<Value>): js.Code {
  const { names, variables } = writer.locals;
  const { type } = local;
  const value = wrap(writer, frame, type, input);
  if (value.kind === "identifier" && local.mode === "value") {
    names.set(local, value);
    return [];
  }
  const isReplaced = local.mode === "mut" && type.kind !== "buffer";
  const held = type.kind === "optional" ? type.value : type;
  const name = writer.scope.declare(
    `${local.name}.${held.kind !== "buffer" ? "value" : held.rank === 1 ? "buffer" : "grid"}`,
  );
  names.set(local, name);
  if (isReplaced) variables.add(name);
  return declaration(writer, isReplaced ? "let" : "const", name, { value, type });
}

/** Hands over the result and the `mut` parameters. */
export function returnFromExport(writer: Writer, frame: Frame, result: Expression | undefined, span: Span): js.Code {
  const { source, parameters } = frame.exported;
  const locals = source.instance.parameters;
  const results = frame.fn.results.map(({ type }) => zeroOf(type));
  const outcome: Outcome = { writer, frame, results, buffers: new Map() };
  if (result) {
    const typed = { value: writer.expression(writer, result), type: result.type };
    const isOnlyOutput = result.type.kind === "scalar" && locals.every(({ mode }) => mode !== "mut");
    const isName = result.type.kind === "scalar" && typed.value.kind === "identifier";
    const value = isOnlyOutput || isName ? typed.value : pinned(writer, typed, "result");
    takeApartResult(outcome, { value, type: result.type }, result.kind === "call" && typed.value.kind === "call");
  }
  locals.forEach((local, k) => {
    if (local.mode !== "mut") return;
    const { output, input } = parameters[k];
    const variable = { value: writer.locals.names.get(local)!, type: local.type };
    if (output) takeApart(outcome, variable, output, []);
    else if (input.kind === "memory") storeInMemory(outcome, variable, input.storage, []);
  });
  const buffers = frame.fn.bufferResults.map((buffer) => outcome.buffers.get(buffer)!);
  return frame.finish(results, buffers, span.file.library ? undefined : span);
}

function wrap(writer: Writer, frame: Frame, type: Type, shape: Shape<Value>): js.Expression {
  const { module, scope } = writer;
  switch (shape.kind) {
    case "scalar":
      return frame.value(shape.leaf);
    case "tuple": {
      const parts = partsOf(type as Aggregate).map((part, k) => wrap(writer, frame, part, shape.parts[k]));
      return construct(module, type as Aggregate, parts);
    }
    case "tagged": {
      const tag = frame.value(shape.tag);
      const payload = (k: number): js.Expression => wrap(writer, frame, payloadsOf(type)[k], shape.payloads[k]);
      if (type.kind !== "enum") return js.conditional(tag, payload(0), js.literal(null));
      return byVariant(tag, type, (k) => makeVariant(module, type, k, payload(k)));
    }
    case "memory": {
      const columns = shape.storage.map((buffer) => frame.buffer(buffer));
      if (type.kind !== "buffer") return load({ module, scope, columns }, slotAt(layoutOfArray(type as ArrayType)));
      const extents = shape.extents.map((extent) => frame.value(extent));
      return (type.list ? bufferOver : bufferOverStart)(module, type, columns, extents);
    }
  }
}

/**
 * The boundary returns null before it reads the scalars of an absent result, so those need no guard. TypeScript follows
 * that, unless it has already narrowed the value by what was assigned to it, which it cannot do for a call.
 */
function takeApartResult(outcome: Outcome, result: Typed, isOfCall: boolean): void {
  const { value, type } = result;
  const shape = outcome.frame.exported.result!;
  if (type.kind !== "optional" || shape.kind !== "tagged" || outcome.frame.fn.bufferResults.length > 0) {
    return takeApart(outcome, result, shape, []);
  }
  outcome.results[shape.tag] = js.binary(value, "!==", js.literal(null));
  const held = isOfCall ? { value, type: type.value } : payloadOf(outcome.writer, value, type);
  takeApart(outcome, held, shape.payloads[0], []);
}

function payloadOf({ module }: Writer, optional: js.Expression, { value: type }: OptionalType): Typed {
  return { value: js.cast(js.nonNull(optional), typeOf(module, type)), type };
}

/** `guards` test for the payloads that the value is inside. */
function takeApart(outcome: Outcome, whole: Typed, shape: Shape<number>, guards: readonly js.Expression[]): void {
  const { writer, results } = outcome;
  const { value, type } = whole;
  const give = (position: number, part: js.Expression): void => {
    results[position] = guards.length === 0 ? part : js.conditional(arithmetic.all(guards), part, results[position]);
  };
  switch (shape.kind) {
    case "scalar":
      return give(shape.leaf, value);
    case "tuple":
      return shape.parts.forEach((part, k) => takeApart(outcome, partOf(writer.module, whole, k), part, guards));
    case "tagged": {
      if (type.kind === "enum") {
        give(shape.tag, tagOf(value));
        return shape.payloads.forEach((payload, k) =>
          takeApart(outcome, fieldsOf(writer.module, { value, type }, k), payload, [
            ...guards,
            isVariant(writer.module, { value, type }, k),
          ]),
        );
      }
      const present = js.binary(value, "!==", js.literal(null));
      const inner = payloadOf(writer, value, type as OptionalType);
      give(shape.tag, present);
      return takeApart(outcome, inner, shape.payloads[0], [...guards, present]);
    }
    case "memory":
      if (type.kind === "buffer")
        shape.extents.forEach((position, axis) => give(position, extentsOf({ value, type })[axis]));
      return storeInMemory(outcome, whole, shape.storage, guards);
  }
}

/** Copies a result, or a large fixed array that was `mut`, into typed arrays. A `mut` buffer is already there. */
function storeInMemory(
  { writer, frame, buffers }: Outcome,
  { value, type }: Typed,
  storage: readonly IrBuffer[],
  guards: readonly js.Expression[],
): void {
  const { module, scope } = writer;
  const isResult = storage[0].role === "result";
  if (type.kind === "buffer" && storage[0].grows) {
    return columnsOf(module, { value, type }).forEach((column, k) => {
      const array =
        guards.length === 0 ? column : js.conditional(arithmetic.all(guards), column, frame.buffer(storage[k]));
      const name = scope.declare("data");
      writer.before.push(js.constant(name, array));
      buffers.set(storage[k], name);
    });
  }
  if (storage[0].role === "input" || (!isResult && type.kind === "buffer")) return;
  const extents = type.kind === "buffer" ? extentsOf({ value, type }) : [js.literal((type as ArrayType).length)];
  const columns = layoutOf((type as ArrayType).element).columns.map(({ scalar, stride }, k) => {
    if (!isResult) return frame.buffer(storage[k]);
    const name = scope.declare("resultData");
    const room = frame.allocation(storage[k], extents, stride, frame.fn.span);
    const made =
      guards.length === 0 ? room : js.conditional(arithmetic.all(guards), room, js.construct(arrayClass(scalar), [0]));
    writer.before.push(js.variables("const", [{ name, type: arrayType(scalar), value: made }]));
    buffers.set(storage[k], name);
    return name;
  });
  const copy =
    type.kind === "buffer"
      ? copyInto(module, { value, type }, bufferOver(module, type, columns, extents))
      : store({ module, scope, columns }, slotAt(layoutOfArray(type as ArrayType)), value);
  writer.before.push(guards.length === 0 ? copy : js.when(arithmetic.all(guards), copy));
}
