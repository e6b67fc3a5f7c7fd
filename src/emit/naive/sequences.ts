/** `generate`, `map`, `filter` and the reductions. Each step runs to its end and keeps its whole result. */
import { addsInRuns, inDoubles, RUN_LENGTH } from "../../typed/sums.ts";
import type { Expression, ExpressionOf } from "../../typed/tree.ts";
import type { ArrayType, BufferType, FunctionType, Type } from "../../typed/types.ts";
import { buildByParts, classOf, itemsOf, keyOf, methodOf, typeText } from "./classes.ts";
import { filledWith } from "./constants.ts";
import type { NaiveModule, Printer, Where } from "./context.ts";
import { applyOperator, convertValue, operandName, OWN_EXTENTS, WHERE, type Typed } from "./operators.ts";
import { newBuffer } from "./storage.ts";
import { arrow, call, invoke, number, primary, type Term } from "./terms.ts";

export type SequenceOperation = ExpressionOf<
  "range" | "generate" | "map" | "filter" | "forEach" | "reduce" | "reduction"
>;

const COMBINERS = { sum: "add", min: "min", max: "max", any: "or", all: "and" } as const;

export function sequenceTerm(printer: Printer, expression: SequenceOperation): Term {
  const { module } = printer;
  const { type } = expression;
  const where = printer.where(expression.span);
  const value = (operand: Expression): Term => printer.value(printer, operand);
  const elementsOf = (source: Expression): Term =>
    source.type.kind === "array" ? itemsOf(module, value(source), source.type) : value(source);
  switch (expression.kind) {
    case "range":
      return call(rangeMaker(module, type as BufferType), value(expression.start), value(expression.end), where());
    case "generate": {
      if (type.kind !== "buffer") return call(arrayMaker(module, type as ArrayType), value(expression.callback));
      return invoke(
        newBuffer(module, type, expression.counts.map(value), where()),
        "generate",
        value(expression.callback),
      );
    }
    case "map": {
      const [first, ...rest] = expression.sources.map(value);
      const name = mapMethod(module, expression);
      return invoke(first, name, ...rest, value(expression.callback), ...(type.kind === "buffer" ? [where()] : []));
    }
    case "filter": {
      const source = { term: value(expression.source), type: expression.source.type };
      return invoke(convertValue(module, source, type, false, where), "filter", value(expression.callback));
    }
    case "forEach":
      return invoke(elementsOf(expression.source), "forEach", value(expression.callback));
    case "reduce": {
      const name = `reduce<${typeText(module, type)}>`;
      return invoke(elementsOf(expression.source), name, value(expression.callback), value(expression.initial));
    }
    case "reduction":
      return reduction(module, expression, elementsOf(expression.source), where);
  }
}

function reduction(module: NaiveModule, expression: ExpressionOf<"reduction">, elements: Term, where: Where): Term {
  const { operation, type, source } = expression;
  const operands: Typed[] = ["a", "b"].map((name) => ({ term: primary(name), type }));
  const combine = arrow("(a, b)", applyOperator(module, COMBINERS[operation], type, operands, where).text);
  if (module.exactF32 && addsInRuns(expression)) return sumInRuns(module, expression, elements, combine, where);
  if (source.type.kind === "array") return invoke(elements, "reduce", combine);
  if (operation === "min" || operation === "max") return invoke(elements, "reduceFromFirst", combine, where());
  const initial = filledWith(module, operation === "all" ? 1 : 0, type);
  return invoke(elements, `reduce<${typeText(module, type)}>`, combine, initial);
}

function sumInRuns(module: NaiveModule, sum: ExpressionOf<"reduction">, terms: Term, add: Term, where: Where): Term {
  const { type, source } = sum;
  const wide = inDoubles(type);
  const [total, run] = [
    { term: primary("total"), type: wide },
    { term: primary("run"), type },
  ];
  const widened = { term: convertValue(module, run, wide, false, where), type: wide };
  const addRun = arrow("(total, run)", applyOperator(module, "add", wide, [total, widened], where).text);
  const zero = source.type.kind === "array" ? -0 : 0;
  const name = `${module.use("sumInRuns")}<${typeText(module, type)}, ${typeText(module, wide)}>`;
  const zeros = [type, wide].map((each) => filledWith(module, zero, each));
  const term = call(name, terms, number(RUN_LENGTH), zeros[0], add, zeros[1], addRun);
  return convertValue(module, { term, type: wide }, type, false, where);
}

function rangeMaker(module: NaiveModule, type: BufferType): string {
  const name = methodOf(module, type, "range", "", () => ({
    modifier: "static",
    parameters: ["a: number", "b: number", "where: string"],
    result: typeText(module, type),
    body: [
      `const result = ${newBuffer(module, type, [primary("Math.max(0, b - a)")], WHERE).text};`,
      "for (let i = 0; i < result.count; i++) result.set(i, a + i);",
      "return result;",
    ],
  }));
  return `${classOf(module, type).name}.${name}`;
}

function arrayMaker(module: NaiveModule, type: ArrayType): string {
  const name = methodOf(module, type, "generate", "", () => ({
    modifier: "static",
    parameters: [`element: (index: number) => ${typeText(module, type.element)}`],
    result: typeText(module, type),
    body: buildByParts(module, type, (_part, _take, position) => call("element", position)),
  }));
  return `${classOf(module, type).name}.${name}`;
}

function mapMethod(module: NaiveModule, { sources, callback, type }: ExpressionOf<"map">): string {
  const types = sources.map((source) => source.type as ArrayType | BufferType);
  const names = types.map((_, k) => operandName(k, types.length));
  const taken = (callback.type as FunctionType).parameters.length;
  const element = (offered: readonly Term[]): Term => call("element", ...offered.slice(0, taken));
  const key = [type, callback.type, ...types].map((part: Type) => keyOf(module, part)).join(" ");
  return methodOf(module, types[0], "map", key, () => ({
    parameters: [
      ...types.slice(1).map((other, k) => `${names[k + 1].text}: ${typeText(module, other)}`),
      `element: ${typeText(module, callback.type)}`,
      ...(type.kind === "buffer" ? ["where: string"] : []),
    ],
    result: typeText(module, type),
    body:
      type.kind === "buffer"
        ? mapBuffers(module, type, names, taken)
        : buildByParts(module, type as ArrayType, (_part, take, position) =>
            element([...names.map((name, k) => take(name, types[k] as ArrayType)), position]),
          ),
  }));
}

function mapBuffers(module: NaiveModule, type: BufferType, sources: readonly Term[], taken: number): string[] {
  const axes = ["x", "y", "z"].slice(0, Math.max(0, taken - sources.length));
  const offered = [...sources.map((source) => `${source.text}.get(i)`), ...axes].slice(0, taken);
  const store = `result.set(i, element(${offered.join(", ")}))`;
  return [
    ...sources.slice(1).map((other) => `this.requireSize(${other.text}, where);`),
    `const result = ${newBuffer(module, type, OWN_EXTENTS, WHERE).text};`,
    axes.length > 0
      ? `this.visit((i, ${axes.join(", ")}) => ${store});`
      : `for (let i = 0; i < result.count; i++) ${store};`,
    "return result;",
  ];
}
