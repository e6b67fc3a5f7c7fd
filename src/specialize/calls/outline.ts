/**
 * Calls a copy of a function that is specialized for its function arguments, in place of inlining it. A function
 * whose only recursion is tail calls becomes a loop, and is inlined after all.
 */
import { sizeOf } from "../../analysis/cost.ts";
import { specializeProblems } from "../../diagnostics/catalogue/specialize.ts";
import { ProblemError } from "../../diagnostics/problem.ts";
import { inlineFunction } from "../../ir/inline.ts";
import { newValue, type IrBuffer, type IrFunction, type Value, type Variable } from "../../ir/ir.ts";
import { someStatement } from "../../ir/walk.ts";
import type { Expression } from "../../typed/tree.ts";
import { buildFunction, type Signature } from "../attempts.ts";
import type { Builder } from "../builder.ts";
import { freshName, type Evaluator, type Frame } from "../evaluator.ts";
import { refuseBorder } from "../places/transfer.ts";
import { withExit } from "../values/joins.ts";
import { nothing, type Staged } from "../values/staged.ts";
import { inline, isNamed, mustBeInlined, runBody, type Invocation } from "./inlining.ts";
import { Passing } from "./passing.ts";
import { publish, type Outputs } from "./publish.ts";
import { leavesOf, shapeFor, valueOfShape } from "./shapes.ts";
import { tailCallsOf } from "./tail-calls.ts";

const MOST_COPIES = 10_000;
const LARGEST_INLINED_LOOP = 400;

export function outline(evaluator: Evaluator, invocation: Invocation, reason: string): Staged {
  const { builder, unit } = evaluator;
  const { callable } = invocation;
  const stem = isNamed(callable) ? callable.name : "lambda";
  if (mustBeInlined(callable)) {
    throw new ProblemError({
      entry: specializeProblems.callGivesFunction,
      span: builder.cursor.span,
      details: { name: stem, reason },
    });
  }
  const passing = new Passing(builder, unit, invocation);
  const callee = copyFor(evaluator, invocation, passing, stem);
  const shape = shapeFor(builder, callable.result, `${stem}.result`, "scratch");
  const { values, buffers: made } = leavesOf([shape]);
  const buffers = [...made, ...passing.buffers.filter((buffer) => passing.grown.has(buffer))];
  const changed = [...passing.variables.values()].map((variable) => ({ variable, value: newValue(variable.type) }));
  const results = [...values, ...changed.map(({ value }) => value)];

  passing.record(true);
  const fn = unit.functions.get(callee);
  if (fn && isNamed(callable) && !callable.noinline && isSmallLoop(fn)) {
    builder.note("inlined", `\`${stem}\` inlined, with its tail calls as a loop`);
    if (unit.differentiating.has(callee)) unit.differentiating.add(evaluator.name);
    emitInlined(builder, fn, passing, results, buffers);
  } else {
    builder.note("outlined", `\`${stem}\` stays a call, because ${reason}`);
    builder.emit({
      kind: "call",
      callee,
      parameters: passing.operands,
      bufferParameters: passing.buffers,
      results,
      bufferResults: buffers,
      written: { name: stem, cause: causeOfCall(evaluator, invocation) },
    });
  }
  for (const { variable, value } of changed) builder.set(variable, value);
  for (const copyBack of passing.copiesBack) copyBack();
  return valueOfShape(builder, shape, callable.result);
}

function causeOfCall({ unit }: Evaluator, { callable }: Invocation): "recursion" | "attribute" | "size" {
  if (!isNamed(callable)) return "size";
  if (unit.recursive.has(callable)) return "recursion";
  return callable.noinline ? "attribute" : "size";
}

