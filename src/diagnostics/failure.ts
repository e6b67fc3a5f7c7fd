/** Turns whatever a stage threw into a problem, so that no input ends in a stack trace. */
import type { SourceFile } from "../../grammar/source.ts";
import { inputProblems } from "./catalogue/input.ts";
import { ProblemError, type Problem } from "./problem.ts";

export function problemFromFailure(failure: unknown, file: SourceFile): Problem {
  if (failure instanceof ProblemError) return failure.problem;
  const span = { file, start: 0, end: 0 };
  if (isStackOverflow(failure)) return { entry: inputProblems.outOfStack, span };
  return { entry: inputProblems.internal, span, details: { reason: reasonFor(failure) } };
}

/** V8 and JavaScriptCore word it the first way, and SpiderMonkey the second. */
function isStackOverflow(failure: unknown): boolean {
  return failure instanceof Error && /call stack size|stack overflow|too much recursion/i.test(failure.message);
}

/** The message and the innermost functions: enough to find the fault from a report. */
function reasonFor(failure: unknown): string {
  if (!(failure instanceof Error)) return String(failure);
  const callers = Array.from(failure.stack?.matchAll(/^\s+at ([\w$.]+) \(/gm) ?? [], (match) => match[1]);
  return callers.length > 0 ? `${failure.message} (in ${callers.slice(0, 3).join(", from ")})` : failure.message;
}
