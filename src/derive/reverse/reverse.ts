/**
 * Reverse mode: runs a function forwards, and then backwards, finding how fast its result moves with each earlier value.
 *
 *     for (i of 0..n) y = sin(y * xs[i])   →   for (i of 0..n) { push y;  y = sin(y * xs[i]) }
 *                                              for (i of n - 1 down to 0) {
 *                                                pop y;  t = dy * cos(y * xs[i]);  dxs[i] += t * y;  dy = t * xs[i]
 *                                              }
 *
 * The backward sweep needs the values that the forward one had. It computes them again where it can, and otherwise
 * takes them from a stack, the tape. To read memory again, it first undoes the stores that have come since. What it
 * reads is known only once it is written, and what it must undo changes how it is written, so it is written again
 * until the two agree.
 */
import { isCompound } from "../../analysis/effects.ts";
import { Builder } from "../../ir/builder.ts";
import {
  literal,
  newValue,
  type IrBuffer,
  type IrFunction,
  type Label,
  type Operand,
  type Statement,
} from "../../ir/ir.ts";
import { cloneBody } from "../../ir/rewrite.ts";
import { someStatement } from "../../ir/walk.ts";
import type { Callees } from "../callees.ts";
import { holdsFloats, type Carrier } from "../influence.ts";
import { isChoice, slopeName } from "../rules.ts";
import { findActivity } from "./activity.ts";
import { sweepNames } from "./calls.ts";
import { sweepsOf } from "./sweeps.ts";
import { findFirstStores, findOverwritingLoops, findUndone } from "./overwrites.ts";
import { prepare, type Prepared } from "./prepare.ts";
import { bufferLike, noSlope, shadowOf, totalOf } from "./reversal.ts";
import type { Job, Pattern, Reversal, Setting, Sweeps } from "./reversal.ts";
import { eachScalar } from "./rooms.ts";
import { withOwnTape, withPassedTape } from "./tape.ts";

export interface Gradient {
  readonly fn: IrFunction;
  readonly hasTape: boolean;
}

/**
 * The gradient of a function with one result, by `inputs`, which are among its parameters and buffers. It gives that
 * result, and then the slope by each input that is a scalar. For each that is a buffer, it takes one more buffer, and
 * adds the slopes to what that holds.
 */
export function reverseMode(source: IrFunction, inputs: readonly Carrier[], callees: Callees): Gradient {
  const job: Job = { ...callees, prepared: new Map(), pending: new Map() };
  const prepared = prepare(job, source);
  const { fn } = prepared;
  const [result] = fn.results;
  const shadows = shadowParameters(inputs);
  const { reversal, forward, backward } = reverseBody(job, prepared, inputs, shadows, false, () => ({
    keeps: "scope",
    home: "function",
    seed: (give) => (give(result, literal(result.type, 1)), []),
  }));
  for (const { callee, pattern } of job.pending.values()) reverseCallee(job, callee, pattern);

  // A slope that no path has added to should come out as 0, not as −0.
  const hasPaths = someStatement(
    fn.body,
    (each) => isCompound(each) || (each.kind === "compute" && isChoice(each.operation)),
  );
  const scalars = fn.parameters.filter((parameter) => inputs.includes(parameter));
  const build = new Builder({ span: fn.span });
  build.appendAll(forward);
  for (const input of scalars) {
    const initial = hasPaths || !reversal.totals.has(input) ? literal(input.type, 0) : noSlope(input.type);
    build.emit({ kind: "declare", variable: totalOf(reversal, input), initial });
  }
  build.appendAll(backward);
  const results = [result, ...scalars.map((input) => build.get(totalOf(reversal, input)))];
  const bufferParameters = [...fn.bufferParameters, ...shadows.values()];
  const gradient = { ...fn, bufferParameters, body: build.statements, results };
  const taped = withOwnTape(gradient);
  return { fn: taped, hasTape: taped !== gradient };
}

