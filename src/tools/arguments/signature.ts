/** An exported function as someone who calls it sees it. */
import type { Analysis } from "../../analyze.ts";
import { spellType } from "../../typed/spell.ts";
import type { ExportedFunction } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";

export interface Signature {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly result: Type;
  /** Whether it has a WebAssembly body. `@simd` alone does not give it one. */
  readonly simd: boolean;
}

export interface Parameter {
  readonly name: string;
  readonly type: Type;
  readonly mut: boolean;
  /** Passing undefined chooses the default. */
  readonly hasDefault: boolean;
}

export function signaturesOf({ checked, simd }: Analysis): Signature[] {
  const functions = checked?.program.exports.filter((exported) => exported.kind === "function") ?? [];
  return functions.map((exported) => signatureOf(exported, simd?.has(exported.name) ?? false));
}

/** `drift(mut bodies: Body[], dt: f64)` */
export function spellSignature({ name, parameters, result }: Signature): string {
  const list = parameters.map(({ name, type, mut }) => `${mut ? "mut " : ""}${name}: ${spellType(type)}`);
  return `${name}(${list.join(", ")})${result.kind === "void" ? "" : `: ${spellType(result)}`}`;
}

function signatureOf({ name, instance, defaults }: ExportedFunction, simd: boolean): Signature {
  const parameters = instance.parameters.map((local, i) => ({
    name: local.name || `argument${i + 1}`,
    type: local.type,
    mut: local.mode === "mut",
    hasDefault: defaults[i] !== undefined,
  }));
  return { name, parameters, result: instance.result, simd };
}
