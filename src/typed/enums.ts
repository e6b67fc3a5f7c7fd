/** What the back ends agree on about enums. */
import type { Enumeration, EnumType, ScalarType } from "./types.ts";

/** The variants' numbers, as runs with no gap, lowest first. */
export function numberRuns({ variants }: Enumeration): { readonly first: number; readonly last: number }[] {
  const runs: { first: number; last: number }[] = [];
  for (const value of variants.map((variant) => variant.value).sort((a, b) => a - b)) {
    const run = runs.at(-1);
    if (run?.last === value - 1) run.last = value;
    else runs.push({ first: value, last: value });
  }
  return runs;
}

export function noSuchVariant({ name }: { readonly name: string }): string {
  return `no variant of ${name} has this number`;
}

/** The tag of an enum with fields: an enum without any, which counts the variants. */
export function tagType({ name, variants }: EnumType): ScalarType {
  return {
    kind: "scalar",
    name: "i32",
    enumeration: { name, variants: variants.map((variant, value) => ({ name: variant.name, value })) },
  };
}
