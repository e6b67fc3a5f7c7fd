/** Writes out the body of a function or lambda where it is called. */
import { joinSpans, type Span } from "../../../grammar/source.ts";
import type { Callable, Instance, Lambda, Local } from "../../typed/tree.ts";
import { contains } from "../../typed/types.ts";
import type { Evaluator, Frame } from "../evaluator.ts";
import { bind } from "../statements.ts";
import { withExit } from "../values/joins.ts";
import { nameResult, STAND_IN } from "../values/names.ts";
import type { Callers, Place, Staged } from "../values/staged.ts";

/** A function, with all that its body can see. */
export interface Invocation {
  readonly callable: Instance | Lambda;
  /** One for each parameter. */
  readonly values: readonly (Staged | Place)[];
  readonly captured: ReadonlyMap<Local, Staged | Place>;
  readonly callers?: Callers;
}

export function isNamed(callable: Callable): callable is Instance {
  return "name" in callable;
}

/** A function or a string exists only in the compiler, so no real call could give one. */
export function mustBeInlined({ result }: Callable): boolean {
  return contains(result, ({ kind }) => kind === "function" || kind === "string");
}

export function inline(evaluator: Evaluator, invocation: Invocation): Staged {
  const { callable } = invocation;
  const { builder } = evaluator;
  const name = isNamed(callable) ? `${STAND_IN}${callable.name}.result` : `${STAND_IN}result`;
  const result = withExit(builder, callable.result, name, (leave) => runBody(evaluator, invocation, leave));
  if (isNamed(callable)) nameResult(builder, result, callable.name);
  return result;
}

export function runBody(
  evaluator: Evaluator,
  { callable, values, captured, callers }: Invocation,
  leave: Frame["leave"],
  restart?: Frame["restart"],
): void {
  const { builder } = evaluator;
  const { cursor } = builder;
  const instance = isNamed(callable) ? callable : undefined;
  const frame: Frame = {
    locals: new Map(captured),
    callable,
    callers: instance ? { instance, outer: callers } : callers,
    leave,
    restart,
  };
  const inside = {
    ...cursor,
    call: builder.site.child(callable),
    inlinedAt: placeOfCall(cursor.span, callable),
    fast: cursor.fast || instance?.fast === true,
    unroll: cursor.unroll || instance?.unroll === true,
    depth: cursor.depth + 1,
  };
  builder.grow();
  builder.at(inside, () => {
    callable.parameters.forEach((parameter, i) => {
      if (parameter.mode === "mut") frame.locals.set(parameter, values[i]);
      else bind(evaluator, parameter, values[i] as Staged, frame);
    });
    evaluator.execute(callable.body, frame);
  });
}

/** It stands for the line that names the function too. The body of an export or of a real call is inlined nowhere. */
function placeOfCall(call: Span, { span }: Callable): Span | undefined {
  if (call === span) return undefined;
  return span.file.library ? call : joinSpans(call, [span]);
}
