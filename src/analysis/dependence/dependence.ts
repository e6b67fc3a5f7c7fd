/**
 * The dependence test: which accesses of a loop nest can touch one scalar, at least one of them writing it, and how
 * many iterations apart.
 *
 *     for (i) for (j) a[j, i] = a[j + 1, i - 1]          the store reaches the load at the distances (1, -1)
 *     for (i) for (j of 0..i) a[j, i] = a[i, j]          none: one stays below the diagonal, the other above
 *     for (i) for (j of 0..n) a[i * n + j] += 1          none between iterations: each keeps to its own row
 *     for (i) a[i] = a[i - delay]                        some, on conditions that `conditions.ts` can test
 *     for (i) a[index[i]] += 1                           perhaps, so yes, at any distance
 *
 * It may report a dependence that never happens. Indices that wrap can meet although their exact values are 2³² apart,
 * so one that multiplies, or adds up several values, counts only if the range prover or `wrapping.ts` rules that out.
 *
 * A change of a nest is legal if each source still runs before its sink. Variables are no part of this:
 * `reductions.ts` sorts out those.
 */
import { definitionsIn, type Definitions } from "../../ir/definitions.ts";
import { newValue, type Body, type Loop, type Operand, type Value } from "../../ir/ir.ts";
import { mayShare, type Surroundings } from "../aliasing.ts";
import { atom, minus, modularFormOf, plus, sameForm, type IndexForm } from "../index-form.ts";
import type { Facts } from "../ranges/facts.ts";
import { rangeOfType, type Range } from "../ranges/range.ts";
import { EXACT_INDEX, type Assumption } from "./assumptions.ts";
import { boundsAt, type Bounds } from "./bounds.ts";
import { areDifferentFields, overlapOf, type Overlap } from "./overlap.ts";
import { accessOf, areExclusive, surveyNest, type Site } from "./sites.ts";
import { casesOf } from "./strides.ts";
import { constrain, isSolvable, rangeIn } from "./system.ts";
import { cannotWrap } from "./wrapping.ts";

export interface Dependence {
  /** The one that runs first. */
  readonly source: Site;
  readonly sink: Site;
  /** The loops around both, outermost first. */
  readonly loops: readonly Loop[];
  /** The outermost of them in which the two are in different iterations. Missing if there is none. */
  readonly carrier?: Loop;
  /**
   * For each of `loops`, how many steps the index has gone from source to sink. The signs are the direction: a range
   * above 0 is `<`, one below is `>`, `[0, 0]` is `=`, and an end that has no bound is infinite.
   */
  readonly distances: readonly Range[];
  /** When it happens, for `conditions.ts`. */
  readonly overlap: Overlap;
  /** Tells the unknowns of `overlap` that are values from before the nest. */
  readonly isKnownBefore: (value: Value) => boolean;
}

export interface DependenceTest {
  /** In the order of the text. */
  readonly sites: readonly Site[];
  /** Those from one site to another. `level` asks for just one carrier, by its place in `loops`. */
  between(source: Site, sink: Site, level?: number): Generator<Dependence>;
  /** All that there are, or that are carried at one level. They are worked out as they are asked for. */
  all(level?: number): Generator<Dependence>;
}

export interface DependenceOptions {
  /** Gives the range prover as it stands before the nest. Without it, nothing is known of bounds. */
  readonly facts?: () => Facts;
  /**
   * Takes it that no index or bound wraps, and is told each time that this matters, for `assumptions.ts` to test.
   * Without it, an index that multiplies counts only as `wrapping.ts` allows.
   */
  readonly assume?: (assumption: Assumption) => void;
}

