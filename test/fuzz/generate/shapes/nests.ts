/**
 * Programs that are one or two loop nests over a few grids. Their indices are simple and in range, so that whether a
 * nest may be rearranged hangs on its dependences alone, and is as often so as not.
 */
import type { Dice } from "../dice.ts";
import { sizeOf, UNKNOWN, type Variable } from "../scope.ts";
import { joined, nk, replaceable, type Tree } from "../tree.ts";
import { buffer, F32, F64, I32, type Type } from "../types.ts";

interface Nest {
  readonly dice: Dice;
  readonly element: Type;
  /** How far an index may be from its counter. */
  readonly margin: number;
  /** Whether the grids are rows laid end to end. */
  readonly isFlat: boolean;
  /** Outermost first. */
  readonly counters: readonly string[];
  readonly numbers: readonly string[];
  /** The grid that it mostly writes. */
  readonly target: string;
  readonly name: (stem: string) => string;
}

const [WRITTEN, READ, ROW] = [["p", "q"], ["a", "b"], "row"] as const;

export function nestProgram(dice: Dice): { parameters: Variable[]; tree: Tree } {
  const element = dice.pick([F64, F64, F32, F32, I32]);
  const isFlat = dice.chance(0.15);
  const size = { ...sizeOf("p", isFlat ? 1 : 2), isLarge: true };
  const parameters: Variable[] = [
    { name: UNKNOWN, type: I32 },
    ...[...WRITTEN, ...READ].map((name, k) => ({
      name,
      type: buffer(element, size.extents.length),
      size,
      writable: k < WRITTEN.length,
    })),
    { name: ROW, type: buffer(element, 1), size: { ...sizeOf(ROW, 1), isLarge: true }, writable: true },
  ];
  let names = 0;
  const name = (stem: string): string => `${stem}${2 * names++ + 1}`;
  const nests = Array.from({ length: dice.pick([1, 1, 2]) }, () => {
    const margin = dice.pick([0, 0, 1, 1, 2]);
    const nest = { dice, element, margin, isFlat, counters: [], numbers: [], target: dice.pick(WRITTEN), name };
    return replaceable(dice.pick(KINDS)(nest), "statement", "");
  });
  const side = isFlat ? "i32(sqrt(f64(p.length)))" : "min(p.width, p.height)";
  const opening = `const n = min(${side}, ${ROW}.length);\nlet total: ${element.text} = 1;`;
  return { parameters, tree: nk`: ${element.text} {\n${opening}\n${joined(nests, "")}return total;\n}` };
}

const KINDS: readonly ((nest: Nest) => Tree)[] = [
  (nest) => loop(nest, (rows) => loop(rows, some)),
  (nest) => loop(nest, (rows) => loop(rows, (cells) => update(cells, cell(cells, cells.target, own(cells))))),
  (nest) => loop(nest, (rows) => loop(rows, stencil)),
  (nest) => loop(nest, (rows) => framed(rows, (at) => loop(at, (middle) => loop(middle, some)))),
  (nest) => loop(nest, (rows) => framed(rows, (at) => loop(at, fold))),
  (nest) => loop(nest, (rows) => framed(rows, (at) => loop(at, product))),
  (nest) => loop({ ...nest, margin: 0 }, (rows) => framed(rows, (at) => loop(at, product))),
  (nest) => loop({ ...nest, margin: 0 }, (rows) => loop(rows, product)),
  (nest) => chainedProduct(nest),
  (nest) => loop(nest, (rows) => nk`${fold(rows)}${nest.dice.chance(0.5) ? loop(rows, some) : ""}`),
  (nest) =>
    loop(nest, (rows) => framed(rows, (at) => loop(at, (inner) => update(inner, `${ROW}[${rows.counters[0]}]`)))),
  (nest) => loop(nest, (pivots) => loop(pivots, (rows) => loop(rows, pivot))),
  (nest) => loop(nest, (rows) => loop(rows, twoJobs)),
  (nest) => loop(nest, twoJobs),
  (nest) => delayed(nest),
];

