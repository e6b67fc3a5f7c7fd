/** A seeded run of the differential fuzzer. `npm run fuzz` runs it for longer. */
import { beforeAll, expect, it } from "vitest";
import { batchOf, reportOf, shrunk } from "./campaign.ts";
import { compareStyles, type Failure, type Tally } from "./compare.ts";
import { seededDice } from "./generate/dice.ts";
import { moduleOf } from "./generate/module.ts";
import { programOfNests } from "./generate/program.ts";
import { analyzeVerified, emitted } from "./styles.ts";
import { strictErrors } from "../support/strict.ts";

const SEED = 1;
const BATCHES = 3;

const tally: Tally = new Map();
const failures: Failure[] = [];
beforeAll(() => {
  for (let batch = 0; batch < BATCHES; batch++) failures.push(...compareStyles(batchOf(SEED, batch), tally));
}, 400_000);

it("finds no program on which the styles disagree", () => {
  expect(failures.slice(0, 1).map((failure) => reportOf(shrunk(failure)))).toEqual([]);
});

it("runs most programs to their end, and many of them in WebAssembly", () => {
  expect(tally.get("runs that threw")! / tally.get("runs")!).toBeLessThan(0.25);
  expect(tally.get("programs that ran in WebAssembly")! / tally.get("programs")!).toBeGreaterThan(0.1);
  expect(tally.get("programs that ran in shared chunks")).toBeGreaterThan(0);
});

it("reaches `out`, imports and the limits on size", () => {
  for (const name of ["runs with out", "programs with imports", "changed by outline"]) {
    expect(tally.get(name), name).toBeGreaterThan(20);
  }
});

it("reaches each pass over loop nests, and finds no disagreement there", () => {
  const nests = Array.from({ length: 40 }, (_, k) => ({ ...programOfNests(seededDice(SEED, k)), lowered: true }));
  const own: Tally = new Map();
  expect(compareStyles(nests, own).map(reportOf)).toEqual([]);
  for (const stage of ["split-conflicts", "fission", "block", "jam", "carry-stores", "interchange-2"]) {
    expect(own.get(`changed by ${stage}`), stage).toBeGreaterThan(0);
  }
});

it("emits TypeScript that passes the strictest checks, in both styles", () => {
  const { analysis } = analyzeVerified(moduleOf(batchOf(SEED, 0).slice(0, 30)));
  expect(
    strictErrors([emitted(analysis, { format: "ts", style: "naive" }).code, emitted(analysis, { format: "ts" }).code]),
  ).toEqual([]);
});
