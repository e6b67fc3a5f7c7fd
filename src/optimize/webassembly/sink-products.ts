/**
 * Moves a product of vectors down to the running sum that it goes into. V8 in Node 24 keeps the order that it is given,
 * so the products of a wide vector would each take a register, and push a sum of a tile out to memory.
 *
 *     p0 = a * b0; p1 = a * b1; s0 += p0; s1 += p1   →   p0 = a * b0; s0 += p0; p1 = a * b1; s1 += p1
 */
import { countUses, type Compute } from "../../ir/definitions.ts";
import { isVector, type Body, type IrFunction, type Operand, type Statement } from "../../ir/ir.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";
import { someStatement } from "../../ir/walk.ts";

/** Past anything else, such as a load, keeping the two factors would cost more registers than keeping their product. */
const PASSABLE: readonly Statement["kind"][] = ["compute", "get", "set"];

export function sinkProducts(fn: IrFunction): IrFunction {
  if (!someStatement(fn.body, (statement) => productOf(statement) !== undefined)) return fn;
  const uses = countUses(fn.body, fn.results);

  function sink(body: Body): Body {
    const assigned = new Set(body.flatMap((statement) => (statement.kind === "set" ? [statement.value] : [])));
    const products = new Map<Operand, Statement>();
    const ordered: Statement[] = [];
    for (const statement of body) {
      if (!PASSABLE.includes(statement.kind)) products.clear();
      const product = productOf(statement);
      if (product && uses.get(product) === 1) products.set(product, statement);
      const terms = statement.kind === "compute" && assigned.has(statement.result) ? termsOf(statement) : [];
      for (const moved of terms.flatMap((term) => products.get(term) ?? [])) {
        ordered.push(...ordered.splice(ordered.lastIndexOf(moved), 1));
      }
      ordered.push(changeBodies(statement, sink));
    }
    return orSame(ordered, body);
  }
  return withBody(fn, sink(fn.body));
}

function productOf(statement: Statement): Operand | undefined {
  const isProduct = statement.kind === "compute" && statement.operation === "multiply" && isVector(statement.result);
  return isProduct ? statement.result : undefined;
}

function termsOf({ operation, operands }: Compute): readonly Operand[] {
  return operation === "add" || operation === "subtract" ? operands : [];
}
