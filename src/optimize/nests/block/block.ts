/**
 * Cache blocking with a packed copy. Where each row of a nest reads the same matrix, the columns go a panel at a time
 * through all the rows. The panel is copied first, so that it lies in one piece and in the order that lanes read it.
 *
 *     for (i) for (j) { s = 0; for (k) s += a[k, i] * b[j, k]; c[j, i] = s }
 *       →   for (p by 16) {
 *             for (k) for (j of p..p + 16) panel[j - p, k] = b[j, k]
 *             for (i) for (j of p..p + 16) { s = 0; for (k) s += a[k, i] * panel[j - p, k]; c[j, i] = s }
 *           }
 *
 * A test picks the nest as it was where the matrix is small or the rows are few.
 */
import { sizeOf } from "../../../analysis/cost.ts";
import { effectsOf } from "../../../analysis/effects.ts";
import { factorOf } from "../../../analysis/index-form.ts";
import { invarianceIn, movesOnlyWith, type For } from "../../../analysis/loops.ts";
import type { Facts } from "../../../analysis/ranges/facts.ts";
import { carriedBy } from "../../../analysis/reductions.ts";
import { Builder, named } from "../../../ir/builder.ts";
import {
  int,
  newValue,
  storedScalar,
  ZERO,
  type Body,
  type IrFunction,
  type Operand,
  type Statement,
} from "../../../ir/ir.ts";
import { cloneBody, rewriteStatements } from "../../../ir/rewrite.ts";
import { BYTES } from "../../../typed/types.ts";
import { factsOf } from "../../vectorize/facts.ts";
import { functionsOf, recompute } from "../indices.ts";
import { dependencesIn, firstOf, hasLanes, holdsLoop, isLong, obstacleOf } from "../nest.ts";
import { reportDone, reportRefused, rewriteNests, type NestContext } from "../nest.ts";
import { accessIn, fillPanel, isWrittenIn, repeatedReads, type Panel, type RepeatedRead } from "./panels.ts";

interface Product {
  readonly rows: For;
  readonly columns: For;
  readonly reads: readonly RepeatedRead[];
  /** The columns in a panel. */
  readonly width: number;
}

export function blockForCache(fn: IrFunction, context: NestContext): IrFunction {
  // Only an export sets room aside on entry. To take it later, a call would have to work on copies of its arrays.
  if (!context.isExport) return fn;
  return rewriteNests(fn, context, {
    suitsThreads: true,
    applies: (loop) => loop.step === 1 && columnsOf(loop) !== undefined,
    rewrite(rows, facts, around) {
      const product = productOf(rows, facts, context);
      if (!product || around.some((loop) => hasLanes(loop, facts, context))) return undefined;
      const test = dependencesIn(rows, facts);
      const dependence = firstOf(test.all(0)) ?? firstOf(test.all(1), ({ carrier }) => carrier === product.columns);
      const change = `read \`${product.reads[0].load.access.buffer.name}\` from a packed copy`;
      if (dependence) return reportRefused(context, rows, change, obstacleOf(dependence));
      if (!context.budget.spend(2 * sizeOf(rows))) return undefined;
      const names = new Set(product.reads.map(({ load }) => `\`${load.access.buffer.name}\``));
      reportDone(
        context,
        rows,
        `it reads ${[...names].join(" and ")} from a packed copy, ${product.width} columns at a time`,
      );
      return blocked(product, facts, context);
    },
  });
}

/** The one loop in the body that has loops of its own, if no variable ties its iterations to each other or to the rest. */
function columnsOf(rows: For): For | undefined {
  const [columns, ...others] = rows.body.filter((inner) => inner.kind === "for" && holdsLoop(inner.body));
  if (columns?.kind !== "for" || others.length > 0 || columns.step !== 1 || columns.hints.cold) return undefined;
  const usesVariables =
    rows.body.some(({ kind }) => kind === "declare" || kind === "get") || effectsOf(rows).sets.size > 0;
  return usesVariables ? undefined : columns;
}

function productOf(rows: For, facts: Facts, context: NestContext): Product | undefined {
  const { blocking, cacheLineBytes } = context.targets.webassembly;
  const columns = columnsOf(rows);
  if (!columns || !isLong(columns, context.target) || !hasHull(rows, columns, facts)) return undefined;
  // What a row loads before its columns is loaded again for each panel.
  const before = rows.body.slice(0, rows.body.indexOf(columns));
  if (before.some((own) => own.kind === "load" && isWrittenIn(rows, own.access, facts))) return undefined;

  const { isKnownOnEntry } = factsOf(facts.fn);
  const gains = ({ depth, inner, isAlongRows }: RepeatedRead): boolean =>
    isLong(depth, context.target) &&
    [depth.start, depth.end].every(isKnownOnEntry) &&
    // A sum that may be reordered takes its lanes along the inner loop, which already walks along memory.
    (isAlongRows ? hasLanes(columns, facts, context) : carriedBy(inner.body).some(({ kind }) => kind !== "reduction"));
  const reads = repeatedReads(rows, columns, facts, context.target).filter(gains).slice(0, blocking.mostPanels);
  if (reads.length === 0) return undefined;
  const widest = Math.max(BYTES.f32, ...reads.map(({ load }) => BYTES[storedScalar(load.access)]));
  return { rows, columns, reads, width: cacheLineBytes / widest };
}

