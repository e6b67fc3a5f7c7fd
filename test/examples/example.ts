/** Runs a program from examples/ in every style. */
import { readFileSync } from "node:fs";
import { describe } from "vitest";
import { inEveryStyle } from "../support/harness.ts";

export function sourceOf(name: string): string {
  return readFileSync(new URL(`../../examples/${name}.nk`, import.meta.url), "utf8");
}

export function example(name: string, checks: Parameters<typeof inEveryStyle>[1]): void {
  describe(name, () => inEveryStyle(sourceOf(name), checks));
}
