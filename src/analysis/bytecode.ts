/** Estimates V8's bytecode for what a statement is printed as, in a function large enough to need wide operands. */
import type { Statement, StatementOf } from "../ir/ir.ts";
import { isInteger, primitives } from "../ir/primitives.ts";

const [OPERATOR, CALL] = [11, 38];

/** In bytes, the statement's bodies aside. */
export function ownBytecode(statement: Statement): number {
  switch (statement.kind) {
    case "compute":
      return operationBytecode(statement);
    case "load":
    case "store":
      return 2 * OPERATOR + (statement.access.indices.length - 1) * CALL;
    case "call":
      return CALL + OPERATOR * (statement.parameters.length + 2 * statement.results.length);
    case "declare":
    case "get":
    case "set":
      return OPERATOR / 3;
    case "allocate":
    case "for":
      return CALL;
    default:
      return 2 * OPERATOR;
  }
}

function operationBytecode({ operation, operands, result }: StatementOf<"compute">): number {
  if (operation === "pick") return operands.filter(({ kind }) => kind === "value").length * 2 * OPERATOR;
  if (operation === "clampIndex") return 2 * CALL + OPERATOR;
  if (operation === "select" || operation === "inRange") return 2 * OPERATOR;
  if (operation === "convert" && result.type === "f64") return 0;
  const isProduct = operation === "multiply" && isInteger(result.type);
  const own = primitives[operation].operator && !isProduct ? OPERATOR : CALL;
  // An `f32` is rounded by a call, and an integer wrapped by an operator.
  return own + (result.type === "f32" ? CALL : isInteger(result.type) ? OPERATOR / 2 : 0);
}
