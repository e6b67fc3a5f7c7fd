/** Copies a value between its form in TypeScript and typed arrays. */
import { isNarrow, scalarCount, type ScalarName } from "../../typed/types.ts";
import { guarded, type Code } from "../code.ts";
import type { ModuleBuilder } from "../module.ts";
import type { Scope } from "../names.ts";
import { coerced } from "../scalars.ts";
import { elementOf, partOf, targetText, valueText, type Place } from "./places.ts";
import { flatScalar, itemSlot, partSlots, type Position, type Slot } from "../../typed/layout.ts";

/** A value's home in typed arrays, which are given by name. */
export interface Packed {
  readonly arrays: readonly string[];
  readonly slot: Slot<string>;
}

export function pack(module: ModuleBuilder, scope: Scope, from: Place, to: Packed): Code {
  return eachScalar(scope, from, to, (place, cell, scalar) => {
    const value = valueText(place);
    if (scalar === "bool") return `${cell} = ${value} ? 1 : 0;`;
    return `${cell} = ${isNarrow(scalar) ? coerced(value, scalar, module) : value};`;
  });
}

export function unpack(scope: Scope, from: Packed, to: Place): Code {
  return eachScalar(scope, to, from, (place, cell, scalar) => {
    return `${targetText(place)} = ${scalar === "bool" ? `${cell} !== 0` : `${cell}!`};`;
  });
}

/** An array with more scalars than this is copied by a loop. */
const UNROLLED_SCALARS = 16;

type Copy = (place: Place, cell: string, scalar: ScalarName) => string;

function eachScalar(outermost: Scope, root: Place, { arrays, slot }: Packed, copy: Copy): Code {
  function visit(slot: Slot<string>, place: Place, scope: Scope): Code {
    const { type } = slot.layout;
    const cell = ({ column, terms, offset }: Position<string>): string => {
      const parts = terms.map(({ index, step }) => (step === 1 ? index : `${index} * ${step}`));
      return `${arrays[column]}[${(offset === 0 && parts.length > 0 ? parts : [...parts, offset]).join(" + ")}]`;
    };
    if (type.kind === "scalar") return copy(place, cell(slot.positions[0]), type.name);
    if (type.kind === "struct" || scalarCount(type) <= UNROLLED_SCALARS) {
      return partSlots(slot).map((part, i) => visit(part, partOf(place, type, i), scope));
    }
    const flat = flatScalar(type);
    const inner = scope.inner();
    const index = inner.name("i");
    const head = `for (let ${index} = 0; ${index} < ${flat ? scalarCount(type) : type.length}; ${index}++)`;
    if (!flat) return guarded(head, visit(itemSlot(slot, index), elementOf(place, index), inner));
    const [first] = slot.positions;
    return guarded(
      head,
      copy(elementOf(place, index), cell({ ...first, terms: [...first.terms, { index, step: 1 }] }), flat),
    );
  }
  return visit(slot, root, outermost);
}
