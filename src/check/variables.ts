/** Declarations of variables, destructuring, and assignment. */
import type * as Syntax from "../../grammar/syntax.ts";
import { statementProblems } from "../diagnostics/catalogue/statements.ts";
import { typeProblems } from "../diagnostics/catalogue/types.ts";
import { counted } from "../diagnostics/problem.ts";
import { spellType } from "../typed/spell.ts";
import type { Expression, Local, Statement } from "../typed/tree.ts";
import type { Type } from "../typed/types.ts";
import { memberOf } from "./access.ts";
import { checkAs, checkValue } from "./arguments.ts";
import { asElement } from "./builtins/sequences.ts";
import { coerce, conversionCost, reportMaybeNull, settle } from "./coerce.ts";
import { isCompileTime } from "./compile-time.ts";
import { logical } from "./conditions.ts";
import { report, type Scope } from "./context.ts";
import { asRead, asStored, convert, largestWhole } from "./convert.ts";
import { withDefault } from "./expressions.ts";
import { bindConstant, bindLocal } from "./locals.ts";
import { invalid, isInvalid, newLocal, partOf, read, unnarrowed } from "./nodes.ts";
import { applyBinary } from "./operators.ts";
import { checkWritable, forgetPresence, pathTo, rootOf } from "./places.ts";
import { resolveType } from "./resolve-type.ts";
import * as Types from "./type-rules.ts";

type VariableNode = Extract<Syntax.Statement, { kind: "variable" }>;
type AssignNode = Extract<Syntax.Statement, { kind: "assign" }>;

export interface Declaring {
  readonly keyword: "const" | "let";
  /** The value was computed from a `const` parameter or a generic size. */
  readonly fromTemplate?: boolean;
}

export function checkVariable(node: VariableNode, scope: Scope): Statement[] {
  const { keyword, pattern } = node;
  const reads = scope.frame.unit.templateReads;
  const type = node.type && resolveType(node.type, scope, keyword === "const" ? "string" : undefined);
  const given = checkValue(node.value, scope, type);
  const converted = type ? coerce(given, type, scope) : given;
  // A variable keeps its written type even if its value is at fault.
  const value = type && isInvalid(converted) && !Types.hasError(type) ? read(newLocal(type, node.span)) : converted;
  if (value !== converted) scope.frame.unit.failed = true;
  const statements = declare(pattern, value, { keyword, fromTemplate: scope.frame.unit.templateReads > reads }, scope);
  const last = statements.at(-1);
  if (pattern.kind === "name" && last?.kind === "declare" && type?.kind === "optional" && isCertain(given.type)) {
    scope.frame.present = new Set([...scope.frame.present, last.local]);
  }
  return statements;
}

function isCertain(type: Type): boolean {
  return type.kind !== "optional" && type.kind !== "null";
}

/** Brings the names of a pattern into scope. */
export function declare(pattern: Syntax.Pattern, value: Expression, how: Declaring, scope: Scope): Statement[] {
  const { span } = pattern;
  if (pattern.kind === "name") return declareName(pattern, value, how, scope);
  const isSteady = value.kind === "constant" || (value.kind === "local" && value.local.mode === "value");
  const stored = storedForm(value);
  const local = isSteady ? undefined : noteIfCompileTime(newLocal(stored.type, span), stored, scope);
  const whole = local ? convert(read(local, value.span), value.type) : value;
  const parts = partsFor(pattern, whole, scope).flatMap(([inner, part]) => declare(inner, asRead(part), how, scope));
  return local ? [{ kind: "declare", local, value: stored, span }, ...parts] : parts;
}

/** A choice among small whole literals is kept in an `i32`, which is quicker to index with, and still reads as untyped. */
export function storedForm(value: Expression): Expression {
  const isChoice = Types.scalarOf(value.type)?.untyped === "integer" && isChoiceOfIntegers(value);
  return isChoice ? convert(value, Types.settledType(value.type)) : value;
}

function isChoiceOfIntegers(value: Expression): boolean {
  if (value.kind === "index" || value.kind === "swizzle") return isChoiceOfIntegers(value.target);
  if (value.kind === "conditional") {
    return [...value.arms.map((arm) => arm.value), value.otherwise].every(isChoiceOfIntegers);
  }
  return value.kind === "convert"
    ? Number.isFinite(largestWhole(value))
    : value.kind === "constant" && largestWhole(value) < 2 ** 31;
}

function partsFor(pattern: Syntax.Pattern, whole: Expression, scope: Scope): [Syntax.Pattern, Expression][] {
  if (pattern.kind === "fields") {
    return pattern.fields.map(({ name, pattern }) => [pattern, memberOf(whole, name, name.span, scope)]);
  }
  if (pattern.kind !== "items") return [];
  const { type } = whole;
  const fits = type.kind === "array" && pattern.items.length <= type.length;
  if (type.kind === "optional") reportMaybeNull(whole, scope);
  else if (!fits && !isInvalid(whole)) {
    const expected = `a fixed array of at least ${counted(pattern.items.length, "element")}`;
    report(scope, typeProblems.mismatch, whole.span, { expected, actual: spellType(type) });
  }
  return pattern.items.map((item, i) => [item, fits ? partOf(whole, i, item.span) : invalid(item.span)]);
}

