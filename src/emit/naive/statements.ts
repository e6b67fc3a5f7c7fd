/** Prints the statements of the typed tree one for one. */
import { primitives } from "../../ir/primitives.ts";
import type { Expression, Statement, StatementOf } from "../../typed/tree.ts";
import { quote } from "../code.ts";
import { rootOf, writtenBy } from "./aliasing.ts";
import { bindLocal, declareLocal, during, keptValue, ownedValue } from "./bindings.ts";
import { planCall } from "./calls.ts";
import { cloneOf, itemsOf } from "./classes.ts";
import type { Printer } from "./context.ts";
import { findPlace, modify, pinned } from "./places.ts";
import { braces, invoke, prefix, primary, type Term } from "./terms.ts";

export function statementsText(printer: Printer, body: readonly Statement[]): string[] {
  return body.flatMap((statement) => {
    const mark = printer.module.mark(statement.span);
    return statementText(printer, statement).map((text) => mark + text);
  });
}

function statementText(printer: Printer, statement: Statement): string[] {
  const nested = (body: readonly Statement[]): string[] => statementsText(innerOf(printer), body);
  const test = (condition: Expression): Term => printer.value(during(printer, [condition]), condition);
  switch (statement.kind) {
    case "declare":
      return declareLocal(during(printer, [statement.value]), statement.local, statement.value);
    case "assign":
      return assignment(during(printer, [statement.target, statement.value]), statement);
    case "evaluate":
      return evaluation(during(printer, [statement.value]), statement.value);
    case "block":
      return [braces(nested(statement.body))];
    case "if": {
      const arms = statement.arms.map((arm) => `if (${test(arm.condition).text}) ${braces(nested(arm.body))}`);
      if (statement.otherwise.length > 0) arms.push(braces(nested(statement.otherwise)));
      return [arms.join(" else ")];
    }
    case "while": {
      const [condition, body, step] = [test(statement.condition).text, nested(statement.body), nested(statement.step)];
      if (step.length === 0) return [`while (${condition}) ${braces(body)}`];
      const simple = step.length === 1 && statement.step[0].kind === "assign" && !step[0].includes("\n");
      return [`for (; ${condition}; ${simple ? step[0].slice(0, -1) : `(() => ${braces(step)})()`}) ${braces(body)}`];
    }
    case "forOf":
      return loop(during(printer, [statement.sequence]), statement);
    case "break":
    case "continue":
      return [`${statement.kind};`];
    case "return":
      return statement.value ? returning(during(printer, [statement.value]), statement.value) : ["return;"];
    case "assert": {
      const { condition, message, span } = statement;
      const failure = `${printer.module.use("failAt")}(${printer.where(span)().text}, ${quote(message)});`;
      const isCertain = condition.kind === "constant" && !condition.value;
      return [isCertain ? failure : `if (${prefix("!", test(condition)).text}) ${failure}`];
    }
  }
}

function assignment(printer: Printer, statement: StatementOf<"assign">): string[] {
  const { target, current } = statement;
  const lines: string[] = [];
  const place = findPlace(printer, target, lines);
  const hasEffects = printer.unstable.size > 0;
  if (current && hasEffects)
    lines.push(...bindLocal(printer, current, cloneOf(printer.module, place.read(), current.type)));
  else if (current) printer.names.set(current, place.read());
  // Storing to a buffer copies anyway.
  const isStored = target.type.kind === "buffer" || !place.live;
  const keepsObjects = !isStored || target.kind === "swizzle" || !inBuffer(target);
  const value = ((): Term => {
    const expression = statement.value;
    if (!hasEffects) return keepsObjects ? ownedValue(printer, expression) : printer.value(printer, expression);
    const term = pinned(printer, expression, "value", lines);
    return keepsObjects ? cloneOf(printer.module, term, expression.type) : term;
  })();
  if (target.type.kind !== "buffer") return [...lines, ...place.write(value).map((text) => shortened(text, statement))];
  const write = (buffer: Term): Term =>
    statement.value.type.kind === "buffer"
      ? invoke(buffer, "assign", value, printer.where(statement.span)())
      : invoke(buffer, "fill", value);
  return [...lines, ...modify(printer, place, (buffer) => [`${write(buffer).text};`])];
}

function inBuffer(place: Expression): boolean {
  if (place.type.kind === "buffer") return true;
  return "target" in place && place.kind !== "call" && inBuffer(place.target);
}

/** `a = a + b` as `a += b`, where the user wrote it so. */
function shortened(text: string, { current, value }: StatementOf<"assign">): string {
  if (!current || value.kind !== "elementwise" || typeof value.operation !== "string") return text;
  const [target] = text.split(" = ", 1);
  const { operator } = primitives[value.operation];
  const start = `${target} = ${target} ${operator} `;
  return text.startsWith(start) && value.type.kind === "scalar"
    ? `${target} ${operator}= ${text.slice(start.length)}`
    : text;
}

function evaluation(printer: Printer, expression: Expression): string[] {
  if (expression.kind === "call") {
    const { before, term, after } = planCall(printer, expression);
    return [...before, `${term.text};`, ...after];
  }
  const term = printer.value(printer, expression);
  return [`${(expression.type.kind === "void" ? term : prefix("void ", term)).text};`];
}

function returning(printer: Printer, expression: Expression): string[] {
  if (expression.kind === "let") {
    const bindings = expression.bindings.flatMap(({ local, value }) => declareLocal(printer, local, value));
    return [...bindings, ...returning(printer, expression.value)];
  }
  if (expression.type.kind === "void") return [...evaluation(printer, expression), "return;"];
  return [
    `return ${keptValue(printer, expression, (local) => local.mode === "mut" || printer.outer.includes(local)).text};`,
  ];
}

function loop(outer: Printer, { element, sequence, body }: StatementOf<"forOf">): string[] {
  const printer = innerOf(outer);
  if (sequence.kind === "range") {
    const [start, end] = [sequence.start, sequence.end].map((bound) => printer.value(printer, bound).text);
    const isFixed = sequence.end.kind === "constant" || (sequence.end.kind === "local" && !rootOf(sequence.end));
    const counter = printer.scope.name(element.name || "i");
    const limit = isFixed ? end : printer.scope.name("end");
    printer.names.set(element, primary(counter));
    const head = `let ${counter}: number = ${start}${isFixed ? "" : `, ${limit}: number = ${end}`}`;
    return [`for (${head}; ${counter} < ${limit}; ${counter}++) ${braces(statementsText(printer, body))}`];
  }
  const written = writtenBy(body, printer.captured);
  const source = keptValue(printer, sequence, (local) => written.has(local));
  const [elements, position] = [printer.scope.name("elements"), printer.scope.name("position")];
  const isArray = sequence.type.kind === "array";
  const all = sequence.type.kind === "array" ? itemsOf(printer.module, source, sequence.type) : source;
  const first = bindLocal(
    printer,
    element,
    primary(isArray ? `${elements}[${position}]!` : `${elements}.get(${position})`),
  );
  const head = `let ${position} = 0, ${elements} = ${all.text}; ${position} < ${elements}.${isArray ? "length" : "count"}`;
  return [`for (${head}; ${position}++) ${braces([...first, ...statementsText(printer, body)])}`];
}

function innerOf(printer: Printer): Printer {
  return { ...printer, scope: printer.scope.inner() };
}
