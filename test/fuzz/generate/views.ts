/** Views, and `mut` names for places. Each view has a size that the generator knows, so that it can meet other buffers. */
import { anyPlace, indexInto } from "./paths.ts";
import { choose, declaring, deeper, looping, pickVariable, sizeOf, UNKNOWN } from "./scope.ts";
import type { Scope, Size, Variable } from "./scope.ts";
import { joined, nk, type Tree } from "./tree.ts";
import { buffer, I32, isNarrow, type Type } from "./types.ts";

/** Names, and what declares them: a statement, or the head of a loop. */
export interface Naming {
  readonly tree: Tree;
  readonly scope: Scope;
}

/** The same elements in another order, and at the same size. */
export function rearranged(scope: Scope, source: Tree, { extents }: Size): Tree {
  const { dice } = scope.draft;
  const [width, height] = extents;
  const all = extents.map((extent) => dice.pick(["..", "0..", `..${extent}`])).join(", ");
  if (extents.length === 1) {
    return dice.pick([
      nk`reversed(${source})`,
      nk`reversed(${source})`,
      nk`(${source})[${all}]`,
      nk`grid(${source}, 1, ${width})[0, ..]`,
      nk`flatten(transpose(grid(reversed(${source}), ${width}, 1)))`,
    ]);
  }
  return dice.pick([
    nk`(${source})[${all}]`,
    nk`grid(reversed(flatten(${source})), ${extents.join(", ")})`,
    ...(extents.length === 2
      ? [nk`transpose(grid(flatten(${source}), ${height}, ${width}))`, nk`transpose(transpose(${source})[.., ..])`]
      : []),
  ]);
}

/** `mut` names for a place, or for a view. */
export function naming(scope: Scope): Naming | undefined {
  const name = scope.draft.name("a");
  const part = (): Naming | undefined => {
    const place = anyPlace(deeper(scope));
    if (!place || place.type.kind === "optional") return undefined;
    return { tree: nk`mut ${name} = ${place.tree};`, scope: declaring(scope, aliasOf(place.root, name, place.type)) };
  };
  const view = (): Naming | undefined => {
    const found = anyView(scope, (variable) => variable.writable || scope.draft.dice.chance(0.5));
    if (!found) return undefined;
    const { tree, type, root } = found;
    const size = found.size ?? sizeOf(name, type.rank);
    const isName = root.writable && scope.draft.dice.chance(0.75);
    const variable = isName ? { ...aliasOf(root, name, type), size } : { name, type, size };
    return { tree: nk`${isName ? "mut" : "const"} ${name} = ${tree};`, scope: declaring(scope, variable) };
  };
  return choose(scope, [
    ["name a part", 1, part],
    ["name a view", 1.5, view],
  ]);
}

/** The head of `for (mut x of …)`, and the scope of its body. */
export function namingLoop(scope: Scope): Naming | undefined {
  const { dice, name } = scope.draft;
  const root = pickVariable(
    scope,
    ({ writable, type }) => writable && (type.kind === "buffer" || type.kind === "array"),
  );
  if (!root || !("element" in root.type) || root.type.element.kind === "optional") return undefined;
  const view = dice.chance(0.5) ? anyView(scope, (variable) => variable === root) : undefined;
  const element = aliasOf(root, name("a"), root.type.element);
  return {
    tree: nk`for (mut ${element.name} of ${view?.tree ?? root.name}) `,
    scope: { ...declaring(looping(scope), element), mayBreak: true },
  };
}

/** Two views of one grid for `mut` parameters, which may or may not overlap at run time. */
export function twoLines(scope: Scope, { name, size }: Variable): [Tree, Tree] {
  const { dice } = scope.draft;
  const line = (index: (extent: string) => Tree): Tree => {
    const along = dice.chance(0.8) ? 0 : 1;
    const subscripts = size!.extents.map((extent, axis) => (axis === along ? `(${UNKNOWN} & 1)..` : index(extent)));
    return nk`${name}[${joined(subscripts)}]`;
  };
  return [line((extent) => indexInto(scope, extent)), nk`reversed(${line((extent) => `mod(${UNKNOWN}, ${extent})`)})`];
}

