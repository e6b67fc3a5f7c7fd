/**
 * The IR: structured, plain data. Values, variables, labels and buffers compare by identity.
 *
 * A value is defined once, and is visible to the later statements of its own list and all that they hold; so is
 * a variable. Results leave an `if` or a loop through variables. Every operation has one exact meaning: where
 * `f32` may be kept in doubles, the specializer has written `f64`.
 *
 * Only the passes for WebAssembly make vectors. Tests, indices and bounds are scalar even there.
 */
import type { Span } from "../../grammar/source.ts";
import type { ExportedFunction } from "../typed/tree.ts";
import type { ScalarName, ValueScalar } from "../typed/types.ts";
import type { PrimitiveName } from "./primitives.ts";
import type { Shown } from "../typed/shown.ts";

export type IrType = ValueScalar;

/** A scalar of `type`, or a vector with that in each of its lanes. A vector of `bool` is a mask. */
export interface Typed {
  readonly type: IrType;
  /** At least 2. A scalar has none. */
  readonly lanes?: number;
  /** For lanes of integers that are narrower than their type, and wrap at this width. */
  readonly bits?: 8 | 16;
}

export interface Value extends Typed {
  readonly kind: "value";
  /** What the user called it, with the path to this scalar: `vel.x`, `m.3`. Any text; not unique. */
  name?: string;
}

/** A `bool` is 0 or 1, and a `u32` is never negative. A vector has the same value in every lane. */
export interface Literal extends Typed {
  readonly kind: "literal";
  readonly value: number;
}

export type Operand = Value | Literal;

export interface Variable extends Typed {
  name?: string;
  /** For a mask: the bytes in a lane of the numbers that it mostly selects. Only speed depends on it. */
  readonly maskBytes?: number;
  /** For a vector: its lanes are parts of one reduction, so a term may be merged into any of them. */
  readonly isPartial?: true;
}

export interface Label {
  readonly name: string;
}

/** One typed array. Two buffers share memory only if both are only read, or as their function's `inPlace` says. */
export interface IrBuffer {
  readonly name: string;
  readonly scalar: ScalarName;
  /**
   * - `input` and `mutable`: a parameter that is only read, or that may be written;
   * - `scratch`: the function's own, usable after an `allocate`, or after a `call` that gives it;
   * - `result`: like `scratch`, but handed to the caller; in an export, `out` if that was passed;
   * - `table`: constant, with its scalars in `data`.
   */
  readonly role: "input" | "mutable" | "scratch" | "result" | "table";
  readonly data?: readonly number[];
  /**
   * It holds a list, or a buffer that may be replaced, and so may come to name another array. A function that may
   * do that to one of its parameters has it among its `bufferResults` too, and a call likewise.
   */
  readonly grows?: true;
  /** Its bytes hold a struct or an enum, whose scalars are reached through the `view` of an access. */
  readonly hasViews?: true;
}

/**
 * The scalar at `((z * height + y) * width + x) * stride + field`. Earlier statements have made sure that every
 * index is inside its extent, so an access may not be moved above the checks, tests and loops that guard it.
 */
export interface Access {
  readonly buffer: IrBuffer;
  /** x first. */
  readonly indices: readonly Operand[];
  /** One for each index. */
  readonly extents: readonly Operand[];
  readonly stride: number;
  /** From 0 to `stride - 1`. A literal, unless an array inside the element has a run-time index. */
  readonly field: Operand;
  /** The program chose the extents, so they are the buffer's only after the check that has compared them. */
  readonly isReshaped?: true;
  readonly run?: Run;
  /**
   * Reads a buffer of bytes as an array of this, in which `stride` and `field` then count. A byte is only ever part of
   * one type of scalar, so accesses of different types never overlap.
   */
  readonly view?: ScalarName;
}

/** The type that an access finds in memory. */
export function storedScalar({ buffer, view }: Access): ScalarName {
  return view ?? buffer.scalar;
}

