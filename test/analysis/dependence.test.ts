import { describe, expect, it } from "vitest";
import { conflictingIndex, testIndependence } from "../../src/analysis/dependence/conditions.ts";
import { testDependences } from "../../src/analysis/dependence/dependence.ts";
import { factsBefore } from "../../src/analysis/ranges/traverse.ts";
import { analyze } from "../../src/analyze.ts";
import { Builder } from "../../src/ir/builder.ts";
import { definitionsIn } from "../../src/ir/definitions.ts";
import { isLoop } from "../../src/ir/ir.ts";
import { placesIn } from "../../src/ir/walk.ts";
import { seededDice } from "../fuzz/generate/dice.ts";
import { randomNest, trace } from "./nests.ts";

function testOf(fn, loop, options = {}) {
  const facts = () => factsBefore(fn, loop);
  return testDependences([loop], { fn, definitions: definitionsIn(fn.body) }, { facts, ...options });
}

/** The nest of a kernel before any loop pass, from the loop that is `depth` deep. */
function nestOf(body, depth = 0, parameters = "mut a: f64[], mut g: f64[,], at: i32[], n: i32, k: i32") {
  let fn;
  const observe = (stage, program) => stage === "move-checks" && (fn = program.functions.get("run"));
  expect(analyze(`export kernel run(${parameters}) { ${body} }`, {}, observe).problems).toEqual([]);
  const loop = placesIn(fn.body).filter(({ statement }) => isLoop(statement))[depth].statement;
  return { fn, loop, test: testOf(fn, loop) };
}

/** Each dependence between iterations, such as "store load 1,-1". */
function carriedIn(body, depth) {
  const range = ([low, high]) => (low === high ? `${low}` : `${low}..${high}`.replace(/-?Infinity/g, ""));
  const describeOne = ({ source, sink, distances }) =>
    `${source.statement.kind} ${sink.statement.kind} ${distances.map(range).join()}`;
  const carried = [...nestOf(body, depth).test.all()].filter(({ carrier }) => carrier);
  return [...new Set(carried.map(describeOne))].sort();
}

describe("distances", () => {
  it.each([
    ["each its own element", "for (const i of 0..n) a[i] += 1;", []],
    ["the one before", "for (const i of 1..n) a[i] = a[i - 1];", ["store load 1"]],
    ["three ahead", "for (const i of 0..n) a[i] = a[i + 3];", ["load store 3"]],
    ["even from odd", "for (const i of 0..n) a[2 * i] = a[2 * i + 3];", []],
    ["one half from the other", "for (const i of 0..n) a[i] = a[i + n];", []],
    ["a wavefront", "for (const y of 1..n) for (const x of 0..n) g[x, y] = g[x + 1, y - 1];", ["store load 1,-1"]],
    ["a mirrored triangle", "for (const y of 0..n) for (const x of 0..y) g[x, y] = g[y, x];", []],
    ["mirrored stores", "for (const y of 0..n) for (const x of y + 1..n) { g[x, y] = 1; g[y, x] = 2; }", []],
    ["a triangle under a test", "for (const y of 0..n) for (const x of 0..n) if (x < y) g[x, y] = g[y, x];", []],
    ["flat rows", "for (const y of 0..k) for (const x of 0..n) a[y * n + x] += 1;", []],
    ["flat columns", "for (const x of 0..n) for (const y of 0..k) a[y * n + x] += 1;", []],
    [
      "the flat row above",
      "for (const y of 1..k) for (const x of 0..n) a[y * n + x] = a[(y - 1) * n + x];",
      ["store load 1,0"],
    ],
    ["a scatter", "for (const i of 0..n) a[at[i]] = 1;", ["store store 1.."]],
    ["a row that is summed into", "for (const y of 0..n) for (const x of 0..n) g[x, 0] = a[y];", ["store store 1..,0"]],
  ])("%s", (_, body, expected) => expect(carriedIn(body)).toEqual(expected));

  it("knows the bounds of the loops around a nest", () => {
    const elimination =
      "for (const p of 0..n) for (const y of p + 1..n) for (const x of p + 1..n) g[x, y] -= g[p, y] * g[x, p];";
    expect(carriedIn(elimination, 1)).toEqual([]);
  });

  it("sees that an index can wrap round, where a test lets it", () => {
    expect(carriedIn("for (const i of 0..n) if (at[i] > 0) a[i * 65536] = 1;")).toEqual(["store store 1.."]);
    expect(carriedIn("for (const i of 0..n) a[i * 65536] = 1;")).toEqual([]);
  });
});

