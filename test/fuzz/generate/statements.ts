/** Statements, with loops of the shapes that the optimizer and the vectorizer act on. Every loop ends. */
import { match, matchWeight } from "./enums.ts";
import { declare, helperCall, isStorable, lambda } from "./functions.ts";
import { laneShape } from "./shapes/lanes.ts";
import { anyPlace, elementOf, indexInto, pathTo } from "./paths.ts";
import { choices } from "./shapes/choices.ts";
import { reductions } from "./shapes/reductions.ts";
import { choose, declaring, deeper, frozen, looping, pickSize, pickVariable, UNKNOWN } from "./scope.ts";
import type { Scope, Size, Variable } from "./scope.ts";
import { anySource, bordered, sequence, shortened, sliceOf } from "./sequences.ts";
import { storeStatement } from "./stores.ts";
import { joined, nk, replaceable, type Tree } from "./tree.ts";
import * as types from "./types.ts";
import { BOOL, I32, isFloat, scalarOf, widened } from "./types.ts";
import { comparison, convertible, literal, narrowing, someNumber, value } from "./values.ts";
import { mayShare, naming, namingLoop, rearranged, tileLoop } from "./views.ts";
import { habitStatement } from "./habits.ts";

/** A statement, and the scope of those that follow it. */
export interface Step {
  readonly tree: Tree;
  readonly scope?: Scope;
}

export function body(scope: Scope, count: number, opening: readonly ((scope: Scope) => Step | undefined)[] = []): Tree {
  const { trees, end } = steps(scope, [...opening, ...Array<typeof statement>(count).fill(statement)]);
  return nk`{\n${trees}${scope.result ? nk`return ${scope.result(end)};\n` : ""}}`;
}

export function statement(scope: Scope): Step | undefined {
  const mayNest = scope.draft.fuel > 0;
  const mayLoop = mayNest && scope.loops < 3;
  return choose<Step>(scope, [
    ["declare", 8, () => declaration(scope)],
    ["assign", 14, () => assignment(scope)],
    ["assign buffer", scope.loops === 0 ? 6 : scope.loops === 1 && 0.3, () => bufferAssignment(scope)],
    ["declare buffer", scope.loops === 0 ? 3 : scope.loops === 1 && 0.3, () => bufferDeclaration(scope)],
    ["closure", mayNest && 1.2, () => closure(scope)],
    [
      "match",
      mayNest && matchWeight(scope),
      () => ({ tree: match(scope, (arm) => block(arm, [...some(arm, 0, 1), statement]), "\n") }),
    ],
    ["if", mayNest && 5, () => branch(scope)],
    ["buffer loop", mayLoop && [7, 1.5, 0][scope.loops], () => bufferLoop(scope)],
    ["walking loop", mayLoop && scope.loops < 2 && 1.5, () => walkingLoop(scope)],
    ["small loop", mayLoop && 3, () => smallLoop(scope)],
    ["reductions", mayNest && scope.loops === 0 && 2, () => reductions(scope)],
    ["choices", mayNest && scope.loops === 0 && 4, () => choices(scope)],
    ["lanes", mayNest && scope.loops === 0 && 1, () => laneShape(scope)],
    ["each", mayNest && scope.loops < 2 && 2, () => each(scope)],
    ["name", 2.5, () => naming(scope)],
    ["naming loop", mayNest && scope.loops < 2 && 1.5, () => loopOver(namingLoop(scope))],
    ["tile loop", mayNest && scope.loops === 0 && 1, () => loopOver(tileLoop(scope), "\n}")],
    ["habit", mayNest && 4, () => habitStatement(scope, (inner) => block(inner, [...some(inner, 0, 2), assignment]))],
    ["exit", 2, () => exit(scope)],
    ["exit", 1, () => guardingExit(scope)],
    ["assert", 0.4, () => assertion(scope)],
    ["kernel", mayNest && 2, () => kernelCall(scope)],
    ["store", mayNest && scope.draft.listed && 30, () => storeStatement(scope)],
    ["lookup table", 0.3, () => lookupTable(scope)],
  ]);
}

