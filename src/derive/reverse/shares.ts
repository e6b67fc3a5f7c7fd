/**
 * Passes slopes back through arithmetic. Each use of a value gives it a share of its slope.
 *
 *     y = sin(a * b)   →   t = dy * cos(a * b);  da += t * b;  db += t * a
 *
 * A path that is not taken sends back 0, which `0 * Infinity` could turn into NaN. So a share remembers the slope that
 * it was multiplied up from, and where it meets another it is put back to 0 if that slope was 0.
 */
import type { Builder } from "../../ir/builder.ts";
import type { Compute } from "../../ir/definitions.ts";
import { int, type Operand, type Value, type Variable } from "../../ir/ir.ts";
import { add, multiply, zeroWhere } from "../arithmetic.ts";
import { asSelect, isChoice, levelsOff, overflowWitness, partialsOf } from "../rules.ts";
import { noSlope, totalOf, type Reversal } from "./reversal.ts";

export interface Share {
  readonly amount: Operand;
  /** Where this is 0, so is the share, even if `amount` is NaN. */
  readonly witness?: Operand;
}

/** The backward sweep of one list, as it is being written. */
export interface BackwardSweep {
  readonly reversal: Reversal;
  readonly build: Builder;
  /** What has been given to the values that are yet to be reached. */
  readonly shares: Map<Value, Share[]>;
}

/** A `pick` among more options than this passes its slope back by a `switch`, and not by a test for each. */
const FEW_OPTIONS = 4;

export function give({ reversal, shares }: BackwardSweep, operand: Operand, share: () => Share): void {
  if (operand.kind === "literal" || !reversal.active.has(operand)) return;
  if (!shares.has(operand)) shares.set(operand, []);
  shares.get(operand)!.push(share());
}

/** A slope that the path taken at run time may have left 0. */
export function vanishing(amount: Operand): Share {
  return amount.kind === "literal" ? { amount } : { amount, witness: amount };
}

/** The whole slope by a value, at the statement that defines it. Undefined if it has none. */
export function take({ reversal, build, shares }: BackwardSweep, value: Value): Share | undefined {
  const total = reversal.totals.get(value);
  const all = [...(shares.get(value) ?? []), ...(total ? [vanishing(build.get(total))] : [])];
  shares.delete(value);
  return all.length > 0 ? sumOf(build, all) : undefined;
}

/** Adds up the shares of the values that are defined outside the list. */
export function spill(sweep: BackwardSweep): void {
  const { build, shares } = sweep;
  for (const [value, parts] of shares) addToTotal(sweep, value, settle(build, sumOf(build, parts)));
}

export function addToTotal({ reversal, build }: BackwardSweep, carrier: Value | Variable, amount: Operand): void {
  const total = totalOf(reversal, carrier);
  build.set(total, add(build, build.get(total), amount));
}

export function settle(build: Builder, { amount, witness }: Share): Operand {
  return witness ? zeroWhere(build, witness, amount) : amount;
}

export function passThrough(sweep: BackwardSweep, statement: Compute): void {
  const { build } = sweep;
  const { operation, operands } = statement;
  const share = take(sweep, statement.result);
  if (!share) return;
  if (isChoice(operation)) return passThroughChoice(sweep, statement, settle(build, share));
  if (operation === "convert") {
    return give(sweep, operands[0], () => {
      const amount = build.convert(operands[0].type, settle(build, share));
      return share.witness ? vanishing(amount) : { amount };
    });
  }
  partialsOf(build, statement).forEach((partial, position) => {
    if (!partial) return;
    give(sweep, operands[position], () => {
      const isConstant = partial.kind === "literal" && Number.isFinite(partial.value);
      const product = scaled(share, multiply(build, share.amount, partial), isConstant);
      if (isConstant || !levelsOff(statement, position)) return product;
      const amount = settle(build, product);
      return { amount, witness: overflowWitness(build, statement, amount, share.witness) };
    });
  });
}

function passThroughChoice(sweep: BackwardSweep, statement: Compute, amount: Operand): void {
  const { build, reversal } = sweep;
  const none = noSlope(amount.type);
  if (statement.operation !== "pick") {
    const [condition, yes, no] = asSelect(build, statement);
    give(sweep, yes, () => vanishing(build.apply("select", [condition, amount, none])));
    give(sweep, no, () => vanishing(build.apply("select", [condition, none, amount])));
    return;
  }
  const [index, ...options] = statement.operands;
  if (options.length <= FEW_OPTIONS) {
    options.forEach((option, i) =>
      give(sweep, option, () => vanishing(build.compute("select", build.compute("equal", index, i), amount, none))),
    );
    return;
  }
  const holders = reversal.holders.get(statement);
  const cases = options.map((option) =>
    build.detached(() => {
      if (option.kind === "value" && reversal.active.has(option))
        addToTotal(sweep, holders?.get(option) ?? option, amount);
    }),
  );
  // Unlike a `switch`, a `pick` may have an index that is out of range, where its result is not used.
  build.place(build.compute("clampIndex", index, int(options.length)), cases);
}

/** `share` with another amount. `keepsZero` says that this is 0 wherever the old amount is. */
function scaled({ amount: old, witness }: Share, amount: Operand, keepsZero: boolean): Share {
  return { amount, witness: keepsZero && witness === old ? amount : witness };
}

/** Adds the shares that have one witness first, so that each is consulted once. */
function sumOf(build: Builder, shares: readonly Share[]): Share {
  const sums = new Map<Operand | undefined, Operand>();
  for (const { amount, witness } of shares) {
    const earlier = sums.get(witness);
    sums.set(witness, earlier ? add(build, earlier, amount) : amount);
  }
  const parts = [...sums].map(([witness, amount]): Share => ({ amount, witness }));
  if (parts.length === 1) return parts[0];
  const amount = parts.map((part) => settle(build, part)).reduce((a, b) => add(build, a, b));
  return sums.has(undefined) ? { amount } : vanishing(amount);
}
