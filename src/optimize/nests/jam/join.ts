/** Writes one body for a group of iterations, from a copy of the loop's body for each. */
import { factorOf, type IndexForm } from "../../../analysis/index-form.ts";
import { leadingTest, type For } from "../../../analysis/loops.ts";
import type { Facts } from "../../../analysis/ranges/facts.ts";
import { Builder, copy, named } from "../../../ir/builder.ts";
import {
  isLoop,
  newValue,
  sameOperand,
  type Body,
  type Loop,
  type LoopHints,
  type Operand,
  type Statement,
} from "../../../ir/ir.ts";
import { changeBodies, cloneBody, rewriteStatements } from "../../../ir/rewrite.ts";
import { bodiesOf } from "../../../ir/walk.ts";
import { recompute } from "../indices.ts";
import type { JamShape, Stagger } from "./shape.ts";

export interface Copies {
  /** The outer loop, with its guards. */
  readonly loop: For;
  readonly shape: JamShape;
  readonly copies: readonly Body[];
  /** The outer index of each copy. */
  readonly indices: readonly Operand[];
  /** The loops whose steps stay independent once they are joined. */
  readonly independent: ReadonlySet<Statement>;
}

interface Group extends Copies {
  /** Takes the arithmetic that comes before all else. */
  readonly opening: Builder;
}

/** A joined statement, and what each copy does alone before and after it. */
interface Joined {
  readonly heads?: readonly Body[];
  readonly together: Body;
  readonly tails?: readonly Body[];
}

export function joinCopies(given: Copies, facts: Facts): Body {
  const { loop, shape, copies, indices } = given;
  const opening = new Builder({ span: loop.span }, facts.definitions);
  const group = { ...given, opening };
  const together = joinBodies(shape.loop.body, copies, group);
  const allRun = opening.all(shape.guards.flatMap((guard) => inEachCopy(guard, group)));
  opening.branch(
    allRun,
    () => opening.appendAll(together),
    () => {
      const end = opening.compute("add", indices[0], indices.length);
      opening.appendAll(cloneBody([{ ...loop, start: indices[0], end, hints: { cold: true } }]));
    },
  );
  return opening.statements;
}

function inEachCopy(operand: Operand, { shape: { loop }, indices, opening }: Group): Operand[] {
  return indices.map((index) => recompute(operand, new Map([[loop.index, index]]), loop, opening));
}

/** Each of `copies` has its statements in the same places as `model`. */
function joinBodies(model: Body, copies: readonly Body[], group: Group): Body {
  const joined: Statement[] = [];
  let stretches: Statement[][] = copies.map(() => []);
  model.forEach((statement, position) => {
    const twins = copies.map((body) => body[position]);
    if (!group.shape.joined.has(statement)) return twins.forEach((twin, at) => stretches[at].push(twin));
    const { heads, together, tails } = joinStatements(statement, twins, group);
    joined.push(...stretches.flatMap((stretch, at) => [...stretch, ...(heads?.[at] ?? [])]), ...together);
    stretches = copies.map((_, at) => [...(tails?.[at] ?? [])]);
  });
  return [...joined, ...stretches.flat()];
}

function joinStatements(model: Statement, twins: readonly Statement[], group: Group): Joined {
  if (model.kind === "loop") return { together: joinWhiles(twins.filter(isLoop)) };
  const [first, ...others] = twins;
  const joinArm = (position: number): Body =>
    joinBodies(
      bodiesOf(model)[position],
      twins.map((twin) => bodiesOf(twin)[position]),
      group,
    );
  if (model.kind !== "for" || first.kind !== "for")
    return { together: [changeBodies(first, (_, position) => joinArm(position))] };

  const loops = [first, ...others.filter((twin) => twin.kind === "for")];
  const stagger = group.shape.staggered.get(model);
  const index = newValue("i32", first.index.name);
  const opening = new Builder({ span: first.span });
  loops.forEach((loop, at) =>
    opening.append(copy(loop.span, loop.index, opening.compute("subtract", index, at * (stagger?.skew ?? 0)))),
  );
  const hints: LoopHints = { ...first.hints, independent: group.independent.has(model) || undefined };
  const loop: For = { ...first, index, hints, body: [...opening.statements, ...joinArm(0)] };
  return stagger ? joinStaggered(model, loop, loops, stagger, group) : { together: [loop] };
}

/** The group takes the steps that all have in common. */
function joinStaggered(model: For, joint: For, loops: readonly For[], stagger: Stagger, group: Group): Joined {
  const { opening, shape } = group;
  const { skew, hasHead, hasTail } = stagger;
  const [starts, ends] = [model.start, model.end].map((bound) => inEachCopy(bound, group));
  function extreme(operation: "min" | "max", options: readonly Operand[], form: IndexForm | undefined): Operand {
    if (!form) return options.reduce((a, b) => opening.compute(operation, a, b));
    const rises = factorOf(form, shape.loop.index) > 0;
    const isLast = operation === "max" ? rises : !rises;
    return isLast ? options.at(-1)! : options[0];
  }
  const latest = extreme("max", starts, stagger.start);
  const start = named(opening.compute("add", latest, skew * (loops.length - 1)), "commonStart");
  const end = named(extreme("min", ends, stagger.end), "commonEnd");
  const stop = opening.compute("max", start, end);

  const alone = (loop: For, range: Partial<For>): Body => cloneBody([{ ...loop, ...range, hints: { cold: true } }]);
  const ownStep = (step: Operand, at: number): Operand => opening.compute("subtract", step, at * skew);
  const startsLast = (at: number): boolean => sameOperand(starts[at], ownStep(start, at));
  const endsFirst = (at: number): boolean => sameOperand(ends[at], ownStep(end, at));
  return {
    heads: loops.map((loop, at) =>
      hasHead && !startsLast(at) ? alone(loop, { end: opening.compute("min", ownStep(start, at), ends[at]) }) : [],
    ),
    together: [{ ...joint, start, end, hints: { independent: joint.hints.independent } }],
    tails: loops.map((loop, at) => (hasTail && !endsFirst(at) ? alone(loop, { start: ownStep(stop, at) }) : [])),
  };
}

/** They run together for as long as all go on, and then each finishes alone. */
function joinWhiles(loops: readonly Loop[]): Body {
  const [first] = loops;
  const length = (leadingTest(first)?.head.length ?? 0) + 1;
  const tests = loops.flatMap(({ body }) => body.slice(0, length));
  const together = rewriteStatements(tests, (statement) =>
    statement.kind === "exit" ? [{ ...statement, label: first.label }] : undefined,
  );
  return [
    ...cloneBody([{ ...first, body: [...together, ...loops.flatMap(({ body }) => body.slice(length))] }]),
    ...loops,
  ];
}
