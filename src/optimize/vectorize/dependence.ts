/**
 * The dependence test: can two different iterations of a loop touch one scalar, with at least one of them writing it?
 *
 *     a[i] = a[i] + 1              no
 *     a[i * n + j], j in 0..n      no: each iteration keeps to a row of its own
 *     a[i] = a[i - 1]              yes, one iteration apart
 *     a[index[i]] += 1             perhaps, so yes
 */
import type { Access, IrBuffer, Operand, Value } from "../../ir/ir.ts";
import { resultsOf } from "../../ir/walk.ts";
import { areDifferentFields } from "./addresses.ts";
import { isLoop, isMemory, placesIn, type Facts, type ForLoop, type Memory, type Placed } from "./facts.ts";
import {
  collect,
  constant,
  constantOf,
  expander,
  isMultipleOf,
  minus,
  plus,
  times,
  type Polynomial,
  type Term,
} from "./polynomial.ts";

export interface Collision {
  readonly store: Memory;
  /** A load or a store; `store` itself if it can write one place twice. */
  readonly other: Memory;
  /** How many iterations apart they meet, if that is known. */
  readonly distance?: number;
  /** Lanes reach the two in the same order as the scalar loop does, so only threads are kept from it. */
  readonly keepsOrder: boolean;
}

interface Site extends Placed {
  readonly statement: Memory;
  readonly position: number;
}

interface Scope {
  readonly facts: Facts;
  readonly loop: ForLoop;
  readonly expand: (operand: Operand) => Polynomial;
  /** Values that may differ from one iteration to the next, or within one. */
  readonly changing: ReadonlySet<Value>;
}

export function collisionsIn(facts: Facts, loop: ForLoop): Collision[] {
  const places = placesIn(loop.body);
  const scope: Scope = { facts, loop, expand: expander(facts), changing: changingValues(loop, places) };
  const collisions: Collision[] = [];
  for (const sites of sharedSites(places).values()) {
    for (const store of sites.filter((site) => site.statement.kind === "store")) {
      for (const other of sites) {
        if (other.statement.kind === "store" && other.position < store.position) continue;
        const meeting = meet(scope, store, other);
        if (meeting === "never") continue;
        const distance = meeting === "unknown" ? undefined : Math.abs(meeting);
        const keepsOrder = lanesKeepOrder(store, other, meeting);
        collisions.push({ store: store.statement, other: other.statement, distance, keepsOrder });
        if (!keepsOrder && distance === undefined) return collisions;
      }
    }
  }
  return collisions;
}

function changingValues(loop: ForLoop, places: readonly Placed[]): Set<Value> {
  const changing = new Set([loop.index]);
  for (const { statement } of places) {
    const steady =
      statement.kind === "compute" &&
      statement.operands.every((operand) => operand.kind === "literal" || !changing.has(operand));
    if (!steady) for (const result of resultsOf(statement)) changing.add(result);
  }
  return changing;
}

/** The accesses to each buffer, leaving out those that an iteration allocates for itself. */
function sharedSites(places: readonly Placed[]): Map<IrBuffer, Site[]> {
  const sites = new Map<IrBuffer, Site[]>();
  const own = new Set<IrBuffer>();
  places.forEach((place, position) => {
    const { statement } = place;
    if (statement.kind === "allocate") own.add(statement.buffer);
    if (statement.kind === "call") for (const buffer of statement.bufferResults) own.add(buffer);
    if (!isMemory(statement) || own.has(statement.access.buffer)) return;
    const { buffer } = statement.access;
    if (!sites.has(buffer)) sites.set(buffer, []);
    sites.get(buffer)?.push({ ...place, statement, position });
  });
  return sites;
}

/** A number says how many iterations after `store` the other access reaches the same place. */
type Meeting = "never" | "unknown" | number;

function lanesKeepOrder(store: Site, other: Site, meeting: Meeting): boolean {
  if (store.within.some(isLoop) || other.within.some(isLoop)) return false;
  if (store === other) return true;
  const readsAhead = typeof meeting === "number" && meeting < 0;
  return readsAhead && other.statement.kind === "load" && other.position < store.position;
}

function meet(scope: Scope, store: Site, other: Site): Meeting {
  const [a, b] = [store.statement.access, other.statement.access];
  if (areDifferentFields(a, b)) return "never";
  if (!haveOneLayout(scope, a, b)) return "unknown";
  const [here, there] = [a, b].map((access) => [...access.indices, access.field].map(scope.expand));
  const meetings = here.map((index, axis) => meetOnAxis(scope, index, there[axis]));
  if (meetings.includes("never")) return "never";
  return meetings.find((meeting) => meeting !== "unknown") ?? "unknown";
}

function haveOneLayout({ expand }: Scope, a: Access, b: Access): boolean {
  if (a.stride !== b.stride || a.indices.length !== b.indices.length) return false;
  return a.extents.slice(0, -1).every((extent, axis) => minus(expand(extent), expand(b.extents[axis])).length === 0);
}

