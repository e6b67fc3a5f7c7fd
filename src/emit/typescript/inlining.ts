/**
 * Decides which values need no `const`. One that is used once is written where it is used, and a `get` is just its
 * variable, unless that would carry a `get` past a `set`, or a load past a store other than to a neighbouring field.
 */
import type { Access, Operand, Value, Variable } from "../../ir/ir.ts";
import { primitives } from "../../ir/primitives.ts";
import { areApart } from "./addresses.ts";
import { isIdentity, repeatedOperand } from "./operations.ts";
import { inputsOf, listsOf, walkSteps, type Step, type StepOf, type Steps } from "./steps.ts";

export interface Plan {
  readonly inlined: ReadonlySet<Value>;
  readonly used: ReadonlySet<Value>;
  /** How many `set`s each variable has, if it has any. */
  readonly assignments: ReadonlyMap<Variable, number>;
  /** The variable that a value is assigned to. */
  readonly destinations: ReadonlyMap<Operand, Variable>;
  /** Looks through conversions that change nothing in JavaScript. */
  resolve(operand: Operand): Operand;
}

/** Rough widths in characters. */
const WIDEST = 96;
const WIDEST_NAMED = 30;
/** A chain of `&&` or `||` runs over several lines. Cut into `const`s, it would be tested again at each of them. */
const WIDEST_CHAIN = 1200;
const OPERAND_WIDTH = 5;
const OPERATOR_WIDTH = 3;

/**
 * A long expression that the user named keeps its name if its use follows within this many steps. V8 spills what waits
 * longer, since every local that is still needed must be ready at each bounds check.
 */
const NEARBY = 8;

/** Stands for all buffers among the things that an expression reads. */
const MEMORY = Symbol("memory");
type State = Variable | typeof MEMORY;

/** An expression that may yet move to its use. Each thing that it reads had the value it needs at the time given. */
interface Movable {
  readonly reads: readonly (readonly [state: State, time: number, access?: Access])[];
  readonly width: number;
  readonly time: number;
}

