/** Turns what `Checker.argument` gives into a value, now that its place is known. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { counted } from "../../diagnostics/problem.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { withoutOptional, type FunctionType, type Type } from "../../typed/types.ts";
import type { Argument, Offer, PendingFunction, Scope } from "../context.ts";
import { freeLocals, invalid, isInvalid, letIn } from "../expressions/nodes.ts";
import { quoted, report } from "../report.ts";
import { coerce, conversionCost } from "../types/coerce.ts";
import { ERROR, hasError, VOID } from "../types/type-rules.ts";

/** Checks an expression whose value is used. `hint` is the type that it is about to be converted to. */
export function checkValue(node: Syntax.Expression, scope: Scope, hint?: Type): Expression {
  return valueOf(scope.checker.argument(node, scope, hint), scope, hint);
}

export function checkAs(node: Syntax.Expression, type: Type, scope: Scope): Expression {
  return coerce(checkValue(node, scope, type), type, scope);
}

export function valueAs(argument: Argument, type: Type, scope: Scope): Expression {
  return coerce(valueOf(argument, scope, type), type, scope);
}

export function valueOf(argument: Argument, scope: Scope, hint?: Type): Expression {
  const value = resultOf(argument, scope, hint);
  return value.type.kind === "void" ? report(scope, typeProblems.noValue, value.span, { value: quoted(value) }) : value;
}

/** As `valueOf`, where having no value is fine too. */
export function resultOf(argument: Argument, scope: Scope, hint?: Type): Expression {
  if (argument.kind === "hole") return report(scope, callProblems.strayPlaceholder, argument.span);
  if (argument.kind !== "pending") return argument;
  const place = hint && withoutOptional(hint);
  if (place?.kind === "error") return abandon([argument], argument.span);
  if (place?.kind === "function") return functionFor(argument, offerOf(place), scope);
  if (!place) return functionFor(argument, {}, scope);
  const details = { expected: spellType(place), actual: "a function" };
  return report(
    scope,
    typeProblems.mismatch,
    argument.span,
    details,
    "to use its result, call it with all its arguments",
  );
}

function offerOf(type: FunctionType): Offer {
  return { parameters: type.parameters.map((parameter) => parameter.type), result: type.result };
}

/** Makes a function that takes the first few offered parameters, or reports why the argument is no such thing. */
export function functionFor(argument: Argument, offer: Offer, scope: Scope): Expression {
  const value = argument.kind === "pending" ? argument : valueOf(argument, scope);
  if (value.kind !== "pending" && hasError(value.type)) return invalid(value.span);
  const needed = value.kind === "pending" ? value.parameters : parameterTypes(value.type);
  const offered = offer.parameters;
  const expected = (): string => spellOffer(offered ?? [], offer.result);
  if (!needed) {
    const actual = spellType((value as Expression).type);
    return report(scope, typeProblems.mismatch, value.span, { expected: `a function ${expected()}`, actual });
  }
  if (offered && needed.length > offered.length) {
    const details = { needs: counted(needed.length, "parameter"), offered: offered.length, expected: expected() };
    return report(scope, callProblems.tooManyParameters, value.span, details);
  }
  const refuses = (type: Type | undefined, i: number): boolean =>
    !!type && !!offered?.[i] && conversionCost(offered[i], type) === undefined;
  if (needed.some(refuses)) {
    const actual = value.kind === "pending" ? spellOffer(needed) : spellType(value.type);
    return report(scope, typeProblems.mismatch, value.span, { expected: expected(), actual });
  }
  if (value.kind === "pending") return finish(value, offer, scope);
  const parameters = needed.map((type, i) => ({ type: offered?.[i] ?? type ?? ERROR }));
  const result = offer.result ?? (value.type.kind === "function" ? value.type.result : VOID);
  return coerce(value, { kind: "function", parameters, result }, scope);
}

export function parameterTypes(type: Type): Type[] | undefined {
  return type.kind === "function" ? type.parameters.map((parameter) => parameter.type) : undefined;
}

/** A held argument that went to a `mut` parameter as a place is not needed as a value. */
function finish(pending: PendingFunction, offer: Offer, { checker }: Scope): Expression {
  const value = pending.make(offer);
  if (pending.held.length === 0) return value;
  const used = new Set(freeLocals([value]));
  const held = pending.held.filter(({ local }) => used.has(local) || !checker.heldPlaces.has(local));
  return letIn(held, value);
}

function spellOffer(parameters: readonly (Type | undefined)[], result: Type = ERROR): string {
  return spellType({ kind: "function", parameters: parameters.map((type) => ({ type: type ?? ERROR })), result });
}

/** Gives up on a call, but still looks inside its lambdas, for their own errors and for the editor. */
export function abandon(args: readonly Argument[], span: Span): Expression {
  for (const argument of args) {
    if (argument.kind === "pending") argument.make({ parameters: argument.parameters.map(() => ERROR), result: ERROR });
  }
  return invalid(span);
}

export function isValue(argument: Argument): argument is Expression {
  return argument.kind !== "pending" && argument.kind !== "hole";
}

export function isBroken(argument: Argument): boolean {
  return isValue(argument) && isInvalid(argument);
}

export function spellArguments(args: readonly Argument[]): string {
  const spell = (argument: Argument): string => {
    if (argument.kind === "pending") return spellOffer(argument.parameters);
    return argument.kind === "hole" ? "_" : spellType(argument.type);
  };
  return `(${args.map(spell).join(", ")})`;
}

export function spellArity(least: number, most: number): string {
  if (most === Infinity) return `at least ${counted(least, "argument")}`;
  return least === most ? counted(least, "argument") : `${least} to ${most} arguments`;
}
