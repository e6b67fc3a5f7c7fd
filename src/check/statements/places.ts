/** Places: what can be assigned, or passed for a `mut` parameter. */
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import { replacing, type Advice } from "../../diagnostics/problem.ts";
import type { Expression, Local } from "../../typed/tree.ts";
import { mapIndices } from "../../typed/views.ts";
import { adviceForCopy, originalOf } from "../advice/copies.ts";
import { pathTo } from "../../typed/paths.ts";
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
    case "view":
      return {
        ...place,
        target: pinned(place.target, bindings),
        view: mapIndices(place.view, (index) => hold(index, bindings)),
      };
    default:
      return place;
  }
}