/** `body` is usually one loop. What its loops share with any further out is one iteration of those. */
export function testDependences(body: Body, around: Surroundings, options: DependenceOptions = {}): DependenceTest {
  const { fn, definitions } = around;
  const nest = surveyNest(body);
  const { sites } = nest;
  const bounds = new Map<Site, Bounds>();
  const counterDepths = new Map<Value, number>();
  const withProducts = (operand: Operand): IndexForm => modularFormOf(definitions, operand, { withProducts: true });
  let facts: Facts | undefined;
  let ownValues: Definitions | undefined;

  function* all(level?: number): Generator<Dependence> {
    for (const store of sites.filter(({ writes }) => writes)) {
      for (const other of sites) {
        if (other.writes && other.position < store.position) continue;
        yield* between(store, other, level);
        if (other !== store) yield* between(other, store, level);
      }
    }
  }

  function* between(source: Site, sink: Site, onlyLevel?: number): Generator<Dependence> {
    if (!(source.writes || sink.writes) || !mayShare(fn, source.buffer, sink.buffer)) return;
    if (areDifferentFields(accessOf(source), accessOf(sink))) return;
    const loops = source.loops.filter((loop, depth) => loop === sink.loops[depth]);
    for (let level = Math.min(source.privateDepth, sink.privateDepth); level <= loops.length; level++) {
      const carrier = loops.at(level);
      const canFollow = carrier !== undefined || (source.position < sink.position && !areExclusive(source, sink));
      if (!canFollow || level !== (onlyLevel ?? level)) continue;
      for (const overlap of overlapsAt(level, carrier, source, sink)) {
        let known: Range[] | undefined;
        yield {
          source,
          sink,
          loops,
          carrier,
          // Most callers ask only whether there is a dependence.
          get distances() {
            return (known ??= loops.map((loop, depth) => distanceIn(loop, depth - level, overlap)));
          },
          overlap,
          isKnownBefore,
        };
      }
    }
  }

  /** Most pairs are told apart by their indices alone, so the bounds are gathered only for those that are not. */
  function overlapsAt(level: number, carrier: Loop | undefined, source: Site, sink: Site): Overlap[] {
    const varies = (value: Value): boolean => (counterDepths.get(value) ?? nest.depthOf(value)) > level;
    const overlap = overlapOf(accessOf(source), accessOf(sink), {
      definitions,
      carrier: carrier?.kind === "for" ? { varies, index: carrier.index, step: carrier.step } : carrier && { varies },
      isExact(a, b) {
        if (cannotWrap([source, sink], [a, b], nest, definitions)) return true;
        if (isProven(a, source) && isProven(b, sink)) return true;
        options.assume?.({ form: a, range: EXACT_INDEX, bounds: boundsOf(source).inequalities });
        options.assume?.({ form: b, range: EXACT_INDEX, bounds: boundsOf(sink).inequalities });
        return options.assume !== undefined;
      },
    });
    if (!isSolvable(overlap.system)) return [];
    const [earlier, { equations, inequalities }] = [boundsOf(source), boundsOf(sink)];
    const known = constrain(earlier, {
      equations: equations.map(overlap.later),
      inequalities: inequalities.map(overlap.later),
    });
    const background = constrain(overlap.background, known);
    return casesOf(constrain(overlap.system, known)).map((system) => ({ ...overlap, system, background }));
  }

  function isProven(index: IndexForm, site: Site): boolean {
    return boundsOf(site).exact.some((form) => sameForm(form, index));
  }

  function boundsOf(site: Site): Bounds {
    facts ??= options.facts?.();
    if (!facts) return { equations: [], inequalities: [], counters: new Map(), exact: [] };
    if (!bounds.has(site)) {
      const access = accessOf(site);
      const indices = access ? [...access.indices, access.field].map(withProducts) : [];
      const { formOf } = facts;
      const assumed = new Map<Operand, IndexForm>();
      const hopefully = (operand: Operand): IndexForm => {
        const form = withProducts(operand);
        if (!sameForm(form, formOf(operand))) assumed.set(operand, form);
        return form;
      };
      const found = boundsAt(site, indices, facts, options.assume ? hopefully : formOf);
      for (const [operand, form] of assumed)
        options.assume?.({ form, range: rangeOfType(operand), bounds: found.inequalities });
      for (const [counter, loop] of found.counters) counterDepths.set(counter, nest.depthOf(loop.index));
      bounds.set(site, found);
    }
    return bounds.get(site)!;
  }

  function isKnownBefore(value: Value): boolean {
    ownValues ??= definitionsIn(body);
    return (definitions.has(value) || fn.parameters.includes(value)) && !ownValues.has(value);
  }

  return { sites, between, all };
}

/** `inward` says how far inside the carrier the loop is. */
function distanceIn(loop: Loop, inward: number, { system, distance, later }: Overlap): Range {
  if (inward < 0) return [0, 0];
  if (inward === 0) return rangeIn(system, distance);
  if (loop.kind === "loop") return [-Infinity, Infinity];
  const gone = newValue("i32");
  const moved = minus(later(atom(loop.index)), atom(loop.index));
  const equation = plus(atom(gone), moved, -Math.sign(loop.step));
  const [lowest, highest] = rangeIn(constrain(system, { equations: [equation] }), gone);
  return [lowest / Math.abs(loop.step), highest / Math.abs(loop.step)];
}
