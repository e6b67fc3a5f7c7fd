/** Tells the user what became of each loop. */
import { keyOfSpan, positionAt } from "../../../../grammar/source.ts";
import type { Statement } from "../../../ir/ir.ts";
import { placesIn, someStatement } from "../../../ir/walk.ts";
import type { Report } from "../../../report.ts";
import type { FunctionFacts } from "../facts.ts";
import type { NarrowLoop } from "../narrow/plan-narrow.ts";
import { quoteVariable } from "./obstacles.ts";
import type { Packing } from "../packs/pack.ts";
import type { LoopPlan, Plans } from "../plan.ts";

export function reportVerdicts(facts: FunctionFacts, plans: Plans, report: Report): void {
  const verdicts = placesIn(facts.fn.body).flatMap(({ statement, within }) => {
    const plan = plans.get(statement);
    return plan ? [{ span: statement.span, ...verdictOn(statement, plan, within, plans) }] : [];
  });
  // One loop of the source may be several here, such as the rows and columns of a grid. Its best verdict stands.
  const best = new Map<string, (typeof verdicts)[number]>();
  for (const verdict of verdicts.toSorted((a, b) => b.rank - a.rank)) best.set(keyOfSpan(verdict.span), verdict);
  for (const { rank, span, message } of best.values())
    report(rank < 2 ? "vectorized" : "not-vectorized", span, message);
}

function verdictOn(
  loop: Statement,
  plan: LoopPlan,
  within: readonly Statement[],
  plans: Plans,
): { rank: number; message: string } {
  const usesLanes = (statement: Statement): boolean => (plans.get(statement)?.kind ?? "scalar") !== "scalar";
  const outer = within.find(usesLanes);
  if (outer) {
    const { line } = positionAt(outer.span.file, outer.span.start);
    return { rank: 1, message: `runs within the lanes of the loop on line ${line}` };
  }
  if (plan.kind === "packs") return { rank: 0, message: describePacks(plan.packing) };
  if (plan.kind === "lanes") return { rank: 0, message: describeLanes(plan) };
  if (someStatement([loop], usesLanes))
    return { rank: 3, message: "stays scalar around an inner loop that uses lanes" };
  return { rank: 2, message: `stays scalar because ${plan.obstacle.reason}` };
}

function describePacks({ carried }: Packing): string {
  const names = new Set([...carried.values()].flat().flatMap(({ name }) => (name ? quoteVariable(name) : [])));
  const state = carried.size > 0 ? `, and vectors carry ${[...names].join(", ") || "its state"} round the loop` : "";
  return `the neighbouring fields of each element share a vector${state}`;
}

function describeLanes({ lanes, widths, narrow }: Extract<LoopPlan, { kind: "lanes" }>): string {
  const { divergence, groups } = lanes;
  const isCompacted = (statement: Statement): boolean =>
    lanes.compactions.some(({ statements }) => statements.has(statement));
  const steps = [...groups].flatMap(([statement, { step }]) => (isCompacted(statement) ? [] : [step]));
  const [fastest] = narrow as readonly (NarrowLoop | undefined)[];
  const [count, most] = [fastest?.count ?? lanes.fewest, (fastest?.widths ?? widths)[0]];
  const features = [
    ...(fastest?.features ?? []),
    most > count && `${most / count} vectors at a time`,
    (divergence.divergent.size > 0 || divergence.blended.size > 0) && "masks",
    steps.some((step) => step !== undefined && step !== 1) && "shuffles",
    steps.includes(undefined) && "one access a lane",
    lanes.guard.testsDistance === true && "a test first that dependent iterations are far enough apart",
    lanes.callees.size > 0 && "calls of functions that take and give vectors",
    lanes.reductions.length > 0 && "a partial result in each lane",
    lanes.scans.length > 0 && "a running total across lanes",
    lanes.compactions.length > 0 && "the kept elements stored side by side",
    lanes.seeksRecords && "a scalar turn at each new extreme",
    lanes.orderedSums.length > 0 && "its terms added in order",
  ].filter((feature) => feature !== false);
  const kind = `${count} lanes${fastest ? ` of ${fastest.bits}${fastest.isMixed ? " and 32" : ""} bits${describeBounds(fastest)}` : ""}`;
  return `runs in ${kind}${features.length > 0 ? `, with ${features.join(", ")}` : ""}`;
}

function describeBounds({ bounds }: NarrowLoop): string {
  if (bounds.length === 0) return "";
  const named = bounds.flatMap(({ operand, range }) =>
    operand.kind === "value" && operand.name ? [`\`${operand.name}\` is from ${range.join(" to ")}`] : [],
  );
  return ` when ${named.join(" and ") || "the numbers from outside it are small"}`;
}
