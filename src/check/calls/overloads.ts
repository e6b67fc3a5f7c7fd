/** Matches arguments against a function's parameters, and chooses among overloads. */
import { textOf } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { isListType, withoutList, withoutOptional, type Type } from "../../typed/types.ts";
import { declarationScope, whileOpen } from "../context.ts";
import type { Argument, FunctionEntity, Scope, UseSite } from "../context.ts";
import { spellSignature } from "../describe.ts";
import { evaluate, isCompileTime } from "../expressions/compile-time.ts";
import { invalid, unnarrowed } from "../expressions/nodes.ts";
import { quoted, report } from "../report.ts";
import { bindConstant } from "../statements/locals.ts";
import { checkWritable } from "../statements/places.ts";
import { coerce, conversionCost, costAsFixedArray, costOfValue, plus } from "../types/coerce.ts";
import { asStored } from "../types/convert.ts";
import { isUnknown, learn, newInference, solve, type Inference } from "../types/infer.ts";
import { meetsBound, resolveType, spellGenericArgument } from "../types/resolve-type.ts";
import { elementOf, ERROR, hasError, holdsFunction, sameType } from "../types/type-rules.ts";
import { abandon, checkAs, isValue, spellArguments, spellArity, valueAs } from "./arguments.ts";
import { bindTemplateArguments, isConstParameter, isGeneric, plainInstance, requiredCount } from "./instances.ts";
import type { TemplateArguments } from "./instances.ts";

export interface Call extends UseSite {
  readonly args: readonly Argument[];
  /** The type that the result is about to be converted to. */
  readonly hint?: Type;
  /** Nothing else fits, so a buffer may stand for a fixed array. */
  readonly convertsBuffers?: boolean;
}

/** A function that can take a call's arguments. Where only a lambda can tell a generic argument, it is unknown. */
export interface Match extends TemplateArguments {
  readonly entity: FunctionEntity;
  readonly inference: Inference;
  readonly types: readonly Type[];
  readonly cost: number;
}

/** Why a function cannot, to be reported if no other can. */
export interface Refusal {
  readonly entity: FunctionEntity;
  readonly explain: () => void;
}

/** The matches that need least conversion. More than one is a tie. */
export function bestMatches(candidates: readonly FunctionEntity[], call: Call): Match[] {
  const rank = ({ cost, entity }: Match): number => 2 * cost + Number(entity.declaration.generics.length > 0);
  const matches = candidates.map((entity) => match(entity, call)).filter((outcome) => "cost" in outcome);
  const least = Math.min(...matches.map(rank));
  return matches.filter((each) => rank(each) === least);
}

export function reportNoMatch(candidates: readonly FunctionEntity[], call: Call): Expression {
  const { name, args, span, scope } = call;
  const plausible = candidates.filter((entity) => takesCount(entity, args.length));
  const only = plausible.length === 1 ? plausible[0] : candidates.length === 1 ? candidates[0] : undefined;
  const outcome = only && match(only, { ...call, convertsBuffers: true });
  if (candidates.some((entity) => entity.declaration.damaged)) scope.frame.unit.failed = true;
  else if (outcome && "explain" in outcome) outcome.explain();
  else if (!reportUnusable(call)) {
    const forms = (plausible.length > 0 ? plausible : candidates).map(
      ({ declaration }) => `\`(${declaration.parameters.map(({ type }) => textOf(type.span)).join(", ")})\``,
    );
    const hint = `it takes ${forms.join(" or ")}`;
    report(scope, callProblems.noOverload, span, { name, arguments: spellArguments(args) }, hint);
  }
  return invalid(span);
}

/** Reports an argument that is at fault whichever overload was meant. */
function reportUnusable({ args, scope }: Call): boolean {
  const unusable = args.filter(isValue).find(({ type }) => type.kind === "optional");
  if (unusable) valueAs(unusable, withoutOptional(unusable.type), scope);
  return unusable !== undefined;
}

