/** Translates IR functions to TypeScript: the body of each export, and a private function for all that those call. */
import { calledFrom, isRecursive } from "../../analysis/calls.ts";
import type { IrBuffer, IrFunction, IrProgram, Value } from "../../ir/ir.ts";
import { buffersOf, someStatement, walk } from "../../ir/walk.ts";
import { constantArray, emptyArray, freshArray, listArray, scratchArray } from "../arrays.ts";
import { finishesInOneStep, unchangedResults } from "../boundary/results/unchanged.ts";
import type { BodyWriter, Frame } from "../frame.ts";
import type { ModuleBuilder } from "../module.ts";
import { arrayType, scalarType } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { translateBody } from "./body.ts";
import { returnsScalar, reusesTuple } from "./calls.ts";
import type { Host, Linker } from "./context.ts";
import { asNumber } from "./operations.ts";

export function createIrWriter(module: ModuleBuilder, program: IrProgram): BodyWriter {
  const waiting: [name: js.Identifier, fn: IrFunction][] = [];
  const linker: Linker = {
    callee(name) {
      const fn = program.functions.get(name)!;
      return module.once(fn, () => {
        const identifier = module.declare(name);
        waiting.push([identifier, fn]);
        return identifier;
      });
    },
    resultCells: () =>
      module.once(program, () => {
        const bodies = [...program.functions.values()].flatMap((fn) => fn.body);
        const called = [...calledFrom(program.functions, bodies).values()];
        return constantArray(module, "returned", "f64", Math.max(...called.map((fn) => fn.results.length)));
      }),
  };
  return (frame) => {
    const body = exportBody(frame, linker);
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      const [name, fn] = next;
      let known: boolean | undefined;
      addPrivateFunction(module, linker, name, fn, () => (known ??= isRecursive(program.functions, fn)));
    }
    return body;
  };
}

function exportBody(frame: Frame, linker: Linker): js.Code {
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
    module,
    linker,
    scope: frame.scope,
    value: frame.value,
    buffer: frame.buffer,
    indexed: (options) => (writesOutputs ? undefined : frame.indexed(options)),
    allocation: (buffer, extents, stride, span) =>
      fn.bufferResults.includes(buffer) && !fromCalls.has(buffer)
        ? frame.allocation(buffer, extents, stride, span)
        : (buffer.grows ? listArray : scratchArray)(module, buffer.name, buffer.scalar, [...extents, stride], span),
    finish(results, bufferResults, span) {
      const nodes = results.map((result) => result?.node);
      return frame.finish(nodes, bufferResults, span);
    },
  };
  const unchanged = unchangedResults(exported, fn);
  const results = fn.results.map((result, i) => (unchanged.has(i) ? undefined : result));
  return translateBody(host, fn, results, finishesInOneStep(exported, fn));
}

function addPrivateFunction(
  module: ModuleBuilder,
  linker: Linker,
  name: js.Identifier,
  fn: IrFunction,
  callsItself: () => boolean,
): void {
  const scope = module.scope();
  const names = new Map<Value | IrBuffer, js.Identifier>();
  const nameOf = (parameter: Value | IrBuffer, prefix = ""): js.Identifier => {
    if (!names.has(parameter)) names.set(parameter, scope.declare(prefix + (parameter.name || "value")));
    return names.get(parameter)!;
  };
  const host: Host = {
    module,
    linker,
    scope,
    value: nameOf,
    buffer: nameOf,
    indexed: () => undefined,
    allocation: (buffer, extents, stride, span) =>
      fn.bufferResults.includes(buffer) || callsItself()
        ? freshArray(module, buffer.scalar, [...extents, stride], span)
        : (buffer.grows ? listArray : scratchArray)(module, buffer.name, buffer.scalar, [...extents, stride], span),
    finish(results, arrays, span) {
      if (returnsScalar(fn)) return js.returns(results[0]!.node, span);
      const cells = results.map((result, i) => {
        const { node } = fn.results[i].type === "bool" ? asNumber(result!) : result!;
        return js.set(js.index(linker.resultCells(), i), node, span);
      });
      if (!reusesTuple(fn)) return [cells, js.returns(arrays.length > 1 ? js.array(arrays) : arrays[0], span)];
      const tuple = module.once(fn.bufferResults, () => addTuple(module, fn));
      return [cells, arrays.map((array, i) => js.set(js.index(tuple, i), array, span)), js.returns(tuple, span)];
    },
  };
  const body = js.functionBody(translateBody(host, fn, fn.results, true));
  // A parameter that still has no name is unused.
  const parameters = [
    ...fn.bufferParameters.map((buffer) => ({ name: nameOf(buffer, "_"), type: arrayType(buffer.scalar) })),
    ...fn.parameters.map((parameter) => ({ name: nameOf(parameter, "_"), type: scalarType(parameter.type) })),
  ];
  module.add({ kind: "function", name, parameters, returnType: returnTypeOf(fn), body, span: fn.span });
}

function addTuple(module: ModuleBuilder, fn: IrFunction): js.Identifier {
  const value = js.array(fn.bufferResults.map(({ scalar }) => emptyArray(module, scalar)));
  const name = module.declare(`${fn.name}.lists`);
  module.add({ kind: "constant", name, type: returnTypeOf(fn), value });
  return name;
}

function returnTypeOf(fn: IrFunction): js.Type {
  if (returnsScalar(fn)) return scalarType(fn.results[0].type);
  const arrays = fn.bufferResults.map((buffer) => arrayType(buffer.scalar));
  return arrays.length > 1 ? js.tupleType(arrays) : (arrays[0] ?? js.namedType("void"));
}
