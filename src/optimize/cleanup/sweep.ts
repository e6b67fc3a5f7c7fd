/**
 * Removes what cannot affect a result, a buffer that the caller sees, an error, or whether the function ends:
 * unused values, variables that only feed themselves, scratch that is never read, and the loops and tests that
 * this leaves empty. A write that is overwritten before anything reads it goes too.
 */
import { sameLocation } from "../../analysis/aliasing.ts";
import { effectsOf, isCompound } from "../../analysis/effects.ts";
import type { Access, Body, IrBuffer, IrFunction, Label, Operand, Statement, Variable } from "../../ir/ir.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";
import { bodiesOf, buffersOf, operandsOf, resultsOf, walk } from "../../ir/walk.ts";

/** How many later stores to one buffer a store is compared with. */
const COMPARED_STORES = 32;

export function sweep(fn: IrFunction): IrFunction {
  const swept = removeUnneeded(fn);
  const body = dropOverwritten(swept.body);
  return body === swept.body ? swept : removeUnneeded(withBody(swept, body));
}

/** Whatever a statement can be needed for: a statement inside it, for one. */
type Need = Operand | Variable | IrBuffer | Label | Statement;

function removeUnneeded(fn: IrFunction): IrFunction {
  const providers = new Map<Need, Statement[]>();
  const pending: Statement[] = [];
  const need = (needed: Need): void => {
    for (const provider of providers.get(needed) ?? []) pending.push(provider);
    providers.delete(needed);
  };

  const provide = (needed: Need, provider: Statement): void => {
    const others = providers.get(needed);
    if (others) others.push(provider);
    else providers.set(needed, [provider]);
  };

  walk(fn.body, (statement) => {
    if (isAlwaysNeeded(statement)) pending.push(statement);
    for (const provided of provisionsOf(statement)) provide(provided, statement);
    for (const body of bodiesOf(statement)) for (const inner of body) provide(inner, statement);
  });
  [...fn.results, ...fn.bufferResults, ...fn.bufferParameters].forEach(need);
  const needed = new Set<Statement>();
  for (const statement of pending) {
    if (needed.has(statement)) continue;
    needed.add(statement);
    need(statement);
    operandsOf(statement).forEach(need);
    buffersOf(statement).forEach(need);
    if (statement.kind === "get") need(statement.variable);
    if ("body" in statement) need(statement.label);
  }

  function keepNeeded(body: Body): Body {
    const kept = body.filter((statement) => needed.has(statement));
    return orSame(
      kept.map((statement) => changeBodies(statement, keepNeeded)),
      body,
    );
  }
  return withBody(fn, keepNeeded(fn.body));
}

function isAlwaysNeeded(statement: Statement): boolean {
  if (statement.kind === "store") return statement.access.buffer.role !== "scratch";
  if (statement.kind === "allocate") return statement.buffer.role !== "scratch";
  return statement.kind === "check" || statement.kind === "call" || statement.kind === "loop";
}

function provisionsOf(statement: Statement): readonly Need[] {
  if (statement.kind === "declare" || statement.kind === "set") return [statement.variable];
  if (statement.kind === "store") return [statement.access.buffer];
  if (statement.kind === "allocate") return [statement.buffer];
  return statement.kind === "exit" ? [statement.label] : resultsOf(statement);
}

/** Goes backwards, knowing which variables and scalars are written again, or go out of scope, before a read. */
function dropOverwritten(body: Body): Body {
  const local = new Set(body.flatMap((statement) => (statement.kind === "declare" ? [statement.variable] : [])));
  const unreadToTheEnd = new Set(local);
  const overwritten = new Set<Variable>();
  const laterStores = new Map<IrBuffer, Access[]>();
  const kept: Statement[] = [];

  for (const old of body.toReversed()) {
    const statement = changeBodies(old, dropOverwritten);
    if (statement.kind === "set") {
      if (unreadToTheEnd.has(statement.variable) || overwritten.has(statement.variable)) continue;
      overwritten.add(statement.variable);
    } else if (statement.kind === "store") {
      const later = laterStores.get(statement.access.buffer) ?? [];
      if (later.some((access) => sameLocation(access, statement.access))) continue;
      laterStores.set(statement.access.buffer, [statement.access, ...later.slice(0, COMPARED_STORES)]);
    } else if (statement.kind !== "compute" && statement.kind !== "declare") {
      const { gets, loads, exits } = effectsOf(statement);
      for (const variable of gets) {
        unreadToTheEnd.delete(variable);
        overwritten.delete(variable);
      }
      for (const buffer of loads) laterStores.delete(buffer);
      if (exits.size > 0) {
        for (const variable of overwritten) if (!local.has(variable)) overwritten.delete(variable);
        laterStores.clear();
      }
    }
    kept.push(statement);
  }
  return orSame(declareLate(kept.reverse()), body);
}

/** `let v = 0; …; v = a` becomes `…; let v = a`, if nothing between them mentions `v`. */
function declareLate(body: Body): Body {
  const untouched = new Map<Variable, number>();
  const statements: (Statement | undefined)[] = [...body];
  body.forEach((statement, position) => {
    if (statement.kind === "declare") untouched.set(statement.variable, position);
    else if (statement.kind === "get") untouched.delete(statement.variable);
    else if (statement.kind === "set") {
      const { variable, value, span } = statement;
      const declaration = untouched.get(variable);
      if (declaration === undefined) return;
      statements[declaration] = undefined;
      statements[position] = { kind: "declare", span, variable, initial: value };
      untouched.set(variable, position);
    } else if (isCompound(statement)) {
      const { gets, sets } = effectsOf(statement);
      for (const variable of [...gets, ...sets]) untouched.delete(variable);
    }
  });
  return statements.filter((statement) => statement !== undefined);
}
