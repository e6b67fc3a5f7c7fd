/** Names the parts of a value as TypeScript holds it: `body.pos[1]`, `m[7]`. */
import { flatScalar } from "../../typed/layout/layout.ts";
import { scalarCount, type ArrayType, type StructType, type Type } from "../../typed/types.ts";
import type { Scope } from "../names.ts";
import * as js from "../tree/js.ts";

/** `hint` is what to call a local that holds it, and `label` is what errors call an argument. */
export type Place = { readonly hint: string } & (
  | { readonly kind: "argument"; readonly name: js.Identifier; readonly label: string }
  | { readonly kind: "field"; readonly parent: Place; readonly key: string; readonly isOptional: boolean }
  | { readonly kind: "item"; readonly parent: Place; readonly key: js.ExpressionLike }
  /** An enum with fields, seen as the variant that it is known to be. */
  | { readonly kind: "variant"; readonly parent: Place; readonly key: string; readonly type: js.Type }
  /** A column of a matrix. It has no expression, since the matrix is flat: its items are the parent's, from `key` on. */
  | { readonly kind: "column"; readonly parent: Place; readonly key: js.ExpressionLike }
);

export type ArgumentPlace = Extract<Place, { kind: "argument" }>;

/** An array with more scalars than this is gone through by a loop. */
const UNROLLED_SCALARS = 16;

export function argumentPlace(name: js.Identifier, label: string): ArgumentPlace {
  return { kind: "argument", name, label, hint: label };
}

/** The place of a field, or of an item. Only an item may have a run-time position. */
export function partOf(parent: Place, type: ArrayType | StructType, position: js.ExpressionLike): Place {
  if (type.kind === "struct") {
    const { name, type: held } = type.fields[position as number];
    return { kind: "field", parent, key: name, isOptional: held.kind === "optional", hint: `${parent.hint}.${name}` };
  }
  if (type.element.kind === "array" && flatScalar(type)) {
    return { kind: "column", parent, key: stepped(0, position, type.element.length), hint: parent.hint };
  }
  const isInColumn = parent.kind === "column";
  const key = isInColumn ? stepped(parent.key, position, 1) : position;
  const isVector = !isInColumn && type.length <= 4 && type.element.kind === "scalar";
  return { kind: "item", parent: isInColumn ? parent.parent : parent, key, hint: itemHint(parent.hint, key, isVector) };
}

function itemHint(whole: string, key: js.ExpressionLike, isVector: boolean): string {
  if (typeof key !== "number") return `${whole}.element`;
  return isVector ? `${whole}.${"xyzw"[key]}` : `${whole}${/\d$/.test(whole) ? "_" : ""}${key}`;
}

/** `start + index * step`, with nothing that is known to be 0 or 1. */
function stepped(start: js.ExpressionLike, index: js.ExpressionLike, step: number): js.ExpressionLike {
  const distance = typeof index === "number" ? index * step : step === 1 ? index : js.binary(index, "*", step);
  if (start === 0 || distance === 0) return start === 0 ? distance : start;
  if (typeof start !== "number") return js.binary(start, "+", distance);
  return typeof distance === "number" ? start + distance : js.binary(distance, "+", start);
}

/** The code that `visit` gives for each field or item: written out, or once in a loop. */
export function forEachPart(
  scope: Scope,
  place: Place,
  type: ArrayType | StructType,
  visit: (part: { place: Place; type: Type; position: js.ExpressionLike }, scope: Scope) => js.Code,
): js.Code {
  const visitAt = (position: js.ExpressionLike, held: Type, within = scope): js.Code =>
    visit({ place: partOf(place, type, position), type: held, position }, within);
  if (type.kind === "struct") return type.fields.map((field, i) => visitAt(i, field.type));
  if (scalarCount(type) <= UNROLLED_SCALARS)
    return Array.from({ length: type.length }, (_, i) => visitAt(i, type.element));
  const inner = scope.inner();
  const counter = inner.declare("i");
  const body = visitAt(counter, type.element, inner);
  return js.isEmpty(body) ? [] : js.count(counter, 0, type.length, body);
}

/** `places[index]` as one place, if they differ only in one position, which goes up evenly. */
export function placeAmong(places: readonly Place[]): ((index: js.Expression) => Place) | undefined {
  const parts = places.filter((place) => place.kind !== "argument");
  const [first, second] = parts;
  if (parts.length < places.length || !second) return undefined;
  if (parts.every(({ key }) => key === first.key)) {
    const parentAt = placeAmong(parts.map(({ parent }) => parent));
    return parentAt && ((index) => ({ ...first, parent: parentAt(index) }));
  }
  if (first.kind !== "item" || typeof first.key !== "number" || typeof second.key !== "number") return undefined;
  const [start, step] = [first.key, second.key - first.key];
  const isEven = step > 0 && parts.every(({ parent, key }, i) => parent === first.parent && key === start + i * step);
  return isEven ? (index) => ({ ...first, key: stepped(start, index, step) }) : undefined;
}

/** The place as the target of an assignment, or as a value that may be missing. */
export function targetAt(place: Place): js.Expression {
  if (place.kind === "argument") return place.name;
  if (place.kind === "variant") return js.cast(valueAt(place.parent), place.type);
  return place.kind === "field"
    ? js.member(valueAt(place.parent), place.key)
    : js.index(valueAt(place.parent), place.key);
}

/** The place as a value that is there. */
export function valueAt(place: Place): js.Expression {
  const mayBeMissing = place.kind === "item" || (place.kind === "field" && place.isOptional);
  return mayBeMissing ? js.nonNull(targetAt(place)) : targetAt(place);
}

export function isPresentAt(place: Place): js.Expression {
  return js.binary(targetAt(place), "!=", js.literal(null));
}

export function rootOf(place: Place): ArgumentPlace {
  return place.kind === "argument" ? place : rootOf(place.parent);
}

/** The place as an error message names it. */
export function labelOf(place: Place): string {
  if (place.kind === "argument") return place.label;
  const whole = labelOf(place.parent);
  if (place.kind === "variant") return whole;
  return place.kind === "field"
    ? `${whole}.${place.key}`
    : `${whole}[${typeof place.key === "number" ? place.key : "i"}]`;
}
