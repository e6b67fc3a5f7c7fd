/**
 * Reads the coefficients of a large unrolled body into variables before its loop. V8 builds a float literal afresh at
 * each use, with two instructions, but keeps a variable in a register or on the stack.
 *
 *     for (…) { 0.35 * a + -0.35 * b … }   →   k = coefficients[0];  for (…) { k * a - k * b … }
 */
import { walkHot } from "../../../analysis/loops.ts";
import { Builder, named } from "../../../ir/builder.ts";
import { countUses, definitionsIn, type Compute } from "../../../ir/definitions.ts";
import { int, isLoop, literal, ZERO } from "../../../ir/ir.ts";
import type { Body, IrBuffer, IrFunction, Literal, Loop, Operand, Statement } from "../../../ir/ir.ts";
import { rewriteStatements, withBody } from "../../../ir/rewrite.ts";
import { isFloat } from "../../../typed/types.ts";
import type { PassContext } from "../../pass.ts";

/** A coefficient that is used less often than this is not worth a variable. */
const FEWEST_USES = 4;

export function holdConstants(fn: IrFunction, { targets }: PassContext): IrFunction {
  const replacements = new Map<Statement, Body>();
  walkHot(fn.body, (loop) => {
    const { heldCoefficients } = targets.javascript;
    if (!isLoop(loop) || loop.body.length < heldCoefficients) return;
    const body = withSignsInSums(loop.body);
    const uses = usesOfCoefficients(body);
    const held = [...uses].filter(([, count]) => count >= FEWEST_USES);
    if (held.reduce((total, [, count]) => total + count, 0) < heldCoefficients) return;
    const coefficients = held.map(([coefficient]) => coefficient);
    replacements.set(loop, hold({ ...loop, body }, coefficients));
  });
  return replacements.size === 0
    ? fn
    : withBody(
        fn,
        rewriteStatements(fn.body, (loop) => replacements.get(loop)),
      );
}

function coefficientIn(statement: Statement | undefined): Literal | undefined {
  if (statement?.kind !== "compute" || statement.operation !== "multiply" || !isFloat(statement.result.type))
    return undefined;
  return statement.operands.find(
    (operand): operand is Literal => operand.kind === "literal" && Math.abs(operand.value) > 0,
  );
}

function usesOfCoefficients(body: Body): Map<number, number> {
  const uses = new Map<number, number>();
  for (const coefficient of body.flatMap((statement) => coefficientIn(statement) ?? [])) {
    uses.set(coefficient.value, (uses.get(coefficient.value) ?? 0) + 1);
  }
  return uses;
}

/** `a + -k * b` has the bits of `a - k * b`, which shares its coefficient with `a + k * b`. */
function withSignsInSums(body: Body): Body {
  const [definitions, uses] = [definitionsIn(body), countUses(body)];
  const changed = new Map<Statement, Compute>();
  for (const sum of body) {
    if (sum.kind !== "compute" || sum.operation !== "add" || uses.get(sum.operands[1]) !== 1) continue;
    const product = definitions.get(sum.operands[1]);
    const coefficient = coefficientIn(product);
    if (product?.kind !== "compute" || !coefficient || coefficient.value > 0) continue;
    changed.set(product, withOperand(product, coefficient, literal(coefficient.type, -coefficient.value)));
    changed.set(sum, { ...sum, operation: "subtract" });
  }
  return body.map((statement) => changed.get(statement) ?? statement);
}

function hold(loop: Loop, data: readonly number[]): Body {
  const build = new Builder({ span: loop.span });
  const tables = new Map<string, IrBuffer>();
  const values = new Map<string, Operand>();

  function valueOf({ type, value }: Literal): Operand {
    const scalar = type === "f32" ? "f32" : "f64";
    if (!tables.has(scalar)) tables.set(scalar, { name: "coefficients", scalar, role: "table", data });
    const [key, position] = [`${type} ${value}`, data.indexOf(value)];
    const access = {
      buffer: tables.get(scalar)!,
      indices: [int(position)],
      extents: [int(data.length)],
      stride: 1,
      field: ZERO,
    };
    if (!values.has(key)) values.set(key, named(build.load(access, type), `k${position}`));
    return values.get(key)!;
  }

  const body = loop.body.map((statement) => {
    const coefficient = coefficientIn(statement);
    if (statement.kind !== "compute" || !coefficient || !data.includes(coefficient.value)) return statement;
    return withOperand(statement, coefficient, valueOf(coefficient));
  });
  return [...build.statements, { ...loop, body }];
}

function withOperand(compute: Compute, old: Operand, operand: Operand): Compute {
  return { ...compute, operands: compute.operands.map((each) => (each === old ? operand : each)) };
}
