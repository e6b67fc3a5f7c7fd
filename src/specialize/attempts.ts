/** Builds one IR function, starting again for as long as an attempt learns something that changes it. */
import { ProblemError } from "../diagnostics/problem.ts";
import type { IrFunction } from "../ir/ir.ts";
import { Builder, type Cursor, type Mode } from "./builder.ts";
import type { Evaluator } from "./evaluator.ts";
import { findHazards } from "./sequences/hazards.ts";
import { Site } from "./sites.ts";

export type Signature = Omit<IrFunction, "name" | "body" | "span">;

export interface Start extends Pick<Cursor, "span" | "fast" | "unroll"> {
  readonly name: string;
  readonly mode: Mode;
}

/** `attempt` emits the body, and gives the signature with whatever else its caller wants from the last attempt. */
export function buildFunction<Extra>(
  spawn: Evaluator["spawn"],
  { name, mode, span, fast, unroll }: Start,
  attempt: (evaluator: Evaluator) => { signature: Signature; extra: Extra },
): { fn: IrFunction; extra: Extra } {
  const root = new Site();
  for (;;) {
    const builder = new Builder(mode, { span, fast, unroll, call: root, node: root, depth: 0 });
    const evaluator = spawn(builder, name);
    try {
      const { signature, extra } = attempt(evaluator);
      if (builder.mustRetry) continue;
      const fn = { ...signature, name, body: builder.scope.statements, span };
      for (const site of findHazards(fn, builder.timeline)) builder.storeNextTime(site, "written");
      if (builder.mustRetry) continue;
      for (const note of builder.notes) evaluator.unit.notes.push({ ...note, function: name });
      return { fn, extra };
    } catch (failure) {
      if (!(failure instanceof ProblemError && builder.mustRetry)) throw failure;
    }
  }
}
