/** Runs the iterations of a loop several at a time, and those that are left over singly. */
import { minus } from "../../analysis/index-form.ts";
import type { For } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { Builder, named } from "../../ir/builder.ts";
import { newValue, type Body, type LoopHints, type Operand } from "../../ir/ir.ts";
import { cloneBody } from "../../ir/rewrite.ts";

/**
 * `loop` has step 1, and `size` is a power of two. `combine` makes one body of the copies for a group, whose indices it
 * is given too. The loop over the iterations that are left gains the hints `rest`. `model` is what gets copied.
 */
export function inGroups(
  loop: For,
  size: number,
  facts: Facts,
  combine: (copies: Body[], indices: Operand[]) => Body,
  { rest = { cold: true }, model = loop.body }: { rest?: LoopHints; model?: Body } = {},
): Body {
  const { span, start, end } = loop;
  const before = new Builder({ span }, facts.definitions);
  const isOrdered = facts.implies(minus(facts.formOf(end), facts.formOf(start)));
  const count = before.compute("subtract", isOrdered ? end : before.compute("max", start, end), start);
  const groupsEnd = named(before.compute("add", start, before.compute("and", count, -size)), "groupsEnd");

  const index = newValue("i32", loop.index.name ?? "i");
  const opening = new Builder({ span }, facts.definitions);
  const indices = Array.from({ length: size }, (_, at) =>
    named(opening.compute("add", index, at), `${index.name}${at}`),
  );
  const copies = indices.map((own) => cloneBody(model, new Map([[loop.index, own]])));
  const body = [...opening.statements, ...combine(copies, indices)];
  const groups: For = {
    ...loop,
    label: { ...loop.label },
    index,
    end: groupsEnd,
    step: size,
    body,
    hints: { ...loop.hints, exact: true, role: "group" },
  };
  return [...before.statements, groups, { ...loop, start: groupsEnd, hints: { ...loop.hints, ...rest, role: "rest" } }];
}
