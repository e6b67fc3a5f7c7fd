/** `grid`, `flatten`, `transpose` and `reversed`: the views that are written as calls. */
import type { Expression } from "../../typed/tree.ts";
import type { BufferType } from "../../typed/types.ts";
import type { Reindexing } from "../../typed/views/reindexing.ts";
import { valueOf } from "../calls/arguments.ts";
import type { Call } from "../calls/overloads.ts";
import { invalid, isInvalid } from "../expressions/nodes.ts";
import { viewOf } from "../expressions/subscripts.ts";
import { reportOperand } from "../report.ts";
import { reportMaybeNull, settle } from "../types/coerce.ts";
import type { Builtin } from "./builtin.ts";
import { asIndex } from "./sequences.ts";

type Rank = BufferType["rank"];

export const viewBuiltins: Readonly<Record<string, Builtin>> = {
  grid: {
    parameters: ["xs", "width", "height"],
    arity: [3, 4],
    yields: true,
    doc: "A buffer as a grid of two or three axes, x fastest. Its length must match. It copies nothing, and can be written.",
    call(call) {
      const source = sourceFor(call, [1], "a buffer", "to change the shape of a grid, `flatten` it first");
      const extents = call.args.slice(1).map((extent) => asIndex(valueOf(extent, call.scope), call.scope));
      if (extents.some(isInvalid)) return invalid(call.span);
      return viewFor(call, source, { kind: "grid", extents }, extents.length as Rank);
    },
  },
  flatten: {
    parameters: ["g"],
    yields: true,
    doc: "A grid as a buffer, x first. It copies nothing, and can be written.",
    call: (call) => viewFor(call, sourceFor(call, [2, 3], "a grid"), { kind: "flatten" }, 1),
  },
  transpose: {
    parameters: ["g"],
    yields: true,
    doc: "A grid with its two axes swapped. It copies nothing, and can be written.",
    call: (call) => viewFor(call, sourceFor(call, [2], "a matrix, or a grid with two axes"), { kind: "transpose" }, 2),
  },
  reversed: {
    parameters: ["xs"],
    yields: true,
    doc: "A buffer, a fixed array or a range backwards. It copies nothing, and can be written.",
    call(call) {
      const hint = "reverse one row with `reversed(g[.., y])`, or all the cells with `reversed(flatten(g))`";
      return viewFor(call, sourceFor(call, [1], "a buffer, a fixed array or a range", hint), { kind: "reversed" }, 1);
    },
  },
};

/** The first argument, if it has one of these ranks. `hintForGrid` is the advice where it is a grid that has not. */
function sourceFor(
  { name, args, scope }: Call,
  ranks: readonly Rank[],
  needs: string,
  hintForGrid?: string,
): Expression {
  const source = settle(valueOf(args[0], scope), scope);
  const { type } = source;
  if (type.kind === "optional") return reportMaybeNull(source, scope);
  const rank = type.kind === "buffer" ? type.rank : type.kind === "array" ? 1 : undefined;
  if (isInvalid(source) || (rank && ranks.includes(rank))) return source;
  return reportOperand(source, needs, { name, scope }, type.kind === "buffer" ? hintForGrid : undefined);
}

/** A fixed array is first sliced whole, so that only slices have to deal with one. */
function viewFor({ span, scope }: Call, source: Expression, view: Reindexing<Expression>, rank: Rank): Expression {
  const whole: Reindexing<Expression> = { kind: "slice", subscripts: [{ kind: "range" }] };
  const buffer = source.type.kind === "array" ? viewOf(source, whole, 1, source.span, scope) : source;
  return viewOf(buffer, view, rank, span, scope);
}
