/**
 * Lists, and structs and fixed arrays that hold memory. One struct, `Store`, has every kind. Its parts are resized and
 * assigned here, and lent to the rest of the generator as plain buffers.
 */
import { isStorable, declare, lambda } from "./functions.ts";
import {
  choose,
  declaring,
  deeper,
  frozen,
  looping,
  pickVariable,
  sizeOf,
  UNKNOWN,
  type Scope,
  type Variable,
} from "./scope.ts";
import { anySource } from "./sequences.ts";
import { nk, type Tree } from "./tree.ts";
import { BOOL, buffer, I32, store, STORE_LENGTH, type Type } from "./types.ts";

interface Step {
  readonly tree: Tree;
  readonly scope?: Scope;
}

/** Keeps a list that is fed from itself, inside loops, from growing without end. */
const LONGEST = 90;

export function storeVariable(name: string, element: Type, writable: boolean): Variable {
  return { name, type: { ...store(element), fields: [] }, store: { writable }, changes: writable };
}

export function storeStatement(scope: Scope): Step | undefined {
  const { dice, listed } = scope.draft;
  if (!listed) return undefined;
  const any = pickVariable(scope, (variable) => variable.store)?.name;
  const own = pickVariable(scope, (variable) => variable.store?.writable)?.name;
  const element = (): Tree => scope.grammar.convertible(deeper(scope), listed);
  const step = (tree: Tree): Step => ({ tree });
  const list = own && listIn(scope, own);
  return choose<Step>(scope, [
    ["declare store", scope.loops < 2 && (own ? 1 : 12), () => declaration(scope)],
    ["push", list && 8, () => step(nk`${list!}.push(${element()});`)],
    ["push", list && scope.loops < 2 && 4, () => step(pushingLoop(scope, list!))],
    ["pop", list && 3, () => popped(scope, list!)],
    [
      "pop",
      list && 1.5,
      () => step(`if (${list}.length > 1) ${list}[${dice.pick(["0", "0", UNKNOWN])}] = ${list}.pop();`),
    ],
    ["clear", list && 1, () => step(`${list}.clear();`)],
    ["assign list", list && scope.loops < 2 && 4, () => step(nk`${list!} = ${elements(scope)};`)],
    ["assign store", own && scope.loops < 2 && 2, () => step(nk`${own!} = ${storeValue(scope)};`)],
    ["assign store", own && 1, () => step(nk`${own!}.extra = ${dice.chance(0.4) ? "null" : filled(scope, 0)};`)],
    ["store kernel", own && scope.loops < 2 && 4, () => step(kernelCall(scope, own!))],
    ["store closure", list && scope.loops === 0 && 1.5, () => closure(scope, list!)],
    ["lend", any && scope.loops < 2 && 6, () => step(lent(scope))],
    ["keep", any && scope.loops < 2 && 4, () => kept(scope)],
  ]);
}

/** A number that depends on all that a store holds. `total` gives that of a buffer. */
export function storeDigest(name: string, total: (buffer: string) => string): string {
  const parts = ["items", "lanes[0]", "lanes[1]", "fixed", "rows[0]", "rows[1]"].map((part) =>
    total(`${name}.${part}`),
  );
  return `(${parts.join(" - ")} + ${total(`(${name}.extra ?? ${name}.rows[1])`)} + ${name}.count)`;
}

/** Any number of elements: all of a list or a buffer, or what `map`, `filter` or a slice makes of that. */
export function elements(scope: Scope): Tree {
  const { dice, listed } = scope.draft;
  const holder = pickVariable(scope, (variable) => variable.store)?.name;
  const inside = frozen(looping(deeper(scope)));
  if (!holder || dice.chance(0.25)) {
    const { tree, element } = anySource(deeper(scope));
    if (!isStorable(element)) return nk`(0..3).map(${lambda(inside, [], listed)})`;
    return nk`${tree}.filter(each => true).map(${lambda(inside, [{ type: element }], listed)})`;
  }
  const part = dice.chance(0.7) ? listIn(scope, holder) : bufferIn(scope, holder);
  const filtered = (): Tree => nk`${part}.filter(${lambda(inside, [{ type: listed! }], BOOL)})`;
  const mapped = (source: Tree): Tree => nk`${source}.map(${lambda(inside, [{ type: listed! }], listed)})`;
  const forms = [() => part, () => `${part}[1..]`, filtered, () => mapped(part), () => mapped(filtered())];
  return dice.pick(forms)();
}

export function storeValue(scope: Scope): Tree {
  const { dice, listed } = scope.draft;
  const other = (): string | undefined => pickVariable(scope, (variable) => variable.store)?.name;
  const first = other();
  if (first && dice.chance(0.4)) {
    return dice.chance(0.5) ? first : nk`(${scope.grammar.value(deeper(scope), BOOL)} ? ${first} : ${other()!})`;
  }
  const list = (): Tree => (dice.chance(0.4) ? "[]" : elements(deeper(scope)));
  const fixed = (): Tree =>
    first && dice.chance(0.6) ? `${other()}.${dice.pick(["fixed", "rows[0]"])}` : filled(scope, 0);
  const extra = dice.chance(0.4) ? "null" : first && dice.chance(0.5) ? `${other()}.extra` : fixed();
  const second = first && dice.chance(0.6) ? `${other()}.rows[1]` : filled(scope, 1);
  // The function gives the literal its generic argument.
  const parts = nk`${list()}, [${list()}, ${list()}], ${fixed()}, [${fixed()}, ${second}], ${extra}`;
  const name = scope.draft.name("store$_");
  const [type, T] = [store(listed!).text, listed!.text];
  const head = `fn ${name}(items: ${T}[], lanes: list<${T}>[2], fixed: ${T}[], rows: ${T}[][2], extra: ${T}[]?): ${type}`;
  declare(
    scope,
    `${dice.chance(0.2) ? "@noinline " : ""}${head} = Store { items, lanes, fixed, rows, extra, count: 1 };`,
  );
  return nk`${name}(${parts})`;
}

