/**
 * Decides which values need no `const`. One that is used once is written where it is used, and a `get` is just its
 * variable, unless that would carry a `get` past a `set`, or a load past a store other than to a neighbouring field.
 */
import type { Access, Operand, Value, Variable } from "../../ir/ir.ts";
import { primitives } from "../../ir/primitives.ts";
import { isFloat } from "../../typed/types.ts";
import { areApart } from "./lower/addresses.ts";
import { isIdentity, repeatedOperand } from "./operations.ts";
import { inputsOf, listsOf, walkLowered, type Lowered, type LoweredOf, type LoweredBody } from "./lower/lowered.ts";

export interface Plan {
  readonly inlined: ReadonlySet<Value>;
  readonly used: ReadonlySet<Value>;
  /** How many `set`s each variable has, if it has any. */
  readonly assignments: ReadonlyMap<Variable, number>;
  /** The variable that a value is assigned to. */
  readonly destinations: ReadonlyMap<Operand, Variable>;
  /** A sum that is too long for one expression is added up in one variable. For each part, this is the one before. */
  readonly earlierParts: ReadonlyMap<Value, Value>;
  /** The parts that another goes on from. */
  readonly continued: ReadonlySet<Value>;
  /** Looks through conversions that change nothing in JavaScript. */
  resolve(operand: Operand): Operand;
}

/** Rough widths in characters. */
const WIDEST = 88;
const WIDEST_NAMED = 30;
/** A chain of `&&` or `||` runs over several lines. Cut into `const`s, it would be tested again at each of them. */
const WIDEST_CHAIN = 1200;
const OPERAND_WIDTH = 5;
const ROUNDING_WIDTH = "f32()".length;
const OPERATOR_WIDTH = 3;

/**
 * A long expression that the user named keeps its name if its use follows within this many statements. V8 spills what
 * waits longer, since every local that is still needed must be ready at each bounds check.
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
export function planInlining(statements: LoweredBody, returnMayLoad: boolean): Plan {
  const { uses, resolve, assignments, destinations } = countUses(statements);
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

  /** Moves an operand's expression into the statement in hand, if it may. */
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

  /** Whether an operand reads as a name that never changes. `moved` is what `take` gave for it. */
  function isConstName(operand: Operand, moved: Movable | undefined): boolean {
    return moved === undefined && !gets.has(resolve(operand));
  }

  function planList(list: LoweredBody): void {
    const pending = new Map<Operand, Movable>();
    for (const [i, statement] of list.entries()) {
      time++;
      if (statement.kind === "compute" && isIdentity(statement)) continue;
      if (statement.kind === "return" && !returnMayLoad) change(MEMORY);
      const inputs = statement.kind === "for" ? [statement.start] : inputsOf(statement);
      if (statement.kind === "compute" || statement.kind === "load") keepReadable(statement, pending, resolve, time);
      const parts = inputs.map((input) => take(input, pending));
      if (statement.kind === "compute" && isPlainTest(statement) && isConstName(inputs[0], parts[0])) {
        inlined.add(statement.result);
      } else if (statement.kind === "compute" || statement.kind === "load") {
        if (uses.get(statement.result) === 1) pending.set(statement.result, combine(statement, parts, time));
      } else if (statement.kind === "get") {
        gets.set(statement.result, {
          reads: [[statement.variable, time]],
          width: statement.variable.name?.length ?? OPERAND_WIDTH,
          time,
        });
        inlined.add(statement.result);
      } else {
        if (statement.kind === "call" && returnMayLoad && isReturnedBy(statement, list[i + 1]))
          inlined.add(statement.results[0]);
        planEffects(statement);
      }
    }
    keepLoadsTogether(list, inlined);
  }

  function planEffects(statement: Lowered): void {
    // What a loop changes has changed by the start of its second round.
    if (statement.kind === "for" || statement.kind === "loop")
      for (const state of changedIn(statement.body)) change(state);
    if (statement.kind === "for") take(statement.end, undefined);
    const own = changedBy(statement);
    if (own) change(own, statement.kind === "store" ? statement.access : undefined);
    // A branch does not see what the branches beside it change.
    const changed = new Set<State>();
    for (const list of listsOf(statement)) {
      const start = changes.length;
      planList(list);
      for (const [state, before] of changes.splice(start).reverse()) {
        changedAt.set(state, before);
        changed.add(state);
      }
    }
    for (const state of changed) change(state);
  }

  planList(statements);
  const earlierParts = partsOfLongSums(statements, inlined, uses);
  const continued = new Set(earlierParts.values());
  return { inlined, used: new Set(uses.keys()), assignments, destinations, resolve, earlierParts, continued };
}

/** A test such as `width > 0`, where `width` never changes, is no longer or slower than a name for it, however often it is used. */
function isPlainTest({ operation, operands: [a, b], result }: LoweredOf<"compute">): boolean {
  const isOrder = ["less", "lessOrEqual", "greater", "greaterOrEqual"].includes(operation);
  return isOrder && result.name === undefined && !isFloat(a.type) && b.kind === "literal";
}

