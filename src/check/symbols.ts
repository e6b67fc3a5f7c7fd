/** What the checker learns about the names in the entry file, for an editor. It is filled in for broken programs too. */
import type { Span } from "../../grammar/source.ts";
import { spellType } from "../typed/spell.ts";
import { EXTENT_NAMES, type Type } from "../typed/types.ts";

export interface SymbolInfo {
  readonly name: string;
  readonly kind: "variable" | "parameter" | "constant" | "function" | "type" | "field";
  /** As it would be declared: `let total: f64`, `fn area(lo: f64, hi: f64): f64`. */
  readonly detail: string;
  /** For what can be called: the text of each parameter, as `detail` has it. */
  readonly parameters?: readonly string[];
  readonly doc?: string;
  /** The name in its declaration. What is built into the compiler has none. */
  readonly definition?: Span;
}

export interface Occurrence {
  readonly span: Span;
  readonly symbol: SymbolInfo;
}

export interface SymbolIndex {
  /** Every use and declaration of a name, by the offset where it starts. */
  readonly occurrences: Map<number, Occurrence>;
  /** The fields that are named by a word which `occurrences` has as a variable, as in `Body { pos }`. */
  readonly shorthands: Map<number, Occurrence>;
  /** Each `target.name`, by the offset where the target ends. `end` is where the name does. An enum's name has `variants`. */
  readonly accesses: Map<
    number,
    { readonly end: number; readonly target: Type; readonly variants?: () => SymbolInfo[] }
  >;
  /** Parameters and locals, by the offset of their declaration. Each is visible from there to `end`. */
  readonly locals: Map<number, { readonly end: number; readonly symbol: SymbolInfo }>;
  /** The module's own and imported names, then the built-in ones. */
  readonly globals: SymbolInfo[];
  /** Everything that a global name stands for, in the order that a call tries them. */
  overloadsOf: (name: string) => SymbolInfo[];
}

export const LANE_NAMES = ["xyzw", "rgba"] as const;

export function emptyIndex(): SymbolIndex {
  return {
    occurrences: new Map(),
    shorthands: new Map(),
    accesses: new Map(),
    locals: new Map(),
    globals: [],
    overloadsOf: () => [],
  };
}

/** The name that touches an offset. */
export function symbolAt(index: SymbolIndex, offset: number): Occurrence | undefined {
  return [...index.occurrences.values()].find(({ span }) => span.start <= offset && offset <= span.end);
}

/** The type before the `.` that precedes an offset, or undefined if the offset is not in a member access. */
export function targetAt(index: SymbolIndex, offset: number): Type | undefined {
  return accessAt(index, offset)?.target;
}

/** The variants of the enum whose name and `.` precede an offset. */
export function variantsAt(index: SymbolIndex, offset: number): readonly SymbolInfo[] | undefined {
  return accessAt(index, offset)?.variants?.();
}

function accessAt({ accesses }: SymbolIndex, offset: number): ReturnType<SymbolIndex["accesses"]["get"]> {
  return [...accesses].find(([start, { end }]) => start < offset && offset <= end)?.[1];
}

/** Every name in scope at an offset, innermost first, each once. */
export function namesAt(index: SymbolIndex, offset: number): SymbolInfo[] {
  const locals = [...index.locals]
    .filter(([start, { end }]) => start < offset && offset <= end)
    .sort(([a], [b]) => b - a)
    .map(([, { symbol }]) => symbol);
  const names = new Map<string, SymbolInfo>();
  for (const symbol of [...locals, ...index.globals]) if (!names.has(symbol.name)) names.set(symbol.name, symbol);
  return [...names.values()];
}

/** The `parameters` of a symbol that has this type. */
export function spellParameters(type: Type): SymbolInfo["parameters"] {
  return type.kind === "function" ? type.parameters.map((parameter) => spellType(parameter.type)) : undefined;
}

/** Fields, extents and single lanes. */
export function membersOf(type: Type): SymbolInfo[] {
  switch (type.kind) {
    case "struct":
      return type.fields.map((field) => member(field.name, spellType(field.type), field.doc));
    case "buffer":
      return EXTENT_NAMES[type.rank].map((name) => member(name, "i32"));
    case "array": {
      const hasLanes = type.length <= 4 && type.role !== "matrix";
      const lanes = hasLanes ? LANE_NAMES.flatMap((names) => [...names.slice(0, type.length)]) : [];
      return [...lanes.map((name) => member(name, spellType(type.element))), member("length", "i32")];
    }
    case "optional":
      return membersOf(type.value);
    default:
      return [];
  }
}

function member(name: string, type: string, doc?: string): SymbolInfo {
  return { name, kind: "field", detail: `${name}: ${type}`, doc };
}
