/**
 * Typed tree to IR, by partial evaluation: it runs the program, and emits code only for what is not known yet.
 * Structs and small arrays are tuples of scalars, lambdas are closures in the compiler, and a buffer expression is
 * a function from index to element, so inlining, unrolling and fusion need no passes of their own.
 */
import type { Straighten } from "../derive/callees.ts";
import { withPlainOperations } from "../derive/plain.ts";
import { ProblemError } from "../diagnostics/problem.ts";
import type { IrExport, IrProgram } from "../ir/ir.ts";
import { cloneFunction } from "../ir/rewrite.ts";
import { reachable } from "../ir/walk.ts";
import { usesSimd } from "../options.ts";
import type { StageContext } from "../stage.ts";
import { changesTo, NO_CHANGES } from "../typed/changes.ts";
import type { ExportedFunction, Program } from "../typed/tree.ts";
import { buildFunction } from "./attempts.ts";
import type { Mode } from "./builder.ts";
import { callInstance } from "./calls/calls.ts";
import { mayCross } from "./calls/crossing.ts";
import { inline } from "./calls/inlining.ts";
import { publish, publishPlace, type Outputs } from "./calls/publish.ts";
import { leavesOf, placeOfShape, shapeFor, valueOfShape } from "./calls/shapes.ts";
import { buildPending, newUnit, type Evaluator, type Unit } from "./evaluator.ts";
import { spawner } from "./spawner.ts";
import { markPrintingCalls } from "./showing.ts";
import type { Place, Staged } from "./values/staged.ts";

export function specialize(program: Program, context: StageContext, straighten: Straighten): IrProgram {
  const unit = newUnit(straighten);
  const sources = program.exports
    .filter((source) => mayCross(source, context))
    .filter((source) => source.kind === "function");
  for (const { name } of program.exports) unit.names.add(name);
  const exports: IrExport[] = [];
  for (const source of sources) {
    try {
      const hasLanes = source.simd && usesSimd(context.settings);
      const exactF32 = context.settings.exactF32 || hasLanes;
      exports.push(
        specializeExport(source, { exactF32, inlinesAll: false, hasLanes, limits: context.targets.shared }, unit),
      );
    } catch (failure) {
      if (!(failure instanceof ProblemError)) throw failure;
      context.problems.push(failure.problem);
      unit.pending.length = 0;
    }
  }
  // Abandoned attempts leave functions behind that nothing calls.
  const names = exports.map(({ source }) => source.name);
  const functions = reachable(unit.functions, names);
  markPrintingCalls(functions);
  for (const note of unit.notes) if (functions.has(note.function)) context.notes.push(note);
  // The derivative of a callee starts out with the very labels of that callee, which no two functions may share.
  const hasDerivatives = unit.differentiating.size > 0;
  for (const [name, fn] of functions) functions.set(name, withPlainOperations(hasDerivatives ? cloneFunction(fn) : fn));
  return { functions, exports };
}

function specializeExport(source: ExportedFunction, mode: Mode, unit: Unit): IrExport {
  const { name, instance, span } = source;
  const start = { name, span, mode, fast: false, unroll: false };
  const { fn, extra } = buildFunction(spawner(unit), start, (evaluator) => {
    const { builder } = evaluator;
    const isMutable = instance.parameters.map((parameter) => parameter.mode === "mut");
    const inputs = instance.parameters.map((local, i) =>
      shapeFor(builder, local.type, local.name, "input", isMutable[i] ? changesTo(local, instance) : NO_CHANGES),
    );
    const values = instance.parameters.map(({ type }, i) =>
      (isMutable[i] ? placeOfShape : valueOfShape)(builder, inputs[i], type),
    );

    const value = runExport(evaluator, source, values);
    const outputs: Outputs = { results: [], bufferResults: [] };
    const result = instance.result.kind === "void" ? undefined : publish(builder, outputs, value, instance.result);
    const parameters = inputs.map((input, i) => ({
      input,
      output: isMutable[i] ? publishPlace(builder, outputs, values[i] as Place) : undefined,
    }));
    const { values: scalars, extents, buffers } = leavesOf(inputs);
    return {
      signature: { parameters: scalars, extents, bufferParameters: buffers, ...outputs },
      extra: { parameters, result },
    };
  });
  unit.functions.set(name, fn);
  buildPending(unit);
  const differentiates =
    unit.differentiating.size > 0 &&
    [...reachable(unit.functions, [name]).keys()].some((own) => unit.differentiating.has(own));
  return { source, ...extra, exactF32: mode.exactF32, differentiates };
}

/** An export's own body is written out even if it is `@noinline`: that is for its callers. */
function runExport(evaluator: Evaluator, { instance }: ExportedFunction, values: readonly (Staged | Place)[]): Staged {
  if (evaluator.unit.recursive.has(instance)) return callInstance(evaluator, instance, values, undefined);
  return inline(evaluator, { callable: instance, values, captured: new Map() });
}
