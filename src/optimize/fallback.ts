/**
 * Keeps the TypeScript body of a `@simd` export short, where it serves only the calls that are too small for WebAssembly.
 * That is so when lanes gain more than it costs to copy ordinary arrays in and out. Such a body is optimized afresh,
 * with no budget for duplicating code.
 */
import { BYTES } from "../typed/types.ts";
import type { IrFunction, IrProgram, Operand } from "../ir/ir.ts";
import { evaluateEstimate } from "../ir/estimate.ts";
import type { SimdProgram } from "../ir/kernel.ts";
import { reachable, walk } from "../ir/walk.ts";
import type { StageContext } from "../stage.ts";
import { tidy } from "./cleanup/tidy.ts";
import { sharedPipeline } from "./pipelines.ts";
import { runPipeline } from "./run-pipeline.ts";

/** A large call, and one with little work for each element: long arrays, and small windows and counts. */
const [LARGE_EXTENT, SMALL_NUMBER] = [1024, 2];

export function fallbacksIn(optimized: IrProgram, simd: SimdProgram, stage: StageContext): ReadonlySet<string> {
  const names = [...simd].filter(([name, { gain }]) => {
    const fn = optimized.functions.get(name)!;
    const sizeOf = (operand: Operand): number =>
      operand.kind === "literal" ? operand.value : fn.extents.includes(operand) ? LARGE_EXTENT : SMALL_NUMBER;
    return evaluateEstimate(gain, sizeOf) > stage.targets.webassembly.gainOverCopying * bytesCopied(fn, sizeOf);
  });
  return new Set(names.map(([name]) => name));
}

/** `optimized`, with the short form of each of those functions. */
export function withFallbacks(
  optimized: IrProgram,
  specialized: IrProgram,
  names: ReadonlySet<string>,
  stage: StageContext,
): IrProgram {
  if (names.size === 0) return optimized;
  const written = new Map([...reachable(specialized.functions, [...names])].map(([name, fn]) => [name, tidy(fn)]));
  const silent = { ...stage, problems: [], notes: [], observe: undefined };
  const short = runPipeline(sharedPipeline, { ...specialized, functions: written }, silent, () => 0).functions;

  const functions = new Map([...short, ...optimized.functions]);
  for (const name of names) functions.set(name, sharingLess(short.get(name)!, optimized.functions.get(name)!));
  const roots = optimized.exports.map(({ source }) => source.name);
  const program = { ...optimized, functions: reachable(functions, roots) };
  stage.observe?.("fallback", program);
  return program;
}

/** One boundary serves both bodies, so an input may be an output only if both allow it. */
function sharingLess(short: IrFunction, full: IrFunction): IrFunction {
  return {
    ...short,
    inPlace: short.inPlace?.filter((pair) =>
      full.inPlace?.some((other) => other[0] === pair[0] && other[1] === pair[1]),
    ),
  };
}

function bytesCopied(fn: IrFunction, sizeOf: (operand: Operand) => number): number {
  const bytes = new Map<unknown, number>();
  walk(fn.body, (statement) => {
    if (!("access" in statement)) return;
    const { buffer, extents, stride } = statement.access;
    const trips = { input: 1, mutable: 2, result: 1, scratch: 0, table: 0 }[buffer.role];
    const count = extents.reduce(
      (product, extent) => product * (extent.kind === "literal" ? sizeOf(extent) : LARGE_EXTENT),
      stride,
    );
    bytes.set(buffer, trips * count * BYTES[buffer.scalar]);
  });
  return [...bytes.values()].reduce((total, each) => total + each, 0);
}
