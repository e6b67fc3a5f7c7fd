/** Declarations of variables, and their patterns. */
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { counted } from "../../diagnostics/problem.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression, Local, Statement } from "../../typed/tree.ts";
import { originalOf } from "../advice/copies.ts";
import { checkValue } from "../calls/arguments.ts";
import type { Origin, Scope } from "../context.ts";
import { memberOf, recordShorthand } from "../expressions/access.ts";
import { isCompileTime } from "../expressions/compile-time.ts";
import { invalid, isInvalid, isInvariant, newLocal, partOf, read } from "../expressions/nodes.ts";
import { noteStored } from "../narrowing.ts";
import { report } from "../report.ts";
import { reportMaybeNull, settle } from "../types/coerce.ts";
import { asRead, convert, largestWhole } from "../types/convert.ts";
import { coerceOrFill, defaultValue } from "../types/defaults.ts";
import { resolveType } from "../types/resolve-type.ts";
import * as Types from "../types/type-rules.ts";
import { bindConstant, bindLocal } from "./locals.ts";

export interface Declaring {
  readonly keyword: "const" | "let";
  /** The value was computed from a `const` parameter or a generic size. */
  readonly fromTemplate?: boolean;
  /** Absent for the variable of a loop, and for a parameter. */
  readonly written?: { readonly variable: Syntax.Variable; readonly statement: Variables };
  readonly origin?: Origin;
}

type Variables = Syntax.StatementOf<"variables">;

export function checkVariable(node: Syntax.Variable, statement: Variables, scope: Scope): Statement[] {
  const keyword = statement.keyword as Declaring["keyword"];
  const { pattern } = node;
  const reads = scope.frame.unit.templateReads;
  const written = node.type && resolveType(node.type, scope, keyword === "const" ? "string" : undefined);
  const given = node.value
    ? checkValue(node.value, scope, written)
    : defaultValue(written ?? Types.ERROR, pattern.span, scope);
  // In a trial, the first total of a `reduce` stands in for one whose type is yet to be found.
  const isLiteral = given.kind === "constant" || !scope.frame.unit.trial;
  const isWhole = keyword === "let" && !written && isLiteral && Types.scalarOf(given.type)?.untyped === "integer";
  const type = isWhole && scope.frame.floats.has(node) ? Types.withScalar(given.type, Types.F64) : written;
  const converted = type ? coerceOrFill(given, type, scope) : given;
  // A variable keeps its written type even if its value is at fault.
  const value = type && isInvalid(converted) && !Types.hasError(type) ? read(newLocal(type, pattern.span)) : converted;
  if (value !== converted) scope.frame.unit.failed = true;
  const fromTemplate = scope.frame.unit.templateReads > reads;
  const origin = originOf(value, soleKeyword(statement));
  const statements = declare(
    pattern,
    value,
    { keyword, fromTemplate, origin, written: { variable: node, statement } },
    scope,
  );
  const last = statements.at(-1);
  if (isWhole && pattern.kind === "name" && last?.kind === "declare") {
    scope.checker.wholeVariables.set(last.local, { variable: node, frame: scope.frame });
  }
  if (pattern.kind === "name" && last?.kind === "declare" && type) noteStored(read(last.local), given.type, scope);
  return statements;
}

/** Where the keyword of a statement stands, if it declares just one pattern. */
export function soleKeyword({ keyword, variables, span }: Variables): Span | undefined {
  return variables.length === 1 ? { ...span, end: span.start + keyword.length } : undefined;
}

export function originOf(value: Expression, keyword?: Span): Origin | undefined {
  const place = originalOf(value);
  return place && { place, keyword };
}

/** Brings the names of a pattern into scope. */
export function declare(pattern: Syntax.Pattern, value: Expression, how: Declaring, scope: Scope): Statement[] {
  const { span } = pattern;
  if (pattern.kind === "name") {
    const statements = declareName(pattern, value, how, scope);
    noteDeclared(pattern, how, scope);
    return statements;
  }
  const stored = storedForm(value);
  const local = isInvariant(value) ? undefined : noteIfCompileTime(newLocal(stored.type, span), stored, scope);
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
  if (value.kind === "let") return isChoiceOfIntegers(value.value);
  if (value.kind === "conditional") {
    return [...value.arms.map((arm) => arm.value), value.otherwise].every(isChoiceOfIntegers);
  }
  return value.kind === "convert"
    ? Number.isFinite(largestWhole(value))
    : value.kind === "constant" && largestWhole(value) < 2 ** 31;
}

export function partsFor(pattern: Syntax.Pattern, whole: Expression, scope: Scope): [Syntax.Pattern, Expression][] {
  if (pattern.kind === "fields") {
    return pattern.fields.map(({ name, pattern }) => {
      const member = memberOf(whole, name, name.span, scope);
      if (pattern.span.start === name.span.start) recordShorthand(whole.type, name, member.type, scope);
      return [pattern, member];
    });
  }
  if (pattern.kind !== "items") return [];
  const items = itemsOf(whole, pattern.items, scope);
  return pattern.items.map((item, i) => [item, items[i]]);
}

/** The first elements of a fixed array, one for each of `takers`. */
export function itemsOf(whole: Expression, takers: readonly Pick<Expression, "span">[], scope: Scope): Expression[] {
  const { type } = whole;
  const fits = type.kind === "array" && takers.length <= type.length;
  if (type.kind === "optional") reportMaybeNull(whole, scope);
  else if (!fits && !isInvalid(whole)) {
    const expected = `a fixed array of at least ${counted(takers.length, "element")}`;
    report(scope, typeProblems.mismatch, whole.span, { expected, actual: spellType(type) });
  }
  return takers.map(({ span }, i) => (fits ? partOf(whole, i, span) : invalid(span)));
}

function declareName(
  name: Syntax.Name,
  given: Expression,
  { keyword, origin, fromTemplate = false }: Declaring,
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
  if (origin) scope.checker.origins.set(local, origin);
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

function noteDeclared(name: Syntax.Name, { keyword, written }: Declaring, scope: Scope): void {
  const binding = scope.names.get(name.text);
  if (!binding) return;
  const span = written?.statement.span;
  const variable = written?.variable.pattern.kind === "name" ? written.variable : undefined;
  binding.declared = { variable, keyword: span && { ...span, end: span.start + keyword.length } };
}

function noteIfCompileTime(local: Local, value: Expression, scope: Scope): Local {
  const { compileTimeLocals } = scope.checker;
  if (isCompileTime(value, scope)) compileTimeLocals.set(local, { order: compileTimeLocals.size, value });
  return local;
}
