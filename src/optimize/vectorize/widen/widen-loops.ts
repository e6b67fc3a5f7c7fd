/**
 * Rewrites each loop as its plan says: with its iterations in lanes, or with the fields of one element in lanes.
 *
 *     for (i of 0..n) out[i] = xs[i] * k
 *       →   stop = n & -4
 *           for (i of 0..stop by 4) out[i..i + 4] = xs[i..i + 4] * splat(k)
 *           for (i of stop..n) out[i] = xs[i] * k
 *
 * Vectors here have a lane for each iteration in flight, however many registers that takes.
 */
import type { For } from "../../../analysis/loops.ts";
import { Builder, named } from "../../../ir/builder.ts";
import { int, isLoop, literalLike, type Body, type IrFunction, type Label, type Operand } from "../../../ir/ir.ts";
import type { Statement, Variable } from "../../../ir/ir.ts";
import { INTEGER_RANGES } from "../../../ir/primitives.ts";
import { changeBodies, cloneBody, orSame, withBody } from "../../../ir/rewrite.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import type { Pass } from "../../pass.ts";
import { identityOf } from "../../../analysis/reductions.ts";
import type { Lanes } from "../lanes.ts";
import type { Bound } from "../narrow/plan-narrow.ts";
import type { LoopPlan } from "../plan.ts";
import { makeSureOfRoom } from "./compactions.ts";
import { mayOverlapGroups, withLastGroup } from "./last-group.ts";
import { packLoop } from "./packed.ts";
import { deferMerges, deferrable, mergeLanes, type Deferred } from "./partials.ts";
import { declareVarying, openScope, type Widening } from "./scope.ts";
import { widenBody } from "./statements.ts";

export function createWidener(plans: ReadonlyMap<Label, LoopPlan>): Pass {
  const names = new Set<string>();
  return (fn, { targets, addFunction }) => {
    const add = (copy: IrFunction): void => {
      names.add(copy.name);
      addFunction(copy);
    };
    return widenLoops(fn, plans, { target: targets.webassembly, copies: { has: (name) => names.has(name), add } });
  };
}

function widenLoops(fn: IrFunction, plans: ReadonlyMap<Label, LoopPlan>, widening: Widening): IrFunction {
  const rewriteBody = (body: Body): Body => orSame(body.flatMap(rewrite), body);
  const deferred: Deferred = new Map();

  function rewrite(statement: Statement): Body {
    const plan = isLoop(statement) ? plans.get(statement.label) : undefined;
    if (plan?.kind === "packs" && isLoop(statement)) return packLoop(statement, plan.packing, widening.target);
    const build = new Builder({ span: statement.span });
    const reductions = plan?.kind === "scalar" && isLoop(statement) ? deferrable(statement, plans, deferred) : [];
    if (reductions.length > 0) {
      deferMerges(build, reductions, deferred, widening.target, () =>
        build.append(changeBodies(statement, rewriteBody)),
      );
      return build.statements;
    }
    const scalar = changeBodies(statement, rewriteBody);
    if (plan?.kind !== "lanes" || scalar.kind !== "for") return [scalar];

    const next = build.declare(scalar.start, "next");
    const { guard, resumes } = plan.lanes;
    build.appendAll(guard.statements);
    const runLanes = (lanes: Lanes, width: number): void => {
      const write = (): void => writeLaneLoop(build, scalar, next, lanes, width, deferred, widening);
      build.appendAll(cloneBody(build.detached(write).statements));
    };
    const loops = [...plan.narrow, { widths: plan.widths, bits: 32, bounds: [] }];
    const inBits = (bits: number): Lanes => (bits < 32 ? { ...plan.lanes, maskBytes: bits / 8 } : plan.lanes);
    if (resumes) {
      const { widths, bits } = loops.find(({ bounds }) => bounds.length === 0)!;
      const probe = (): void => build.branch(guard.condition, () => runLanes(inBits(bits), widths[0]));
      alternate(build, scalar, next, probe, widths[0], widening.target);
      return build.statements;
    }
    const runWidth = (bits: number, width: number, isLast: boolean): void => {
      const run = (): void => runLanes(inBits(bits), width);
      if (isLast && mayOverlapGroups(fn, scalar, width, bits)) withLastGroup(build, scalar, next, width, run);
      else run();
    };
    build.branch(guard.condition, () => {
      for (const { widths, bits, bounds } of loops) {
        whereSmall(build, bounds, () => widths.forEach((width) => runWidth(bits, width, width === widths.at(-1))));
      }
    });
    build.append({ ...scalar, start: build.get(next) });
    return build.statements;
  }
  return withBody(fn, rewriteBody(fn.body));
}

