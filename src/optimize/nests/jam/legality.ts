/**
 * Whether jamming keeps every dependence in order. A group goes through a body in phases: each joined loop or branch is
 * one, and so is each stretch between them. Within a stretch the iterations keep their order, so what can go wrong is
 * that a later iteration's sink is in an earlier phase than its source, or in an earlier step of a joined loop.
 */
import type { Dependence } from "../../../analysis/dependence/dependence.ts";
import type { Site } from "../../../analysis/dependence/sites.ts";
import { constrain, isSolvable, type System } from "../../../analysis/dependence/system.ts";
import { effectsOf } from "../../../analysis/effects.ts";
import { atom, factorOf, minus, offset, opposite, plus, substitute } from "../../../analysis/index-form.ts";
import type { IndexForm } from "../../../analysis/index-form.ts";
import { newValue, type Body, type Statement, type Variable } from "../../../ir/ir.ts";
import { bodiesOf } from "../../../ir/walk.ts";
import { leadIn } from "../nest.ts";
import type { JamShape } from "./shape.ts";

/** Where a site may run: in which phase, and on what conditions `form >= 0`. */
interface Placing {
  readonly phase: number;
  readonly conditions: readonly IndexForm[];
  /** In a staggered loop, the step of the group. */
  readonly step?: IndexForm;
}

/** A variable that one iteration hands to the next, and that is used in more than one stretch, or in a joined loop. */
export function entangledVariable(shape: JamShape): Variable | undefined {
  const { body } = shape.loop;
  return [...effectsOf(body).sets].find((variable) => {
    const users = body.filter((statement) => {
      const { gets, sets } = effectsOf(statement);
      return gets.has(variable) || sets.has(variable);
    });
    const [first, last] = [users[0], users.at(-1)!].map((user) => phaseOf(user, body, shape));
    return first !== last || shape.joined.has(users[0]);
  });
}

/** `dependence` is carried by the outer loop, which runs in groups of `size`. */
export function isBroken(dependence: Dependence, shape: JamShape, size: number): boolean {
  const { source, sink, overlap } = dependence;
  const first = atom(newValue("i32"));
  const index = atom(shape.loop.index);
  const inOneGroup = constrain(overlap.system, {
    inequalities: [minus(index, first), minus(offset(first, size - 1), overlap.later(index))],
  });
  const sources = placingsOf(source, (form) => form, first, shape, size);
  const sinks = placingsOf(sink, overlap.later, first, shape, size);
  return sources.some((from) =>
    sinks.some((to) => {
      if (to.phase > from.phase) return false;
      const system = constrain(inOneGroup, { inequalities: [...from.conditions, ...to.conditions] });
      if (to.phase < from.phase) return isSolvable(system);
      const outermost = pathOf(source)[0];
      if (!shape.staggered.has(outermost)) return overtakes(dependence, system, shape, 0);
      if (!from.step || !to.step) return false;
      const lead = minus(from.step, to.step);
      const sameStep = constrain(system, { equations: [lead] });
      return canBePositive(lead, system) || overtakesInside(dependence, sameStep, shape, 0);
    }),
  );
}

/** `seen` restates a form as the site sees it. `first` is the outer index that the group starts at. */
function placingsOf(
  site: Site,
  seen: (form: IndexForm) => IndexForm,
  first: IndexForm,
  shape: JamShape,
  size: number,
): Placing[] {
  const { index, body } = shape.loop;
  const [outermost] = pathOf(site);
  const phase = phaseOf(outermost, body, shape);
  const stagger = shape.staggered.get(outermost);
  if (!stagger || outermost.kind !== "for") return [{ phase, conditions: [] }];

  const { skew, start, end } = stagger;
  const step = plus(seen(atom(outermost.index)), minus(seen(atom(index)), first), skew);
  /** How far the step is past the greatest (`sign` 1) or the least (-1) that a bound is in the group. */
  const past = (bound: IndexForm | undefined, sign: number, lag: number): IndexForm[] => {
    if (!bound) return [];
    const member = sign * factorOf(bound, index) > 0 ? size - 1 : 0;
    return [minus(step, offset(substitute(bound, index, offset(first, member)), lag))];
  };
  const [started, ended] = [past(start, 1, skew * (size - 1)), past(end, -1, 0)];
  return [
    ...(stagger.hasHead ? [{ phase: phase - 1, conditions: started.map(opposite) }] : []),
    { phase, conditions: [...started, ...ended.map(opposite)], step },
    ...(stagger.hasTail ? [{ phase: phase + 1, conditions: [...started, ...ended] }] : []),
  ];
}

/** Whether the sink can run first, given that both are in one phase at this depth of their paths. */
function overtakes(dependence: Dependence, system: System, shape: JamShape, depth: number): boolean {
  const around = pathOf(dependence.source)[depth];
  if (!shape.joined.has(around)) return false;
  if (around.kind === "loop") return isSolvable(system);
  if (around.kind !== "for") return overtakesInside(dependence, system, shape, depth);
  const lead = leadIn(around, dependence);
  const sameStep = constrain(system, { equations: [lead] });
  return canBePositive(lead, system) || overtakesInside(dependence, sameStep, shape, depth);
}

/** The same, given that both are in one step of the joined statement at this depth. */
function overtakesInside(dependence: Dependence, system: System, shape: JamShape, depth: number): boolean {
  const [sourcePath, sinkPath] = [pathOf(dependence.source), pathOf(dependence.sink)];
  const [from, to] = [sourcePath[depth + 1], sinkPath[depth + 1]];
  const body = bodiesOf(sourcePath[depth]).find((arm) => arm.includes(from) && arm.includes(to));
  if (!body) return false;
  const gap = phaseOf(to, body, shape) - phaseOf(from, body, shape);
  return gap === 0 ? overtakes(dependence, system, shape, depth + 1) : gap < 0 && isSolvable(system);
}

function canBePositive(form: IndexForm, system: System): boolean {
  return isSolvable(constrain(system, { inequalities: [offset(form, -1)] }));
}

/** The statements from the outer loop's body down to the site. */
function pathOf({ within, statement }: Site): Statement[] {
  return [...within.slice(1), statement];
}

/** Odd for a joined statement, and even for the stretches around it. */
function phaseOf(statement: Statement, body: Body, { joined }: JamShape): number {
  const before = body.slice(0, body.indexOf(statement)).filter((other) => joined.has(other));
  return 2 * before.length + (joined.has(statement) ? 1 : 0);
}
