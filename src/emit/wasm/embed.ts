/**
 * Puts binaries in the module. Exports that call the same function share one binary. Any other has its own, which a
 * bundler can drop with it.
 */
import type { IrFunction } from "../../ir/ir.ts";
import type { SimdKernel, SimdProgram } from "../../ir/kernel.ts";
import type { ModuleBuilder } from "../module.ts";
import { failureCall } from "../showing.ts";
import * as js from "../tree/js.ts";
import { assemble } from "./assemble.ts";
import { entryName, translateKernel } from "./binary.ts";
import type { Failure } from "./context.ts";

type Property = readonly [name: string, value: js.Expression];

/** The properties of an export's `SimdKernel` that say what to run. */
export function embedKernel(module: ModuleBuilder, program: SimdProgram, kernel: SimdKernel): Property[] {
  const group = module.once(program, () => groupsOf(program)).get(kernel)!;
  const properties = module.once(group, () => {
    const own = propertiesOf(module, group);
    return group.length === 1 ? own : own.map((property) => asConstant(module, property));
  });
  const place = group.indexOf(kernel);
  return place === 0 ? properties : [...properties, ["entry", js.literal(entryName(place))]];
}

/** The kernels that each is linked with by what they call. All of a group get the very same list. */
function groupsOf(program: SimdProgram): Map<SimdKernel, SimdKernel[]> {
  const kernels = [...program.values()];
  const groups = new Map<SimdKernel, SimdKernel[]>();
  const firstCallers = new Map<IrFunction, SimdKernel>();
  for (const kernel of kernels) {
    const linked = new Set([kernel]);
    for (const fn of kernel.functions) {
      for (const other of groups.get(firstCallers.get(fn) ?? kernel) ?? []) linked.add(other);
      if (!firstCallers.has(fn)) firstCallers.set(fn, kernel);
    }
    const group = linked.size > 1 ? kernels.filter((other) => linked.has(other)) : [kernel];
    for (const member of group) groups.set(member, group);
  }
  return groups;
}

function propertiesOf(module: ModuleBuilder, group: readonly SimdKernel[]): Property[] {
  const functions = [...new Set(group.flatMap((kernel) => kernel.functions))];
  const entries = group.map((kernel) => kernel.functions[0]);
  const { tree, failures, couldFuse } = translateKernel(functions, { entries });
  const { base64, memoryFlag } = assemble(tree);
  const fused = couldFuse && assemble(translateKernel(functions, { entries, fuses: true }).tree);
  return [
    ["code", js.literal(base64)],
    ...(fused ? [["fusedCode", js.literal(fused.base64)] as const] : []),
    ["memoryFlag", js.literal(memoryFlag)],
    ["messages", js.array(failures.map((failure) => messageOf(module, failure)))],
  ];
}

function asConstant(module: ModuleBuilder, [key, value]: Property): Property {
  if (js.numberIn(value) !== undefined || (value.kind === "array" && value.elements.length === 0)) return [key, value];
  const name = module.declare(`shared${key[0].toUpperCase()}${key.slice(1)}`);
  const type = key === "messages" ? js.namedType(module.helper("KernelMessages")) : undefined;
  module.add({ kind: "constant", name, type, value });
  return [key, name];
}

/** A failure that has values is a function of them, which throws. */
function messageOf(module: ModuleBuilder, { text, evidence }: Failure): js.Expression {
  if (!evidence) return js.literal(text);
  const values = module.scope().declare("values");
  const scalars = evidence.values.map(({ type }, i) =>
    type === "bool" ? js.binary(js.index(values, i), "!==", 0) : js.element(values, i),
  );
  return js.arrow(scalars.length > 0 ? [{ name: values }] : [], failureCall(module, text, evidence, scalars));
}
