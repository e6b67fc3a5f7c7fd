/** Narrow lanes and the recurrences that lanes resolve: each gets its verdict, and the results of the TypeScript body. */
import { beforeAll, describe, expect, it } from "vitest";
import { CASES, LENGTHS } from "./integer-cases.ts";
import { expectAgreement, loadBoth } from "../support.ts";

const source = Object.entries(CASES)
  .map(([name, [text]]) => `@simd export kernel ${name}${text}`)
  .join("\n");

let built, heap;
beforeAll(async () => {
  built = await loadBoth(source);
  heap = built.simd.createHeap(1 << 22);
}, 120_000);

describe.each(Object.entries(CASES))("%s", (name, [, verdict, ...inputs]) => {
  it(`says "${verdict}"`, () => {
    const messages = built.report.filter((entry) => entry.function === name).map(({ message }) => message);
    expect(messages.join("\n")).toContain(verdict);
  });

  it("agrees with the TypeScript body", () => {
    for (const make of inputs) for (const n of LENGTHS) expectAgreement(built, heap, name, make(n));
  });
});
