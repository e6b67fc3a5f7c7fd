/** Expressions that give buffers and grids, and those that reduce a sequence to a value. */
import { helperCall, isStorable, lambda, type Offered } from "./functions.ts";
import { indexInto } from "./paths.ts";
import { choose, declaring, deeper, frozen, looping, pickSize, pickVariable } from "./scope.ts";
import type { Scope, Size, Variable } from "./scope.ts";
import { joined, nk, replaceable, type Tree } from "./tree.ts";
import {
  array,
  BOOL,
  buffer,
  I32,
  isFloat,
  isNarrow,
  PAIR,
  scalarOf,
  simplestOf,
  widened,
  type Type,
} from "./types.ts";
import { rearranged } from "./views.ts";

export interface Source {
  readonly tree: Tree;
  readonly element: Type;
  /** What a callback is offered after the element. */
  readonly counters: readonly Offered[];
}

export function sequence(scope: Scope, element: Type, size: Size): Tree {
  const inner = deeper(scope);
  const isLeaf = scope.depth <= 0 || scope.draft.fuel-- <= 0 || scope.draft.dice.chance(0.1);
  const tree =
    (isLeaf ? stored(scope, element, size) : compound(inner, element, size)) ?? generated(inner, element, size);
  const axes = size.extents.map((_, axis) => `i${axis}`).join(", ");
  const simplest = `generate(${size.extents.join(", ")}, (${axes}) => ${simplestOf(element)})`;
  return replaceable(tree, `${element.text} ${size.extents[0]}`, simplest);
}

export function fromSequence(scope: Scope, type: Type): Tree | undefined {
  const { dice } = scope.draft;
  const { value } = scope.grammar;
  const scalar = scalarOf(type);
  const inside = frozen(looping(scope));
  const reduced = (operation: string): Tree => {
    const { tree, element, counters } = anySource(scope);
    const fits = element.text === type.text && dice.chance(0.6);
    return nk`${tree}${fits ? "" : nk`.map(${lambda(inside, [{ type: element }, ...counters], type)})`}.${operation}()`;
  };
  const folded = (): Tree => {
    const { tree, element } = anySource(scope);
    return nk`reduce(${tree}, ${lambda(looping(scope), [{ type }, { type: element }], type)}, ${value(scope, type)})`;
  };
  const size = isStorable(type) ? pickSize(scope) : undefined;
  const indices = (): Tree => joined(size!.extents.map((extent) => indexInto(scope, extent)));
  return choose<Tree>(scope, [
    ["sum", scalar && scalar !== BOOL && 6, () => reduced(dice.pick(["sum", "sum", "sum", "min", "max"]))],
    ["any", type === BOOL && 4, () => reduced(dice.pick(["any", "all"]))],
    ["reduce", 3, folded],
    ["one element", size && 1, () => nk`${sequence(scope, type, size!)}[${indices()}]`],
  ]);
}

/** A buffer, a range or a fixed array, perhaps filtered. */
export function anySource(scope: Scope): Source {
  const { dice, palette } = scope.draft;
  const size = pickSize(scope);
  const source = choose<Source>(scope, [
    ["buffer source", size && 10, () => bufferSource(scope, size!)],
    [
      "range source",
      3,
      () => ({
        tree: nk`(${dice.between(-1, 1)}..(${scope.grammar.value(scope, I32)} & 15))`,
        element: I32,
        counters: [],
      }),
    ],
    [
      "array source",
      3,
      () => {
        const held = pickVariable(scope, ({ type }) => type.kind === "array" && !type.role && !isNarrow(type))?.type;
        const type = held?.kind === "array" ? held : array(dice.pick(palette.filter(isStorable)), dice.between(2, 4));
        return {
          tree: scope.grammar.value(scope, type),
          element: type.element,
          counters: countersOf({ extents: [`${type.length}`] }),
        };
      },
    ],
  ]) ?? { tree: "(0..3)", element: I32, counters: [] };
  if (!isStorable(source.element) || !dice.chance(0.25 * scope.draft.taste("filter"))) return source;
  const keep = lambda(frozen(looping(scope)), [{ type: source.element }], BOOL);
  return { ...source, tree: nk`${source.tree}.filter(${keep})`, counters: [{ type: I32 }] };
}

/** One element shorter, so that slices of it can be shifted against each other. */
export function shortened(size: Size): Size {
  return { extents: [`max(${size.extents[0]} - 1, 0)`], whole: size };
}

export function sliceOf(scope: Scope, target: Tree, whole: Size): Tree {
  const [length] = whole.extents;
  return nk`${target}[${scope.draft.dice.pick([`1..${length}`, `0..${length} - 1`])}]`;
}

export function bordered(scope: Scope, source: Tree, element: Type): Tree {
  const mode = scope.draft.dice.pick(["clamped", "wrapped", "mirrored", "padded"]);
  return nk`${mode}(${source}${mode === "padded" ? nk`, ${scope.grammar.value(deeper(scope), widened(element))}` : ""})`;
}

export function countersOf(size: Size): Offered[] {
  return size.extents.map((extent) => ({ type: I32, inside: { extent, margin: 0 } }));
}