function filled(scope: Scope, more: number): Tree {
  const element = lambda(frozen(looping(deeper(scope))), [{ type: I32 }], scope.draft.listed);
  return nk`(0..${STORE_LENGTH + more}).map(${element})`;
}

function listIn(scope: Scope, holder: string): string {
  return `${holder}.${scope.draft.dice.pick(["items", "items", "items", "lanes[1]", `lanes[${UNKNOWN} & 1]`])}`;
}

function bufferIn(scope: Scope, holder: string): string {
  return `${holder}.${scope.draft.dice.pick(["fixed", "rows[0]", `rows[${UNKNOWN} & 1]`])}`;
}

function declaration(scope: Scope): Step {
  const { dice, listed } = scope.draft;
  const variable = storeVariable(scope.draft.name("s"), listed!, dice.chance(0.8));
  const tree = nk`${variable.changes ? "let" : "const"} ${variable.name}: ${variable.type.text} = ${storeValue(scope)};`;
  return { tree, scope: declaring(scope, variable) };
}

function pushingLoop(scope: Scope, list: string): Tree {
  const { dice, listed } = scope.draft;
  const name = scope.draft.name("x");
  const [source, type] = dice.chance(0.5) ? [elements(scope), listed!] : [`0..${dice.between(3, 40)}`, I32];
  const inner = declaring(looping(deeper(scope)), { name, type });
  return nk`for (const ${name} of ${source}) if (${list}.length < ${LONGEST}) ${list}.push(${scope.grammar.convertible(inner, listed!)});`;
}

function popped(scope: Scope, list: string): Step {
  const { dice, listed } = scope.draft;
  const name = scope.draft.name("v");
  const value = dice.chance(0.1)
    ? `${list}.pop()`
    : nk`${list}.length > 0 ? ${list}.pop() : ${scope.grammar.value(deeper(scope), listed!)}`;
  return { tree: nk`const ${name}: ${listed!.text} = ${value};`, scope: declaring(scope, { name, type: listed! }) };
}

/** A kernel that takes the store, or a list of it. It may stay a call, and may call itself. */
function kernelCall(scope: Scope, holder: string): Tree {
  const { dice, listed } = scope.draft;
  const [name, own] = [scope.draft.name("helper$_"), scope.draft.name("s")];
  const takesList = dice.chance(0.3);
  const variables = [{ name: UNKNOWN, type: I32 }, ...(takesList ? [] : [storeVariable(own, listed!, true)])];
  const inner = { ...looping(scope), variables, mayBreak: false, result: undefined };
  const work = takesList ? pushingLoop(inner, own) : storeStatement(inner)?.tree;
  const again = dice.chance(0.3) ? `if (${UNKNOWN} > 0 && ${UNKNOWN} < 4) ${name}(${own}, ${UNKNOWN} - 1);\n` : "";
  const type = takesList ? `list<${listed!.text}>` : store(listed!).text;
  const head = `${dice.chance(0.5) ? "@noinline " : ""}kernel ${name}(mut ${own}: ${type}, ${UNKNOWN}: i32)`;
  declare(scope, dice.chance(0.5) ? nk`${head} {\n${work ?? ""}\n${again}}` : nk`${head} {\n${again}${work ?? ""}\n}`);
  return `${name}(${takesList ? listIn(scope, holder) : holder}, ${UNKNOWN});`;
}

/** A function that resizes a list in the middle of whatever expression calls it. */
function closure(scope: Scope, list: string): Step {
  const { dice, listed } = scope.draft;
  const [name, T] = [scope.draft.name("f"), listed!.text];
  const work = dice.chance(0.6)
    ? `if (${list}.length < ${LONGEST}) ${list}.push(x);\nreturn x;`
    : `return ${list}.length > 0 ? ${list}.pop() : x;`;
  const type: Type = { kind: "function", parameters: [listed!], result: listed!, text: `(${T}) => ${T}` };
  return {
    tree: `const ${name} = (x: ${T}) => {\n${work}\n};`,
    scope: declaring(scope, { name, type, hasEffects: true }),
  };
}

/** Any statements, to which one part of a store is a buffer like another. Nothing resizes it meanwhile. */
function lent(scope: Scope): Tree {
  const { dice, listed } = scope.draft;
  const holder = pickVariable(scope, (variable) => variable.store)!;
  const name = dice.chance(0.6) ? listIn(scope, holder.name) : bufferIn(scope, holder.name);
  const { writable } = holder.store!;
  const part = { name, type: buffer(listed!, 1), size: sizeOf(name, 1), writable, changes: true };
  const others = scope.variables.filter((variable) => !variable.store && !variable.hasEffects);
  const inner = declaring({ ...scope, variables: others }, part);
  return nk`if (${name}.length > 0) ${scope.grammar.body(inner, 2)}`;
}

/** A `const` that must keep its elements, whatever is done to the lists that they came from. */
function kept(scope: Scope): Step {
  const name = scope.draft.name("xs");
  const type = buffer(scope.draft.listed!, 1);
  return {
    tree: nk`const ${name}: ${type.text} = ${elements(scope)};`,
    scope: declaring(scope, { name, type, size: sizeOf(name, 1) }),
  };
}
