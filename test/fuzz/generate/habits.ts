/** Defaults, steps, `do`, optional chains and prints, and the built-ins for bits, totals and order. */
import { anyPlace, pathTo } from "./paths.ts";
import {
  choose,
  declaring,
  deeper,
  frozen,
  looping,
  pickSize,
  pickVariable,
  UNKNOWN,
  type Choice,
  type Scope,
} from "./scope.ts";
import { joined, nk, type Tree } from "./tree.ts";
import * as types from "./types.ts";
import { array, BOOL, F32, F64, I32, isFloat, NUMBERS, U32, widened, type Type } from "./types.ts";

interface Step {
  readonly tree: Tree;
  readonly scope?: Scope;
}

export function habitValue(scope: Scope, type: Type): Tree | undefined {
  const { dice } = scope.draft;
  const of = (wanted: Type): Tree => scope.grammar.value(scope, wanted);
  const element = types.scalarOf(type);
  const isWord = element === I32 || element === U32;
  const like = (scalar: Type): Tree => of(types.reshaped(type, scalar));
  const call = (names: string, ...parts: Tree[]): Tree => nk`${dice.pick(names.split(" "))}(${joined(parts)})`;
  const vector = array(dice.pick(NUMBERS), dice.between(2, 4));
  return choose<Tree>(scope, [
    ["step", isWord && type === element && 6, () => step(scope, type)],
    ["bit count", element === I32 && 2, () => call("popcount clz32 ctz32", like(dice.pick([I32, U32])))],
    ["bit stir", isWord && 2, () => call("rotl rotr mulHigh", of(type), of(type))],
    ["bit stir", isWord && 1, () => call("reverseBits", of(type))],
    ["float bits", element === U32 && 2, () => call("toBits toHalf", like(dice.pick([F32, F64])))],
    ["float bits", element === F32 && 2, () => call("fromBits fromHalf", like(U32))],
    ["transcend", isFloat(element) && 1, () => call("log1p expm1 asinh acosh atanh exp2", of(type))],
    [
      "hypot",
      isFloat(element) && 1,
      () => call("hypot", ...Array.from({ length: dice.between(2, 3) }, () => of(type))),
    ],
    ["mean", type === F64 && scope.loops < 2 && 1, () => call("mean", numbers(scope, dice.pick([F64, I32, U32])))],
    ["mean", type === F32 && scope.loops < 2 && 1, () => call("mean", numbers(scope, F32))],
    [
      "extreme's index",
      type === I32 && scope.loops < 2 && 1.5,
      () => call("argmin argmax", numbers(scope, dice.pick(NUMBERS))),
    ],
    ["unit", type === I32 && 0.5, () => nk`"né€ and 😀 to make it long"[${of(I32)} & ${dice.pick([3, 15])}]`],
    ["equal vectors", type === BOOL && 2, () => nk`(${of(vector)} ${dice.pick(["==", "!="])} ${of(vector)} && true)`],
    ["spread", type.kind === "struct" && 5, () => spread(scope, type as types.TypeOf<"struct">)],
    ["chain", 4, () => chain(scope, type)],
  ]);
}

/** `block` writes the body of a loop. */
export function habitStatement(scope: Scope, block: (inner: Scope) => Tree): Step | undefined {
  const { dice, name, palette } = scope.draft;
  const of = (type: Type, at = scope): Tree => scope.grammar.value(deeper(at), type);
  const variable = (type: Type, write: (own: string) => Tree): Step => {
    const own = name("v");
    return { tree: write(own), scope: declaring(scope, { name: own, type, writable: true, changes: true }) };
  };
  const type = dice.pick(palette);
  const filled = array(type, dice.pick([2, 20]));
  const i = name("i");
  const turn = { ...declaring(looping(scope), { name: i, type: I32, changes: true }), mayBreak: true };
  const shown = (): Tree =>
    joined([1, 2].map(() => pickVariable(scope, (one) => one.type.kind !== "function")?.name ?? UNKNOWN));
  const choices: Choice<Step>[] = [
    ["blank", 2, () => variable(type, (own) => `let ${own}: ${type.text};`)],
    [
      "fill",
      type.kind !== "array" && 1,
      () => variable(filled, (own) => nk`let ${own}: ${filled.text} = ${of(type)};`),
    ],
    ["late float", 1, () => variable(F64, (own) => nk`let ${own} = 1;\n${own} += ${of(dice.pick([F32, F64]))};`)],
    [
      "do",
      scope.loops < 3 && 2,
      () => ({ tree: nk`{\nlet ${i} = 0;\ndo ${block(turn)} while (++${i} < (${of(I32)} & 7) && ${i} < 8);\n}` }),
    ],
    ["assert", 0.7, () => ({ tree: nk`assert(${UNKNOWN} != 3 || ${of(BOOL)}, "generated", ${shown()});` })],
    ["print", scope.loops === 0 && 0.7, () => ({ tree: nk`print("generated", ${shown()});` })],
    ["sort", scope.loops < 2 && 2, () => sort(scope)],
    ["scan", scope.loops === 0 && 2, () => scan(scope)],
  ];
  return choose(scope, choices);
}

