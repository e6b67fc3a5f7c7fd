/** Runs the iterations of a loop several at a time, and those that are left over singly. */
import { priceOf, sizeOf } from "../../analysis/cost.ts";
import { minus } from "../../analysis/index-form.ts";
import type { For } from "../../analysis/loops.ts";
import { walkHot } from "../../analysis/ranges/conditions.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { rewriteWithFacts } from "../../analysis/ranges/traverse.ts";
import { Builder, named } from "../../ir/builder.ts";
import { newValue, type Body, type IrFunction, type Label, type Operand, type Statement } from "../../ir/ir.ts";
import { cloneBody } from "../../ir/walk.ts";
import type { JavaScriptTarget } from "../../target/javascript.ts";
import type { PassContext } from "../pass.ts";

/** Rewrites each loop of step 1, outside the cold ones, that `sizeFor` gives the size of a group for. */
export function regroupLoops(
  fn: IrFunction,
  { budget, targets }: PassContext,
  sizeFor: (loop: For, around: readonly For[]) => number | undefined,
  regroup: (loop: For, size: number, facts: Facts) => Body,
): IrFunction {
  const sizes = new Map<Label, number>();
  walkHot(fn.body, (loop, around) => {
    if (loop.kind !== "for" || loop.step !== 1) return;
    const size = sizeFor(loop, around);
    if (size && budget.spend(size * sizeOf(loop, targets.javascript.sizes))) sizes.set(loop.label, size);
  });
  if (sizes.size === 0) return fn;
  return rewriteWithFacts(fn, {
    loop(loop, facts) {
      const size = sizes.get(loop.label);
      return size && loop.kind === "for" ? regroup(loop, size, facts) : undefined;
    },
  });
}

/** A loop that does one of these takes as long however it is arranged. */
export function isSlow(statement: Statement, { times, slowStatement }: JavaScriptTarget): boolean {
  return priceOf(statement, times) > slowStatement;
}

/** `loop` has step 1, and `size` is a power of two. `combine` makes one body of the copies for a group. */
export function inGroups(loop: For, size: number, facts: Facts, combine: (copies: Body[]) => Body): Body {
  const { span, start, end } = loop;
  const before = new Builder({ span }, facts.definitions);
  const isOrdered = facts.implies(minus(facts.formOf(end), facts.formOf(start)));
  const count = before.compute("subtract", isOrdered ? end : before.compute("max", start, end), start);
  const groupsEnd = named(before.compute("add", start, before.compute("and", count, -size)), "groupsEnd");

  const index = newValue("i32", loop.index.name ?? "i");
  const indices = new Builder({ span }, facts.definitions);
  const copies = Array.from({ length: size }, (_, at) =>
    cloneBody(
      loop.body,
      new Map<For["index"], Operand>([[loop.index, named(indices.compute("add", index, at), `${index.name}${at}`)]]),
    ),
  );
  const body = [...indices.statements, ...combine(copies)];
  const groups: For = { ...loop, label: { ...loop.label }, index, end: groupsEnd, step: size, body };
  return [...before.statements, groups, { ...loop, start: groupsEnd, hints: { ...loop.hints, cold: true } }];
}
