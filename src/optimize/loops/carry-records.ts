/**
 * Keeps in a variable the element that a remembered index names. The loop read it when it took the index, so it need
 * not read or check it again.
 *
 *     for (i …) if (xs[i] > xs[best]) best = i   →   top = xs[best]; for (i …) if (xs[i] > top) { best = i; top = xs[i] }
 */
import { mayShare, sameLayout, type Surroundings } from "../../analysis/aliasing.ts";
import { effectsOf } from "../../analysis/effects.ts";
import { atom, minus, modularFormOf, substitute } from "../../analysis/index-form.ts";
import { invarianceIn, type For } from "../../analysis/loops.ts";
import { Builder } from "../../ir/builder.ts";
import { definitionsIn, match } from "../../ir/definitions.ts";
import { literal, sameOperand, type Body, type IrFunction, type Operand, type Statement } from "../../ir/ir.ts";
import type { StatementOf, Value } from "../../ir/ir.ts";
import { cloneBody, rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { operandsOf, someStatement } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";

type Load = StatementOf<"load">;
type Get = StatementOf<"get">;

/** Choices within choices may share their parts, and would then be written out many times. */
const DEEPEST_CHOICE = 4;

export function carryRecords(fn: IrFunction, { report }: PassContext): IrFunction {
  let around: Surroundings | undefined;
  const body = rewriteStatements(fn.body, (loop) => {
    if (loop.kind !== "for" || loop.hints.cold) return undefined;
    const opening = openingOf(loop);
    for (const get of opening.filter((statement) => statement.kind === "get")) {
      if (get.variable.type !== "i32" || !effectsOf(loop.body).sets.has(get.variable)) continue;
      const carried = carry((around ??= { fn, definitions: definitionsIn(fn.body) }), loop, opening, get);
      if (!carried) continue;
      report("hoisted", loop.span, "the element at the index that it remembers is kept in a variable");
      return carried;
    }
    return undefined;
  });
  return withBody(fn, body);
}

/** The statements that every iteration starts with, which change nothing. */
function openingOf({ body }: For): Body {
  const end = body.findIndex(({ kind }) => !["get", "compute", "load", "check"].includes(kind));
  return body.slice(0, Math.max(0, end));
}

function carry(around: Surroundings, loop: For, opening: Body, get: Get): Body | undefined {
  const { definitions } = around;
  const { steps, twins } = readsThrough(around, loop, opening, get);
  const isKnown = (value: Operand, depth = 0): boolean =>
    value === get.result ||
    value === loop.index ||
    (depth < DEEPEST_CHOICE &&
      !!match(definitions, value, "select")
        ?.slice(1)
        .every((option) => isKnown(option, depth + 1)));
  const isSet = (statement: Statement): statement is StatementOf<"set"> =>
    statement.kind === "set" && statement.variable === get.variable;
  if (twins.size === 0 || someStatement(loop.body, (set) => isSet(set) && !isKnown(set.value))) return undefined;
  // The checks move before the loop, so no other may come first.
  const checks = opening.filter((statement) => statement.kind === "check");
  const moved = checks.filter((check) => steps.includes(check));
  if (moved.some((check, place) => check !== checks[place]) || (moved.length === 0 && checks.length > 0))
    return undefined;

  const build = new Builder(loop);
  const held = new Map([...twins.keys()].map((load) => [load, build.declare(literal(load.result.type, 0), "record")]));
  build.branch(build.compute("not", build.isEmpty(loop)), () => {
    const copies = new Map<Value, Operand>();
    build.appendAll(cloneBody(steps, copies));
    for (const [load, variable] of held) build.set(variable, copies.get(load.result)!);
  });
  const body = rewriteStatements(loop.body, (statement) => {
    if (statement.kind === "check" && moved.includes(statement)) return [];
    const variable = statement.kind === "load" ? held.get(statement) : undefined;
    if (variable && "result" in statement)
      return [{ kind: "get", span: statement.span, result: statement.result, variable }];
    if (!isSet(statement)) return undefined;
    const update = new Builder(statement);
    for (const [load, twin] of twins) {
      const elementAt = (index: Operand): Operand => {
        const [test, ...options] = match(definitions, index, "select") ?? [];
        if (index === get.result || index === loop.index) return (index === loop.index ? twin : load).result;
        return update.compute("select", test, ...options.map(elementAt));
      };
      update.set(held.get(load)!, elementAt(statement.value));
    }
    return [statement, ...update.statements];
  });
  return [...build.statements, { ...loop, body }];
}

/** The loads at the remembered index, each with its twin at the loop's own, and the steps that lead to them. */
function readsThrough(
  around: Surroundings,
  loop: For,
  opening: Body,
  get: Get,
): { steps: Body; twins: Map<Load, Load> } {
  const { fn, definitions } = around;
  const isInvariant = invarianceIn(loop);
  const derived = new Set<Operand>([get.result]);
  const follows = (statement: Statement): boolean =>
    operandsOf(statement).some((operand) => derived.has(operand)) &&
    operandsOf(statement).every((operand) => derived.has(operand) || isInvariant(operand));
  const formOf = (index: Operand): ReturnType<typeof atom> =>
    modularFormOf(definitions, index, { opens: (value) => !isInvariant(value) });
  const isTwin = (load: Load, other: Load): boolean =>
    other.access.buffer === load.access.buffer &&
    other.result.type === load.result.type &&
    sameLayout(load.access, other.access) &&
    sameOperand(load.access.field, other.access.field) &&
    isInvariant(load.access.field) &&
    load.access.indices.every((index, axis) => {
      const gap = minus(substitute(formOf(index), get.result, atom(loop.index)), formOf(other.access.indices[axis]));
      return (
        gap.terms.size === 0 &&
        gap.constant === 0 &&
        [...formOf(index).terms.keys()].every((term) => term === get.result || isInvariant(term))
      );
    });

  const loads = opening.filter((statement) => statement.kind === "load");
  const isWritten = ({ access }: Load): boolean =>
    [...effectsOf(loop.body).stores].some((buffer) => mayShare(fn, buffer, access.buffer));
  const twins = new Map<Load, Load>();
  for (const statement of opening.filter((statement) => statement.kind === "compute" || statement.kind === "load")) {
    if (!follows(statement)) continue;
    if (statement.kind === "compute") derived.add(statement.result);
    const twin = statement.kind === "load" && !isWritten(statement) && loads.find((other) => isTwin(statement, other));
    if (twin) twins.set(statement, twin);
  }
  const guardsLoad = ({ condition }: StatementOf<"check">): boolean => {
    const [index, extent] = match(definitions, condition, "inRange") ?? [];
    const guards = ({ access }: Load): boolean =>
      access.indices.some((own, axis) => own === index && sameOperand(extent, access.extents[axis]));
    return derived.has(condition) && [...twins.keys()].some(guards);
  };
  const steps = opening.filter((statement) => {
    if (statement.kind === "check") return follows(statement) && guardsLoad(statement);
    return statement.kind === "load" ? twins.has(statement) : "result" in statement && derived.has(statement.result);
  });
  return { steps, twins };
}