export function reportTie(matches: readonly Match[], { name, args, span, scope }: Call): Expression {
  const signatures = matches.map(({ entity }) => `\`${spellSignature(entity.declaration)}\``).join(" and ");
  const isBroken = matches.some(({ entity, types }) => !isGeneric(entity) && types.some(hasError));
  if (!isBroken) report(scope, callProblems.ambiguous, span, { name, arguments: spellArguments(args), signatures });
  return abandon(args, span);
}

export function takesCount(entity: FunctionEntity, count: number): boolean {
  return count >= requiredCount(entity) && count <= entity.declaration.parameters.length;
}

/** `known` carries on from an earlier match, once lambdas have said more. */
export function match(entity: FunctionEntity, call: Call, known?: Inference): Match | Refusal {
  const { name, args, span, scope } = call;
  const { parameters, generics: declared } = entity.declaration;
  const refuse = (explain: () => void): Refusal => ({ entity, explain });
  if (!takesCount(entity, args.length)) {
    const details = { name, expected: spellArity(requiredCount(entity), parameters.length), actual: args.length };
    return refuse(() =>
      report(scope, callProblems.argumentCount, span, details, `it takes \`${spellSignature(entity.declaration)}\``),
    );
  }
  const inference = known ?? inferFrom(entity, call);
  const generics = solve(inference);
  const unmet = declared.findIndex((generic, i) => !meetsBound(generic, generics[i]));
  if (unmet >= 0) {
    const details = { generic: declared[unmet].name.text, name, actual: spellGenericArgument(generics[unmet]) };
    return refuse(() => reportUnusable(call) || report(scope, typeProblems.notFloat, span, details));
  }
  const signature = whileOpen(scope.checker, entity, () => signatureFor(entity, generics, call));
  if ("explain" in signature) return signature;

  let cost = 0;
  for (const [i, argument] of args.entries()) {
    const [parameter, type] = [parameters[i], signature.types[i]];
    const isShapeless = isValue(argument) && type.kind === "error" && generics.some(isUnknown);
    const each =
      isShapeless && argument.type.kind !== "null" ? undefined : argumentCost(argument, parameter, type, call);
    if (each === undefined) return refuse(() => explainArgument(argument, parameter, type, call));
    cost += each;
  }
  return { entity, inference, generics, cost, ...signature };
}

function inferFrom({ declaration, module }: FunctionEntity, { args, scope }: Call): Inference {
  const inference = newInference(scope.checker, module, declaration.generics);
  args.forEach((argument, i) => {
    const { type, mode } = declaration.parameters[i];
    if (isValue(argument)) {
      learn(inference, type, mode === "mut" ? placeOf(argument, scope).type : argument.type, mode === "mut");
    } else if (argument.kind === "pending") {
      const parameters = argument.parameters.map((known) => ({ type: known ?? ERROR }));
      learn(inference, type, { kind: "function", parameters, result: ERROR });
    }
  });
  return inference;
}

