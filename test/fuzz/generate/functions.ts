/** Lambdas, helper functions made up for the call in hand, and all the ways to call them. */
import { indexInto, pathTo } from "./paths.ts";
import { choose, declaring, frozen, looping, pickSize, pickVariable, sizeOf, UNKNOWN } from "./scope.ts";
import type { Scope, Size, Variable } from "./scope.ts";
import { joined, nk, replaceable, type Tree } from "./tree.ts";
import { BOOL, buffer, callback, I32, type Type } from "./types.ts";
import { mayShare, rearranged, twoLines } from "./views.ts";

export type Offered = Omit<Variable, "name">;

export function functionCall(scope: Scope, type: Type): Tree | undefined {
  const { dice } = scope.draft;
  const { value } = scope.grammar;
  const step = (): Tree => lambda(scope, [{ type }], type, true);
  return choose<Tree>(scope, [
    ["apply", 12, () => applied(scope, type)],
    ["helper", 5, () => helperCall(scope, type)],
    ["recursion", scope.loops < 2 && 1, () => recursiveCall(scope, type)],
    ["table", 1, () => nk`[${joined([step(), step(), step()])}][${indexInto(scope, "3")}](${value(scope, type)})`],
    ["generic", 1, () => nk`twice(${step()}, ${value(scope, type)})`],
    [
      "generic",
      0.4,
      () => nk`chained(${lambda(isolated(scope), [{ type }], type, true)}, ${step()})(${value(scope, type)})`,
    ],
    ["generic", 0.4, () => nk`repeated(${dice.between(0, 3)}, ${step()}, ${value(scope, type)})`],
  ]);
}

/** Gives exactly `result`, or nothing. `annotated` writes out the types of all the parameters. */
export function lambda(scope: Scope, offered: readonly Offered[], result: Type | undefined, annotated = false): Tree {
  const { dice } = scope.draft;
  const parameters = offered.map((parameter) => ({
    ...parameter,
    name: scope.draft.name(parameter.inside ? "i" : "x"),
  }));
  const head = parameters.map(({ name, type }) => (annotated ? `${name}: ${type.text}` : name)).join(", ");
  const inner: Scope = {
    ...declaring(scope, ...parameters),
    mayBreak: false,
    result: result && ((at) => scope.grammar.value(at, result)),
  };
  const isBlock = !result || (scope.depth > 0 && scope.draft.fuel > 0 && dice.chance(0.25));
  return nk`(${head}) => ${isBlock ? scope.grammar.body(inner, dice.between(1, 2)) : inner.result!(inner)}`;
}

/** A call of a new `fn`, or of a `kernel` with `mut` parameters. Without a type, it gives nothing. */
export function helperCall(scope: Scope, type: Type | undefined, resultSize?: Size): Tree | undefined {
  const isPure = resultSize || (type && scope.draft.dice.chance(0.75));
  const loan = isPure ? { parameters: [], operands: [] } : lent(scope);
  return type || loan.parameters.length > 0 ? callWith(scope, loan, type, resultSize) : undefined;
}

/** For `return kernel(mutParameter)`, where the export must write its parameter back after the call. */
export function returnedKernelCall(scope: Scope, type: Type): Tree {
  const whole = pickVariable(scope, ({ name, writable }) => writable && /^[pb]\d/.test(name));
  if (!whole) return scope.grammar.convertible(scope, type);
  return callWith(scope, { parameters: [mutParameter(scope, whole.type)], operands: [whole.name] }, type);
}

/** The `mut` parameters of a helper, and what is passed for them. */
interface Loan {
  readonly parameters: Variable[];
  readonly operands: Tree[];
}

function callWith(scope: Scope, { parameters, operands }: Loan, type: Type | undefined, resultSize?: Size): Tree {
  const { draft, grammar } = scope;
  const { dice } = draft;
  const isKernel = parameters.length > 0;
  const add = (parameter: Offered, operand: Tree, stem = "x"): Variable => {
    operands.push(operand);
    return parameters[parameters.push({ ...parameter, name: draft.name(stem) }) - 1];
  };
  const size = resultSize ?? (dice.chance(0.4) ? pickSize(scope) : undefined);
  let innerSize: Size | undefined;
  if (size) {
    const bordered = dice.chance(0.5) && pickVariable(scope, (variable) => variable.bordered && variable.size === size);
    const passed = bordered ? bordered.type : buffer(dice.pick(draft.palette.filter(isStorable)), size.extents.length);
    const name = draft.name("xs");
    innerSize = sizeOf(name, size.extents.length);
    parameters.push({ name, type: passed, size: innerSize, bordered: Boolean(bordered) });
    operands.push(bordered ? bordered.name : grammar.sequence(scope, (passed as { element: Type }).element, size));
  }
  for (let count = dice.between(1, 2); count > 0; count--) {
    const plain = dice.pick(draft.palette);
    add({ type: plain }, grammar.convertible(scope, plain));
  }
  if (!isKernel && !resultSize && dice.chance(0.2)) {
    const [from, to] = [dice.pick(draft.palette), type!];
    add({ type: callback([from], to) }, lambda(frozen(looping(scope)), [{ type: from }], to), "f");
  }
  const flag = dice.chance(0.15) && add({ type: BOOL }, dice.pick(["true", "false"]), "flag");
  const unknown = grammar.value(scope, I32);
  const result =
    type && ((at: Scope) => (resultSize ? grammar.sequence(at, type, innerSize!) : grammar.convertible(at, type)));
  const inner = { ...scope, variables: [{ name: UNKNOWN, type: I32 }, ...parameters], mayBreak: false, result };
  const name = draft.name("helper$_");
  const list = parameters.map((one) => `${one === flag ? "const " : ""}${parameterText(one)}`).join(", ");
  const returns = type ? `: ${(resultSize ? buffer(type, resultSize.extents.length) : type).text}` : "";
  const staysCall = dice.chance((isKernel ? 0.5 : 0.25) * draft.taste("noinline"));
  const attribute = `${staysCall ? "@noinline " : ""}${dice.chance(0.05) ? "@unroll " : ""}`;
  const statements = dice.between(type && !isKernel ? 0 : 1, 2);
  let body = grammar.body({ ...inner, depth: Math.max(1, scope.depth) }, statements);
  if (isKernel && !flag && scope.loops === 0 && dice.chance(0.15 * draft.taste("recursion"))) {
    const again = `${name}(${parameters.map((one) => one.name).join(", ")}, ${UNKNOWN} - 1)`;
    const step = type ? dice.pick([`return ${again};`, `const ignored = ${again};`]) : `${again};`;
    body = nk`{\nif (${UNKNOWN} > 0 && ${UNKNOWN} < 4) {\n${step}\n}\n${body}\n}`;
  }
  declare(scope, nk`${attribute}${isKernel ? "kernel" : "fn"} ${name}(${list}, ${UNKNOWN}: i32)${returns} ${body}`);
  if (!isKernel && dice.chance(0.2)) return nk`${name}(${joined(operands)}, _)(${unknown})`;
  return nk`${name}(${joined(operands)}, ${unknown})`;
}

