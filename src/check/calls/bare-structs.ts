/** Finds the struct that a bare `{ … }` is as an argument, where the callee is overloaded, generic or built in. */
import type * as Syntax from "../../../grammar/syntax.ts";
import type { Type } from "../../typed/types.ts";
import { declarationScope, isKind, type Argument, type FunctionEntity, type Scope } from "../context.ts";
import { checkStructLiteral, fitsStruct, type StructEntity, type StructNode } from "../expressions/struct-literals.ts";
import { learn, newInference, solve } from "../types/infer.ts";
import { resolveType, typeEntityNamed } from "../types/resolve-type.ts";
import { coreOf, elementOf } from "../types/type-rules.ts";
import { isValue } from "./arguments.ts";
import type { NamedCallee } from "./callees.ts";
import { bindTemplateArguments } from "./instances.ts";

/** What a parameter says of a literal. Without a type, the literal has to tell the struct's generic arguments. */
interface Candidate {
  readonly entity: StructEntity;
  readonly type?: Type;
}

/** Checks an argument that comes after `earlier`. Undefined if it holds no bare literal, or no one struct fits that. */
export function checkBareArgument(
  node: Syntax.Expression,
  callee: NamedCallee,
  earlier: readonly Argument[],
  scope: Scope,
  result?: Type,
): Argument | undefined {
  const literal = bareLiteralIn(node);
  if (!literal) return undefined;
  const fitting = [...callee.own, ...callee.prelude]
    .flatMap((entity) => candidateOf(entity, earlier, scope) ?? [])
    .filter(({ entity }, _, all) => all.length === 1 || fitsStruct(literal, entity));
  const [first] = fitting;
  if (!first) {
    const place = placeInBuiltin(callee.name.text, earlier, result);
    return place && scope.checker.argument(node, scope, place);
  }
  const struct = ({ type }: Candidate): Type | undefined => type && coreOf(type);
  if (fitting.some((other) => other.entity !== first.entity || struct(other) !== struct(first))) return undefined;
  if (first.type) return scope.checker.argument(node, scope, first.type);
  return literal === node ? checkStructLiteral(literal, scope, undefined, first.entity) : undefined;
}

/** `result` is the type that the call's own place declares. */
function placeInBuiltin(name: string, [first]: readonly Argument[], result: Type | undefined): Type | undefined {
  if (!first || !isValue(first)) return undefined;
  if (name === "padded") return elementOf(first.type);
  return name === "reduce" || name === "scan" || name === "select" ? result : undefined;
}

/** Looks where the type of a place is handed on to. */
function bareLiteralIn(node: Syntax.Expression): StructNode | undefined {
  // A chain of `?:` may be any length, so this is a work list.
  const parts = [node];
  for (const part of parts) {
    if (part.kind === "structLiteral" && part.name.text === "") return part;
    if (part.kind === "array") for (const item of part.items) parts.push(item);
    if (part.kind === "conditional") parts.push(part.then, part.otherwise);
  }
  return undefined;
}

function candidateOf(entity: FunctionEntity, earlier: readonly Argument[], { checker }: Scope): Candidate | undefined {
  const { module, declaration } = entity;
  const written = declaration.parameters.at(earlier.length)?.type;
  if (!written) return undefined;
  const inference = newInference(checker, module, declaration.generics);
  earlier.forEach(
    (argument, i) => isValue(argument) && learn(inference, declaration.parameters[i].type, argument.type),
  );
  const scope = declarationScope(checker, entity, { quiet: true });
  bindTemplateArguments(scope, entity, { generics: solve(inference), constants: new Map() });
  const type = resolveType(written, scope, "string");
  const core = coreOf(type);
  if (core.kind === "struct") return { entity: checker.structs.get(core)!.entity, type };
  const named = written.kind === "optionalType" ? written.value : written;
  const generic = core.kind === "error" && named.kind === "named" && typeEntityNamed(module, named.name.text);
  return generic && isKind(generic, "struct") ? { entity: generic } : undefined;
}
