/** Writes the statements of the typed tree one for one. */
import type { Expression, Local, Statement, StatementOf } from "../../../typed/tree.ts";
import { holdsMemory, isListType } from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import { assignBuffer, type Buffer } from "../classes/buffers.ts";
import { cloneOf } from "../classes/copies.ts";
import { assignMemory } from "../classes/lists.ts";
import { writtenBy } from "./aliasing.ts";
import { writeCall } from "./calls.ts";
import { asBlock, writeForOf, writeWhile } from "./loops.ts";
import { changesIn, keptValue, valueFor, writeBindings } from "./operands.ts";
import { findPlace, modify } from "./places.ts";
import { apart, declareLocal, innerOf, pinned, type Writer } from "./writer.ts";
import { writeShowing } from "./showing.ts";

const COMPOUND_OPERATORS: ReadonlySet<string> = new Set(["+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>"]);

export function writeStatements(writer: Writer, body: readonly Statement[]): js.Statement[] {
  return body.flatMap((statement) => {
    const { before, made } = apart(writer, (own) => writeStatement(own, statement));
    const written = js.statements([before, made]);
    const { span } = statement;
    return span.file.library ? written : written.map((one) => (one.span ? one : { ...one, span }));
  });
}

/** How a function or a lambda returns. A result must not borrow from the variables that outlive it. */
export function returnsFrom(outliving: readonly Local[]): Writer["returns"] {
  return (writer, value) => js.returns(value && keptValue(writer, value, (owner) => outliving.includes(owner)));
}

function writeStatement(writer: Writer, statement: Statement): js.Code {
  const nested = (body: readonly Statement[]): js.Statement[] => writeStatements(innerOf(writer), body);
  switch (statement.kind) {
    case "declare":
      return declareLocal(writer, statement.local, valueFor(writer, statement.local, statement.value));
    case "assign":
      return writeAssignment(writer, statement);
    case "alias":
      return statement.isInRange ? [] : writeEvaluation(writer, statement.place);
    case "evaluate":
      return writeEvaluation(writer, statement.value);
    case "block":
      return asBlock(nested(statement.body));
    case "if": {
      const arms = statement.arms.map(({ condition, body }) => ({
        test: apart(writer, (own) => own.expression(own, condition)),
        body: nested(body),
      }));
      const otherwise: js.Code = nested(statement.otherwise);
      return arms.reduceRight<js.Code>(
        (rest, { test, body }) => [test.before, js.ifElse(test.made, body, rest)],
        otherwise,
      );
    }
    case "while":
      return writeWhile(innerOf(writer), statement);
    case "forOf":
      return writeForOf(writer, statement);
    case "break":
      return { kind: "break" };
    case "continue":
      return writer.continues?.() ?? { kind: "continue" };
    case "return": {
      const { value, span } = statement;
      if (value?.type.kind !== "void") return writer.returns(writer, value, span);
      writer.before.push(writeEvaluation(writer, value));
      return writer.returns(writer, undefined, span);
    }
    case "assert": {
      const { condition, message, showing, span } = statement;
      if (showing) {
        const text = js.binary(writer.where(span)(), "+", js.literal(`: ${message}`));
        return js.statement(writeShowing(writer, showing, text));
      }
      const failAt = writer.module.builder.helper("failAt");
      const failure = js.statement(js.call(failAt, [writer.where(span)(), js.literal(message)]));
      if (condition.kind === "constant" && !condition.value) return failure;
      return js.when(js.not(writer.expression(writer, condition)), failure);
    }
  }
}

function writeAssignment(writer: Writer, statement: StatementOf<"assign">): js.Code {
  const { module, locals } = writer;
  const { target, current } = statement;
  const place = findPlace(writer, target, changesIn(writer, [statement]));
  const hasEffects = writtenBy([statement.value], locals.captured).size > 0;
  if (current && hasEffects) {
    writer.before.push(declareLocal(writer, current, cloneOf(module, { value: place.read(), type: place.type })));
  } else if (current) {
    locals.names.set(current, place.read());
  }
  // Storing in a buffer copies anyway.
  const isStored = target.type.kind === "buffer" || place.access !== undefined;
  const { type } = statement.value;
  let value = isStored ? writer.expression(writer, statement.value) : valueFor(writer, place.root, statement.value);
  // What the value writes may replace an object on the way to the place.
  if (hasEffects && target.kind !== "local") value = pinned(writer, { value, type }, "value");
  if (!holdsMemory(target.type)) return js.statements(place.write(value)).map(compounded);
  if (target.type.kind !== "buffer" || isListType(type)) {
    const given = target.type.kind === "optional" ? pinned(writer, { value, type }, "value") : value;
    const where = writer.where(statement.span);
    return modify(writer, place, (whole) => assignMemory(module, whole, given, () => place.write(given), where));
  }
  return modify(writer, place, (buffer) =>
    assignBuffer(module, buffer as Buffer, { value, type }, writer.where(statement.span)),
  );
}

/** `a = a + b` as `a += b`. */
function compounded(statement: js.Statement): js.Statement {
  if (statement.kind !== "expression" || statement.value.kind !== "assign") return statement;
  const { target, value } = statement.value;
  if (value.kind !== "binary" || !COMPOUND_OPERATORS.has(value.operator) || !isSameName(target, value.left))
    return statement;
  return js.statement(js.assign(target, value.right, value.operator as js.ArithmeticOperator));
}

function isSameName(a: js.Expression, b: js.Expression): boolean {
  return a.kind === "member" && b.kind === "member" ? a.key === b.key && isSameName(a.target, b.target) : a === b;
}

function writeEvaluation(writer: Writer, expression: Expression): js.Code {
  if (expression.kind === "let") {
    writeBindings(writer, expression);
    return writeEvaluation(writer, expression.value);
  }
  if (expression.kind === "effect" && !expression.value) return writer.statements(writer, expression.body);
  if (expression.kind === "call") {
    const { call, after } = writeCall(writer, expression);
    return [js.statement(call), after];
  }
  const value = writer.expression(writer, expression);
  return value.kind === "call" ? js.statement(value) : js.mention(value);
}
