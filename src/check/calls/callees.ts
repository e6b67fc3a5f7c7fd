/** Something that can be called: finding it by name, and calling it. A module's own functions come before built-in ones. */
import type { Name } from "../../../grammar/syntax.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { withoutOptional, type FunctionType, type Type } from "../../typed/types.ts";
import { arityOf, type Builtin } from "../builtins/builtin.ts";
import { constructorOf } from "../builtins/constructors.ts";
import { LIST_PRIMITIVES } from "../builtins/lists.ts";
import { PRELUDE_PRIMITIVES } from "../builtins/math.ts";
import { BUILT_IN_CONSTANTS, BUILT_IN_FUNCTIONS } from "../builtins/table.ts";
import { findBinding, functionsNamed, recordName, trialScope } from "../context.ts";
import type { Argument, Checker, FunctionEntity, Module, Scope } from "../context.ts";
import { describeEntity } from "../describe.ts";
import { invalid, isInvalid } from "../expressions/nodes.ts";
import { report } from "../report.ts";
import type { SymbolInfo } from "../symbols.ts";
import { BUILT_IN_TYPES, resolveNamed, typeEntityNamed } from "../types/resolve-type.ts";
import { ERROR } from "../types/type-rules.ts";
import { abandon, isBroken, isValue, spellArity, valueAs } from "./arguments.ts";
import { callBest } from "./call-function.ts";
import { isGeneric, plainInstance, requiredCount } from "./instances.ts";
import { bestMatches, reportNoMatch, takesCount, type Call, type Match } from "./overloads.ts";

export type Callee = NamedCallee | { readonly kind: "value"; readonly value: Expression; readonly type: FunctionType };

export interface NamedCallee {
  readonly kind: "named";
  readonly name: Name;
  /** The module's own and imported functions. */
  readonly own: readonly FunctionEntity[];
  /** What is tried if none of those fits: functions of the prelude, or else a built-in. */
  readonly prelude: readonly FunctionEntity[];
  readonly builtin?: Builtin;
  /** A built-in that `yields` to the functions above. */
  readonly fallback?: Builtin;
}

/** The top-level and built-in functions of a name, if there are any. */
export function calleeNamed(name: Name, scope: Scope): NamedCallee | undefined {
  const { module, checker } = scope;
  const declared = functionsNamed(module, name.text);
  const named = { kind: "named", name, own: declared.filter((each) => !checker.open.has(each)), prelude: [] } as const;
  const entity = typeEntityNamed(module, name.text);
  if (entity || findBinding(scope, name.text, (binding) => binding.kind === "type")) {
    const isGenericStruct = entity?.declaration.kind === "struct" && entity.declaration.generics.length > 0;
    if (isGenericStruct) {
      report(
        scope,
        callProblems.notCallable,
        name.span,
        { value: `\`${name.text}\``, type: "a type" },
        "a struct is built with braces",
      );
    }
    return { ...named, builtin: constructorOf(isGenericStruct ? ERROR : resolveNamed(name, [], name.span, scope)) };
  }
  const isInPrelude = module === checker.prelude;
  const builtin = BUILT_IN_FUNCTIONS.get(name.text) ?? privateBuiltins(module, checker)?.get(name.text);
  const prelude = (builtin && !builtin.yields) || isInPrelude ? [] : preludeFunctions(checker, name.text);
  const first = named.own.at(0) ?? prelude.at(0);
  if (!first && !builtin) {
    if (named.own.length === declared.length) return undefined;
    return {
      ...named,
      builtin: constructorOf(report(scope, nameProblems.circular, name.span, { name: name.text }).type),
    };
  }
  recordName(scope, name.span, () => (first ? describeEntity(first) : describeBuiltin(name.text, checker)));
  return first && builtin?.yields ? { ...named, prelude, fallback: builtin } : { ...named, prelude, builtin };
}

/** The primitives that only one file of the library can name. */
function privateBuiltins(module: Module, { prelude, written }: Checker): ReadonlyMap<string, Builtin> | undefined {
  if (module === prelude) return PRELUDE_PRIMITIVES;
  return module === written.get("lists") ? LIST_PRIMITIVES : undefined;
}

function preludeFunctions(checker: Checker, name: string): FunctionEntity[] {
  return functionsNamed(checker.prelude, name).filter(({ declaration }) => declaration.exported);
}

export function builtInNames(checker: Checker): string[] {
  const prelude = checker.prelude.entities.filter(({ declaration }) => declaration.exported);
  const names = [
    ...BUILT_IN_FUNCTIONS.keys(),
    ...BUILT_IN_CONSTANTS.keys(),
    ...prelude.map(({ declaration }) => declaration.name.text),
  ];
  return [...new Set(names)];
}

export function describeBuiltin(name: string, checker: Checker): SymbolInfo {
  if (BUILT_IN_CONSTANTS.has(name)) {
    return { name, kind: "constant", detail: `const ${name} = ${BUILT_IN_CONSTANTS.get(name)}` };
  }
  const [entity] = preludeFunctions(checker, name);
  if (entity) return describeEntity(entity);
  const { parameters = [], doc } = BUILT_IN_FUNCTIONS.get(name) ?? {};
  return {
    name,
    kind: BUILT_IN_TYPES.has(name) ? "type" : "function",
    detail: `fn ${name}(${parameters.join(", ")})`,
    parameters,
    doc,
  };
}

