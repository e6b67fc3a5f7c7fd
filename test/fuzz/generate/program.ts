/** The fast-check arbitrary of well-typed programs. Each is one export with the helpers that it needs. */
import fc from "fast-check";
import { diceFrom, type Dice } from "./dice.ts";
import { isStorable, returnedKernelCall } from "./functions.ts";
import { integerProgram } from "./shapes/integers.ts";
import { nestProgram } from "./shapes/nests.ts";
import { laneShape } from "./shapes/lanes.ts";
import { declaring, pickSize, sizeOf, UNKNOWN, type Draft, type Scope, type Size, type Variable } from "./scope.ts";
import { sequence } from "./sequences.ts";
import { body, bufferAssignment, bufferLoop, variableDeclaration, type Step } from "./statements.ts";
import { elements, storeDigest, storeStatement, storeValue, storeVariable } from "./stores.ts";
import { joined, nk, render, replaceable, smallerTrees, type Tree } from "./tree.ts";
import * as types from "./types.ts";
import { array, BOOL, F32, F64, I32, NUMBERS, type Type } from "./types.ts";
import { convertible, value } from "./values.ts";

export interface Program {
  readonly attributes: string;
  readonly parameters: readonly Variable[];
  /** What may be passed after the parameters, if the result is not a scalar. */
  readonly out?: Variable;
  /** The type of the elements of its lists, if it has any. */
  readonly listed?: Type;
  /** Whether its helpers are in another file. */
  readonly imports: boolean;
  /** Whether it is compiled with lowered size limits. All the programs of a module agree on that. */
  readonly lowered: boolean;
  /** The export from its result type on, and then the helpers. */
  readonly tree: Tree;
  /** Decides the inputs that it is run on. */
  readonly seed: number;
}

/** Stands in a program's tree between the export and its helpers. */
export const HELPERS_FOLLOW = "// helpers\n";

class Programs extends fc.Arbitrary<Program> {
  generate(random: fc.Random): fc.Value<Program> {
    return new fc.Value(program(diceFrom((low, high) => random.nextInt(low, high))), undefined);
  }

  canShrinkWithoutContext(_value: unknown): _value is Program {
    return true;
  }

  shrink(program: Program): fc.Stream<fc.Value<Program>> {
    const smaller = fc.stream(smallerTrees(program.tree)).map((tree) => ({ ...program, tree }));
    const inOneFile = program.imports ? [{ ...program, imports: false }] : [];
    const withUsualLimits = program.lowered ? [{ ...program, lowered: false }] : [];
    return fc.Stream.of(...inOneFile, ...withUsualLimits)
      .join(smaller)
      .map((one) => new fc.Value(one, undefined));
  }
}

export const programs: fc.Arbitrary<Program> = new Programs();

/** Those that it still mentions, which shrinking makes fewer. */
export function parametersOf({ parameters, tree }: Program): Variable[] {
  const words = new Set(render(tree).match(/\w+/g));
  return parameters.filter((parameter) => words.has(parameter.name));
}

/** What a program for lanes mostly leaves out, since the vectorizer would turn its loops down. */
const AGAINST_LANES = new Set(["recursion", "derivative", "filter", "exit", "assert", "wild index", "gather"]);

/** How many programs have lists, and structs that hold memory. */
const LISTED = 0.2;