export function variableDeclaration(scope: Scope, type: types.Type, writable: boolean): Step {
  const name = scope.draft.name("v");
  const tree = nk`${writable ? "let" : "const"} ${name}: ${type.text} = ${convertible(scope, type)};`;
  return { tree, scope: declaring(scope, { name, type, writable, changes: writable }) };
}

export function bufferAssignment(scope: Scope): Step | undefined {
  const { dice } = scope.draft;
  const target = pickVariable(scope, ({ writable, type }) => writable && type.kind === "buffer");
  if (target?.type.kind !== "buffer") return undefined;
  const { element, rank } = target.type;
  const converts = types.isNarrow(element) || (isFloat(scalarOf(element)) && dice.chance(0.08));
  const computed = converts ? types.reshaped(element, someNumber(scope)) : element;
  const isSlice = rank === 1 && dice.chance(0.2 * scope.draft.taste("slice"));
  const place = isSlice
    ? sliceOf(scope, target.name, target.size!)
    : dice.chance(0.15)
      ? rearranged(scope, target.name, target.size!)
      : target.name;
  const source = dice.chance(0.07)
    ? value(scope, computed)
    : sequence(scope, computed, isSlice ? shortened(target.size!) : target.size!);
  const mixes = types.isNarrow(element) && scalarOf(computed) === types.U32;
  return { tree: nk`${place} ${mixes ? "=" : operatorFor(scope, element, 0.2)} ${source};` };
}

export function bufferLoop(scope: Scope): Step | undefined {
  const { dice, name } = scope.draft;
  const size = pickSize(scope);
  if (!size) return undefined;
  const margin = dice.pick([0, 0, 0, 0, 1, 1, 2]);
  const counters = size.extents.map((extent) => ({ name: name("i"), type: I32, inside: { extent, margin } }));
  const heads = counters.map((counter) => loopHead(scope, counter.name, counter.inside.extent, margin));
  const inner = { ...declaring(looping(scope), ...counters), mayBreak: true };
  const opening = [
    ...(dice.chance(0.12) ? [guardingExit] : []),
    ...(dice.chance(0.4) ? [declaration] : []),
    ...(margin > 0 && dice.chance(0.6) ? [(at: Scope) => fromNeighbour(at, size, counters)] : []),
  ];
  return {
    tree: nk`${(dice.chance(0.9) ? heads.reverse() : heads).join("")}${block(inner, [...opening, ...some(scope, 0, 2), assignment])}`,
  };
}

/** `a[i] = b[i - 1] + …`, where `b` may be `a`, or the same memory. */
function fromNeighbour(scope: Scope, size: Size, counters: readonly Variable[]): Step | undefined {
  const { dice } = scope.draft;
  const target = pickVariable(scope, (one) => one.writable && one.size === size && one.type.kind === "buffer");
  if (target?.type.kind !== "buffer") return undefined;
  const source = pickVariable(scope, (one) => one.size === size && one.type.text === target.type.text)!;
  const near = counters.map(
    ({ name, inside }) => `${name} ${dice.pick(["-", "-", "+"])} ${dice.between(0, inside!.margin)}`,
  );
  const { element } = target.type;
  const rest = (scalarOf(element) ?? BOOL) === BOOL ? "" : nk` + ${value(deeper(scope), widened(element))}`;
  return {
    tree: nk`${target.name}[${counters.map(({ name }) => name).join(", ")}] = ${source.name}[${near.join(", ")}]${rest};`,
  };
}

