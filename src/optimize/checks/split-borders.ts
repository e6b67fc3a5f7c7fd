/**
 * Splits a loop that reads across a border into its two edges and an interior with no border arithmetic. The
 * iterations keep their order, and the body is written only twice.
 *
 *     for (x of 0..w) A(clamp(x - 1), clamp(x + 1))
 *       →   for (side of 0..2) {
 *             for (x of side == 0 ? 0..1 : w - 1..w) A(clamp(x - 1), clamp(x + 1))    // cold
 *             if (side == 0) for (x of 1..w - 1) A(x - 1, x + 1)
 *           }
 *
 * A condition that does not involve x, such as that a row is far enough from the top, empties the interior if it fails.
 */
import { sizeOf } from "../../analysis/cost.ts";
import { constant, factorOf, offset, opposite, scale, substitute, type IndexForm } from "../../analysis/index-form.ts";
import { walkHot, type For } from "../../analysis/loops.ts";
import { computeCondition, computeForm, createRestater, essential } from "../../analysis/ranges/conditions.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { copy, Builder, ifThen, named } from "../../ir/builder.ts";
import { computeOf } from "../../ir/definitions.ts";
import { literal, newValue, ZERO, type Body, type IrFunction, type Operand, type Value } from "../../ir/ir.ts";
import { cloneBody, rewriteStatements } from "../../ir/rewrite.ts";
import { operandsOf } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";
import { findBorders, type Borders } from "./border-sites.ts";

/** What holds in the interior, and what it takes. */
interface Interior {
  readonly conditions: IndexForm[];
  /** What values of the body come to. */
  readonly values: Map<Value, Operand>;
  /** Tests from before the loop, each with the value that it must have. */
  readonly gates: Map<Value, Operand>;
}

export function splitBorders(fn: IrFunction, context: PassContext): IrFunction {
  const borders = findBorders(fn, context.targets.shared.unrolling.usual);
  if (borders.loops.size === 0) return fn;
  return rewriteWithFacts(fn, {
    loop(loop, facts) {
      if (loop.kind !== "for" || !borders.loops.has(loop.label)) return undefined;
      const interior = interiorOf(loop, borders, facts);
      if (interior.values.size === 0 || isNeverReached(interior, loop, facts)) return undefined;
      if (!context.budget.spend(sizeOf(loop))) return undefined;
      context.report("border-split", loop.span, "the edges run apart, so that the interior does no border arithmetic");
      return split(loop, interior, facts);
    },
  });
}

function interiorOf(loop: For, { sites }: Borders, facts: Facts): Interior {
  const interior: Interior = { conditions: [], values: new Map(), gates: new Map() };
  const restater = createRestater(loop, facts);

  function usualTruth(test: Operand, depth: number): Operand | undefined {
    const compute = computeOf(facts.definitions, test);
    if (!compute || depth === 0) return undefined;
    if (!["and", "or", "not"].includes(compute.operation)) return sites.get(test)?.interior;
    const parts = compute.operands.map((part) => usualTruth(part, depth - 1));
    return parts.every((part) => part !== undefined)
      ? new Builder({ span: loop.span }).repeat(compute, parts)
      : undefined;
  }

  walkHot(loop.body, (statement, inner) => {
    for (const operand of operandsOf(statement)) {
      if (operand.kind !== "value" || operand.type !== "bool" || !restater.isInvariant(operand)) continue;
      const truth = usualTruth(operand, 4);
      if (truth) interior.gates.set(operand, truth);
    }
    const site = statement.kind === "compute" ? sites.get(statement.result) : undefined;
    if (!site?.costly) return;
    const isSettled = (operand: Operand): boolean =>
      operand.kind === "literal" || !sites.has(operand) || interior.values.has(operand);
    if (!operandsOf(statement).every(isSettled)) return;
    const [left, right] = site.compute.operands.map(restater.formOf);
    const needed = restater.restate(site.conditions(left, right), inner);
    if (!needed) return;
    interior.conditions.push(...needed);
    interior.values.set(site.compute.result, site.interior);
  });
  return interior;
}