function program(dice: Dice): Program {
  if (dice.chance(0.06)) return programOfNests(dice);
  if (dice.chance(0.1)) return programOfIntegers(dice);
  const forLanes = dice.chance(0.45);
  const forBoundary = !forLanes && dice.chance(0.25);
  const tastes = new Map<string, number>();
  let names = 0;
  const palette = forBoundary ? boundaryPaletteOf(dice) : paletteOf(dice, forLanes);
  // Styles may differ in the padding of the bytes that a list has moved.
  const listable = palette.filter((type) => isPassable(type) && !types.bytesOf(type));
  const listed = dice.chance(LISTED) ? dice.pick(listable) : undefined;
  const draft: Draft = {
    dice,
    declarations: [],
    palette,
    listed,
    fuel: dice.pick(forBoundary ? [4, 8, 14] : [8, 14, 20, 28, 40]),
    // Odd numbers only, so that none is the name of a type.
    name: (stem) => `${stem}${2 * names++ + 1}`,
    taste(choice) {
      const options = forLanes && AGAINST_LANES.has(choice) ? [0, 0, 0.3, 1] : [0.1, 0.5, 1, 1, 1, 1, 3];
      if (!tastes.has(choice)) tastes.set(choice, dice.pick(options));
      return tastes.get(choice)!;
    },
  };
  const parameters = parametersFor(draft, forLanes || dice.chance(forBoundary ? 0.4 : 0.65));
  if (forBoundary && dice.chance(0.7)) {
    parameters.push({ name: draft.name("p"), type: draft.palette[1], writable: true, changes: true });
  }
  const grammar = { value, convertible, sequence, body };
  const scope: Scope = { draft, grammar, variables: [], depth: dice.between(2, 3), loops: 0, mayBreak: false };
  let start = declaring(scope, ...parameters);
  if (listed && dice.chance(0.7)) {
    const [name, writable] = [draft.name("s"), dice.chance(0.8)];
    // It comes first, so that the other arguments may lie over it.
    parameters.unshift({ name, type: types.store(listed), writable });
    start = declaring(start, storeVariable(name, listed, writable));
  }
  const { type, size, result } = resultOf(start, forBoundary);
  const held = type?.kind === "optional" ? type.value : type;
  const accumulator = (at: Scope): Step => variableDeclaration({ ...at, depth: 0 }, dice.pick(draft.palette), true);
  const opening = [
    ...Array.from({ length: result ? dice.between(1, 2) : 0 }, () => (at: Scope) => {
      const { tree, scope: after } = accumulator(at);
      return { tree, scope: { ...after!, depth: at.depth } };
    }),
    ...(listed ? [storeStatement] : []),
    ...(forLanes ? [dice.pick([laneShape, bufferLoop, bufferLoop, bufferAssignment, bufferAssignment])] : []),
  ];
  const block = body({ ...start, result }, forLanes ? dice.between(0, 2) : dice.between(1, 4), opening);
  const lanes = forLanes || dice.chance(0.1) ? dice.pick(["@simd", "@simd", "@parallel"]) : "";
  return {
    attributes: dice.chance(0.06) ? `@unroll ${lanes}`.trim() : lanes,
    parameters,
    out: held && !types.isPrimitive(held) ? { name: "out", type: held, size, writable: true } : undefined,
    listed,
    imports: dice.chance(0.2),
    lowered: false,
    tree: nk`${type ? `: ${type.text}` : ""} ${block}\n${HELPERS_FOLLOW}${joined(draft.declarations, "")}`,
    seed: dice.between(0, 0x7fffffff),
  };
}

export function programOfNests(dice: Dice): Program {
  return programAround(dice, nestProgram(dice));
}

export function programOfIntegers(dice: Dice): Program {
  return programAround(dice, integerProgram(dice));
}

function programAround(dice: Dice, { parameters, tree }: Pick<Program, "parameters" | "tree">): Program {
  return {
    attributes: dice.pick(["@simd", "@simd", "@simd", "@simd", "@parallel", ""]),
    parameters,
    imports: false,
    lowered: false,
    tree: nk`${tree}\n${HELPERS_FOLLOW}`,
    seed: dice.between(0, 0x7fffffff),
  };
}

/** Large types are rare, since they cost many times more to compile. */
function paletteOf(dice: Dice, forLanes: boolean): Type[] {
  const main = dice.pick([F64, F64, F32, F32, I32, I32, types.U32]);
  const float = types.isFloat(main) ? main : F64;
  const struct = (): Type => dice.pick(types.STRUCTS);
  const extra = (): Type => {
    if (dice.chance(0.2)) return dice.chance(0.85) ? dice.pick(types.ENUMS) : array(types.ENUMS[1], dice.pick([2, 17]));
    if (dice.chance(0.4)) return dice.pick([...NUMBERS, ...NUMBERS, BOOL]);
    if (dice.chance(0.45)) return array(dice.chance(0.6) ? main : dice.pick(NUMBERS), dice.between(2, 4));
    if (dice.chance(0.45)) return struct();
    if (dice.chance(0.6)) return array(main, dice.pick([1, 6, 17, 17, 20]));
    const matrices = [types.matrix(float, 2), types.matrix(float, 3), types.quaternion(float)];
    return dice.pick([
      ...matrices,
      array(array(main, 2), 3),
      array(array(main, 17), 2),
      array(struct(), dice.pick([2, 17])),
    ]);
  };
  return [main, main, ...Array.from({ length: dice.between(forLanes ? 0 : 1, forLanes ? 1 : 2) }, extra)];
}

/** Types that cross the boundary by a copy or in a form of their own, for programs that are otherwise small. */
function boundaryPaletteOf(dice: Dice): Type[] {
  const main = dice.pick([F64, F64, F32, I32, types.U32]);
  const large = array(main, dice.pick([17, 17, 24, 70]));
  const struct = dice.pick(types.STRUCTS);
  const crossing = dice.pick([
    large,
    large,
    large,
    array(large, 2),
    array(struct, dice.pick([2, 17])),
    struct,
    struct,
    array(BOOL, 3),
    dice.pick(types.ENUMS.slice(1)),
  ]);
  return [main, crossing, crossing];
}

