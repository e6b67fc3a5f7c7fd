/** What an expression is while it is being specialized: structure known to the compiler, scalars left to the IR. */
import type { Label, Operand, Storage, Variable } from "../../ir/ir.ts";
import type { Slot } from "../../typed/layout/layout.ts";
import type { Border, Instance, Lambda, Local } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import type { Window } from "../../typed/views/windows.ts";
import { Site } from "../sites.ts";

export type Staged = Operand | Tuple | Tagged | View | Stream | Closure | Choice | Text | Nothing;

/** A struct, or a fixed array that is small enough for locals. */
export interface Tuple {
  readonly kind: "tuple";
  readonly parts: readonly Staged[];
}

/** An optional, or an enum with fields. */
export interface Tagged {
  readonly kind: "tagged";
  readonly tag: Operand;
  /** One for each of `payloadsOf` its type. One that is known not to be there may be undefined. */
  readonly payloads: readonly (Staged | undefined)[];
}

/** A buffer, a grid or a large fixed array: its size, and how to get an element. */
export interface View {
  readonly kind: "view";
  readonly element: Type;
  readonly extents: readonly Operand[];
  /** Emits the code for one element, whose indices are in range. */
  readonly at: (indices: readonly Operand[]) => Staged;
  /** How many lazy buffers deep `at` goes. */
  readonly depth?: number;
  /** The memory that it reads straight from, if it does. */
  readonly source?: Place;
  /** Set when `source` may be written later. Records a read of all of it. */
  readonly touch?: () => Staged;
  /** Runs an action that reads `source` as of when this view was taken. Without it, that makes no difference. */
  readonly asOf?: (action: () => Staged) => Staged;
  /** The `i32` range that it was made from, which a loop over it should count through. */
  readonly range?: { readonly start: Operand; readonly end: Operand };
  readonly border?: { readonly mode: Border; readonly fill?: Staged };
}

export type Visit = (element: Staged, indices: readonly Operand[]) => void;

/** A filtered sequence, for as long as it is only looped over. */
export interface Stream {
  readonly kind: "stream";
  readonly element: Type;
  /** The extents of what was filtered. */
  readonly capacity: readonly Operand[];
  /** Emits the loop. An `exit` of `label` leaves it. */
  readonly each: (visit: (element: Staged) => void, label: Label) => void;
  /** Where it was made, which is where it must be stored if more is asked of it. */
  readonly site: Site;
}

export interface Closure {
  readonly kind: "closure";
  readonly lambda: Lambda;
  readonly captured: ReadonlyMap<Local, Staged | Place>;
  readonly callers?: Callers;
}

/** The named functions that were being inlined where some code was written, innermost first. */
export interface Callers {
  readonly instance: Instance;
  readonly outer?: Callers;
}

/** An entry of a function table, at a run-time index. */
export interface Choice {
  readonly kind: "choice";
  readonly index: Operand;
  readonly options: readonly Staged[];
}

export interface Text {
  readonly kind: "text";
  readonly text: string;
}

/** The result of a `void` function, and a function that can never be reached. */
export interface Nothing {
  readonly kind: "nothing";
}

export const nothing: Nothing = { kind: "nothing" };

/** Something that can be read and written. */
export type Place =
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "parts"; readonly parts: readonly Place[] }
  | { readonly kind: "tagged"; readonly tag: Variable; readonly payloads: readonly Place[] }
  /** An element of a small array, at a run-time index. One that is a buffer has `extents`, once it is `settled`. */
  | {
      readonly kind: "chosen";
      readonly index: Operand;
      readonly options: readonly Place[];
      readonly extents?: readonly Operand[];
    }
  /** A view of a sequence. Its base is never a view itself. */
  | { readonly kind: "window"; readonly base: Place; readonly window: Window<Operand> }
  | Resizable
  | Region
  | Cell;

/**
 * Memory whose size can change. A temporary takes the size of whatever is written to it. In a variable, whose storage
 * `grows`, so does a list; a buffer there does only when an optional around it comes to be present.
 */
export interface Resizable {
  readonly kind: "resizable";
  readonly element: Type;
  readonly storage: Storage;
  readonly extents: readonly Variable[];
  /** How many elements a list has room for. */
  readonly capacity?: Variable;
}

/** A whole buffer, grid or large fixed array in memory. */
export interface Region {
  readonly kind: "region";
  readonly element: Type;
  readonly storage: Storage;
  readonly extents: readonly Operand[];
  /** Made by `grid`: see `Access`. */
  readonly isReshaped?: true;
}

/** An element of a region, or a part of one. */
export interface Cell {
  readonly kind: "cell";
  /** The type of the whole element. */
  readonly element: Type;
  readonly storage: Storage;
  readonly indices: readonly Operand[];
  readonly extents: readonly Operand[];
  readonly isReshaped?: true;
  /** Which part of the element it is. */
  readonly slot: Slot<Operand>;
}

export function tuple(parts: readonly Staged[]): Tuple {
  return { kind: "tuple", parts };
}

export function asOperand(staged: Staged): Operand {
  if (staged.kind !== "value" && staged.kind !== "literal")
    throw new Error(`expected a scalar, but found a ${staged.kind}`);
  return staged;
}

export function expectKind<Item extends Staged | Place, Kind extends Item["kind"]>(
  item: Item,
  kind: Kind,
): Extract<Item, { kind: Kind }> {
  if (item.kind !== kind) throw new Error(`expected a ${kind}, but found a ${item.kind}`);
  return item as Extract<Item, { kind: Kind }>;
}

/** The type of an element of a fixed array or a buffer. */
export function elementType(type: Type): Type {
  if (type.kind !== "array" && type.kind !== "buffer") throw new Error(`a ${type.kind} has no elements`);
  return type.element;
}
