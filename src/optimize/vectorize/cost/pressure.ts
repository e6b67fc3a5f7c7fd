/** How many vector registers the inner loops of a loop in lanes need, besides those of the values that they carry. */
import { largest, sum } from "../../../analysis/cost.ts";
import { effectsOf } from "../../../analysis/effects.ts";
import { invarianceIn } from "../../../analysis/loops.ts";
import { countUses } from "../../../ir/definitions.ts";
import { isLoop, type Loop } from "../../../ir/ir.ts";
import { statementsIn } from "../../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { isFloat } from "../../../typed/types.ts";
import { registersFor } from "../../webassembly/registers.ts";
import { isUniform } from "../divergence.ts";
import type { Lanes } from "../lanes.ts";

/**
 * This matters for a tile, where several sums use each vector that is loaded. V8 makes all the loads first, and if
 * they do not fit, it is a sum that goes to memory.
 */
export function tileRegisters({ body, divergence }: Lanes, width: number, target: WebAssemblyTarget): number {
  function registersIn(loop: Loop): number {
    const uses = countUses(loop.body);
    const loaded = loop.body.flatMap((statement) => (statement.kind === "load" ? [statement.result] : []));
    const reused = loaded.filter((value) => !isUniform(divergence, value) && (uses.get(value) ?? 0) > 1);
    if (reused.length === 0 || effectsOf(loop.body).sets.size < 2) return 0;
    const scalars = [...loaded, ...[...uses.keys()].filter(invarianceIn(loop))].filter(
      (value) => isFloat(value.type) && isUniform(divergence, value),
    );
    const temporary = 1;
    return sum(reused, (value) => registersFor(target, value, width)) + scalars.length + temporary;
  }
  return largest(statementsIn(body), (statement) =>
    isLoop(statement) && !statement.hints.cold ? registersIn(statement) : 0,
  );
}