/** Whether the columns of the first row or of the last include those of all the others, as in a triangle. */
function hasHull(rows: For, columns: For, facts: Facts): boolean {
  const isInvariant = invarianceIn(rows);
  const [moving, ...others] = [columns.start, columns.end].filter((bound) => !isInvariant(bound));
  if (!moving) return true;
  if (others.length > 0 || !functionsOf([rows.index], rows)(moving)) return false;
  const form = facts.within(() => {
    facts.enter(rows);
    return facts.formOf(moving);
  });
  return movesOnlyWith(form, rows) && Math.abs(factorOf(form, rows.index)) <= 1;
}

function blocked(product: Product, facts: Facts, context: NestContext): Body {
  const { rows, columns } = product;
  const build = new Builder({ span: rows.span }, facts.definitions);
  const outermostRows = [rows.start, build.compute("subtract", rows.end, 1)];
  const hull = (operation: "min" | "max", bound: Operand): Operand =>
    build.compute(
      operation,
      ...outermostRows.map((row) => recompute(bound, new Map([[rows.index, row]]), rows, build)),
    );
  const [first, end] = [hull("min", columns.start), hull("max", columns.end)];
  const pays = paysToPack(product, build.compute("subtract", end, first), build, context);
  const { isKnownOnEntry } = factsOf({ ...facts.fn, body: [...facts.fn.body, ...build.statements] });
  // Room is set aside on entry, and none should be for a copy that will not be made.
  const depths = product.reads.map(({ depth }) => {
    const steps = build.compute("subtract", depth.end, depth.start);
    const { mostDepth } = context.targets.webassembly.blocking;
    return isKnownOnEntry(pays) ? build.compute("select", pays, steps, ZERO) : build.compute("min", steps, mostDepth);
  });

  const at = rows.body.indexOf(columns);
  const isPure = ({ kind }: Statement): boolean => kind === "compute" || kind === "load";
  const [before, after] = [rows.body.slice(0, at), rows.body.slice(at + 1)];
  const opening = before.filter(isPure);
  build.branch(
    pays,
    () => {
      build.appendAll(cloneBody([{ ...rows, body: before }]));
      build.appendAll(cloneBody([panelLoop(product, opening, [first, end], depths, build)]));
      build.appendAll(cloneBody([{ ...rows, body: [...opening, ...after] }]));
    },
    () => build.append(rows),
  );
  return build.statements;
}

/** A count that has wrapped is negative, or else belongs to a range that is empty. */
function paysToPack({ rows, reads, width }: Product, columns: Operand, build: Builder, context: NestContext): Operand {
  const { leastRows, leastDepth, mostDepth, cachedBytes, leastSharedPanels } = context.targets.webassembly.blocking;
  const isAtLeast = (count: Operand, least: number): Operand => build.compute("greaterOrEqual", count, least);
  const stepsOf = ({ depth }: RepeatedRead): Operand => build.compute("subtract", depth.end, depth.start);
  const [{ load }] = reads;
  const scalars = build.compute("multiply", build.convert("f64", columns), build.convert("f64", stepsOf(reads[0])));
  return build.all([
    build.compute("less", rows.start, rows.end),
    isAtLeast(build.compute("subtract", rows.end, rows.start), leastRows),
    isAtLeast(columns, rows.hints.pinned ? leastSharedPanels * width : 1),
    ...reads.flatMap((read) => [
      ...read.conditions,
      isAtLeast(stepsOf(read), leastDepth),
      build.compute("lessOrEqual", stepsOf(read), mostDepth),
    ]),
    ...(reads.every(({ isAlongRows }) => isAlongRows)
      ? [isAtLeast(scalars, cachedBytes / BYTES[storedScalar(load.access)])]
      : []),
  ]);
}

function panelLoop(
  { rows, columns, reads, width }: Product,
  opening: Body,
  [start, end]: readonly Operand[],
  depths: readonly Operand[],
  build: Builder,
): For {
  const from = newValue("i32", "panel");
  const { statements: body } = build.detached(() => {
    const count = build.compute("min", build.compute("subtract", end, from), width);
    const to = named(build.compute("add", from, count), "panelEnd");
    const panels = reads.map((read, at): Panel => {
      const { access } = read.load;
      return {
        ...read,
        buffer: { name: `${access.buffer.name}.panel`, scalar: storedScalar(access), role: "scratch" },
        extents: [int(width), depths[at]],
        from,
        to,
      };
    });
    for (const panel of panels) fillPanel(panel, rows, columns, build);

    const fromPanels = rewriteStatements(columns.body, (statement) => {
      const panel = panels.find(({ load }) => load === statement);
      if (!panel) return undefined;
      const own = new Builder({ span: statement.span });
      own.append({ ...panel.load, access: accessIn(panel, columns.index, panel.inner.index, own) });
      return own.statements;
    });
    const row = build.detached(() => {
      build.appendAll(opening);
      const isInvariant = invarianceIn(rows);
      build.append({
        ...columns,
        start: isInvariant(columns.start) ? from : build.compute("max", columns.start, from),
        end: isInvariant(columns.end) ? to : build.compute("min", columns.end, to),
        body: fromPanels,
      });
    });
    build.append({ ...rows, body: row.statements, hints: {} });
  });
  const hints: For["hints"] = { ...rows.hints, independent: true };
  return { kind: "for", span: rows.span, label: { name: "panels" }, index: from, start, end, step: width, body, hints };
}
