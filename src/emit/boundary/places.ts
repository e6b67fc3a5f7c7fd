/** Names the parts of a small value as TypeScript holds it: `body.pos[1]`, `m[7]`. */
import type { ArrayType, StructType, Type } from "../../typed/types.ts";
import { member } from "../code.ts";
import { flatScalar } from "../../typed/layout.ts";

/** A field's name, an element's position, or an expression that gives a position. */
export type Segment = string | number | { readonly index: string };

export interface Place {
  /** The identifier that it starts from. */
  readonly root: string;
  readonly segments: readonly Segment[];
  /** For each segment, whether what it gives may be missing, as far as TypeScript can tell. */
  readonly unsure: readonly boolean[];
  /** What to call a local that holds it. */
  readonly wish: string;
  /** For a column of a matrix, where it starts in the flat array that `segments` lead to. */
  readonly offset?: number;
}

export function placeOf(root: string, wish = root): Place {
  return { root, segments: [], unsure: [], wish };
}

/** The place of one element or field. */
export function partOf(place: Place, type: ArrayType | StructType, position: number): Place {
  if (type.kind === "struct") {
    const field = type.fields[position];
    return extend(place, field.name, field.type.kind === "optional", `${place.wish}.${field.name}`);
  }
  if (isMatrix(type)) return { ...place, offset: position * (type.element as ArrayType).length };
  const index = (place.offset ?? 0) + position;
  const isVector = place.offset === undefined && type.length <= 4 && type.element.kind === "scalar";
  const separator = /\d$/.test(place.wish) ? "_" : "";
  return extend(place, index, true, isVector ? `${place.wish}.${"xyzw"[index]}` : place.wish + separator + index);
}

/** The element at a position that is only known at run time. In a matrix, that counts scalars. */
export function elementOf(place: Place, index: string): Place {
  return extend(place, { index }, true, `${place.wish}.element`);
}

function extend({ root, segments, unsure }: Place, segment: Segment, mayBeMissing: boolean, wish: string): Place {
  return { root, segments: [...segments, segment], unsure: [...unsure, mayBeMissing], wish };
}

function isMatrix(type: Type): boolean {
  return type.kind === "array" && type.element.kind === "array" && flatScalar(type) !== undefined;
}

/** The place as the target of an assignment, or as a value that may be missing. */
export function targetText({ root, segments, unsure }: Place): string {
  return segments.reduce<string>((text, segment, i) => step(unsure[i - 1] ? `${text}!` : text, segment), root);
}

/** The place as a value that is there. */
export function valueText(place: Place): string {
  return targetText(place) + (place.unsure.at(-1) ? "!" : "");
}

/** The place as an error message names it. */
export function labelOf({ segments }: Place, parameter: string): string {
  return segments.reduce<string>(step, parameter);
}

function step(text: string, segment: Segment): string {
  if (typeof segment === "string") return member(text, segment);
  return `${text}[${typeof segment === "number" ? segment : segment.index}]`;
}