describe("conditions", () => {
  /** Those of `ks` for which the test at run time lets the loop go ahead, with `n` at 100. */
  function passing(body, ks, reach) {
    const { fn, loop, test } = nestOf(body);
    const facts = factsBefore(fn, loop);
    const build = new Builder(loop, facts.definitions);
    const condition = testIndependence(test.all(0), facts, build, reach);
    const before = fn.body.slice(0, fn.body.indexOf(loop));
    const parametersFor = (k) => fn.parameters.map(({ name }) => (name === "k" ? k : name === "n" ? 100 : 1e6));
    return (
      condition &&
      ks.filter((k) => trace({ ...fn, body: [...before, ...build.statements] }, parametersFor(k)).valueOf(condition))
    );
  }

  it("tests a delay", () => {
    expect(passing("for (const i of 50..n) a[i] = a[i - k];", [-5, -4, -1, 0, 1, 4, 5], 4)).toEqual([-5, 0, 5]);
  });

  it("tests a stride", () => {
    expect(passing("for (const i of 0..n) a[500 + i * k] += 1;", [-2, -1, 0, 1, 2])).toEqual([-2, -1, 1, 2]);
    expect(passing("for (const y of 0..9) for (const x of 0..n) a[y * k + x] += 1;", [0, 99, 100, 101])).toEqual([
      100, 101,
    ]);
  });

  it("has no test for what hangs on data", () => {
    expect(passing("for (const i of 0..n) a[at[i]] += 1;", [0])).toBeUndefined();
  });

  it("finds the one iteration that conflicts", () => {
    const { test } = nestOf("for (const x of 0..n) a[x] = min(a[x], a[k] + 1);");
    const indices = [...test.all(0)].map(conflictingIndex);
    expect(indices.map(({ terms, constant }) => [...[...terms].flat(), constant])).toEqual(
      Array(2).fill([expect.objectContaining({ name: "k" }), 1, 0]),
    );
  });
});

/** Every pair of touches of one place, at least one of them a store, in the order that they ran. */
function* conflictsIn(touches) {
  const earlier = new Map();
  for (const sink of touches) {
    if (!earlier.has(sink.place)) earlier.set(sink.place, []);
    for (const source of earlier.get(sink.place).slice(-40)) {
      if (source.statement.kind === "store" || sink.statement.kind === "store") yield [source, sink];
    }
    earlier.get(sink.place).push(sink);
  }
}

function covers({ source, sink, loops, distances }, first, second) {
  if (source.statement !== first.statement || sink.statement !== second.statement) return false;
  return loops.every(({ step }, depth) => {
    const distance = (second.indices[depth] - first.indices[depth]) / step;
    return distance >= distances[depth][0] && distance <= distances[depth][1];
  });
}

const SEEDS = Number(process.env.NK_NESTS ?? 150);

it.each([{}, { assume() {} }])(
  "agrees with running random nests, given %j",
  (options) => {
    const seen = { conflicts: 0, independent: 0, testsPassed: 0, splits: 0 };
    for (let seed = 0; seed < SEEDS; seed++) {
      const dice = seededDice("nest", seed);
      const fn = randomNest(dice);
      const loop = fn.body.at(-1);
      const dependences = [...testOf(fn, loop, options).all()];
      const outermost = dependences.filter(({ carrier }) => carrier === loop);
      const splits = new Map(outermost.map((dependence) => [dependence, conflictingIndex(dependence)]));
      const facts = factsBefore(fn, loop);
      const build = new Builder(loop, facts.definitions);
      const condition = testIndependence(outermost, facts, build, 3);
      if (outermost.length === 0) seen.independent++;

      for (let run = 0; run < 8; run++) {
        const parameters = [dice.between(0, 6), dice.between(-1, 6), dice.between(-5, 5)];
        const { touches, valueOf } = trace({ ...fn, body: [...fn.body, ...build.statements] }, parameters);
        const passed = condition !== undefined && valueOf(condition) === 1;
        const evaluate = (form) =>
          [...form.terms].reduce((sum, [value, by]) => sum + by * valueOf(value), form.constant);
        if (passed && outermost.length > 0) seen.testsPassed++;
        for (const [first, second] of conflictsIn(touches)) {
          const fail = (fault) =>
            expect.fail(`seed ${seed}, given ${parameters}: ${fault} from ${first.indices} to ${second.indices}`);
          const covering = dependences.filter((dependence) => covers(dependence, first, second));
          const distance = (second.indices[0] - first.indices[0]) / loop.step;
          const isAtSplit = (split) => !split || [first, second].some(({ indices }) => indices[0] === evaluate(split));
          if (covering.length === 0) fail("missed the dependence");
          if (passed && distance > 0 && distance <= 3) fail("the test passed despite the dependence");
          if (!covering.some((dependence) => isAtSplit(splits.get(dependence)))) fail("no split is at the dependence");
          if (covering.every((dependence) => splits.get(dependence))) seen.splits++;
          seen.conflicts++;
        }
      }
    }
    for (const [what, count] of Object.entries(seen)) expect(count, what).toBeGreaterThan(5);
  },
  600_000,
);
