/** Writes loops as plain `for` and `while` loops. */
import type { Expression, ExpressionOf, StatementOf } from "../../../typed/tree.ts";
import { isListType } from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import { NUMBER } from "../classes/classes.ts";
import { cloneOf, itemOf, lengthOf, type Sequence } from "../classes/copies.ts";
import { lendersOf, rootOf } from "./aliasing.ts";
import { operandsOf, valueDuring } from "./operands.ts";
import { apart, declareLocal, innerOf, pinned, type Writer } from "./writer.ts";

/** A test or a step that needs statements moves into the body. */
export function writeWhile(writer: Writer, loop: StatementOf<"while">): js.Code {
  const { before, made } = apart(writer, (own) => own.expression(own, loop.condition));
  const opening = before.length === 0 ? [] : [...before, js.when(js.not(made), { kind: "break" })];
  const test = before.length === 0 ? made : js.literal(true);
  const step = writer.statements(writer, loop.step);
  const updates = step.flatMap((statement) => (statement.kind === "expression" ? statement.value : []));
  if (updates.length === step.length) {
    const body = [...opening, ...writer.statements({ ...innerOf(writer), continues: undefined }, loop.body)];
    return updates.length === 0 ? { kind: "while", test, body } : { kind: "for", bindings: [], test, updates, body };
  }
  let label: js.Identifier | undefined;
  const continues = (): js.Statement => ({ kind: "break", label: (label ??= writer.scope.declare("iteration")) });
  const body = writer.statements({ ...innerOf(writer), continues }, loop.body);
  return { kind: "while", test, body: [...opening, { kind: "block", label, body }, ...step] };
}

/** A block, if it declares anything. If that is only the counters of a `for` loop, it is that loop with its counters. */
export function asBlock(body: readonly js.Statement[]): js.Code {
  if (!body.some(({ kind }) => kind === "variables")) return body;
  const loop = body.at(-1);
  const counters = body.flatMap((statement) =>
    statement.kind === "variables" && statement.keyword === "let" ? statement : [],
  );
  if (loop?.kind !== "for" || loop.bindings.length > 0 || counters.length !== body.length - 1)
    return { kind: "block", body };
  return { ...loop, bindings: counters.flatMap(({ bindings }) => bindings) };
}

export function writeForOf(outer: Writer, loop: StatementOf<"forOf">): js.Code {
  const { element, sequence } = loop;
  if (sequence.kind === "range") return writeCount(outer, loop, sequence);
  const { module, locals } = outer;
  const kept = { value: valueDuring(outer, sequence, loop.body), type: sequence.type };
  const source = { value: pinned(outer, kept, "elements"), type: sequence.type } as Sequence;
  const writer = { ...innerOf(outer), continues: undefined };
  const position = writer.scope.declare("position");
  const item = itemOf(module, source, position);
  // The body may keep an element for longer than the sequence stays unchanged.
  const isNew = sequence.type.kind === "buffer" && rootOf(sequence) !== undefined;
  const isBorrowed = !isNew && lendersOf(sequence, locals.owners).length > 0;
  const first = declareLocal(writer, element, isBorrowed ? cloneOf(module, item) : item.value);
  return js.count(position, 0, lengthOf(source), [first, writer.statements(writer, loop.body)]);
}

function writeCount(outer: Writer, { element, body }: StatementOf<"forOf">, range: ExpressionOf<"range">): js.Code {
  const [start, end] = operandsOf(outer, range, [range.start, range.end]).map(({ value }) => value);
  const writer = { ...innerOf(outer), continues: undefined };
  const counter = writer.scope.declare(element.name || "i");
  const limit = isInvariant(range.end) ? undefined : writer.scope.declare("end");
  writer.locals.names.set(element, counter);
  return countingLoop(counter, [start, end], writer.statements(writer, body), limit);
}

/** `limit` holds an `end` that might change while the loop runs. */
function countingLoop(
  counter: js.Identifier,
  [start, end]: readonly js.Expression[],
  body: readonly js.Statement[],
  limit?: js.Identifier,
): js.Statement {
  const bound = (name: js.Identifier, value: js.Expression): js.Binding =>
    value.kind === "literal" ? { name, value } : { name, type: NUMBER, value };
  return {
    kind: "for",
    bindings: [bound(counter, start), ...(limit ? [bound(limit, end)] : [])],
    test: js.binary(counter, "<", limit ?? end),
    updates: [js.postfix(counter, "++")],
    body,
  };
}

/** `(a..b).map(i => term).sum()` in doubles, as the loop that anyone would write for it. Gives the total. */
export function writeSeries(outer: Writer, node: ExpressionOf<"reduction">): js.Expression | undefined {
  const { operation, source, type, span } = node;
  if (operation !== "sum" || type.kind !== "scalar" || type.name !== "f64" || source.kind !== "map") return undefined;
  const [[range, ...others], callback] = [source.sources, source.callback];
  if (range.kind !== "range" || others.length > 0 || callback.kind !== "lambda") return undefined;
  const { parameters, body } = callback.lambda;
  const term = body.length === 1 && body[0].kind === "return" ? body[0].value : undefined;
  if (!term || parameters.length !== 1) return undefined;

  const bounds = operandsOf(outer, range, [range.start, range.end]);
  const [start, end] = ["start", "end"].map((hint, k) => pinned(outer, bounds[k], hint));
  const total = outer.scope.declare("total");
  const writer = innerOf(outer);
  const counter = writer.scope.declare(parameters[0].name || "i");
  writer.locals.names.set(parameters[0], counter);
  const { before, made } = apart(writer, (own) => own.expression(own, term));
  outer.before.push(
    js.statement(js.call(outer.module.builder.helper("requireShortRange"), [start, end, outer.where(span)()])),
    js.variables("let", [{ name: total, value: js.literal(0) }]),
    countingLoop(counter, [start, end], [...before, js.statement(js.assign(total, made, "+"))]),
  );
  return total;
}

/** A buffer is filled and never replaced, so unlike a list's, its extents stay as they are. */
function isInvariant(bound: Expression): boolean {
  if (bound.kind === "extent") return bound.target.kind === "local" && !isListType(bound.target.type);
  return bound.kind === "constant" || (bound.kind === "local" && bound.local.mode === "value");
}
