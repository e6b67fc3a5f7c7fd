/** How long each iteration of a loop must wait for the one before, however much the processor could do at once. */
import { largest, priceOf } from "../../analysis/cost.ts";
import { effectsOf } from "../../analysis/effects.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import type { Loop, Operand, Statement, Variable } from "../../ir/ir.ts";
import { operandsOf, walk } from "../../ir/walk.ts";
import type { NestTarget } from "../../target/nests.ts";
import { isFloat } from "../../typed/types.ts";
import { dependencesIn, updatesInPlace } from "./nest.ts";

/** The longest chain from a variable to its next value, or from a load to the store that the next iteration loads. */
export function latencyOf(loop: Loop, facts: Facts, target: NestTarget): number {
  const { sets } = effectsOf(loop.body);
  const viaVariables = largest([...sets], (variable) => chainsFrom(variable, loop, target).get(variable) ?? 0);
  if (loop.kind !== "for" || !updatesInPlace(loop)) return viaVariables;

  const handedOn = [...dependencesIn(loop, facts).all(0)].filter(
    (each) => each.source.writes && !each.sink.writes && each.distances[0][1] === 1,
  );
  const viaMemory = largest(
    handedOn,
    ({ source, sink }) => chainsFrom(sink.statement, loop, target).get(source.statement) ?? 0,
  );
  return Math.max(viaVariables, viaMemory);
}

type Link = Operand | Variable | Statement;

/** When each value, variable and store that hangs on `origin` is ready, counted from when that is. */
function chainsFrom(origin: Variable | Statement, loop: Loop, { times, latency }: NestTarget): Map<Link, number> {
  const ready = new Map<Link, number>([[origin, 0]]);
  walk(loop.body, (statement) => {
    const inputs: readonly Link[] = statement.kind === "get" ? [statement.variable] : operandsOf(statement);
    const waits = [statement, ...inputs].flatMap((input) => ready.get(input) ?? []);
    if (waits.length === 0) return;
    const isFloatOperation = statement.kind === "compute" && isFloat(statement.result.type);
    const own = latency.factor * priceOf(statement, times) + (isFloatOperation ? latency.float : 0);
    const output = "result" in statement ? statement.result : "variable" in statement ? statement.variable : statement;
    ready.set(output, Math.max(...waits) + own);
  });
  return ready;
}
