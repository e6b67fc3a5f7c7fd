/** The cases of a `match`: what each one takes, whether an earlier one has taken it, and whether any is missing. */
import { namesIn } from "../../../grammar/queries.ts";
import type { Span } from "../../../grammar/source.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { enumProblems } from "../../diagnostics/catalogue/enums.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { enumOf, type Type } from "../../typed/types.ts";
import { checkAs } from "../calls/arguments.ts";
import { findBinding, type Scope } from "../context.ts";
import { evaluate, isCompileTime } from "../expressions/compile-time.ts";
import { listed, quoted, report, warn } from "../report.ts";
import { sameType } from "../types/type-rules.ts";
import { enumNamed, recordVariants } from "./values.ts";
import { findVariant, variantNames } from "./variants.ts";

/** An arm is one branch, or if it names fields, one for each of its cases, since each finds them elsewhere. */
export interface Branch<Body> {
  readonly arm: Syntax.Arm<Body>;
  /** A key is an integer, or for an enum with fields, a variant's position. `_` has none. */
  readonly cases: readonly { readonly key: number; readonly span: Span }[];
  readonly fields?: Syntax.Pattern;
}

/** The branches that can be taken, in order: only one, if the subject's key is known to be `taken`. */
export function branchesOf<Body>(
  { arms, span }: Syntax.Match<Body>,
  type: Type,
  taken: number | undefined,
  scope: Scope,
): { branches: Branch<Body>[]; isSound: boolean; hasRest: boolean } {
  const branches: Branch<Body>[] = [];
  const keys = new Set<number>();
  let isSound = type.kind !== "error";
  let rest: Branch<Body> | undefined;
  for (const arm of arms) {
    const binds = arm.cases.some(({ fields }) => fields && namesIn(fields).length > 0);
    const isEven = !binds || namesSameFields(arm, scope);
    isSound &&= isEven;
    if (!isEven) continue;
    const cases: Branch<Body>["cases"][number][] = [];
    for (const each of arm.cases) {
      const { value, fields } = each;
      const key = value.kind === "placeholder" ? "rest" : keyOfCase(each, type, scope);
      if (key === undefined) {
        isSound = false;
        // Its body is still checked, for its own errors and for the editor.
        if (each === arm.cases[0]) branches.push({ arm, cases: [], fields });
      } else if (rest || (key !== "rest" && keys.has(key)))
        warn(scope, { entry: enumProblems.deadCase, span: value.span, details: { value: quoted(value) } });
      else if (key === "rest") rest = { arm, cases: [] };
      else {
        keys.add(key);
        if (binds || (fields && arm.cases.length === 1))
          branches.push({ arm, cases: [{ key, span: value.span }], fields });
        else cases.push({ key, span: value.span });
      }
    }
    if (rest?.arm === arm) branches.push(rest);
    else if (cases.length > 0) branches.push({ arm, cases });
  }
  const missing = isSound && !rest ? missingCases(type, keys, taken) : undefined;
  if (missing)
    report(scope, enumProblems.missingCase, { ...span, end: span.start + "match".length }, { cases: missing });
  const chosen = branches.find(({ cases }) => cases.some(({ key }) => key === taken)) ?? rest;
  return {
    branches: taken === undefined ? branches : chosen ? [chosen] : [],
    isSound: isSound && !missing,
    hasRest: rest !== undefined,
  };
}

function keyOfCase({ value, fields }: Syntax.Case, type: Type, scope: Scope): number | undefined {
  if (type.kind === "error") return undefined;
  if (fields && type.kind !== "enum")
    return void report(scope, enumProblems.hasNoFields, fields.span, { value: quoted(value) });
  const name = enumOf(type) && variantNameIn(value, type, scope);
  if (name) {
    const position = findVariant(type, name, scope);
    return type.kind === "scalar" && position !== undefined ? type.enumeration!.variants[position].value : position;
  }
  if (type.kind === "enum") {
    const details = { expected: `a variant of ${type.name}`, actual: quoted(value) };
    const hint = value.kind === "call" ? "fields are named in braces, as in `Ball { radius }`" : undefined;
    return void report(scope, typeProblems.mismatch, value.span, details, hint);
  }
  if (value.kind === "binary" && value.operator === "..") {
    const hint = "join single values with `|`, or test the range with an `if` under `_`";
    return void report(scope, typeProblems.mismatch, value.span, { expected: "one value", actual: "a range" }, hint);
  }
  const given = checkAs(value, type, scope);
  if (!isCompileTime(given, scope)) {
    const hint = "a name in a case never binds: use `_` for the rest, and `if` to compare with a variable";
    return void report(scope, typeProblems.notCompileTime, value.span, { value: quoted(value), place: "a case" }, hint);
  }
  const known = evaluate(given, scope);
  return known.kind === "constant" && typeof known.value === "number" ? known.value + 0 : undefined;
}

/** The `Wall` of `Wall` or `Tile.Wall`. Undefined for anything else, which may be a constant of an enum without fields. */
function variantNameIn(value: Syntax.Expression, type: Type, scope: Scope): Syntax.Name | undefined {
  if (value.kind === "name") {
    const isValue =
      type.kind === "scalar" &&
      (findBinding(scope, value.text) || scope.module.names.get(value.text)?.[0].declaration.kind === "const");
    return isValue && !variantNames(type).includes(value.text) ? undefined : value;
  }
  const owner = value.kind === "member" && enumNamed(value.target, scope);
  if (!owner || !sameType(owner, type)) return undefined;
  recordVariants(value, type, scope);
  return value.name;
}

function missingCases(type: Type, keys: ReadonlySet<number>, taken: number | undefined): string | undefined {
  const made = enumOf(type);
  if (!made)
    return taken === undefined ? "the other integers: it needs `_`" : keys.has(taken) ? undefined : String(taken);
  const missing = made.variants.filter((variant, position) => !keys.has("value" in variant ? variant.value : position));
  return missing.length > 0 ? listed(missing.map(({ name }) => name)) : undefined;
}

function namesSameFields({ cases }: Syntax.Arm<unknown>, scope: Scope): boolean {
  const lists = cases.map(({ fields }) => (fields ? namesIn(fields) : []));
  const odd = lists.flat().find(({ text }) => !lists.every((names) => names.some((name) => name.text === text)));
  if (odd) report(scope, enumProblems.unevenCases, odd.span, { name: odd.text });
  return !odd;
}
