/** Finds what carries a slope: all that both depends on an input and bears on an output. */
import { mayOverlap, sameLocation } from "../../analysis/aliasing.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { countUses, definitionsIn } from "../../ir/definitions.ts";
import type { Body, IrFunction, Operand, Statement, StatementOf, Variable } from "../../ir/ir.ts";
import { bodiesOf, walk } from "../../ir/walk.ts";
import { calleeOf, type Callees } from "../callees.ts";
import { findInfluence, flowOf, type Carrier } from "../influence.ts";

export interface Activity {
  readonly active: ReadonlySet<Carrier>;
  /** The reads and writes that make up a `total += term`, which leaves the slope by `total` as it is. */
  readonly accumulations: ReadonlySet<Statement>;
  /** For each `pick`, the variables that its options were read from and are still in, as those of a small array are. */
  readonly holders: ReadonlyMap<Statement, ReadonlyMap<Operand, Variable>>;
}

/** How many statements may lie between the read and the write of an accumulation. */
const LONGEST_ACCUMULATION = 2000;

export function findActivity(callees: Callees, fn: IrFunction, inputs: readonly Carrier[]): Activity {
  const varied = findInfluence(fn, new Map(inputs.map((input) => [input, 1n])), (call) => calleeOf(callees, call));
  const sourcesOf = new Map<Carrier, (readonly Carrier[])[]>();
  walk(fn.body, (statement) => {
    const [sources, targets] = flowOf(statement, varied, (call) => calleeOf(callees, call));
    for (const target of targets) {
      if (!sourcesOf.has(target)) sourcesOf.set(target, []);
      sourcesOf.get(target)!.push(sources);
    }
  });
  const outputs = [...fn.results, ...fn.bufferResults, ...fn.bufferParameters];
  const active = new Set<Carrier>(outputs.filter((output) => varied.has(output)));
  for (const carrier of active) {
    for (const source of sourcesOf.get(carrier)?.flat() ?? []) if (varied.has(source)) active.add(source);
  }
  return { active, accumulations: findAccumulations(fn), holders: findHolders(fn.body) };
}

/** Whether the statement itself, its bodies aside, has a slope to pass back. */
export function isActive({ active }: Activity, statement: Statement): boolean {
  if (statement.kind === "call") {
    return (
      !statement.shows &&
      [...statement.results, ...statement.bufferResults, ...statement.bufferParameters].some((each) => active.has(each))
    );
  }
  if ("result" in statement) return active.has(statement.result);
  if ("variable" in statement) return active.has(statement.variable);
  return statement.kind === "store" && active.has(statement.access.buffer);
}

function findHolders(body: Body, holders = new Map<Statement, Map<Operand, Variable>>()): Activity["holders"] {
  const sources = new Map<Operand, Variable>();
  const lastReads = new Map<Variable, Operand>();
  for (const statement of body) {
    if (statement.kind === "get") {
      sources.set(statement.result, statement.variable);
      lastReads.set(statement.variable, statement.result);
    } else if (statement.kind !== "compute") {
      for (const variable of effectsOf(statement).sets) lastReads.delete(variable);
      for (const inner of bodiesOf(statement)) findHolders(inner, holders);
    } else if (statement.operation === "pick") {
      const held = statement.operands.filter(
        (option) => sources.has(option) && lastReads.get(sources.get(option)!) === option,
      );
      holders.set(statement, new Map(held.map((option) => [option, sources.get(option)!])));
    }
  }
  return holders;
}

function findAccumulations(fn: IrFunction): Set<Statement> {
  const around = { fn, definitions: definitionsIn(fn.body) };
  const uses = countUses(fn.body, fn.results);
  const found = new Set<Statement>();

  /** The reads that `value` is a sum of, and which nothing else uses. */
  function readsIn(value: Operand): Statement[] {
    const terms = [value];
    const reads: Statement[] = [];
    for (const term of terms) {
      const definition = uses.get(term) === 1 ? around.definitions.get(term) : undefined;
      if (definition?.kind === "get" || definition?.kind === "load") reads.push(definition);
      else if (definition?.kind !== "compute") continue;
      else if (definition.operation === "add") terms.push(...definition.operands);
      else if (definition.operation === "subtract") terms.push(definition.operands[0]);
    }
    return reads;
  }

  function overwrites(other: Statement, write: StatementOf<"set" | "store">): boolean {
    if (write.kind === "set") return effectsOf(other).sets.has(write.variable);
    if (other.kind === "store") return mayOverlap(around, other.access, write.access);
    return effectsOf(other).stores.has(write.access.buffer);
  }

  function visit(body: Body): void {
    const positions = new Map(body.map((statement, position) => [statement, position]));
    body.forEach((write, end) => {
      bodiesOf(write).forEach(visit);
      if (write.kind !== "set" && write.kind !== "store") return;
      const read = readsIn(write.value).find((each) =>
        write.kind === "set"
          ? each.kind === "get" && each.variable === write.variable
          : each.kind === "load" && sameLocation(each.access, write.access),
      );
      const start = read && positions.get(read);
      if (!read || start === undefined || end - start > LONGEST_ACCUMULATION) return;
      const between = body.slice(start, end).filter(({ kind }) => kind !== "compute");
      if (!between.some((other) => overwrites(other, write))) found.add(read).add(write);
    });
  }
  visit(fn.body);
  return found;
}
