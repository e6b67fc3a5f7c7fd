/** What all parts of the naive back end share while they write one module. */
import type { Constant, Global, Instance } from "../../typed/tree.ts";
import type { ArrayType, BufferType, EnumType, StructType, Type } from "../../typed/types.ts";
import type { ModuleBuilder } from "../module.ts";
import type * as js from "../tree/js.ts";

export interface NaiveModule {
  readonly builder: ModuleBuilder;
  readonly exactF32: boolean;
  /** Whether any buffer of the program has a border. If none has, the classes of buffers leave borders out. */
  readonly hasBorders: boolean;
  /** Whether the program has a view other than `xs[a..b]`. If not, the elements of every buffer lie side by side. */
  readonly hasGaps: boolean;
  readonly classes: Map<string, ClassModel>;
  readonly structNumbers: Map<StructType | EnumType, number>;
  readonly constants: Map<Constant, Map<string, js.Identifier>>;
  functionFor(instance: Instance): NaiveFunction;
  /** An expression that gives the global's value. */
  globalFor(global: Global): js.Expression;
}

/** The types whose values are instances of a class. */
export type ClassType = ArrayType | StructType | EnumType | BufferType;

/** The module holds `members` from the start, and they grow as the program calls more methods. */
export interface ClassModel {
  readonly name: js.Identifier;
  /** The fields that hold the parts of a value, or the columns of a buffer. */
  readonly fields: readonly string[];
  readonly members: js.Member[];
  readonly methods: Map<string, NaiveMethod>;
  readonly takenKeys: Set<string>;
}

/** With `takesWhere`, its last parameter is the place of the user's call, for an error to name. */
export interface NaiveFunction {
  readonly name: js.Identifier;
  takesWhere: boolean;
}

export interface NaiveMethod {
  readonly key: string;
  readonly takesWhere: boolean;
}

/** Gives the `file:line` that an error should name. Asking is what makes the enclosing function take one. */
export type Where = () => js.Expression;

/** TypeScript that gives a value of an nk type. */
export interface Typed<Of extends Type = Type> {
  readonly value: js.Expression;
  readonly type: Of;
}
