/** What can be assigned to, or passed as `mut`: how to read it, how to write it, and whether two overlap. */
import type { Expression, ExpressionOf, Local } from "../../typed/tree.ts";
import type { ArrayType, BufferType, Type } from "../../typed/types.ts";
import { isObject } from "./aliasing.ts";
import {
  assignInPlace,
  construct,
  elementAt,
  methodOf,
  partOf,
  setElement,
  THIS,
  typeText,
  type Aggregate,
} from "./classes.ts";
import type { NaiveModule, Printer, Where } from "./context.ts";
import { binary, cast, invoke, nonNull, number, primary, type Term } from "./terms.ts";
import { viewOf } from "./views.ts";

export interface Place {
  readonly root: Local;
  readonly type: Type;
  /** What it selects at each level below the root. */
  readonly path: readonly Selection[];
  /** Reading gives the variable's own object or memory, so a change to that needs no writing back. */
  readonly live: boolean;
  read(): Term;
  write(value: Term): string[];
}

type Selection =
  /** A field, an element or a swizzle: each choice has an index for each axis. */
  | { readonly kind: "choices"; readonly choices: readonly (readonly Term[])[]; readonly open: boolean }
  | { readonly kind: "slice"; readonly start: Term; readonly end: Term };

/** Evaluates the indices of a place once, in statements that it adds to `before`. */
export function findPlace(printer: Printer, expression: Expression, before: string[]): Place {
  const { module } = printer;
  const { type } = expression;
  if (expression.kind === "local") return variablePlace(printer, expression.local);
  if (expression.kind === "unwrap") {
    const optional = findPlace(printer, expression.operand, before);
    return { ...optional, type, read: () => unwrapped(module, optional.read(), type) };
  }
  const node = expression as ExpressionOf<"field" | "index" | "swizzle" | "slice">;
  const parent = findPlace(printer, node.target, before);
  const where = printer.where(node.span);
  const inside = (selection: Selection, live: boolean, read: () => Term, change: Change): Place => ({
    root: parent.root,
    type,
    path: narrowed(parent.path, selection),
    live: live && parent.live,
    read,
    write: (value) => modify(printer, parent, (target) => change(target, value)),
  });
  switch (node.kind) {
    case "field": {
      const part = (target: Term): Term => partOf(target, parent.type as Aggregate, node.field);
      const change: Change = (target, value) => [`${part(target).text} = ${value.text};`];
      return inside(choice([number(node.field)]), true, () => part(parent.read()), change);
    }
    case "index": {
      const indices = node.indices.map((index) => pinned(printer, index, "index", before));
      const read = (): Term => indexed(module, parent.read(), node, indices, where);
      const change: Change = (target, value) => [storeAt(module, target, node, indices, value, where)];
      return inside(choice(indices), parent.type.kind === "array", read, change);
    }
    case "swizzle": {
      const selection = { kind: "choices", choices: node.lanes.map((lane) => [number(lane)]), open: true } as const;
      const change: Change = (target, value) => {
        const lanes = primary(printer.scope.name("lanes"));
        const store = (lane: number, k: number): string =>
          `${partOf(target, parent.type as ArrayType, lane).text} = ${partOf(lanes, type as ArrayType, k).text};`;
        return [`const ${lanes.text}: ${typeText(module, type)} = ${value.text};`, ...node.lanes.map(store)];
      };
      return inside(selection, false, () => swizzled(module, parent.read(), node), change);
    }
    case "slice": {
      const [start, end] = [pinned(printer, node.start, "start", before), pinned(printer, node.end, "end", before)];
      const read = (): Term => sliced(module, parent.read(), node, start, end, where);
      const change: Change = (target, value) => {
        const k = primary(printer.scope.name("k"));
        const operands = [binary(start, "+", k), invoke(value, "get", k), where()];
        const store = setElement(module, target, parent.type as ArrayType, operands).text;
        return [`for (let ${k.text} = 0; ${k.text} < ${value.text}.count; ${k.text}++) ${store};`];
      };
      return inside({ kind: "slice", start, end }, parent.type.kind === "buffer", read, change);
    }
  }
}

type Change = (target: Term, value: Term) => string[];

/** Changes the object in a place, by way of a copy if the place has no object of its own. */
export function modify(printer: Printer, place: Place, change: (target: Term) => string[]): string[] {
  if (place.live) return change(place.read());
  const copy = primary(printer.scope.name(place.type.kind === "buffer" ? "part" : "element"));
  const declaration = `const ${copy.text}: ${typeText(printer.module, place.type)} = ${place.read().text};`;
  return [declaration, ...change(copy), ...place.write(copy)];
}

/** A `mut` parameter that is no object, or may be null, is passed as `{ value }`. */
export function isBoxed(type: Type): boolean {
  return !isObject(type) || type.kind === "optional";
}

/** The test for two places sharing memory, or undefined if they cannot. */
export function overlapOf(a: Place, b: Place): Term | undefined {
  if (a.root !== b.root) return undefined;
  const tests: Term[] = [];
  for (let level = 0; level < Math.min(a.path.length, b.path.length); level++) {
    const ways = waysToMeet(a.path[level], b.path[level]);
    if (ways.length === 0) return undefined;
    tests.push(ways.reduce((left, right) => binary(left, "||", right)));
  }
  for (const { path } of [a, b]) {
    const last = path.at(-1);
    if (last?.kind === "slice") tests.push(binary(last.start, "<", last.end));
  }
  const open = tests.filter((test) => test.text !== "true");
  return open.length === 0 ? primary("true") : open.reduce((left, right) => binary(left, "&&", right));
}

