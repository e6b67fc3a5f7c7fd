/** Turns a function's name, or a call with `_`, into a lambda that makes the call. */
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { rootOf } from "../../typed/paths.ts";
import type { Expression } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import { arityOf } from "../builtins/builtin.ts";
import { trialScope, type Argument, type Offer, type PendingFunction, type Scope } from "../context.ts";
import { isCompileTime } from "../expressions/compile-time.ts";
import { hold, invalid, isInvalid, lambdaGiving, lambdaOf, newLocal, read } from "../expressions/nodes.ts";
import type { LetBinding } from "../expressions/nodes.ts";
import { quoted, report } from "../report.ts";
import { pinned } from "../statements/places.ts";
import { coerce, settle } from "../types/coerce.ts";
import { asRead, asStored } from "../types/convert.ts";
import { withOpenFloats } from "../types/infer.ts";
import { F64, hasError } from "../types/type-rules.ts";
import { isValue, resultOf } from "./arguments.ts";
import { certainParameters, invoke, matchesOf, requiredCounts, takesArguments } from "./callees.ts";
import type { Callee, NamedCallee } from "./callees.ts";
import { isGeneric } from "./instances.ts";
import { match, reportNoMatch, type Call } from "./overloads.ts";

/** What is known of a parameter before its place is. */
interface Known {
  readonly name?: string;
  readonly type?: Type;
  readonly isMut?: boolean;
}

/** It receives just its required parameters. Where overloads differ in how many, the place decides. */
export function functionValue(callee: NamedCallee, scope: Scope): PendingFunction {
  const { text: name, span } = callee.name;
  const callWith = (count: number): Call => ({
    name,
    span,
    scope,
    args: Array<Argument>(count).fill({ kind: "hole", span }),
  });
  const counts = [...new Set(requiredCounts(callee))].sort((a, b) => a - b);
  const make = (offer: Offer): Expression => lambdaFor(callee, callWith(countFor(callee, counts, offer, scope)), offer);
  return { kind: "pending", span, parameters: declaredTypes(callee, callWith(counts[0])), held: [], make };
}

function countFor(callee: NamedCallee, counts: readonly number[], offer: Offer, scope: Scope): number {
  const { builtin, name } = callee;
  const offered = offer.parameters;
  if (!offered) return builtin && callee.own.length === 0 ? builtin.parameters.length : counts[0];
  const essential = offer.essential ?? offered.length;
  const fits = (count: number): boolean => {
    const args = offered
      .slice(0, count)
      .map((type): Argument => (type ? asRead(read(newLocal(type, name.span))) : { kind: "hole", span: name.span }));
    return count <= offered.length && matchesOf(callee, { name: name.text, span: name.span, scope, args }).length > 0;
  };
  const preferred = [
    ...counts.filter((count) => count <= essential).reverse(),
    ...counts.filter((count) => count > essential),
  ];
  const found = counts.length > 1 || builtin ? preferred.find(fits) : undefined;
  if (found !== undefined || !builtin) return found ?? counts[0];
  const [least, most] = arityOf(builtin);
  return Math.max(least, Math.min(most, essential));
}

/** The arguments that are not `_` are evaluated once, where the call stands. */
export function boundFunction(given: Callee, call: Call): Argument {
  const { span, scope } = call;
  if (!takesArguments(given, call.args.length)) return invoke(given, call);
  const held: LetBinding[] = [];
  const callee = given.kind === "value" ? { ...given, value: hold(given.value, held) } : given;
  const args = call.args.map((argument) => holdArgument(argument, held, scope));
  const bound = { ...call, args, hint: undefined };
  return {
    kind: "pending",
    span,
    parameters: declaredTypes(callee, bound),
    held,
    make: (offer) => lambdaFor(callee, bound, offer),
  };
}

