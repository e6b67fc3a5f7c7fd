/** Loops that reach particular parts of the vectorizer, which other statements seldom do. */
import { declare } from "../functions.ts";
import { choose, declaring, frozen, looping, pickSize, UNKNOWN, type Scope } from "../scope.ts";
import { joined, nk, replaceable, type Tree } from "../tree.ts";
import { array, BOOL, F32, F64, I32, isFloat } from "../types.ts";
import { value } from "../values.ts";

type Step = { tree: Tree; scope?: Scope } | undefined;

export function laneShape(scope: Scope): Step {
  return choose<Step>(scope, [
    ["carried vectors", 3, () => carriedVectors(scope)],
    ["wrapping index", 2, () => wrappingIndex(scope)],
    ["wrapping offset", 2, () => wrappingOffset(scope)],
    ["along an array", 1.5, () => alongAnArray(scope)],
    ["constants", 1.5, () => choiceOfConstants(scope)],
    ["call in lanes", 3, () => callInLanes(scope)],
  ]);
}

/** The scope of a loop over some buffer, in which expressions are small and change nothing. */
function overBuffer(
  scope: Scope,
  extent = pickSize(scope)?.extents[0] ?? "9",
): { head: string; inner: Scope; i: string } {
  const i = scope.draft.name("i");
  const counter = { name: i, type: I32, inside: { extent, margin: 0 } };
  return {
    head: `for (const ${i} of 0..${extent})`,
    inner: { ...declaring(looping(frozen(scope)), counter), depth: 1 },
    i,
  };
}

/** A filter whose state is two vectors. Their lanes are also mixed, read singly, and left behind by an exit. */
function carriedVectors(scope: Scope): Step {
  const { dice, name } = scope.draft;
  const [number, length] = [dice.pick([F32, F32, F64, I32]), dice.between(2, 4)];
  const type = array(number, length);
  const [a, b] = [name("v"), name("v")];
  const { head, inner, i } = overBuffer(scope);
  const state = (): string => {
    const mixed = Array.from({ length }, () => "xyzw"[dice.between(0, length - 1)]).join("");
    return dice.pick([a, b]) + dice.pick(["", "", "", "", `.${mixed}`]);
  };
  const term = (): Tree =>
    dice.pick([() => `${number.text}(${i})`, state, state, () => `${a}.y`, () => value(inner, type)])();
  const decay = isFloat(number) ? "0.5" : "3";
  const update = (target: string): Tree =>
    nk`${target} = (${state()} ${dice.pick(["+", "-"])} ${term()}) * ${decay} + ${dice.pick([target, "1"])};`;
  const aside = (): Tree =>
    dice.pick([
      () => update(dice.pick([a, b])),
      () =>
        nk`if (${b}.x > ${number.text}(${i}) || ${value(inner, BOOL)}) ${dice.pick(["break;", "continue;", update(a)])}`,
      () => `${a}.x += ${b}.y;`,
    ])();
  const lines = [update(a), ...(dice.chance(0.5) ? [aside()] : []), update(b)];
  const start = (variable: string): Tree =>
    nk`let ${variable}: ${type.text} = ${value({ ...scope, depth: 1 }, type)};\n`;
  const work = joined(
    lines.map((line) => replaceable(nk`${line}\n`, "statement", "")),
    "",
  );
  const variables = [a, b].map((variable) => ({ name: variable, type, writable: true, changes: true }));
  return { tree: nk`${start(a)}${start(b)}${head} {\n${work}}`, scope: declaring(scope, ...variables) };
}

/** An index that comes round to the same element every second iteration, for some arguments. */
function wrappingIndex(scope: Scope): Step {
  const { dice, name } = scope.draft;
  const [xs, stride, i, at, total] = [name("cells"), name("stride"), name("i"), name("at"), name("v")];
  const tree = [
    `let ${xs} = generate((${UNKNOWN} & 7) + 30, ${i} => f32(${i}));`,
    `const ${stride} = ${UNKNOWN} > ${dice.between(-9, 3)} ? 1 << 31 : -3;`,
    `if (${stride} < 0) for (const ${i} of 0..${xs}.length) {`,
    `const ${at} = ${i} * ${stride} + ${dice.between(20, 29)};`,
    `if (${at} >= 0 && ${at} < ${xs}.length) ${xs}[${at}] += sqrt(sqrt(${xs}[${at}] + ${i}));`,
    "}",
    `let ${total} = ${xs}.sum();`,
  ];
  return { tree: tree.join("\n"), scope: declaring(scope, { name: total, type: F32, writable: true, changes: true }) };
}

