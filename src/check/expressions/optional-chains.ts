/**
 * `?.`, which skips the rest of its chain if what stands before it is null.
 *
 *     hit?.pos.x   →   hit != null ? hit.pos.x : null
 */
import type * as Syntax from "../../../grammar/syntax.ts";
import { rootOf } from "../../typed/paths.ts";
import type { Expression } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import { checkValue, resultOf } from "../calls/arguments.ts";
import type { Scope, Subject } from "../context.ts";
import { subjectWritten } from "../narrowing.ts";
import { pinned } from "../statements/places.ts";
import { convert } from "../types/convert.ts";
import { optionalOf } from "../types/type-rules.ts";
import { conditional, constant, giving, hold, isInvalid, isPresent, letIn, unwrap, when, unpresumed } from "./nodes.ts";
import type { LetBinding } from "./nodes.ts";

type Link = Syntax.ExpressionOf<"member" | "index" | "call">;

export function isOptionalChain(node: Syntax.Expression): boolean {
  return linksOf(node).length > 0;
}

/** What cannot be null where this expression is not: itself, and what stands before each of its `?.`. */
export function subjectsBehind(node: Syntax.Expression, scope: Scope): Subject[] {
  const tested = linksOf(node).flatMap((link) => (link.optional ? targetOf(link) : []));
  return [node, ...tested].flatMap((part) => subjectWritten(part, scope) ?? []);
}

export function checkOptionalChain(node: Syntax.Expression, scope: Scope, hint?: Type): Expression {
  const { span } = node;
  const { frame, checker } = scope;
  const [first, ...rest] = linksOf(node);
  const written = targetOf(first);
  const given = unpresumed(checkValue(written, scope));
  const bindings: LetBinding[] = [];
  const isOptional = given.type.kind === "optional";
  // What a method is called on may be its `mut` argument, and so has to stay a place.
  const isPlace = first.kind === "member" && rest[0]?.kind === "call" && (rootOf(given)?.mode ?? "value") !== "value";
  const operand = !isOptional ? given : isPlace ? pinned(given, bindings) : hold(given, bindings);

  const standIn: Syntax.Expression = { kind: "invalid", span: written.span };
  checker.standIns.set(standIn, { ...unwrap(operand), span: written.span });
  const plain = rest.reduce(withTarget, withTarget(standIn, { ...first, optional: undefined }));
  const [before, subject] = [frame.present, subjectWritten(written, scope)];
  if (subject) frame.present = new Set([...before, subject]);
  const value = resultOf(checker.argument(plain, scope, hint), scope);
  frame.present = new Set([...before].filter((each) => frame.present.has(each)));
  if (!isOptional || isInvalid(value)) return value;

  const condition = isPresent(operand, span);
  if (value.type.kind === "void") {
    const body = [when(condition, [giving(value)], span)];
    return letIn(bindings, { kind: "effect", body, type: value.type, span });
  }
  const type = optionalOf(value.type);
  return letIn(bindings, conditional(condition, convert(value, type), constant(null, type, span), span));
}

/** From the first `?.` of a chain to its end. Parentheses end a chain. */
function linksOf(node: Syntax.Expression): Link[] {
  const links: Link[] = [];
  for (let link = node; isLink(link); link = targetOf(link)) {
    if (link !== node && link.span.start < targetOf(link).span.start) break;
    links.push(link);
  }
  return links.slice(0, links.findLastIndex((link) => link.optional) + 1).reverse();
}

function isLink(node: Syntax.Expression): node is Link {
  return node.kind === "member" || node.kind === "index" || node.kind === "call";
}

function targetOf(link: Link): Syntax.Expression {
  return link.kind === "call" ? link.callee : link.target;
}

function withTarget(target: Syntax.Expression, link: Link): Syntax.Expression {
  return link.kind === "call" ? { ...link, callee: target } : { ...link, target };
}