function holdArgument(argument: Argument, held: LetBinding[], scope: Scope): Argument {
  if (argument.kind === "pending") held.push(...argument.held);
  if (!isValue(argument)) return argument.kind === "pending" ? { ...argument, held: [] } : argument;
  if (argument.type.kind === "void") return argument;
  const { heldPlaces, compileTimeLocals } = scope.checker;
  const root = rootOf(asStored(argument));
  const place = root && root.mode !== "value" ? pinned(asStored(argument), held) : undefined;
  const value = hold(place ? asRead(place) : argument, held);
  if (value === argument || value.kind !== "local") return value;
  if (place) heldPlaces.set(value.local, place);
  else if (isCompileTime(argument, scope)) {
    compileTimeLocals.set(value.local, { order: compileTimeLocals.size, value: argument });
  }
  return value;
}

/** The type of each `_`, where the callee can only mean one. */
function declaredTypes(callee: Callee, { args, scope }: Call): (Type | undefined)[] {
  const types = certainParameters(callee, scope.checker);
  return args.flatMap((argument, i) => (argument.kind === "hole" ? [types.at(i)?.type] : []));
}

function lambdaFor(callee: Callee, written: Call, offer: Offer): Expression {
  const call = offer.trial ? { ...written, scope: trialScope(written.scope) } : written;
  const { span, scope } = call;
  if (offer.parameters?.some((type) => type && hasError(type))) return invalid(span);
  const holes = call.args.flatMap((argument, i) => (argument.kind === "hole" ? [i] : []));
  const known = knownParameters(callee, call);
  const types = holes.map((position, i) => offer.parameters?.[i] ?? known?.[position]?.type);
  if (!known && callee.kind === "named" && types.includes(undefined)) {
    return reportNoMatch([...callee.own, ...callee.prelude], call);
  }
  const open = holes.find((position) => known?.[position].isMut);
  if (open !== undefined && !offer.allowsMut) {
    return report(scope, callProblems.unboundMut, call.args[open].span, {
      name: call.name,
      parameter: known?.[open].name ?? "",
    });
  }
  if (!types.every((type) => type !== undefined)) {
    return report(scope, callProblems.unknownParameters, span, { value: quoted(call) });
  }

  const parameters = holes.map((position, i) => {
    const { name, isMut } = known?.[position] ?? {};
    return newLocal(types[i], call.args[position].span, name, isMut ? "mut" : "value");
  });
  for (const local of parameters) if (local.mode === "mut") scope.frame.boundary.add(local);
  const args = call.args.map((argument, i) =>
    holes.includes(i) ? asRead(read(parameters[holes.indexOf(i)])) : argument,
  );
  const { result, hint = result } = offer;
  const value = asRead(
    resultOf(invoke(callee, { ...call, args, hint }), scope, result?.kind === "function" ? result : undefined),
  );
  if (result?.kind !== "void" || isInvalid(value)) {
    return lambdaGiving(parameters, result ? coerce(value, result, scope) : settle(value, scope, hint), span);
  }
  return lambdaOf(parameters, [{ kind: "evaluate", value, span }], result, span);
}

/** The callee's parameters, going by the arguments that are there. Undefined if it cannot take them. */
function knownParameters(callee: Callee, given: Call): readonly Known[] | undefined {
  if (callee.kind === "value") return callee.type.parameters;
  const call = { ...given, convertsBuffers: !callee.builtin && matchesOf(callee, given).length === 0 };
  const matches = matchesOf(callee, call);
  if (matches.length === 0) {
    const { builtin } = callee;
    return (
      builtin && call.args.map((_, i) => ({ name: builtin.parameters.at(i), type: builtin.numeric ? F64 : undefined }))
    );
  }
  const [{ entity, inference }] = matches;
  const outcome = match(entity, call, withOpenFloats(inference));
  const { types } = "cost" in outcome ? outcome : matches[0];
  const isSure = (type: Type): boolean => matches.length === 1 && (!hasError(type) || !isGeneric(entity));
  return types.map((type, i) => ({
    name: entity.declaration.parameters[i].name.text,
    type: isSure(type) ? type : undefined,
    isMut: entity.declaration.parameters[i].mode === "mut",
  }));
}
