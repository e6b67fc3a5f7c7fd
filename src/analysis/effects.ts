/** Summarizes what a statement or a body does to the code around it. */
import type { Body, IrBuffer, Label, Statement, Variable } from "../ir/ir.ts";
import { bodiesOf } from "../ir/walk.ts";

/** Variables and labels that are declared inside are left out. */
export interface Effects {
  readonly gets: ReadonlySet<Variable>;
  readonly sets: ReadonlySet<Variable>;
  readonly loads: ReadonlySet<IrBuffer>;
  readonly stores: ReadonlySet<IrBuffer>;
  readonly exits: ReadonlySet<Label>;
  /** Holds a check, an allocation or a call. */
  readonly throws: boolean;
  readonly prints: boolean;
  readonly loops: boolean;
}

type Tally = { -readonly [Key in keyof Effects]: Effects[Key] extends ReadonlySet<infer T> ? Set<T> : Effects[Key] };

/** Statements never change, so that a summary stays true, and nested loops are summarized in linear time. */
const summaries = new WeakMap<Body | Statement, Effects>();

export function effectsOf(code: Body | Statement): Effects {
  const known = summaries.get(code);
  if (known) return known;
  const tally: Tally = {
    gets: new Set(),
    sets: new Set(),
    loads: new Set(),
    stores: new Set(),
    exits: new Set(),
    throws: false,
    prints: false,
    loops: false,
  };
  if ("kind" in code) {
    addOwn(tally, code);
    for (const body of bodiesOf(code)) addAll(tally, effectsOf(body));
    if ("body" in code) tally.exits.delete(code.label);
  } else {
    for (const statement of code) {
      if (isCompound(statement)) addAll(tally, effectsOf(statement));
      else addOwn(tally, statement);
    }
    for (const statement of code) {
      if (statement.kind !== "declare") continue;
      tally.gets.delete(statement.variable);
      tally.sets.delete(statement.variable);
    }
  }
  summaries.set(code, tally);
  return tally;
}

export function isCompound(statement: Statement): boolean {
  return statement.kind === "if" || statement.kind === "switch" || "body" in statement;
}

/** Whether the statement after this one may be skipped by an `exit`. */
export function mayExit(statement: Statement): boolean {
  return statement.kind === "exit" || (isCompound(statement) && effectsOf(statement).exits.size > 0);
}

/** Whether every way through `body` ends in an `exit`. */
export function alwaysExits(body: Body): boolean {
  const last = body.at(-1);
  if (last?.kind === "if") return alwaysExits(last.then) && alwaysExits(last.otherwise);
  return last?.kind === "exit";
}

/** Whether it ends in a check that cannot pass. */
export function alwaysFails(body: Body): boolean {
  const last = body.at(-1);
  return last?.kind === "check" && last.condition.kind === "literal" && last.condition.value === 0;
}

export function isReadOnly(buffer: IrBuffer): boolean {
  return buffer.role === "input" || buffer.role === "table";
}

function addOwn(tally: Tally, statement: Statement): void {
  switch (statement.kind) {
    case "get":
      tally.gets.add(statement.variable);
      break;
    case "set":
      tally.sets.add(statement.variable);
      break;
    case "load":
      tally.loads.add(statement.access.buffer);
      break;
    case "store":
      tally.stores.add(statement.access.buffer);
      break;
    case "allocate":
      if (statement.keeps) tally.loads.add(statement.buffer);
      tally.stores.add(statement.buffer);
      tally.throws = true;
      break;
    case "call":
      for (const buffer of [...statement.bufferParameters, ...statement.bufferResults]) {
        tally.loads.add(buffer);
        if (!isReadOnly(buffer)) tally.stores.add(buffer);
      }
      tally.throws = true;
      tally.prints ||= statement.prints === true;
      break;
    case "check":
      tally.throws = true;
      break;
    case "exit":
      tally.exits.add(statement.label);
      break;
    case "loop":
    case "for":
      tally.loops = true;
      break;
    default:
  }
}

function addAll(tally: Tally, inner: Effects): void {
  for (const variable of inner.gets) tally.gets.add(variable);
  for (const variable of inner.sets) tally.sets.add(variable);
  for (const buffer of inner.loads) tally.loads.add(buffer);
  for (const buffer of inner.stores) tally.stores.add(buffer);
  for (const label of inner.exits) tally.exits.add(label);
  tally.throws ||= inner.throws;
  tally.prints ||= inner.prints;
  tally.loops ||= inner.loops;
}
