/** `print`, and an `assert` that shows values. */
import { FALSE, PRINT, type IrFunction, type Operand } from "../ir/ir.ts";
import { rewriteStatements, withBody } from "../ir/rewrite.ts";
import { reachable, someStatement } from "../ir/walk.ts";
import { MOST_SHOWN_BY_CHECK } from "../typed/shown.ts";
import type { Showing, StatementOf } from "../typed/tree.ts";
import type { Evaluator, Frame } from "./evaluator.ts";
import { stored } from "./places/transfer.ts";
import { asView } from "./values/picking.ts";
import { asOperand, elementType, expectKind } from "./values/staged.ts";

/** With `failure`, it throws that message and the values in place of logging them. */
export function print(evaluator: Evaluator, showing: Showing, frame: Frame, failure?: string): void {
  const { builder } = evaluator;
  const parameters = scalarsShown(evaluator, showing, frame);
  const bufferParameters = showing.buffers.flatMap((buffer) => {
    const view = asView(builder, evaluator.evaluate(buffer, frame), elementType(buffer.type));
    return expectKind(stored(builder, view, "shown").source!, "region").storage;
  });
  const shows = { shown: showing.shown, failure };
  builder.emit({
    kind: "call",
    callee: PRINT,
    parameters,
    bufferParameters,
    results: [],
    bufferResults: [],
    shows,
    prints: true,
  });
}

export function assert(
  evaluator: Evaluator,
  { condition, message, showing }: StatementOf<"assert">,
  frame: Frame,
): void {
  const { builder } = evaluator;
  const holds = asOperand(evaluator.evaluate(condition, frame));
  if (!showing) return builder.check(holds, "assert", message);
  if (showing.buffers.length === 0 && showing.scalars.length <= MOST_SHOWN_BY_CHECK) {
    const values = scalarsShown(evaluator, showing, frame);
    return builder.check(holds, "assert", message, { kind: "values", values, shown: showing.shown });
  }
  print(evaluator, showing, frame, message);
  // The call has thrown, but only a check says so to the passes, and to the evaluation of a constant.
  builder.check(FALSE, "assert", message);
}

function scalarsShown(evaluator: Evaluator, { scalars }: Showing, frame: Frame): Operand[] {
  return scalars.map((scalar) => asOperand(evaluator.evaluate(scalar, frame)));
}

/** Marks each call that leads to a print, once all functions are built. */
export function markPrintingCalls(functions: Map<string, IrFunction>): void {
  const printsItself = ({ body }: IrFunction): boolean =>
    someStatement(body, (call) => call.kind === "call" && call.callee === PRINT);
  const printers = new Set([...functions.values()].filter(printsItself).map(({ name }) => name));
  if (printers.size === 0) return;
  for (const name of functions.keys()) {
    if ([...reachable(functions, [name]).keys()].some((callee) => printers.has(callee))) printers.add(name);
  }
  for (const [name, fn] of functions) {
    const body = rewriteStatements(fn.body, (call) =>
      call.kind === "call" && printers.has(call.callee) ? [{ ...call, prints: true }] : undefined,
    );
    functions.set(name, withBody(fn, body));
  }
}
