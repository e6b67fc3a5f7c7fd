/**
 * The naive back end: the typed tree as operator-overloading TypeScript, with an object for each intermediate value,
 * a buffer for each array operator, real closures, and every check where it was written. It never reads the body
 * of an IR function, so it is an independent reference for the specializer, the optimizer and the other back ends.
 */
import { placeOf, type Span } from "../../../grammar/source.ts";
import buffer from "../../../templates/runtime/naive-buffer.ts?raw";
import values from "../../../templates/runtime/naive-values.ts?raw";
import type { Global, Instance, Local } from "../../typed/tree.ts";
import { calleeOf, walkTyped, type TypedNode } from "../../typed/walk.ts";
import { line, quote, type Code } from "../code.ts";
import type { TextBodyWriter as BodyWriter } from "../bridge.ts";
import { PURE, type ModuleBuilder } from "../module.ts";
import type { RuntimeFile } from "../runtime.ts";
import { writtenByLambdas } from "./aliasing.ts";
import { declareParameters } from "./bindings.ts";
import { finishValueClass, typeText } from "./classes.ts";
import type { NaiveFunction, NaiveModule, Printer } from "./context.ts";
import { valueTerm } from "./expressions.ts";
import { exportBody } from "./marshal.ts";
import { METHOD_LOCALS, WHERE } from "./operators.ts";
import { statementsText } from "./statements.ts";
import { finishBufferClass } from "./storage.ts";
import { braces, primary } from "./terms.ts";

export const NAIVE_RUNTIME: readonly RuntimeFile[] = [{ text: values }, { text: buffer }];

export function createNaiveWriter(builder: ModuleBuilder): BodyWriter {
  const functions = new Map<Instance, NaiveFunction>();
  const spans: Span[] = [];
  /** The user's functions wait here, so that a long chain of calls needs no deep recursion. */
  const waiting: (() => void)[] = [];
  const add = (text: string): void => builder.add({ kind: "code", code: mapped(text, spans) });
  const reserving = builder.scope();
  for (const name of METHOD_LOCALS) reserving.name(name);

  const module: NaiveModule = {
    builder,
    exactF32: builder.settings.exactF32,
    classes: new Map(),
    unfinished: [],
    structs: [],
    constants: new Map(),
    use: builder.use,
    mark: (span) => (span.file.library ? "" : `\0${spans.push(span) - 1}\0`),
    functionFor(instance) {
      const known = functions.get(instance);
      if (known) return known;
      const isLibrary = instance.span.file.library;
      const declared = { name: builder.name(wishFor(instance)), takesWhere: isLibrary };
      functions.set(instance, declared);
      if (isLibrary) add(functionText(module, instance, declared));
      else waiting.push(() => add(functionText(module, instance, declared)));
      return declared;
    },
    globalFor: (global) => builder.once(global, () => declareGlobal(module, global, add)),
  };

  return (frame) => {
    const body = exportBody(module, frame);
    while (waiting.length > 0) waiting.shift()!();
    for (let model; (model = module.unfinished.pop());) {
      if (model.type.kind === "buffer") finishBufferClass(module, model, model.type);
      else finishValueClass(module, model, model.type);
    }
    return body;
  };
}

/** An export that does is printed from the IR instead, even if nothing reads the derivative's value. */
export function reachesDerivative(start: Instance): boolean {
  const instances = new Set([start]);
  let found = false;
  for (const instance of instances) {
    walkTyped(instance.body, (node) => {
      found ||= node.kind === "derivative";
      const callee = calleeOf(node);
      if (callee) instances.add(callee);
    });
  }
  return found;
}

function functionText(module: NaiveModule, instance: Instance, declared: NaiveFunction): string {
  let failsAtCall = false;
  const printer = printerFor(module, instance.body, () => {
    failsAtCall = true;
    return WHERE.text;
  });
  const parameters = declareParameters(printer, instance);
  const body = statementsText(printer, instance.body);
  declared.takesWhere = failsAtCall;
  if (failsAtCall) parameters.push("where: string");
  const head = `function ${declared.name}(${parameters.join(", ")}): ${typeText(module, instance.result)}`;
  return `${module.mark(instance.span)}${head} ${braces(body)}`;
}

function declareGlobal(module: NaiveModule, global: Global, add: (text: string) => void): string {
  const name = module.builder.name(global.name);
  const printer = printerFor(module, [global.value], () => quote(placeOf(global.value.span)));
  const make = `(): ${typeText(module, global.value.type)} => ${valueTerm(printer, global.value).text}`;
  add(`const ${name} = ${PURE} ${module.use("madeOnce")}(${make});`);
  return name;
}

/** `usersCall` gives the place to name for an error in the library. */
function printerFor(module: NaiveModule, nodes: readonly TypedNode[], usersCall: () => string): Printer {
  const scope = module.builder.scope();
  scope.name(WHERE.text);
  const captured = writtenByLambdas(nodes);
  return {
    module,
    scope,
    names: new Map(),
    read: localsRead(nodes),
    captured,
    unstable: captured,
    outer: [],
    compared: new Set(),
    where: (span) => () => primary(span.file.library ? usersCall() : quote(placeOf(span))),
    value: valueTerm,
    statements: statementsText,
  };
}

/** As TypeScript counts them: assigning to a whole `let` does not read it. */
function localsRead(nodes: readonly TypedNode[]): Set<Local> {
  const read = new Set<Local>();
  const targets = new Set<TypedNode>();
  walkTyped(nodes, (node) => {
    if (node.kind === "assign") targets.add(node.target);
    if (node.kind === "local" && (node.local.mode !== "let" || !targets.has(node))) read.add(node.local);
  });
  return read;
}

function wishFor({ name }: Instance): string {
  const operator = { "+": "add", "-": "subtract", "*": "multiply", "/": "divide" }[name.replace("operator", "")];
  return name.startsWith("operator") && operator ? operator : name;
}

/** Turns the marks in a text into the spans of its lines. */
function mapped(text: string, spans: readonly Span[]): Code {
  return text.split("\n").map((row) => {
    const pieces = row.split("\0");
    return line(pieces.filter((_, k) => k % 2 === 0).join(""), pieces.length > 1 ? spans[+pieces[1]] : undefined);
  });
}