/** Two indices that are in range and close together, though they are 2³² apart if nothing wraps. */
function wrappingOffset(scope: Scope): Step {
  const { dice, name } = scope.draft;
  const [xs, far, other, i, total] = [name("cells"), name("far"), name("far"), name("i"), name("v")];
  const mostly = (name: string, value: string): string =>
    `const ${name} = ${UNKNOWN} > ${dice.between(-9, 0)} ? ${value} : 0;\n`;
  const [head, to, from] = dice.pick([
    [`const ${far} = u32(${UNKNOWN}) | 0xfffffffe;\nfor (const ${i} of 2..30)`, i, `${i} + i32(${far})`],
    [
      `${mostly(far, "1 << 31")}${mostly(other, "0x7fffffff")}for (const ${i} of ${far} + 1..${far} + 30)`,
      `${i} + ${far}`,
      `${i} + ${other}`,
    ],
    [`${mostly(far, "1 << 30")}for (let ${i} = 0; ${i} < 160; ${i} += 4)`, `${i} * ${far}`, `${i} * ${far}`],
    [`${mostly(far, "1 << 30")}if (${far} > 30) for (const ${i} of ${far}..${far} + 30)`, `${i} * 4`, `${i} - ${far}`],
  ]);
  const loop = `${head} ${xs}[${to}] += sqrt(sqrt(${xs}[${from}] + 3));`;
  const tree = `let ${xs} = generate((${UNKNOWN} & 7) + 120, ${i} => f32(${i}));\n${loop}\nlet ${total} = ${xs}.sum();`;
  return { tree, scope: declaring(scope, { name: total, type: F32, writable: true, changes: true }) };
}

/** A loop along the long array that each element of a buffer is, at times under a test. */
function alongAnArray(scope: Scope): Step {
  const { dice, name } = scope.draft;
  const [rows, row, at, total] = [name("rows"), name("i"), name("i"), name("v")];
  const length = dice.pick([36, 37, 50]);
  const index = dice.pick([at, `${length - 1} - ${at}`, `${at} + ${UNKNOWN}`]);
  const guard = index.includes(UNKNOWN) ? `if (${index} >= 0 && ${index} < ${length}) ` : "";
  const tree = [
    `let ${rows} = generate((${UNKNOWN} & 1) + 2, ${row} => generate(${length}, ${at} => ${at} * ${at} + ${row}));`,
    `let ${total} = 0;`,
    `for (const ${row} of 0..${rows}.length) for (const ${at} of 0..${length}) ${guard}{`,
    `${rows}[${row}][${index}] = ${rows}[${row}][${index}] * 3 + ${at};`,
    `${total} += ${rows}[${row}][${index}] * ${at};`,
    "}",
    `${total} += ${rows}[1][0] + ${rows}[1][${length - 1}];`,
  ];
  return { tree: tree.join("\n"), scope: declaring(scope, { name: total, type: I32, writable: true, changes: true }) };
}

/** A small table of vectors, read by an index that only some iterations have in range. */
function choiceOfConstants(scope: Scope): Step {
  const { dice, name } = scope.draft;
  const [table, total, at] = [name("table$_"), name("v"), name("at")];
  const [number, rows] = [dice.pick([F32, F64, I32]), dice.between(7, 12)];
  const type = array(number, 2);
  const entries = Array.from({ length: rows }, () => `[${dice.between(-9, 9)}, ${dice.between(-9, 9)}]`);
  declare(scope, `const ${table}: ${type.text}[${rows}] = [${entries.join(", ")}];`);
  const { head, inner, i } = overBuffer(scope);
  const term = `i32(sqrt(abs(f32(${table}[${at}].x) * ${i})) * 9) + i32(${table}[${at}].y)`;
  const work = nk`const ${at} = (${i} * 5 + ${value(inner, I32)}) & 15;\nif (${at} < ${String(rows)}) ${total} += ${term};`;
  return {
    tree: nk`let ${total} = 0;\n${head} {\n${work}\n}`,
    scope: declaring(scope, { name: total, type: I32, writable: true, changes: true }),
  };
}

/** A pure function that is not inlined, called from some or all of the iterations of a sum. */
function callInLanes(scope: Scope): Step {
  const { draft, grammar } = scope;
  const { dice, name } = draft;
  const [helper, total, x, n] = [name("helper$_"), name("v"), name("p"), name("p")];
  const type = dice.pick([F32, F64, I32]);
  const variables = [
    { name: x, type },
    { name: n, type: I32 },
    { name: UNKNOWN, type: I32 },
  ];
  const result = (at: Scope): Tree => nk`i32(sqrt(abs(f64(${x}))) * 9) + ${value(at, I32)}`;
  const own: Scope = { draft, grammar, variables, depth: 2, loops: 2, mayBreak: false, result };
  const work = grammar.body(own, dice.between(0, 2));
  declare(scope, nk`@noinline fn ${helper}(${x}: ${type.text}, ${n}: i32, ${UNKNOWN}: i32): i32 ${work}`);
  const { head, inner, i } = overBuffer(scope);
  const call = nk`${helper}(${type.text}(${i}) + ${value(inner, type)}, ${dice.pick([i, UNKNOWN, "2"])}, ${UNKNOWN})`;
  const guard = dice.chance(0.4) ? `if (${i} % 3 != 1) ` : "";
  return {
    tree: nk`let ${total} = 0;\n${head} ${guard}${total} += ${call} * ${i};`,
    scope: declaring(scope, { name: total, type: I32, writable: true, changes: true }),
  };
}