/** Adds the two functions that `calls.ts` calls in place of one. */
function reverseCallee(job: Job, name: string, pattern: Pattern): void {
  const prepared = job.prepared.get(name) ?? prepare(job, job.functions.get(name)!);
  const { fn } = prepared;
  const inputs = [...fn.parameters, ...fn.bufferParameters].filter((_, i) => pattern.parameters[i]);
  const shadows = shadowParameters(inputs);
  const given = fn.bufferResults.filter((_, i) => pattern.bufferResults[i]);
  const givenSlopes = given.map((buffer) => bufferLike(buffer, "input", slopeName(buffer)));
  const floats = fn.results.filter(holdsFloats);
  const seeds = floats.map(({ type }) => newValue(type, "slope"));

  const { reversal, forward, backward } = reverseBody(job, prepared, inputs, shadows, true, (reversal) => ({
    keeps: "tape",
    home: "function",
    parameters: fn.parameters,
    seed: (give) => {
      floats.forEach((result, i) => give(result, seeds[i]));
      const build = new Builder({ span: fn.span });
      given.forEach((buffer, i) => {
        if (!reversal.active.has(buffer)) return;
        eachScalar(build, buffer, prepared.rooms.get(buffer)!, (at, type) =>
          build.store(at(shadowOf(reversal, buffer)), build.load(at(givenSlopes[i]), type)),
        );
      });
      return build.statements;
    },
  }));

  const scalars = fn.parameters.filter((parameter) => inputs.includes(parameter));
  const build = new Builder({ span: fn.span });
  for (const input of scalars) {
    build.emit({ kind: "declare", variable: totalOf(reversal, input), initial: noSlope(input.type) });
  }
  const own = new Map<IrBuffer, IrBuffer>();
  for (const buffer of fn.bufferParameters) own.set(buffer, bufferLike(buffer, buffer.role));
  for (const buffer of prepared.owned.get("function") ?? []) own.set(buffer, bufferLike(buffer, "scratch"));
  build.appendAll(cloneBody(backward, new Map(), (buffer) => own.get(buffer) ?? buffer));
  const results: Operand[] = scalars.map((input) => build.get(totalOf(reversal, input)));

  const names = sweepNames(name, pattern);
  const halves: IrFunction[] = [
    { ...fn, name: names.forward, body: forward },
    {
      name: names.backward,
      span: fn.span,
      parameters: seeds,
      extents: [],
      bufferParameters: [...fn.bufferParameters.map((buffer) => own.get(buffer)!), ...shadows.values(), ...givenSlopes],
      body: build.statements,
      results,
      bufferResults: [],
    },
  ];
  for (const half of halves) job.functions.set(half.name, withPassedTape(half));
}

function shadowParameters(inputs: readonly Carrier[]): Map<IrBuffer, IrBuffer> {
  const buffers = inputs.filter((input) => "scalar" in input);
  return new Map(buffers.map((buffer) => [buffer, bufferLike(buffer, "mutable", slopeName(buffer))]));
}

/** A callee leaves its caller's buffers as it found them, since it cannot tell what the caller will read again. */
function reverseBody(
  job: Job,
  prepared: Prepared,
  inputs: readonly Carrier[],
  shadows: ReadonlyMap<IrBuffer, IrBuffer>,
  isCallee: boolean,
  settingFor: (reversal: Reversal) => Setting,
): Sweeps & { reversal: Reversal } {
  const activity = findActivity(job, prepared.fn, inputs);
  const firstStores = findFirstStores(prepared);
  const restored = isCallee ? prepared.fn.bufferParameters : [];
  const overwriting = new Set<Label>();
  let reread = new Set<Statement>();
  for (;;) {
    const reversal: Reversal = {
      ...prepared,
      ...activity,
      ...findUndone(job, prepared, reread, restored),
      job,
      isCallee,
      reread,
      overwriting,
      firstStores,
      totals: new Map(),
      shadows: new Map(shadows),
      sweepsOf: (body, setting) => sweepsOf(reversal, body, setting),
    };
    const sweeps = reversal.sweepsOf(prepared.fn.body, settingFor(reversal));
    const { undone, rereadBuffers } = findUndone(job, prepared, reread, restored);
    const loops = findOverwritingLoops(job, prepared, undone, overwriting);
    for (const label of loops) overwriting.add(label);
    // What was read again only to replay those loops no longer is.
    if (loops.length > 0) reread = new Set();
    else if (undone.size === reversal.undone.size && rereadBuffers.size === reversal.rereadBuffers.size) {
      return { ...sweeps, reversal };
    }
  }
}
