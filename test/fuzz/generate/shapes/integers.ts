/**
 * Programs that are one loop over long buffers of small integers, in the shapes that narrow lanes, records, compactions
 * and scans take. Their constants lie at and beside the limits of each shape, so that many just miss it.
 */
import type { Dice } from "../dice.ts";
import { sizeOf, UNKNOWN, type Variable } from "../scope.ts";
import { joined, nk, replaceable, type Tree } from "../tree.ts";
import { array, buffer, F32, F64, I32, NARROWS, U8, type Type } from "../types.ts";

interface Loop {
  readonly dice: Dice;
  /** The integers that an iteration has at hand. */
  readonly leaves: readonly string[];
}

const CONSTANTS = [
  0, 1, 1, 2, 3, 7, 16, 100, 127, 128, 254, 255, 255, 256, 257, 32767, 32768, 65535, -1, -128, -129, -32768,
];
const DIVISORS = [2, 3, 4, 6, 7, 9, 10, 16, 25, 255, 256, 1000];
const CLAMPS = ["0, 255", "0, 255", "-128, 127", "0, 65535", "-32768, 32767", "0, 254", "1, 255", "-127, 127"];
const ORDERINGS = ["<", "<=", ">", ">="];

export function integerProgram(dice: Dice): { parameters: Variable[]; tree: Tree } {
  const size = { ...sizeOf("a", 1), isLarge: true };
  const narrow = dice.pick(NARROWS);
  const usual = (): Type => (dice.chance(0.75) ? narrow : dice.pick(NARROWS));
  const pixel = array(narrow, dice.pick([2, 3, 4, 4]));
  const elements = {
    a: narrow,
    b: usual(),
    c: dice.chance(0.7) ? U8 : usual(),
    floats: F32,
    pixels: pixel,
    others: pixel,
  };
  const outputs = { stored: usual(), listed: dice.pick([I32, I32, F32, F64, narrow]), painted: pixel };
  const parameters: Variable[] = [
    { name: UNKNOWN, type: I32 },
    ...Object.entries({ ...outputs, ...elements }).map(([name, type]) => ({
      name,
      type: buffer(type, 1),
      size,
      writable: name in outputs,
    })),
  ];
  const loop = { dice, leaves: ["a[i]", "a[i]", "b[i]", "b[i]", "c[i]", "a[i + 1]"] };
  const kinds = [dice.pick(KINDS), ...(dice.chance(0.3) ? [dice.pick(KINDS)] : [])];
  const statements = kinds.map((kind) => replaceable(nk`{\n${kind(loop)}\n}\n`, "statement", ""));
  const opening = `let total = ${dice.pick(CONSTANTS)}; let n = ${dice.pick([0, 0, 0, UNKNOWN])}; let at = 0;
let top = ${dice.pick([0, 100, -40000])}; let peak: f32 = 0; let exact = 0.0; let found: list<i32> = [];`;
  const outer = dice.chance(0.2) ? `for (const pass of 0..(${UNKNOWN} & 3)) ` : "";
  const head = `${outer}for (const i of ${dice.pick([0, 0, 1])}..a.length - 1)`;
  return {
    parameters,
    tree: nk`: f64[7] {\n${opening}\n${head} {\n${joined(statements, "")}}\nreturn [total, n, at, top, peak, exact, found.map((x, j) => x * (j + 1)).sum()];\n}`,
  };
}

const KINDS: readonly ((loop: Loop) => Tree)[] = [
  ...[store, store, store, storeQuotient, branches, channels],
  ...[reduction, reduction, record, record, compaction, compaction, scan],
];

