/** Call expressions: finds what is called, checks the arguments, and either calls it or, with a `_`, binds it. */
import { textOf } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { isListType, withoutOptional, type Type } from "../../typed/types.ts";
import { constructorOf } from "../builtins/constructors.ts";
import { trialScope, type Argument, type Scope } from "../context.ts";
import { checkVariantName, enumNamed } from "../enums/values.ts";
import { recordAccess } from "../expressions/access.ts";
import { isInvalid } from "../expressions/nodes.ts";
import { checkName, localNamed, reportUnknown, topLevelNamed } from "../modules/names.ts";
import { quoted, report } from "../report.ts";
import { reportMaybeNull } from "../types/coerce.ts";
import { resolveType } from "../types/resolve-type.ts";
import { elementOf, hasError, holdsFunction, settledType } from "../types/type-rules.ts";
import { abandon, functionFor, isBroken, isValue, parameterTypes, valueOf } from "./arguments.ts";
import { checkBareArgument } from "./bare-structs.ts";
import { calleeNamed, certainParameters, invoke, type Callee } from "./callees.ts";
import { boundFunction } from "./function-values.ts";

type CallNode = Syntax.ExpressionOf<"call">;

export function checkCall(node: CallNode, scope: Scope, hint?: Type): Argument {
  const { callee: target, span } = node;
  const leading: Argument[] = [];
  let callee: Callee | Argument | undefined;
  if (target.kind === "name") callee = findCallee(target, localNamed(target, scope), scope);
  else if (target.kind === "typeName") callee = typeCalled(target.type, scope);
  else if (target.kind !== "member") callee = scope.checker.argument(target, scope);
  else if (enumNamed(target.target, scope)) callee = checkVariantName(target, scope);
  else if (isMathObject(target.target, scope)) callee = reportMathObject(target, scope);
  else {
    leading.push(scope.checker.argument(target.target, scope));
    callee = findMethod(target, leading[0], scope);
  }
  const hints = parameterHints(callee, scope);
  const args = [...leading];
  for (const argument of node.arguments) {
    const place = pushedType(callee, args) ?? hints.at(args.length);
    const bare =
      !place && callee?.kind === "named" ? checkBareArgument(argument, callee, args, scope, hint) : undefined;
    args.push(bare ?? scope.checker.argument(argument, scope, place));
  }
  if (callee?.kind === "pending") {
    const { parameters: written } = callee;
    const parameters = written.map((type, i) => type ?? typeOffered(args.at(i)));
    callee = args.some(isBroken) ? abandon([callee], span) : functionFor(callee, { parameters }, scope);
  }
  const resolved = callee && asCallee(callee, scope);
  if (!resolved || args.some(isBroken)) return abandon(args, span);
  const name =
    resolved.kind === "named"
      ? resolved.name.text
      : textOf(target.span)
          .slice(0, 40)
          .split(/[\r\n]/)[0];
  const call = { name, args, span, scope, hint };
  return args.some((argument) => argument.kind === "hole") ? boundFunction(resolved, call) : invoke(resolved, call);
}

function typeCalled(type: Syntax.TypeNode, scope: Scope): Callee {
  const name = { text: textOf(type.span), span: type.span };
  return { kind: "named", name, own: [], prelude: [], builtin: constructorOf(resolveType(type, scope)) };
}

/** A top-level `const` that holds data does not hide a built-in function. */
function findCallee(name: Syntax.Name, local: Expression | undefined, scope: Scope): Callee | Argument {
  const value = local ?? topLevelNamed(name, scope);
  if (value && (local || holdsFunction(value.type) || isInvalid(value))) return value;
  const callee = scope.module.brokenNames.has(name.text) ? undefined : calleeNamed(name, scope);
  return callee ?? value ?? checkName(name, scope);
}

/** `a.f(b)` is `f(a, b)`, unless `a` has a field `f`. */
function findMethod(
  node: Syntax.ExpressionOf<"member">,
  receiver: Argument,
  scope: Scope,
): Callee | Argument | undefined {
  const { name } = node;
  if (isValue(receiver)) recordAccess(node, receiver.type, scope);
  const field =
    isValue(receiver) &&
    receiver.type.kind === "struct" &&
    receiver.type.fields.find((each) => each.name === name.text);
  if (field) {
    return report(scope, callProblems.notCallable, node.span, {
      value: `the field \`${name.text}\``,
      type: spellType(field.type),
    });
  }
  const isCallable = ({ type }: Expression): boolean => withoutOptional(type).kind === "function" || hasError(type);
  const local = localNamed(name, scope, isCallable);
  if (local || scope.module.names.has(name.text)) return findCallee(name, local, scope);
  return calleeNamed(name, scope) ?? (isBroken(receiver) ? undefined : reportUnknown(name, scope));
}

/** `Math.sqrt`, as JavaScript writes it. */
export function isMathObject(node: Syntax.Expression, scope: Scope): boolean {
  return node.kind === "name" && node.text === "Math" && !localNamed(node, scope) && !scope.module.names.has(node.text);
}

export function reportMathObject({ target, name }: Syntax.ExpressionOf<"member">, scope: Scope): Expression {
  const exists = calleeNamed(name, scope) !== undefined || name.text === "PI" || name.text === "E";
  if (!exists && name.text !== "") return reportUnknown(name, scope);
  const edits = exists ? [{ span: { ...target.span, end: name.span.start }, text: "" }] : [];
  return reportUnknown({ text: "Math", span: target.span }, scope, {
    hint: `leave out \`Math.\`: write just \`${name.text || "sqrt"}\``,
    fixes: [{ title: "Leave out `Math.`", edits }],
  });
}

/** The types that the arguments will be converted to, where the callee can only mean one list of them. */
function parameterHints(callee: Callee | Argument | undefined, { checker }: Scope): readonly Type[] {
  if (callee?.kind === "named") return certainParameters(callee, checker).map(({ type }) => type);
  return (callee && "type" in callee && parameterTypes(callee.type)) || [];
}

/** What is pushed has the type of the list's elements. */
function pushedType(callee: Callee | Argument | undefined, [list]: readonly Argument[]): Type | undefined {
  const isPush = callee?.kind === "named" && callee.name.text === "push";
  return isPush && list && isValue(list) && isListType(list.type) ? list.type.element : undefined;
}

function typeOffered(argument: Argument | undefined): Type | undefined {
  return argument && isValue(argument) && argument.type.kind !== "null" ? settledType(argument.type) : undefined;
}

function asCallee(callee: Callee | Argument, scope: Scope): Callee | undefined {
  if (callee.kind === "named" || callee.kind === "value") return callee;
  const value = valueOf(callee, scope);
  const { type } = value;
  if (type.kind === "function") return { kind: "value", value, type };
  if (withoutOptional(type).kind === "function") reportMaybeNull(value, scope);
  else if (!isInvalid(value)) {
    const hides = calleeNamed({ text: textOf(value.span), span: value.span }, trialScope(scope)) !== undefined;
    const hintForSequence = elementOf(type) && "to index it, write `[…]`";
    const hint = hides ? "this local hides the function of the same name: rename it" : hintForSequence;
    report(scope, callProblems.notCallable, value.span, { value: quoted(value), type: spellType(type) }, hint);
  }
  return undefined;
}
