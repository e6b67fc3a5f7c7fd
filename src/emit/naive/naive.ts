/**
 * The naive back end: the typed tree as a careful person would write it with small classes. It has an object for each
 * intermediate value, a buffer for each array operator, real closures, plain loops, and every check where it was
 * written. It never reads the body of an IR function, so it is a reference for the optimizer and the other back ends.
 *
 *     bodies.map(b => b.vel * b.mass).sum()   →   bodies.map((b) => b.vel.mulScalar(b.mass), where).sum()
 *
 * `classes/` writes a class for each type, and `bodies/` the statements that use them.
 */
import { placeOf, type Span } from "../../../grammar/source.ts";
import runtime from "../../../templates/runtime/naive.ts?raw";
import type { ConstantBuffer, Expression, Global, Instance, Local, Program, Statement } from "../../typed/tree.ts";
import { rangeOf } from "../../typed/views/reindexing.ts";
import { isListType } from "../../typed/types.ts";
import { calleeOf, walkTyped, type TypedNode } from "../../typed/walk.ts";
import type { BodyWriter, Frame } from "../frame.ts";
import type { ModuleBuilder } from "../module.ts";
import type { Scope } from "../names.ts";
import type { RuntimeFile } from "../runtime.ts";
import * as js from "../tree/js.ts";
import { countUses } from "../tree/walk.ts";
import { writeExpression } from "./bodies/expressions.ts";
import { returnsFrom, writeStatements } from "./bodies/statements.ts";
import { apart, declareParameters, localsOf, type Locals, type Writer } from "./bodies/writer.ts";
import { typeOf } from "./classes/classes.ts";
import { whereParameter } from "./classes/methods.ts";
import { hintFor } from "./classes/operators.ts";
import { bindParameter, returnFromExport } from "./exports.ts";
import type { NaiveFunction, NaiveModule, Where } from "./module.ts";

export const NAIVE_RUNTIME: readonly RuntimeFile[] = [{ text: runtime }];

export function createNaiveWriter(builder: ModuleBuilder, program: Program): BodyWriter {
  const entries = program.exports.flatMap((exported) => (exported.kind === "function" ? exported.instance : []));
  const exported = new Set(entries);
  const called = new Set<Instance>();
  let hasBorders = false;
  let hasGaps = false;
  walkReachable(entries, (node) => {
    hasBorders ||=
      node.kind === "border" || (node.kind === "constant" && Boolean((node.value as ConstantBuffer | null)?.border));
    hasGaps ||= node.kind === "view" && !rangeOf(node.view);
    const callee = calleeOf(node);
    if (callee) called.add(callee);
  });

  const functions = new Map<Instance, NaiveFunction>();
  /** The user's functions wait here, so that a long chain of calls needs no deep recursion. */
  const waiting: Instance[] = [];
  const module: NaiveModule = {
    builder,
    exactF32: builder.settings.exactF32,
    hasBorders,
    hasGaps,
    classes: new Map(),
    structNumbers: new Map(),
    constants: new Map(),
    functionFor(instance) {
      const known = functions.get(instance);
      if (known) return known;
      const isLibrary = instance.span.file.library;
      const hint = exported.has(instance) ? `${hintFor(instance)}.body` : hintFor(instance);
      const declared = { name: builder.declare(hint), takesWhere: isLibrary };
      functions.set(instance, declared);
      if (isLibrary) addFunction(module, instance, declared);
      else waiting.push(instance);
      return declared;
    },
    globalFor: (global) => builder.once(global, () => addGlobal(module, global)),
  };

  return (frame) => {
    const { instance } = frame.exported.source;
    const standsApart = called.has(instance) || isPlainLoop(instance);
    const body = exportBody(module, frame, standsApart ? [callOf(instance)] : instance.body);
    for (const next of waiting) addFunction(module, next, functions.get(next)!);
    waiting.length = 0;
    return body;
  };
}

/** V8 runs a loop sooner and faster in a function of its own than behind the checks of an export's arguments. */
function isPlainLoop({ parameters, body }: Instance): boolean {
  const changesOnlyMemory = parameters.every(({ mode, type }) => mode !== "mut" || type.kind === "buffer");
  return changesOnlyMemory && body.some(({ kind }) => kind === "forOf" || kind === "while");
}

