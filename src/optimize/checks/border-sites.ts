/**
 * Finds the operations that matter only near the ends of a loop: the borders, and what people write for them by
 * hand, such as `x > 0`, `min(x + 1, width - 1)` and `(i + 1) % n`.
 */
import { factorOf, minus, modularFormOf, plus, type IndexForm } from "../../analysis/index-form.ts";
import { walkHot, type For } from "../../analysis/loops.ts";
import { withinI32 } from "../../analysis/ranges/conditions.ts";
import { conditionsOf } from "../../analysis/ranges/facts.ts";
import { definitionsIn, type Compute, type Definitions } from "../../ir/definitions.ts";
import { FALSE, sameOperand, TRUE, type IrFunction, type Label, type Operand, type Value } from "../../ir/ir.ts";
import type { UnrollLimits } from "../../target/shared.ts";
import { isWorthUnrolling } from "../loops/unroll.ts";

/** A comparison marks a border only this near to an end of the loop. */
const NEAR = 32;

export interface Border {
  /** The operation, on what its operands come to in the interior. */
  readonly compute: Compute;
  /** What it comes to in the interior. */
  readonly interior: Operand;
  /** The interior is where these are all at least 0, given the forms of the operands. */
  readonly conditions: (left: IndexForm, right: IndexForm) => IndexForm[];
  /** The loop along whose ends the border lies. */
  readonly owner: For;
  /** False if it will leave the innermost loop by itself, as the clamp of a row does. */
  readonly costly: boolean;
}

export interface Borders {
  readonly sites: ReadonlyMap<Operand, Border>;
  /** The loops to split: the innermost owners of costly sites. */
  readonly loops: ReadonlySet<Label>;
}

export function findBorders(fn: IrFunction, unrolling: UnrollLimits): Borders {
  const definitions = definitionsIn(fn.body);
  const checked = new Set<Operand>();
  const rolled = new Set<For>();
  const outer = new Set<For>();
  const slides: For[][] = [];
  walkHot(fn.body, (statement, loops) => {
    for (const index of "access" in statement && loops.length > 1 ? statement.access.indices : []) {
      const drivers = loopsBehind(modularFormOf(definitions, index), loops, definitions);
      if (drivers.length > 1 && !includesLoops(slides, drivers)) slides.push(drivers);
    }
    if (statement.kind === "check") checked.add(statement.condition);
    const goesWithOuter = loops.some((loop) => !rolled.has(loop) && !loop.hints.unroll);
    if (statement.kind !== "for" || goesWithOuter || isWorthUnrolling(statement, unrolling)) return;
    // Under `@unroll`, `for (j of i..4)` has a constant count once the loop over `i` is written out.
    const willBeConstant = (bound: Operand): boolean =>
      [...modularFormOf(definitions, bound).terms.keys()].every((term) =>
        loops.some((loop) => loop.index === term && !rolled.has(loop)),
      );
    if (statement.hints.unroll && willBeConstant(statement.start) && willBeConstant(statement.end)) return;
    rolled.add(statement);
    for (const loop of loops) outer.add(loop);
  });

  const sites = new Map<Operand, Border>();
  const owners = new Set<For>();
  const aroundOwners = new Set<For>();
  walkHot(fn.body, (statement, loops) => {
    if (statement.kind !== "compute" || statement.operands[0].type !== "i32" || checked.has(statement.result)) return;
    // In the interior, the `min` of `min(max(x, 0), last)` sees `x`.
    const operands = statement.operands.map((operand) => sites.get(operand)?.interior ?? operand);
    const site = borderOf({ ...statement, operands }, loops, { definitions, rolled, outer, slides });
    if (!site) return;
    sites.set(statement.result, site);
    if (!site.costly) return;
    owners.add(site.owner);
    for (const loop of loops.slice(0, loops.indexOf(site.owner))) aroundOwners.add(loop);
  });
  return { sites, loops: new Set([...owners].filter((loop) => !aroundOwners.has(loop)).map((loop) => loop.label)) };
}

interface LoopSurvey {
  readonly definitions: Definitions;
  /** The loops that will not be unrolled, and those of them that hold another. */
  readonly rolled: ReadonlySet<For>;
  readonly outer: ReadonlySet<For>;
  /** The groups of loops that move one index together, as those over the pixels and the taps do. */
  readonly slides: readonly (readonly For[])[];
}

