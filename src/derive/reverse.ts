/**
 * Reverse mode: walks straight-line code backwards, finding how fast a result moves with each earlier value.
 *
 *     y = sin(a * b)   →   t = cos(a * b);  dy/da = t * b;  dy/db = t * a
 *
 * The usual way to pass a `select` sends 0 down the side not taken, where `0 * Infinity` can turn it into NaN. Here
 * a slope instead carries the condition under which it counts, and is replaced by 0 only where it meets another.
 */
import { Builder } from "../ir/builder.ts";
import { literal, type IrFunction, type Operand, type StatementOf } from "../ir/ir.ts";
import { asSelect, isChoice, partialsOf, passesSlopes, slopeType } from "./rules.ts";
import { add, multiply } from "./arithmetic.ts";

type Compute = StatementOf<"compute">;

/** Holds when its parent does and `condition` has the value `wanted`. Undefined stands for always. */
interface Guard {
  readonly parent: Guard | undefined;
  readonly condition: Operand;
  readonly wanted: boolean;
}

/** A slope that is `amount` where its guard holds, and 0 elsewhere. */
interface Share {
  readonly guard: Guard | undefined;
  readonly amount: Operand;
}

/** `fn` comes from `flatten`. */
export function reverseMode(fn: IrFunction, inputCount: number): IrFunction {
  const inputs = fn.parameters.slice(0, inputCount);
  const varying = new Set<Operand>(inputs);
  const trail: Compute[] = [];
  for (const statement of fn.body) {
    if (statement.kind !== "compute" || !passesSlopes(statement)) continue;
    if (!statement.operands.some((operand) => varying.has(operand))) continue;
    varying.add(statement.result);
    trail.push(statement);
  }
  trail.reverse();

  const build = new Builder({ span: fn.span });
  const rows = fn.results.map((result) => {
    const type = slopeType(result);
    const shares = new Map<Operand, Share[]>([[result, [{ guard: undefined, amount: literal(type, 1) }]]]);
    for (const statement of trail) build.at(statement, () => passBack(build, statement, shares, varying));
    return inputs.map((input) => {
      const total = sumOf(build, shares.get(input) ?? []);
      return total ? build.convert(type, within(build, total, undefined)) : literal(type, 0);
    });
  });
  const results = inputs.flatMap((_, input) => rows.map((row) => row[input]));
  return { ...fn, body: [...fn.body, ...build.statements], results };
}

function passBack(build: Builder, statement: Compute, shares: Map<Operand, Share[]>, varying: Set<Operand>): void {
  const total = sumOf(build, shares.get(statement.result) ?? []);
  if (!total) return;
  const { operation, operands } = statement;
  const { guard, amount } = total;
  const give = (operand: Operand, share: () => Share): void => {
    if (!varying.has(operand)) return;
    if (!shares.has(operand)) shares.set(operand, []);
    shares.get(operand)!.push(share());
  };
  const when = (condition: Operand, wanted: boolean): Share => ({
    guard: { parent: guard, condition, wanted },
    amount,
  });

  if (operation === "convert") {
    give(operands[0], () => ({ guard, amount: build.convert(operands[0].type, amount) }));
  } else if (operation === "pick") {
    const [index, ...options] = operands;
    options.forEach((option, i) => give(option, () => when(build.compute("equal", index, literal("i32", i)), true)));
  } else if (isChoice(operation)) {
    const [condition, ...options] = asSelect(build, statement);
    options.forEach((option, i) => give(option, () => when(condition, i === 0)));
  } else {
    partialsOf(build, statement).forEach((partial, i) => {
      if (partial) give(operands[i], () => ({ guard, amount: multiply(build, amount, partial) }));
    });
  }
}

/** Adds the shares that have one guard first, so that each guard is applied once. */
function sumOf(build: Builder, shares: readonly Share[]): Share | undefined {
  const sums: Share[] = [];
  for (const share of shares) {
    const position = sums.findIndex(({ guard }) => sameGuard(guard, share.guard));
    if (position < 0) sums.push(share);
    else sums[position] = { guard: share.guard, amount: add(build, sums[position].amount, share.amount) };
  }
  return sums.length === 0 ? undefined : sums.reduce((a, b) => addShares(build, a, b));
}

function addShares(build: Builder, a: Share, b: Share): Share {
  const outer = guardsAround(a.guard);
  const common = guardsAround(b.guard).find((guard) => outer.some((other) => sameGuard(guard, other)));
  const [ownA, ownB] = [guardsInside(a.guard, common), guardsInside(b.guard, common)];
  if (ownA.length === 1 && ownB.length === 1 && ownA[0].condition === ownB[0].condition) {
    const options = ownA[0].wanted ? [a.amount, b.amount] : [b.amount, a.amount];
    if (ownA[0].wanted !== ownB[0].wanted) {
      return { guard: common, amount: build.apply("select", [ownA[0].condition, ...options]) };
    }
  }
  const amount = add(build, within(build, a, common), within(build, b, common));
  if (ownA.length === 0 || ownB.length === 0) return { guard: common, amount };
  const condition = build.compute("or", conditionOf(build, ownA), conditionOf(build, ownB));
  return { guard: { parent: common, condition, wanted: true }, amount };
}

/** The value of a share wherever `outer`, a guard around its own, holds. */
function within(build: Builder, { guard, amount }: Share, outer: Guard | undefined): Operand {
  const zero = literal(amount.type, 0);
  return guardsInside(guard, outer).reduce(
    (inner, { condition, wanted }) => build.apply("select", [condition, ...(wanted ? [inner, zero] : [zero, inner])]),
    amount,
  );
}

function conditionOf(build: Builder, guards: readonly Guard[]): Operand {
  return guards
    .map(({ condition, wanted }) => (wanted ? condition : build.compute("not", condition)))
    .reduce((a, b) => build.compute("and", a, b));
}

/** Innermost first. */
function guardsAround(innermost: Guard | undefined): Guard[] {
  const guards: Guard[] = [];
  for (let guard = innermost; guard; guard = guard.parent) guards.push(guard);
  return guards;
}

function guardsInside(innermost: Guard | undefined, outer: Guard | undefined): Guard[] {
  const guards = guardsAround(innermost);
  return guards.slice(0, guards.length - guardsAround(outer).length);
}

function sameGuard(a: Guard | undefined, b: Guard | undefined): boolean {
  return (
    a === b || (!!a && !!b && a.condition === b.condition && a.wanted === b.wanted && sameGuard(a.parent, b.parent))
  );
}