/** `vec3(xs[i..i + 3])` */
export function fromSlice(scope: Scope, type: Type): Tree | undefined {
  if (type.kind !== "array" || type.role || !/^vec\w+$/.test(type.text)) return undefined;
  const isNumbers = (each: Type): boolean =>
    each.kind === "buffer" && each.rank === 1 && each.element.kind === "scalar" && each.element.name !== "bool";
  const source = pickVariable(scope, (variable) => isNumbers(variable.type));
  if (!source) return undefined;
  const start = windowStart(scope, source.size!.extents[0], type.length);
  return nk`${type.text}(${source.name}[${start}..${start} + ${type.length}])`;
}

/** The head of a loop over tiles of a fixed size, and the scope of its body, in which one of them has a name. */
export function tileLoop(scope: Scope): Naming | undefined {
  const { dice, name } = scope.draft;
  const root = pickVariable(scope, ({ type }) => type.kind === "buffer" && !isNarrow(type.element));
  if (root?.type.kind !== "buffer") return undefined;
  const axes = root.size!.extents.map((extent) => ({ extent, i: name("i"), width: dice.between(1, 3) }));
  const heads = axes.map(({ extent, i, width }) => {
    const count = `div(${extent}${dice.chance(0.1) ? " + 1" : ""}, ${width})`;
    // The prover knows nothing of a `^`.
    return `for (const ${i} of 0..${dice.chance(0.2) ? count : `(${count} ^ (${UNKNOWN} >> 30))`}) `;
  });
  const ranges = axes.map(({ i, width }) => `${width} * ${i}..${width} * ${i} + ${width}`);
  const tile = name("a");
  const variable = {
    ...(root.writable ? aliasOf(root, tile, root.type) : { name: tile, type: root.type }),
    size: sizeOf(tile, axes.length),
  };
  return {
    tree: `${heads.reverse().join("")}{\n${root.writable ? "mut" : "const"} ${tile} = ${root.name}[${ranges.join(", ")}];\n`,
    scope: declaring(looping(looping(scope)), variable, ...axes.map(({ i }) => ({ name: i, type: I32 }))),
  };
}

/** Whether two variables may stand for one place, and so must not be `mut` arguments of one call. */
export function mayShare(a: Variable, b: Variable): boolean {
  return (a.root ?? a.name) === (b.root ?? b.name);
}

function aliasOf({ root, name: whole }: Variable, name: string, type: Type): Variable {
  return { name, type, writable: true, changes: true, root: root ?? whole };
}

function windowStart(scope: Scope, extent: string, width: number): Tree {
  const counter = pickVariable(scope, (variable) => variable.inside)?.name ?? UNKNOWN;
  return scope.draft.dice.chance(0.1) ? counter : `max(min(${counter}, ${extent} - ${width}), 0)`;
}

interface View {
  readonly tree: Tree;
  readonly type: Extract<Type, { kind: "buffer" }>;
  readonly root: Variable;
  /** If it is that of its root. */
  readonly size?: Size;
}

function anyView(scope: Scope, test: (variable: Variable) => unknown): View | undefined {
  const { dice } = scope.draft;
  const root = pickVariable(scope, (variable) => variable.type.kind === "buffer" && test(variable));
  if (root?.type.kind !== "buffer") return undefined;
  const { name, type, size } = root;
  if (dice.chance(0.4)) return { tree: rearranged(scope, name, size!), type, root, size };
  if (type.rank > 1 && dice.chance(0.25)) {
    const swaps = type.rank === 2 && dice.chance(0.5);
    return { tree: `${swaps ? "transpose" : "flatten"}(${name})`, type: swaps ? type : buffer(type.element, 1), root };
  }
  const kept = size!.extents.map(() => dice.chance(0.6)).with(dice.between(0, type.rank - 1), true);
  const subscripts = size!.extents.map((extent, axis) => {
    const ranges = ["..", "1..", `..${extent} - 1`, `(${UNKNOWN} & 3)..`, `1..div(${extent}, 2)`];
    return kept[axis]
      ? dice.pick(dice.chance(0.05) ? [`${UNKNOWN}..${UNKNOWN} + 2`] : ranges)
      : indexInto(scope, extent);
  });
  return { tree: nk`${name}[${joined(subscripts)}]`, type: buffer(type.element, kept.filter(Boolean).length), root };
}
