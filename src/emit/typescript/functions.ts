/** Prints IR functions as TypeScript: the body of each export, and a private function for all that those call. */
import type { IrBuffer, IrFunction, IrProgram, Value } from "../../ir/ir.ts";
import { buffersOf, someStatement, walk } from "../../ir/walk.ts";
import { finishesInOneStep, unchangedResults } from "../boundary/unchanged.ts";
import { line, withoutLastReturn, type Code } from "../code.ts";
import type { TextBodyWriter as BodyWriter, TextFrame as Frame } from "../bridge.ts";
import { constantArray, freshArray, scratchArray } from "../memory.ts";
import type { ModuleBuilder } from "../module.ts";
import { arrayType, scalarType } from "../scalars.ts";
import { printBody } from "./body.ts";
import type { Expression } from "./expression.ts";
import { asNumber } from "./operations.ts";
import { returnsScalar, type Host } from "./values.ts";

/** What all the functions of a module share. */
type Shared = Pick<Host, "module" | "callee" | "resultCells">;

export function createIrWriter(module: ModuleBuilder, program: IrProgram): BodyWriter {
  const waiting: [name: string, fn: IrFunction][] = [];
  const callees = calleesOf(program);
  const shared: Shared = {
    module,
    callee(name) {
      const fn = program.functions.get(name)!;
      return module.once(fn, () => {
        const identifier = module.name(name);
        waiting.push([identifier, fn]);
        return identifier;
      });
    },
    resultCells: () =>
      module.once(program, () => {
        const called = [...new Set([...callees.values()].flat())].map((name) => program.functions.get(name)!);
        return constantArray(module, "returned", "f64", `${Math.max(...called.map((fn) => fn.results.length))}`);
      }),
  };
  return (frame) => {
    const body = exportBody(frame, shared);
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const [name, fn] = next;
      addPrivateFunction(name, fn, () => callsItself(fn.name, callees), shared);
    }
    return body;
  };
}

function exportBody(frame: Frame, shared: Shared): Code {
  const { module, exported, fn } = frame;
  const fromCalls = new Set<IrBuffer>();
  walk(
    fn.body,
    (statement) => statement.kind === "call" && statement.bufferResults.forEach((buffer) => fromCalls.add(buffer)),
  );
  // A small argument may be a view of an output, so after a store it no longer holds what it did on entry.
  const writesOutputs = someStatement(
    fn.body,
    (statement) =>
      statement.kind !== "load" && buffersOf(statement).some(({ role }) => role === "mutable" || role === "result"),
  );
  const host: Host = {
    ...shared,
    scope: frame.scope,
    value: frame.value,
    buffer: frame.buffer,
    indexed: (options) => (writesOutputs ? undefined : frame.indexed(options)),
    allocation: (buffer, extents, stride, span) =>
      fn.bufferResults.includes(buffer) && !fromCalls.has(buffer)
        ? frame.allocation(buffer, extents, stride, span)
        : scratchArray(module, buffer.name, buffer.scalar, [...extents, `${stride}`], span),
    finish: (results, bufferResults, span) =>
      frame.finish(
        results.map((result) => result?.text),
        bufferResults,
        span,
      ),
  };
  const unchanged = unchangedResults(exported, fn);
  const results = fn.results.map((result, i) => (unchanged.has(i) ? undefined : result));
  return printBody(host, fn, results, finishesInOneStep(exported, fn));
}

function addPrivateFunction(name: string, fn: IrFunction, isRecursive: () => boolean, shared: Shared): void {
  const { module } = shared;
  const scope = module.scope();
  const names = new Map<Value | IrBuffer, string>();
  const nameOf = (parameter: Value | IrBuffer, prefix = ""): string => {
    if (!names.has(parameter)) names.set(parameter, scope.name(prefix + (parameter.name || "value")));
    return names.get(parameter)!;
  };
  const host: Host = {
    ...{ ...shared, scope, value: nameOf, buffer: nameOf, indexed: () => undefined },
    allocation(buffer, extents, stride, span) {
      const factors = [...extents, `${stride}`];
      return fn.bufferResults.includes(buffer) || isRecursive()
        ? freshArray(module, buffer.scalar, factors, span)
        : scratchArray(module, buffer.name, buffer.scalar, factors, span);
    },
    finish: (results, arrays, span) =>
      privateReturn(fn, results as Expression[], arrays, shared).map((text) => line(text, span)),
  };
  const body = withoutLastReturn(printBody(host, fn, fn.results, true));
  const arrayTypes = fn.bufferResults.map((buffer) => arrayType(buffer.scalar));
  module.add({
    kind: "function",
    ...{ name, body, span: fn.span },
    // A parameter that still has no name is unused.
    parameters: [
      ...fn.bufferParameters.map((buffer) => ({ name: nameOf(buffer, "_"), type: arrayType(buffer.scalar) })),
      ...fn.parameters.map((parameter) => ({ name: nameOf(parameter, "_"), type: scalarType(parameter.type) })),
    ],
    returnType: returnsScalar(fn) ? scalarType(fn.results[0].type) : (oneOrTuple(arrayTypes) ?? "void"),
  });
}

function privateReturn(
  fn: IrFunction,
  results: readonly Expression[],
  arrays: readonly string[],
  shared: Shared,
): string[] {
  if (returnsScalar(fn)) return [`return ${results[0].text};`];
  const cells = results.map((result, i) => {
    const { text } = fn.results[i].type === "bool" ? asNumber(result) : result;
    return `${shared.resultCells()}[${i}] = ${text};`;
  });
  return [...cells, arrays.length > 0 ? `return ${oneOrTuple(arrays)};` : "return;"];
}

function oneOrTuple(items: readonly string[]): string | undefined {
  return items.length > 1 ? `[${items.join(", ")}]` : items[0];
}

function calleesOf(program: IrProgram): Map<string, string[]> {
  const callees = new Map<string, string[]>();
  for (const fn of program.functions.values()) {
    const own = new Set<string>();
    walk(fn.body, (statement) => statement.kind === "call" && own.add(statement.callee));
    callees.set(fn.name, [...own]);
  }
  return callees;
}

function callsItself(name: string, callees: ReadonlyMap<string, readonly string[]>): boolean {
  const reached = new Set(callees.get(name));
  for (const caller of reached) for (const callee of callees.get(caller)!) reached.add(callee);
  return reached.has(name);
}