/** Leaves unless an index is in range, and then uses it. The index is often one that no loop changes. */
function guardingExit(scope: Scope): Step | undefined {
  const { dice } = scope.draft;
  const source = pickVariable(scope, ({ type }) => type.kind === "buffer" && type.rank === 1);
  if (source?.type.kind !== "buffer" || !scope.mayBreak) return undefined;
  const [i, name, extent] = [scope.draft.name("i"), scope.draft.name("v"), source.size!.extents[0]];
  const index = dice.chance(0.6)
    ? `${UNKNOWN} * ${dice.pick([1, 5, 9])}`
    : nk`${UNKNOWN} + ${value(deeper(scope), I32)}`;
  const outside = nk`${i} < 0 || ${i} >= ${extent}${dice.chance(0.5) ? nk` || ${runTimeTest(scope)}` : ""}`;
  const type = widened(source.type.element);
  const leave = nk`if (${outside}) ${dice.pick(["break", "continue"])};`;
  const tree = nk`const ${i} = ${index};\n${leave}\nconst ${name}: ${type.text} = ${source.name}[${i}];`;
  return { tree, scope: declaring(scope, { name: i, type: I32, inside: { extent, margin: 0 } }, { name, type }) };
}

/** Goes through a buffer by an index that is not the loop's own. */
function walkingLoop(scope: Scope): Step | undefined {
  const { dice, name } = scope.draft;
  const extent = pickSize(scope)?.extents[0];
  if (!extent) return undefined;
  const [i, j, at, stride] = [name("i"), name("i"), name("at"), dice.between(1, 4)];
  const index = { name: at, type: I32, changes: true, inside: { extent, margin: 0 } };
  const inner = { ...declaring(looping(scope), index), mayBreak: dice.chance(0.3) };
  const work = block(inner, [...some(scope, 0, 1), assignment]);
  const rows = `for (const ${i} of 0..div(${extent}, ${stride}))`;
  const first = dice.between(0, dice.chance(0.1) ? stride : stride - 1);
  const tree = dice.pick([
    nk`{\nlet ${at} = ${first};\n${rows} {\n${work}\n${at} += ${stride};\n}\n}`,
    nk`{\nlet ${at} = ${extent};\n${rows} {\n${at} -= ${stride};\n${work}\n}\n}`,
    nk`${rows} {\nconst ${at} = ${i} * ${stride} + ${first};\n${work}\n}`,
    nk`${rows} for (const ${j} of 0..${stride}) {\nconst ${at} = ${i} * ${stride} + ${j};\n${work}\n}`,
    nk`{\nlet ${at} = -1;\nwhile (${at} + ${stride} < ${extent}) {\n${at} += ${stride};\n${work}\n}\n}`,
  ]);
  return { tree };
}

function loopHead(scope: Scope, i: string, extent: string, margin: number): string {
  const end = margin === 0 ? extent : `${extent} - ${margin}`;
  const outer = pickVariable(scope, (variable) => variable.inside?.extent === extent && margin === 0)?.name;
  const { dice } = scope.draft;
  return (
    choose<string>(scope, [
      ["range loop", 12, () => `for (const ${i} of ${margin}..${end}) `],
      ["counting loop", 3, () => `for (let ${i} = ${margin}; ${i} < ${end}; ${i}++) `],
      ["inclusive loop", 1, () => `for (let ${i} = ${margin}; ${i} <= ${end} - 1; ${i} += 1) `],
      ["striding loop", 1.5, () => `for (let ${i} = ${margin}; ${i} < ${end}; ${i} += ${dice.between(2, 3)}) `],
      ["falling loop", 1.5, () => `for (let ${i} = ${end} - 1; ${i} >= ${margin}; ${i} -= ${dice.pick([1, 1, 2])}) `],
      ["partial loop", 1.5, () => `for (const ${i} of max(${UNKNOWN}, ${margin})..${end}) `],
      ["partial loop", 1, () => `for (const ${i} of ${margin}..min(${UNKNOWN}, ${end})) `],
      ["overreach", 0.25, () => `for (const ${i} of ${margin}..${end} + (${UNKNOWN} & 1)) `],
      ["overreach", 0.25, () => `for (const ${i} of ${margin} - (${UNKNOWN} & 1)..${end}) `],
      [
        "triangle",
        outer !== undefined && 8,
        () => `for (const ${i} of ${dice.pick([`${outer} + 1..${end}`, `0..${outer}`])}) `,
      ],
    ]) ?? `for (const ${i} of ${margin}..${end}) `
  );
}