function borderOf(
  compute: Compute,
  loops: readonly For[],
  { definitions, rolled, outer, slides }: LoopSurvey,
): Border | undefined {
  const { operation, operands } = compute;
  const isBorder = ["clampIndex", "wrapIndex", "mirrorIndex", "inRange"].includes(operation);
  const wraps = operation === "modulo" || operation === "remainder";
  const compares = ["min", "max", "less", "lessOrEqual", "greater", "greaterOrEqual", "equal", "notEqual"].includes(
    operation,
  );
  const innermost = loops.findLast((loop) => rolled.has(loop));
  if (!innermost || !(isBorder || wraps || compares)) return undefined;

  const [left, right] = operands.map((operand) => modularFormOf(definitions, operand));
  const position = compares ? minus(left, right) : left;
  const drivers = loopsBehind(position, loops, definitions);
  const candidates = drivers.filter((loop) => rolled.has(loop) && loop.step === 1);
  const owner = candidates.findLast((loop) => sameOperand(loop.end, operands[1])) ?? candidates.at(0);
  if (!owner) return undefined;

  const staysInLoop = drivers.includes(innermost) || (compute.result.type === "bool" && loops.at(-1) !== innermost);
  const costly = staysInLoop && (innermost !== owner || !outer.has(owner));
  const indices = new Set<Value>(loops.map((loop) => loop.index));
  const fixed: IndexForm = {
    ...position,
    terms: new Map([...position.terms].filter(([value]) => !indices.has(value))),
  };
  const isNear = (form: IndexForm): boolean => form.terms.size === 0 && Math.abs(form.constant) <= NEAR;

  if (!compares) {
    if (wraps && !(isNear(fixed) && sameOperand(owner.end, operands[1]))) return undefined;
    const interior = operation === "inRange" ? TRUE : operands[0];
    return { compute, interior, owner, costly, conditions: withinExtent };
  }
  // `i == j` and `j < i` compare two positions; `x + i < width` guards a read at their sum.
  const indexing = includesLoops(slides, drivers) || drivers.every((loop) => loop === owner || !rolled.has(loop));
  if (!indexing || drivers.some((loop) => loop !== owner && sameOperand(loop.end, owner.end))) return undefined;
  // Far from the start, the side with the index is the greater; far from the end, it is the less.
  const factor = factorOf(position, owner.index);
  const isNearBound = (bound: Operand): boolean => isNear(plus(fixed, modularFormOf(definitions, bound), factor));
  const atStart = isNearBound(owner.start);
  const atEnd = isNearBound(owner.end);
  if (Math.abs(factor) !== 1 || atStart === atEnd) return undefined;
  const indexIsOnLeft = factor > 0;
  const leftIsGreater = atStart ? indexIsOnLeft : !indexIsOnLeft;
  return { compute, owner, costly, ...comparisonInInterior(compute, leftIsGreater) };
}

function includesLoops(groups: LoopSurvey["slides"], loops: readonly For[]): boolean {
  return groups.some((group) => group.length === loops.length && group.every((loop, at) => loop === loops[at]));
}

function withinExtent(index: IndexForm, extent: IndexForm): IndexForm[] {
  return [...conditionsOf("inRange", index, extent), ...withinI32(extent)];
}

/** The loops that `form` moves with, outermost first: by their index, or by the bounds of an inner loop's. */
function loopsBehind(form: IndexForm, loops: readonly For[], definitions: Definitions): For[] {
  const values = new Set(form.terms.keys());
  const drivers: For[] = [];
  for (const loop of loops.toReversed()) {
    if (!values.has(loop.index)) continue;
    drivers.unshift(loop);
    // A window slides at both ends. The loop `j of i + 1..n` does not.
    const end = modularFormOf(definitions, loop.end);
    for (const value of modularFormOf(definitions, loop.start).terms.keys())
      if (end.terms.has(value)) values.add(value);
  }
  return drivers;
}

function comparisonInInterior(
  { operation, operands }: Compute,
  leftIsGreater: boolean,
): Pick<Border, "interior" | "conditions"> {
  const [greater, less] = leftIsGreater ? operands : operands.toReversed();
  const [strictTest, looseTest] = leftIsGreater
    ? (["greater", "greaterOrEqual"] as const)
    : (["less", "lessOrEqual"] as const);
  const holds = operation === strictTest || operation === looseTest || operation === "notEqual";
  const failsWhenEqual = operation === "less" || operation === "greater";
  const chooses = operation === "min" || operation === "max";
  const allowsEqual = chooses || operation === looseTest || (failsWhenEqual && !holds);
  const truth = holds ? TRUE : FALSE;
  return {
    interior: chooses ? (operation === "min" ? less : greater) : truth,
    conditions: (left, right) => [
      ...conditionsOf(allowsEqual ? looseTest : strictTest, left, right),
      ...withinI32(left),
      ...withinI32(right),
    ],
  };
}