/** Makes an access reach `count` scalars in a row: the low lanes of a vector. A load leaves any other lane 0. */
export interface Run {
  /** How many scalars after the place that the access names the run starts. It is the run that is in range. */
  readonly offset: Operand;
  readonly count: number;
  /** Where this is false a load touches nothing, and its result is unspecified. */
  readonly guard: Operand;
  /** The access has one index, which is an address that stems from `ADDRESS_OF`. It and `offset` count bytes. */
  readonly isAddressed?: true;
}

/** A `call` of this takes one buffer, and gives the address of its first scalar as an `i32`. */
export const ADDRESS_OF = "address of";
/** A `call` of this gives, as an `i32`, how many threads share a `fork`. */
export const THREAD_COUNT = "thread count";

/** A `call` of this gives nothing, and shows its arguments as its `shows` says. */
export const PRINT = "print values";

/**
 * What a failed check adds to its message. Only the failure reads `values`. For `indices` and `bounds` they are pairs,
 * each of a position and a length, and the message gives the first pair that is out of range.
 */
export type Evidence = { readonly values: readonly Operand[] } & (
  { readonly kind: "indices" | "bounds" } | { readonly kind: "values"; readonly shown: readonly Shown[] }
);

/** `span` is in the user's code: for what came from `std/` or the prelude, it is the user's call. */
export type Statement = { readonly span: Span } & (
  | {
      /** Pure and total, so it may be moved anywhere that its operands are visible. */
      readonly kind: "compute";
      readonly result: Value;
      readonly operation: PrimitiveName;
      readonly operands: readonly Operand[];
      /** Written under `@fast`. */
      readonly fast?: true;
      /** Integer arithmetic that is proven not to wrap, or a conversion to `f32` that is exact, wherever its result is used. */
      readonly fits?: true;
      /** An integer `min` or `max` that is to have no branch. It is `near` if subtracting its operands cannot wrap. */
      readonly branchless?: "near" | "far";
    }
  | { readonly kind: "declare"; readonly variable: Variable; readonly initial: Operand }
  | { readonly kind: "get"; readonly result: Value; readonly variable: Variable }
  | { readonly kind: "set"; readonly variable: Variable; readonly value: Operand }
  /** A narrow scalar is loaded as an `i32`, and an `f32` as either float type. */
  | { readonly kind: "load"; readonly result: Value; readonly access: Access }
  | {
      /** An `i32` stored to a narrow buffer already fits. An `f64` stored to an `f32` buffer is rounded. */
      readonly kind: "store";
      readonly access: Access;
      readonly value: Operand;
      /** It stores `toU8` of a value of any type. Only the last passes for JavaScript see this. */
      readonly clamps?: true;
    }
  | {
      /** Makes room for the elements, with unspecified contents. Throws as `tooLarge` says at 2³¹ scalars. */
      readonly kind: "allocate";
      readonly buffer: IrBuffer;
      readonly extents: readonly Operand[];
      readonly stride: number;
      /** Moves a buffer that `grows` to the new room, with this many of its elements. A negative extent is too large. */
      readonly keeps?: Operand;
      /** Makes that much room once for each thread. */
      readonly perThread?: true;
      /** Takes the room that was made there for the same extents, and so cannot fail. A task takes its thread's. */
      readonly room?: IrBuffer;
    }
  | {
      /** Unless `condition` holds, throws a `RangeError` with the text `file:line: message`. */
      readonly kind: "check";
      readonly condition: Operand;
      readonly reason: "index" | "length" | "assert" | "divisor" | "overlap";
      readonly message: string;
      readonly evidence?: Evidence;
    }
  | { readonly kind: "if"; readonly condition: Operand; readonly then: Body; readonly otherwise: Body }
  | {
      /** Runs `cases[index]`; the index is in range. */
      readonly kind: "switch";
      readonly index: Operand;
      readonly cases: readonly Body[];
      /** The indices that pick each case but the last, which takes any other. Only the last pass for JavaScript gives these. */
      readonly values?: readonly (readonly number[])[];
    }
  /** An `exit` of a block around a loop's whole body is `continue`. */
  | { readonly kind: "block"; readonly label: Label; readonly body: Body }
  /** Repeats until an `exit`. */
  | { readonly kind: "loop"; readonly label: Label; readonly body: Body; readonly hints: LoopHints }
  | {
      /** The `i32` index goes from `start` by `step` while it is short of `end`, as if integers never wrapped. */
      readonly kind: "for";
      readonly label: Label;
      readonly index: Value;
      readonly start: Operand;
      readonly end: Operand;
      /** Not 0; may be negative. */
      readonly step: number;
      readonly body: Body;
      readonly hints: LoopHints;
    }
  /** Leaves the enclosing block or loop with this label. Always last in its list. */
  | { readonly kind: "exit"; readonly label: Label }
  | {
      /** Each list pairs with the callee's of the same name. */
      readonly kind: "call";
      readonly callee: string;
      readonly parameters: readonly Operand[];
      readonly bufferParameters: readonly IrBuffer[];
      readonly results: readonly Value[];
      readonly bufferResults: readonly IrBuffer[];
      /** The function as the user knows it, and why it was not inlined. */
      readonly written?: { readonly name: string; readonly cause: "recursion" | "attribute" | "size" };
      /**
       * Threads may share this call of a task, whose first parameters are `thread`, `from` and `to`. Each thread then
       * passes its own number, and pieces of the range that start at multiples of `granule`. Without one, the
       * caller runs it all.
       */
      readonly fork?: { readonly granule?: number };
      /** For `PRINT`. With `failure`, it throws that message and the values in place of logging them. */
      readonly shows?: { readonly shown: readonly Shown[]; readonly failure?: string };
      /** It may print, so no check may be moved ahead of it. */
      readonly prints?: true;
    }
);