function integer(loop: Loop, depth = loop.dice.between(1, 3)): Tree {
  const { dice, leaves } = loop;
  if (depth === 0) return dice.pick(leaves);
  const [x, y] = [0, 1].map(() => integer(loop, dice.between(0, depth - 1)));
  const constant = (): string => `(${dice.pick([...CONSTANTS, UNKNOWN, `${UNKNOWN} * 50`])})`;
  const other = dice.chance(0.3) ? constant() : y;
  const [weight, whole] = [dice.pick([...leaves, `${UNKNOWN} * 50`]), dice.pick([255, 255, 256, 254])];
  const shapes: (() => Tree)[] = [
    () => nk`(${x} ${dice.pick(["+", "+", "-", "-", "*", "&", "|", "^"])} ${other})`,
    () => nk`(${x} ${dice.pick(["+", "-"])} ${other})`,
    () => nk`(${x} ${dice.pick([">>", ">>", ">>>", "<<"])} ${dice.pick([1, 2, 4, 7, 8, 9, 15, 16, 33])})`,
    () => nk`((${x} ${dice.pick(["+", "-", "*"])} ${y}) & ${dice.pick([15, 127, 255, 255, 511, 65535, 131071])})`,
    () => nk`${dice.pick(["min", "max"])}(${x}, ${other})`,
    () => nk`clamp(${x} ${dice.pick(["+", "-"])} ${other}, ${dice.pick(CLAMPS)})`,
    () => nk`abs(${x}${dice.chance(0.8) ? nk` - ${y}` : ""})`,
    () => nk`(${dice.pick(["-", "~"])}${x})`,
    () => nk`((${x} + ${y} + ${dice.pick([0, 1, 1, 2])}) >> 1)`,
    () => nk`((${x} * ${other} + ${dice.pick([16384, 16384, 16383])}) >> 15)`,
    () => nk`(${x} * ${constant()} ${dice.pick(["+", "-"])} ${y} * ${constant()} + ${x} * ${other})`,
    () => nk`div(${x} * ${weight} + ${y} * (${whole} - ${weight}) + 127, ${dice.pick([255, 256])})`,
    () => nk`div(${x}, ${dice.pick(DIVISORS)})`,
    () => nk`(${test(loop)} ? ${x} : ${other})`,
  ];
  return replaceable(dice.pick(shapes)(), "i32", leaves[0]);
}

function test(loop: Loop): Tree {
  const { dice } = loop;
  const other = dice.chance(0.5) ? integer(loop, 0) : dice.pick([0, 100, 128, 255, UNKNOWN, `${UNKNOWN} * 50`]);
  return nk`${integer(loop, dice.between(0, 1))} ${dice.pick([...ORDERINGS, "!="])} ${other}`;
}

function store(loop: Loop): Tree {
  return nk`stored[i] ${loop.dice.chance(0.15) ? "+=" : "="} ${integer(loop)};`;
}

function storeQuotient(loop: Loop): Tree {
  const { dice } = loop;
  const [x, y] = [integer(loop, dice.between(0, 1)), integer(loop, 0)];
  const float = dice.pick(["f64", "f32"]);
  const quotient = dice.chance(0.6)
    ? nk`${float}(${x} + ${y}) / ${dice.pick(DIVISORS)}`
    : nk`${float}(${x}) * ${dice.pick([0.5, 0.75, 0.0625, 0.1])} ${dice.pick(["+", "-"])} ${y} * 0.25`;
  return nk`stored[i] = ${dice.pick(["", "", "floor", "round", "i32"])}(${quotient});`;
}

function branches(loop: Loop): Tree {
  const inner = { ...loop, leaves: [...loop.leaves, "v", "v"] };
  const change = nk`if (${test(inner)}) {\nv = ${integer(inner, 1)};\n${loop.dice.chance(0.5) ? store(inner) : ""}\n}`;
  return nk`let v = ${integer(loop, 1)};\n${change}\nif (${test(inner)}) stored[i] = ${integer(inner, 1)};`;
}

