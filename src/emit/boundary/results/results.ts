/** How an export gives its result: a scalar is returned, and anything else fills `out`, or is made new without one. */
import { placeOf, type Span } from "../../../../grammar/source.ts";
import type { IrBuffer, IrExport, Shape } from "../../../ir/ir.ts";
import {
  holdsMemory,
  partsOf,
  withoutOptional,
  type ArrayType,
  type BufferType,
  type StructType,
  type Type,
} from "../../../typed/types.ts";
import { copyColumn, emptyArray, product, scratchArray } from "../../arrays.ts";
import type { Frame } from "../../frame.ts";
import { arrayClass, arrayType } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import { openBuffer, passedBuffer, presenceOf, type CallersArray, type PassedBuffer } from "../arguments/buffers.ts";
import { blankValue, bufferValue } from "../constants.ts";
import { callCheck, type Entry } from "../entry.ts";
import { argumentPlace, labelOf, partOf, valueAt, type ArgumentPlace, type Place } from "../places.ts";
import { asPublic, orUndefined, publicType } from "../types.ts";
import { checkWhole } from "../arguments/validation.ts";
import { discard, orNull, writeArgument, type Made } from "./write-back.ts";

export interface Result {
  /** Unless the result is a scalar or nothing. */
  readonly out?: js.Parameter;
  /** The checks of `out`. */
  readonly checks: js.Code;
  /** The typed arrays of the buffers, grids and lists in `out`. */
  readonly arrays: ReadonlyMap<IrBuffer, CallersArray>;
  readonly allocation: Frame["allocation"];
  /** The lists in `out`. */
  readonly lists: readonly PassedBuffer[];
  /** Copies what was made elsewhere into the arrays that the result will have. It comes before anything is written. */
  collect(made: Made): { readonly code: js.Code; readonly made: Made };
  /** Ends with a `return`. */
  handOver(made: Made): js.Code;
}

export function bindResult(entry: Entry, { source, result: shape }: IrExport): Result {
  if (!shape) return { ...withoutOut(entry), handOver: () => js.returns() };
  const type = withoutOptional(source.instance.result);
  if (shape.kind !== "tagged" || type === source.instance.result) return bindPresent(entry, type, shape, source.span);
  const [present, value] = [shape.tag, shape.payloads[0]];
  const result = bindPresent(entry, type, value, source.span, [present]);
  function handOver(made: Made): js.Code {
    const [test, absent] = [made.results[present]!, js.returns(js.literal(null), made.span)];
    if (js.isLiteral(test, false)) return [discard(made, value), absent];
    if (value.kind === "scalar")
      return js.returns(orNull(test, asPublic(entry.module, made.results[value.leaf]!, type)), made.span);
    return [js.isLiteral(test, true) ? [] : js.when(js.not(test), absent), result.handOver(made)];
  }
  return { ...result, handOver };
}

/** `conditions` are the results that say whether it is there. */
function bindPresent(
  entry: Entry,
  type: Type,
  shape: Shape<number>,
  span: Span,
  conditions: readonly number[] = [],
): Result {
  if (shape.kind === "scalar") {
    return {
      ...withoutOut(entry),
      handOver: (made) => js.returns(asPublic(entry.module, made.results[shape.leaf]!, type), made.span),
    };
  }
  const name = entry.scope.declare("out");
  const place = argumentPlace(name, "out");
  if (holdsMemory(type))
    return bindMemoryResult(entry, piecesOf(entry, type, shape, place, [place], conditions), {
      type,
      shape,
      place,
      span,
    });
  return {
    ...withoutOut(entry),
    out: outParameter(entry, name, type),
    checks: checkWhole(entry, place, type, "output"),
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
    lists: [],
    collect: (made) => ({ code: [], made }),
    allocation: (buffer, extents, stride, span) =>
      scratchArray(module, buffer.name, buffer.scalar, [...extents, stride], span),
  };
}

/** A buffer, grid or list in a result. */
interface Piece {
  readonly shape: Shape<number> & { readonly kind: "memory" };
  readonly passed: PassedBuffer;
  /** The results that must all hold for it to be there. */
  readonly conditions: readonly number[];
}

function piecesOf(
  entry: Entry,
  type: Type,
  shape: Shape<number>,
  place: Place,
  optionals: readonly Place[],
  conditions: readonly number[],
): Piece[] {
  if (!holdsMemory(type)) return [];
  if (shape.kind === "memory") {
    return [{ shape, passed: passedBuffer(entry, type as BufferType, place, optionals, "out"), conditions }];
  }
  if (shape.kind === "tagged") {
    return piecesOf(
      entry,
      withoutOptional(type),
      shape.payloads[0],
      place,
      [...optionals, place],
      [...conditions, shape.tag],
    );
  }
  const whole = type as ArrayType | StructType;
  const parts = shape.kind === "tuple" ? shape.parts : [];
  return partsOf(whole).flatMap((part, i) =>
    piecesOf(entry, part, parts[i], partOf(place, whole, i), optionals, conditions),
  );
}

