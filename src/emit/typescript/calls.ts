/** Translates calls, and the making of buffers. */
import { placeOf, type Span } from "../../../grammar/source.ts";
import type { IrBuffer, Value } from "../../ir/ir.ts";
import { isInteger } from "../../ir/primitives.ts";
import { emptyArray, product } from "../arrays.ts";
import { arrayClass, arrayType } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { TYPED_VIEW } from "./lower/byte-views.ts";
import { arrayOf, nodeOf, type Context, type Point } from "./context.ts";
import { bufferHint } from "./hints.ts";
import { isHelperCall } from "./lower/helper-calls.ts";
import type { LoweredOf } from "./lower/lowered.ts";
import { element, truncated } from "./operations.ts";
import { showCall } from "../showing.ts";

/** A call returns its one scalar, or its buffers. Any other scalars come back in the result cells. */
export function translateCall(context: Context, statement: LoweredOf<"call">, point: Point): js.Code {
  const { host, plan, values } = context;
  const { results, shows, span } = statement;
  const columns = statement.bufferParameters.map((buffer) => arrayOf(context, buffer));
  const scalars = statement.parameters.map((parameter) => nodeOf(context, parameter, point));
  if (shows) {
    const failure = shows.failure === undefined ? undefined : js.literal(`${placeOf(span)}: ${shows.failure}`);
    return js.statement(showCall(host.module, shows.shown, { scalars, columns }, failure), span);
  }
  const operands = [...columns, ...scalars];
  if (isHelperCall(statement) && statement.callee === TYPED_VIEW)
    operands.push(arrayClass(statement.bufferResults[0].scalar));
  const callee = isHelperCall(statement) ? host.module.helper(statement.callee) : host.linker.callee(statement.callee);
  const call = js.call(callee, operands);
  const bind = (result: Value, value: js.Expression): js.Statement => {
    const name = point.scope.declare(result.name ?? "result");
    values.set(result, { node: name });
    return js.constant(name, value, span);
  };
  if (plan.inlined.has(results[0])) {
    values.set(results[0], { node: call });
    return [];
  }
  if (returnsScalar(statement)) return plan.used.has(results[0]) ? bind(results[0], call) : js.statement(call, span);
  return [
    receiveBuffers(context, statement, call, point),
    results.map((result, i) => {
      if (!plan.used.has(result)) return [];
      const cell = element(host.linker.resultCells(), i, result.type).node;
      return bind(result, isInteger(result.type) ? truncated(cell, result.type).node : cell);
    }),
  ];
}

export function returnsScalar(of: {
  readonly results: readonly unknown[];
  readonly bufferResults: readonly unknown[];
}): boolean {
  return of.results.length === 1 && of.bufferResults.length === 0;
}

/** A function that gives back only the lists that it was passed allocates nothing, so it has one tuple for all its calls. */
export function reusesTuple({ bufferResults }: { readonly bufferResults: readonly IrBuffer[] }): boolean {
  return bufferResults.length > 1 && bufferResults.every(({ grows }) => grows);
}

/** Several buffers come back as a tuple. */
function receiveBuffers(
  context: Context,
  { bufferResults, span }: LoweredOf<"call">,
  call: js.Call,
  point: Point,
): js.Code {
  const wanted = bufferResults.filter((buffer) => buffer.grows || context.usedBuffers.has(buffer));
  if (wanted.length === 0) return js.statement(call, span);
  if (bufferResults.length === 1) return receive(context, wanted[0], call, span, point);
  const arrays = point.scope.declare("arrays");
  return [
    js.constant(arrays, call, span),
    wanted.map((buffer) => receive(context, buffer, js.index(arrays, bufferResults.indexOf(buffer)), span, point)),
    // The tuple must not keep the caller's arrays alive.
    reusesTuple({ bufferResults })
      ? js.row(
          bufferResults.map(({ scalar }, i) => js.set(js.index(arrays, i), emptyArray(context.host.module, scalar))),
        )
      : [],
  ];
}

export function translateAllocate(context: Context, statement: LoweredOf<"allocate">, point: Point): js.Code {
  const { buffer, extents, stride, keeps, span } = statement;
  const sizes = extents.map((extent) => nodeOf(context, extent, point));
  if (keeps) {
    const old = arrayOf(context, buffer);
    const operands = [old, arrayClass(buffer.scalar), nodeOf(context, keeps, point), product(sizes), stride];
    return js.set(old, js.call(context.host.module.helper("growList"), [...operands, js.literal(placeOf(span))]), span);
  }
  const array = context.host.allocation(buffer, sizes, stride, span);
  return context.usedBuffers.has(buffer) ? receive(context, buffer, array, span, point) : js.statement(array, span);
}

function receive(
  { buffers, host }: Context,
  buffer: IrBuffer,
  array: js.Expression,
  span: Span,
  { scope }: Point,
): js.Statement {
  if (buffer.role === "mutable") return js.set(host.buffer(buffer), array, span);
  if (buffers.has(buffer)) return js.set(buffers.get(buffer)!, array, span);
  buffers.set(buffer, scope.declare(bufferHint(buffer)));
  const name = buffers.get(buffer)!;
  return buffer.grows
    ? js.variables("let", [{ name, type: arrayType(buffer.scalar), value: array }], span)
    : js.constant(name, array, span);
}
