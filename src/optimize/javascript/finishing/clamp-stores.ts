/**
 * Leaves the rounding and saturation of the bytes that a loop stores to a `Uint8ClampedArray`, which does it sooner.
 *
 *     for (…) { byte = toU8(x);  out[i] = byte }   →   for (…) out[i] = x [clamps]
 */
import { countUses, definitionsIn, match } from "../../../ir/definitions.ts";
import {
  isLoop,
  storedScalar,
  type Body,
  type IrBuffer,
  type IrFunction,
  type Loop,
  type Operand,
  type Statement,
} from "../../../ir/ir.ts";
import { changeBodies, orSame, rewriteStatements, withBody } from "../../../ir/rewrite.ts";
import { someStatement, walk } from "../../../ir/walk.ts";

/** What a byte was rounded from, if it is only stored. */
type Unrounded = (byte: Operand) => Operand | undefined;

export function clampStores(fn: IrFunction): IrFunction {
  if (!someStatement(fn.body, (statement) => statement.kind === "compute" && statement.operation === "toU8")) return fn;
  const [definitions, uses] = [definitionsIn(fn.body), countUses(fn.body, fn.results)];
  walk(fn.body, (store) => store.kind === "store" && uses.set(store.value, (uses.get(store.value) ?? 0) - 1));
  const unrounded: Unrounded = (byte) => (uses.get(byte) === 0 ? match(definitions, byte, "toU8")?.[0] : undefined);

  function rewrite(body: Body): Body {
    const rewritten = body.map((statement) =>
      isLoop(statement) ? clampIn(statement, unrounded) : changeBodies(statement, rewrite),
    );
    return orSame(rewritten, body);
  }
  const body = rewrite(fn.body);
  if (body === fn.body) return fn;
  const left = countUses(body, fn.results);
  const isDead = (byte: Operand): boolean => !left.has(byte) && unrounded(byte) !== undefined;
  return withBody(
    fn,
    rewriteStatements(body, (statement) => (statement.kind === "compute" && isDead(statement.result) ? [] : undefined)),
  );
}

/** The clamped view of an array is made before the outermost loop, so the array must be there by then. */
function clampIn(loop: Loop, unrounded: Unrounded): Statement {
  const madeInside = new Set<IrBuffer>();
  walk(loop.body, (statement) => {
    if (statement.kind === "allocate") madeInside.add(statement.buffer);
    if (statement.kind === "call") statement.bufferResults.forEach((buffer) => madeInside.add(buffer));
  });

  function clamp(statement: Statement): Statement {
    if (isLoop(statement) && statement.hints.bulk) return statement;
    if (statement.kind !== "store") return changeBodies(statement, (body) => orSame(body.map(clamp), body));
    const { buffer } = statement.access;
    const value = storedScalar(statement.access) === "u8" && !madeInside.has(buffer) && unrounded(statement.value);
    return value ? { ...statement, value, clamps: true } : statement;
  }
  return clamp(loop);
}
