/** Specializes statements. Loops stay loops: the optimizer, which knows their real size, unrolls them. */
import { specializeProblems } from "../diagnostics/catalogue/specialize.ts";
import { ProblemError } from "../diagnostics/problem.ts";
import type { Operand } from "../ir/ir.ts";
import { ANY_CHANGE, changesTo } from "../typed/changes.ts";
import type { Local, Statement, StatementOf } from "../typed/tree.ts";
import type { Evaluator, Frame } from "./evaluator.ts";
import { locate, locateWhole, readLocated } from "./places/locate.ts";
import { placeHolding } from "./places/variables.ts";
import { nameOfPlace, nameScalars } from "./values/names.ts";
import { extentsOf } from "./places/places.ts";
import { each } from "./sequences/sequences.ts";
import { asOperand, nothing, type Staged } from "./values/staged.ts";
import { write } from "./places/transfer.ts";
import { repeated } from "./values/values.ts";
import { assert } from "./showing.ts";

/** A longer chain of `else if` is emitted flat, so that no later stage has to recurse along it. */
export const LONGEST_NESTED_CHAIN = 8;

export function execute(evaluator: Evaluator, statements: readonly Statement[], frame: Frame): void {
  const { builder } = evaluator;
  for (const statement of statements) {
    if (builder.scope.ended) return;
    builder.on(statement, () => executeOne(evaluator, statement, frame));
  }
}

function executeOne(evaluator: Evaluator, statement: Statement, frame: Frame): void {
  const { builder } = evaluator;
  switch (statement.kind) {
    case "declare": {
      const cursor = { ...builder.cursor, declaring: statement.local.name };
      const value = builder.at(cursor, () => evaluator.evaluate(statement.value, frame));
      return bind(evaluator, statement.local, value, frame);
    }
    case "assign":
      return assign(evaluator, statement, frame);
    case "alias":
      return statement.isInRange ? undefined : void locate(evaluator, statement.place, frame);
    case "evaluate":
      return void evaluator.evaluate(statement.value, frame);
    case "block":
      return execute(evaluator, statement.body, frame);
    case "if":
      return executeIf(evaluator, statement, frame);
    case "while":
      return executeWhile(evaluator, statement, frame);
    case "forOf":
      return executeForOf(evaluator, statement, frame);
    case "break":
    case "continue":
      return builder.exit(frame.loop![statement.kind]);
    case "return":
      return frame.leave(statement.value ? evaluator.evaluate(statement.value, frame) : nothing);
    case "assert":
      return assert(evaluator, statement, frame);
  }
}

export function bind({ builder }: Evaluator, local: Local, value: Staged, frame: Frame): void {
  if (local.mode === "value") {
    nameScalars(builder, value, local.type, local.name, local.span.file.library);
    return void frame.locals.set(local, value);
  }
  if (value.kind === "view" && value.border) {
    throw new ProblemError({
      entry: specializeProblems.borderInVariable,
      span: builder.cursor.span,
      details: { name: local.name },
    });
  }
  const changes = frame.callable ? changesTo(local, frame.callable) : ANY_CHANGE;
  frame.locals.set(local, placeHolding(builder, value, local.type, local.name, changes));
}

function assign(evaluator: Evaluator, { target, current, value }: StatementOf<"assign">, frame: Frame): void {
  const { builder } = evaluator;
  const { type } = target;
  const broadcasts = type.kind === "buffer" && value.type.kind !== "buffer";
  const place = (broadcasts ? locate : locateWhole)(evaluator, target, frame);
  if (current) {
    const held = builder.on(target, () => readLocated(builder, place, target));
    frame.locals.set(current, held);
  }
  const assigned = evaluator.evaluate(value, frame);
  nameScalars(builder, assigned, value.type, nameOfPlace(target), true);
  write(builder, place, broadcasts ? repeated(assigned, type.element, extentsOf(place, type)) : assigned, type);
}

function executeIf(evaluator: Evaluator, { arms, otherwise }: StatementOf<"if">, frame: Frame): void {
  const { builder } = evaluator;
  const test = (arm: number): Operand => asOperand(evaluator.evaluate(arms[arm].condition, frame));
  const from = (arm: number): void => {
    if (arm === arms.length) return execute(evaluator, otherwise, frame);
    builder.branch(
      test(arm),
      () => execute(evaluator, arms[arm].body, frame),
      () => from(arm + 1),
    );
  };
  if (arms.length <= LONGEST_NESTED_CHAIN) return from(0);
  const label = { name: "choice" };
  builder.block(label, () => {
    for (let arm = 0; arm < arms.length && !builder.scope.ended; arm++) {
      builder.branch(test(arm), () => {
        execute(evaluator, arms[arm].body, frame);
        builder.exit(label);
      });
    }
    execute(evaluator, otherwise, frame);
  });
}

function executeWhile(evaluator: Evaluator, { condition, body, step }: StatementOf<"while">, frame: Frame): void {
  const { builder } = evaluator;
  const loop = { break: { name: "repeat" }, continue: { name: "turn" } };
  builder.loop(loop.break, () => {
    const stop = builder.compute("not", asOperand(evaluator.evaluate(condition, frame)));
    builder.branch(stop, () => builder.exit(loop.break));
    builder.block(loop.continue, () => execute(evaluator, body, { ...frame, loop }));
    execute(evaluator, step, { ...frame, loop });
  });
}

function executeForOf(evaluator: Evaluator, { element, sequence, body }: StatementOf<"forOf">, frame: Frame): void {
  const { builder } = evaluator;
  const label = { name: "each" };
  const visit = (value: Staged): void => {
    const loop = { break: label, continue: { name: "turn" } };
    bind(evaluator, element, value, frame);
    builder.block(loop.continue, () => execute(evaluator, body, { ...frame, loop }));
  };
  const { type } = element;
  if (sequence.kind === "range" && type.kind === "scalar" && type.name === "i32") {
    const [start, end] = [sequence.start, sequence.end].map((bound) => asOperand(evaluator.evaluate(bound, frame)));
    return builder.count(start, end, visit, label);
  }
  const source = evaluator.evaluate(sequence, frame);
  if (source.kind === "tuple") builder.note("unrolled", `written out for each of the ${source.parts.length} elements`);
  each(builder, source, visit, label);
}
