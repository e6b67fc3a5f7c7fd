/** Operators and conversions on whole values. Each is a method that makes a new object or buffer. */
import type { PrimitiveName } from "../../ir/primitives.ts";
import type { Instance } from "../../typed/tree.ts";
import { contains, widened, type BufferType, type ScalarType, type Type } from "../../typed/types.ts";
import {
  buildByParts,
  classOf,
  itemsOf,
  keyOf,
  mapPresent,
  methodOf,
  THIS,
  titleOf,
  typeText,
  type Aggregate,
} from "./classes.ts";
import type { NaiveModule, Where } from "./context.ts";
import { scalarConversion, scalarOperation } from "./scalars.ts";
import { newBuffer } from "./storage.ts";
import { call, invoke, number, primary, type Term } from "./terms.ts";

export interface Typed {
  readonly term: Term;
  readonly type: Type;
}

const SHORT_NAMES: Partial<Record<PrimitiveName, string>> = {
  subtract: "sub",
  multiply: "mul",
  divide: "div",
  negate: "neg",
};

export const WHERE = primary("where");
export const OWN_EXTENTS = ["this.width", "this.height", "this.depth"].map(primary);
/** What generated methods call their parameters and locals, and so what no class or function may be called. */
export const METHOD_LOCALS = "a b c d data depth element height i index items k other result value where width".split(
  " ",
);

export function applyOperator(
  module: NaiveModule,
  operation: PrimitiveName | Instance,
  type: Type,
  operands: readonly Typed[],
  where: Where,
): Term {
  const terms = operands.map((operand) => operand.term);
  if (type.kind !== "array" && type.kind !== "struct" && type.kind !== "buffer") {
    if (typeof operation !== "string") return callFunction(module, operation, terms, where);
    const last = operands[operands.length - 1].type;
    return scalarOperation(module, operation, last.kind === "scalar" ? widened(last.name) : "f64", terms, where);
  }
  const isWhole = (operand: Type): boolean => (type.kind === "buffer" ? operand.kind !== "buffer" : isScalar(operand));
  const first = operands[0].type;
  const isStatic = isWhole(first);
  const owner = isStatic ? type : (first as Aggregate | BufferType);
  const inner = operands.map((operand, k) => ({ term: operandName(k, operands.length, isStatic), type: operand.type }));
  const takesWhere = type.kind === "buffer" || canFail(module, operation, type);
  const stem = typeof operation === "string" ? (SHORT_NAMES[operation] ?? operation) : operation.name;
  const whole = type.kind === "buffer" ? "Each" : "Scalar";
  const hint = operands.some((operand) => isWhole(operand.type)) ? stem + whole : stem;
  const identity = typeof operation === "string" ? operation : `${module.functionFor(operation).name}()`;
  const key = [identity, ...[type, ...operands.map((operand) => operand.type)].map((part) => keyOf(module, part))];
  const name = methodOf(module, owner, hint, key.join(" "), () => ({
    modifier: isStatic ? "static" : undefined,
    parameters: [
      ...inner.slice(isStatic ? 0 : 1).map((operand) => `${operand.term.text}: ${typeText(module, operand.type)}`),
      ...(takesWhere ? ["where: string"] : []),
    ],
    result: typeText(module, type),
    body:
      type.kind === "buffer"
        ? bufferOperator(module, operation, type, inner)
        : buildByParts(module, type, (part, take, position) => {
            const parts = inner.map((operand) => partOfOperand(operand, take, position));
            return applyOperator(module, operation, part, parts, () => WHERE);
          }),
  }));
  const all = takesWhere ? [...terms, where()] : terms;
  return isStatic ? call(`${classOf(module, owner).name}.${name}`, ...all) : invoke(all[0], name, ...all.slice(1));
}

export function callFunction(module: NaiveModule, target: Instance, operands: readonly Term[], where: Where): Term {
  const { name, takesWhere } = module.functionFor(target);
  return call(name, ...operands, ...(takesWhere ? [where()] : []));
}