/** One test for each operand, which is the form in which the prover learns most from them. */
function whereSmall(build: Builder, bounds: readonly Bound[], action: () => void): void {
  if (bounds.length === 0) return action();
  const [{ operand, range }, ...others] = bounds;
  const [lowest, highest] = range;
  const isSmall = build.all([
    build.compute("greaterOrEqual", operand, lowest),
    build.compute("lessOrEqual", operand, highest),
  ]);
  build.branch(isSmall, () => whereSmall(build, others, action));
}

/**
 * Takes turns between lanes and the scalar loop, which runs the group that they gave up. Each time that lanes get
 * nowhere it runs twice as far, so that they cost little where every group has a record, as in sorted data.
 */
function alternate(
  build: Builder,
  loop: For,
  next: Variable,
  runLanes: () => void,
  width: number,
  { longestScalarTurn }: WebAssemblyTarget,
): void {
  const length = build.declare(int(width / 2), "turn");
  const { statements: body } = build.detached(() => {
    const before = build.get(next);
    runLanes();
    const start = build.get(next);
    const doubled = build.compute("min", build.compute("multiply", build.get(length), 2), longestScalarTurn);
    const turn = build.compute("select", build.compute("equal", start, before), doubled, width);
    const left = build.convert("u32", tripsThatFit(build, start, loop));
    const end = build.compute(
      "add",
      start,
      build.convert("i32", build.compute("min", left, build.convert("u32", turn))),
    );
    build.set(length, turn);
    build.append({ ...loop, label: { name: "turn" }, start, end });
    build.branch(build.compute("greaterOrEqual", end, loop.end), () => build.exit(loop.label));
    build.set(next, end);
  });
  build.emit({ kind: "loop", label: loop.label, hints: {}, body });
}

/** Runs groups of `width` iterations from `next` on, and leaves there the first index that has not been run. */
function writeLaneLoop(
  build: Builder,
  loop: For,
  next: Variable,
  lanes: Lanes,
  width: number,
  deferred: Deferred,
  widening: Widening,
): void {
  const { index, step, hints } = loop;
  const start = build.get(next);
  const inWholeGroups = build.compute("and", tripsThatFit(build, start, loop), -width);
  const stop = named(build.compute("add", start, build.compute("multiply", inWholeGroups, step)), "stop");
  const done: Label = { name: "lanes" };
  const everyLane = literalLike({ type: "bool", lanes: width }, 1);

  build.branch(build.compute("notEqual", inWholeGroups, 0), () => {
    const scope = openScope(widening, build, lanes, width, lanes.maskBytes, () => {
      build.set(next, index);
      build.exit(done);
    });
    for (const reduction of lanes.reductions) declareVarying(scope, reduction.variable, identityOf(reduction), true);
    build.block(done, () => {
      const { statements: body } = build.detached(() => {
        build.emit({ kind: "declare", variable: scope.active, initial: everyLane });
        for (const compaction of lanes.compactions) makeSureOfRoom(scope, compaction);
        widenBody(scope, lanes.body, false);
      });
      const label = { ...loop.label };
      build.append({ ...loop, label, start, end: stop, step: width * step, body, hints: { ...hints, exact: true } });
      build.set(next, stop);
    });
    for (const reduction of lanes.reductions) {
      mergeLanes(build, reduction, build.get(scope.variables.get(reduction.variable)!), deferred, widening.target);
    }
  });
}

/** How many iterations are left, as an unsigned count. It leaves out a last one whose next index would wrap. */
function tripsThatFit(build: Builder, start: Operand, { end, step }: For): Operand {
  const [low, high] = step > 0 ? [start, end] : [end, start];
  const distance = build.compute("subtract", build.compute("max", high, low), low);
  const pace = Math.abs(step);
  if (pace === 1) return distance;
  const [lowest, highest] = INTEGER_RANGES.i32;
  const beyondEnd = step > 0 ? build.compute("subtract", int(highest), end) : build.compute("subtract", end, lowest);
  const overshoot = build.compute("min", build.convert("u32", beyondEnd), pace - 1);
  return build.convert(
    "i32",
    build.compute("quotient", build.compute("add", build.convert("u32", distance), overshoot), pace),
  );
}
