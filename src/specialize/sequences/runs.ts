/**
 * Adds up `f32`s in runs, as `typed/sums.ts` defines. The plain loop is built once, and then cut up.
 *
 *     for (i of 0..n) sum += x[i]   →   for (first of 0..n by 1024) {
 *                                         run = 0;  for (i of first..min(n, first + 1024)) run += x[i];  total += f64(run)
 *                                       }
 *
 * A sum inside another loop is usually short, as a window's is. It keeps the plain loop for when one run holds it all,
 * so that the loop around it is optimized as if there were no runs.
 */
import { sizeOf } from "../../analysis/cost.ts";
import type { For } from "../../analysis/loops.ts";
import { named } from "../../ir/builder.ts";
import { int, newValue, ZERO, type Body, type Operand, type Variable } from "../../ir/ir.ts";
import { cloneBody, rewriteStatements } from "../../ir/rewrite.ts";
import { inDoubles, RUN_LENGTH } from "../../typed/sums.ts";
import type { Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { read, write } from "../places/transfer.ts";
import { placeHolding } from "../places/variables.ts";
import { combined, elementwise } from "../values/elementwise.ts";
import { asOperand, expectKind, type Place, type Staged } from "../values/staged.ts";
import { each } from "./sequences.ts";

/** A larger loop hides the cost of its runs, and is not worth a second copy. */
const LARGEST_COPIED = 400;

/** The places of one sum, and its plain loops. */
interface Sum {
  readonly builder: Builder;
  readonly type: Type;
  readonly zero: Staged;
  readonly run: Place;
  readonly total: Place;
  /** Declares `run`. */
  readonly opening: Body;
}

/** Whether a sequence is known to fit in one run. */
export function isOneRun(source: Staged): boolean {
  const sizes = boundsOf(source).map((extent) => (extent.kind === "literal" ? extent.value : Infinity));
  return sizes.reduce((a, b) => a * b) <= RUN_LENGTH;
}

export function sumInRuns(builder: Builder, source: Staged, zero: Staged, type: Type): Staged {
  const result = placeHolding(builder, zero, type, "total");
  const total = placeHolding(builder, converted(builder, zero, type, inDoubles(type)), inDoubles(type), "runs");
  let run!: Place;
  const opening = builder.detached(() => void (run = placeHolding(builder, zero, type, "run"))).statements;
  const sum: Sum = { builder, type, zero, run, total, opening };

  const extents = boundsOf(source);
  const around = builder.timeline.loop;
  const terms = builder.declare(ZERO, "terms");
  // A run may cross the rows of a grid, and counts only what a filter keeps. `@fast` may end it anywhere.
  let isCounted = (source.kind === "stream" || extents.length > 1) && !builder.cursor.fast;
  let innermost: Operand | undefined;
  const visit = (term: Staged): void => {
    write(builder, run, combined(builder, "add", read(builder, run, type), term, type), type);
    const { loop } = builder.timeline;
    if (loop !== around) innermost = loop?.index;
    else isCounted = true;
    if (isCounted && (source.kind === "stream" || !innermost)) increase(builder, terms, int(1));
    if (!innermost) endRunIfFull(sum, terms);
  };
  const loops = builder.detached(() => each(builder, source, visit)).statements;

  const inOneRun = (): void => {
    const finish = builder.detached(() => write(builder, result, read(builder, run, type), type)).statements;
    builder.appendAll(cloneBody([...opening, ...loops, ...finish]));
  };
  const inRuns = (): void => {
    const cut = (loop: For): void =>
      isCounted ? cutByCount(sum, loop, terms, source.kind === "stream") : cutEvenly(sum, loop);
    if (isCounted) builder.appendAll(opening);
    builder.appendAll(
      rewriteStatements(loops, (loop) =>
        loop.kind === "for" && loop.index === innermost ? builder.detached(() => cut(loop)).statements : undefined,
      ),
    );
    if (isCounted) addRun(sum);
    write(builder, result, converted(builder, read(builder, total, inDoubles(type)), inDoubles(type), type), type);
  };
  if (around && innermost && sizeOf(loops) <= LARGEST_COPIED)
    builder.branch(mayPassOneRun(builder, extents), inRuns, inOneRun);
  else inRuns();
  return read(builder, result, type);
}

/** The most elements that a sequence has along each axis. */
function boundsOf(source: Staged): readonly Operand[] {
  if (source.kind === "tuple") return [int(source.parts.length)];
  return source.kind === "stream" ? source.capacity : expectKind(source, "view").extents;
}

/** Each extent is tested too, since their product may wrap. */
function mayPassOneRun(builder: Builder, extents: readonly Operand[]): Operand {
  const count = extents.reduce((product, extent) => builder.compute("multiply", product, extent));
  return builder.any([...new Set([...extents, count])].map((size) => builder.compute("greater", size, RUN_LENGTH)));
}

/** Every run stands alone, so threads may share them out. */
function cutEvenly(sum: Sum, loop: For): void {
  const { builder, opening } = sum;
  const first = newValue("i32", "first");
  const { statements: body } = builder.detached(() => {
    builder.appendAll(opening);
    builder.append({ ...loop, start: first, end: endAfter(builder, loop, first, int(RUN_LENGTH)) });
    addRun(sum);
  });
  builder.append({
    ...loop,
    label: { name: "runs" },
    index: first,
    step: RUN_LENGTH,
    body,
    hints: { ...loop.hints, strips: true },
  });
}

/** Takes as many elements at a time as the run has room for, so the loop over them needs no test and keeps its lanes. */
function cutByCount(sum: Sum, loop: For, terms: Variable, countsItself: boolean): void {
  const { builder } = sum;
  const label = { name: "runs" };
  const next = builder.declare(loop.start, "next");
  builder.loop(label, () => {
    // The `max` changes nothing, but shows that the indices stay in range.
    const first = builder.compute("max", builder.get(next), loop.start);
    const end = endAfter(builder, loop, first, builder.compute("subtract", RUN_LENGTH, builder.get(terms)));
    builder.append({ ...loop, start: first, end });
    if (!countsItself) increase(builder, terms, builder.compute("subtract", end, first));
    endRunIfFull(sum, terms);
    builder.branch(builder.compute("greaterOrEqual", end, loop.end), () => builder.exit(label));
    builder.set(next, end);
  });
}

/** `min(loop.end, first + count)`, with no sum that could wrap. */
function endAfter(builder: Builder, loop: For, first: Operand, count: Operand): Operand {
  const taken = builder.compute("min", builder.compute("subtract", loop.end, first), count);
  return named(builder.compute("min", named(builder.compute("add", first, taken), "runEnd"), loop.end), "runEnd");
}

function endRunIfFull(sum: Sum, terms: Variable): void {
  const { builder, run, zero, type } = sum;
  builder.branch(builder.compute("equal", builder.get(terms), RUN_LENGTH), () => {
    addRun(sum);
    write(builder, run, zero, type);
    builder.set(terms, ZERO);
  });
}

function addRun({ builder, run, total, type }: Sum): void {
  const wide = inDoubles(type);
  const term = converted(builder, read(builder, run, type), type, wide);
  write(builder, total, combined(builder, "add", read(builder, total, wide), term, wide), wide);
}

/** From singles to doubles, or back. */
function converted(builder: Builder, value: Staged, from: Type, to: Type): Staged {
  const convert = ([scalar]: readonly Staged[]): Staged => {
    const operand = asOperand(scalar);
    return builder.convert(operand.type === "f32" ? "f64" : "f32", operand);
  };
  return elementwise(builder, convert, [{ value, type: from }], to);
}

function increase(builder: Builder, variable: Variable, by: Operand): void {
  builder.set(variable, builder.compute("add", builder.get(variable), by));
}