function loop(nest: Nest, write: (inner: Nest) => Tree): Tree {
  const { dice, margin, counters } = nest;
  const counter = nest.name("i");
  let [from, to] = [String(margin), `n - ${margin}`];
  if (counters.length > 0 && dice.chance(0.35)) {
    const edge = `${dice.pick(counters)}${dice.pick(["", " + 1"])}`;
    if (dice.chance(0.15)) to = `n - 1 - ${dice.pick(counters)}`;
    else if (dice.chance(0.6)) to = edge;
    else from = edge;
  }
  const head = dice.chance(0.08)
    ? `let ${counter} = ${to} - 1; ${counter} >= ${from}; ${counter}--`
    : `const ${counter} of ${from}..${to}`;
  return nk`for (${head}) {\n${write({ ...nest, counters: [...counters, counter] })}}\n`;
}

/** Perhaps with statements before and after. */
function framed(nest: Nest, write: (nest: Nest) => Tree): Tree {
  const beside = (): Tree => (nest.dice.chance(0.75) ? "" : nest.dice.chance(0.7) ? statement(nest) : loop(nest, some));
  return nk`${beside()}${write(nest)}${beside()}`;
}

function some(nest: Nest): Tree {
  return joined(
    Array.from({ length: nest.dice.pick([1, 1, 2]) }, () => statement(nest)),
    "",
  );
}

function statement(nest: Nest): Tree {
  const { dice } = nest;
  const place = dice.chance(0.06) ? "total" : dice.chance(0.25) ? rowCell(nest) : cell(nest, nest.target);
  const tree = dice.chance(0.08) ? nk`if (${read(nest)} > 1) ${update(nest, place)}` : update(nest, place);
  return replaceable(tree, "statement", "");
}

function update(nest: Nest, place: string): Tree {
  const { dice } = nest;
  return nk`${place} ${dice.pick(["=", "+=", "+=", "-="])} ${term(nest)};\n`;
}

/** A running value in an inner loop, and a store of it. */
function fold(nest: Nest, write: (inner: Nest) => Tree = term, tangled = 0.15): Tree {
  const { dice, element } = nest;
  const sum = nest.name("s");
  const start = dice.chance(3 * tangled) ? read(nest) : "0";
  const steps = loop(nest, (inner) => {
    const beside = dice.chance(tangled) ? statement({ ...inner, numbers: [sum] }) : "";
    return nk`${sum} ${dice.pick(["+=", "+=", "-=", `= ${scaled(nest, sum)} +`])} ${write(inner)};\n${beside}`;
  });
  const place = nest.counters.length === 1 && dice.chance(0.7) ? rowCell(nest) : cell(nest, nest.target, own(nest));
  const also = dice.chance(tangled) ? `total = ${scaled(nest, "total")} + ${sum};\n` : "";
  return nk`let ${sum}: ${element.text} = ${start};\n${steps}${place} = ${sum};\n${also}`;
}

/** A product of matrices, one of them perhaps transposed, shifted, or read only at times. */
function product(nest: Nest): Tree {
  const { dice } = nest;
  const factors = (inner: Nest): Tree => {
    const [i, j, k] = inner.counters;
    const right = cell(
      inner,
      dice.chance(0.9) ? "b" : nest.target,
      dice.pick([
        [j, k],
        [j, k],
        [k, j],
      ]),
    );
    const partial = dice.chance(0.15) && !nest.isFlat;
    return `${cell(inner, "a", [k, i])} * ${partial ? `(${k} + 3 < n ? b[${j}, ${k} + 3] : 1)` : right}`;
  };
  return fold(nest, factors, 0.05);
}

/** A product that adds to a cell which it also writes: its own, or one near it in the row above. */
function chainedProduct(nest: Nest): Tree {
  const { dice, target, element } = nest;
  const [i, j, k, sum] = ["i", "i", "i", "s"].map(nest.name);
  const at = (grid: string, x: string, y: string): string => cell(nest, grid, [x, y], 0);
  const start = at(
    target,
    ...dice.pick<[string, string]>([
      [j, i],
      [`${j} + 1`, `${i} - 1`],
      [`${j} - 1`, `${i} - 1`],
    ]),
  );
  return `for (const ${i} of 1..n) {
for (const ${j} of 1..n - 1) {
let ${sum}: ${element.text} = ${start};
for (const ${k} of 0..n) ${sum} += ${at("a", k, i)} * ${at("b", j, k)};
${at(target, j, i)} = ${sum};
}
}\n`;
}

/** A cell from its neighbours, in place. */
function stencil(nest: Nest): Tree {
  const { dice, target } = nest;
  const near = Array.from({ length: dice.between(1, 3) }, () => cell(nest, target, own(nest), 0.7));
  return `${cell(nest, target, own(nest), 0)} = ${scaled(nest, `(${near.join(" + ")})`)} + ${cell(nest, "a")};\n`;
}

