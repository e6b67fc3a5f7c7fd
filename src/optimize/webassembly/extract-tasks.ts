/**
 * Moves each shared loop into a task: a function that any thread can run on any range of its iterations. Each thread
 * keeps its own part of a reduction, and the caller merges the parts.
 *
 *     for (i of 0..n) total += xs[i]
 *       →   for (t of 0..threads) parts[t] = 0;  fork task(0, 0, n, xs, parts);  for (t of 0..threads) total += parts[t]
 *           task(thread, from, to, xs, parts) { for (i of from..to) parts[thread] += xs[i] }
 */
import { effectsOf } from "../../analysis/effects.ts";
import type { For } from "../../analysis/loops.ts";
import { Builder } from "../../ir/builder.ts";
import { definitionsIn } from "../../ir/definitions.ts";
import { newValue, THREAD_COUNT, ZERO, type Access, type Body, type IrBuffer, type IrFunction } from "../../ir/ir.ts";
import type { Operand, StatementOf, Value } from "../../ir/ir.ts";
import { rewriteStatements } from "../../ir/rewrite.ts";
import { buffersOf, operandsOf, statementsIn, walk } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";
import { identityOf, type Reduction } from "../../analysis/reductions.ts";
import type { ProgramPlan } from "../vectorize/program-plan.ts";

interface Parts extends Reduction {
  readonly buffer: IrBuffer;
  /** The part of one thread. */
  at(thread: Operand): Access;
}

export function extractTasks(fn: IrFunction, { entries, loops }: ProgramPlan, context: PassContext): IrFunction {
  const plan = entries.get(fn.name);
  if (!plan || plan.shared.size === 0) return fn;
  const opening = new Builder({ span: fn.span });
  const threads = newValue("i32", "threads");
  opening.emit({
    kind: "call",
    callee: THREAD_COUNT,
    parameters: [],
    bufferParameters: [],
    results: [threads],
    bufferResults: [],
  });

  const body = rewriteStatements(fn.body, (loop) => {
    const shared = loop.kind === "for" && plan.shared.get(loop.label);
    if (!shared) return undefined;
    const parts = shared.reductions.map((reduction) => allocateParts(opening, reduction, threads));
    const build = new Builder({ span: loop.span });
    const count = tripCount(build, loop);
    const name = context.freshName(`${fn.name}Task`);
    const task = { ...taskOf(build, loop, count, parts, guardsIn(loop, loops), name), inPlace: fn.inPlace };
    context.addFunction(task);

    eachThread(build, threads, parts, (part, at) => build.store(at, identityOf(part)));
    const { name: callee, bufferParameters } = task;
    const parameters = [ZERO, ZERO, count, ...task.parameters.slice(3)];
    const call = (fork: StatementOf<"call">["fork"]): void =>
      build.emit({ kind: "call", callee, parameters, bufferParameters, results: [], bufferResults: [], fork });
    build.appendAll(shared.guard.statements);
    build.branch(
      shared.guard.condition,
      () => call({ granule: shared.granule }),
      () => call({}),
    );
    eachThread(build, threads, parts, ({ variable, merge }, at) =>
      build.set(variable, build.compute(merge, build.get(variable), build.load(at, variable.type))),
    );
    return build.statements;
  });
  return { ...fn, body: [...opening.statements, ...body] };
}

/** The tests that will stand before the loops in lanes. A task needs the values that they read. */
function guardsIn(loop: For, plans: ProgramPlan["loops"]): Body {
  return statementsIn([loop]).flatMap((statement) => {
    const plan = statement.kind === "for" ? plans.get(statement.label) : undefined;
    return plan?.kind === "lanes" ? plan.lanes.guard.statements : [];
  });
}

function allocateParts(opening: Builder, reduction: Reduction, threads: Operand): Parts {
  const { name = "total", type } = reduction.variable;
  const buffer: IrBuffer = { name: `${name}.parts`, scalar: type, role: "scratch" };
  opening.emit({ kind: "allocate", buffer, extents: [threads], stride: 1 });
  return {
    ...reduction,
    buffer,
    at: (thread) => ({ buffer, indices: [thread], extents: [threads], stride: 1, field: ZERO }),
  };
}

function eachThread(
  build: Builder,
  threads: Operand,
  parts: readonly Parts[],
  visit: (part: Parts, at: Access) => void,
): void {
  const index = newValue("i32", "thread");
  const { statements: body } = build.detached(() => parts.forEach((part) => visit(part, part.at(index))));
  build.emit({ kind: "for", label: { name: "threads" }, index, start: ZERO, end: threads, step: 1, body, hints: {} });
}

/** An unsigned count, in an `i32`. */
function tripCount(build: Builder, { start, end, step }: For): Operand {
  const [low, high] = step > 0 ? [start, end] : [end, start];
  const distance = build.compute("subtract", build.compute("max", high, low), low);
  const afterFirst = build.compute(
    "quotient",
    build.convert("u32", build.compute("subtract", distance, 1)),
    Math.abs(step),
  );
  const trips = build.compute("add", build.convert("i32", afterFirst), 1);
  return build.compute("select", build.compute("equal", distance, 0), ZERO, trips);
}

/** The task's parameters after the first three are values of the caller, where the variables that it needs are read. */
function taskOf(
  caller: Builder,
  loop: For,
  count: Operand,
  parts: readonly Parts[],
  guards: Body,
  name: string,
): IrFunction {
  const { span } = loop;
  const build = new Builder({ span });
  const [thread, from, to] = ["thread", "from", "to"].map((parameter) => newValue("i32", parameter));
  for (const variable of effectsOf(loop).gets) {
    if (!parts.some((part) => part.variable === variable))
      build.emit({ kind: "declare", variable, initial: caller.get(variable) });
  }
  for (const { variable, at } of parts)
    build.emit({ kind: "declare", variable, initial: build.load(at(thread), variable.type) });
  const indexAt = (iteration: Operand): Operand =>
    build.compute("add", loop.start, build.compute("multiply", iteration, loop.step));
  // The index after the last may wrap.
  const end = build.compute("select", build.compute("equal", to, count), loop.end, indexAt(to));
  build.append({ ...loop, start: indexAt(from), end });
  for (const { variable, at } of parts) build.store(at(thread), build.get(variable));

  const { values, buffers } = inputsOf([...build.statements, ...guards]);
  const parameters = [...new Set([thread, from, to, ...values])];
  return {
    name,
    span,
    parameters,
    extents: [],
    bufferParameters: buffers,
    body: build.statements,
    results: [],
    bufferResults: [],
    isTask: true,
  };
}

/** What a body uses and does not make itself. Tables are there for every function. */
function inputsOf(body: Body): { values: Value[]; buffers: IrBuffer[] } {
  const defined = definitionsIn(body);
  const [values, made, buffers] = [new Set<Value>(), new Set<IrBuffer>(), new Set<IrBuffer>()];
  walk(body, (statement) => {
    for (const operand of operandsOf(statement))
      if (operand.kind === "value" && !defined.has(operand)) values.add(operand);
    if (statement.kind === "allocate") made.add(statement.buffer);
    if (statement.kind === "call") for (const buffer of statement.bufferResults) made.add(buffer);
    for (const buffer of buffersOf(statement)) if (buffer.role !== "table" && !made.has(buffer)) buffers.add(buffer);
  });
  return { values: [...values], buffers: [...buffers] };
}