function isNeverReached({ conditions }: Interior, loop: For, facts: Facts): boolean {
  const needed = essential(conditions, loop, facts);
  return facts.within(() => {
    facts.enter(loop);
    return needed.some((form) => {
      const fails = facts.implies(opposite(form));
      facts.assumeForm(form);
      return fails;
    });
  });
}

function split(loop: For, interior: Interior, facts: Facts): Body {
  const { span, label, start, end, hints } = loop;
  const build = new Builder({ span }, facts.definitions);
  const [from, to] = boundsOf(interior, loop, facts, build);
  const leftEnd = from === start ? start : named(build.compute("min", from, end), "leftEnd");
  const rightStart = named(build.compute("max", leftEnd, to), "rightStart");

  const clean = rewriteStatements(loop.body, (statement) => {
    const value = statement.kind === "compute" && interior.values.get(statement.result);
    return value ? [copy(span, statement.result, value)] : undefined;
  });
  // The old label goes around all the parts, so that a `break` leaves them all.
  const middle = cloneBody(
    [
      {
        ...loop,
        label: { name: "interior" },
        start: from,
        end: to,
        body: clean,
        hints: { ...hints, role: "interior" },
      },
    ],
    new Map(interior.gates),
  );
  const edge = (first: Operand, last: Operand): Body =>
    cloneBody([
      { ...loop, label: { name: "edge" }, start: first, end: last, hints: { ...hints, cold: true, role: "edge" } },
    ]);
  if (from === start || to === end) {
    const body = from === start ? [...middle, ...edge(rightStart, end)] : [...edge(start, leftEnd), ...middle];
    return [...build.statements, { kind: "block", span, label, body }];
  }

  const side = newValue("i32", "side");
  const inner = new Builder({ span }, facts.definitions);
  const isLeft = named(inner.compute("equal", side, 0), "isLeft");
  const edgeStart = named(inner.compute("select", isLeft, start, rightStart), "edgeStart");
  const edgeEnd = named(inner.compute("select", isLeft, leftEnd, end), "edgeEnd");
  const body = [...inner.statements, ...edge(edgeStart, edgeEnd), ifThen(span, isLeft, middle)];
  return [
    ...build.statements,
    { ...loop, index: side, start: ZERO, end: literal("i32", 2), body, hints: { role: "sides" } },
  ];
}

/** Where the interior starts and ends. It may end before it starts. */
function boundsOf(interior: Interior, loop: For, facts: Facts, build: Builder): [from: Operand, to: Operand] {
  let [from, to]: Operand[] = [loop.start, loop.end];
  let isOpen = build.all([...interior.gates].map(([test, truth]) => build.compute("equal", test, truth)));
  for (const form of essential(interior.conditions, loop, facts)) {
    const factor = factorOf(form, loop.index);
    const rest = substitute(form, loop.index, constant(0));
    if (factor === 0) isOpen = build.compute("and", isOpen, computeCondition(form, facts, build));
    else if (factor > 0) from = build.compute("max", from, roundedUp(scale(rest, -1), factor, facts, build));
    else to = build.compute("min", to, roundedUp(offset(rest, 1), -factor, facts, build));
  }
  to = build.compute("select", isOpen, to, loop.start);
  return [from === loop.start ? from : named(from, "interiorStart"), to === loop.end ? to : named(to, "interiorEnd")];
}

/** `form / divisor` rounded up, or the nearest `i32`, which bounds an index just as well. */
function roundedUp(form: IndexForm, divisor: number, facts: Facts, build: Builder): Operand {
  if (divisor === 1) return build.convert("i32", computeForm(form, facts, build));
  const quotient = build.compute("divide", computeForm(form, facts, build, "f64"), divisor);
  return build.convert("i32", build.compute("ceil", quotient));
}
