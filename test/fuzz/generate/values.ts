/** Expressions of a given type that is not a buffer. Every one is closed in brackets where it needs to be. */
import { match, matchWeight, variantValue } from "./enums.ts";
import { functionCall, lambda } from "./functions.ts";
import { indexInto, pathTo } from "./paths.ts";
import { choose, declaring, deeper, frozen, pickVariable, UNKNOWN, type Choice, type Scope } from "./scope.ts";
import { fromSequence } from "./sequences.ts";
import { joined, nk, replaceable, type Tree } from "./tree.ts";
import * as types from "./types.ts";
import { fromSlice } from "./views.ts";
import {
  array,
  BOOL,
  F32,
  F64,
  I32,
  isFloat,
  NUMBERS,
  reshaped,
  scalarOf,
  U32,
  type Type,
  type TypeOf,
} from "./types.ts";
import { habitValue } from "./habits.ts";

const FLOAT_LITERALS = ["0", "1", "2", "-1", "0.5", "0.25", "3", "0.1", "1.5", "-2.5", "10", "255"];
const RARE_FLOATS = ["-0.0", "1e30", "1e-30", "Infinity", "NaN", "16777217", "2147483648.0", "PI"];
const INTEGER_LITERALS = ["0", "1", "1", "2", "3", "4", "7", "8", "31", "255"];
const RARE_INTEGERS = ["32", "33", "65536", "0x7fffffff", "0x7feb352d", "0x40000000"];

export function value(scope: Scope, type: Type): Tree {
  const isLeaf = scope.depth <= 0 || scope.draft.fuel-- <= 0 || scope.draft.dice.chance(0.15);
  const tree = (isLeaf ? undefined : compound(deeper(scope), type)) ?? leaf(scope, type);
  return replaceable(tree, type.text, types.simplestOf(type));
}

export function convertible(scope: Scope, type: Type): Tree {
  const { dice } = scope.draft;
  if (type.kind === "optional") {
    const same = dice.chance(0.3) && pathTo(scope, type, () => true)?.tree;
    if (same) return same;
    if (dice.chance(0.4)) return nk`(${value(deeper(scope), BOOL)} ? ${value(deeper(scope), type.value)} : null)`;
    return dice.chance(0.25) ? "null" : value(scope, type.value);
  }
  const converts = types.isNarrow(type) || (isFloat(scalarOf(type)) && dice.chance(0.08));
  return value(scope, converts ? reshaped(type, someNumber(scope)) : type);
}

function leaf(scope: Scope, type: Type): Tree {
  const { dice } = scope.draft;
  const inner = { ...scope, depth: Math.min(scope.depth - 1, 1) };
  const path = dice.chance(0.85) ? pathTo(inner, type, () => true) : undefined;
  if (path) return path.type.text === type.text ? path.tree : nk`i32(${path.tree})`;
  if (type.kind !== "scalar") return constructed({ ...scope, depth: 0 }, type);
  if (type.name === "bool") return comparison({ ...scope, depth: 0 }, type);
  const other = dice.chance(0.6)
    ? pathTo(inner, dice.chance(0.5) ? dice.pick(NUMBERS) : someNumber(scope), () => true)
    : undefined;
  return nk`${type.text}(${other?.tree ?? literal(scope, type)})`;
}

function compound(scope: Scope, type: Type): Tree | undefined {
  const element = scalarOf(type);
  return choose<Tree>(scope, [
    ["conditional", 3, () => conditional(scope, type)],
    ["match", matchWeight(scope), () => nk`(${match(scope, (arm) => value(arm, type), ", ")})`],
    ["default", 2, () => defaulted(scope, type)],
    ["habit", 5, () => habitValue(scope, type)],
    ["call", 4, () => functionCall(scope, type)],
    ["reduction", scope.loops < 2 && 3, () => fromSequence(scope, type)],
    ["pick", 0.5, () => nk`[${joined([0, 1, 2].map(() => value(scope, type)))}][${indexInto(scope, "3")}]`],
    ["from a slice", 1, () => fromSlice(scope, type)],
    ["construct", type.kind !== "scalar" && 6, () => constructed(scope, type)],
    ...(element === undefined
      ? algebra(scope, type)
      : element.name === "bool"
        ? logic(scope, type)
        : arithmetic(scope, type, element)),
    ...(type.kind === "array" && !type.role ? arrays(scope, type) : []),
  ]);
}

