/** The scalar statements that hold no others. Lanes use these too, for whatever is uniform. */
import { placeOf } from "../../../grammar/source.ts";
import type { StatementOf } from "../../ir/ir.ts";
import { needsVector } from "../../optimize/vectorize/cost.ts";
import { addressOf, loadScalar, storeScalar } from "./address.ts";
import { laneOperation } from "./lane-operations.ts";
import { scalarOperation, type Compute } from "./scalar-operations.ts";
import { assign, scalarOf, type Target } from "./target.ts";
import { laneOf, splat } from "./vectors.ts";
import { int, op } from "./writer.ts";

export type Simple = StatementOf<"compute" | "declare" | "get" | "set" | "load" | "store" | "check">;

export function writeSimple(target: Target, statement: Simple): void {
  const { code } = target;
  switch (statement.kind) {
    case "compute":
      return assign(target, statement.result, computed(target, statement));
    case "declare":
      return assign(target, statement.variable, scalarOf(target, statement.initial));
    case "get":
      return assign(target, statement.result, scalarOf(target, statement.variable));
    case "set":
      return assign(target, statement.variable, scalarOf(target, statement.value));
    case "load":
      return assign(target, statement.result, loadScalar(statement.access.buffer, addressOf(target, statement.access)));
    case "store": {
      const { access, value } = statement;
      return code.line(storeScalar(access.buffer, addressOf(target, access), scalarOf(target, value)));
    }
    case "check":
      return failIf(target, statement, op("i32.eqz", scalarOf(target, statement.condition)));
  }
}

/** A polynomial or a remainder is the one that lanes use, so a result does not depend on where in its array an element is. */
function computed(target: Target, statement: Compute): string {
  const operands = statement.operands.map((operand) => scalarOf(target, operand));
  if (!needsVector(statement)) return scalarOperation(target.binary, statement, operands);
  const writer = { code: target.code, width: 2 };
  const vectors = operands.map((operand) => splat(writer, statement.result.type, operand));
  return laneOf(laneOperation(writer, target.binary, statement, vectors), 0);
}

export function failIf({ code, binary }: Target, { span, message }: StatementOf<"check">, failed: string): void {
  const text = `${placeOf(span)}: ${message}`;
  if (!binary.messages.includes(text)) binary.messages.push(text);
  code.line(`(if ${failed} (then ${op("call $fail", int(binary.messages.indexOf(text)))} (unreachable)))`);
}