/** Every channel goes through the same steps, though one may then be set apart. */
function channels({ dice }: Loop): Tree {
  const loop = { dice, leaves: ["pixels[i][j]", "pixels[i][j]", "others[i][j]", "pixels[i][1]"] };
  const same = dice.chance(0.3) ? nk`${integer(loop, 1)} * 0.3` : integer(loop, dice.between(1, 2));
  const value = dice.chance(0.3) ? nk`j == 1 ? ${dice.pick(["255", "others[i][0]"])} : ${same}` : same;
  return nk`painted[i] = pixels[i].map((_, j) => ${value});`;
}

function reduction(loop: Loop): Tree {
  const { dice } = loop;
  const [term, factor] = [integer(loop, dice.between(0, 2)), integer(loop, 0)];
  return dice.pick([
    nk`total ${dice.pick(["+", "+", "-", "^", "&", "|"])}= ${term};`,
    nk`total += ${term} * ${factor};`,
    nk`if (${test(loop)}) total += ${term};`,
    nk`if (${test(loop)}) { total -= ${term}; stored[i] = 1; }`,
    nk`total = ${dice.pick(["min", "max"])}(total, ${term});`,
    nk`exact += f64(${term})${dice.chance(0.5) ? nk` * ${factor}` : ""};`,
  ]);
}

function record(loop: Loop): Tree {
  const { dice } = loop;
  const [order, x, source] = [dice.pick(ORDERINGS), integer(loop, dice.between(0, 1)), dice.pick(["a", "floats"])];
  const [extreme, noted] = [
    order[0] === "<" ? "min" : "max",
    dice.pick(["", "", "listed[i] = top;", "if (i > 90) break;"]),
  ];
  return dice.pick([
    nk`if (${source}[i] ${order} ${source}[at]) at = i;`,
    nk`const x = ${x};\nif (x ${order} top) { top = x; at = i; ${noted} }`,
    nk`const x = ${x};\nif (${test(loop)} && x ${order} top) { top = x; at = i; }`,
    nk`const x = ${x};\nif (x ${order} top) at = i;\ntop = ${extreme}(top, x);`,
    nk`const x = floats[i];\nif (!(x ${order} peak)) { peak = x; at = i; }`,
    nk`const x = floats[i];\nif (x ${order} peak) at = i;\npeak = ${extreme}(peak, x);`,
  ]);
}

function compaction(loop: Loop): Tree {
  const { dice } = loop;
  const [keep, value] = [test(loop), dice.pick(["i", integer(loop, 1)])];
  return dice.pick([
    nk`if (${keep}) { listed[n] = ${value}; n++; }`,
    nk`if (${keep}) { listed[n] = ${value}; stored[n + 1] = ${integer(loop, 0)}; n += ${dice.pick([1, 1, 2])}; }`,
    nk`if (${keep}) { n++; listed[a.length - n] = ${value}; }`,
    nk`if (${keep}) { painted[n] = pixels[i]; n++; } else { listed[at] = i; at++; }`,
    nk`if (listed[i] < 5) { listed[n] = listed[i${dice.pick(["", "", " + 1"])}] + 1; n++; }`,
    nk`if (${keep}) found.push(${value});`,
    nk`if (${keep}) { listed[n] = ${value}; n++; if (n ${dice.pick(["==", ">=", ">"])} ${dice.pick([30, 60])}) break; }`,
    nk`listed[n] = ${value};\nn += ${keep} ? 1 : 0;`,
  ]);
}

function scan(loop: Loop): Tree {
  const { dice } = loop;
  const step = nk`${dice.chance(0.3) ? nk`if (${test(loop)}) ` : ""}total ${dice.pick(["+", "+", "-"])}= ${integer(loop, dice.between(0, 1))};`;
  const use = dice.pick([
    "listed[i] = total;",
    "stored[i] = total >> 4;",
    "top += total; listed[i] = top;",
    "exact += a[total & 63];",
  ]);
  return dice.pick([
    nk`${step}\n${use}`,
    nk`${use}\n${step}`,
    nk`listed[i] = total;\ntotal += i32(listed[i + ${dice.between(0, 1)}]);`,
  ]);
}
