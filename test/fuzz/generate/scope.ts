/** What the generator knows at one point of a program, and how it chooses what to write there. */
import type { Dice } from "./dice.ts";
import type { Tree } from "./tree.ts";
import type { Type } from "./types.ts";

/** Buffers of one size usually have equal extents at run time, so that most runs get past their checks. */
export interface Size {
  readonly extents: readonly string[];
  /** This size is one element short of that one. */
  readonly whole?: Size;
  /** Has room for a loop nest to run several groups of iterations on each axis. */
  readonly isLarge?: boolean;
}

export interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly writable?: boolean;
  /** Is or was writable, so a lambda does not see it narrowed. */
  readonly changes?: boolean;
  /** For a `mut` name, the variable that its place is in. */
  readonly root?: string;
  readonly size?: Size;
  readonly bordered?: boolean;
  /** An index that is inside this extent, and stays so when `margin` is added or taken away. */
  readonly inside?: { readonly extent: string; readonly margin: number };
  /** A `Store`, which only `stores.ts` looks into. To all else it is a value of a type that nothing asks for. */
  readonly store?: { readonly writable: boolean };
  /** A function that assigns to what it captures. */
  readonly hasEffects?: boolean;
}

/** One program's state and tastes. Each program favours a few types and constructs, so that they meet often. */
export interface Draft {
  readonly dice: Dice;
  readonly declarations: Tree[];
  /** The types of its values. */
  readonly palette: readonly Type[];
  /** The type of the elements of its lists and stores, if it has any. */
  readonly listed?: Type;
  /** Scales the weight of each named choice. */
  taste(choice: string): number;
  /** `$` in a name stands for the program's number in its module. */
  name(stem: string): string;
  /** How many more expressions may be anything but a leaf. */
  fuel: number;
}

/** Expressions, sequences, functions and statements hold each other, and so meet here. */
export interface Grammar {
  /** Has exactly this type, which is not narrow. */
  value(scope: Scope, type: Type): Tree;
  /** Converts to this type where it is assigned, passed or returned. */
  convertible(scope: Scope, type: Type): Tree;
  sequence(scope: Scope, element: Type, size: Size): Tree;
  /** Statements that end by returning `scope.result`, if there is one. */
  body(scope: Scope, count: number): Tree;
}

export interface Scope {
  readonly draft: Draft;
  readonly grammar: Grammar;
  readonly variables: readonly Variable[];
  /** How much deeper an expression may nest. */
  readonly depth: number;
  /** How many loops are around this point, here and in the callers. */
  readonly loops: number;
  readonly mayBreak: boolean;
  /** Writes what a `return` gives. */
  readonly result?: (scope: Scope) => Tree;
}

export type Choice<T> = readonly [name: string, weight: number | false | undefined, make: () => T | undefined];

/** Tries choices by weight until one gives something. */
export function choose<T>({ draft }: Pick<Scope, "draft">, choices: readonly Choice<T>[]): T | undefined {
  const weights = choices.map(([name, weight]) => (weight ? Math.round(weight * draft.taste(name) * 100) : 0));
  for (let total = weights.reduce((a, b) => a + b, 0); total > 0;) {
    let roll = draft.dice.between(0, total - 1);
    const k = weights.findIndex((weight) => (roll -= weight) < 0);
    const made = choices[k][2]();
    if (made !== undefined) return made;
    total -= weights[k];
    weights[k] = 0;
  }
  return undefined;
}

/** A variable hides an earlier one of its name, which is how an optional is narrowed. */
export function declaring(scope: Scope, ...added: readonly Variable[]): Scope {
  const kept = scope.variables.filter((variable) => !added.some(({ name }) => name === variable.name));
  return { ...scope, variables: [...kept, ...added] };
}

/** For a lambda that may not assign to what it captures. */
export function frozen(scope: Scope): Scope {
  const variables = scope.variables.filter((variable) => !variable.hasEffects);
  return {
    ...scope,
    variables: variables.map((variable) => ({
      ...variable,
      writable: false,
      store: variable.store && { writable: false },
    })),
  };
}

export function deeper(scope: Scope): Scope {
  return { ...scope, depth: scope.depth - 1 };
}

export function looping(scope: Scope): Scope {
  return { ...scope, loops: scope.loops + 1 };
}

/** Leans toward the latest, so that what is declared gets used. */
export function pickVariable(scope: Scope, test: (variable: Variable) => unknown): Variable | undefined {
  const { dice } = scope.draft;
  const fitting = scope.variables.filter(test);
  if (fitting.length === 0) return undefined;
  const last = fitting.length - 1;
  return fitting[Math.max(dice.between(0, last), dice.chance(0.5) ? dice.between(0, last) : 0)];
}

export function pickSize(scope: Scope): Size | undefined {
  return pickVariable(scope, (variable) => variable.type.kind === "buffer")?.size;
}

export function sizeOf(name: string, rank: number): Size {
  const axes = rank === 1 ? ["length"] : ["width", "height", "depth"].slice(0, rank);
  return { extents: axes.map((axis) => `${name}.${axis}`) };
}

/** Every function has a plain parameter of this name, so there is always an `i32` that the compiler does not know. */
export const UNKNOWN = "k";
