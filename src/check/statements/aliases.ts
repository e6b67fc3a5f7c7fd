/**
 * `mut` names for places. The place's indices are computed where the name is made, and each use of the name is the
 * place itself. So every rule and analysis that knows places knows these names too, and they cost nothing.
 *
 *     mut a = bodies[next()];  a.vel += kick;   →   const i = next();  check bodies[i];  bodies[i].vel += kick;
 */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { placeProblems } from "../../diagnostics/catalogue/places.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { replacing, type Advice } from "../../diagnostics/problem.ts";
import { pathTo } from "../../typed/paths.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression, Local, Statement } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import { adviceForOriginal } from "../advice/copies.ts";
import type { Sequence } from "../builtins/sequences.ts";
import { checkValue } from "../calls/arguments.ts";
import type { Scope } from "../context.ts";
import {
  constant,
  construct,
  declarations,
  invalid,
  isInvalid,
  lambdaGiving,
  newLocal,
  read,
  unnarrowed,
} from "../expressions/nodes.ts";
import type { LetBinding } from "../expressions/nodes.ts";
import { quoted, report } from "../report.ts";
import { asRead, asStored } from "../types/convert.ts";
import { resolveType } from "../types/resolve-type.ts";
import { arrayOf, bufferOf, hasError, I32, sameType } from "../types/type-rules.ts";
import { bindLocal } from "./locals.ts";
import { checkWritable, pinned } from "./places.ts";
import { partsFor } from "./variables.ts";

/** A loop over a fixed array up to this long is written out, as it is with `const`. */
const LONGEST_UNROLLED = 16;

/** `keyword` is where `mut` stands, if it is this variable's alone. */
export function checkAlias({ pattern, type, value }: Syntax.Variable, scope: Scope, keyword?: Span): Statement[] {
  const written = type && resolveType(type, scope);
  const given = asStored(checkValue(value!, scope));
  const advice = { hint: "to keep a value and change it, write `let`", fixes: keyword && [replacing(keyword, "let")] };
  const place = asPlace(written?.kind === "optional" ? unnarrowed(given) : given, scope, advice);
  if (written && !hasError(written) && !isInvalid(place) && !isTypeOf(place, written)) {
    const details = { expected: spellType(written), actual: spellType(place.type) };
    report(
      scope,
      typeProblems.mismatch,
      place.span,
      details,
      "a `mut` name has its place's own type: leave the type out",
    );
  }
  const bindings: LetBinding[] = [];
  const pinnedPlace = pinned(place, bindings);
  const check = isInvalid(place) || !mayBeOutside(pinnedPlace) ? undefined : pinnedPlace;
  return [...declarations(bindings, place.span), ...declareAliases(pattern, pinnedPlace, scope, check)];
}

function isTypeOf(place: Expression, type: Type): boolean {
  return sameType(place.type, type) || sameType(asRead(place).type, type);
}

/** `adviceForValue` is for what is computed, and so is no part of any variable. */
function asPlace(value: Expression, scope: Scope, adviceForValue: Advice | string): Expression {
  const [root] = pathTo(value);
  if (isInvalid(value) || (root.kind === "local" && root.local.mode !== "value")) {
    return checkWritable(value, scope) ? value : invalid(value.span);
  }
  const advice =
    root.kind === "local" && root.local.name !== ""
      ? `${adviceForOriginal(root.local, scope.checker)}, or write \`let\` for a copy`
      : adviceForValue;
  return report(scope, placeProblems.notAPlace, value.span, { value: quoted(value) }, advice);
}

/** What an earlier name stands for has been checked already. */
function mayBeOutside(place: Expression): boolean {
  const path = pathTo(place);
  return path
    .slice(path.findLastIndex((step) => step.alias) + 1)
    .some(({ kind }) => kind === "index" || kind === "view");
}

/** Brings the names of a pattern into scope. `check` is a place whose bounds are yet to be checked. */
function declareAliases(pattern: Syntax.Pattern, place: Expression, scope: Scope, check?: Expression): Statement[] {
  const { span } = pattern;
  const alias = newLocal(place.type, span, pattern.kind === "name" ? pattern.text : "", "mut");
  const made: Statement = { kind: "alias", alias, place, isInRange: !check, span: check?.span ?? span };
  if (pattern.kind === "name") {
    scope.checker.aliases.set(alias, place);
    bindLocal(scope, alias, "variable", false, { ...place, alias });
    return [made];
  }
  const parts = partsFor(pattern, place, scope).flatMap(([inner, part]) => declareAliases(inner, part, scope));
  return [made, ...parts];
}

export interface AliasLoop {
  /** What runs once, before the loop. */
  readonly before: readonly Statement[];
  readonly indices: Expression;
  /** Gives the loop's own variable, and the statements that name its element. */
  open(scope: Scope): { readonly index: Local; readonly names: readonly Statement[] };
}

/** `for (mut b of bodies)` counts through the indices, and names the element at each. */
export function aliasLoop(pattern: Syntax.Pattern, given: Sequence | undefined, scope: Scope): AliasLoop {
  const { span } = pattern;
  const bindings: LetBinding[] = [];
  const hint =
    "to change elements, loop over the sequence that holds them, and pick some with `if`; to read them, write `const`";
  const place = pinned(given ? asPlace(given, scope, hint) : invalid(span), bindings);
  const { type } = place;
  const isSequence = type.kind === "array" || type.kind === "buffer";
  const index = newLocal(type.kind === "buffer" && type.rank > 1 ? arrayOf(I32, type.rank) : I32, span);
  const elementIn = (target: Expression): Expression =>
    isSequence ? { kind: "index", target, indices: [read(index)], type: type.element, span } : invalid(span);
  // The loop holds on to its sequence as a name for each element would, for as long as it may go round again.
  const whole = newLocal(type, span, pattern.kind === "name" ? pattern.text : "", "mut");
  scope.checker.aliases.set(whole, elementIn(place));
  const made: Statement = { kind: "alias", alias: whole, place, isInRange: !mayBeOutside(place), span: place.span };
  return {
    before: [...declarations(bindings, place.span), made],
    indices: isSequence ? allIndices(place as Sequence) : place,
    open: (inner) => ({ index, names: declareAliases(pattern, elementIn({ ...place, alias: whole }), inner) }),
  };
}

/** The index of each element in turn. That of a grid is a vector. */
function allIndices(target: Sequence): Expression {
  const { type, span } = target;
  const whole = (value: number): Expression => constant(value, I32, span);
  const upTo = (end: Expression): Expression => ({ kind: "range", start: whole(0), end, type: bufferOf(I32), span });
  if (type.kind === "array") {
    if (type.length > LONGEST_UNROLLED) return upTo(whole(type.length));
    return constant([...Array(type.length).keys()], arrayOf(I32, type.length), span);
  }
  const axes = [..."xyz".slice(0, type.rank)].map((name) => newLocal(I32, span, name));
  const counts = axes.map((_, axis): Expression => ({ kind: "extent", target, axis, type: I32, span }));
  if (type.rank === 1) return upTo(counts[0]);
  const element = arrayOf(I32, type.rank);
  const lanes = axes.map((axis) => read(axis));
  const callback = lambdaGiving(axes, construct(lanes, element, span), span);
  return { kind: "generate", counts, callback, type: { kind: "buffer", element, rank: type.rank }, span };
}
