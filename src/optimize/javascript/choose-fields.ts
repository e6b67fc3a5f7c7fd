/**
 * Where a loop always picks the same one of two fields, picks the field before the loop and loads only that. V8 would
 * load both and branch, and moving the test out would copy the loop.
 *
 *     for (…) near = flip ? boxes[i].high : boxes[i].low   →   field = flip ? 3 : 0;  for (…) near = boxes[i][field]
 */
import { sameLocation } from "../../analysis/aliasing.ts";
import { invarianceIn } from "../../analysis/loops.ts";
import { Builder, named } from "../../ir/builder.ts";
import { isLoop, type Access, type Body, type IrFunction, type Loop, type Operand } from "../../ir/ir.ts";
import type { Statement, StatementOf } from "../../ir/ir.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";

/** A loop around the code in hand, and what is to be computed ahead of it. */
interface Around {
  readonly isInvariant: (operand: Operand) => boolean;
  readonly ahead: Builder;
}

export function chooseFields(fn: IrFunction): IrFunction {
  return withBody(fn, chooseIn(fn.body, []));
}

function chooseIn(body: Body, around: readonly Around[]): Body {
  /** The loads since memory may last have changed. */
  const fresh = new Map<Operand, Access>();
  const rewritten = body.flatMap((statement): Body => {
    if (statement.kind === "compute") return [asOneLoad(statement, fresh, around) ?? statement];
    if (statement.kind === "load") fresh.set(statement.result, statement.access);
    else if (statement.kind !== "get" && statement.kind !== "check") fresh.clear();
    if (isLoop(statement)) return chooseInLoop(statement, around);
    return [changeBodies(statement, (inner) => chooseIn(inner, around))];
  });
  return orSame(rewritten, body);
}

function chooseInLoop(loop: Loop, around: readonly Around[]): Body {
  let invariance: Around["isInvariant"] | undefined;
  const isInvariant = (operand: Operand): boolean => (invariance ??= invarianceIn(loop))(operand);
  const ahead = new Builder({ span: loop.span });
  const rewritten = changeBodies(loop, (body) => chooseIn(body, [...around, { isInvariant, ahead }]));
  return [...ahead.statements, rewritten];
}

function asOneLoad(
  { operation, operands, result, span }: StatementOf<"compute">,
  fresh: ReadonlyMap<Operand, Access>,
  around: readonly Around[],
): Statement | undefined {
  if (operation !== "select") return undefined;
  const [condition, ...options] = operands;
  const [first, second] = options.map((option) => fresh.get(option));
  if (!first || !second || !areFieldsOfOneElement(first, second)) return undefined;
  const outermost = around.find(({ isInvariant }) => isInvariant(condition));
  if (!outermost) return undefined;
  const field = named(outermost.ahead.compute("select", condition, first.field, second.field), "field");
  return { kind: "load", span, result, access: { ...first, field } };
}

function areFieldsOfOneElement(a: Access, b: Access): boolean {
  return a.field.kind === "literal" && b.field.kind === "literal" && sameLocation({ ...a, field: b.field }, b);
}
