/** How an export gives its result: a scalar is returned, and anything else fills `out`, or is made new without one. */
import { placeOf, type Span } from "../../../grammar/source.ts";
import type { IrBuffer, IrExport, Shape } from "../../ir/ir.ts";
import { withoutOptional, type BufferType, type Type } from "../../typed/types.ts";
import { product, scratchArray } from "../arrays.ts";
import type { Frame } from "../frame.ts";
import { arrayClass, arrayType } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { openBuffer, passedBuffer, type CallersArray } from "./buffers.ts";
import { blankValue, bufferValue } from "./constants.ts";
import { callCheck, type Entry } from "./entry.ts";
import { argumentPlace } from "./places.ts";
import { asPublic, orUndefined, publicType } from "./types.ts";
import { checkOut } from "./validation.ts";
import { discard, orNull, writeArgument, type Made } from "./write-back.ts";

export interface Result {
  /** Unless the result is a scalar or nothing. */
  readonly out?: js.Parameter;
  /** The checks of `out`. */
  readonly checks: js.Code;
  /** The typed arrays in `out`, if it is a buffer or grid. */
  readonly arrays: ReadonlyMap<IrBuffer, CallersArray>;
  readonly allocation: Frame["allocation"];
  /** Ends with a `return`. */
  handOver(made: Made): js.Code;
}

export function bindResult(entry: Entry, { source, result: shape }: IrExport): Result {
  if (!shape) return { ...withoutOut(entry), handOver: () => js.returns() };
  const type = withoutOptional(source.instance.result);
  if (shape.kind !== "tagged" || type === source.instance.result) return bindPresent(entry, type, shape, source.span);
  const [present, value] = [shape.tag, shape.payloads[0]];
  const result = bindPresent(entry, type, value, source.span);
  function handOver(made: Made): js.Code {
    const [test, absent] = [made.results[present]!, js.returns(js.literal(null), made.span)];
    if (js.isLiteral(test, false)) return [discard(made, value), absent];
    if (value.kind === "scalar")
      return js.returns(orNull(test, asPublic(entry.module, made.results[value.leaf]!, type)), made.span);
    return [js.isLiteral(test, true) ? [] : js.when(js.unary("!", test), absent), result.handOver(made)];
  }
  return { ...result, handOver };
}

function bindPresent(entry: Entry, type: Type, shape: Shape<number>, span: Span): Result {
  if (shape.kind === "scalar") {
    return {
      ...withoutOut(entry),
      handOver: (made) => js.returns(asPublic(entry.module, made.results[shape.leaf]!, type), made.span),
    };
  }
  const name = entry.scope.declare("out");
  if (type.kind === "buffer" && shape.kind === "memory") return bindBufferResult(entry, type, shape, name, span);
  const place = argumentPlace(name, "out");
  return {
    ...withoutOut(entry),
    out: outParameter(entry, name, type),
    checks: checkOut(entry, place, type),
    handOver: (made) => [writeArgument(made, type, shape, place), js.returns(name)],
  };
}

/** Without `out`, a new value is filled. That of an enum is made only once its variant is known. */
export function outParameter({ module }: Entry, name: js.Identifier, type: Type): js.Parameter {
  const filled = publicType(module, type, "mutable");
  return type.kind === "enum"
    ? { name, type: orUndefined(filled), value: js.literal(undefined) }
    : { name, type: filled, value: blankValue(type) };
}

/** A large fixed array in the result is built in scratch memory, and copied from there. */
function withoutOut({ module }: Entry): Omit<Result, "handOver"> {
  return {
    checks: [],
    arrays: new Map(),
    allocation: (buffer, extents, stride, span) =>
      scratchArray(module, buffer.name, buffer.scalar, [...extents, stride], span),
  };
}

function bindBufferResult(
  entry: Entry,
  type: BufferType,
  { storage, extents }: Shape<number> & { kind: "memory" },
  out: js.Identifier,
  wholeSpan: Span,
): Result {
  const { module, scope } = entry;
  const passed = passedBuffer(entry, type, argumentPlace(out, "out"), "out");
  const arrays = new Map(storage.map((buffer, column) => [buffer, passed.arrays[column]]));
  /** What the body has asked room for so far. Any other result was made by a call, which knows nothing of `out`. */
  const allocated = new Set<IrBuffer>();

  function roomFor({ name, scalar, stride }: CallersArray, sizes: readonly js.Expression[], span: Span): js.Expression {
    const [width, height, depth = js.literal(undefined)] = sizes;
    const where = placeOf(span);
    const count = type.rank === 1 ? width : callCheck(entry, "resultGridCount", [out, width, height, depth], where);
    const room = callCheck(entry, "resultArray", [name, arrayClass(scalar), count, stride], where);
    const accepted = arrayType(scalar);
    return accepted.kind === "unionType" ? { ...room, typeArguments: [accepted] } : room;
  }

  function allocation(buffer: IrBuffer, sizes: readonly js.Expression[], _stride: number, span: Span): js.Expression {
    allocated.add(buffer);
    return roomFor(arrays.get(buffer)!, sizes, span);
  }

  function handOver(made: Made): js.Code {
    const sizes = extents.map((extent) => made.results[extent]!);
    const copies: js.Statement[] = [];
    const filled = [...arrays].map(([buffer, array]) => {
      if (allocated.has(buffer)) return made.array(buffer);
      const name = scope.declare("result");
      const copy = js.call(module.helper("copyElements"), [made.array(buffer), name, product(sizes), array.stride]);
      copies.push(js.constant(name, roomFor(array, sizes, wholeSpan)), js.statement(copy));
      return name;
    });
    const value = bufferValue(type, filled, sizes);
    const isBareArray = passed.arrays[0].name === out;
    return [copies, js.returns(isBareArray ? value : js.binary(out, "??", value))];
  }

  // A default, unlike `?`, keeps `out` from counting in the function's `length`.
  const parameter = { name: out, type: orUndefined(publicType(module, type, "mutable")), value: js.literal(undefined) };
  return { out: parameter, checks: openBuffer(entry, passed), arrays, allocation, handOver };
}