/** `returnMayLoad` is false where handing over the results writes to memory that a load might see. */
export function planInlining(steps: Steps, returnMayLoad: boolean): Plan {
  const { uses, ...counts } = countUses(steps);
  const { resolve } = counts;
  const inlined = new Set<Value>();
  const gets = new Map<Operand, Movable>();
  const changedAt = new Map<State, number>();
  const changes: [state: State, before: number][] = [];
  let time = 0;

  /** Every change to memory. One that is not a plain store has no access. */
  const stores: { readonly time: number; readonly access: Access | undefined }[] = [];

  function isCurrent({ reads }: Movable): boolean {
    return reads.every(([state, at, access]) => {
      if ((changedAt.get(state) ?? 0) < at) return true;
      if (!access) return false;
      const before = stores.findLastIndex(
        (store) => store.time < at || !store.access || !areApart(store.access, access),
      );
      return before < 0 || stores[before].time < at;
    });
  }

  function change(state: State, access?: Access): void {
    if (state === MEMORY) stores.push({ time, access });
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
    for (const [i, step] of list.entries()) {
      time++;
      if (step.kind === "compute" && isIdentity(step)) continue;
      if (step.kind === "return" && !returnMayLoad) change(MEMORY);
      const inputs = step.kind === "for" ? [step.start] : inputsOf(step);
      if (step.kind === "compute" || step.kind === "load") keepReadable(step, pending, resolve, time);
      const parts = inputs.map((input) => take(input, pending));
      if (step.kind === "compute" || step.kind === "load") {
        if (uses.get(step.result) === 1) pending.set(step.result, combine(step, parts, time));
      } else if (step.kind === "get") {
        gets.set(step.result, {
          reads: [[step.variable, time]],
          width: step.variable.name?.length ?? OPERAND_WIDTH,
          time,
        });
        inlined.add(step.result);
      } else {
        if (step.kind === "call" && returnMayLoad && isReturnedBy(step, list[i + 1])) inlined.add(step.results[0]);
        planEffects(step);
      }
    }
    keepLoadsTogether(list, inlined);
  }

  function planEffects(step: Step): void {
    // What a loop changes has changed by the start of its second round.
    if (step.kind === "for" || step.kind === "loop") for (const state of changedIn(step.body)) change(state);
    if (step.kind === "for") take(step.end, undefined);
    const own = changedBy(step);
    if (own) change(own, step.kind === "store" ? step.access : undefined);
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
  return { ...counts, inlined, used: new Set(uses.keys()) };
}

/** Whether a step only gives a value that is printed elsewhere. */
export function isSilent({ inlined }: Plan, step: Step): step is StepOf<"compute" | "get" | "load"> {
  return "result" in step && (inlined.has(step.result) || (step.kind === "compute" && isIdentity(step)));
}

function countUses(
  steps: Steps,
): Pick<Plan, "resolve" | "assignments" | "destinations"> & { uses: ReadonlyMap<Value, number> } {
  const aliases = new Map<Operand, Operand>();
  const uses = new Map<Value, number>();
  const assignments = new Map<Variable, number>();
  const destinations = new Map<Operand, Variable>();
  const resolve = (operand: Operand): Operand => aliases.get(operand) ?? operand;
  const count = (operand: Operand | undefined): void => {
    const value = operand && resolve(operand);
    if (value?.kind === "value") uses.set(value, (uses.get(value) ?? 0) + 1);
  };
  walkSteps(steps, (step) => {
    if (step.kind === "compute" && isIdentity(step)) return void aliases.set(step.result, resolve(step.operands[0]));
    inputsOf(step).forEach(count);
    if (step.kind === "compute") count(repeatedOperand(step));
    if (step.kind !== "set") return;
    assignments.set(step.variable, (assignments.get(step.variable) ?? 0) + 1);
    destinations.set(step.value, step.variable);
  });
  return { resolve, uses, assignments, destinations };
}

function isReturnedBy({ results, bufferResults }: StepOf<"call">, next: Step | undefined): boolean {
  const returned = next?.kind === "return" ? inputsOf(next) : [];
  return bufferResults.length === 0 && results.length === 1 && returned.length === 1 && returned[0] === results[0];
}

/** Leaves operands where they are: those worth their names, and then the widest, until the rest is narrow enough. */
function keepReadable(
  step: StepOf<"compute" | "load">,
  pending: Map<Operand, Movable>,
  resolve: Plan["resolve"],
  time: number,
): void {
  const inputs = inputsOf(step).map(resolve);
  for (const input of inputs) {
    const movable = input.kind === "value" && input.name !== undefined && pending.get(input);
    if (movable && movable.width > WIDEST_NAMED && time - movable.time <= NEARBY) pending.delete(input);
  }
  const widthOfPending = (input: Operand): number => pending.get(input)?.width ?? 0;
  let width = widthOf(
    step,
    inputs.map((input) => pending.get(input)),
  );
  const isChain = step.kind === "compute" && step.result.type === "bool" && ["and", "or"].includes(step.operation);
  for (const input of inputs.toSorted((a, b) => widthOfPending(b) - widthOfPending(a))) {
    if (width <= (isChain ? WIDEST_CHAIN : WIDEST)) return;
    width -= widthOfPending(input) - OPERAND_WIDTH;
    pending.delete(input);
  }
}

function combine(step: StepOf<"compute" | "load">, parts: readonly (Movable | undefined)[], time: number): Movable {
  // A `pick` may be printed as a read from an argument.
  const loads = step.kind === "load" || step.operation === "pick";
  const reads = parts.flatMap((part) => part?.reads ?? []);
  return {
    reads: loads ? [...reads, [MEMORY, time, step.kind === "load" ? step.access : undefined]] : reads,
    width: widthOf(step, parts),
    time,
  };
}

function widthOf(step: StepOf<"compute" | "load">, parts: readonly (Movable | undefined)[]): number {
  const own = step.kind === "load" ? step.access.buffer.name.length : (primitives[step.operation].call?.length ?? 0);
  return inputsOf(step).reduce((total, input, i) => {
    const plain = input.kind === "literal" ? String(input.value).length : (input.name?.length ?? OPERAND_WIDTH);
    return total + (parts[i]?.width ?? plain);
  }, own + OPERATOR_WIDTH);
}

/** V8 is quickest when one array's loads stand together, so a load stays if the next one has to. */
function keepLoadsTogether(list: Steps, inlined: Set<Value>): void {
  let next: StepOf<"load"> | undefined;
  for (const step of list.toReversed()) {
    if (step.kind === "load") {
      if (next?.access.buffer === step.access.buffer && !inlined.has(next.result)) inlined.delete(step.result);
      next = step;
    } else if (step.kind !== "compute" || step.result.type !== "i32") {
      next = undefined;
    }
  }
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
