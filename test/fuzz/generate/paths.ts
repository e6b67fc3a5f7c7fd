/** Paths into variables: fields, swizzles, and indices that are mostly, but not always, in range. */
import { choose, deeper, pickVariable, UNKNOWN, type Scope, type Variable } from "./scope.ts";
import { joined, nk, type Tree } from "./tree.ts";
import { array, I32, widened, type Type } from "./types.ts";

export interface Path {
  readonly tree: Tree;
  readonly type: Type;
  readonly root: Variable;
}

/** A part of some variable that has this type, or for an `i32` a narrow one. */
export function pathTo(
  scope: Scope,
  wanted: Type,
  test: (variable: Variable) => unknown,
  exact = false,
): Path | undefined {
  const fits = (type: Type): boolean => (exact || type.kind !== "scalar" ? type : widened(type)).text === wanted.text;
  const leads = (type: Type): boolean => fits(type) || canSwizzle(type, wanted) || innerTypes(type).some(leads);
  const usable = scope.variables.filter((variable) => leads(variable.type) && test(variable));
  // In a loop over a buffer, its elements are what matters.
  const indexed = scope.draft.dice.chance(0.5) ? usable.filter((variable) => hasIndex(scope, variable)) : [];
  const root = pickVariable({ ...scope, variables: indexed.length > 0 ? indexed : usable }, () => true);
  if (!root) return undefined;
  let path: Path = { tree: root.name, type: root.type, root };
  while (!fits(path.type) || (canSwizzle(path.type, wanted) && scope.draft.dice.chance(0.15))) {
    if (canSwizzle(path.type, wanted) && wanted.kind === "array") return swizzle(scope, path, wanted.length);
    path = stepInto(scope, path, leads);
  }
  return path;
}

/** Something to assign to that is not a whole buffer. */
export function anyPlace(scope: Scope): Path | undefined {
  const { dice } = scope.draft;
  const indexed = dice.chance(0.6) && pickVariable(scope, (variable) => variable.writable && hasIndex(scope, variable));
  const root = indexed || pickVariable(scope, (variable) => variable.writable);
  if (!root) return undefined;
  let path: Path = { tree: root.name, type: root.type, root };
  while (path.type.kind === "buffer" || (innerTypes(path.type).length > 0 && dice.chance(0.5))) {
    if (path.type.kind === "array" && canSwizzle(path.type, array(path.type.element, 2)) && dice.chance(0.25)) {
      return swizzle(scope, path, dice.between(2, path.type.length));
    }
    path = stepInto(scope, path, () => true);
  }
  return path;
}

export function elementOf(scope: Scope, { name, size, bordered }: Variable): Tree {
  const indices = joined(size!.extents.map((extent) => indexInto(scope, extent, bordered)));
  const rank = size!.extents.length;
  return rank > 1 && scope.draft.dice.chance(0.15) ? nk`${name}[vec${rank}i(${indices}) + 0]` : nk`${name}[${indices}]`;
}

export function indexInto(scope: Scope, extent: string, bordered = false): Tree {
  const { dice } = scope.draft;
  const counter = pickVariable(scope, (variable) => variable.inside?.extent === extent);
  const other = pickVariable(scope, (variable) => variable.inside)?.name ?? UNKNOWN;
  const any = (): Tree => (scope.depth > 0 ? scope.grammar.value(deeper(scope), I32) : other);
  const isFixed = /^\d+$/.test(extent);
  const reach = bordered ? 3 : (counter?.inside?.margin ?? 0);
  const shifted = (by: number): Tree => `${counter!.name} ${dice.pick(["+", "-"])} ${dice.between(1, by)}`;
  return (
    choose<Tree>(scope, [
      ["counter", counter && 30, () => counter!.name],
      ["neighbour", counter && reach > 0 && 50, () => shifted(reach)],
      ["overreach", counter && 0.3, () => shifted(reach + 1)],
      ["backwards", counter && 2, () => `${extent} - 1 - ${counter!.name}`],
      ["halved", counter && 0.7, () => `${counter!.name} >> 1`],
      ["clamped index", counter && 1.5, () => nk`clamp(${shifted(2)}, 0, ${extent} - 1)`],
      ["tap", counter && bordered && 20, () => `${counter!.name} + ${other} - 1`],
      ["far", bordered && 3, () => nk`${counter?.name ?? 0} ${dice.pick(["+", "-", "*"])} ${any()}`],
      ["fixed index", isFixed ? 8 : 0.7, () => dice.between(0, isFixed ? +extent - 1 : 1)],
      ["gather", 2, () => nk`mod(${any()}, ${extent})`],
      ["masked index", isFixed && 1, () => nk`${any()} & ${+extent - 1}`],
      ["limited index", 0.7, () => nk`max(min(${any()}, ${extent} - 1), 0)`],
      ["wild index", 0.15, () => (dice.chance(0.7) ? other : nk`${UNKNOWN} + ${any()}`)],
    ]) ?? 0
  );
}

function stepInto(scope: Scope, { tree, type, root }: Path, leads: (type: Type) => boolean): Path {
  const { dice } = scope.draft;
  if (type.kind === "buffer") return { tree: elementOf(scope, root), type: type.element, root };
  if (type.kind === "struct") {
    const field = dice.pick(type.fields.filter((field) => leads(field.type)));
    return { tree: nk`${tree}.${field.name}`, type: field.type, root };
  }
  if (type.kind !== "array") throw new Error(`${type.text} has no parts`);
  const byName = type.length <= 4 && type.element.kind === "scalar" && dice.chance(0.4);
  const step = byName ? `.${"xyzw"[dice.between(0, type.length - 1)]}` : nk`[${indexInto(scope, String(type.length))}]`;
  return { tree: nk`${tree}${step}`, type: type.element, root };
}

/** No lane comes twice, so it can be assigned to. */
function swizzle(scope: Scope, { tree, type, root }: Path, count: number): Path {
  if (type.kind !== "array") throw new Error(`${type.text} has no lanes`);
  const left = [..."xyzw".slice(0, type.length)];
  const lanes = Array.from({ length: count }, () => left.splice(scope.draft.dice.between(0, left.length - 1), 1)[0]);
  return { tree: nk`${tree}.${lanes.join("")}`, type: array(type.element, count), root };
}

function canSwizzle(type: Type, wanted: Type): boolean {
  if (type.kind !== "array" || wanted.kind !== "array" || type.role || wanted.role) return false;
  const sameScalar = type.element.kind === "scalar" && type.element.text === wanted.element.text;
  return sameScalar && type.length <= 4 && wanted.length >= 2 && wanted.length <= type.length;
}

function hasIndex(scope: Scope, { type, size }: Variable): boolean {
  return type.kind === "buffer" && scope.variables.some((variable) => variable.inside?.extent === size!.extents[0]);
}

function innerTypes(type: Type): readonly Type[] {
  if (type.kind === "array" || type.kind === "buffer") return [type.element];
  return type.kind === "struct" ? type.fields.map((field) => field.type) : [];
}
