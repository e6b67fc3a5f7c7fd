/** An exported function, as every back end shares it: the signature, the way in, and the way out. */
import type { Span } from "../../../grammar/source.ts";
import type { IrBuffer, IrExport, IrFunction } from "../../ir/ir.ts";
import { contains, type Type } from "../../typed/types.ts";
import { isEmpty, linesMentioning, withoutLastReturn, type Code } from "../code.ts";
import type { TextBodyWriter as BodyWriter, TextFrame as Frame } from "../bridge.ts";
import type { ModuleBuilder, Parameter } from "../module.ts";
import { bindArguments, type Argument } from "./arguments.ts";
import type { Site } from "./buffers.ts";
import { constantText } from "./constants.ts";
import { readLate, type FlatWrites } from "./late-reads.ts";
import { separate, type SmallOutput } from "./overlap.ts";
import { bindResult, outOverloads, writeBack, type Made } from "./results.ts";
import { typeText } from "./types.ts";
import { validation } from "./validation.ts";

export interface BackEnd {
  readonly write: BodyWriter;
  /** Whether the body is still right when an input and an output are the very same view. */
  readonly mayShare: (fn: IrFunction, input: IrBuffer, output: IrBuffer) => boolean;
}

export function addFunction(
  module: ModuleBuilder,
  exported: IrExport,
  fn: IrFunction,
  name: string,
  backEnd: BackEnd,
): void {
  const { source } = exported;
  const { instance } = source;
  const scope = module.scope();
  const site: Site = { module, scope, fn: source.name };
  const all = instance.parameters.map((local, i): Argument => ({
    local,
    name: scope.name(local.name),
    input: exported.parameters[i].input,
  }));
  const result = bindResult(site, exported);
  const inputs = bindArguments(site, all);
  const written = new Set<string>();
  const flatWrites: FlatWrites[] = [];

  function finish(results: Made["results"], bufferResults: readonly string[], span?: Span): Code {
    const array = (buffer: IrBuffer): string =>
      fn.bufferResults.includes(buffer) ? bufferResults[fn.bufferResults.indexOf(buffer)] : inputs.buffer(buffer);
    const made: Made = { site, results, array, flatWrites, written, span };
    const writes = all.map(({ local, name }, i) => {
      const { output } = exported.parameters[i];
      const code = output ? writeBack(made, local.type, output, name) : [];
      if (!isEmpty(code)) written.add(name);
      return code;
    });
    return [writes, result.handOver(made)];
  }

  const { value, buffer, indexed } = inputs;
  const frame: Frame = { module, scope, exported, fn, value, buffer, indexed, finish, allocation: result.allocation };
  const body = withoutLastReturn(backEnd.write(frame));

  const small = smallOutputs(all, result.out, instance.result);
  const arrays = new Map([...inputs.exposed(), ...result.arrays]);
  const separation = separate(site, arrays, small, (input, output) => backEnd.mayShare(fn, input, output));
  const writesOnce = flatWrites.length === 1 && small.length === 1 && fn.bufferParameters.length === 0;
  if (writesOnce) readLate(inputs.flatReads(), flatWrites[0], body);
  const reads = inputs.code();
  const validations = all.map(({ local, name }) => validation(module, local.type, name, site.fn, local.name, "input"));
  const unused = all
    .filter(({ name }, i) => !inputs.reads(name) && !written.has(name) && isEmpty(validations[i]))
    .map(({ name }) => name);

  // A body that always throws, or always gives null, never gets to `out`.
  if (result.out && !written.has(result.out.name) && isEmpty(result.checks)) unused.push(result.out.name);
  // Nor does one that always throws get to write a large fixed array back.
  const unread = [...inputs.exposed()]
    .filter(([buffer, { name }]) => buffer.role === "mutable" && !all.some((argument) => argument.name === name))
    .filter(([, { name }]) => linesMentioning([reads, separation, body], name) === 1)
    .map(([, { name }]) => `void ${name};`);

  const parameters = all.map(({ local, name }, i): Parameter => {
    const fallback = source.defaults[i];
    const type = typeText(module, local.type, local.mode === "mut" ? "mutable" : "input");
    return { name, type, initializer: fallback === undefined ? undefined : constantText(local.type, fallback) };
  });
  module.add({
    kind: "function",
    ...{ name, exportAs: source.name, doc: source.doc, span: source.span },
    overloads: result.out && outOverloads(module, parameters, result.out.name, instance.result),
    parameters: result.out ? [...parameters, result.out] : parameters,
    returnType: typeText(module, instance.result, result.out ? "mutable" : "fresh").replace(/ \| undefined$/, ""),
    body: [unused.map((name) => `void ${name};`), validations, reads, unread, result.checks, separation, body],
  });
}

function smallOutputs(all: readonly Argument[], out: Parameter | undefined, result: Type): SmallOutput[] {
  return [
    ...all.flatMap(({ local, name }) => (local.mode === "mut" ? { name, label: local.name, type: local.type } : [])),
    ...(out ? [{ name: out.name, label: "out", type: result }] : []),
  ].filter(({ type }) => !contains(type, (part) => part.kind === "buffer"));
}
