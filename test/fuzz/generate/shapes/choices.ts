/** Loops that choose by the data that they load, which TypeScript does with no branch, pick one of two fields, or weigh data by coefficients. */
import { declaring, type Scope } from "../scope.ts";
import { nk, type Tree } from "../tree.ts";
import { F64, I32 } from "../types.ts";

export function choices(scope: Scope): { tree: Tree; scope: Scope } | undefined {
  const { dice, name } = scope.draft;
  const buffers = scope.variables.filter(
    ({ type }) =>
      type.kind === "buffer" && type.rank === 1 && type.element.kind === "scalar" && type.element.name !== "bool",
  );
  if (buffers.length === 0) return undefined;
  const source = dice.pick(buffers).name;
  const [i, a, b, kept, total] = ["i", "v", "v", "v", "v"].map(name);
  const term = (): string =>
    `${dice.pick(["0.5", "-0.5", "1.25", "-1.25"])} * f64(${dice.pick([a, b])} + ${dice.between(0, 9)})`;
  const terms = (): string => Array.from({ length: 12 }, term).join(" + ");
  const test = (): string =>
    `${dice.pick([a, b, `${a} + ${b}`])} ${dice.pick(["<", ">=", "!="])} ${dice.between(0, 9)}`;
  const tests = dice.pick([test(), `${test()} && ${test()}`, `${test()} || ${test()} && ${test()}`]);
  const extreme = (x: string, y: string): string => `${dice.pick(["min", "max"])}(${x}, ${y})`;
  const table = (arm: (number: number) => string): string => {
    const first = dice.pick([0, 0, 1, -2, 2147483640]);
    const cases = [first, `${first + 1} | ${first + 4}`, first + 2, "_"];
    const subject = dice.pick([a, `${a} & 3`, `${a} + ${first}`]);
    return `match (${subject}) { ${cases.map((each, at) => `${each} => ${arm(at)}`).join(", ")} }`;
  };
  const step = dice.pick([
    `if (${tests}) ${kept}++;`,
    `if (${tests}) { ${kept}s[${kept}] = ${dice.pick([i, a])}; ${kept}++; }`,
    `if (${tests}) ${total} += 0.5;`,
    `${total} += ${tests} ? ${b} + ${dice.pick([1, -1, 2])} : ${b};`,
    `${total} += ${table((number) => dice.pick([`${number}.5`, "-0.0", "NaN"]))};`,
    `${table((number) => dice.pick([`${total} = ${number}`, `${kept} = ${number}`, "{}"]))}`,
    `const ${a}s: i32? = ${table((number) => dice.pick([`${number}`, `${number}`, "null"]))}; ${total} += ${a}s ?? ${b};`,
    `${kept} += ${extreme(extreme(a, b), `${a} * ${dice.pick(["3", "1500000001"])}`)};`,
    `const ${a}s = ${kept}pairs[${i}];
${dice.pick(["", "", `${kept}pairs[${i}].x += 1;`, `${kept}pairs[${i} - 1] = ${a}s.yx;`])}
${total} += (sqrt(${source}.length) ${dice.pick(["> 2", "< 3"])} ? ${a}s.y : ${a}s.x) * ${i} + ${terms()};`,
    `${total} += ${terms()};`,
  ]);
  const pairs = step.includes("pairs")
    ? `let ${kept}pairs = ${source}.map((each, ${i}) => vec2i(i32(each), ${i}));\n`
    : "";
  const tree = nk`${pairs}let ${kept} = ${dice.pick(["0", "0", "2"])};
let ${total} = 0.0;
let ${kept}s = generate(${source}.length ${dice.pick(["+ 2", "+ 2", ">> 1"])}, ${i} => -${i});
for (const ${i} of 1..${source}.length) {
const ${a} = i32(${source}[${i} - 1]), ${b} = i32(${source}[${i}]);
${step}
}
${total} += ${kept}s.map((each, ${i}) => each * (${i} + 1)).sum();`;
  return { tree, scope: declaring(scope, { name: kept, type: I32 }, { name: total, type: F64 }) };
}
