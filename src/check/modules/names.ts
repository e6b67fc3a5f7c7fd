/** Finds what a name means: a local first, then the module's own and imported names, then the built-in ones. */
import type { Name } from "../../../grammar/syntax.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import type { Advice } from "../../diagnostics/problem.ts";
import type { Expression } from "../../typed/tree.ts";
import { adviceForValue } from "../advice/suggest.ts";
import { BUILT_IN_CONSTANTS } from "../builtins/table.ts";
import { builtInNames, calleeNamed, describeBuiltin } from "../calls/callees.ts";
import { functionValue } from "../calls/function-values.ts";
import { findBinding, isKind, recordName, type Argument, type Scope } from "../context.ts";
import { describeEntity, visibleNames } from "../describe.ts";
import { adviceForVariant } from "../enums/variants.ts";
import { constant, invalid } from "../expressions/nodes.ts";
import { narrowed, subjectOf } from "../narrowing.ts";
import { report } from "../report.ts";
import { UNTYPED_DECIMAL } from "../types/type-rules.ts";
import { libraryExporting } from "./library.ts";
import { topLevelValue } from "./top-level-constants.ts";

const MOST_SUGGESTIONS = 100;

export function checkName(name: Name, scope: Scope): Argument {
  const value = localNamed(name, scope) ?? topLevelNamed(name, scope);
  if (value) return value;
  const callee = scope.module.brokenNames.has(name.text) ? undefined : calleeNamed(name, scope);
  if (callee) return functionValue(callee, scope);
  const number = BUILT_IN_CONSTANTS.get(name.text);
  if (number === undefined) return reportUnknown(name, scope);
  recordName(scope, name.span, () => describeBuiltin(name.text, scope.checker));
  return constant(number, UNTYPED_DECIMAL, name.span);
}

/** The innermost local of a name that passes `test`, narrowed if it is known not to be null. */
export function localNamed(
  { text, span }: Name,
  scope: Scope,
  test?: (value: Expression) => boolean,
): Expression | undefined {
  const binding = findBinding(scope, text, (each) => each.kind === "value" && (!test || test(each.value)));
  if (binding?.kind !== "value") return undefined;
  recordName(scope, span, () => binding.symbol);
  if (binding.fromTemplate) scope.frame.unit.templateReads++;
  return narrowed({ ...binding.value, span }, subjectOf(binding), scope);
}

/** A `const` that amounts to a kernel is found among the functions instead. */
export function topLevelNamed({ text, span }: Name, scope: Scope): Expression | undefined {
  const entity = scope.module.names.get(text)?.find((each) => isKind(each, "const"));
  if (!entity) return undefined;
  const value = topLevelValue(entity, span, scope);
  recordName(scope, span, () => describeEntity(entity));
  return entity.kernel ? undefined : narrowed(value, entity, scope);
}

export function reportUnknown({ text, span }: Name, scope: Scope, hint?: Advice): Expression {
  if (text === "" || scope.module.brokenNames.has(text)) return invalid(span);
  // Looking for a likely slip takes time for each name in sight, which adds up in a file that is all mistakes.
  if (scope.frame.unit.quiet || scope.checker.problems.length > MOST_SUGGESTIONS) {
    return report(scope, nameProblems.unknownName, span, { name: text });
  }
  const candidates = { own: visibleNames(scope), builtIn: builtInNames(scope.checker) };
  return report(
    scope,
    nameProblems.unknownName,
    span,
    { name: text },
    hint ??
      adviceForVariant({ text, span }, scope) ??
      adviceToImport({ text, span }) ??
      adviceForValue({ text, span }, candidates),
  );
}

function adviceToImport({ text, span: { file } }: Name): Advice | undefined {
  const library = libraryExporting(text);
  if (!library) return undefined;
  const line = `import { ${text} } from "${library}";`;
  const edit = { span: { file, start: 0, end: 0 }, text: line + (file.text.includes("\r\n") ? "\r\n" : "\n") };
  return { hint: `add \`${line}\``, fixes: [{ title: `Import \`${text}\` from "${library}"`, edits: [edit] }] };
}