function meetOnAxis(scope: Scope, a: Polynomial, b: Polynomial): Meeting {
  const { index, step } = scope.loop;
  const [left, right] = [collect(a, index), collect(b, index)];
  const slope = left.coefficient;
  if (minus(slope, right.coefficient).length > 0 || !isSteady(scope, slope)) return "unknown";
  const gap = isSteady(scope, left.rest) && isSteady(scope, right.rest) ? minus(left.rest, right.rest) : undefined;
  const [pace, offset] = [constantOf(times(slope, constant(step))), gap && constantOf(gap)];
  if (pace === 0) return offset ? "never" : "unknown";
  if (pace !== undefined && offset !== undefined) return offset === 0 || offset % pace !== 0 ? "never" : offset / pace;
  const apart = keepToRows(scope, slope, left.rest, right.rest) || keepToColumns(scope, slope, left.rest, right.rest);
  return apart ? "never" : "unknown";
}

function isSteady({ changing }: Scope, polynomial: Polynomial): boolean {
  return polynomial.every((term) => term.factors.every((factor) => !changing.has(factor)));
}

/** `i * n + j`: whatever the inner loops add, it spans less than one step of `i`. */
function keepToRows(scope: Scope, slope: Polynomial, a: Polynomial, b: Polynomial): boolean {
  const sizes = new Set<Value>();
  const [lowA, highA, lowB, highB] = [a, b].flatMap((rest) => [-1, 1].map((side) => bound(scope, rest, side, sizes)));
  if (!lowA || !highA || !lowB || !highB) return false;
  const room = minus(times(slope, constant(Math.abs(scope.loop.step))), constant(1));
  return [minus(highA, lowB), minus(highB, lowA)].every((span) => isNonNegative(scope, minus(room, span), sizes));
}

/**
 * The lowest (-1) or highest (1) that a polynomial gets as inner loops run. Adds to `sizes` the loop ends that must be
 * positive for those loops to run at all.
 */
function bound(scope: Scope, polynomial: Polynomial, side: number, sizes: Set<Value>): Polynomial | undefined {
  const moving = polynomial.flatMap((term) => term.factors).filter((factor) => scope.changing.has(factor));
  if (moving.length === 0) return polynomial;
  const loops = moving.map((factor) => scope.facts.definitions.get(factor));
  for (const inner of loops) {
    if (inner?.kind !== "for" || inner === scope.loop || inner.step < 0) return undefined;
    if (inner.end.kind === "value" && isNonNegative(scope, scope.expand(inner.start), sizes)) sizes.add(inner.end);
  }
  const [inner] = loops;
  if (inner?.kind !== "for") return undefined;
  const { coefficient, rest } = collect(polynomial, inner.index);
  if (!isSteady(scope, coefficient)) return undefined;
  const rises = isNonNegative(scope, coefficient, sizes);
  if (!rises && !isNonNegative(scope, minus([], coefficient), sizes)) return undefined;
  const start = scope.expand(inner.start);
  // A start that moves, as in a triangle, is still no lower than zero.
  const first = !isSteady(scope, start) && isNonNegative(scope, start, sizes) ? [] : start;
  const extreme = rises === side > 0 ? minus(endOf(scope, inner, sizes), constant(1)) : first;
  return bound(scope, plus(rest, times(coefficient, extreme)), side, sizes);
}

/** The length of a slice is `max(to, from) - from`, which is `to - from` whenever a loop over it runs. */
function endOf(scope: Scope, loop: ForLoop, sizes: ReadonlySet<Value>): Polynomial {
  const end = scope.expand(loop.end);
  if (!isNonNegative(scope, scope.expand(loop.start), sizes)) return end;
  for (const { coefficient, factors } of end) {
    const larger = coefficient === 1 && factors.length === 1 ? scope.facts.definitions.get(factors[0]) : undefined;
    if (larger?.kind !== "compute" || larger.operation !== "max") continue;
    const [a, b] = larger.operands.map((operand) => plus(collect(end, factors[0]).rest, scope.expand(operand)));
    if (a.length === 0 || b.length === 0) return plus(a, b);
  }
  return end;
}

/** `t * n + i` with `i` in `0..n`: all else that differs is a multiple of the whole range of `i`. */
function keepToColumns(scope: Scope, slope: Polynomial, a: Polynomial, b: Polynomial): boolean {
  const { start, end, step } = scope.loop;
  if (step < 0 || constantOf(slope) === undefined) return false;
  const moves = (term: Term): boolean => !isSteady(scope, [term]);
  const differences = [...a.filter(moves), ...b.filter(moves), ...minus(a, b)];
  const [first, last] = [scope.expand(start), scope.expand(end)];
  const ranges = [minus(last, first)];
  // `1..n - 1` lies within `0..n`.
  const widened = last.filter((term) => term.factors.length > 0 || term.coefficient > 0);
  if (isNonNegative(scope, first, new Set())) ranges.push(widened);
  return ranges.some((range) => {
    const [period, ...others] = times(range, slope);
    if (!period || others.length > 0) return false;
    const left = differences.filter((term) => !isMultipleOf(term, period));
    // With a slope of 4, constants that differ by 1, 2 or 3 pick different scalars of one element.
    const offset = constantOf(left);
    return offset !== undefined && Math.abs(offset) < Math.abs(constantOf(slope) ?? 0);
  });
}

function isNonNegative(scope: Scope, polynomial: Polynomial, sizes: ReadonlySet<Value>): boolean {
  const holds = (factor: Value): boolean => {
    if (sizes.has(factor) || scope.facts.fn.extents.includes(factor)) return true;
    const definition = scope.facts.definitions.get(factor);
    if (definition?.kind !== "for" || definition.step < 0) return false;
    return isNonNegative(scope, scope.expand(definition.start), sizes);
  };
  return polynomial.every((term) => term.coefficient > 0 && term.factors.every(holds));
}
