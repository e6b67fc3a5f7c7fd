/** Places: what can be assigned, or passed for a `mut` parameter. */
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import { replacing, type Advice } from "../../diagnostics/problem.ts";
import { pathTo } from "../../typed/paths.ts";
import type { Expression } from "../../typed/tree.ts";
import { isListType } from "../../typed/types.ts";
import { mapIndices } from "../../typed/views/reindexing.ts";
import { adviceForCopy } from "../advice/copies.ts";
import { findBinding, type Scope } from "../context.ts";
import { hold, isInvalid, type LetBinding } from "../expressions/nodes.ts";
import { quoted, report } from "../report.ts";

/** Says whether `place` can be written, and reports why not. */
export function checkWritable(place: Expression, scope: Scope): boolean {
  if (isInvalid(place)) return false;
  const path = pathTo(place);
  const [root] = path;
  if (root.kind !== "local" || root.local.mode === "value") {
    report(scope, statementProblems.notWritable, place.span, { place: quoted(place) }, adviceFor(root, scope));
    return false;
  }
  const repeats = path.some((step) => step.kind === "swizzle" && new Set(step.lanes).size < step.lanes.length);
  if (repeats) report(scope, statementProblems.repeatedLane, place.span, { place: quoted(place) });
  return !repeats;
}

function adviceFor(root: Expression, scope: Scope): Advice | string | undefined {
  if (root.kind === "extent" && isListType(root.target.type)) {
    return "to empty a list, call `.clear()`; to shorten it, call `.pop()` or assign it a slice: `xs = xs[..n]`";
  }
  if (root.kind === "border") return "a border is read-only: write to the buffer that it wraps";
  const name = root.kind === "local" ? root.local.name : /^[\p{ID_Continue}$]*/u.exec(quoted(root).slice(1))?.[0];
  const binding = name && (root.kind === "local" || root.kind === "constant") ? findBinding(scope, name) : undefined;
  const { copies, origins } = scope.checker;
  // A `const` number that is assigned was most likely meant as a variable.
  if (root.kind === "local" && (copies.has(root.local) || (origins.has(root.local) && root.type.kind !== "scalar"))) {
    const { hint, fixes } = adviceForCopy(root.local, scope.checker);
    return { hint: `${hint}; to change only a copy, make one with \`let\``, fixes };
  }
  if (!binding) return undefined;
  if (binding.symbol.kind === "parameter") {
    if (root.type.kind === "scalar") return `copy it first: \`let ${name} = ${name};\``;
    return `declare it as \`mut ${name}\` in a \`kernel\`, or copy it with \`let\``;
  }
  if (!binding.declared) return undefined;
  const { keyword } = binding.declared;
  // What a pattern names without a `const` before it is a part of a copy, which no other keyword could change.
  if (!keyword) return `\`${name}\` is a copy: assign the whole that it came from, or make a variable with \`let\``;
  return { hint: `declare \`${name}\` with \`let\``, fixes: [replacing(keyword, "let")] };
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
