/** Writes what the body made into the caller's arrays and objects: a `mut` parameter, or `out`. */
import type { Span } from "../../../../grammar/source.ts";
import type { IrBuffer, Shape } from "../../../ir/ir.ts";
import { flatScalar, layoutOf, nestColumns } from "../../../typed/layout/layout.ts";
import {
  partsOf,
  scalarCount,
  withoutOptional,
  type ArrayType,
  type EnumType,
  type BufferType,
  type StructType,
  type Type,
} from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import { keysTo } from "../arguments/buffers.ts";
import { blankValue, bufferValue } from "../constants.ts";
import type { Entry } from "../entry.ts";
import { becomeVariant, forVariant, tagAt, variantPlace } from "../enums.ts";
import { writeLargeArray } from "../arguments/large-arrays.ts";
import type { FlatWrites } from "./late-reads.ts";
import { isPresentAt, partOf, targetAt, valueAt, type ArgumentPlace, type Place } from "../places.ts";
import { asPublic } from "../types.ts";
import { leavesOf } from "./unchanged.ts";
import { objectForm, open, openedName, writeComponents } from "../vectors.ts";

/** What the body has made, on one of its paths. */
export interface Made {
  readonly entry: Entry;
  /** Undefined where a `mut` parameter keeps its value. */
  readonly results: readonly (js.Expression | undefined)[];
  array(buffer: IrBuffer): js.Expression;
  /** Gains an entry for each flat argument that is written whole. */
  readonly flatWrites: FlatWrites[];
  readonly span: Span | undefined;
}

/** An argument that is optional stays present or absent, since the caller's variable is out of reach. */
export function writeArgument(made: Made, type: Type, shape: Shape<number>, place: ArgumentPlace): js.Code {
  if (shape.kind === "tagged" && type.kind === "optional") {
    const [present, held] = [made.results[shape.tag], shape.payloads[0]];
    if (js.isLiteral(present, false)) return discard(made, held);
    const code = write(made, withoutOptional(type), held, place);
    const isAsPassed = !present || js.isLiteral(present, true);
    return js.isEmpty(code)
      ? []
      : js.when(isAsPassed ? isPresentAt(place) : js.binary(isPresentAt(place), "&&", present), code);
  }
  const writes = js.statements(write(made, type, shape, place));
  const isWholeFlat = shape.kind === "tuple" && flatScalar(type) && writes.length === scalarCount(type);
  if (isWholeFlat && objectForm(type) !== "vector")
    made.flatWrites.push({ output: openedName(made.entry, place), writes });
  return writes;
}

function write(made: Made, type: Type, shape: Shape<number>, place: Place): js.Code {
  switch (shape.kind) {
    case "scalar": {
      const value = made.results[shape.leaf];
      return value ? js.set(targetAt(place), asPublic(made.entry.module, value, type), made.span) : [];
    }
    case "tuple":
      if (objectForm(type) && place.kind !== "column")
        return writeVectorOrMatrix(made, type as ArrayType, shape, place);
      return writeParts(made, type as ArrayType | StructType, shape, place);
    case "tagged":
      if (type.kind === "enum") return writeEnum(made, type, shape, place);
      return writeOptional(made, withoutOptional(type), shape, place);
    case "memory":
      if (shape.storage[0].role === "input") return [];
      if (type.kind === "array") return writeLargeArray(made.entry, type, shape.storage.map(made.array), place);
      // A buffer that keeps its size has been written in place.
      return shape.extents.length > 0 ? writeMemory(made, type as BufferType, shape, place) : [];
  }
}

type TupleShape = Shape<number> & { kind: "tuple" };

function writeParts(made: Made, type: ArrayType | StructType, { parts }: TupleShape, place: Place): js.Code {
  return partsOf(type).map((part, i) => write(made, part, parts[i], partOf(place, type, i)));
}

function writeVectorOrMatrix(made: Made, type: ArrayType, shape: TupleShape, place: Place): js.Code {
  const { entry, results, span } = made;
  const values = leavesOf(shape).map((leaf) => results[leaf]);
  if (values.every((value) => !value)) return [];
  const opened = open(entry, entry.scope, place, type, "output");
  if (opened.isArray) return writeComponents(entry.scope, opened, values, span);
  return [opened.code, writeParts(made, type, shape, opened.place)];
}

/** Puts in the caller's object the arrays that it does not have yet, and a list's length. */
function writeMemory(made: Made, type: BufferType, shape: Shape<number> & { kind: "memory" }, place: Place): js.Code {
  const layout = layoutOf(type.element);
  const arrays = shape.storage.map(made.array);
  const extents = shape.extents.map((extent) => made.results[extent]!);
  const olds = layout.columns.map((column) => keysTo(type, column).reduce(js.member, valueAt(place)));
  const hasMoved = arrays.map((array, i) => js.binary(array, "!==", olds[i])).reduce((a, b) => js.binary(a, "||", b));
  if (!type.list) return js.when(hasMoved, js.set(targetAt(place), bufferValue(type, arrays, extents)), made.span);
  const kept = arrays.map((array, i) => js.call(made.entry.module.helper("keepInHeap"), [array, olds[i]]));
  return [
    js.when(
      hasMoved,
      js.set(js.member(valueAt(place), "data"), nestColumns<js.Expression>(layout, kept, js.object)),
      made.span,
    ),
    js.set(js.member(valueAt(place), "length"), extents[0], made.span),
  ];
}

type TaggedShape = Shape<number> & { kind: "tagged" };

function writeEnum(made: Made, type: EnumType, { tag, payloads }: TaggedShape, place: Place): js.Code {
  const { entry, results } = made;
  const fieldsOf = (k: number): js.Code =>
    write(made, type.variants[k], payloads[k], variantPlace(entry, place, type, k));
  const given = results[tag];
  if (!given) {
    const fields = payloads.map((_, k) => fieldsOf(k));
    return js.isEmpty(fields) ? [] : forVariant(tagAt(entry, place, type), type, (k) => fields[k]);
  }
  const known = js.numberIn(given);
  return [
    payloads.map((payload, k) => (known === undefined || known === k ? [] : discard(made, payload))),
    forVariant(given, type, (k) => [becomeVariant(entry, place, type, k), fieldsOf(k)]),
  ];
}

function writeOptional(made: Made, type: Type, shape: TaggedShape, place: Place): js.Code {
  const [present, held] = [made.results[shape.tag], shape.payloads[0]];
  const target = targetAt(place);
  const clear = js.set(target, js.literal(null));
  if (js.isLiteral(present, false)) return [discard(made, held), clear];
  const inside = write(made, type, held, place);
  if (!present) return js.isEmpty(inside) ? [] : js.when(isPresentAt(place), inside);
  if (held.kind === "scalar")
    return js.set(target, orNull(present, asPublic(made.entry.module, made.results[held.leaf]!, type)));
  const fill = [js.statement(js.assign(target, blankValue(type), "??")), inside];
  return js.isLiteral(present, true) ? fill : js.ifElse(present, fill, clear);
}

/** A payload that is not there is mostly literals. Anything else must still be mentioned, or it is unused. */
export function discard({ results }: Made, shape: Shape<number>): js.Code {
  const values = new Set(leavesOf(shape).flatMap((leaf) => results[leaf] ?? []));
  return [...values].filter(({ kind }) => kind !== "literal").map(js.mention);
}

export function orNull(present: js.Expression, value: js.Expression): js.Expression {
  return js.isLiteral(present, true) ? value : js.conditional(present, value, js.literal(null));
}
