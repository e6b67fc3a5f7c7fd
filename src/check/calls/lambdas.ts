/** A lambda is checked once its place has said what it is offered, and may be checked more than once. */
import { textOf } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import type { Expression, Statement } from "../../typed/tree.ts";
import { innerScope, newFrame, trialScope, type Offer, type PendingFunction, type Scope } from "../context.ts";
import { invalid, lambdaOf, newLocal, read } from "../expressions/nodes.ts";
import { lastingPresence } from "../narrowing.ts";
import { report } from "../report.ts";
import { bindLocal } from "../statements/locals.ts";
import { declare } from "../statements/variables.ts";
import { coerce } from "../types/coerce.ts";
import { resolveType } from "../types/resolve-type.ts";
import { hasError, sameType } from "../types/type-rules.ts";

export function checkLambda(node: Syntax.ExpressionOf<"lambda">, outer: Scope): PendingFunction {
  const { span } = node;
  const written = node.parameters.map(({ type }) => type && resolveType(type, outer));
  const present = lastingPresence(outer.frame);

  const make = (offer: Offer): Expression => {
    const { unit } = (offer.trial ? trialScope(outer) : outer).frame;
    const { result, hint } = offer;
    const scope = innerScope(
      outer,
      span.end,
      newFrame(unit, { isLambda: true, result, hint, present, boundary: outer.frame.boundary }),
    );
    const prologue: Statement[] = [];
    const parameters = node.parameters.map(({ pattern }, i) => {
      const offered = offer.parameters?.[i];
      const { span: at } = pattern;
      const type = written[i] ?? offered ?? report(scope, callProblems.untypedParameter, at, { name: textOf(at) }).type;
      const local = newLocal(type, at, pattern.kind === "name" ? pattern.text : "");
      const received = !offered || sameType(offered, type) ? local : newLocal(offered, at);
      if (received !== local) {
        prologue.push({ kind: "declare", local, value: coerce(read(received), type, scope), span: at });
      }
      if (pattern.kind === "name") bindLocal(scope, local, "parameter");
      else prologue.push(...declare(pattern, read(local), { keyword: "const" }, scope));
      scope.checker.copies.add(local);
      return received;
    });
    const checked = scope.checker.body(node.body, scope, span);
    const lambda = lambdaOf(parameters, [...prologue, ...checked.body], checked.result, span);
    return hasError(lambda.type) || (offer.trial && unit.failed) ? invalid(span) : lambda;
  };
  return { kind: "pending", span, parameters: written, held: [], make };
}
