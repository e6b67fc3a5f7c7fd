/** The WebAssembly back end, as the rest of the emitter sees it. */
import heap from "../../../templates/runtime/heap.ts?raw";
import simd from "../../../templates/runtime/simd.ts?raw";
import { usesSimd } from "../../options.ts";
import type { SimdProgram } from "../../ir/kernel.ts";
import type { Frame } from "../frame.ts";
import type { ModuleBuilder } from "../module.ts";
import type { RuntimeFile } from "../runtime.ts";
import * as js from "../tree/js.ts";
import { writeDispatch } from "./dispatch.ts";

export const SIMD_RUNTIME: readonly RuntimeFile[] = [{ text: heap }, { text: simd }];

export function addCreateHeap(module: ModuleBuilder): void {
  const bytes = module.scope().declare("bytes");
  const operands = usesSimd(module.settings) ? [bytes, module.helper("openHeapSpace")] : [bytes];
  module.add({
    kind: "function",
    name: module.declare("createHeap"),
    exportAs: "createHeap",
    doc: "Makes room for `bytes` bytes of typed arrays, which the `@simd` functions of any nk module use without copying.",
    parameters: [{ name: bytes, type: js.namedType("number") }],
    returnType: js.namedType(module.helper("SimdHeap")),
    body: [js.returns(js.call(module.helper("openHeap"), operands))],
  });
}

/** What goes before the TypeScript body of a `@simd` export. */
export function dispatchToSimd(frame: Frame, program: SimdProgram): js.Code {
  const kernel = program.get(frame.exported.source.name);
  return kernel ? writeDispatch(frame, program, kernel) : [];
}
