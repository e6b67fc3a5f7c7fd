/** Runs the checker alone, so that its tests neither wait for nor depend on the later stages. */
import { check } from "../../src/check/check.ts";
import { toDiagnostics } from "../../src/diagnostics/publish.ts";
import { straighten } from "../../src/optimize/branches/straighten.ts";
import { evaluateConstant } from "../../src/specialize/evaluate-constant.ts";

export function checked(text, files = {}, path = "test.nk") {
  const problems = [];
  const file = { path, name: path.replace(/^.*[\\/]/, ""), text, library: false };
  const evaluate = (expression) => evaluateConstant(expression, straighten);
  const result = check(file, { readFile: (name) => files[name], evaluateConstant: evaluate }, problems);
  return { ...result, problems, diagnostics: toDiagnostics(problems) };
}

/** Each error as `line: message`, with its hint. */
export function errorsIn(text, files, path) {
  return checked(text, files, path).diagnostics.map(summary);
}

function summary({ line, message, hint }) {
  return `${line}: ${message}${hint ? ` (${hint})` : ""}`;
}