function step(scope: Scope, type: Type): Tree | undefined {
  const operator = scope.draft.dice.pick(["++", "--"]);
  const place = pathTo(scope, type, ({ writable }) => writable)?.tree;
  return place && (scope.draft.dice.chance(0.5) ? nk`(${place}${operator})` : nk`(${operator}${place})`);
}

function numbers(scope: Scope, element: Type): Tree {
  const size = scope.draft.dice.chance(0.7) ? pickSize(scope) : undefined;
  return size ? scope.grammar.sequence(scope, element, size) : scope.grammar.value(scope, array(element, 3));
}

function spread(scope: Scope, type: types.TypeOf<"struct">): Tree {
  const { dice } = scope.draft;
  const field = dice.pick(type.fields);
  const [old, value] = [scope.grammar.value(scope, type), scope.grammar.convertible(scope, field.type)];
  return nk`(${type.name} { ...${old}, ${field.name}: ${value} })`;
}

function chain(scope: Scope, type: Type): Tree | undefined {
  const partIn = ({ type: whole }: { type: Type }): string | undefined => {
    const held = whole.kind === "optional" ? whole.value : undefined;
    if (held?.kind === "array") return held.element.text === type.text ? `[${UNKNOWN} & 1]` : undefined;
    return held?.kind === "struct" ? held.fields.find((field) => field.type.text === type.text)?.name : undefined;
  };
  const optional = pickVariable(scope, partIn);
  return optional && nk`(${optional.name}?.${partIn(optional)!} ?? ${scope.grammar.value(scope, type)})`;
}

function sort(scope: Scope): Step | undefined {
  const { dice, name } = scope.draft;
  const row = pickVariable(scope, ({ writable, type }) => writable && type.kind === "buffer" && type.rank === 1);
  const place = row && dice.chance(0.7) ? { tree: row.name, type: row.type } : anyPlace(deeper(scope));
  const type = place?.type;
  if (!place || (type?.kind !== "buffer" && (type?.kind !== "array" || type.role))) return undefined;
  if (type.element.kind === "scalar" && type.element.name !== "bool" && dice.chance(0.5))
    return { tree: nk`sort(${place.tree});` };
  // The key may not mention what is being sorted, not even through the size of another buffer.
  const steady = {
    ...scope,
    variables: scope.variables.filter(({ changes, writable, size }) => !changes && !writable && !size),
  };
  const x = { name: name("x"), type: type.element.kind === "scalar" ? widened(type.element) : type.element };
  if (types.isNarrow(x.type)) return undefined;
  const key = scope.grammar.value(declaring(looping(frozen(deeper(steady))), x), dice.pick(NUMBERS));
  return { tree: nk`sort(${place.tree}, ${x.name} => ${key});` };
}

function scan(scope: Scope): Step | undefined {
  const { dice, name } = scope.draft;
  const size = pickSize(scope);
  if (size?.extents.length !== 1) return undefined;
  const element = dice.pick(NUMBERS);
  const source = scope.grammar.sequence(deeper(scope), element, size);
  const own = name("xs");
  const isOrder = dice.chance(0.3);
  const step = dice.pick(["total + x", "max(total, x)", "x - total"]);
  const tree = isOrder
    ? nk`argsort(${source})`
    : nk`scan(${source}, (total, x) => ${step}, ${scope.grammar.value(deeper(scope), element)})`;
  return {
    tree: nk`const ${own} = ${tree};`,
    scope: declaring(scope, { name: own, type: types.buffer(isOrder ? I32 : element, 1), size }),
  };
}