export function unwrapped(module: NaiveModule, optional: Term, type: Type): Term {
  // TypeScript may have narrowed the variable to null, not seeing that a lambda assigns to it.
  return type.kind === "scalar" ? nonNull(optional) : cast(nonNull(optional), typeText(module, type));
}

export function indexed(
  module: NaiveModule,
  target: Term,
  node: ExpressionOf<"index">,
  indices: readonly Term[],
  where: Where,
): Term {
  const { type } = node.target;
  if (type.kind !== "array") return invoke(target, "at", where(), ...indices);
  const position = knownPosition(node);
  return position === undefined ? elementAt(module, target, type, indices[0], where()) : partOf(target, type, position);
}

export function swizzled(module: NaiveModule, target: Term, node: ExpressionOf<"swizzle">): Term {
  return swizzleOf(module, target, node.target.type as ArrayType, node.type as ArrayType, node.lanes);
}

export function sliced(
  module: NaiveModule,
  target: Term,
  node: ExpressionOf<"slice">,
  start: Term,
  end: Term,
  where: Where,
): Term {
  const buffer = viewOf(module, target, node.target.type as ArrayType | BufferType, node.type as BufferType, where);
  return invoke(buffer, "slice", start, end, where());
}

function swizzleOf(module: NaiveModule, target: Term, from: ArrayType, to: ArrayType, lanes: readonly number[]): Term {
  const name = methodOf(module, from, lanes.map((lane) => "xyzw"[lane] ?? lane).join(""), "", () => {
    const parts = lanes.map((lane) => partOf(THIS, from, lane));
    return { parameters: [], result: typeText(module, to), body: [`return ${construct(module, to, parts).text};`] };
  });
  return invoke(target, name);
}

function variablePlace(printer: Printer, local: Local): Place {
  const { type } = local;
  const variable = printer.names.get(local)!;
  const write = (value: Term): string[] =>
    local.mode === "mut" && (type.kind === "array" || type.kind === "struct")
      ? [`${assignInPlace(printer.module, variable, type, value).text};`]
      : [`${variable.text} = ${value.text};`];
  return { root: local, type, path: [], live: true, read: () => variable, write };
}

function storeAt(
  module: NaiveModule,
  target: Term,
  node: ExpressionOf<"index">,
  indices: readonly Term[],
  value: Term,
  where: Where,
): string {
  const { type } = node.target;
  if (type.kind !== "array") {
    return `${invoke(target, "set", invoke(target, "position", where(), ...indices), value).text};`;
  }
  const position = knownPosition(node);
  if (position !== undefined) return `${partOf(target, type, position).text} = ${value.text};`;
  return `${setElement(module, target, type, [indices[0], value, where()]).text};`;
}

function knownPosition({ target, indices: [index] }: ExpressionOf<"index">): number | undefined {
  if (index.kind !== "constant" || typeof index.value !== "number") return undefined;
  return index.value >= 0 && index.value < (target.type as ArrayType).length ? index.value : undefined;
}

/** A value that stays the same, and costs nothing, however often the statement in hand mentions it. */
export function pinned(printer: Printer, expression: Expression, wish: string, before: string[]): Term {
  const term = printer.value(printer, expression);
  const isSteady = expression.kind === "local" && !printer.unstable.has(expression.local);
  if (isSteady || (expression.kind === "constant" && !isObject(expression.type))) return term;
  const name = printer.scope.name(wish);
  before.push(`const ${name}: ${typeText(printer.module, expression.type)} = ${term.text};`);
  return primary(name);
}

function choice(indices: readonly Term[]): Selection {
  return { kind: "choices", choices: [indices], open: false };
}

/** Selecting from a slice or a swizzle stays on its level. */
function narrowed(path: readonly Selection[], next: Selection): Selection[] {
  const last = path.at(-1);
  if (!last || (last.kind === "choices" && !last.open)) return [...path, next];
  const shift = (index: Term): Term =>
    last.kind === "slice"
      ? binary(last.start, "+", index)
      : primary(`[${last.choices.map(([lane]) => lane.text).join(", ")}][${index.text}]!`);
  const merged: Selection =
    next.kind === "slice"
      ? { kind: "slice", start: shift(next.start), end: shift(next.end) }
      : { ...next, choices: next.choices.map(([index]) => [shift(index)]) };
  return [...path.slice(0, -1), merged];
}

function waysToMeet(a: Selection, b: Selection): Term[] {
  const both = (left: Term, right: Term): Term => binary(left, "&&", right);
  if (a.kind === "slice") {
    if (b.kind === "slice") return [both(binary(a.start, "<", b.end), binary(b.start, "<", a.end))];
    return b.choices.map(([index]) => both(binary(a.start, "<=", index), binary(index, "<", a.end)));
  }
  if (b.kind === "slice") return waysToMeet(b, a);
  return a.choices.flatMap((left) =>
    b.choices.flatMap((right) => {
      const open = left.map((index, axis) => [index, right[axis]]).filter(([x, y]) => x.text !== y.text);
      if (open.some((pair) => pair.every((index) => /^\d+$/.test(index.text)))) return [];
      const tests = open.map(([x, y]) => binary(cast(x, "number"), "===", y));
      return [tests.length === 0 ? primary("true") : tests.reduce(both)];
    }),
  );
}
