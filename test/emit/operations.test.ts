/** The JavaScript for each primitive gives the bits that the table of primitives defines. */
import { expect, it } from "vitest";
import { printModule } from "../../src/emit/file/module-file.ts";
import { createModule } from "../../src/emit/module.ts";
import { COMMON_RUNTIME } from "../../src/emit/runtime.ts";
import * as js from "../../src/emit/tree/js.ts";
import { isIdentity, translateOperation } from "../../src/emit/typescript/operations.ts";
import { not, translateLiteral } from "../../src/emit/typescript/translated.ts";
import { literal, newValue } from "../../src/ir/ir.ts";
import { evaluatePrimitive, isInteger, scalarPrimitives as primitives, resultTypeOf } from "../../src/ir/primitives.ts";
import { settingsOf } from "../../src/options.ts";
import { importCode } from "../support/import-code.ts";

const halves = [0.5, 1.5, 2.5, 126.5, 127.5, 128.5, 254.5, 255.5, 32767.5, 65534.5, 0.49999999999999994];
const floats = [0, 1, 0.1, 3, 7, ...halves, 2 ** 31, 2 ** 32, 2 ** 32 - 0.5, 1e300, 5e-324, Infinity].flatMap((x) => [
  x,
  -x,
]);
const EDGES = {
  f64: [...floats, NaN],
  f32: [...floats, NaN].map(Math.fround),
  i32: [0, 1, -1, 2, 3, -3, 4, 7, -8, 31, 32, 33, 255, 256, 65536, -65536, 65537, 2 ** 30, 2 ** 31 - 1, -(2 ** 31)],
  u32: [0, 1, 2, 3, 4, 31, 32, 256, 65536, 65537, 2 ** 31 - 1, 2 ** 31, 2 ** 31 + 5, 2 ** 32 - 1],
  bool: [0, 1],
};
const BORDERS = ["clampIndex", "wrapIndex", "mirrorIndex"];
const PARAMETERS = ["a", "b", "c"].map((name) => ({ name: js.global(name) }));

/** An expression tree over the arguments `a`, `b` and `c`, with its translation and its meaning. */
const argument = (position, type) => ({
  operand: newValue(type),
  print: () => ({ node: PARAMETERS[position].name }),
  evaluate: (values) => values[position],
});

const constant = (type, value) => ({
  operand: literal(type, value),
  print: () => translateLiteral(literal(type, value)),
  evaluate: () => value,
});

function apply(operation, parts, type?) {
  const operands = parts.map((part) => part.operand);
  const result = newValue(type ?? resultTypeOf(operation, operands));
  const compute = { kind: "compute", operation, operands, result };
  return {
    operand: result,
    print(module) {
      const printed = parts.map((part) => part.print(module));
      return isIdentity(compute)
        ? { ...printed[0], loose: undefined }
        : translateOperation(compute, printed, { module, inLoop: true });
    },
    evaluate(values) {
      const numbers = parts.map((part) => part.evaluate(values));
      if (BORDERS.includes(operation) && numbers[1] <= 0) return undefined;
      if (operation === "inRange" && numbers[1] < 0) return undefined;
      return evaluatePrimitive(operation, numbers, operands.at(-1).type, result.type);
    },
  };
}

async function expectExact(cases) {
  const module = createModule(settingsOf({}), COMMON_RUNTIME);
  const value = js.array(cases.map(({ tree }) => js.arrow(PARAMETERS, tree.print(module).node)));
  module.add({ kind: "constant", name: js.global("all"), exportAs: "all", value });
  const { text } = printModule(module.contents(), "Cases", false);
  const { all } = await importCode(text);

  const faults = [];
  cases.forEach(({ tree, types }, i) => {
    const inputs = types.reduce((lists, type) => lists.flatMap((list) => EDGES[type].map((x) => [...list, x])), [[]]);
    for (const values of inputs) {
      const expected = tree.evaluate(values);
      const actual = all[i](...values.map((x, k) => (types[k] === "bool" ? x === 1 : x)));
      const wanted = tree.operand.type === "bool" ? expected === 1 : expected;
      if (expected !== undefined && !Object.is(actual, wanted))
        faults.push({ text: String(all[i]), types, values, actual, wanted });
    }
  });
  expect(faults.slice(0, 5)).toEqual([]);
}

const rows = Object.entries(primitives)
  .filter(([, row]) => !row.isForDerivatives)
  .flatMap(([name, row]) => row.takes.map((type) => ({ name, type, ...row })));

it("computes every primitive of one operand", () =>
  expectExact(
    rows
      .filter(({ arity }) => arity === 1)
      .flatMap(({ name, type }) => {
        const results = { convert: ["f64", "f32", "i32", "u32"], wrap: ["i32", "u32"] }[name] ?? [undefined];
        return results.map((result) => ({ tree: apply(name, [argument(0, type)], result), types: [type] }));
      }),
  ));

it("computes every primitive of two operands, with a literal on either side", () =>
  expectExact(
    rows
      .filter(({ arity }) => arity === 2)
      .flatMap(({ name, type }) => [
        { tree: apply(name, [argument(0, type), argument(1, type)]), types: [type, type] },
        ...(isInteger(type) ? EDGES[type] : type === "bool" ? [0, 1] : [0, -0, -1, 1.5, NaN, -Infinity]).flatMap(
          (value) => [
            { tree: apply(name, [argument(0, type), constant(type, value)]), types: [type] },
            { tree: apply(name, [constant(type, value), argument(0, type)]), types: [type] },
          ],
        ),
      ]),
  ));

it("keeps the grouping and the wrapping of nested integer operations", () => {
  const names = [
    "add",
    "subtract",
    "multiply",
    "quotient",
    "modulo",
    "and",
    "xor",
    "shiftLeft",
    "shiftRightLogical",
    "min",
  ];
  return expectExact(
    ["i32", "u32"].flatMap((type) =>
      names.flatMap((inner) =>
        [...names, "less", "equal"].flatMap((outer) =>
          [argument(1, type), constant(type, 65536)].flatMap((second) => {
            const [nested, last] = [apply(inner, [argument(0, type), second]), argument(1, type)];
            return [apply(outer, [nested, last]), apply(outer, [last, nested])].map((tree) => ({
              tree,
              types: [type, type],
            }));
          }),
        ),
      ),
    ),
  );
});

it("negates a test without forgetting NaN", () =>
  expectExact(
    ["less", "lessOrEqual", "greater", "greaterOrEqual", "equal", "notEqual"].flatMap((name) =>
      ["f64", "i32"].map((type) => {
        const [a, b] = [argument(0, type), argument(1, type)];
        const test = apply("or", [apply(name, [a, b]), apply("equal", [a, constant(type, 7)])]);
        const tree = { ...apply("not", [test]), print: (module) => not(test.print(module)) };
        return { tree, types: [type, type] };
      }),
    ),
  ));

it("picks from a table of literals, and by halves from anything else", () => {
  const index = apply("clampIndex", [argument(0, "i32"), constant("i32", 5)]);
  const literals = [-0, NaN, 0.1, 3, -Infinity].map((value) => constant("f64", value));
  const flags = [1, 0, 0, 1, 1].map((value) => constant("bool", value));
  const lists = [literals, literals.with(3, argument(1, "f64")), flags];
  return expectExact(lists.map((options) => ({ tree: apply("pick", [index, ...options]), types: ["i32", "f64"] })));
});