function partsOfLongSums(
  statements: LoweredBody,
  inlined: ReadonlySet<Value>,
  uses: ReadonlyMap<Value, number>,
): Map<Value, Value> {
  const earlierParts = new Map<Value, Value>();
  function scan(list: LoweredBody): void {
    /** For each unnamed sum of this list that has one use: itself if it is a part, and else the part that it starts from. */
    const starts = new Map<Operand, Value | undefined>();
    for (const statement of list) {
      if (statement.kind !== "compute" || !["add", "subtract"].includes(statement.operation)) continue;
      const { result, operands } = statement;
      if (result.name !== undefined || uses.get(result) !== 1 || !isFloat(result.type)) continue;
      const start = starts.get(operands[0]);
      starts.set(result, inlined.has(result) ? start : result);
      if (start && !inlined.has(result)) earlierParts.set(result, start);
    }
  }
  scan(statements);
  walkLowered(statements, (statement) => listsOf(statement).forEach(scan));
  return earlierParts;
}

/** Whether a statement only gives a value that is printed elsewhere. */
export function isSilent({ inlined }: Plan, statement: Lowered): statement is LoweredOf<"compute" | "get" | "load"> {
  return (
    "result" in statement && (inlined.has(statement.result) || (statement.kind === "compute" && isIdentity(statement)))
  );
}

function countUses(
  statements: LoweredBody,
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
  walkLowered(statements, (statement) => {
    if (statement.kind === "compute" && isIdentity(statement))
      return void aliases.set(statement.result, resolve(statement.operands[0]));
    inputsOf(statement).forEach(count);
    if (statement.kind === "compute") count(repeatedOperand(statement));
    if (statement.kind !== "set") return;
    assignments.set(statement.variable, (assignments.get(statement.variable) ?? 0) + 1);
    destinations.set(statement.value, statement.variable);
  });
  return { resolve, uses, assignments, destinations };
}

function isReturnedBy({ results, bufferResults }: LoweredOf<"call">, next: Lowered | undefined): boolean {
  const returned = next?.kind === "return" ? inputsOf(next) : [];
  return bufferResults.length === 0 && results.length === 1 && returned.length === 1 && returned[0] === results[0];
}

/** Leaves operands where they are: those worth their names, and then the widest, until the rest is narrow enough. */
function keepReadable(
  statement: LoweredOf<"compute" | "load">,
  pending: Map<Operand, Movable>,
  resolve: Plan["resolve"],
  time: number,
): void {
  const inputs = inputsOf(statement).map(resolve);
  for (const input of inputs) {
    const movable = input.kind === "value" && input.name !== undefined && pending.get(input);
    if (movable && movable.width > WIDEST_NAMED && time - movable.time <= NEARBY) pending.delete(input);
  }
  const widthOfPending = (input: Operand): number => pending.get(input)?.width ?? 0;
  let width = widthOf(
    statement,
    inputs.map((input) => pending.get(input)),
  );
  const isChain =
    statement.kind === "compute" && statement.result.type === "bool" && ["and", "or"].includes(statement.operation);
  for (const input of inputs.toSorted((a, b) => widthOfPending(b) - widthOfPending(a))) {
    if (width <= (isChain ? WIDEST_CHAIN : WIDEST)) return;
    width -= widthOfPending(input) - OPERAND_WIDTH;
    pending.delete(input);
  }
}

function combine(
  statement: LoweredOf<"compute" | "load">,
  parts: readonly (Movable | undefined)[],
  time: number,
): Movable {
  // A `pick` may be printed as a read from an argument.
  const loads = statement.kind === "load" || statement.operation === "pick";
  const reads = parts.flatMap((part) => part?.reads ?? []);
  return {
    reads: loads ? [...reads, [MEMORY, time, statement.kind === "load" ? statement.access : undefined]] : reads,
    width: widthOf(statement, parts),
    time,
  };
}

function widthOf(statement: LoweredOf<"compute" | "load">, parts: readonly (Movable | undefined)[]): number {
  const own =
    statement.kind === "load"
      ? statement.access.buffer.name.length
      : (primitives[statement.operation].call?.length ?? 0);
  return inputsOf(statement).reduce(
    (total, input, i) => {
      const plain = input.kind === "literal" ? String(input.value).length : (input.name?.length ?? OPERAND_WIDTH);
      return total + (parts[i]?.width ?? plain);
    },
    own + OPERATOR_WIDTH + (statement.kind === "compute" && statement.result.type === "f32" ? ROUNDING_WIDTH : 0),
  );
}

/** V8 is quickest when one array's loads stand together, so a load stays if the next one has to. */
function keepLoadsTogether(list: LoweredBody, inlined: Set<Value>): void {
  let next: LoweredOf<"load"> | undefined;
  for (const statement of list.toReversed()) {
    if (statement.kind === "load") {
      if (next?.access.buffer === statement.access.buffer && !inlined.has(next.result))
        inlined.delete(statement.result);
      next = statement;
    } else if (statement.kind !== "compute" || statement.result.type !== "i32") {
      next = undefined;
    }
  }
}

function changedBy(statement: Lowered): State | undefined {
  if (statement.kind === "set") return statement.variable;
  return statement.kind === "store" || statement.kind === "call" || statement.kind === "allocate" ? MEMORY : undefined;
}

function changedIn(statements: LoweredBody): Set<State> {
  const changed = new Set<State>();
  walkLowered(statements, (statement) => {
    const state = changedBy(statement);
    if (state) changed.add(state);
  });
  return changed;
}