/** The types of the parameters for these generic arguments, and the values of the `const` ones. */
function signatureFor(
  entity: FunctionEntity,
  generics: Match["generics"],
  { name, args, span, scope: user, convertsBuffers }: Call,
): Pick<Match, "types" | "constants"> | Refusal {
  const constants = new Map<Syntax.Parameter, Expression>();
  if (!isGeneric(entity)) {
    return { constants, types: plainInstance(entity, user.checker).instance.parameters.map(({ type }) => type) };
  }
  const { parameters } = entity.declaration;
  const scope = declarationScope(user.checker, entity, { quiet: true });
  bindTemplateArguments(scope, entity, { generics, constants });
  for (const [i, parameter] of parameters.entries()) {
    if (!isConstParameter(parameter)) continue;
    const type = resolveType(parameter.type, scope, "string");
    if (holdsFunction(type)) {
      const details = { name, parameter: parameter.name.text };
      const hint = "a function is always known at compile time: leave out `const`";
      return { entity, explain: () => report(user, callProblems.badConstParameter, span, details, hint) };
    }
    const argument =
      args.at(i) ?? (parameter.default ? checkAs(parameter.default, type, scope) : invalid(parameter.span));
    if (!isValue(argument) || !isCompileTime(argument, user)) {
      const details = {
        value: quoted(argument),
        place: `the \`const\` parameter \`${parameter.name.text}\` of \`${name}\``,
      };
      return { entity, explain: () => report(user, typeProblems.notCompileTime, argument.span, details) };
    }
    const mayConvert = convertsBuffers && costAsFixedArray(argument.type, type) !== undefined;
    if (costOfValue(argument, type, user) === undefined && !mayConvert) {
      return { entity, explain: () => valueAs(argument, type, user) };
    }
    const value = evaluate(coerce(argument, type, user), user);
    constants.set(parameter, value);
    bindConstant(scope, parameter.name, value, true);
  }
  return { constants, types: parameters.map((parameter) => resolveType(parameter.type, scope, "string")) };
}

function argumentCost(argument: Argument, parameter: Syntax.Parameter, type: Type, call: Call): number | undefined {
  const { scope, convertsBuffers } = call;
  if (argument.kind === "hole") return 0;
  if (argument.kind !== "pending") {
    if (argument.type.kind === "void") return undefined;
    if (parameter.mode !== "mut") {
      return (
        costOfValue(argument, type, scope) ?? (convertsBuffers ? costAsFixedArray(argument.type, type) : undefined)
      );
    }
    const given = placeOf(argument, scope, type).type;
    if (hasError(type) || sameType(given, type)) return 0;
    return sameType(withoutList(given), type) ? 1 : undefined;
  }
  const wanted = withoutOptional(type);
  if (wanted.kind === "error") return 0;
  if (wanted.kind !== "function" || argument.parameters.length > wanted.parameters.length) return undefined;
  return argument.parameters.reduce<number | undefined>(
    (cost, own, i) => plus(cost, own ? conversionCost(wanted.parameters[i].type, own) : 0),
    wanted.parameters.length - argument.parameters.length,
  );
}

/** An argument as a `mut` parameter of type `wanted` takes it: not widened, not held, and narrowed only if need be. */
export function placeOf(argument: Expression, scope: Scope, wanted?: Type): Expression {
  const held = argument.kind === "local" ? scope.checker.heldPlaces.get(argument.local) : undefined;
  const place = held ?? asStored(argument);
  return wanted?.kind === "optional" ? unnarrowed(place) : place;
}

function explainArgument(argument: Argument, parameter: Syntax.Parameter, type: Type, call: Call): Expression {
  const { name, scope } = call;
  const details = { name, parameter: parameter.name.text };

  if (!isValue(argument) || argument.type.kind === "void") return valueAs(argument, type, scope);
  if (parameter.mode !== "mut" && !hasError(type)) return valueAs(argument, type, scope);
  if (type.kind !== "optional" && reportUnusable({ ...call, args: [argument] })) return invalid(argument.span);
  if (parameter.mode === "mut" && !checkWritable(placeOf(argument, scope), scope)) return invalid(argument.span);
  const expected = hasError(type) ? textOf(parameter.type.span) : spellType(type);
  const actual = spellType(placeOf(argument, scope).type);
  const hint = parameter.mode === "mut" ? adviceForMut(argument.type, type) : undefined;
  return report(scope, callProblems.argumentType, argument.span, { ...details, expected, actual }, hint);
}

function adviceForMut(given: Type, wanted: Type): string {
  const element = isListType(wanted) && !isListType(given) ? elementOf(given) : undefined;
  if (element) return `only a list can change its length: declare it as \`list<${spellType(element)}>\``;
  const isFixed = wanted.kind === "buffer" && given.kind === "array";
  return `a \`mut\` argument is never converted: ${isFixed ? "pass a slice of it, as in `v[..]`" : "it needs exactly that type"}`;
}