/** The name of the copy for these arguments. Most are built later, so that a long chain of calls needs no deep stack. */
function copyFor(evaluator: Evaluator, { callable }: Invocation, passing: Passing, stem: string): string {
  const { builder, unit } = evaluator;
  const { mode, cursor } = builder;
  // Library code reports errors at the user's call, so each call has its own copy.
  const place = callable.span.file.library ? [cursor.span.file.name, cursor.span.start] : [];
  const key = [
    mode.exactF32,
    mode.inlinesAll,
    mode.hasLanes === true,
    cursor.fast,
    cursor.unroll,
    ...place,
    passing.key,
  ].join(" ");
  const known = unit.outlined.get(key);
  if (known !== undefined) return known;
  if (unit.outlined.size >= MOST_COPIES)
    throw new ProblemError({ entry: specializeProblems.tooMuchCode, span: cursor.span });

  const name = freshName(unit, unit.names.has(stem) ? `${stem}Body` : stem);
  unit.outlined.set(key, name);
  const start = { ...cursor, name, mode, span: callable.span.file.library ? cursor.span : callable.span };
  const tailCalls = isNamed(callable) ? tailCallsOf(callable) : new Set<Expression>();
  const build = (): void => {
    const { fn } = buildFunction(evaluator.spawn, start, (inner) => ({
      signature: emitCopy(inner, passing, tailCalls),
      extra: null,
    }));
    unit.functions.set(name, fn);
  };
  if (tailCalls.size > 0) build();
  else unit.pending.push(build);
  return name;
}

function emitCopy(evaluator: Evaluator, passing: Passing, tailCalls: ReadonlySet<Expression>): Signature {
  const { builder } = evaluator;
  const inputs = passing.parameters();
  const { parameters, bufferParameters: buffers } = inputs;
  const positions = tailCalls.size > 0 ? parameters.keys() : passing.variables.keys();
  const variables = new Map([...positions].map((i) => [i, builder.declare(parameters[i], parameters[i].name)]));
  const invocation = passing.receive({ builder, operands: parameters, variables, buffers });
  const { result } = invocation.callable;

  const value =
    tailCalls.size === 0
      ? inline(evaluator, invocation)
      : withExit(builder, result, "result", (leave) =>
          emitLoop(evaluator, passing, variables, buffers, tailCalls, leave),
        );
  if (value.kind === "view") refuseBorder(builder, value);
  const outputs: Outputs = { results: [], bufferResults: [] };
  publish(builder, outputs, value, result);
  for (const position of passing.variables.keys()) outputs.results.push(builder.get(variables.get(position)!));
  outputs.bufferResults.push(...buffers.filter(({ grows }) => grows));
  return { ...inputs, ...outputs };
}

/** The body as a loop, with a variable for each parameter. */
function emitLoop(
  evaluator: Evaluator,
  passing: Passing,
  variables: ReadonlyMap<number, Variable>,
  buffers: readonly IrBuffer[],
  tailCalls: ReadonlySet<Expression>,
  leave: Frame["leave"],
): void {
  const { builder, unit } = evaluator;
  builder.loop({ name: "recur" }, () => {
    const operands = [...variables.values()].map((variable) => builder.get(variable));
    const invocation = passing.receive({ builder, operands, variables, buffers });
    const again = { name: "turn" };
    const restart: Frame["restart"] = (call, values) => {
      if (!tailCalls.has(call)) return false;
      const next = new Passing(builder, unit, { ...invocation, values });
      const keepsPlaces = [...next.variables].every(([position, variable]) => variables.get(position) === variable);
      const keepsBuffers = next.buffers.every((buffer, i) => buffer === buffers[i]);
      if (next.key !== passing.key || !keepsPlaces || !keepsBuffers || next.copiesBack.length > 0) return false;
      next.record(true);
      next.operands.forEach(
        (operand, position) => operand === operands[position] || builder.set(variables.get(position)!, operand),
      );
      builder.exit(again);
      return true;
    };
    builder.block(again, () => {
      runBody(evaluator, invocation, leave, restart);
      if (invocation.callable.result.kind === "void") leave(nothing);
    });
  });
}

function isSmallLoop(fn: IrFunction): boolean {
  const isLoop = someStatement(fn.body, (statement) => statement.kind === "loop" && statement.label.name === "recur");
  return (
    isLoop &&
    sizeOf(fn.body) <= LARGEST_INLINED_LOOP &&
    !someStatement(fn.body, (statement) => statement.kind === "call")
  );
}

/** Emits a finished function's body, and defines `results` as what it gives. */
function emitInlined(
  builder: Builder,
  fn: IrFunction,
  passing: Passing,
  results: readonly Value[],
  bufferResults: readonly IrBuffer[],
): void {
  const inlined = inlineFunction(fn, passing.operands, passing.buffers, bufferResults);
  for (const statement of inlined.body) builder.append(statement);
  results.forEach((result, i) => builder.emit({ kind: "get", result, variable: builder.declare(inlined.results[i]) }));
}
