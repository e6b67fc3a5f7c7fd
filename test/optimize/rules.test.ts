import { expect, it } from "vitest";
import { literal, newValue } from "../../src/ir/ir.ts";
import { fitTo, scalarPrimitives as primitives, resultTypeOf } from "../../src/ir/primitives.ts";
import { proveRanges } from "../../src/optimize/checks/prove.ts";
import { tidy } from "../../src/optimize/cleanup/tidy.ts";
import { seededRandom } from "./loop-programs.ts";
import { strictRun } from "./strict-run.ts";

const TYPES = ["f64", "f32", "i32", "u32", "bool"];
const EDGES = [
  0,
  -0,
  1,
  -1,
  2,
  4,
  0.5,
  3,
  32,
  255,
  0.1,
  2 ** 31 - 1,
  -(2 ** 31),
  2 ** 24 + 1,
  NaN,
  Infinity,
  -Infinity,
];
const NEEDS_AN_EXTENT = /Index|inRange|wrap/;

/** A few operations on each other's results, parameters and awkward literals. */
function randomFunction({ below, chance, pick }, edge) {
  const parameters = TYPES.map((type) => newValue(type));
  const values = [...parameters];
  const operand = (type) =>
    chance(0.3) ? literal(type, edge(type)) : pick(values.filter((value) => value.type === type).slice(-2));
  const body = Array.from({ length: 12 }, () => {
    const latest = values.at(-1).type;
    const names = Object.keys(primitives).filter((name) => !primitives[name].inexact && !NEEDS_AN_EXTENT.test(name));
    const operation = chance(0.4) ? pick(["convert", "add", "subtract", "negate", "select"]) : pick(names);
    const { takes, arity } = primitives[operation];
    const type = takes.includes(latest) ? latest : pick(takes);
    const selector = { select: () => operand("bool"), pick: () => literal("i32", below(2)) }[operation];
    const operands = selector
      ? [selector(), operand(type), operand(type)]
      : Array.from({ length: arity }, () => operand(type));
    const result = newValue(operation === "convert" ? pick(TYPES.slice(0, 4)) : resultTypeOf(operation, operands));
    values.push(result);
    return { kind: "compute", result, operation, operands };
  });
  return { name: "f", parameters, extents: [], bufferParameters: [], body, results: values, bufferResults: [] };
}

it("rewrite rules and range proofs keep every bit, for NaN, −0 and the ends of the integers", () => {
  const random = seededRandom(1);
  const edge = (type) => (type === "bool" ? random.below(2) : fitTo(type, random.pick(EDGES)));
  const run = (fn, numbers) => strictRun(fn, new Map(), numbers, []);
  for (let round = 0; round < 4000; round++) {
    const fn = randomFunction(random, edge);
    const simplified = tidy(proveRanges(tidy(fn)));
    for (let call = 0; call < 8; call++) {
      const numbers = TYPES.map(edge);
      const [expected, actual] = [run(fn, numbers), run(simplified, numbers)];
      const wrong = expected.findIndex((value, at) => !Object.is(value, actual[at]));
      if (wrong >= 0) expect(actual[wrong], JSON.stringify(fn.body[wrong - TYPES.length])).toBe(expected[wrong]);
    }
  }
}, 60_000);
