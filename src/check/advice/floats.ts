/** Advice for a float that is assigned to an integer variable. One that starts as a literal needs none, since it becomes a float. */
import type * as Syntax from "../../../grammar/syntax.ts";
import type { Advice, Edit } from "../../diagnostics/problem.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression, Local } from "../../typed/tree.ts";
import { findBinding, type Scope } from "../context.ts";
import { pathTo, rootOf } from "../../typed/paths.ts";
import { F64, isIntegral, scalarOf, withScalar } from "../types/type-rules.ts";

const LONGEST_QUOTED = 60;

export function adviceForFloat(
  divides: boolean,
  value: Expression,
  target: Expression,
  scope: Scope,
): Advice | undefined {
  const [from, to] = [scalarOf(value.type), scalarOf(target.type)];
  if (!from || from.name === "bool" || isIntegral(from) || to?.name !== "i32") return undefined;
  const whole = divides ? "`/` never truncates: to stay whole, write `a = div(a, b)`" : "to truncate, write `i32(…)`";
  const root = rootOf(target);
  const fits = value.type.kind === target.type.kind && pathTo(target).every(({ kind }) => kind !== "field");
  const variable = root?.mode === "let" && fits ? findBinding(scope, root.name)?.declared?.variable : undefined;
  if (!root || !variable) return divides ? { hint: whole } : undefined;

  const edits = editsToFloat(variable, root);
  const rewritten = `let ${textWith(variable, edits)}`;
  const advice = rewritten.length <= LONGEST_QUOTED ? `write \`${rewritten}\`` : `declare it as \`${floatType(root)}\``;
  return {
    hint: `for \`${root.name}\` to be a float, ${advice}; ${whole}`,
    fixes: [{ title: `Make \`${root.name}\` a float`, edits }],
  };
}

function editsToFloat({ pattern, type }: Syntax.Variable, local: Local): Edit[] {
  if (type) return [{ span: type.span, text: floatType(local) }];
  return [{ span: pattern.span, text: `${local.name}: ${floatType(local)}` }];
}

function floatType({ type }: Local): string {
  return spellType(withScalar(type, F64));
}

function textWith({ pattern, type, value: first }: Syntax.Variable, edits: readonly Edit[]): string {
  const { file } = pattern.span;
  const value = first ?? type ?? pattern;
  let [text, from] = ["", pattern.span.start];
  for (const edit of edits) {
    text += file.text.slice(from, edit.span.start) + edit.text;
    from = edit.span.end;
  }
  // A span leaves out the parentheses around its expression.
  const closers = /^\)*/.exec(file.text.slice(value.span.end, value.span.end + LONGEST_QUOTED))?.[0];
  return text + file.text.slice(from, value.span.end) + closers;
}