export type Body = readonly Statement[];
export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;
export type Loop = StatementOf<"for" | "loop">;
export type LoadOrStore = StatementOf<"load" | "store">;

/** Which part of the user's loop a pass has made this one, for a comment in the output. */
export type LoopRole = "edge" | "sides" | "interior" | "group" | "rest" | "checked";

export interface LoopHints {
  readonly role?: LoopRole;
  /** Written under `@unroll`: with a compile-time count, it must be written out. */
  readonly unroll?: true;
  /** A border or a checked fallback: rarely run, so not worth unrolling or lanes. */
  readonly cold?: true;
  /** Runs the few iterations that are left after groups of them. It keeps its lanes, and is not rearranged again. */
  readonly leftover?: true;
  /** No iteration touches what another writes. That was proven while it was plainer to see. */
  readonly independent?: true;
  /** Threads share it, or it is outside those that they share, so it may not trade places with another loop. */
  readonly pinned?: true;
  /** A `for` whose index, if it runs at all, lands exactly on its end. */
  readonly exact?: true;
  /** Goes through the range of a longer loop a strip at a time. The loop inside it does the work, and takes the lanes. */
  readonly strips?: true;
  /** A copy or a fill that is best left to the typed array's own method. */
  readonly bulk?: true;
}

export interface IrFunction {
  /** Unique in the program. Any text. */
  readonly name: string;
  readonly parameters: readonly Value[];
  /** Those parameters that are the extent of a buffer, and so are never negative. */
  readonly extents: readonly Value[];
  readonly bufferParameters: readonly IrBuffer[];
  readonly body: Body;
  /** Read after the last statement of `body`. */
  readonly results: readonly Operand[];
  readonly bufferResults: readonly IrBuffer[];
  /**
   * The inputs that may be the very same array as an output. No store to that output reaches a later load of the
   * input, and a pass must keep it so. The aliasing and dependence tests read this.
   */
  readonly inPlace?: readonly (readonly [input: IrBuffer, output: IrBuffer])[];
  readonly span: Span;
  /** It runs some iterations of a loop for a `fork`. Its buffer parameters are its caller's own, whatever their role. */
  readonly isTask?: true;
}

export interface IrProgram {
  /** By name: one for each export, and whatever those call. */
  readonly functions: ReadonlyMap<string, IrFunction>;
  readonly exports: readonly IrExport[];
}

