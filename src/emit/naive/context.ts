/** What the parts of the naive back end share: one record for the module, and one for the function in hand. */
import type { Span } from "../../../grammar/source.ts";
import type { Constant, Expression, Global, Instance, Local, Statement } from "../../typed/tree.ts";
import type { ArrayType, BufferType, StructType } from "../../typed/types.ts";
import type { Code } from "../code.ts";
import type { ModuleBuilder } from "../module.ts";
import type { Scope } from "../names.ts";
import type { Term } from "./terms.ts";

export interface NaiveModule {
  readonly builder: ModuleBuilder;
  readonly exactF32: boolean;
  readonly classes: Map<string, ClassModel>;
  /** Classes that have a name, but no heading yet. */
  readonly unfinished: ClassModel[];
  readonly structs: StructType[];
  readonly constants: Map<Constant, Map<string, string>>;
  use(helper: string): string;
  functionFor(instance: Instance): NaiveFunction;
  /** The name of a function that gives the global's value. */
  globalFor(global: Global): string;
  /** Text to put at the start of a statement, which becomes its entry in the source map. */
  mark(span: Span): string;
}

/** The module holds `head` and `members` from the start, and they grow as later exports need more. */
export interface ClassModel {
  readonly name: string;
  readonly type: ArrayType | StructType | BufferType;
  readonly methods: Map<string, string>;
  readonly taken: Set<string>;
  readonly head: Code[];
  readonly members: Code[];
}

export interface NaiveFunction {
  readonly name: string;
  /** Comes from the library and may fail, so its last parameter is the place of the user's call. */
  takesWhere: boolean;
}

/** Gives the `file:line` that an error should name. Asking is what makes the enclosing function take one. */
export type Where = () => Term;

/** Prints the inside of one function. Expressions and statements hold each other, and so meet here. */
export interface Printer {
  readonly module: NaiveModule;
  readonly scope: Scope;
  readonly names: Map<Local, Term>;
  /** The locals that are read anywhere. */
  readonly read: ReadonlySet<Local>;
  /** The variables that calling a function value may write. */
  readonly captured: ReadonlySet<Local>;
  /** The variables that may change while the expression in hand is still using them. */
  readonly unstable: ReadonlySet<Local>;
  /** The variables that outlive the innermost function or lambda. */
  readonly outer: readonly Local[];
  /** The left sides of `===` so far, which TypeScript may have narrowed to one number. */
  readonly compared: Set<string>;
  where(span: Span): Where;
  value(printer: Printer, expression: Expression): Term;
  statements(printer: Printer, body: readonly Statement[]): string[];
}
