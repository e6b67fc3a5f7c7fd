/** What the parts of the partial evaluator share. They call each other through `Evaluator`, so that their imports form no cycle. */
import type { Straighten } from "../derive/callees.ts";
import type { IrFunction, Label } from "../ir/ir.ts";
import type { Note } from "../report.ts";
import type { Callable, Expression, Global, Instance, Local, Statement } from "../typed/tree.ts";
import type { Type } from "../typed/types.ts";
import type { Scope } from "../ir/builder.ts";
import type { Builder } from "./builder.ts";
import type { Tables } from "./values/constants.ts";
import type { Callers, Place, Staged } from "./values/staged.ts";

/** What lasts for a whole module. */
export interface Unit {
  readonly straighten: Straighten;
  readonly functions: Map<string, IrFunction>;
  readonly notes: Note[];
  readonly tables: Tables;
  /** Functions that were found to call themselves. */
  readonly recursive: Set<Instance>;
  /** For each long helper, the functions that have inlined it. */
  readonly inlinedIn: Map<Callable, Set<string>>;
  /** The names of outlined functions, by what each was specialized for. */
  readonly outlined: Map<string, string>;
  /** Outlined functions that are yet to be built. */
  readonly pending: (() => void)[];
  /** Names that a function has, or will have. */
  readonly names: Set<string>;
  /** A number for each function and lambda, for the keys of `outlined`. */
  readonly numbers: Map<object, number>;
  /** The functions that hold a derivative. */
  readonly differentiating: Set<string>;
}

/** One call of a function or lambda. */
export interface Frame {
  readonly locals: Map<Local, Staged | Place>;
  /** Whose body runs. A top-level constant has none. */
  readonly callable?: Callable;
  readonly callers?: Callers;
  readonly leave: (value: Staged) => void;
  /** In a function that is a loop: starts it again with these arguments, if `call` is a tail call that can. */
  readonly restart?: (call: Expression, values: readonly (Staged | Place)[]) => boolean;
  readonly loop?: { readonly break: Label; readonly continue: Label };
}

export interface Evaluator {
  readonly builder: Builder;
  readonly unit: Unit;
  /** The name of the function being built. */
  readonly name: string;
  /** Functions too large to inline again, shared by an export and all that it outlines. */
  readonly large: Set<Callable>;
  /** How much each function came to when it was last inlined here. */
  readonly sizes: Map<Callable, number>;
  readonly globals: Map<Global, { readonly value: Staged; readonly scope: Scope; readonly callers?: Callers }>;
  evaluate(expression: Expression, frame: Frame): Staged;
  execute(statements: readonly Statement[], frame: Frame): void;
  /** Calls a function value, with as many of `values` as it takes. */
  apply(callee: Staged, values: readonly Staged[], result: Type): Staged;
  /** The same kind of evaluator, for another function. */
  spawn(builder: Builder, name: string): Evaluator;
}

export function newUnit(straighten: Straighten): Unit {
  return {
    straighten,
    functions: new Map(),
    notes: [],
    tables: new Map(),
    recursive: new Set(),
    inlinedIn: new Map(),
    outlined: new Map(),
    pending: [],
    names: new Set(),
    numbers: new Map(),
    differentiating: new Set(),
  };
}

export function freshName(unit: Unit, stem: string): string {
  let name = stem;
  for (let count = 2; unit.names.has(name); count++) name = `${stem}${count}`;
  unit.names.add(name);
  return name;
}

export function buildPending(unit: Unit): void {
  while (unit.pending.length > 0) unit.pending.shift()!();
}
