/** Writes new statements for a pass, folding as it goes. */
import type { Span } from "../../grammar/source.ts";
import {
  literal,
  newValue,
  TRUE,
  type IrType,
  type Operand,
  type Statement,
  type StatementOf,
  type Value,
  type Variable,
} from "../ir/ir.ts";
import { resultTypeOf, type PrimitiveName } from "../ir/primitives.ts";
import type { Compute, Definitions } from "../analysis/definitions.ts";
import type { For } from "../analysis/loops.ts";
import { applyRules } from "./cleanup/rules.ts";

export interface Builder {
  readonly statements: Statement[];
  /** A number stands for a literal of the type of the last operand that has one. */
  compute(operation: PrimitiveName, ...operands: (Operand | number)[]): Operand;
  convert(type: IrType, operand: Operand): Operand;
  /** The same operation as `model`, on other operands. */
  repeat(model: Compute, operands: readonly Operand[]): Operand;
  get(variable: Variable): Value;
}

/** Adds what it makes to `definitions`. */
export function createBuilder(span: Span, definitions: Definitions): Builder {
  const statements: Statement[] = [];

  function make(operation: PrimitiveName, operands: readonly Operand[], type: IrType): Operand {
    const simpler = applyRules({
      operation,
      operands,
      type,
      fast: false,
      definitions,
      make: (name, parts, partType = type) => make(name, parts, partType),
    });
    if (simpler) return simpler;
    const statement: Compute = { kind: "compute", span, result: newValue(type), operation, operands };
    definitions.set(statement.result, statement);
    statements.push(statement);
    return statement.result;
  }

  return {
    statements,
    compute(operation, ...terms) {
      const type = terms.findLast((term) => typeof term !== "number")?.type ?? "i32";
      const operands = terms.map((term) => (typeof term === "number" ? literal(type, term) : term));
      return make(operation, operands, resultTypeOf(operation, operands));
    },
    convert: (type, operand) => make("convert", [operand], type),
    repeat: (model, operands) => make(model.operation, operands, model.result.type),
    get(variable) {
      const result = newValue(variable.type, variable.name);
      statements.push({ kind: "get", span, result, variable });
      return result;
    },
  };
}

/** Defines `result` as another operand. The next `simplify` puts that operand in its place. */
export function copy(span: Span, result: Value, operand: Operand): Compute {
  return { kind: "compute", span, result, operation: "select", operands: [TRUE, operand, operand] };
}

export function ifThen(span: Span, condition: Operand, then: readonly Statement[]): StatementOf<"if"> {
  return { kind: "if", span, condition, then, otherwise: [] };
}

/** Whether the loop has no iteration. */
export function isEmpty(build: Builder, { start, end, step }: For): Operand {
  return build.compute(step > 0 ? "lessOrEqual" : "greaterOrEqual", end, start);
}

/** Gives a value that a pass made up a name for the output. */
export function named(operand: Operand, name: string): Operand {
  if (operand.kind === "value") operand.name ??= name;
  return operand;
}