/** The overloads of a built-in name. Those without a comment share the first one's. */
export function describeBuiltins(name: string, checker: Checker): SymbolInfo[] {
  const overloads = preludeFunctions(checker, name).map(describeEntity);
  if (overloads.length === 0) return BUILT_IN_FUNCTIONS.has(name) ? [describeBuiltin(name, checker)] : [];
  return overloads.map((overload) => ({ ...overload, doc: overload.doc ?? overloads[0].doc }));
}

/** The overloads that fit best, from the first group that has any. */
export function matchesOf({ own, prelude }: NamedCallee, call: Call): Match[] {
  const matches = bestMatches(own, call);
  if (matches.length > 0) return matches;
  // `dot(vec2, vec3)` must not pass as a call on two buffers, whose lengths are compared only at run time.
  const isFixed = call.args.every((argument) => isValue(argument) && argument.type.kind !== "buffer");
  return bestMatches(prelude, call).filter(({ types }) => !isFixed || types.every(({ kind }) => kind !== "buffer"));
}

/** The parameters of a callee that can mean only one list of them. Of any other, nothing is known yet. */
export function certainParameters(callee: Callee, checker: Checker): readonly { readonly type: Type }[] {
  if (callee.kind === "value") return callee.type.parameters;
  const { own, prelude, builtin } = callee;
  const isAlone = own.length === 1 && prelude.length === 0 && !builtin && !isGeneric(own[0]);
  return isAlone ? plainInstance(own[0], checker).instance.parameters : [];
}

/** The fewest arguments that each of its forms needs. */
export function requiredCounts({ own, prelude, builtin }: NamedCallee): number[] {
  return [...[...own, ...prelude].map(requiredCount), ...(builtin ? [arityOf(builtin)[0]] : [])];
}

export function takesArguments(callee: Callee, count: number): boolean {
  if (callee.kind === "value") return count === callee.type.parameters.length;
  const [least, most] = callee.builtin ? arityOf(callee.builtin) : [Infinity, 0];
  return (
    (count >= least && count <= most) || [...callee.own, ...callee.prelude].some((entity) => takesCount(entity, count))
  );
}

/** No argument is a `_`, unless there are too few or too many of them. */
export function invoke(callee: Callee, call: Call): Argument {
  const { args, span, scope } = call;
  if (args.some(isBroken)) return abandon(args, span);
  if (callee.kind === "value") return apply(callee.value, callee.type, call);
  const { own, prelude, name } = callee;
  const exact = matchesOf(callee, call);
  const builtin = exact.length === 0 ? builtinFor(callee, call) : undefined;
  const mayConvert =
    exact.length === 0 &&
    own.length + prelude.length > 0 &&
    args.some(isBuffer) &&
    !(builtin && takesAsItIs(builtin, call));
  const converting = { ...call, convertsBuffers: true };
  const matches = mayConvert ? matchesOf(callee, converting) : exact;
  if (matches.length > 0) {
    const result = callBest(matches, mayConvert ? converting : call);
    recordName(scope, name.span, () => describeEntity(matches[0].entity));
    return result;
  }
  const isPlausible = own.some((entity) => takesCount(entity, args.length));
  if (!builtin) return reportNoMatch(isPlausible ? own : [...own, ...prelude], call);
  const [least, most] = arityOf(builtin);
  if (args.length < least || args.length > most) {
    if (own.length > 0) return reportNoMatch(own, call);
    const details = { name: name.text, expected: spellArity(least, most), actual: args.length };
    report(
      scope,
      callProblems.argumentCount,
      span,
      details,
      `it takes \`${name.text}(${builtin.parameters.join(", ")})\``,
    );
    return abandon(args, span);
  }
  if (isPlausible && !fitsBuiltin(builtin, call)) return reportNoMatch(own, call);
  if (own.length > 0) recordName(scope, name.span, () => describeBuiltin(name.text, scope.checker));
  return builtin.call(call);
}

/** The built-in to try once no function fits. `transpose` of a buffer is for the one of grids to explain. */
function builtinFor({ own, builtin, fallback }: NamedCallee, call: Call): Builtin | undefined {
  const isMeant = fallback && ((own.length === 0 && call.args.some(isBuffer)) || takesAsItIs(fallback, call));
  return isMeant ? fallback : builtin;
}

function isBuffer(argument: Argument): boolean {
  return isValue(argument) && withoutOptional(argument.type).kind === "buffer";
}

function takesAsItIs(builtin: Builtin, call: Call): boolean {
  const [least, most] = arityOf(builtin);
  return call.args.length >= least && call.args.length <= most && fitsBuiltin(builtin, call);
}

/** Where neither fits, the user's own function is the one to speak of. */
function fitsBuiltin(builtin: Builtin, call: Call): boolean {
  if (call.args.some((argument) => argument.kind === "pending")) return true;
  const scope = trialScope(call.scope);
  builtin.call({ ...call, scope });
  return !scope.frame.unit.failed;
}

function apply(callee: Expression, type: FunctionType, { name, args, span, scope }: Call): Expression {
  const count = type.parameters.length;
  if (args.length !== count) {
    const details = { name, expected: spellArity(count, count), actual: args.length };
    report(scope, callProblems.argumentCount, span, details, `its type is \`${spellType(type)}\``);
    return abandon(args, span);
  }
  const passed = args.map((argument, i) => valueAs(argument, type.parameters[i].type, scope));
  return passed.some(isInvalid) ? invalid(span) : { kind: "apply", callee, arguments: passed, type: type.result, span };
}