function smallLoop(scope: Scope): Step | undefined {
  const { dice, name } = scope.draft;
  const i = name("i");
  const held = pickVariable(scope, ({ type }) => type.kind === "array")?.type;
  const count = held?.kind === "array" && dice.chance(0.6) ? held.length : dice.pick([0, 1, 2, 3, 4, 9]);
  const inside = (counter: Variable): Tree =>
    block({ ...declaring(looping(scope), counter), mayBreak: true }, [...some(scope, 0, 2), assignment]);
  const free = { name: i, type: I32, changes: true };
  const bound = (): Tree => value(deeper(scope), I32);
  const start = name("start");
  const tree = choose<Tree>(scope, [
    [
      "fixed loop",
      6,
      () =>
        nk`for (const ${i} of 0..${count}) ${inside({ name: i, type: I32, inside: { extent: `${count}`, margin: 0 } })}`,
    ],
    ["short loop", 3, () => nk`for (const ${i} of 0..(${bound()} & 7)) ${inside(free)}`],
    [
      "while",
      3,
      () =>
        nk`{\nlet ${i} = 0;\nwhile (${i} < ${dice.between(2, 9)} && ${comparison(declaring(deeper(scope), free), BOOL)}) {\n${i}++;\n${inside(free)}\n}\n}`,
    ],
    ["while", 1, () => nk`{\nlet ${i} = 0;\nwhile (${i} < (${bound()} & 7)) {\n${i}++;\n${inside(free)}\n}\n}`],
    ["halving loop", 1, () => nk`for (let ${i} = ${bound()} & 255; ${i} > 0; ${i} >>= 1) ${inside(free)}`],
    // Its counter may pass the end of i32.
    [
      "edge loop",
      1,
      () =>
        nk`{\nconst ${start} = ${bound()};\nfor (let ${i} = ${start}; ${i} ${dice.pick(["<", "<=", "!="])} ${start} + ${dice.between(1, 4)}; ${i} += ${dice.between(1, 3)}) {\nif (${i} - ${start} > 6) break;\n${inside(free)}\n}\n}`,
    ],
  ]);
  return tree === undefined ? undefined : { tree };
}

function each(scope: Scope): Step {
  const { tree, element, counters } = anySource(deeper(scope));
  if (scope.draft.dice.chance(0.35)) {
    return { tree: nk`forEach(${tree}, ${lambda(looping(scope), [{ type: element }, ...counters], undefined)});` };
  }
  const name = scope.draft.name("x");
  const inner = { ...declaring(looping(scope), { name, type: element }), mayBreak: true };
  return { tree: nk`for (const ${name} of ${tree}) ${block(inner, [...some(scope, 0, 2), assignment])}` };
}

function loopOver(head: Required<Step> | undefined, closing = ""): Step | undefined {
  return head && { tree: nk`${head.tree}${block(head.scope, [...some(head.scope, 0, 1), assignment])}${closing}` };
}

function declaration(scope: Scope): Step {
  const { dice, palette, name } = scope.draft;
  const type = dice.pick(palette);
  if (type.kind === "array" && !type.role && type.length <= 4 && dice.chance(0.15)) {
    const parts = types.partsOf(type).map((part) => ({ name: name("v"), type: part }));
    const names = parts.map((part) => part.name).join(", ");
    return { tree: nk`const [${names}] = ${value(scope, type)};`, scope: declaring(scope, ...parts) };
  }
  if (dice.chance(0.05 * scope.draft.taste("optional")))
    return variableDeclaration(scope, types.optional(type), dice.chance(0.5));
  return variableDeclaration(scope, type, dice.chance(0.5));
}