/** A step of elimination, which reads one element of the row that it writes. */
function pivot(nest: Nest): Tree {
  const { dice, target } = nest;
  const [k, i, j] = nest.counters;
  const through = `${cell(nest, target, [k, i])} * ${cell(nest, dice.pick([target, "a"]), [j, k])}`;
  return `${cell(nest, target, [j, i], 0)} = ${scaled(nest, cell(nest, target, [j, i], 0))} - min(${through}, 2);\n`;
}

/** Long work that could take lanes, and a recurrence that may feed it or be fed by it. */
function twoJobs(nest: Nest): Tree {
  const { dice, element } = nest;
  const at = nest.counters.at(-1)!;
  const free = (shift: number): string => cell(nest, "p", [at, nest.counters.at(-2) ?? "0"], shift);
  const x = dice.chance(0.3) ? rowCell(nest) : cell(nest, "a");
  const long =
    element === I32 ? `${x} * ${x} * ${x} * ${x} * ${x} + ${x} * 7` : `sqrt(abs(${x}) + 1) / (abs(${x}) + 2)`;
  const running = dice.chance(0.5) ? "total" : `${ROW}[${at}]`;
  const earlier = running === "total" ? running : `${ROW}[${at} - ${nest.margin}]`;
  const jobs = [`${free(0)} = ${long};\n`, `${running} = ${earlier} + ${free(0.4)};\n`];
  return joined(dice.chance(0.7) ? jobs : jobs.toReversed(), "");
}

/** Iterations that are as far apart as a value says. */
function delayed(nest: Nest): Tree {
  const { dice } = nest;
  const [i, gap] = [nest.name("i"), nest.name("d")];
  const value = dice.pick([UNKNOWN, `${UNKNOWN} * 4`, `${UNKNOWN} + 12`, `${UNKNOWN} - 3`]);
  const [range, written, read] = dice.pick([
    [`abs(${gap})..${ROW}.length - abs(${gap})`, i, `${i} - ${gap}`],
    [`abs(${gap})..${ROW}.length - abs(${gap})`, `${i} + ${gap}`, i],
    [`0..div(${ROW}.length - 1, max(${gap}, 1))`, `${i} * ${gap}`, `${i} * ${gap}`],
  ]);
  const step = `${ROW}[${written}] += ${scaled(nest, `${ROW}[${read}]`)};`;
  return `const ${gap} = ${value};\nfor (const ${i} of ${range}) ${step}\n`;
}

function term(nest: Nest): Tree {
  const { dice } = nest;
  const first = dice.chance(0.3) ? scaled(nest, read(nest)) : read(nest);
  return dice.chance(0.25) ? first : `${first} ${dice.pick(["*", "*", "+", "-"])} ${cell(nest, dice.pick(READ))}`;
}

function scaled({ element }: Nest, number: string): string {
  return `${number} * ${element === I32 ? "3" : "0.375"}`;
}

function read(nest: Nest): string {
  const { dice, numbers } = nest;
  if (numbers.length > 0 && dice.chance(0.5)) return dice.pick(numbers);
  if (dice.chance(0.25)) return rowCell(nest);
  return cell(nest, dice.chance(0.55) ? nest.target : dice.pick([...WRITTEN, ...READ]));
}

/** The two innermost counters, mostly in the order that walks along memory. */
function own({ dice, counters }: Nest): string[] {
  const pair = [counters.at(-1)!, counters.at(-2) ?? counters[0]];
  return dice.chance(0.75) ? pair : pair.toReversed();
}

function cell(
  nest: Nest,
  grid: string,
  counters = [0, 1].map(() => nest.dice.pick(nest.counters)),
  shift = 0.2,
): string {
  const [x, y] = counters.map((counter) => (counter === "0" ? counter : near(nest, counter, shift)));
  return nest.isFlat ? `${grid}[(${y}) * n + ${x}]` : `${grid}[${x}, ${y}]`;
}

function rowCell(nest: Nest): string {
  const { dice, counters } = nest;
  return `${ROW}[${near(nest, dice.chance(0.6) ? counters.at(-1)! : dice.pick(counters), 0.25)}]`;
}

function near({ dice, margin }: Nest, counter: string, chance: number): string {
  return margin > 0 && dice.chance(chance) ? `${counter} ${dice.pick(["-", "+"])} ${dice.between(1, margin)}` : counter;
}
