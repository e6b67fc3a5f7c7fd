/** Gives names to parameters and locals, and makes the copies that keeping a value calls for. */
import type { Callable, Expression, Local } from "../../typed/tree.ts";
import type { TypedNode } from "../../typed/walk.ts";
import { holdsFunction, isFresh, lendersOf, writtenBy } from "./aliasing.ts";
import { cloneOf, typeText } from "./classes.ts";
import type { Printer } from "./context.ts";
import { isBoxed } from "./places.ts";
import { primary, type Term } from "./terms.ts";

/** The printer for the expressions of one statement. */
export function during(printer: Printer, nodes: readonly TypedNode[]): Printer {
  return { ...printer, unstable: writtenBy(nodes, printer.captured) };
}

/** A value that stays as it is when any variable that passes `changes` is written later. */
export function keptValue(printer: Printer, expression: Expression, changes: (local: Local) => boolean): Term {
  const lenders = lendersOf(expression).filter((local) => changes(local) && !printer.unstable.has(local));
  if (lenders.length === 0) return printer.value(printer, expression);
  if (!holdsFunction(expression.type))
    return cloneOf(printer.module, printer.value(printer, expression), expression.type);
  // What a closure holds cannot be copied afterwards.
  return printer.value({ ...printer, unstable: new Set([...printer.unstable, ...lenders]) }, expression);
}

/** A value that may be changed in place. */
export function ownedValue(printer: Printer, expression: Expression): Term {
  const term = printer.value(printer, expression);
  return isFresh(expression) ? term : cloneOf(printer.module, term, expression.type);
}

export function declareLocal(printer: Printer, local: Local, value: Expression): string[] {
  const term = local.mode === "let" ? ownedValue(printer, value) : keptValue(printer, value, () => true);
  return bindLocal(printer, local, term);
}

export function bindLocal(printer: Printer, local: Local, term: Term): string[] {
  const name = printer.scope.name(local.name || "value");
  printer.names.set(local, primary(name));
  const keyword = local.mode === "let" ? "let" : "const";
  const declaration = `${keyword} ${name}: ${typeText(printer.module, local.type)} = ${term.text};`;
  return printer.read.has(local) ? [declaration] : [declaration, `void ${name};`];
}

export function declareParameters(printer: Printer, callable: Callable): string[] {
  return callable.parameters.map((local) => {
    const boxed = local.mode === "mut" && isBoxed(local.type);
    const isUsed = printer.read.has(local);
    const name = printer.scope.name(`${isUsed ? "" : "_"}${local.name || "value"}`);
    const type = typeText(printer.module, local.type);
    printer.names.set(local, primary(boxed ? `${name}.value` : name));
    return `${name}: ${boxed ? `{ value: ${type} }` : type}`;
  });
}
