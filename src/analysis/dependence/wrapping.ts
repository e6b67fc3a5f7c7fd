/**
 * Index forms are true only up to a multiple of 2³², so `a[i * 65536]` is one place for i = 0 and i = 65536. That
 * cannot happen to an access that every iteration makes, in short steps: each index is in range, so no step between two
 * has wrapped. Its form is then off by the same amount all through, and so are two forms that start close together.
 */
import type { Definitions } from "../../ir/definitions.ts";
import { isLoop, type Operand } from "../../ir/ir.ts";
import { sameLocation } from "../aliasing.ts";
import {
  atom,
  coefficientOf,
  minus,
  modularFormOf,
  plus,
  scale,
  times,
  valuesIn,
  type IndexForm,
} from "../index-form.ts";
import { exitsEarly, type For } from "../loops.ts";
import { isShort } from "./overlap.ts";
import { accessOf, type NestSurvey, type Site } from "./sites.ts";

const LONGEST_STEP = 2 ** 24;

/** Whether two indices, one of each site, are equal only if their forms are. */
export function cannotWrap(
  sites: readonly [Site, Site],
  indices: readonly [IndexForm, IndexForm],
  nest: NestSurvey,
  definitions: Definitions,
): boolean {
  const [first, second] = indices.map((index, side) => firstIndex(index, sites[side], nest, definitions));
  if (!first || !second || !isShort(minus(first, second))) return false;
  return sites.every((site) =>
    nest.sites.some((other) => isSameAccess(other, site) && runsEveryIteration(other, nest, definitions)),
  );
}

/** The index in the nest's first iteration, if nothing moves it but loops, each by a short step. */
function firstIndex(
  index: IndexForm,
  { loops }: Site,
  nest: NestSurvey,
  definitions: Definitions,
): IndexForm | undefined {
  const isInvariant = (form: IndexForm): boolean => valuesIn(form).every((value) => nest.depthOf(value) === 0);
  let first = index;
  for (const loop of loops.filter((loop) => loop.kind === "for").reverse()) {
    const stride = coefficientOf(first, loop.index);
    const step = scale(stride, loop.step);
    if (!isShort(step) || !isInvariant(step) || Math.abs(step.constant) > LONGEST_STEP) return undefined;
    const start = modularFormOf(definitions, loop.start);
    first = plus(first, times(stride, minus(start, atom(loop.index))));
  }
  return isInvariant(first) ? first : undefined;
}

function isSameAccess(a: Site, b: Site): boolean {
  const [first, second] = [accessOf(a), accessOf(b)];
  return !!first && !!second && a.loops.at(-1) === b.loops.at(-1) && sameLocation(first, second);
}

/** Whether no test, exit or bound that depends on data can skip the site in some iterations of its loops. */
function runsEveryIteration({ within }: Site, nest: NestSurvey, definitions: Definitions): boolean {
  const followsIndices = (bound: Operand): boolean =>
    valuesIn(modularFormOf(definitions, bound)).every(
      (value) => nest.depthOf(value) === 0 || definitions.get(value)?.kind === "for",
    );
  const isRegular = (loop: For): boolean => !exitsEarly(loop) && [loop.start, loop.end].every(followsIndices);
  const inLoops = within.slice(Math.max(0, within.findIndex(isLoop)));
  return inLoops.every((outer) => outer.kind === "for" && isRegular(outer));
}
