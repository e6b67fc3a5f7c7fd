/** Places: what can be assigned, or passed for a `mut` parameter, and when two of them overlap. */
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import { replacing, type Advice } from "../../diagnostics/problem.ts";
import type { Expression, Local } from "../../typed/tree.ts";
import { childrenOf, type TypedNode } from "../../typed/walk.ts";
import { adviceForCopy, originalOf } from "../advice/copies.ts";
import { pathTo, rootOf } from "../expressions/paths.ts";
import { quoted } from "../types/coerce.ts";
import { findBinding, report, type Scope } from "../context.ts";
import { hold, isInvalid, type LetBinding } from "../expressions/nodes.ts";

/** Says whether `place` can be written, and reports why not. */
export function checkWritable(place: Expression, scope: Scope): boolean {
  if (isInvalid(place)) return false;
  const path = pathTo(place);
  const [root] = path;
  if (root.kind !== "local" || root.local.mode === "value") {
    report(scope, statementProblems.notWritable, place.span, { place: quoted(place) }, adviceFor(root, scope));
    return false;
  }
  const { writes } = scope.checker;
  if (!writes.get(root.local)?.push(place.span)) writes.set(root.local, [place.span]);
  const repeats = path.some((step) => step.kind === "swizzle" && new Set(step.lanes).size < step.lanes.length);
  if (repeats) report(scope, statementProblems.repeatedLane, place.span, { place: quoted(place) });
  return !repeats;
}

function adviceFor(root: Expression, scope: Scope): Advice | string | undefined {
  if (root.kind === "border") return "a border is read-only: write to the buffer that it wraps";
  const name = root.kind === "local" ? root.local.name : /^[\p{ID_Continue}$]*/u.exec(quoted(root).slice(1))?.[0];
  const binding = name && (root.kind === "local" || root.kind === "constant") ? findBinding(scope, name) : undefined;
  if (root.kind === "local" && scope.checker.copies.has(root.local)) {
    return `\`${name}\` is a copy: to change a sequence, assign to its \`xs[i]\`; for a variable, copy \`${name}\` with \`let\``;
  }
  if (!binding) return undefined;
  if (binding.symbol.kind === "parameter") {
    if (root.type.kind === "scalar") return `copy it first: \`let ${name} = ${name};\``;
    return `declare it as \`mut ${name}\` in a \`kernel\`, or copy it with \`let\``;
  }
  const { value, keyword } = binding.declared ?? {};
  const original = value && root.type.kind !== "scalar" ? originalOf(value) : undefined;
  if (!original || root.kind !== "local") {
    return { hint: `declare \`${name}\` with \`let\``, fixes: keyword && [replacing(keyword, "let")] };
  }
  const { hint, fixes } = adviceForCopy(root.local, original, scope.checker);
  return { hint: `${hint}; to change only the copy, declare it with \`let\``, fixes };
}

/** Notes that an optional variable is not null. */
export function notePresence(local: Local, { frame }: Scope): void {
  frame.present = new Set([...frame.present, local]);
}

/** Notes that an optional variable may be null again. */
export function forgetPresence(local: Local, scope: Scope): void {
  const { frame, checker } = scope;
  if (frame.present.has(local)) frame.present = new Set([...frame.present].filter((other) => other !== local));
  let home: Scope | undefined = scope;
  while (home && !home.names.has(local.name)) home = home.parent;
  if (home?.frame.returns !== frame.returns) checker.unstable.add(local);
}

/** The same place, with its indices computed once and added to `bindings`. */
export function pinned(place: Expression, bindings: LetBinding[]): Expression {
  switch (place.kind) {
    case "unwrap":
      return { ...place, operand: pinned(place.operand, bindings) };
    case "field":
    case "swizzle":
      return { ...place, target: pinned(place.target, bindings) };
    case "index":
      return {
        ...place,
        target: pinned(place.target, bindings),
        indices: place.indices.map((index) => hold(index, bindings)),
      };
    case "slice":
      return {
        ...place,
        target: pinned(place.target, bindings),
        start: hold(place.start, bindings),
        end: hold(place.end, bindings),
      };
    default:
      return place;
  }
}

export type Overlap = "never" | "maybe" | "always";

export function overlapOf(a: Expression, b: Expression): Overlap {
  if (rootOf(a) !== rootOf(b)) return "never";
  const [first, second] = [a, b].map((place) => pathTo(place).filter((step) => step.kind !== "unwrap"));
  let result: Overlap = "always";
  for (let i = 1; i < Math.max(first.length, second.length); i++) {
    const [one, other] = [first.at(i), second.at(i)];
    if (!one || !other) return (one ?? other)?.kind === "slice" && !positionsOf((one ?? other)!) ? "maybe" : result;
    const step = overlapOfSteps(one, other);
    if (step === "never") return step;
    if (step === "maybe") result = step;
    // Positions inside a slice or a swizzle count from another start.
    const isWindow = [one, other].some(({ kind }) => kind === "slice" || kind === "swizzle");
    if (isWindow) return i + 1 === first.length && i + 1 === second.length ? result : "maybe";
  }
  return result;
}

function overlapOfSteps(a: Expression, b: Expression): Overlap {
  if (a.kind === "index" && b.kind === "index") {
    const axes = a.indices.map((index, axis) => overlapOfIndices(index, b.indices[axis]));
    return axes.includes("never") ? "never" : axes.includes("maybe") ? "maybe" : "always";
  }
  const [first, second] = [positionsOf(a), positionsOf(b)];
  if (!first || !second) return "maybe";
  return first.some(([start, end]) => second.some((other) => start < other[1] && other[0] < end)) ? "always" : "never";
}

function overlapOfIndices(a: Expression, b: Expression): Overlap {
  if (a.kind === "constant" && b.kind === "constant") return a.value === b.value ? "always" : "never";
  return isSameValue(a, b) ? "always" : "maybe";
}

/** Whether two expressions are one computation on the same names. */
function isSameValue(a: TypedNode, b: TypedNode): boolean {
  const [first, second] = [a, b].map(childrenOf);
  return isSameStep(a, b) && first.length === second.length && first.every((part, i) => isSameValue(part, second[i]));
}

function isSameStep(a: TypedNode, b: TypedNode): boolean {
  switch (a.kind) {
    case "constant":
      return b.kind === a.kind && a.value === b.value;
    case "local":
      return b.kind === a.kind && a.local === b.local;
    case "elementwise":
      return b.kind === a.kind && a.operation === b.operation;
    case "field":
      return b.kind === a.kind && a.field === b.field;
    case "extent":
      return b.kind === a.kind && a.axis === b.axis;
    default:
      return a.kind === "index" && b.kind === "index";
  }
}

/** The half-open runs of positions that a step selects, if they are known and there are any. */
function positionsOf(step: Expression): [number, number][] | undefined {
  const known = (value: Expression): number => (value.kind === "constant" ? Number(value.value) : NaN);
  const single = (position: number): [number, number] => [position, position + 1];
  let runs: [number, number][] = [];
  if (step.kind === "field") runs = [single(step.field)];
  else if (step.kind === "swizzle") runs = step.lanes.map(single);
  else if (step.kind === "index") runs = [single(known(step.indices[0]))];
  else if (step.kind === "slice") runs = [[known(step.start), known(step.end)]];
  return runs.every(([start, end]) => start < end) ? runs : undefined;
}