function bindMemoryResult(
  entry: Entry,
  pieces: readonly Piece[],
  { type, shape, place, span }: { type: Type; shape: Shape<number>; place: ArgumentPlace; span: Span },
): Result {
  const { module, scope } = entry;
  const out = place.name;
  const columns = new Map(
    pieces.flatMap(({ shape, passed }) =>
      shape.storage.map((buffer, i) => [buffer, { passed, array: passed.arrays[i] }]),
    ),
  );
  /** What the body has asked room for so far. Any other result was made by a call, which knows nothing of `out`. */
  const allocated = new Set<IrBuffer>();

  const allocation: Result["allocation"] = (buffer, sizes, stride, at) => {
    const column = columns.get(buffer);
    if (!column) return withoutOut(entry).allocation(buffer, sizes, stride, at);
    allocated.add(buffer);
    return roomFor(entry, column.passed, column.array, sizes, at);
  };

  const collect: Result["collect"] = (made) => {
    const copies = new Map<IrBuffer, js.Identifier>();
    const code = pieces.map(({ shape: { storage, extents }, passed, conditions }) => {
      const sizes = extents.map((extent) => made.results[extent]!);
      const tests = conditions.map((condition) => made.results[condition]!);
      if (tests.some((test) => js.isLiteral(test, false))) return [];
      return storage.map((buffer, i) => {
        if (allocated.has(buffer)) return [];
        const [name, array] = [scope.declare("result"), passed.arrays[i]];
        const room = tests
          .filter((test) => !js.isLiteral(test, true))
          .reduceRight(
            (inner, test) => js.conditional(test, inner, emptyArray(module, array.scalar)),
            roomFor(entry, passed, array, sizes, span),
          );
        const copy = copyColumn(module, array, made.array(buffer), name, product(sizes));
        copies.set(buffer, name);
        return [js.constant(name, room), copy];
      });
    });
    return { code, made: { ...made, array: (buffer) => copies.get(buffer) ?? made.array(buffer) } };
  };

  function handOver(made: Made): js.Code {
    if (type.kind === "buffer" && shape.kind === "memory") {
      const sizes = shape.extents.map((extent) => made.results[extent]!);
      const value = bufferValue(type, shape.storage.map(made.array), sizes);
      if (type.list)
        return [js.when(isLeftOut, js.returns(value)), writeArgument(made, type, shape, place), js.returns(out)];
      return js.returns(pieces[0].passed.arrays[0].name === out ? value : js.binary(out, "??", value));
    }
    return [
      js.statement(js.assign(out, blankValue(type), "??")),
      writeArgument(made, type, shape, place),
      js.returns(out),
    ];
  }

  const isLeftOut = js.binary(out, "===", js.literal(undefined));
  const smallChecks = checkWhole(entry, place, type, "output", true);
  return {
    // A default, unlike `?`, keeps `out` from counting in the function's `length`.
    out: { name: out, type: orUndefined(publicType(module, type, "mutable")), value: js.literal(undefined) },
    checks: [
      js.isEmpty(smallChecks) ? [] : js.when(js.binary(out, "!==", js.literal(undefined)), smallChecks),
      pieces.map(({ passed }) => openBuffer(entry, passed)),
    ],
    arrays: new Map([...columns].map(([buffer, { array }]) => [buffer, array])),
    lists: pieces.map(({ passed }) => passed).filter((passed) => passed.type.list),
    allocation,
    collect,
    handOver,
  };
}

/** The array for one column of a result: that of `out`, or a new one. */
function roomFor(
  entry: Entry,
  passed: PassedBuffer,
  { name, scalar, stride }: CallersArray,
  [width, height, depth = js.literal(undefined)]: readonly js.Expression[],
  span: Span,
): js.Expression {
  const { type, place } = passed;
  const labels = place.kind === "argument" ? [placeOf(span)] : [placeOf(span), labelOf(place)];
  const grid =
    place.kind === "argument" ? place.name : js.conditional(presenceOf(passed)!, valueAt(place), js.literal(undefined));
  const count = type.rank === 1 ? width : callCheck(entry, "resultGridCount", [grid, width, height, depth], ...labels);
  const operands = [name, arrayClass(scalar), count, stride];
  const room = type.list
    ? js.call(entry.module.helper("resultListData"), [...operands, js.literal(placeOf(span))])
    : callCheck(entry, "resultArray", operands, ...labels);
  const accepted = arrayType(scalar);
  return accepted.kind === "unionType" ? { ...room, typeArguments: [accepted] } : room;
}
