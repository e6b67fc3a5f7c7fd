/** A lambda is checked once its place has said what it is offered, and may be checked more than once. */
import type * as Syntax from "../../grammar/syntax.ts";
import { callProblems } from "../diagnostics/catalogue/calls.ts";
import type { Expression, Statement } from "../typed/tree.ts";
import { coerce } from "./coerce.ts";
import { innerScope, newFrame, report, trialScope, type Offer, type PendingFunction, type Scope } from "./context.ts";
import { bindLocal } from "./locals.ts";
import { invalid, lambdaOf, newLocal, read } from "./nodes.ts";
import { resolveType } from "./resolve-type.ts";
import { hasError, sameType } from "./type-rules.ts";

export function checkLambda(node: Extract<Syntax.Expression, { kind: "lambda" }>, outer: Scope): PendingFunction {
  const { span } = node;
  const written = node.parameters.map(({ type }) => type && resolveType(type, outer));
  // A `let` or a `mut` may change between now and a call.
  const present = new Set(
    [...outer.frame.present].filter((subject) => !("mode" in subject) || subject.mode === "value"),
  );

  const make = (offer: Offer): Expression => {
    const { unit } = (offer.trial ? trialScope(outer) : outer).frame;
    const { result, hint } = offer;
    const scope = innerScope(
      outer,
      span.end,
      newFrame(unit, { isLambda: true, result, hint, present, boundary: outer.frame.boundary }),
    );
    const conversions: Statement[] = [];
    const parameters = node.parameters.map(({ name }, i) => {
      const offered = offer.parameters?.[i];
      const type =
        written[i] ?? offered ?? report(scope, callProblems.untypedParameter, name.span, { name: name.text }).type;
      const local = newLocal(type, name.span, name.text === "_" ? "" : name.text);
      bindLocal(scope, local, "parameter");
      scope.checker.copies.add(local);
      if (!offered || sameType(offered, type)) return local;
      const received = newLocal(offered, name.span);
      conversions.push({ kind: "declare", local, value: coerce(read(received), type, scope), span: name.span });
      return received;
    });
    const checked = scope.checker.body(node.body, scope, span);
    const lambda = lambdaOf(parameters, [...conversions, ...checked.body], checked.result, span);
    return hasError(lambda.type) || (offer.trial && unit.failed) ? invalid(span) : lambda;
  };
  return { kind: "pending", span, parameters: written, held: [], make };
}
