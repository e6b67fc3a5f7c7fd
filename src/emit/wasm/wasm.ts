/** The WebAssembly back end, as the rest of the emitter sees it. */
import heap from "../../../templates/runtime/heap.ts?raw";
import simd from "../../../templates/runtime/simd.ts?raw";
import { usesSimd } from "../../options.ts";
import type { SimdProgram } from "../../optimize/vectorize/vectorize.ts";
import type { Code } from "../code.ts";
import type { TextFrame as Frame } from "../bridge.ts";
import type { ModuleBuilder } from "../module.ts";
import type { RuntimeFile } from "../runtime.ts";
import { writeDispatch } from "./dispatch.ts";

export const SIMD_RUNTIME: readonly RuntimeFile[] = [{ text: heap }, { text: simd }];

export function addCreateHeap(module: ModuleBuilder): void {
  module.add({
    kind: "function",
    name: module.name("createHeap"),
    exportAs: "createHeap",
    doc: "Makes room for `bytes` bytes of typed arrays, which the `@simd` functions of any nk module use without copying.",
    parameters: [{ name: "bytes", type: "number" }],
    returnType: module.use("SimdHeap"),
    body: `return ${module.use("openHeap")}(bytes${usesSimd(module.settings) ? `, ${module.use("openHeapSpace")}` : ""});`,
  });
}

/** What goes before the TypeScript body of a `@simd` export. */
export function dispatchToSimd(frame: Frame, program: SimdProgram): Code {
  const kernel = program.get(frame.exported.source.name);
  return kernel ? writeDispatch(frame, kernel) : [];
}
