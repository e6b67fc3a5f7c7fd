/**
 * Turns a choice among many constants into a load from a table, since WebAssembly would test for each in turn. Choices
 * by one index become the fields of one element, which lanes load together.
 *
 *     x = pick(i, 1, -1, 0, …); y = pick(i, 0, 1, 1, …)   →   k = min(i, last); x = table[k].0; y = table[k].1
 */
import { Builder, copy } from "../../ir/builder.ts";
import type { Compute } from "../../ir/definitions.ts";
import {
  int,
  sameOperand,
  type Body,
  type IrBuffer,
  type IrFunction,
  type Literal,
  type Statement,
} from "../../ir/ir.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";
import type { PassContext } from "../pass.ts";

export function tabulateChoices(fn: IrFunction, { targets }: PassContext): IrFunction {
  const tables: IrBuffer[] = [];
  const isLong = (statement: Statement): statement is Compute & { operation: "pick" } =>
    statement.kind === "compute" &&
    statement.operation === "pick" &&
    statement.operands.length - 1 > targets.webassembly.longestChoice &&
    statement.operands.slice(1).every(({ kind }) => kind === "literal");

  function tableOf(picks: readonly Compute[]): IrBuffer {
    const [{ operands, result }] = picks;
    const data = operands.slice(1).flatMap((_, row) => picks.map((pick) => (pick.operands[row + 1] as Literal).value));
    const isSame = ({ scalar, data: other = [] }: IrBuffer): boolean =>
      scalar === result.type && other.length === data.length && other.every((value, at) => Object.is(value, data[at]));
    if (!tables.some(isSame)) tables.push({ name: "choices", scalar: result.type, role: "table", data });
    return tables.find(isSame)!;
  }

  function rewrite(body: Body): Body {
    const long = body.filter(isLong);
    const rewritten = body.flatMap((statement) => {
      if (!isLong(statement)) return [changeBodies(statement, rewrite)];
      const picks = long.filter((other) => areAlike(other, statement));
      return picks[0] === statement ? loadAll(picks, tableOf(picks)) : [];
    });
    return orSame(rewritten, body);
  }
  return withBody(fn, rewrite(fn.body));
}

function areAlike(a: Compute, b: Compute): boolean {
  return (
    sameOperand(a.operands[0], b.operands[0]) &&
    a.operands.length === b.operands.length &&
    a.result.type === b.result.type
  );
}

/** A `pick` may have been moved above the check of its index, so that is kept in range here. */
function loadAll(picks: readonly Compute[], buffer: IrBuffer): Body {
  const [{ span, operands }] = picks;
  const build = new Builder({ span });
  const rows = operands.length - 1;
  const row = build.convert("i32", build.compute("min", build.convert("u32", operands[0]), rows - 1));
  picks.forEach(({ result }, field) => {
    const access = { buffer, indices: [row], extents: [int(rows)], stride: picks.length, field: int(field) };
    build.append(copy(span, result, build.load(access, result.type)));
  });
  return build.statements;
}
