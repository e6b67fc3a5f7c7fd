/**
 * Writes a running total in lanes. The variable stays a scalar, which takes the sum of all lanes at once.
 *
 *     a, b, c, d   →   a, a+b, b+c, c+d   →   a, a+b, a+b+c, a+b+c+d
 */
import { literalLike, type Operand, type Statement } from "../../../ir/ir.ts";
import { lanesPerRegister, lanesUpTo } from "../../webassembly/registers.ts";
import type { Scan } from "../recurrences/scans.ts";
import { vectorOf, type LaneScope } from "./scope.ts";

/** `statement` is the scan's `get` or its `set`. What both compute is shared when the function is tidied. */
export function widenScan(scope: LaneScope, { variable, get, operation, term }: Scan, statement: Statement): void {
  const { build, width } = scope;
  const terms = vectorOf(scope, term);
  const sums = prefixSums(scope, terms);
  const total = build.get(variable);
  if (statement !== get) return build.set(variable, build.compute(operation, total, build.lane(sums, width - 1)));
  // In this form, the loop's own addition of the term cancels out.
  const after = build.compute(operation, build.splat(total, width), sums);
  scope.vectors.set(get.result, build.compute(operation === "add" ? "subtract" : "add", after, terms));
}

/** Each lane gets the sum of itself and those before it: first within its register, and then from the one before. */
function prefixSums({ build, target, width }: LaneScope, terms: Operand): Operand {
  const size = Math.min(width, lanesPerRegister(target, terms));
  let sums = terms;
  for (let distance = 1; distance < size; distance *= 2) {
    const picks = lanesUpTo(width).map((lane) => (lane % size < distance ? width + (lane % size) : lane - distance));
    sums = build.compute("add", sums, build.shuffle([sums, literalLike(terms, 0)], picks));
  }
  const registers: Operand[] = [];
  for (let first = 0; first < width; first += size) {
    const own = build.shuffle(
      [sums],
      lanesUpTo(size).map((lane) => first + lane),
    );
    const before = registers.at(-1);
    registers.push(
      before ? build.compute("add", own, build.shuffle([before], Array<number>(size).fill(size - 1))) : own,
    );
  }
  return build.shuffle(registers, lanesUpTo(width));
}
