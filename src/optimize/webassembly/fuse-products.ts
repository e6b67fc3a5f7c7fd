/**
 * Under `@fast`, makes one operation of a product of vectors and the sum that it goes into. Where the engine has
 * relaxed SIMD that is one instruction, and rounds once.
 *
 *     p = multiply(a, b); s = add(p, c)   →   s = multiplyAdd(a, b, c)
 */
import { countUses, type Compute } from "../../ir/definitions.ts";
import { isVector, type Body, type IrFunction, type Operand, type Statement } from "../../ir/ir.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";
import { someStatement } from "../../ir/walk.ts";
import { isFloat } from "../../typed/types.ts";

export function fuseProducts(fn: IrFunction): IrFunction {
  if (!someStatement(fn.body, mayFuse)) return fn;
  const uses = countUses(fn.body, fn.results);

  /** A product stays in its own list, so that none moves into a loop. */
  function fuse(body: Body): Body {
    const products = new Map<Operand, Compute>();
    const fused = new Set<Statement>();
    const rewritten = body.map((statement): Statement => {
      if (!mayFuse(statement)) return changeBodies(statement, fuse);
      const { operation, operands, result } = statement;
      const [a, b] = operands;
      if (operation === "multiply" && uses.get(result) === 1) products.set(result, statement);
      if (operation !== "add" && operation !== "subtract") return statement;
      const product = products.get(b) ?? (operation === "add" ? products.get(a) : undefined);
      if (!product) return statement;
      fused.add(product);
      return {
        ...statement,
        operation: operation === "add" ? "multiplyAdd" : "multiplySubtract",
        operands: [...product.operands, product.result === b ? a : b],
      };
    });
    return orSame(
      rewritten.filter((statement) => !fused.has(statement)),
      body,
    );
  }
  return withBody(fn, fuse(fn.body));
}

function mayFuse(statement: Statement): statement is Compute & { fast: true } {
  if (statement.kind !== "compute") return false;
  return statement.fast === true && isVector(statement.result) && isFloat(statement.result.type);
}
