/**
 * Index forms are true only up to a multiple of 2³², so `a[i * 65536]` is one place for i = 0 and i = 65536. That
 * cannot happen to an access that every iteration makes: each index is in range, so no step between two has wrapped.
 */
import type { Definitions } from "../../ir/definitions.ts";
import { isLoop, type Operand } from "../../ir/ir.ts";
import { sameLocation } from "../aliasing.ts";
import { atom, coefficientOf, minus, modularFormOf, times, valuesIn, type IndexForm } from "../index-form.ts";
import { exitsEarly, type For } from "../loops.ts";
import { hasUnitFactors, isPlainGap } from "./overlap.ts";
import { accessOf, type Nest, type Site } from "./sites.ts";

/** Whether two indices, one of each site, are equal only if their forms are. */
export function cannotWrap(
  sites: readonly [Site, Site],
  indices: readonly [IndexForm, IndexForm],
  nest: Nest,
  definitions: Definitions,
): boolean {
  const [first, second] = indices.map((index, side) => withoutSteps(index, sites[side], nest));
  if (!first || !second || !isPlainGap(minus(first, second))) return false;
  return sites.every((site) =>
    nest.sites.some((other) => isSameAccess(other, site) && runsEveryIteration(other, nest, definitions)),
  );
}

/** Where the index starts, if nothing moves it but loops, each by a constant or by one value. */
function withoutSteps(index: IndexForm, { loops }: Site, nest: Nest): IndexForm | undefined {
  const isInvariant = (form: IndexForm): boolean => valuesIn(form).every((value) => nest.depthOf(value) === 0);
  let start = index;
  for (const loop of loops.filter((loop) => loop.kind === "for")) {
    const stride = coefficientOf(start, loop.index);
    const isOneValue = stride.terms.size === 1 && stride.constant === 0 && hasUnitFactors(stride);
    if (stride.terms.size > 0 && !(isOneValue && isInvariant(stride))) return undefined;
    start = minus(start, times(stride, atom(loop.index)));
  }
  return isInvariant(start) ? start : undefined;
}

function isSameAccess(a: Site, b: Site): boolean {
  const [first, second] = [accessOf(a), accessOf(b)];
  return !!first && !!second && a.loops.at(-1) === b.loops.at(-1) && sameLocation(first, second);
}

/** Whether no test, exit or bound that depends on data can skip the site in some iterations of its loops. */
function runsEveryIteration({ within }: Site, nest: Nest, definitions: Definitions): boolean {
  const followsIndices = (bound: Operand): boolean =>
    valuesIn(modularFormOf(definitions, bound)).every(
      (value) => nest.depthOf(value) === 0 || definitions.get(value)?.kind === "for",
    );
  const isRegular = (loop: For): boolean => !exitsEarly(loop) && [loop.start, loop.end].every(followsIndices);
  const inLoops = within.slice(Math.max(0, within.findIndex(isLoop)));
  return inLoops.every((outer) => outer.kind === "for" && isRegular(outer));
}
