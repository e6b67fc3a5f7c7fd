/**
 * Decides which values need no `const`. One that is used once is written where it is used, and a `get` is just its
 * variable, unless that would carry a load past a store or a `get` past a `set`.
 */
import type { Operand, Value, Variable } from "../../ir/ir.ts";
import { isIdentity, repeatedOperand } from "./operations.ts";
import { inputsOf, listsOf, walkSteps, type Step, type Steps } from "./steps.ts";

export interface Plan {
  readonly inlined: ReadonlySet<Value>;
  readonly used: ReadonlySet<Value>;
  /** Variables that have a `set`. */
  readonly assigned: ReadonlySet<Variable>;
  /** Values whose expression mentions a `bool` variable, from which TypeScript may fail to infer a type in a loop. */
  readonly readsFlag: ReadonlySet<Value>;
  /** Looks through conversions that change nothing in JavaScript. */
  resolve(operand: Operand): Operand;
}

/** Rough widths in characters. A name that the user chose is given up only for a short expression. */
const WIDEST = 84;
const WIDEST_NAMED = 30;
const OPERAND_WIDTH = 5;
const OPERATOR_WIDTH = 3;
const LOAD_WIDTH = 6;

/** Stands for all buffers among the things that an expression reads. */
const MEMORY = Symbol("memory");
type State = Variable | typeof MEMORY;

/** An expression that may yet move to its use. Each thing that it reads had the value it needs at the time given. */
interface Movable {
  readonly reads: readonly (readonly [state: State, time: number])[];
  readonly width: number;
}

/** `returnMayLoad` is false where handing over the results writes to memory that a load might see. */
export function planInlining(steps: Steps, returnMayLoad: boolean): Plan {
  const { resolve, uses, assigned } = countUses(steps);
  const inlined = new Set<Value>();
  const readsFlag = new Set<Value>();
  const gets = new Map<Operand, Movable>();
  const changedAt = new Map<State, number>();
  const changes: [state: State, before: number][] = [];
  let time = 0;

  const isCurrent = ({ reads }: Movable): boolean => reads.every(([state, at]) => (changedAt.get(state) ?? 0) < at);

  function change(state: State): void {
    changes.push([state, changedAt.get(state) ?? 0]);
    changedAt.set(state, time);
  }

  /** Moves an operand's expression into the step in hand, if it may. */
  function take(operand: Operand, pending: Map<Operand, Movable> | undefined): Movable | undefined {
    const value = resolve(operand) as Value;
    const get = gets.get(value);
    if (get && !isCurrent(get)) inlined.delete(value);
    if (get) return inlined.has(value) ? get : undefined;
    const movable = pending?.get(value);
    if (!movable || !isCurrent(movable)) return undefined;
    inlined.add(value);
    return movable;
  }

  function planList(list: Steps): void {
    const pending = new Map<Operand, Movable>();
    for (const step of list) {
      time++;
      if (step.kind === "compute" && isIdentity(step)) continue;
      if (step.kind === "return" && !returnMayLoad) change(MEMORY);
      const inputs = step.kind === "for" ? [step.start] : inputsOf(step);
      const parts = inputs.map((input) => take(input, pending));
      if (step.kind === "compute" || step.kind === "load") {
        const movable = combine(step, parts, time);
        if (movable.reads.some(([state]) => state !== MEMORY && state.type === "bool")) readsFlag.add(step.result);
        const widest = step.result.name === undefined ? WIDEST : WIDEST_NAMED;
        if (uses.get(step.result) === 1 && movable.width <= widest) pending.set(step.result, movable);
      } else if (step.kind === "get") {
        gets.set(step.result, { reads: [[step.variable, time]], width: OPERAND_WIDTH });
        inlined.add(step.result);
        if (step.variable.type === "bool") readsFlag.add(step.result);
      } else {
        planEffects(step);
      }
    }
  }

  function planEffects(step: Step): void {
    // What a loop changes has changed by the start of its second round.
    if (step.kind === "for" || step.kind === "loop") for (const state of changedIn(step.body)) change(state);
    if (step.kind === "for") take(step.end, undefined);
    const own = changedBy(step);
    if (own) change(own);
    // A branch does not see what the branches beside it change.
    const changed = new Set<State>();
    for (const list of listsOf(step)) {
      const start = changes.length;
      planList(list);
      for (const [state, before] of changes.splice(start).reverse()) {
        changedAt.set(state, before);
        changed.add(state);
      }
    }
    for (const state of changed) change(state);
  }

  planList(steps);
  return { inlined, used: new Set(uses.keys()), assigned, readsFlag, resolve };
}

function countUses(steps: Steps): Pick<Plan, "resolve" | "assigned"> & { uses: ReadonlyMap<Value, number> } {
  const aliases = new Map<Operand, Operand>();
  const uses = new Map<Value, number>();
  const assigned = new Set<Variable>();
  const resolve = (operand: Operand): Operand => aliases.get(operand) ?? operand;
  const count = (operand: Operand | undefined): void => {
    const value = operand && resolve(operand);
    if (value?.kind === "value") uses.set(value, (uses.get(value) ?? 0) + 1);
  };
  walkSteps(steps, (step) => {
    if (step.kind === "compute" && isIdentity(step)) return void aliases.set(step.result, resolve(step.operands[0]));
    inputsOf(step).forEach(count);
    if (step.kind === "compute") count(repeatedOperand(step));
    if (step.kind === "set") assigned.add(step.variable);
  });
  return { resolve, uses, assigned };
}

function combine(step: Step, parts: readonly (Movable | undefined)[], time: number): Movable {
  // A `pick` may be printed as a read from an argument.
  const loads = step.kind === "load" || (step.kind === "compute" && step.operation === "pick");
  const reads = parts.flatMap((part) => part?.reads ?? []);
  const width = parts.reduce((total, part) => total + (part?.width ?? OPERAND_WIDTH), OPERATOR_WIDTH);
  if (!loads) return { reads, width };
  // The second operand of a load is its field, which is not printed.
  return { reads: [...reads, [MEMORY, time]], width: width + LOAD_WIDTH - OPERAND_WIDTH };
}

function changedBy(step: Step): State | undefined {
  if (step.kind === "set") return step.variable;
  return step.kind === "store" || step.kind === "call" || step.kind === "allocate" ? MEMORY : undefined;
}

function changedIn(steps: Steps): Set<State> {
  const changed = new Set<State>();
  walkSteps(steps, (step) => {
    const state = changedBy(step);
    if (state) changed.add(state);
  });
  return changed;
}