export function convertValue(module: NaiveModule, from: Typed, to: Type, explicit: boolean, where: Where): Term {
  const { term, type } = from;
  if (type.kind === "null") return term;
  if (type.kind === "scalar" && to.kind === "scalar") return scalarConversion(module, term, type, to, explicit);
  const rounds = explicit && !module.exactF32 && contains(to, (part) => part.kind === "scalar" && part.name === "f32");
  if (keyOf(module, type) === keyOf(module, to) && !rounds) return term;
  const inward = (value: Term, part: Type, wanted: Type): Term =>
    convertValue(module, { term: value, type: part }, wanted, explicit, where);
  if (to.kind === "optional") {
    if (type.kind !== "optional") return inward(term, type, to.value);
    return mapPresent(module, term, type.value, (value) => inward(value, type.value, to.value));
  }
  if (to.kind === "buffer" && type.kind === "array") {
    const array = { ...type, element: to.element };
    const items = itemsOf(module, inward(term, type, array), array);
    return invoke(newBuffer(module, to, [number(type.length)], where()), "load", items);
  }
  if (to.kind === "buffer" && type.kind === "buffer") {
    return invoke(term, bufferConversion(module, type, to, explicit), where());
  }
  if (to.kind !== "array" && to.kind !== "struct") return term;
  if (type.kind === "scalar") return filled(module, from, to, explicit, where);
  const source = type as Aggregate;
  const name = methodOf(module, source, `to${titleOf(to)}`, conversionKey(module, type, to, explicit), () => ({
    parameters: [],
    result: typeText(module, to),
    body: buildByParts(module, to, (part, take, position) => {
      const own = partOfOperand({ term: THIS, type }, take, position);
      return inward(own.term, own.type, part);
    }),
  }));
  return invoke(term, name);
}

export function operandName(position: number, count: number, isStatic = false): Term {
  if (position === 0 && !isStatic) return THIS;
  return primary(count === 2 && !isStatic ? "other" : ("abcd"[position] ?? `a$${position}`));
}

function bufferOperator(
  module: NaiveModule,
  operation: PrimitiveName | Instance,
  type: BufferType,
  operands: readonly Typed[],
): string[] {
  const [first, ...rest] = operands.filter((operand) => operand.type.kind === "buffer").map((operand) => operand.term);
  const elements = operands.map(({ term, type }) =>
    type.kind === "buffer" ? { term: invoke(term, "get", primary("i")), type: type.element } : { term, type },
  );
  const extents = ["width", "height", "depth"].map((extent) => primary(`${first.text}.${extent}`));
  const element = applyOperator(module, operation, type.element, elements, () => WHERE);
  return [
    ...rest.map((other) => `${first.text}.requireSize(${other.text}, where);`),
    `const result = ${newBuffer(module, type, extents, WHERE).text};`,
    `for (let i = 0; i < result.count; i++) result.set(i, ${element.text});`,
    "return result;",
  ];
}

function bufferConversion(module: NaiveModule, from: BufferType, to: BufferType, explicit: boolean): string {
  const converted = (text: string): string =>
    convertValue(module, { term: primary(text), type: from.element }, to.element, explicit, () => WHERE).text;
  return methodOf(module, from, `to${titleOf(to)}`, conversionKey(module, from, to, explicit), () => ({
    parameters: ["where: string"],
    result: typeText(module, to),
    body: [
      `const result = ${newBuffer(module, to, OWN_EXTENTS, WHERE).text};`,
      `for (let i = 0; i < result.count; i++) result.set(i, ${converted("this.get(i)")});`,
      "result.border = this.border;",
      `if (this.padding !== undefined) result.padding = ${converted("this.padding")};`,
      "return result;",
    ],
  }));
}

function filled(module: NaiveModule, from: Typed, to: Aggregate, explicit: boolean, where: Where): Term {
  const value = { term: primary("value"), type: from.type };
  const name = methodOf(module, to, "filled", conversionKey(module, from.type, to, explicit), () => ({
    modifier: "static",
    parameters: [`value: ${typeText(module, from.type)}`],
    result: typeText(module, to),
    body: buildByParts(module, to, (part) => convertValue(module, value, part, explicit, where)),
  }));
  return call(`${classOf(module, to).name}.${name}`, from.term);
}

export function conversionKey(module: NaiveModule, from: Type, to: Type, explicit: boolean): string {
  const untyped = contains(from, (part) => part.kind === "scalar" && part.untyped !== undefined);
  return `${keyOf(module, from)} ${keyOf(module, to)} ${untyped} ${explicit && !module.exactF32}`;
}

function partOfOperand({ term, type }: Typed, take: (value: Term, from: Aggregate) => Term, position: Term): Typed {
  if (type.kind === "array") return { term: take(term, type), type: type.element };
  return type.kind === "struct" ? { term: take(term, type), type: type.fields[+position.text].type } : { term, type };
}

function canFail(module: NaiveModule, operation: PrimitiveName | Instance, type: Type): boolean {
  if (typeof operation !== "string") return module.functionFor(operation).takesWhere;
  const divides = operation === "quotient" || operation === "remainder" || operation === "modulo";
  return divides && contains(type, (part) => isScalar(part) && part.name !== "f64" && part.name !== "f32");
}

function isScalar(type: Type): type is ScalarType {
  return type.kind === "scalar";
}
