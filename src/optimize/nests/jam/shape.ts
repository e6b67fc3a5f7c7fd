/** Works out which parts of a loop's body several of its iterations can go through together. */
import { effectsOf, mayExit } from "../../../analysis/effects.ts";
import { factorOf, type IndexForm } from "../../../analysis/index-form.ts";
import { exitsEarly, invarianceIn, leadingTest, movesOnlyWith, type For } from "../../../analysis/loops.ts";
import type { Facts } from "../../../analysis/ranges/facts.ts";
import { computeOf } from "../../../ir/definitions.ts";
import { isLoop, type Body, type Loop, type Operand, type Statement } from "../../../ir/ir.ts";
import { bodiesOf, operandsOf, statementsIn } from "../../../ir/walk.ts";
import { functionsOf } from "../indices.ts";
import { holdsLoop } from "../nest.ts";

export interface JamShape {
  /** The outer loop, with each of `guards` replaced by what it guards. */
  readonly loop: For;
  /** Tests that hold unless an inner loop is empty. A group runs together only if all of its tests hold. */
  readonly guards: readonly Operand[];
  /** The loops and branches that a group goes through once. All else is done for each iteration in turn. */
  readonly joined: ReadonlySet<Statement>;
  /** The joined loops whose range is not the same for all of a group. They are directly in `loop`. */
  readonly staggered: ReadonlyMap<Statement, Stagger>;
  /** Whether an operand is the same for all of a group. */
  readonly isShared: (operand: Operand) => boolean;
}

export interface Stagger {
  /** How many steps each iteration stays behind the one before it. */
  readonly skew: number;
  /** Whether an iteration may have steps of its own before those of the group, and after them. */
  readonly hasHead: boolean;
  readonly hasTail: boolean;
  /** The bounds in terms of the outer index, if they are linear in it. */
  readonly start?: IndexForm;
  readonly end?: IndexForm;
}

export function jamShapeOf(original: For, facts: Facts): JamShape {
  const { loop, guards } = withoutGuards(original, facts);
  const isInvariant = invarianceIn(loop);
  const written = effectsOf(loop).stores;
  const joined = new Set<Statement>();
  const staggered = new Map<Statement, Stagger>();
  const shared = new Set<Operand>();
  const isShared = (operand: Operand): boolean => shared.has(operand) || isInvariant(operand);

  function canJoin(statement: Statement, isTop: boolean): boolean {
    if (!holdsLoop(statement) || effectsOf(statement).exits.size > 0) return false;
    if (statement.kind === "if") return isShared(statement.condition);
    if (!isLoop(statement) || statement.hints.cold) return false;
    if (statement.kind === "loop") return endsOnlyAtTest(statement);
    if (exitsEarly(statement)) return false;
    if (isShared(statement.start) && isShared(statement.end)) return true;
    const stagger = isTop ? staggerOf(statement, loop, facts) : undefined;
    if (stagger) staggered.set(statement, stagger);
    return stagger !== undefined;
  }

  function visit(body: Body): void {
    for (const statement of body) {
      const isPure =
        statement.kind === "compute" || (statement.kind === "load" && !written.has(statement.access.buffer));
      if (isPure && operandsOf(statement).every(isShared)) shared.add(statement.result);
      if (!canJoin(statement, body === loop.body)) continue;
      joined.add(statement);
      if (statement.kind === "for") shared.add(statement.index);
      bodiesOf(statement).forEach(visit);
    }
  }
  visit(loop.body);
  return { loop, guards, joined, staggered, isShared };
}

/** The same nest as a wavefront, if it has one inner loop with a fixed range. */
export function skewed(shape: JamShape, skew: number, facts: Facts): JamShape | undefined {
  const [inner, ...others] = shape.joined;
  if (inner?.kind !== "for" || others.length > 0 || inner.step !== 1 || holdsLoop(inner.body)) return undefined;
  const isInvariant = invarianceIn(shape.loop);
  if (!isInvariant(inner.start) || !isInvariant(inner.end)) return undefined;
  const [start, end] = [facts.formOf(inner.start), facts.formOf(inner.end)];
  // The group starts a few steps after `start`, which must not wrap.
  if (facts.rangeOf(start)[1] > 2 ** 30) return undefined;
  const stagger = { skew, hasHead: true, hasTail: true, start, end };
  return { ...shape, staggered: new Map([[inner, stagger]]), isShared: isInvariant };
}

/** Hoisting leaves `if (0 < i) { …; for (k of 0..i) …; … }`, whose loop is as good to join as a bare one. */
function withoutGuards(loop: For, facts: Facts): Pick<JamShape, "loop" | "guards"> {
  const followsIndex = functionsOf([loop.index], loop);
  const isInvariant = invarianceIn(loop);
  const guards: Operand[] = [];
  const holdsIfRun = (condition: Operand, inner: Statement): boolean =>
    inner.kind === "for" &&
    facts.within(() => {
      facts.enter(loop);
      facts.enter(inner);
      return facts.decide(condition) === true;
    });
  const body = loop.body.flatMap((statement) => {
    if (statement.kind !== "if" || statement.otherwise.length > 0) return statement;
    const { condition, then } = statement;
    const isGuard =
      !isInvariant(condition) && followsIndex(condition) && then.some((inner) => holdsIfRun(condition, inner));
    if (isGuard) guards.push(condition);
    return isGuard ? then : statement;
  });
  return { loop: guards.length > 0 ? { ...loop, body } : loop, guards };
}

function endsOnlyAtTest(loop: Loop): boolean {
  return !holdsLoop(loop.body) && leadingTest(loop)?.rest.some(mayExit) === false;
}

function staggerOf(inner: For, outer: For, facts: Facts): Stagger | undefined {
  const isInvariant = invarianceIn(outer);
  /** Whether it moves by at most 1 with the outer index, so that little is left for an iteration to do alone. */
  function creeps(bound: Operand, depth = 4): boolean {
    if (bound === outer.index || isInvariant(bound)) return true;
    const { operation = "", operands = [] } = computeOf(facts.definitions, bound) ?? {};
    const moving = operands.filter((operand) => !isInvariant(operand));
    const isGentle = ["add", "subtract", "min", "max"].includes(operation) && moving.length === 1;
    return depth > 0 && isGentle && creeps(moving[0], depth - 1);
  }
  if (inner.step !== 1 || !creeps(inner.start) || !creeps(inner.end)) return undefined;

  const [start, end] = facts.within(() => {
    facts.enter(outer);
    return [inner.start, inner.end].map((bound) => {
      const form = facts.formOf(bound);
      return movesOnlyWith(form, outer) ? form : undefined;
    });
  });
  const moves = (form: IndexForm | undefined): boolean => !form || factorOf(form, outer.index) !== 0;
  return { skew: 0, hasHead: moves(start), hasTail: moves(end), start, end };
}

/** The joined loops with no loop inside them, where the time goes. */
export function innermostOf({ loop, joined }: JamShape): Loop[] {
  return statementsIn(loop.body)
    .filter(isLoop)
    .filter((inner) => joined.has(inner) && !holdsLoop(inner.body));
}
