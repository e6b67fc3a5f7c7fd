/**
 * An exported function, as every back end shares it. The back end writes the body, and the boundary all around it:
 *
 *     signature                     types.ts
 *     check and read arguments      arguments/
 *     check `out`                   results/results.ts
 *     keep outputs apart            arguments/overlap.ts
 *     …the body…
 *     write back, and return        results/
 */
import type { Span } from "../../../grammar/source.ts";
import type { IrBuffer, IrExport, IrFunction } from "../../ir/ir.ts";
import type { ExportedFunction } from "../../typed/tree.ts";
import { withoutOptional, type Type } from "../../typed/types.ts";
import type { BodyWriter } from "../frame.ts";
import type { ModuleBuilder } from "../module.ts";
import * as js from "../tree/js.ts";
import { countUses } from "../tree/walk.ts";
import { Arguments, type Argument } from "./arguments/arguments.ts";
import { constantValue } from "./constants.ts";
import { createEntry, type Entry } from "./entry.ts";
import { readLate, type FlatWrites } from "./results/late-reads.ts";
import { refuseSharedLists, separate, type SmallOutput } from "./arguments/overlap.ts";
import { argumentPlace } from "./places.ts";
import { bindResult } from "./results/results.ts";
import { splitForInlining } from "./split.ts";
import { outOverloads, publicType } from "./types.ts";
import { checkAll } from "./arguments/validation.ts";
import { openedName } from "./vectors.ts";
import { writeArgument, type Made } from "./results/write-back.ts";

export interface BackEnd {
  readonly write: BodyWriter;
  /** Whether the body is still right when an input and an output are the very same view. */
  readonly mayShare: (fn: IrFunction, input: IrBuffer, output: IrBuffer) => boolean;
}

export function addFunction(
  module: ModuleBuilder,
  exported: IrExport,
  fn: IrFunction,
  name: js.Identifier,
  backEnd: BackEnd,
): void {
  const { source } = exported;
  const entry = createEntry(module, source.name);
  const { scope } = entry;
  const all = source.instance.parameters.map((local, i): Argument => {
    return { local, place: argumentPlace(scope.declare(local.name), local.name), ...exported.parameters[i] };
  });
  const result = bindResult(entry, exported);
  const inputs = new Arguments(entry, all);
  const flatWrites: FlatWrites[] = [];

  function finish(results: Made["results"], bufferResults: readonly js.Expression[], span?: Span): js.Code {
    const array = (buffer: IrBuffer): js.Expression =>
      bufferResults[fn.bufferResults.indexOf(buffer)] ?? inputs.buffer(buffer);
    const { code: copies, made } = result.collect({ entry, results, array, flatWrites, span });
    const writes = all.map(({ local, output, place }) =>
      output ? writeArgument(made, local.type, output, place) : [],
    );
    return [copies, writes, result.handOver(made)];
  }

  const body = backEnd.write({
    module,
    scope,
    exported,
    fn,
    value: (parameter) => inputs.value(parameter),
    buffer: (parameter) => inputs.buffer(parameter),
    indexed: (options) => inputs.indexed(options),
    allocation: result.allocation,
    finish,
  });

  // The way in is written last, when the body has asked for all that it needs.
  const small = smallOutputs(entry, all, result.out, source.instance.result);
  const exposed = inputs.exposed();
  const separation = separate(entry, [...exposed, ...result.arrays], small, (input, output) =>
    backEnd.mayShare(fn, input, output),
  );
  const writesOnce = flatWrites.length === 1 && small.length === 1 && fn.bufferParameters.length === 0;
  const late = writesOnce ? readLate(inputs.flatReads(), flatWrites[0], body) : undefined;
  const opening = [
    all.map(({ local, place }) => checkAll(entry, place, local.type, "input")),
    inputs.code(separation.copied, late?.names ?? new Set()),
    result.checks,
  ];
  const sharedLists = refuseSharedLists(entry, [...inputs.resizedLists, ...result.lists]);
  const rest = [sharedLists, separation.code, late?.body ?? body];

  // Strict TypeScript refuses a name that nothing reads, as in a body that always throws.
  const uses = countUses([opening, rest]);
  const declared = [
    ...all.map(({ place }) => place),
    ...exposed.map(([, array]) => array),
    ...(result.out ? [result.out] : []),
  ];
  const opened = [...entry.opened.values()].map(({ place, isArray }) => isArray ?? place.name);
  const unused = [...new Set([...declared.map(({ name }) => name), ...inputs.checked, ...opened])].filter(
    (name) => uses(name) === 0,
  );
  const signature = signatureOf(module, source, all, result.out);
  const whole = js.functionBody([opening, unused.map(js.mention), rest]);
  const { style, checks } = module.settings;
  const mayBeInlined = style !== "naive" && checks !== "all" && !source.simd && fn.bufferParameters.length === 0;
  module.add({
    kind: "function",
    name,
    exportAs: source.name,
    doc: source.doc,
    span: source.span,
    ...signature,
    body: mayBeInlined ? splitForInlining(entry, { ...signature, body: whole, span: source.span }) : whole,
  });
}

function smallOutputs(
  entry: Entry,
  all: readonly Argument[],
  out: js.Parameter | undefined,
  result: Type,
): SmallOutput[] {
  return [
    ...all.flatMap(({ local, place }) => (local.mode === "mut" ? { place, type: local.type } : [])),
    ...(out ? [{ place: argumentPlace(out.name, "out"), type: result }] : []),
  ]
    .filter(({ type }) => withoutOptional(type).kind !== "buffer")
    .map(({ place, type }) => ({ name: openedName(entry, place), label: place.label, type }));
}

function signatureOf(
  module: ModuleBuilder,
  { instance: { result }, defaults }: ExportedFunction,
  all: readonly Argument[],
  out: js.Parameter | undefined,
): js.Signature & Pick<js.FunctionDeclaration, "overloads"> {
  const parameters = all.map(({ local, place }, i) => ({
    name: place.name,
    type: publicType(module, local.type, local.mode === "mut" ? "mutable" : "input"),
    value: defaults[i] === undefined ? undefined : constantValue(local.type, defaults[i]),
  }));
  if (!out) return { parameters, returnType: publicType(module, result, "fresh") };
  const filled = publicType(module, withoutOptional(result), "mutable");
  return {
    overloads: outOverloads(module, parameters, out.name, result),
    parameters: [...parameters, out],
    returnType: result.kind === "optional" ? js.unionType(filled, js.literal(null)) : filled,
  };
}
