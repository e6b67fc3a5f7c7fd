/**
 * Leaves the rounding and saturation of the bytes that a loop stores to a `Uint8ClampedArray`, which does it sooner.
 *
 *     for (…) out[i] = roundToU8(x)   →   outClamped = clampedView(out);  for (…) outClamped[i] = x
 */
import { isLoop, type IrBuffer, type IrFunction, type Body, type Loop, type Operand } from "../../ir/ir.ts";
import { mapBodies, walk } from "../../ir/walk.ts";
import { countUses, definitionsIn, match } from "../../ir/definitions.ts";
import { rewriteStatements } from "../../ir/rewrite.ts";
import { helperCall } from "./helper-calls.ts";

/** What a byte was rounded from, if it is only stored. */
type Unrounded = (byte: Operand) => Operand | undefined;

export function clampStores({ body, results }: Pick<IrFunction, "body" | "results">): Body {
  const [definitions, uses] = [definitionsIn(body), countUses(body, results)];
  walk(body, (store) => store.kind === "store" && uses.set(store.value, (uses.get(store.value) ?? 0) - 1));
  const unrounded: Unrounded = (byte) => (uses.get(byte) === 0 ? match(definitions, byte, "toU8")?.[0] : undefined);
  const rewrite = (list: Body): Body =>
    list.flatMap((statement) =>
      isLoop(statement) ? throughViews(statement, unrounded) : mapBodies(statement, rewrite),
    );
  return rewrite(body);
}

function throughViews(loop: Loop, unrounded: Unrounded): Body {
  const views = new Map<IrBuffer, IrBuffer>();
  const madeInside = new Set<IrBuffer>();
  walk(loop.body, (statement) => {
    if (statement.kind === "allocate") madeInside.add(statement.buffer);
    if (statement.kind === "call") statement.bufferResults.forEach((buffer) => madeInside.add(buffer));
    if (statement.kind !== "store" || !unrounded(statement.value)) return;
    const { buffer } = statement.access;
    if (buffer.scalar !== "u8") return;
    views.set(buffer, { name: `${buffer.name}.clamped`, scalar: "u8", role: "scratch" });
  });
  for (const buffer of madeInside) views.delete(buffer);
  if (views.size === 0) return [loop];

  const rewritten = rewriteStatements([loop], (store) => {
    const buffer = store.kind === "store" && views.get(store.access.buffer);
    if (!buffer) return undefined;
    return [{ ...store, access: { ...store.access, buffer }, value: unrounded(store.value) ?? store.value }];
  });
  const calls = [...views].map(([bytes, view]) =>
    helperCall("clampedView", loop.span, { bufferParameters: [bytes], bufferResults: [view] }),
  );
  return [...calls, ...rewritten];
}