function arithmetic(scope: Scope, type: Type, element: TypeOf<"scalar">): Choice<Tree>[] {
  const { dice } = scope.draft;
  const float = isFloat(element);
  const same = (): Tree => value(scope, type);
  const beside = (): Tree =>
    dice.chance(0.3) ? literal(scope, element) : value(scope, dice.chance(0.7) ? type : element);
  const infix = (operators: readonly string[], other = beside): Tree => {
    const [left, right] = dice.chance(0.75) ? [same(), other()] : [other(), same()];
    return nk`(${left} ${dice.pick(operators)} ${right})`;
  };
  const unary = (names: string): Tree => nk`${dice.pick(names.split(" "))}(${same()})`;
  const divisor = (): Tree => {
    if (float) return beside();
    if (dice.chance(0.05)) return `${element.text}(${UNKNOWN})`;
    return dice.chance(0.6) ? dice.pick([1, 2, 3, 4, 7, 16, element === I32 ? -1 : 10]) : nk`(${same()} | 1)`;
  };
  const vector = array(element, dice.between(2, 4));
  const converts = type.kind === "scalar" || /^vec\d\w?$/.test(type.text);
  const isScalarFloat = float && type.kind === "scalar";
  return [
    ["add", 22, () => infix(float ? ["+", "-", "*", "+", "-", "*", "/"] : ["+", "-", "*", "+"])],
    ["negate", 1.5, () => nk`(-${same()})`],
    [
      "mix types",
      float && 2,
      () => infix(["+", "*", "-"], () => value(scope, dice.pick(element === F64 ? NUMBERS : [I32, U32]))),
    ],
    ["ratio", type === F64 && 0.5, () => nk`(${value(scope, I32)} / ${value(scope, I32)})`],
    ["bits", !float && 7, () => (dice.chance(0.1) ? nk`(~${same()})` : infix(["&", "|", "^"]))],
    ["shift", !float && 4, () => nk`(${same()} ${dice.pick(["<<", ">>", ">>>"])} ${beside()})`],
    [
      "divide",
      float ? 0.7 : 3,
      () =>
        dice.chance(0.4) ? nk`(${same()} % ${divisor()})` : nk`${dice.pick(["div", "mod"])}(${same()}, ${divisor()})`,
    ],
    ["least", 4, () => nk`${dice.pick(["min", "max"])}(${same()}, ${beside()})`],
    ["least", 1.5, () => nk`${dice.pick(["min", "max"])}(${same()} * ${dice.pick([0, 1])}, 0)`],
    ["clamp", 1, () => nk`clamp(${same()}, ${beside()}, ${beside()})`],
    ["round", 3, () => unary(float ? "abs sign floor ceil trunc round fract sqrt abs sqrt" : "abs sign abs floor")],
    ["transcend", float && 1, () => unary("sin cos exp log tanh atan cbrt log2")],
    ["power", float && 1, () => nk`(${same()} ** ${dice.pick([0, 1, 2, 2, 3, 5, 0.5, -1])})`],
    ["blend", float && 1, () => nk`${dice.pick(["mix", "smoothstep"])}(${same()}, ${same()}, ${same()})`],
    ["two floats", float && 0.5, () => nk`${dice.pick(["step", "atan2", "pow"])}(${same()}, ${same()})`],
    [
      "select",
      1.5,
      () => nk`select(${value(scope, dice.chance(0.5) ? BOOL : reshaped(type, BOOL))}, ${same()}, ${same()})`,
    ],
    ["convert", converts && 4, () => nk`${type.text}(${converted(scope, type)})`],
    [
      "extent",
      type === I32 && 1,
      () => pickVariable(scope, (variable) => variable.type.kind === "buffer")?.size!.extents[0],
    ],
    [
      "geometry",
      isScalarFloat && 1.5,
      () => nk`${dice.pick(["dot", "distance"])}(${value(scope, vector)}, ${value(scope, vector)})`,
    ],
    [
      "determinant",
      isScalarFloat && 0.2,
      () => nk`determinant(${value(scope, types.matrix(element, dice.between(2, 3)))})`,
    ],
    ["derivative", isScalarFloat && 0.2, () => slope(scope, type)],
  ];
}

