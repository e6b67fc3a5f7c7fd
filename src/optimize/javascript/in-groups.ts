/** Runs the iterations of a loop several at a time, and those that are left over singly. */
import { newValue, type Body, type Operand } from "../../ir/ir.ts";
import { cloneBody } from "../../ir/walk.ts";
import type { For } from "../analysis/loops.ts";
import { createBuilder, named } from "../builder.ts";
import type { Facts } from "../facts/facts.ts";
import { minus } from "../facts/linear.ts";

/** `loop` has step 1, and `size` is a power of two. `combine` makes one body of the copies for a group. */
export function inGroups(loop: For, size: number, facts: Facts, combine: (copies: Body[]) => Body): Body {
  const { span, start, end } = loop;
  const before = createBuilder(span, facts.definitions);
  const isOrdered = facts.implies(minus(facts.formOf(end), facts.formOf(start)));
  const count = before.compute("subtract", isOrdered ? end : before.compute("max", start, end), start);
  const groupsEnd = named(before.compute("add", start, before.compute("and", count, -size)), "groupsEnd");

  const index = newValue("i32", loop.index.name);
  const indices = createBuilder(span, facts.definitions);
  const copies = Array.from({ length: size }, (_, at) =>
    cloneBody(loop.body, new Map<For["index"], Operand>([[loop.index, indices.compute("add", index, at)]])),
  );
  const body = [...indices.statements, ...combine(copies)];
  const groups: For = { ...loop, label: { ...loop.label }, index, end: groupsEnd, step: size, body };
  return [...before.statements, groups, { ...loop, start: groupsEnd, hints: { ...loop.hints, cold: true } }];
}
