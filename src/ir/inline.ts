/** Copies a function's body into a caller. */
import type { Body, IrBuffer, IrFunction, Operand, Value } from "./ir.ts";
import { cloneBody } from "./rewrite.ts";

export interface Inlined {
  readonly body: Body;
  readonly results: readonly Operand[];
}

/** `bufferResults` are the caller's scratch buffers that stand for the function's own. */
export function inlineFunction(
  fn: IrFunction,
  parameters: readonly Operand[],
  bufferParameters: readonly IrBuffer[],
  bufferResults: readonly IrBuffer[],
): Inlined {
  const operands = new Map<Value, Operand>(fn.parameters.map((parameter, i) => [parameter, parameters[i]]));
  const buffers = new Map<IrBuffer, IrBuffer>([
    ...fn.bufferParameters.map((buffer, i) => [buffer, bufferParameters[i]] as const),
    ...fn.bufferResults.map((buffer, i) => [buffer, bufferResults[i]] as const),
  ]);
  const body = cloneBody(fn.body, operands, (buffer) => {
    if (!buffers.has(buffer)) buffers.set(buffer, buffer.role === "table" ? buffer : { ...buffer });
    return buffers.get(buffer)!;
  });
  return { body, results: fn.results.map((result) => (result.kind === "value" ? operands.get(result)! : result)) };
}
