/** A large fixed array crosses as TypeScript's own arrays and objects, while the body wants it in typed arrays. */
import type { Span } from "../../../../grammar/source.ts";
import { flatScalar, layoutOfArray, slotAt } from "../../../typed/layout/layout.ts";
import { isNarrow, scalarCount, type ArrayType } from "../../../typed/types.ts";
import { scratchArray, scratchSlot } from "../../arrays.ts";
import { arrayClass, arrayType, ROUNDERS } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import type { CallersArray } from "./buffers.ts";
import { copyIn, copyOut } from "../copies.ts";
import { subjectOf, type Entry } from "../entry.ts";
import { labelOf, valueAt, type Place } from "../places.ts";
import { checkLength } from "./validation.ts";
import { askRuntime, objectForm, openedAt, type Direction } from "../vectors.ts";

export interface PassedArray {
  readonly type: ArrayType;
  readonly place: Place;
  /** One for each column. */
  readonly arrays: readonly CallersArray[];
}

export function passedArray({ scope }: Entry, type: ArrayType, place: Place): PassedArray {
  const arrays = layoutOfArray(type).columns.map((column) => {
    const name = scope.declare([place.hint, ...(column.path.length > 0 ? column.path : ["data"])].join("."));
    return { ...column, name, label: labelOf(place) };
  });
  return { type, place, arrays };
}

/** Whether it needs no copy when the caller passes the typed array of its scalar. Any other is always copied. */
export function mayBeUsedInPlace(type: ArrayType): boolean {
  const flat = flatScalar(type);
  return flat !== undefined && flat !== "bool";
}

/** Declares the typed arrays, and fills them if `guard` holds. A copy may later replace those in `copied`. */
export function openLargeArray(
  entry: Entry,
  { type, place, arrays }: PassedArray,
  guard: js.Expression | undefined,
  copied: ReadonlySet<js.Identifier>,
  span: Span,
): js.Code {
  const { module } = entry;
  if (mayBeUsedInPlace(type)) {
    const [{ name, scalar, stride }] = arrays;
    const operands = [
      numbersAt(entry, place, type, "input"),
      arrayClass(scalar),
      stride,
      scratchSlot(module, place.hint, scalar),
    ];
    const rounder = isNarrow(scalar) ? [module.helper(ROUNDERS[scalar])] : [];
    const array = js.call(module.helper("asTypedArray"), [...operands, subjectOf(entry, place), ...rounder]);
    // One that is not there may yet be written, if it is under `mut`.
    const value = guard
      ? js.conditional(guard, array, scratchArray(module, place.hint, scalar, [stride], span))
      : array;
    return js.variables(copied.has(name) ? "let" : "const", [{ name, type: arrayType(scalar), value }]);
  }
  const fill = [
    checkLength(entry, place, type, "input"),
    copyIn(entry, place, { arrays: arrays.map(({ name }) => name), slot: slotAt(layoutOfArray(type)) }),
  ];
  return [
    arrays.map(({ name, scalar, stride }) =>
      js.constant(name, scratchArray(module, name.name, scalar, [stride], span)),
    ),
    guard ? js.when(guard, fill) : fill,
  ];
}

export function writeLargeArray(entry: Entry, type: ArrayType, arrays: readonly js.Expression[], to: Place): js.Code {
  if (!mayBeUsedInPlace(type)) return copyOut(entry, { arrays, slot: slotAt(layoutOfArray(type)) }, to);
  return js.statement(
    js.call(entry.module.helper("copyNumbers"), [arrays[0], numbersAt(entry, to, type, "output"), scalarCount(type)]),
  );
}

function numbersAt(entry: Entry, place: Place, type: ArrayType, direction: Direction): js.Expression {
  if (objectForm(type) !== "matrix") return valueAt(place);
  return openedAt(entry, place)?.place.name ?? askRuntime(entry, place, type, direction);
}
