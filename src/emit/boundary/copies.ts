/** Copies a value between its form in TypeScript and the typed arrays of its layout. */
import { noSuchVariant } from "../../typed/enums.ts";
import { fieldSlot, itemSlot, partSlots, variantSlots, type Slot } from "../../typed/layout/layout.ts";
import { isNarrow, type ArrayType, type ScalarName, type ScalarType, type StructType } from "../../typed/types.ts";
import { numberAt, typedView, zeroSlot } from "../arrays.ts";
import type { Scope } from "../names.ts";
import { coerced } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import type { Entry } from "./entry.ts";
import { becomeVariant, forVariant, tagAt, variantPlace } from "./enums.ts";
import { forEachPart, targetAt, valueAt, type Place } from "./places.ts";
import { asPublic } from "./types.ts";
import { objectForm, open, readComponent, writeComponents } from "./vectors.ts";

/** A value in memory. There is one array for each column. */
export interface Stored {
  readonly arrays: readonly js.Expression[];
  readonly slot: Slot<js.Expression>;
}

type Part = Slot<js.Expression>;

export function copyIn(entry: Entry, from: Place, to: Stored): js.Code {
  return withCells(entry, to, (cellAt) => {
    function copy(scope: Scope, place: Place, slot: Part): js.Code {
      const { type } = slot.layout;
      if (type.kind === "enum") {
        const { tag, variants } = variantSlots(slot);
        return forVariant(tagAt(entry, place, type), type, (k) => [
          js.set(cellAt(tag), k),
          copy(scope.inner(), variantPlace(entry, place, type, k), variants[k].fields),
          variants[k].spare.map((spare) => zeroSlot(scope, spare, cellAt)),
        ]);
      }
      if (type.kind === "scalar") return store(slot, valueAt(place));
      if (type.kind === "struct" || !objectForm(type) || place.kind === "column")
        return copyParts(scope, place, slot, type, copy);
      const opened = open(entry, scope, place, type, "input");
      if (!opened.isArray) return [opened.code, copyParts(scope, opened.place, slot, type, copy)];
      return [opened.code, partSlots(slot).map((part, i) => store(part, readComponent(opened, i)))];
    }
    function store(slot: Part, value: js.Expression): js.Code {
      const { name } = slot.layout.type as ScalarType;
      if (name === "bool") return js.set(cellAt(slot), js.conditional(value, 1, 0));
      return js.set(cellAt(slot), isNarrow(name) ? coerced(value, name, entry.module) : value);
    }
    return copy(entry.scope, from, to.slot);
  });
}

export function copyOut(entry: Entry, from: Stored, to: Place): js.Code {
  const { module } = entry;
  return withCells(entry, from, (cellAt) => {
    function copy(scope: Scope, place: Place, slot: Part): js.Code {
      const { type } = slot.layout;
      if (type.kind === "enum") {
        const { tag, variants } = variantSlots(slot);
        const message = js.literal(`${entry.name}: ${noSuchVariant(type)}`);
        const known = js.call(module.helper("validTag"), [js.nonNull(cellAt(tag)), variants.length, message]);
        return forVariant(known, type, (k) => [
          becomeVariant(entry, place, type, k),
          copy(scope.inner(), variantPlace(entry, place, type, k), variants[k].fields),
        ]);
      }
      if (type.kind === "array" && objectForm(type) && place.kind !== "column") {
        const opened = open(entry, scope, place, type, "output");
        if (!opened.isArray) return [opened.code, copyParts(scope, opened.place, slot, type, copy)];
        return writeComponents(
          scope,
          opened,
          partSlots(slot).map((part) => js.nonNull(cellAt(part))),
        );
      }
      if (type.kind !== "scalar") return copyParts(scope, place, slot, type, copy);
      const cell = cellAt(slot);
      return js.set(
        targetAt(place),
        type.name === "bool" ? js.binary(cell, "!==", 0) : asPublic(module, js.nonNull(cell), type),
      );
    }
    return copy(entry.scope, to, from.slot);
  });
}

function copyParts(
  scope: Scope,
  place: Place,
  slot: Part,
  type: ArrayType | StructType,
  copy: (scope: Scope, place: Place, slot: Part) => js.Code,
): js.Code {
  return forEachPart(scope, place, type, (part, inner) =>
    copy(
      inner,
      part.place,
      type.kind === "struct" ? fieldSlot(slot, part.position as number) : itemSlot(slot, part.position),
    ),
  );
}

/** The code that `write` gives, after the views of bytes that it has asked for. */
function withCells(
  { module, scope }: Entry,
  { arrays }: Stored,
  write: (cellAt: (slot: Part) => js.Expression) => js.Code,
): js.Code {
  const views = new Map<string, js.Binding>();
  function viewOf(bytes: js.Expression, scalar: ScalarName): js.Expression {
    const key = `${arrays.indexOf(bytes)} ${scalar}`;
    if (!views.has(key))
      views.set(key, { name: scope.declare(`${scalar}.view`), value: typedView(module, bytes, scalar) });
    return views.get(key)!.name;
  }
  const code = write((slot) => numberAt(arrays, slot, viewOf));
  return [[...views.values()].map((view) => js.variables("const", [view])), code];
}
