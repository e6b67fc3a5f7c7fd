/** The state of one function while its body is written, and the names that it gives to values. */
import type { Span } from "../../../../grammar/source.ts";
import type { Callable, Expression, Local, Statement } from "../../../typed/tree.ts";
import { holdsMemory, type Type } from "../../../typed/types.ts";
import { walkTyped, type TypedNode } from "../../../typed/walk.ts";
import type { Scope } from "../../names.ts";
import * as js from "../../tree/js.ts";
import { typeOf } from "../classes/classes.ts";
import type { NaiveModule, Typed, Where } from "../module.ts";
import { changedInPlace, isObject, writtenByLambdas } from "./aliasing.ts";

/** What holds throughout a function, with its lambdas. */
export interface Locals {
  readonly names: Map<Local, js.Expression>;
  /** The identifiers that are declared with `let`. */
  readonly variables: Set<js.Expression>;
  /** The locals that are read anywhere, as TypeScript counts: assigning to a whole variable does not read it. */
  readonly read: ReadonlySet<Local>;
  /** The variables that calling a function value may write. */
  readonly captured: ReadonlySet<Local>;
  /** The `mut` parameters whose objects are the caller's. */
  readonly references: ReadonlySet<Local>;
  /** See `aliasing.ts`. */
  readonly owners: ReadonlySet<Local>;
  /** The optional parameters that are tested only once, which TypeScript therefore narrows as nk does. */
  readonly testedOnce: ReadonlySet<Local>;
  /** The names that `===` has been applied to so far, which TypeScript may have narrowed to one number. */
  readonly compared: Set<js.Expression>;
}

export interface Writer {
  readonly module: NaiveModule;
  readonly locals: Locals;
  readonly scope: Scope;
  /** The statements that must run before the expression in hand. Writing an expression adds to them. */
  readonly before: js.Code[];
  /** Writes a `return`, of the function or of the lambda in hand. */
  returns(writer: Writer, value: Expression | undefined, span: Span): js.Code;
  /** What `continue` becomes, if not itself. */
  readonly continues?: () => js.Statement;
  where(span: Span): Where;
  /** Expressions, places and statements hold each other, and so meet here. The value may be borrowed. */
  expression(writer: Writer, expression: Expression): js.Expression;
  statements(writer: Writer, body: readonly Statement[]): js.Statement[];
}

export function localsOf(
  nodes: readonly TypedNode[],
  parameters: readonly Local[],
  references: ReadonlySet<Local>,
): Locals {
  const read = new Set<Local>();
  const targets = new Set<TypedNode>();
  const tests = new Map<Local, number>();
  walkTyped(nodes, (node) => {
    if (node.kind === "assign") targets.add(node.target);
    if (node.kind === "local" && (!targets.has(node) || references.has(node.local) || holdsMemory(node.type))) {
      read.add(node.local);
    }
    if (node.kind === "isPresent" && node.operand.kind === "local") {
      tests.set(node.operand.local, (tests.get(node.operand.local) ?? 0) + 1);
    }
  });
  const captured = writtenByLambdas(nodes);
  return {
    names: new Map(),
    variables: new Set(),
    read,
    captured,
    references,
    // A lambda may put its argument in a variable, and that argument may be borrowed.
    owners: new Set([...changedInPlace(nodes), ...references, ...captured].filter((local) => isObject(local.type))),
    testedOnce: new Set(parameters.filter((local) => local.mode === "value" && tests.get(local) === 1)),
    compared: new Set(),
  };
}

/** Writes something whose statements must not join those in hand, as it may not run, or runs later. */
export function apart<Made>(writer: Writer, write: (writer: Writer) => Made): { before: js.Statement[]; made: Made } {
  const before: js.Code[] = [];
  const made = write({ ...writer, before });
  return { before: js.statements(before), made };
}

export function innerOf(writer: Writer): Writer {
  return { ...writer, scope: writer.scope.inner() };
}

/** The type is written out unless `new` shows it, since TypeScript would otherwise take a number for its literal. */
export function declaration(
  { module }: Writer,
  keyword: "const" | "let",
  name: js.Identifier,
  { value, type }: Typed,
): js.Statement {
  const isObvious =
    (value.kind === "new" && type.kind !== "optional") ||
    (keyword === "let" && type.kind === "scalar" && js.numberIn(value) !== undefined);
  return js.variables(keyword, [{ name, type: isObvious ? undefined : typeOf(module, type), value }]);
}

export function declareLocal(writer: Writer, local: Local, value: js.Expression, hint = local.name): js.Code {
  const { names, variables, read } = writer.locals;
  const name = writer.scope.declare(hint || "value");
  const isReplaced = local.mode !== "value" && local.type.kind !== "buffer";
  names.set(local, name);
  if (isReplaced) variables.add(name);
  const declared = declaration(writer, isReplaced ? "let" : "const", name, { value, type: local.type });
  return read.has(local) ? declared : [declared, js.mention(name)];
}

export function declareParameters(writer: Writer, { parameters }: Callable): js.Parameter[] {
  const { names, read } = writer.locals;
  return parameters.map((local) => {
    const boxed = local.mode === "mut" && isBoxed(local.type);
    const name = writer.scope.declare(`${read.has(local) ? "" : "_"}${local.name || "value"}`);
    names.set(local, boxed ? js.member(name, "value") : name);
    return { name, type: boxed ? boxType(writer.module, local.type) : typeOf(writer.module, local.type) };
  });
}

/** A `mut` parameter that is no object, or may be null, is passed as `{ value }`. */
export function isBoxed(type: Type): boolean {
  return !isObject(type) || type.kind === "optional";
}

export function boxType(module: NaiveModule, type: Type): js.Type {
  return js.objectType([{ key: "value", type: typeOf(module, type) }]);
}

/** Whether evaluating it costs nothing, and gives the same at any time. */
export function isInvariant({ locals }: Writer, value: js.Expression): boolean {
  return value.kind === "literal" || (value.kind === "identifier" && !locals.variables.has(value));
}

/** Evaluates a value at once, into a `const` unless it is invariant. */
export function pinned(writer: Writer, typed: Typed, hint: string): js.Expression {
  if (isInvariant(writer, typed.value)) return typed.value;
  const name = writer.scope.declare(hint);
  writer.before.push(declaration(writer, "const", name, typed));
  return name;
}