export function parameterText({ name, type, writable }: Variable): string {
  return `${writable ? "mut " : ""}${name}: ${type.text}`;
}

export function isStorable(type: Type): boolean {
  return !/Maybe|Mixed|Ring|Event/.test(type.text);
}

export function declare({ draft }: Scope, declaration: Tree): void {
  draft.declarations.push(replaceable(nk`${declaration}\n`, "declaration", ""));
}

/** Up to two `mut` arguments. Two from one buffer may or may not overlap at run time. */
function lent(scope: Scope): Loan {
  const { dice } = scope.draft;
  const parameters: Variable[] = [];
  const operands: Tree[] = [];
  const add = (type: Type, operand: Tree): void => {
    parameters.push(mutParameter(scope, type));
    operands.push(operand);
  };
  const first = pickVariable(scope, (variable) => variable.writable && variable.type.kind !== "optional");
  if (!first) return { parameters, operands };
  const { name, type } = first;
  if (type.kind === "buffer" && type.rank === 1 && dice.chance(0.4)) {
    const middle = `div(${name}.length, 2)`;
    add(type, `${name}[0..${middle}]`);
    if (dice.chance(0.6))
      add(type, `${name}[${middle}${dice.chance(0.2) ? ` - (${UNKNOWN} & 1)` : ""}..${name}.length]`);
  } else if (type.kind === "buffer" && type.rank > 1 && dice.chance(0.3)) {
    for (const line of twoLines(scope, first)) add(buffer(type.element, 1), line);
  } else if (type.kind === "buffer" && dice.chance(0.5))
    add(type, dice.chance(0.3) ? rearranged(scope, name, first.size!) : name);
  else {
    const part = pathTo(scope, dice.pick(scope.draft.palette), (variable) => variable === first, true);
    add(part?.type ?? type, part?.tree ?? name);
  }
  const second =
    dice.chance(0.4) && pathTo(scope, dice.pick(scope.draft.palette), (v) => v.writable && !mayShare(v, first), true);
  if (second) add(second.type, second.tree);
  return { parameters, operands };
}

function mutParameter(scope: Scope, type: Type): Variable {
  const name = scope.draft.name("m");
  return {
    name,
    type,
    writable: true,
    changes: true,
    size: type.kind === "buffer" ? sizeOf(name, type.rank) : undefined,
  };
}

function applied(scope: Scope, type: Type): Tree | undefined {
  const callee = pickVariable(
    scope,
    (variable) => variable.type.kind === "function" && variable.type.result.text === type.text,
  );
  if (callee?.type.kind !== "function") return undefined;
  return nk`${callee.name}(${joined(callee.type.parameters.map((parameter) => scope.grammar.convertible(scope, parameter)))})`;
}

/** A tail call, or one whose result is worked on further. */
function recursiveCall(scope: Scope, type: Type): Tree {
  const { draft, grammar } = scope;
  const [name, first, second, rest] = ["recur$_", "x", "x", "x"].map(draft.name);
  const variables = [
    { name: UNKNOWN, type: I32 },
    { name: first, type },
    { name: second, type },
  ];
  const inner = { ...looping(scope), variables, mayBreak: false, result: undefined };
  const again = nk`${name}(${UNKNOWN} - 1, ${grammar.value(inner, type)}, ${draft.dice.chance(0.5) ? first : grammar.value(inner, type)})`;
  const ending = draft.dice.chance(0.5)
    ? nk`return ${again};`
    : nk`const ${rest} = ${again};\nreturn ${grammar.value(declaring(inner, { name: rest, type }), type)};`;
  const head = `fn ${name}(${UNKNOWN}: i32, ${first}: ${type.text}, ${second}: ${type.text}): ${type.text}`;
  declare(scope, nk`${head} {\nif (${UNKNOWN} <= 0) return ${grammar.value(inner, type)};\n${ending}\n}`);
  return nk`${name}(${grammar.value(scope, I32)} & 3, ${grammar.value(scope, type)}, ${grammar.value(scope, type)})`;
}

function isolated(scope: Scope): Scope {
  return { ...scope, variables: scope.variables.filter((variable) => !variable.changes && !variable.hasEffects) };
}