function logic(scope: Scope, type: Type): Choice<Tree>[] {
  const { dice } = scope.draft;
  const isScalar = type.kind === "scalar";
  return [
    ["compare", 25, () => comparison(scope, type)],
    [
      "and",
      isScalar && 6,
      () => nk`(${value(scope, BOOL)} ${dice.pick(["&&", "||", "&&", "||", "==", "!="])} ${value(scope, BOOL)})`,
    ],
    ["not", isScalar && 2, () => nk`(!${value(scope, BOOL)})`],
    [
      "finite",
      1,
      () => nk`${dice.pick(["isNaN", "isFinite"])}(${value(scope, reshaped(type, dice.pick([F64, F32])))})`,
    ],
    [
      "any",
      isScalar && 1,
      () => nk`${dice.pick(["any", "all"])}(${comparison(scope, array(BOOL, dice.between(2, 4)))})`,
    ],
  ];
}

function arrays(scope: Scope, type: TypeOf<"array">): Choice<Tree>[] {
  const { dice } = scope.draft;
  const { element, length } = type;
  const float = element.kind === "scalar" && isFloat(element) && length >= 2 && length <= 4 ? element : undefined;
  const source = array(dice.pick(scope.draft.palette.filter((other) => other.kind === "scalar")), length);
  const counter = { type: I32, inside: { extent: String(length), margin: 0 } };
  return [
    [
      "map array",
      3,
      () => nk`${value(scope, source)}.map(${lambda(frozen(scope), [{ type: source.element }, counter], element)})`,
    ],
    ["generic", 1, () => nk`reversed(${value(scope, type)})`],
    ["transform", float && 1.5, () => nk`(${value(scope, types.matrix(float!, length))} * ${value(scope, type)})`],
    ["normalize", float && 1, () => nk`normalize(${value(scope, type)})`],
    [
      "cross",
      float && length === 3 && 1,
      () => nk`${dice.pick(["cross", "reflect"])}(${value(scope, type)}, ${value(scope, type)})`,
    ],
    [
      "rotate",
      float && length === 3 && 0.3,
      () => nk`(${value(scope, types.quaternion(float!))} * ${value(scope, type)})`,
    ],
  ];
}

/** Matrices, quaternions, and the structs that have operators. */
function algebra(scope: Scope, type: Type): Choice<Tree>[] {
  const { dice } = scope.draft;
  const role = type.kind === "array" ? type.role : undefined;
  const operators = type === types.COMPLEX ? ["+", "*"] : type === types.PAIR || role ? ["+", "-", "*"] : undefined;
  const factor = /f$|Pair/.test(type.text) ? F32 : F64;
  return [
    ["add", operators && 10, () => nk`(${value(scope, type)} ${dice.pick(operators!)} ${value(scope, type)})`],
    ["scale", operators?.length === 3 && 4, () => nk`(${value(scope, type)} * ${value(scope, factor)})`],
    [
      "transpose",
      role === "matrix" && 2,
      () => nk`${dice.pick(["transpose", "transpose", "inverse"])}(${value(scope, type)})`,
    ],
  ];
}

