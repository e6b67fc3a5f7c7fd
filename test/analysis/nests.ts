/** Random loop nests as IR, and a way to run one that records what it touches. */
import { Builder } from "../../src/ir/builder.ts";
import { int, literal, newValue, ZERO } from "../../src/ir/ir.ts";
import { evaluatePrimitive } from "../../src/ir/primitives.ts";

/** Its parameters are an extent and two integers, and its last statement is the nest. */
export function randomNest(dice) {
  const span = { start: 0, end: 0 };
  const [n, m, k] = ["n", "m", "k"].map((name) => newValue("i32", name));
  const buffer = { name: "a", scalar: "f64", role: "mutable" };
  const build = new Builder({ span });
  const shape = dice.pick(["line", "grid", "flat", "flat"]);
  const stride = dice.pick([n, n, m, k, int(4)]);

  function sumOf(indices) {
    let sum = dice.chance(0.9) ? dice.pick(indices) : dice.pick([k, n, ZERO]);
    if (dice.chance(0.15)) sum = build.compute("multiply", sum, dice.pick([-1, 2, 3]));
    if (dice.chance(0.2)) sum = build.compute(dice.pick(["add", "subtract"]), sum, dice.pick([...indices, n, k]));
    if (dice.chance(0.3)) sum = build.compute("add", sum, dice.between(-2, 2));
    if (dice.chance(0.1)) sum = build.compute(dice.pick(["min", "max", "and", "shiftRight"]), sum, dice.between(1, 3));
    return sum;
  }

  function touch(indices) {
    let [x, y] = [sumOf(indices), sumOf(indices)];
    if (shape === "flat") {
      if (dice.chance(0.15)) y = build.compute("add", build.compute("multiply", sumOf(indices), m), y);
      x = build.compute("add", build.compute("multiply", y, stride), x);
    }
    const [positions, extents] =
      shape === "grid"
        ? [
            [x, y],
            [n, n],
          ]
        : [[x], [n]];
    const access = { buffer, indices: positions, extents, stride: 1, field: ZERO };
    if (dice.chance(0.55)) build.store(access, literal("f64", 1));
    else build.load(access, "f64");
  }

  function boundOf(usual, indices) {
    const bound = dice.chance(0.6) ? dice.pick(usual) : sumOf([...indices, n, m]);
    const other = () => sumOf([...indices, n, k]);
    if (dice.chance(0.15)) return build.compute(dice.pick(["min", "max"]), bound, other());
    return dice.chance(0.07) ? build.compute("select", build.compute("less", k, 0), bound, other()) : bound;
  }

  function loop(indices) {
    const step = dice.pick([1, 1, 1, 1, 2, -1, -2]);
    const bounds = [boundOf([ZERO, int(1)], indices), boundOf([n, n, m, int(4)], indices)];
    const [start, end] = step > 0 ? bounds : bounds.reverse();
    const index = newValue("i32");
    const body = build.detached(() => statements([...indices, index])).statements;
    build.emit({ kind: "for", label: { name: "each" }, index, start, end, step, body, hints: {} });
  }

  function statements(indices) {
    for (let count = dice.between(1, 2); count > 0; count--) {
      if (dice.chance([0, 0.6, 0.25, 0][indices.length])) loop(indices);
      else if (dice.chance(0.8)) touch(indices);
      else {
        const test = build.compute(
          dice.pick(["less", "equal", "greaterOrEqual"]),
          sumOf(indices),
          sumOf([...indices, k]),
        );
        build.branch(
          test,
          () => touch(indices),
          () => touch(indices),
        );
      }
    }
  }

  loop([]);
  return {
    name: "nest",
    parameters: [n, m, k],
    extents: [n],
    bufferParameters: [buffer],
    body: build.statements,
    span,
  };
}

/** Runs integer arithmetic, tests and `for` loops. Each touch has its statement, its place and the loops' indices. */
export function trace(fn, parameters) {
  const values = new Map(fn.parameters.map((parameter, at) => [parameter, parameters[at]]));
  const valueOf = (operand) => (operand.kind === "literal" ? operand.value : values.get(operand));
  const touches = [];
  function run(body, indices) {
    for (const statement of body) {
      const { kind, operation, operands, result, access, index, start, end, step } = statement;
      if (kind === "compute") {
        values.set(result, evaluatePrimitive(operation, operands.map(valueOf), operands.at(-1).type, result.type));
      }
      if (kind === "if") run(valueOf(statement.condition) ? statement.then : statement.otherwise, indices);
      if (access) touches.push({ statement, place: access.indices.map(valueOf).join(), indices });
      if (kind !== "for") continue;
      for (let at = valueOf(start); (valueOf(end) - at) * step > 0; at += step) {
        values.set(index, at);
        run(statement.body, [...indices, at]);
      }
    }
  }
  run(fn.body, []);
  return { touches, valueOf };
}
