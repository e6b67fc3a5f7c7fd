/** Copies a value between its form in TypeScript and typed arrays. */
import { isNarrow, scalarCount, type ScalarName, type Type } from "../../typed/types.ts";
import { guarded, type Code } from "../code.ts";
import type { ModuleBuilder } from "../module.ts";
import type { Scope } from "../names.ts";
import { coerced } from "../scalars.ts";
import { elementOf, partOf, targetText, valueText, type Place } from "./places.ts";
import { flatScalar, type Layout } from "./types.ts";

/** A value's home in typed arrays, which are given by name. `index` says which element of them it is. */
export interface Packed {
  readonly type: Type;
  readonly layout: Layout<string>;
  readonly index?: string;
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

export function mapLayout<From, To>(layout: Layout<From>, change: (buffer: From) => To): Layout<To> {
  if (layout.kind === "packed") return { kind: "packed", buffer: change(layout.buffer) };
  return { kind: "fields", fields: layout.fields.map((field) => mapLayout(field, change)) };
}

/** An array with more scalars than this is copied by a loop. */
const UNROLLED_SCALARS = 16;

/** `constant` plus each name times its factor. */
interface Position {
  readonly terms: readonly (readonly [name: string, factor: number])[];
  readonly constant: number;
}

type Copy = (place: Place, cell: string, scalar: ScalarName) => string;

function eachScalar(outermost: Scope, root: Place, packed: Packed, copy: Copy): Code {
  /** While the layout is by fields, `at` counts values of `type`; once it is packed, scalars. */
  function visit(type: Type, layout: Layout<string>, place: Place, at: Position, scope: Scope): Code {
    const apart = layout.kind === "fields";
    if (type.kind === "struct") {
      let offset = 0;
      return type.fields.map((field, i) => {
        const part = partOf(place, type, i);
        if (apart) return enter(field.type, layout.fields[i], part, at, scope);
        offset += scalarCount(field.type);
        return visit(field.type, layout, part, plus(at, offset - scalarCount(field.type)), scope);
      });
    }
    if (type.kind !== "array") {
      return type.kind === "scalar" && !apart ? copy(place, `${layout.buffer}[${positionText(at)}]`, type.name) : [];
    }
    const first = apart ? times(at, type.length) : at;
    const sizeOf = (element: Type): number => (apart ? 1 : scalarCount(element));
    if (scalarCount(type) <= UNROLLED_SCALARS) {
      return Array.from({ length: type.length }, (_, i) =>
        visit(type.element, layout, partOf(place, type, i), plus(first, i * sizeOf(type.element)), scope),
      );
    }
    const flat = flatScalar(type);
    const element: Type = flat ? { kind: "scalar", name: flat } : type.element;
    const inner = scope.inner();
    const index = inner.name("i");
    const each: Position = { ...first, terms: [...first.terms, [index, sizeOf(element)]] };
    const head = `for (let ${index} = 0; ${index} < ${flat ? scalarCount(type) : type.length}; ${index}++)`;
    return guarded(head, visit(element, layout, elementOf(place, index), each, inner));
  }

  function enter(type: Type, layout: Layout<string>, place: Place, ordinal: Position, scope: Scope): Code {
    return visit(type, layout, place, layout.kind === "packed" ? times(ordinal, scalarCount(type)) : ordinal, scope);
  }

  const { type, layout, index } = packed;
  return enter(type, layout, root, { terms: index ? [[index, 1]] : [], constant: 0 }, outermost);
}

function plus({ terms, constant }: Position, offset: number): Position {
  return { terms, constant: constant + offset };
}

function times({ terms, constant }: Position, scale: number): Position {
  return { terms: terms.map(([name, factor]) => [name, factor * scale]), constant: constant * scale };
}

function positionText({ terms, constant }: Position): string {
  const parts = terms.map(([name, factor]) => (factor === 1 ? name : `${name} * ${factor}`));
  return (constant === 0 && parts.length > 0 ? parts : [...parts, constant]).join(" + ");
}