function assignment(scope: Scope): Step | undefined {
  const place = anyPlace(deeper(scope));
  if (!place) return undefined;
  if (place.type === I32 && scope.draft.dice.chance(0.1))
    return { tree: nk`${place.tree}${scope.draft.dice.pick(["++", "--"])};` };
  const operator = operatorFor(scope, place.type, 0.5);
  return {
    tree: nk`${place.tree} ${operator} ${operator === "=" ? convertible(scope, place.type) : value(scope, widened(place.type))};`,
  };
}

function operatorFor({ draft: { dice } }: Scope, type: types.Type, compound: number): string {
  const scalar = scalarOf(type);
  return scalar && scalar !== BOOL && dice.chance(compound) ? dice.pick(["+=", "+=", "+=", "-=", "*="]) : "=";
}

/** A lazy buffer, one that is stored and written later, or a border. */
function bufferDeclaration(scope: Scope): Step | undefined {
  const { dice, palette } = scope.draft;
  const source = pickVariable(scope, ({ type }) => type.kind === "buffer");
  if (source?.type.kind !== "buffer") return undefined;
  const name = scope.draft.name("xs");
  if (dice.chance(0.3) && !types.isNarrow(source.type.element)) {
    const tree = nk`const ${name} = ${bordered(scope, source.name, source.type.element)};`;
    return { tree, scope: declaring(scope, { name, type: source.type, size: source.size, bordered: true }) };
  }
  const size = source.type.rank === 1 && dice.chance(0.15) ? shortened(source.size!) : source.size!;
  const element = dice.chance(0.6) ? widened(source.type.element) : dice.pick(palette.filter(isStorable));
  const writable = dice.chance(0.3);
  const variable = { name, type: types.buffer(element, source.type.rank), size, writable, changes: writable };
  return {
    tree: nk`${writable ? "let" : "const"} ${name}${scope.draft.listed ? `: ${variable.type.text}` : ""} = ${sequence(scope, element, size)};`,
    scope: declaring(scope, variable),
  };
}

function closure(scope: Scope): Step {
  const { dice, palette } = scope.draft;
  const name = scope.draft.name("f");
  const [from, to] = [dice.pick(palette), dice.pick(palette)];
  const hasEffects = dice.chance(0.6);
  const x = scope.draft.name("x");
  const outer = looping(deeper(hasEffects ? scope : frozen(scope)));
  const inner = { ...declaring(outer, { name: x, type: from }), mayBreak: false, result: (at: Scope) => value(at, to) };
  const tree = nk`const ${name} = (${x}: ${from.text}) => ${body(inner, dice.between(0, 1), [assignment])};`;
  return { tree, scope: declaring(scope, { name, type: types.callback([from], to), hasEffects }) };
}

function branch(scope: Scope): Step {
  const { dice } = scope.draft;
  const arm = (inner: Scope): Tree => block(inner, [...some(scope, 0, 1), dice.chance(0.7) ? assignment : statement]);
  const test = narrowing(scope);
  if (test)
    return {
      tree: nk`if (${test.name} != null) ${arm(test.scope)}${dice.chance(0.3) ? nk` else ${arm(test.absent)}` : ""}`,
    };
  const size = dice.chance(0.25) ? pickSize(scope) : undefined;
  if (size) {
    // A test that guards an index, which lets the optimizer drop the check inside.
    const [i, extent, margin] = [scope.draft.name("i"), dice.pick(size.extents), dice.between(0, 1)];
    const guard = dice.chance(0.85)
      ? `${i} >= ${margin} && ${i} < ${extent} - ${margin}`
      : dice.pick([`${i} < ${extent}`, `${i} >= 0 && ${i} <= ${extent}`, `${i} + 1 > 0 && ${i} + 1 < ${extent}`]);
    const index = dice.chance(0.5) ? indexInto(scope, extent, true) : value(deeper(scope), I32);
    return {
      tree: nk`{\nconst ${i}: i32 = ${index};\nif (${guard}) ${arm(declaring(scope, { name: i, type: I32, inside: { extent, margin } }))}\n}`,
    };
  }
  const arms = Array.from(
    { length: dice.chance(0.85) ? 1 : 2 },
    () => nk`if (${value(deeper(scope), BOOL)}) ${arm(scope)}`,
  );
  return { tree: joined(dice.chance(0.4) ? [...arms, arm(scope)] : arms, " else ") };
}

