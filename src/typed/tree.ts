/**
 * The typed tree: what the checker makes, and what the specializer and the naive back end read.
 *
 * Nothing is left to infer. Generics and `const` parameters are instantiated, overloads chosen, defaults filled
 * in, branches that a compile-time condition rules out removed, and every change of type is a `convert`.
 * Operands are evaluated left to right. Long operator chains are cut up with `let`, so the tree is shallow
 * enough to walk by recursion.
 */
import type { SourceFile, Span } from "../../grammar/source.ts";
import type { Operation } from "./operations.ts";
import type { Enumeration, EnumType, ScalarType, StructType, Type } from "./types.ts";
import type { Reindexing } from "./views/reindexing.ts";
import type { Shown } from "./shown.ts";

export interface Program {
  readonly file: SourceFile;
  /** What TypeScript sees, in source order. Templates are not here. */
  readonly exports: readonly Export[];
  /** The exports that only `.nk` files can import, by name, each with a sentence that says why and what to do. */
  readonly withheld: ReadonlyMap<string, string>;
}

export type Export = ExportedFunction | ExportedConstant | ExportedStruct | ExportedEnum;

interface Exported {
  readonly name: string;
  readonly doc?: string;
  readonly span: Span;
}

/** An exported function constant is wrapped in an instance that applies it. */
export interface ExportedFunction extends Exported {
  readonly kind: "function";
  readonly instance: Instance;
  /** For each parameter, its default if it has one that is a compile-time value. */
  readonly defaults: readonly (Constant | undefined)[];
  /** Marked `@simd` or `@parallel`. */
  readonly simd: boolean;
  readonly parallel: boolean;
}

export interface ExportedConstant extends Exported {
  readonly kind: "constant";
  readonly type: Type;
  readonly value: Constant;
}

export interface ExportedStruct extends Exported {
  readonly kind: "struct";
  readonly type: StructType;
}

export interface ExportedEnum extends Exported {
  readonly kind: "enum";
  readonly type: EnumType | ScalarType;
}

/** Data known at compile time. A list is a fixed array's elements, or a struct's fields in declared order. */
export type Constant = number | boolean | string | null | readonly Constant[] | ConstantBuffer | ConstantVariant;

/** A value of an enum with fields. */
export interface ConstantVariant {
  readonly variant: number;
  readonly fields: readonly Constant[];
}

export interface ConstantBuffer {
  readonly extents: readonly number[];
  /** x fastest. */
  readonly elements: readonly Constant[];
  readonly border?: { readonly mode: Border; readonly fill?: Constant };
}

/** What named functions and lambdas have in common. */
export interface Callable {
  readonly parameters: readonly Local[];
  readonly result: Type;
  /** `= value` is one `return`. Unless `result` is void, every path ends in a `return` or `assert(false)`. */
  readonly body: readonly Statement[];
  readonly span: Span;
}

/**
 * A function for one set of generic and `const` arguments; `const` parameters are gone from `parameters`.
 * Recursion is a `call` that leads back to the same object.
 */
export interface Instance extends Callable {
  readonly name: string;
  readonly doc?: string;
  readonly fast: boolean;
  readonly unroll: boolean;
  readonly noinline: boolean;
}

/** Compared by identity. */
export interface Local {
  /** Empty for one that the checker made up. */
  readonly name: string;
  readonly type: Type;
  /** `value` is a `const`, a loop's element or a plain parameter; `mut` refers to the caller's place. */
  readonly mode: "value" | "let" | "mut";
  readonly span: Span;
}

/** A top-level `const` that holds functions. One that holds data is a `constant` wherever it is used. */
export interface Global {
  readonly name: string;
  readonly value: Expression;
}

/** The error of a checked `unwrap`. */
export const SET_TO_NULL = "this was set to null by a lambda, in an earlier turn of the loop";

export type Border = "clamped" | "wrapped" | "mirrored" | "padded";

interface Typed {
  readonly type: Type;
  readonly span: Span;
  /** The `>>` that filled the top bits of this value with ones. It serves a warning, and changes no meaning. */
  readonly signShift?: Span;
  /** The `mut` name that this place was written as. It serves errors and names in the output, and changes no meaning. */
  readonly alias?: Local;
}

