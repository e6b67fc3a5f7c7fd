import { expect, it } from "vitest";
import { comparePasses } from "./compare-passes.ts";
import { loopProgram, seededRandom } from "./loop-programs.ts";

it("no pass changes what a random loop nest does, takes an access out of range, or marks a wrapping sum", () => {
  const changedBy = new Set();
  for (let seed = 0; seed < 70; seed++) {
    const random = seededRandom(seed);
    const source = loopProgram(random);
    const outcome = comparePasses(source, random, 12);
    expect(outcome.fault, source).toBeUndefined();
    for (const pass of outcome.changedBy) changedBy.add(pass);
  }
  expect([...changedBy]).toEqual(
    expect.arrayContaining([
      "count-loops",
      "move-checks",
      "split-borders",
      "version-loops",
      "promote-scalars",
      "unroll-short",
    ]),
  );
}, 60_000);