function constructed(scope: Scope, type: Type): Tree {
  const { dice } = scope.draft;
  if (type.kind === "enum") return variantValue(scope, type);
  if (type.kind === "struct") {
    // The arguments of a generic struct are inferred from its fields.
    const part = type === types.RING ? value : convertible;
    return nk`(${type.name} { ${joined(type.fields.map((field) => nk`${field.name}: ${part(scope, field.type)}`))} })`;
  }
  if (type.kind !== "array") throw new Error(`cannot construct ${type.text}`);
  if (type.length > 4 || (!type.role && dice.chance(0.15))) {
    const counter = { type: I32, inside: { extent: String(type.length), margin: 0 } };
    return nk`generate(${type.length}, ${lambda(frozen(scope), [counter], type.element)})`;
  }
  const hasConstructor = type.role !== undefined || /^vec\d\w?$/.test(type.text);
  if (hasConstructor && type.role !== "quaternion" && dice.chance(0.25)) {
    return nk`${type.text}(${value(scope, scalarOf(type.element)!)})`;
  }
  const parts = joined(types.partsOf(type).map((part) => value(scope, part)));
  return type.role || (hasConstructor && dice.chance(0.5)) ? nk`${type.text}(${parts})` : nk`[${parts}]`;
}

export function comparison(scope: Scope, type: Type): Tree {
  const { dice } = scope.draft;
  const number = someNumber(scope);
  const operand = reshaped(type, number);
  const right = dice.chance(0.4) ? literal(scope, number) : value(scope, operand);
  const test = nk`(${value(scope, operand)} ${dice.pick(["<", "<=", ">", ">=", "<", ">", "==", "!="])} ${right})`;
  return type === BOOL && dice.chance(0.15) ? nk`(!${test})` : test;
}

function conditional(scope: Scope, type: Type): Tree {
  const test = narrowing(scope);
  if (test) return nk`(${test.name} != null ? ${value(test.scope, type)} : ${value(test.absent, type)})`;
  return nk`(${value(scope, BOOL)} ? ${value(scope, type)} : ${value(scope, type)})`;
}

/** Sometimes an optional to test, with the scopes in which it is present and absent. */
export function narrowing(scope: Scope): { name: string; scope: Scope; absent: Scope } | undefined {
  const variable = pickVariable(scope, ({ type, changes }) => type.kind === "optional" && !changes);
  if (variable?.type.kind !== "optional" || scope.draft.dice.chance(0.4)) return undefined;
  const absent = { ...scope, variables: scope.variables.filter((other) => other !== variable) };
  return { name: variable.name, scope: declaring(scope, { ...variable, type: variable.type.value }), absent };
}

function defaulted(scope: Scope, type: Type): Tree | undefined {
  const path = pathTo(scope, types.optional(type), () => true);
  return path && nk`(${path.tree} ?? ${value(scope, type)})`;
}

function converted(scope: Scope, type: Type): Tree {
  const { dice } = scope.draft;
  const stored = type.kind === "array" ? pathTo(scope, reshaped(type, types.U8), () => true) : undefined;
  if (stored) return stored.tree;
  return value(
    scope,
    reshaped(type, dice.chance(0.1) ? BOOL : dice.chance(0.5) ? dice.pick(NUMBERS) : someNumber(scope)),
  );
}

function slope(scope: Scope, type: Type): Tree {
  const scalars = { ...scope, variables: scope.variables.filter((variable) => variable.type.kind === "scalar") };
  const { dice } = scope.draft;
  if (dice.chance(0.4))
    return nk`derivative(${lambda(frozen(scalars), [{ type }], type, true)})(${value(scope, type)})`;
  const point = types.array(type, dice.pick([3, 6, 17]));
  const f = lambda(frozen(scope), [{ type: point }], type, true);
  return dice.chance(0.7)
    ? nk`grad(${f})(${value(scope, point)}).sum()`
    : nk`valueAndGrad(${f})(${value(scope, point)}).grad[1]`;
}

export function someNumber({ draft }: Scope): TypeOf<"scalar"> {
  return draft.dice.pick([I32, ...NUMBERS.filter((number) => draft.palette.includes(number)).flatMap((n) => [n, n])]);
}

export function literal({ draft: { dice } }: Scope, type: Type): string {
  const isRare = dice.chance(0.1);
  const pool = isFloat(type) ? [FLOAT_LITERALS, RARE_FLOATS] : [INTEGER_LITERALS, RARE_INTEGERS];
  const text = type === I32 && dice.chance(0.15) ? dice.pick(["-1", "-3", "-2147483648"]) : dice.pick(pool[+isRare]);
  return text.startsWith("-") ? `(${text})` : text;
}
