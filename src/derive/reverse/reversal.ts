/** What the parts of reverse mode share. They reach nested lists through `Reversal.sweepsOf`, so their imports form no cycle. */
import { literal, type Body, type IrBuffer, type IrType, type Label, type Literal } from "../../ir/ir.ts";
import type { Operand, Statement, Value, Variable } from "../../ir/ir.ts";
import { slopeName } from "../rules.ts";
import type { Activity } from "./activity.ts";
import type { Preparation, Prepared } from "./prepare.ts";
import type { Home } from "./rooms.ts";

/** Some code as it runs forwards, keeping what will be needed, and the code that then passes its slopes back. */
export interface Sweeps {
  readonly forward: Body;
  readonly backward: Body;
}

/** The work on one gradient, with all that it calls. */
export interface Job extends Preparation {
  /** The callees whose sweeps are called, by the name of the forward one. They are written last. */
  readonly pending: Map<string, { readonly callee: string; readonly pattern: Pattern }>;
}

/** Which of what a call passes has slopes. */
export interface Pattern {
  /** The scalars, and then the buffers. */
  readonly parameters: readonly boolean[];
  /** False for one that is a parameter too. */
  readonly bufferResults: readonly boolean[];
}

/** The work on one function. */
export interface Reversal extends Prepared, Activity {
  readonly job: Job;
  readonly isCallee: boolean;
  /** The loads and calls that the backward sweep runs again, and which must then find memory as it was. */
  readonly reread: Set<Statement>;
  /** The stores and calls whose writes the backward sweep must therefore undo, as far as is known. */
  readonly undone: ReadonlySet<Statement>;
  /** The buffers that those reads are of. */
  readonly rereadBuffers: ReadonlySet<IrBuffer>;
  /** The loops that are known to overwrite what they read. */
  readonly overwriting: ReadonlySet<Label>;
  readonly firstStores: ReadonlySet<Statement>;
  /** Where the slope by a variable is added up, and that by a value which an inner list uses. */
  readonly totals: Map<Variable | Value, Variable>;
  /** The slopes by the elements of each buffer. */
  readonly shadows: Map<IrBuffer, IrBuffer>;
  sweepsOf(body: Body, setting: Setting): Sweeps;
}

/** How a list's backward sweep gets the values that its forward sweep had. */
export type Setting = Keeping & {
  /** What the list is the body of. The buffers that belong to that end with the list. */
  readonly home?: Home;
  /** Begins the backward sweep, by giving slopes to what the list has made. */
  readonly seed?: (give: (operand: Operand, slope: Operand) => void) => Body;
  /** Values from outside the list that the backward sweep cannot see. */
  readonly parameters?: readonly Value[];
};

export type Keeping =
  /** One sweep follows the other in the same list, so the values are still in scope. */
  | { readonly keeps: "scope" }
  /** A branch of such a list, which runs at most once. That list makes the `declarations`. */
  | { readonly keeps: "variables"; readonly declarations: Statement[] }
  /** It may run many times before its backward sweep does. */
  | { readonly keeps: "tape" };

/** A slope that nothing has been added to. It is −0, since adding that to a number folds away, and adding 0 does not. */
export function noSlope(type: IrType): Literal {
  return literal(type, -0);
}

export function totalOf({ totals }: Reversal, carrier: Variable | Value): Variable {
  if (!totals.has(carrier)) totals.set(carrier, { type: carrier.type, name: slopeName(carrier) });
  return totals.get(carrier)!;
}

export function shadowOf({ shadows }: Reversal, buffer: IrBuffer): IrBuffer {
  if (!shadows.has(buffer)) shadows.set(buffer, bufferLike(buffer, "scratch", slopeName(buffer)));
  return shadows.get(buffer)!;
}

/** A buffer of the same scalars, which does not grow. */
export function bufferLike(model: IrBuffer, role: IrBuffer["role"], name = model.name): IrBuffer {
  return { name, scalar: model.scalar, role, ...(model.hasViews && { hasViews: true }) };
}