/** How an export's arguments and result map to the scalars and buffers of the function that has its name. */
export interface IrExport {
  readonly source: ExportedFunction;
  readonly parameters: readonly {
    /** Its leaves are the function's parameters. In a payload that is not there they are all 0. */
    readonly input: Shape<Value>;
    /** For a `mut` parameter, what to write back at the end. Its leaves are positions in `results`. */
    readonly output?: Shape<number>;
  }[];
  readonly result?: Shape<number>;
  /** Whether `f32` values are rounded, on entry too. */
  readonly exactF32: boolean;
  /** Reaches a derivative, so that even the naive style emits it from the IR. */
  readonly differentiates: boolean;
}

/**
 * Mirrors a type. Buffers, grids and lists are `memory`, and so are large fixed arrays, which have no `extents`. What
 * is written back to a `mut` parameter has `extents` only if it `grows`.
 */
export type Shape<Leaf> =
  | { readonly kind: "scalar"; readonly leaf: Leaf }
  | { readonly kind: "tuple"; readonly parts: readonly Shape<Leaf>[] }
  /** An optional or an enum with fields. There is a shape for each of `payloadsOf` its type. */
  | { readonly kind: "tagged"; readonly tag: Leaf; readonly payloads: readonly Shape<Leaf>[] }
  | {
      readonly kind: "memory";
      readonly storage: Storage;
      readonly extents: readonly Leaf[];
      /** For a list that comes in and may grow: how many elements it has room for. */
      readonly capacity?: Leaf;
    };

/** Where elements live: one buffer for each column of their layout. */
export type Storage = readonly IrBuffer[];

export function literal(type: IrType, value: number): Literal {
  return { kind: "literal", type, value };
}

export function int(value: number): Literal {
  return literal("i32", value);
}

export const ZERO = int(0);
export const FALSE = literal("bool", 0);
export const TRUE = literal("bool", 1);

export function newValue(type: IrType, name?: string): Value {
  return { kind: "value", type, name };
}

/** The type of something, without the rest of it. */
export function typeOf({ type, lanes, bits }: Typed): Typed {
  return lanes === undefined ? { type } : { type, lanes, ...(bits && { bits }) };
}

export function valueLike(typed: Typed, name?: string): Value {
  return typed.lanes === undefined ? newValue(typed.type, name) : { kind: "value", ...typeOf(typed), name };
}

export function literalLike(typed: Typed, value: number): Literal {
  return typed.lanes === undefined ? literal(typed.type, value) : { kind: "literal", ...typeOf(typed), value };
}

export function isVector({ lanes }: Typed): boolean {
  return lanes !== undefined;
}

/** What an operation gives when it works lane by lane, and gives a `type` for scalars. */
export function laneWise(type: IrType, operands: readonly Typed[]): Typed {
  const vector = operands.findLast(isVector);
  return vector?.type === type ? vector : { type, lanes: vector?.lanes };
}

/** The scalar literals among operands, such as the lanes that a shuffle names. */
export function picksIn(operands: readonly Operand[]): number[] {
  return operands.flatMap((pick) => (pick.kind === "literal" && !isVector(pick) ? [pick.value] : []));
}

/** The same value, or literals with the same bits. */
export function sameOperand(a: Operand, b: Operand): boolean {
  return a === b || (a.kind === "literal" && b.kind === "literal" && a.type === b.type && Object.is(a.value, b.value));
}

/** The message of an `allocate` that is too large. */
export const tooLarge = "a buffer of 2^31 or more numbers is too large";

export function isLoop(statement: Statement): statement is Loop {
  return statement.kind === "for" || statement.kind === "loop";
}

export function isLoadOrStore(statement: Statement): statement is LoadOrStore {
  return statement.kind === "load" || statement.kind === "store";
}

/** The case that a `switch` runs for an index. */
export function caseFor({ cases, values }: StatementOf<"switch">, index: number): Body {
  return values ? cases.at(values.findIndex((each) => each.includes(index)))! : cases[index];
}

/** How many times a loop runs, if its bounds are literals. */
export function constantTrips(loop: Loop): number | undefined {
  if (loop.kind !== "for" || loop.start.kind !== "literal" || loop.end.kind !== "literal") return undefined;
  return Math.max(0, Math.ceil((loop.end.value - loop.start.value) / loop.step));
}