function compound(scope: Scope, element: Type, size: Size): Tree | undefined {
  const { dice } = scope.draft;
  const { value } = scope.grammar;
  const scalar = scalarOf(element);
  const isNumeric = (scalar !== undefined && scalar !== BOOL) || element === PAIR;
  const same = (): Tree => sequence(scope, element, size);
  const beside = (): Tree => (dice.chance(0.6) ? same() : value(scope, dice.pick([element, scalar ?? element])));
  const operators = isFloat(scalar)
    ? ["+", "-", "*", "+", "*", "/"]
    : scalar
      ? ["+", "-", "*", "&", "^"]
      : ["+", "-", "*"];
  const infix = (): Tree => {
    const [left, right] = dice.chance(0.7) ? [same(), beside()] : [beside(), same()];
    return nk`(${left} ${dice.pick(operators)} ${right})`;
  };
  const isScalarNumber = isNumeric && element.kind === "scalar";
  return choose<Tree>(scope, [
    ["buffer operator", isNumeric && 10, infix],
    [
      "buffer math",
      isNumeric && scalar && 2,
      () => nk`${dice.pick(isFloat(scalar) ? ["abs", "sqrt", "floor", "-"] : ["abs", "-"])}(${same()})`,
    ],
    ["buffer math", isNumeric && scalar && 1, () => nk`${dice.pick(["min", "max"])}(${same()}, ${beside()})`],
    ["buffer select", isScalarNumber && 1, () => nk`select(${same()} < ${beside()}, ${same()}, ${beside()})`],
    ["buffer convert", isScalarNumber && 1, () => converted(scope, element, size)],
    ["view", 4, () => rearranged(scope, same(), size)],
    ["map", 8, () => mapped(scope, element, size)],
    ["generate", 5, () => generated(scope, element, size)],
    ["stencil", isNumeric && scalar && 3, () => stencil(scope, element, size)],
    ["buffer choice", 0.7, () => nk`(${value(scope, BOOL)} ? ${same()} : ${same()})`],
    ["helper", 1.2, () => helperCall(scope, element, size)],
    [
      "slice of a chain",
      size.whole && 2,
      () => sliceOf(scope, nk`(${sequence(scope, element, size.whole!)})`, size.whole!),
    ],
  ]);
}

function stored(scope: Scope, element: Type, size: Size): Tree | undefined {
  const variable = storedWith(scope, size, (type) => type.text === element.text);
  if (variable) return variable.size === size ? variable.name : sliceOf(scope, variable.name, size.whole!);
  if (element === I32 && size.extents.length === 1) return `(0..${size.extents[0]})`;
  return converted(scope, element, size);
}

function converted(scope: Scope, element: Type, size: Size): Tree | undefined {
  const variable = storedWith(scope, size, (type) => type.kind === "scalar");
  if (variable?.size !== size || element.kind !== "scalar" || element === BOOL) return undefined;
  return `${element.text}(${variable.name})`;
}

function storedWith(scope: Scope, size: Size, test: (element: Type) => boolean): Variable | undefined {
  return pickVariable(scope, (variable) => {
    const fits = variable.size === size || (size.whole !== undefined && variable.size === size.whole);
    return variable.type.kind === "buffer" && !variable.bordered && fits && test(variable.type.element);
  });
}

function bufferSource(scope: Scope, size: Size): Source {
  const { dice, palette } = scope.draft;
  const counters = countersOf(size);
  const variable = storedWith(scope, size, () => true);
  if (variable?.type.kind === "buffer" && variable.size === size && dice.chance(0.65)) {
    const { element } = variable.type;
    return { tree: variable.name, element: element.kind === "scalar" ? widened(element) : element, counters };
  }
  const element = dice.pick(palette.filter(isStorable));
  return { tree: nk`(${sequence(deeper(scope), element, size)})`, element, counters };
}

function mapped(scope: Scope, element: Type, size: Size): Tree {
  const { dice } = scope.draft;
  const sources = Array.from({ length: dice.chance(0.75) ? 1 : 2 }, () => bufferSource(scope, size));
  const offered = [
    ...sources.map((source) => ({ type: source.element })),
    ...(dice.chance(0.5) ? countersOf(size) : []),
  ];
  return nk`map(${joined(sources.map((source) => source.tree))}, ${lambda(elementScope(scope), offered, element)})`;
}

function generated(scope: Scope, element: Type, size: Size): Tree {
  return nk`generate(${size.extents.join(", ")}, ${lambda(elementScope(scope), countersOf(size), element)})`;
}

/** A weighted sum of neighbours, read through a border. */
function stencil(scope: Scope, element: Type, size: Size): Tree {
  const { dice, name } = scope.draft;
  const image = name("image");
  const type = buffer(element, size.extents.length);
  const border = bordered(scope, sequence(deeper(scope), element, size), element);
  const [axes, taps] = [size.extents.map(() => name("i")), size.extents.map(() => name("tap"))];
  const counters = countersOf(size).map((counter, axis) => ({ ...counter, name: axes[axis] }));
  const windows = taps.map(
    (tap, axis) => `for (const ${tap} of ${axis < 2 ? dice.pick(["-1..2", "-1..2", "-2..3", "0..2"]) : "0..2"}) `,
  );
  const inner = declaring(
    frozen(looping(looping(scope))),
    { name: image, type, size, bordered: true },
    ...counters,
    ...taps.map((tap) => ({ name: tap, type: I32 })),
  );
  const weight = scope.grammar.value({ ...inner, depth: 1 }, scalarOf(element)!);
  const read = `${image}[${axes.map((axis, k) => `${axis} ${dice.pick(["+", "+", "-"])} ${taps[k]}`).join(", ")}]`;
  const total = name("total");
  const body = nk`{\nlet ${total} = ${simplestOf(element)};\n${windows.join("")}${total} += ${weight} * ${read};\nreturn ${total};\n}`;
  return nk`((${image}: ${type.text}) => generate(${size.extents.join(", ")}, (${axes.join(", ")}) => ${body}))(${border})`;
}

function elementScope(scope: Scope): Scope {
  return { ...frozen(looping(scope)), depth: Math.max(scope.depth, scope.loops === 0 ? 1 : 0) };
}