export type Expression = Typed &
  (
    | {
        /** Uses of one top-level `const` share one `value` object, and carry its name. */
        readonly kind: "constant";
        readonly value: Constant;
        readonly name?: string;
      }
    | { readonly kind: "local"; readonly local: Local }
    | { readonly kind: "global"; readonly global: Global }
    | {
        /** Evaluates each binding in turn, then `value`. */
        readonly kind: "let";
        readonly bindings: readonly { readonly local: Local; readonly value: Expression }[];
        readonly value: Expression;
      }
    | {
        /**
         * A scalar operation applied element by element. The scalars of each operand have exactly the types that
         * the operation takes, never a narrow one; only shapes may differ. If `type` is a buffer, each operand that
         * is a buffer gives its element, after their extents are compared, and any other is used whole. If it is a
         * fixed array or a struct, each operand that is not a scalar gives its part. An integer `quotient`,
         * `remainder` or `modulo` throws on a zero divisor.
         */
        readonly kind: "elementwise";
        readonly operation: Operation | Instance;
        readonly operands: readonly Expression[];
      }
    | {
        /**
         * Gives `operand` the type of this node:
         * - scalars convert element by element, through arrays, buffers and optionals, and a border survives;
         * - an untyped number keeps its low 32 bits as an `i32` or `u32`, where any other float saturates;
         * - a value or `null` becomes an optional, a fixed array a buffer, and an array changes its role;
         * - the struct of a variant becomes its enum, and an enum without fields and its integer become each other;
         * - a buffer that is no optional becomes a fixed array, and throws if its length differs;
         * - a list becomes a buffer, and a buffer a list;
         * - a scalar fills a fixed array.
         * A function is never converted: it is wrapped in a lambda.
         */
        readonly kind: "convert";
        readonly operand: Expression;
        /** Written as `f32(x)` or `vec3f(x)`, which rounds even where `f32` is otherwise kept in doubles. */
        readonly explicit: boolean;
      }
    | {
        readonly kind: "logical";
        readonly operator: "&&" | "||";
        readonly left: Expression;
        readonly right: Expression;
      }
    | {
        readonly kind: "conditional";
        readonly arms: readonly { readonly condition: Expression; readonly value: Expression }[];
        readonly otherwise: Expression;
        /** Written as a `match`. It shapes the code, and changes no meaning. */
        readonly isMatch?: true;
      }
    /** Whether an optional is not null, or an enum with fields is this variant. */
    | { readonly kind: "isPresent"; readonly operand: Expression; readonly variant?: number }
    /**
     * The payload that such a test has shown to be there. That of an enum is never a place. With `isChecked`, the operand
     * is a variable that a lambda may have set to null since, and then this throws.
     */
    | { readonly kind: "unwrap"; readonly operand: Expression; readonly variant?: number; readonly isChecked?: true }
    /** Gives `operand`, an `i32` or a `u32`, and throws unless it is the number of a variant. */
    | { readonly kind: "knownVariant"; readonly operand: Expression; readonly enumeration: Enumeration }
    /** A fixed array from its elements, or a struct from its fields in declared order. */
    | { readonly kind: "construct"; readonly parts: readonly Expression[] }
    | { readonly kind: "field"; readonly target: Expression; readonly field: number }
    /** One `i32` index for each axis, or one vector of them; `v.x` is `v[0]`. The type is the element's, even if it is narrow. */
    | { readonly kind: "index"; readonly target: Expression; readonly indices: readonly Expression[] }
    /** Two or more elements of a fixed array. */
    | { readonly kind: "swizzle"; readonly target: Expression; readonly lanes: readonly number[] }
    /** Only a slice takes a fixed array. A view has no border, even if its target has. */
    | { readonly kind: "view"; readonly target: Expression; readonly view: Reindexing<Expression> }
    /** `.length` or `.width`, `.height`, `.depth` of a buffer or grid. */
    | { readonly kind: "extent"; readonly target: Expression; readonly axis: number }
    /** A buffer of `i32` or `u32`. */
    | { readonly kind: "range"; readonly start: Expression; readonly end: Expression }
    /** The argument for a `mut` parameter is a place of that type, or a list where the parameter is a buffer. */
    | {
        readonly kind: "call";
        readonly target: Instance;
        readonly arguments: readonly Expression[];
        /** The call of `noGrad`: derivatives take its result for a constant. */
        readonly hasNoSlope?: true;
      }
    | {
        /**
         * The body of the built-in `push`, `pop` or `clear`, and found nowhere else: `list` is that kernel's `mut`
         * parameter, so whatever follows calls sees that it is written. Only `push` has a `value`.
         */
        readonly kind: "resize";
        readonly operation: "push" | "pop" | "clear";
        readonly list: Expression;
        readonly value?: Expression;
      }
    /** Calls a function value, with one argument for each parameter of its type. */
    | { readonly kind: "apply"; readonly callee: Expression; readonly arguments: readonly Expression[] }
    /** Also what a function's name becomes when used as a value, and, inside a `let`, a call with `_`. */
    | { readonly kind: "lambda"; readonly lambda: Lambda }
    /** A fixed array or a buffer, as `type` says. `callback` is offered an index for each count. */
    | { readonly kind: "generate"; readonly counts: readonly Expression[]; readonly callback: Expression }
    /**
     * The sources are all fixed arrays of one length, or all buffers of one rank. Here and below, `callback` is
     * offered the elements and then the indices, and its type says how many of them it takes. After a `filter`,
     * the one index counts the elements that were kept.
     */
    | { readonly kind: "map"; readonly sources: readonly Expression[]; readonly callback: Expression }
    | { readonly kind: "filter"; readonly source: Expression; readonly callback: Expression }
    | { readonly kind: "forEach"; readonly source: Expression; readonly callback: Expression }
    /** `callback` is offered the accumulator first. */
    | {
        readonly kind: "reduce";
        readonly source: Expression;
        readonly callback: Expression;
        readonly initial: Expression;
      }
    | {
        /**
         * Combines the elements, which have this node's type, first to last and element by element. The `sum` of
         * a fixed array starts from its first element, and of any other sequence from 0. `sums.ts` has the order of
         * a long `f32` sum.
         */
        readonly kind: "reduction";
        readonly operation: "sum" | "min" | "max" | "any" | "all";
        readonly source: Expression;
      }
    /** Has no value. */
    | { readonly kind: "print"; readonly showing: Showing }
    /** Runs statements that never jump out of it, and then gives `value`, if there is one. This is `i++`. */
    | { readonly kind: "effect"; readonly body: readonly Statement[]; readonly value?: Expression }
    /** Reading an empty source throws, unless it is `padded` with `fill`. A new border replaces an earlier one. */
    | { readonly kind: "border"; readonly mode: Border; readonly source: Expression; readonly fill?: Expression }
    /**
     * The derivative of `callee`, a function of one parameter, at `at`. The built-in derivatives are lambdas around
     * this. It gives one of these:
     * - `slopes`: for each scalar of `at` in turn, the slope of each scalar of the result;
     * - `gradient`: a value like `at`, with the slope of the result by each of its floats;
     * - `valueAndGradient`: a struct of the result and that.
     */
    | {
        readonly kind: "derivative";
        readonly gives: "slopes" | "gradient" | "valueAndGradient";
        readonly callee: Expression;
        readonly at: Expression;
      }
  );