function exit(scope: Scope): Step {
  const { dice } = scope.draft;
  const leaves = scope.mayBreak && dice.chance(0.8);
  const how = leaves
    ? dice.pick(["break", "continue"])
    : scope.result
      ? nk`return ${scope.result(deeper(scope))}`
      : "return";
  const test = narrowing(scope);
  if (test && (leaves || !scope.result)) return { tree: nk`if (${test.name} == null) ${how};`, scope: test.scope };
  return { tree: nk`if (${runTimeTest(scope)}) ${how};` };
}

function assertion(scope: Scope): Step {
  const extent = pickSize(scope)?.extents[0];
  const test =
    extent && scope.draft.dice.chance(0.4) ? `${extent} >= 2` : nk`${UNKNOWN} != 3 || ${value(deeper(scope), BOOL)}`;
  return { tree: nk`assert(${test}, "generated");` };
}

function runTimeTest(scope: Scope): Tree {
  return scope.draft.dice.chance(0.8) ? comparison(deeper(scope), BOOL) : `${UNKNOWN} == ${literal(scope, I32)}`;
}

function kernelCall(scope: Scope): Step | undefined {
  const exchanged = (): Tree | undefined => {
    const place = anyPlace(deeper(scope));
    if (!place || place.type.kind === "optional") return undefined;
    const { root } = place;
    if (root.type.kind === "buffer" && scope.draft.dice.chance(0.5)) {
      // No other index is spelt like this. One that was would be a certain overlap, which does not compile.
      const other = root.size!.extents.map((extent) => `mod(0 + ${UNKNOWN}, ${extent})`).join(", ");
      return nk`exchange(${elementOf(scope, root)}, ${root.name}[${other}])`;
    }
    const other = pathTo(deeper(scope), place.type, (variable) => variable.writable && !mayShare(variable, root), true);
    return other && nk`exchange(${place.tree}, ${other.tree})`;
  };
  const ring = pickVariable(scope, ({ type, writable }) => writable && type === types.RING);
  const tree = choose<Tree>(scope, [
    ["helper", 4, () => helperCall(deeper(scope), undefined)],
    ["generic", 1.5, exchanged],
    ["generic", ring && 4, () => nk`${ring!.name}.push(${value(scope, types.F64)})`],
  ]);
  return tree === undefined ? undefined : { tree: nk`${tree};` };
}

/** A top-level constant, which the compiler evaluates. */
function lookupTable(scope: Scope): Step {
  const { dice } = scope.draft;
  const type = types.array(someNumber(scope), dice.pick([3, 5, 20]));
  const name = scope.draft.name("table$_");
  const factor = `${type.element.text}(${literal(scope, type.element)})`;
  declare(scope, `const ${name} = generate(${type.length}, i => ${type.element.text}(i * i - 3) * ${factor});`);
  return { tree: "", scope: declaring(scope, { name, type }) };
}

type Maker = (scope: Scope) => Step | undefined;

function some(scope: Scope, least: number, most: number): Maker[] {
  return Array<Maker>(scope.draft.fuel > 0 ? scope.draft.dice.between(least, most) : least).fill(statement);
}

function block(scope: Scope, makers: readonly Maker[]): Tree {
  return nk`{\n${steps(scope, makers).trees}}`;
}

function steps(start: Scope, makers: readonly Maker[]): { trees: Tree; end: Scope } {
  let end = start;
  const parts = makers.map((make) => {
    start.draft.fuel--;
    const step = make(end);
    end = step?.scope ?? end;
    return step?.tree ? replaceable(nk`${step.tree}\n`, "statement", "") : "";
  });
  return { trees: { parts }, end };
}
