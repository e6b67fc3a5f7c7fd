/** Builds the call of a chosen overload: checks its lambdas, instantiates it, converts arguments and fills in defaults. */
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import type { Expression, Local } from "../../typed/tree.ts";
import { isFixedBuffer, withoutOptional, type Type } from "../../typed/types.ts";
import { innerScope, newFrame, whileOpen } from "../context.ts";
import type { Argument, FunctionEntity, InstanceState, Scope } from "../context.ts";
import { freeLocals, invalid, isInvalid, letIn, newLocal, read, type LetBinding } from "../expressions/nodes.ts";
import { forgetPresence, forgetPresenceInside } from "../narrowing.ts";
import { report } from "../report.ts";
import { bindLocal } from "../statements/locals.ts";
import { checkWritable, pinned } from "../statements/places.ts";
import { isUnknown, learn } from "../types/infer.ts";
import { hasError } from "../types/type-rules.ts";
import { checkAs, functionFor, isBroken, valueAs, valueOf } from "./arguments.ts";
import { instantiate, isConstParameter } from "./instances.ts";
import { bestMatches, match, placeOf, reportNoMatch, reportTie, type Call, type Match } from "./overloads.ts";

export function callOverloaded(candidates: readonly FunctionEntity[], call: Call): Expression {
  for (const attempt of [call, { ...call, convertsBuffers: true }]) {
    const matches = bestMatches(candidates, attempt);
    if (matches.length > 0) return callBest(matches, attempt);
  }
  return reportNoMatch(candidates, call);
}

export function callBest(matches: readonly Match[], call: Call): Expression {
  if (matches.length > 1) return reportTie(matches, call);
  const { span, scope } = call;
  const completed = inferFromLambdas(matches[0], call);
  if (!completed) return invalid(span);
  const { chosen, args } = completed;
  const unknown = chosen.generics.findIndex(isUnknown);
  if (unknown >= 0) {
    const generic = chosen.entity.declaration.generics[unknown].name.text;
    return report(scope, callProblems.cannotInfer, span, { generic, name: call.name });
  }
  if ([...chosen.constants.values()].some(isInvalid)) return reportBadDefault(chosen, call);
  const state = instantiate(chosen.entity, chosen, span, scope);
  return state ? buildCall(state, { ...call, args }) : invalid(span);
}

/** Checks, first to last, the lambdas whose types are needed to tell generic arguments. */
function inferFromLambdas(first: Match, call: Call): { chosen: Match; args: Argument[] } | undefined {
  const args = [...call.args];
  let chosen = first;
  for (const [i, argument] of args.entries()) {
    if (argument.kind !== "pending" || !hasError(chosen.types[i]) || !chosen.generics.some(isUnknown)) continue;
    const wanted = withoutOptional(chosen.types[i]);
    const known = (type: Type): Type | undefined => (hasError(type) ? undefined : type);
    const value =
      wanted.kind === "function"
        ? functionFor(
            argument,
            { parameters: wanted.parameters.map(({ type }) => known(type)), result: known(wanted.result) },
            call.scope,
          )
        : valueOf(argument, call.scope);
    if (hasError(value.type)) return undefined;
    args[i] = value;
    learn(chosen.inference, chosen.entity.declaration.parameters[i].type, value.type);
    const next = match(chosen.entity, { ...call, args }, chosen.inference);
    if ("explain" in next) return void next.explain();
    chosen = next;
  }
  return { chosen, args };
}

/** A `const` parameter has no value: either its argument's problem is reported, or its own declaration is at fault. */
function reportBadDefault({ constants }: Match, { name, args, span, scope }: Call): Expression {
  if (scope.frame.unit.failed || args.some(isBroken)) return invalid(span);
  const [parameter] = [...constants].find(([, value]) => isInvalid(value)) ?? [];
  return report(scope, callProblems.badConstParameter, span, { name, parameter: parameter?.name.text ?? "" });
}

function buildCall(state: InstanceState, { args, span, scope }: Call): Expression {
  const { instance, entity } = state;
  const written = entity.declaration.parameters.map((parameter, i) => ({ parameter, argument: args.at(i) }));
  const passed: Expression[] = [];
  const bindings: LetBinding[] = [];
  for (const { parameter, argument } of written.filter((each) => !isConstParameter(each.parameter))) {
    const { type, mode } = instance.parameters[passed.length];
    if (!argument) passed.push(parameter.default ? defaultFor(state, passed, bindings) : invalid(span));
    else passed.push(mode === "mut" ? mutArgument(argument, type, scope) : valueAs(argument, type, scope));
  }
  if (passed.some(isInvalid)) return invalid(span);
  return letIn(bindings, { kind: "call", target: instance, arguments: passed, type: instance.result, span });
}

function mutArgument(argument: Argument, type: Type, scope: Scope): Expression {
  const place = placeOf(valueOf(argument, scope), scope, type);
  if (hasError(type) || !checkWritable(place, scope)) return invalid(place.span);
  // A call with `_` runs later, as a lambda does.
  const isDeferred = argument.kind === "local" && scope.checker.heldPlaces.has(argument.local);
  forgetPresenceInside(place, scope, isDeferred);
  if (place.kind !== "local" || type.kind !== "optional" || isFixedBuffer(type.value)) return place;
  forgetPresence(place.local, scope);
  if (isDeferred) scope.checker.unstable.add(place.local);
  if (!scope.frame.boundary.has(place.local)) return place;
  return report(scope, statementProblems.presenceFixed, place.span, { name: place.local.name });
}

/**
 * The default of the parameter that follows `passed`. If it mentions earlier parameters, their arguments are
 * moved into `bindings`, so that each is still evaluated once.
 */
export function defaultFor(state: InstanceState, passed: Expression[], bindings: LetBinding[]): Expression {
  const { instance, entity, scope: outer } = state;
  const { type, span } = instance.parameters[passed.length];
  const written = entity.declaration.parameters.filter((parameter) => !isConstParameter(parameter))[passed.length];
  const node = written.default;
  if (!node) return invalid(span);
  if (outer.checker.open.has(written)) {
    return report(outer, nameProblems.circular, node.span, { name: written.name.text });
  }
  const scope = innerScope(outer, outer.end, newFrame(outer.frame.unit));
  const earlier: Local[] = passed.map((_, i) => {
    const parameter = instance.parameters[i];
    return newLocal(parameter.type, parameter.span, parameter.name);
  });
  for (const local of earlier) bindLocal(scope, local, "parameter");
  const value = whileOpen(scope.checker, written, () => checkAs(node, type, scope));
  if (freeLocals([value]).length === 0) return value;
  earlier.forEach((local, i) => {
    const isPlace = instance.parameters[i].mode === "mut";
    if (isPlace) passed[i] = pinned(passed[i], bindings);
    bindings.push({ local, value: passed[i] });
    if (!isPlace) passed[i] = read(local);
  });
  return value;
}