function parametersFor(draft: Draft, hasBuffers: boolean): Variable[] {
  const { dice, palette } = draft;
  const parameters: Variable[] = [{ name: UNKNOWN, type: I32 }];
  for (let count = dice.between(1, 3); count > 0; count--) {
    const type = dice.pick(palette);
    const writable = !types.isPrimitive(type) && dice.chance(0.4);
    const isOptional = !writable && dice.chance(0.2);
    parameters.push({
      name: draft.name("p"),
      type: isOptional ? types.optional(type) : type,
      writable,
      changes: writable,
    });
  }
  const rank = dice.pick([1, 1, 1, 1, 1, 1, 2, 2, 2, 3]);
  let shared: Size | undefined;
  for (let count = hasBuffers ? dice.between(1, 4) : 0; count > 0; count--) {
    const name = draft.name("b");
    const isFirst = shared === undefined;
    const isApart = !isFirst && dice.chance(0.15);
    const size = isApart ? sizeOf(name, 1) : (shared ??= sizeOf(name, rank));
    const stored = dice.chance(0.25)
      ? dice.pick([...NUMBERS, types.U32, ...types.NARROWS, array(types.U8, 4)])
      : dice.pick(palette.filter(isPassable));
    const type = types.buffer(stored, size.extents.length);
    const writable = dice.chance(isFirst ? 0.9 : 0.25);
    const isOptional = !isFirst && !isApart && !writable && dice.chance(0.15);
    parameters.push({ name, type: isOptional ? types.optional(type) : type, size, writable, changes: writable });
  }
  return parameters;
}

function isPassable(type: Type): boolean {
  return isStorable(type) && !type.text.startsWith("Particle[");
}

function resultOf(scope: Scope, forBoundary: boolean): { type?: Type; size?: Size; result?: Scope["result"] } {
  const { dice, palette } = scope.draft;
  const size = pickSize(scope);
  const writes = scope.variables.some((variable) => variable.writable);
  if (writes && dice.chance(forBoundary ? 0.5 : 0.05)) {
    const type = dice.chance(0.5) ? palette[0] : dice.pick(palette);
    return { type, result: (at) => returnedKernelCall(at, type) };
  }
  const { listed } = scope.draft;
  if (listed && dice.chance(0.3)) {
    return dice.chance(0.5)
      ? { type: types.store(listed), result: storeValue }
      : { type: types.list(listed), result: elements };
  }
  if (writes && dice.chance(0.4)) return {};
  if (size && dice.chance(0.15)) {
    const element = dice.pick(palette.filter(isPassable));
    return {
      type: types.buffer(element, size.extents.length),
      size,
      result: (at) => sequence(at, element, size),
    };
  }
  if (dice.chance(forBoundary ? 0.3 : 0.65)) return { type: array(F64, 3), result: digest };
  const type = dice.chance(0.2) ? types.optional(dice.pick(palette)) : dice.pick(palette);
  return { type, result: (at) => convertible(at, type) };
}

/** Reads every local, so that a wrong value anywhere shows in the result. */
function digest(scope: Scope): Tree {
  const lanes: Tree[][] = [["-0.0"], ["-0.0"], ["-0.0"]];
  scope.variables
    .filter(({ name, type }) => /^(v|xs)\d/.test(name) && type.kind !== "function")
    .forEach(({ name, type }, k) => lanes[k % 3].push(replaceable(` + ${total(name, type, 0)}`, "term", "")));
  for (const { name } of scope.variables.filter((variable) => variable.store)) {
    const sum = storeDigest(name, (part) => total(part, types.buffer(scope.draft.listed!, 1), 0));
    lanes[0].push(replaceable(` + ${sum}`, "term", ""));
  }
  return nk`[${joined(lanes.map((lane) => joined(lane, "")))}]`;
}

function total(text: string, type: Type, depth: number): string {
  const [x, i] = [`x${"_".repeat(depth + 1)}`, `i${"_".repeat(depth + 1)}`];
  switch (type.kind) {
    case "struct":
      return `(${type.fields.map((field) => total(`${text}.${field.name}`, field.type, depth)).join(" - ")})`;
    case "array":
    case "buffer":
      if (type.kind === "array" && type.length <= 4) {
        return `(${types
          .partsOf(type)
          .map((part, k) => `${k + 1} * ${total(`${text}[${k}]`, part, depth)}`)
          .join(" + ")})`;
      }
      return `${text}.map((${x}, ${i}) => (${i} + 1) * ${total(x, type.element, depth + 1)}).sum()`;
    case "enum": {
      if (type.numbers) return `f64(${text})`;
      const arms = type.variants.map(({ name, fields }, k) => {
        const names = fields.map((field) => `${field.name}: ${x}${field.name}`).join(", ");
        const terms = fields.map((field) => ` + ${total(x + field.name, field.type, depth + 1)}`).join("");
        return `${name} { ${names} } => f64(${k})${terms}`;
      });
      return `(match (${text}) { ${arms.join(", ")} })`;
    }
    case "optional":
      return total(`(${text} ?? ${types.simplestOf(type.value)})`, type.value, depth);
    default:
      return `f64(${text})`;
  }
}