/** Values that are taken apart to be shown. The scalars and buffers only read locals that never change. */
export interface Showing {
  readonly shown: readonly Shown[];
  readonly scalars: readonly Expression[];
  readonly buffers: readonly Expression[];
}

/** Has one parameter for each of its type's. */
export interface Lambda extends Callable {
  /** The locals from outside that it, or a lambda inside it, mentions. */
  readonly captures: readonly Local[];
}

/** A place is a `let` or `mut` local, or an `unwrap`, `field`, `index`, `swizzle` or `view` of a place. */
export type Statement = { readonly span: Span } & (
  | { readonly kind: "declare"; readonly local: Local; readonly value: Expression }
  | {
      /**
       * Finds the place, evaluates `value`, then writes. `value` has the place's type or, for a buffer, that of
       * its element. A compound assignment first binds `current` to what the place holds.
       *
       * Every buffer in the place is filled, and every list is resized. A buffer inside an optional that was
       * absent takes the size of its value.
       */
      readonly kind: "assign";
      readonly target: Expression;
      readonly current?: Local;
      readonly value: Expression;
    }
  | {
      /**
       * Makes a `mut` name, and throws if its place is out of range. The indices of `place` never change, and each use of
       * the name is a copy of `place`, so no `local` node reads `alias`.
       */
      readonly kind: "alias";
      readonly alias: Local;
      readonly place: Expression;
      /** There is nothing to check, so `place` is not evaluated. */
      readonly isInRange: boolean;
    }
  | { readonly kind: "evaluate"; readonly value: Expression }
  | { readonly kind: "block"; readonly body: readonly Statement[] }
  | {
      readonly kind: "if";
      readonly arms: readonly { readonly condition: Expression; readonly body: readonly Statement[] }[];
      readonly otherwise: readonly Statement[];
    }
  | {
      /** `while`, and the three-part `for` inside a block that declares its counter. `continue` runs `step`, in which a `do` loop has its `break`. */
      readonly kind: "while";
      readonly condition: Expression;
      readonly body: readonly Statement[];
      readonly step: readonly Statement[];
    }
  | {
      readonly kind: "forOf";
      /** Of mode `value`. */
      readonly element: Local;
      readonly sequence: Expression;
      readonly body: readonly Statement[];
    }
  | { readonly kind: "break" }
  | { readonly kind: "continue" }
  | { readonly kind: "return"; readonly value?: Expression }
  /** With `showing`, the condition is `false`: an `if` around it makes the test. */
  | { readonly kind: "assert"; readonly condition: Expression; readonly message: string; readonly showing?: Showing }
);

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;
export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;