function declareName(
  name: Syntax.Name,
  given: Expression,
  { keyword, fromTemplate = false }: Declaring,
  scope: Scope,
): Statement[] {
  if (keyword === "const" && given.kind === "constant" && given.type.kind !== "optional") {
    const isTable = typeof given.value === "object" && given.value !== null;
    bindConstant(scope, name, isTable ? { name: name.text, ...given } : given, fromTemplate);
    return [];
  }
  let value = keyword === "let" ? settle(given, scope) : storedForm(given);
  if (value.type.kind === "null" || value.type.kind === "string") {
    const hint =
      value.type.kind === "null"
        ? `say what it may hold: \`let ${name.text}: f64? = null\``
        : "declare it with `const`";
    value = report(
      scope,
      statementProblems.untypedVariable,
      name.span,
      { name: name.text, type: spellType(value.type) },
      hint,
    );
  }
  const isVariable = keyword === "let" && !Types.holdsFunction(value.type);
  const local = newLocal(value.type, name.span, name.text, isVariable ? "let" : "value");
  if (keyword === "const") noteIfCompileTime(local, value, scope);
  const isKnown = fromTemplate && scope.checker.compileTimeLocals.has(local);
  bindLocal(
    scope,
    local,
    "variable",
    isKnown,
    keyword === "const" && !isInvalid(value) ? convert(read(local), given.type) : read(local),
  );
  return [{ kind: "declare", local, value, span: name.span }];
}

function noteIfCompileTime(local: Local, value: Expression, scope: Scope): Local {
  const { compileTimeLocals } = scope.checker;
  if (isCompileTime(value, scope)) compileTimeLocals.set(local, { order: compileTimeLocals.size, value });
  return local;
}

export function checkAssignment(node: AssignNode, scope: Scope): Statement[] {
  const { operator, span } = node;
  const written = asStored(checkValue(node.target, scope));
  const isChoice = Types.holdsFunction(written.type);
  if (isChoice) report(scope, typeProblems.runTimeFunction, span);
  if (isChoice || !checkWritable(written, scope)) {
    checkValue(node.value, scope, Types.ERROR);
    return [];
  }
  const target =
    (operator && operator !== "??") || isPresenceFixed(unnarrowed(written), scope) ? written : unnarrowed(written);
  if (target.kind === "local" && isPresenceFixed(target, scope)) {
    report(scope, statementProblems.presenceFixed, target.span, { name: target.local.name });
    return [];
  }
  const current = operator && newLocal(target.type, target.span);
  const given = current ? combine(node, asRead(read(current)), scope) : checkValue(node.value, scope, target.type);
  const value = fitted(given, target, scope, adviceFor(node, given, target));
  if (target.kind === "local" && target.type.kind === "optional") {
    notePresence(target.local, isCertain(given.type), scope);
  }
  return [current ? { kind: "assign", target, current, value, span } : { kind: "assign", target, value, span }];
}

/** A buffer is filled and never replaced, and TypeScript's argument cannot become null or stop being so. */
function isPresenceFixed(place: Expression, scope: Scope): boolean {
  if (place.kind !== "local" || place.type.kind !== "optional") return false;
  return place.type.value.kind === "buffer" || scope.frame.boundary.has(place.local);
}

function combine({ operator, value, span }: AssignNode, current: Expression, scope: Scope): Expression {
  if (operator === "??") return withDefault(current, value, span, scope, current.type);
  if (operator === "&&" || operator === "||") {
    return logical(operator, coerce(current, Types.BOOL, scope), checkAs(value, Types.BOOL, scope), span);
  }
  return operator ? applyBinary(operator, current, checkValue(value, scope), span, scope) : current;
}

/** Beside a buffer, a scalar or a fixed array is one element if it can be. */
function fitted(value: Expression, target: Expression, scope: Scope, hint?: string): Expression {
  const { type } = target;
  if (type.kind !== "buffer") return coerce(value, type, scope, hint);
  const isList =
    value.type.kind === "array" &&
    conversionCost(value.type, type.element) === undefined &&
    conversionCost(value.type, type) !== undefined;
  const isWhole = isList || Types.withoutOptional(value.type).kind === "buffer";
  return isWhole ? coerce(value, type, scope) : asElement(value, type.element, scope);
}

/** The usual cause: `let total = 0` is an `i32`. */
function adviceFor({ operator }: AssignNode, value: Expression, target: Expression): string | undefined {
  const [from, to] = [Types.scalarOf(value.type), Types.scalarOf(target.type)];
  if (!from || from.name === "bool" || Types.isIntegral(from) || to?.name !== "i32") return undefined;
  if (operator === "/")
    return "`/` never truncates: to stay whole, write `a = div(a, b)`; for a float, start from `1.0`, not `1`";
  const path = pathTo(target);
  const root = rootOf(target);
  if (root?.mode !== "let" || value.type.kind !== target.type.kind || path.some(({ kind }) => kind === "field"))
    return undefined;
  const example = root.type.kind === "scalar" ? `let ${root.name} = 0.0` : "[0.0, 0.0]` or `generate(n, i => 0.0)";
  return `for a float, start \`${root.name}\` with a point, as in \`${example}\`; to truncate, write \`i32(…)\``;
}

function notePresence(local: Local, isPresent: boolean, scope: Scope): void {
  if (isPresent) scope.frame.present = new Set([...scope.frame.present, local]);
  else forgetPresence(local, scope);
}
