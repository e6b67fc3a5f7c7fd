/** Copies a value between its form in TypeScript and the typed arrays of its layout. */
import { fieldSlot, itemSlot, type Slot } from "../../typed/layout.ts";
import { isNarrow, type ScalarName } from "../../typed/types.ts";
import { numberAt } from "../arrays.ts";
import type { Scope } from "../names.ts";
import { coerced } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import type { Entry } from "./entry.ts";
import { forEachPart, targetAt, valueAt, type Place } from "./places.ts";

/** A value in memory. There is one array for each column. */
export interface Stored {
  readonly arrays: readonly js.Expression[];
  readonly slot: Slot<js.Expression>;
}

export function copyIn({ module, scope }: Entry, from: Place, to: Stored): js.Code {
  return forEachScalar(scope, from, to, (place, cell, scalar) => {
    const value = valueAt(place);
    if (scalar === "bool") return js.set(cell, js.conditional(value, 1, 0));
    return js.set(cell, isNarrow(scalar) ? coerced(value, scalar, module) : value);
  });
}

export function copyOut({ scope }: Entry, from: Stored, to: Place): js.Code {
  return forEachScalar(scope, to, from, (place, cell, scalar) =>
    js.set(targetAt(place), scalar === "bool" ? js.binary(cell, "!==", 0) : js.nonNull(cell)),
  );
}

function forEachScalar(
  scope: Scope,
  place: Place,
  { arrays, slot }: Stored,
  copy: (place: Place, cell: js.Expression, scalar: ScalarName) => js.Statement,
): js.Code {
  const { type } = slot.layout;
  if (type.kind === "scalar") return copy(place, numberAt(arrays, slot.positions[0]), type.name);
  return forEachPart(scope, place, type, (part, inner) => {
    const partSlot = type.kind === "struct" ? fieldSlot(slot, part.position as number) : itemSlot(slot, part.position);
    return forEachScalar(inner, part.place, { arrays, slot: partSlot }, copy);
  });
}
