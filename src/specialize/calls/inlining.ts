/** Writes out the body of a function or lambda where it is called. */
import type { Callable, Instance, Lambda, Local } from "../../typed/tree.ts";
import type { Evaluator, Frame } from "../evaluator.ts";
import { withExit } from "../values/joins.ts";
import type { Callers, Place, Staged } from "../values/staged.ts";
import { bind } from "../statements.ts";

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

export function inline(evaluator: Evaluator, invocation: Invocation): Staged {
  const { callable } = invocation;
  return withExit(
    evaluator.builder,
    callable.result,
    isNamed(callable) ? `${callable.name}.result` : "result",
    (leave) => runBody(evaluator, invocation, leave),
  );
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