/** An export that does is written from the IR instead, even if nothing reads the derivative's value. */
export function reachesDerivative(start: Instance): boolean {
  let found = false;
  walkReachable([start], (node) => void (found ||= node.kind === "derivative"));
  return found;
}

/** Visits the nodes of these functions, and of all that they call. */
function walkReachable(starts: readonly Instance[], visit: (node: TypedNode) => void): void {
  const instances = new Set(starts);
  for (const instance of instances) {
    walkTyped(instance.body, (node) => {
      visit(node);
      const callee = calleeOf(node);
      if (callee) instances.add(callee);
    });
  }
}

/** The body of an export whose function is also called from elsewhere, and so must stand on its own. */
function callOf(target: Instance): Statement {
  const { span } = target;
  const passed = target.parameters.map((local): Expression => ({ kind: "local", local, type: local.type, span }));
  return { kind: "return", value: { kind: "call", target, arguments: passed, type: target.result, span }, span };
}

function exportBody(module: NaiveModule, frame: Frame, statements: readonly Statement[]): js.Code {
  const { source, parameters } = frame.exported;
  const { instance } = source;
  const locals = localsOf(statements, instance.parameters, new Set());
  const writer: Writer = {
    ...writerFor(module, frame.scope, locals, placeAt(source.span)),
    returns: (own, value, span) => returnFromExport(own, frame, value, span),
  };
  const isWrittenBack = (local: Local): boolean =>
    local.mode === "mut" && (local.type.kind !== "buffer" || isListType(local.type));
  const needed = instance.parameters.filter((local) => locals.read.has(local) || isWrittenBack(local));
  const opening = needed.map((local) =>
    bindParameter(writer, frame, local, parameters[instance.parameters.indexOf(local)].input),
  );
  const fallsOffEnd = instance.result.kind === "void" && statements.at(-1)?.kind !== "return";
  const body = writeStatements(
    writer,
    fallsOffEnd ? [...statements, { kind: "return", span: instance.span }] : statements,
  );
  // A body that always throws writes nothing back.
  const usesOf = countUses(body);
  const unused = needed.map((local) => locals.names.get(local) as js.Identifier).filter((name) => usesOf(name) === 0);
  return [opening, unused.map(js.mention), body];
}

function addFunction(module: NaiveModule, instance: Instance, declared: NaiveFunction): void {
  const scope = module.builder.scope();
  const { where, asked } = whereParameter(scope);
  const references = instance.parameters.filter(({ mode }) => mode === "mut");
  const locals = localsOf(instance.body, instance.parameters, new Set(references));
  const usersCall = instance.span.file.library ? where : placeAt(instance.span);
  const writer = { ...writerFor(module, scope, locals, usersCall), returns: returnsFrom(references) };
  const parameters = declareParameters(writer, instance);
  const body = js.functionBody(writeStatements(writer, instance.body));
  declared.takesWhere = asked.length > 0;
  module.builder.add({
    kind: "function",
    name: declared.name,
    parameters: [...parameters, ...asked],
    returnType: typeOf(module, instance.result),
    body,
    span: instance.span.file.library ? undefined : instance.span,
  });
}

/** A global that is just a closure is a constant. Any other is made when it is first used, as loading must do nothing. */
function addGlobal(module: NaiveModule, { name: hint, value }: Global): js.Expression {
  const { builder } = module;
  const name = builder.declare(hint);
  const writer = writerFor(module, builder.scope(), localsOf([value], [], new Set()), placeAt(value.span));
  const { before, made } = apart(writer, (own) => writeExpression(own, value));
  if (before.length === 0 && made.kind === "arrow") {
    builder.add({ kind: "constant", name, value: made });
    return name;
  }
  const make = js.arrow([], before.length === 0 ? made : [...before, js.returns(made)], typeOf(module, value.type));
  builder.add({ kind: "constant", name, value: js.pure(js.call(builder.helper("madeOnce"), [make])) });
  return js.call(name, []);
}

/** `usersCall` gives the place to name for an error in the library. */
function writerFor(module: NaiveModule, scope: Scope, locals: Locals, usersCall: Where): Writer {
  return {
    module,
    locals,
    scope,
    before: [],
    returns: returnsFrom([]),
    where: (span) => (span.file.library ? usersCall : placeAt(span)),
    expression: writeExpression,
    statements: writeStatements,
  };
}

function placeAt(span: Span): Where {
  return () => js.literal(placeOf(span));
}
