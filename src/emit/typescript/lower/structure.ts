/**
 * Turns labelled exits into the jumps that a person would write, and a result variable into early returns.
 *
 *     done: { for (…) { if (c) { r = i; exit done } }  r = -1 }  results r   →   for (…) { if (c) return i; }  return -1;
 */
import type { Span } from "../../../../grammar/source.ts";
import { newValue, type Body, type IrFunction, type Label, type Operand } from "../../../ir/ir.ts";
import type { Statement, StatementOf, Variable } from "../../../ir/ir.ts";
import { fallsThrough, listsOf, walkLowered, type Lowered, type LoweredBody, type Target } from "./lowered.ts";

/** Where control goes next. These compare by identity. */
type Destination = { readonly kind: "return" } | { readonly kind: "break" | "continue"; readonly target: Target };

/** A loop or `switch` around the code in hand. */
interface Enclosing {
  readonly target: Target;
  readonly label?: Label;
  readonly after: Destination;
  readonly outer: Enclosing | undefined;
}

interface Position {
  /** Where running off the end of the list leads. */
  readonly after: Destination;
  readonly enclosing: Enclosing | undefined;
  /** How many `else` branches have been made to stand in for a label. */
  readonly folds: number;
}

interface Context {
  readonly destinations: Map<Label, Destination>;
  /** What a `return` hands over: a variable's current value, or an operand. */
  readonly results: readonly (Operand | { readonly kind: "variable"; readonly variable: Variable } | undefined)[];
  readonly span: Span;
  /** Where the source reads the variable that it returns. */
  readonly finalRead?: Span;
}

const MOST_FOLDS = 64;

/** More than two results are written out again for each early return, so there may only be this many. */
const MOST_WIDE_RETURNS = 3;

/** `results` are those of `fn`, less any that need not be handed over. */
export function structure(fn: IrFunction, results: readonly (Operand | undefined)[]): LoweredBody {
  const handed = results.filter((result) => result !== undefined);
  const isSmall = handed.length <= 1 || (handed.length === 2 && handed.some(({ type }) => type === "bool"));
  const end = fn.body.findLastIndex(({ kind }) => kind !== "get") + 1;
  const finalReads = fn.body.slice(end) as StatementOf<"get">[];
  const withOneReturn = (): LoweredBody => {
    const context: Context = { destinations: new Map(), results, span: fn.span };
    const lowered: Lowered[] = [];
    for (const statement of fn.body) if (fallsThrough(lowered)) addStatement(lowered, statement, TOP, false, context);
    return returned(lowered, fn.body, context);
  };
  if (fn.bufferResults.length > 0) return withOneReturn();
  const early = (): LoweredBody => withEarlyReturns(fn.body.slice(0, end), finalReads, results, fn.span);
  if (isSmall) return early();

  // Many results are long to hand over, so they are written again only to save a label, or to go straight to their place.
  const once = withOneReturn();
  if (2 * finalReads.length < handed.length) return once;
  const repeated = early();
  const saves = (kind: Lowered["kind"]): boolean => countOf(kind, repeated) < countOf(kind, once);
  return (saves("block") || saves("set")) && countOf("return", repeated) <= MOST_WIDE_RETURNS ? repeated : once;
}

function countOf(kind: Lowered["kind"], body: LoweredBody): number {
  let count = 0;
  walkLowered(body, (statement) => statement.kind === kind && count++);
  return count;
}

const TOP: Position = { after: { kind: "return" }, enclosing: undefined, folds: 0 };

/** `finalReads` follow `body`, and fetch results from their variables. */
function withEarlyReturns(
  body: Body,
  finalReads: readonly StatementOf<"get">[],
  results: readonly (Operand | undefined)[],
  span: Span,
): LoweredBody {
  const variables = new Map<Operand | undefined, Variable>(finalReads.map((get) => [get.result, get.variable]));
  const context: Context = {
    destinations: new Map(),
    results: results.map((result) =>
      variables.has(result) ? { kind: "variable", variable: variables.get(result)! } : result,
    ),
    span,
    finalRead: finalReads.at(-1)?.span,
  };
  return returned(structureList(body, TOP, context), body, context);
}

function returned(lowered: Lowered[], body: Body, context: Context): LoweredBody {
  if (fallsThrough(lowered)) addReturn(lowered, body.at(-1)?.span ?? context.span, context);
  return lowered;
}

function structureList(body: Body, position: Position, context: Context): Lowered[] {
  const last = body.at(-1);
  const isIdle = last?.kind === "exit" && context.destinations.get(last.label) === position.after;
  const statements = isIdle ? body.slice(0, -1) : body;
  const lowered: Lowered[] = [];
  for (const [i, statement] of statements.entries()) {
    const isLast = i === statements.length - 1;
    const folded = statement.kind === "if" && !isLast && foldRest(statement, statements, i, position, context);
    if (folded) addIf(lowered, folded, { ...position, folds: position.folds + 1 }, context);
    else addStatement(lowered, statement, position, isLast, context);
    if (folded || !fallsThrough(lowered)) break;
  }
  const mustReturn = position.after.kind === "return" && context.results.some((result) => result !== undefined);
  const finalRead = last?.kind === "set" || last?.kind === "exit" ? undefined : context.finalRead;
  if (mustReturn && fallsThrough(lowered)) addReturn(lowered, finalRead ?? last?.span ?? context.span, context);
  return lowered;
}

/** `if (c) { A; exit }  B` is `if (c) A else B`, where that exit would need a label. */
function foldRest(
  statement: StatementOf<"if">,
  list: Body,
  index: number,
  { after, folds }: Position,
  context: Context,
): StatementOf<"if"> | undefined {
  if (after.kind !== "break" || folds >= MOST_FOLDS) return undefined;
  const exitOf = (branch: Body): Destination | undefined => {
    const last = branch.at(-1);
    return last?.kind === "exit" ? context.destinations.get(last.label) : undefined;
  };
  const { then, otherwise } = statement;
  const [thenExit, otherwiseExit] = [exitOf(then), exitOf(otherwise)];
  if (thenExit === after && !otherwiseExit)
    return { ...statement, otherwise: [...otherwise, ...list.slice(index + 1)] };
  if (otherwiseExit === after && !thenExit) return { ...statement, then: [...then, ...list.slice(index + 1)] };
  return undefined;
}

function addStatement(
  lowered: Lowered[],
  statement: Statement,
  position: Position,
  isLast: boolean,
  context: Context,
): void {
  const { span } = statement;
  const open = (name: string): { target: Target; after: Destination } => {
    const target = newTarget(name);
    const after: Destination = isLast ? position.after : { kind: "break", target };
    if ("label" in statement) context.destinations.set(statement.label, after);
    return { target, after };
  };
  switch (statement.kind) {
    case "if": {
      // A block or loop that ends a branch is left by leaving the whole `if`.
      const { target, after } = open("done");
      const body: Lowered[] = [];
      addIf(body, statement, { ...position, after }, context);
      return append(lowered, target.labelled ? [{ kind: "block", target, body, span }] : body);
    }
    case "switch": {
      const { target, after } = open("choice");
      const inside = { ...position, after, enclosing: { target, after, outer: position.enclosing } };
      const cases = statement.cases.map((body) => structureList(body, inside, context));
      return void lowered.push({
        kind: "switch",
        target,
        index: statement.index,
        cases,
        values: statement.values,
        span,
      });
    }
    case "block": {
      const { target, after } = open(statement.label.name);
      const body = structureList(statement.body, { ...position, after }, context);
      return append(lowered, target.labelled ? [{ kind: "block", target, body, span }] : body);
    }
    case "loop":
    case "for": {
      const { target, after } = open(statement.label.name);
      const enclosing = { target, after, label: statement.label, outer: position.enclosing };
      const body = structureList(
        statement.body,
        { ...position, after: { kind: "continue", target }, enclosing },
        context,
      );
      return void lowered.push({ ...statement, target, body });
    }
    case "exit":
      return addJump(lowered, statement, position.enclosing, context);
    default:
      lowered.push(statement);
  }
}

/** A branch that ends in a jump needs no `else` after it. */
function addIf(lowered: Lowered[], statement: StatementOf<"if">, position: Position, context: Context): void {
  const { condition, span } = statement;
  const then = structureList(statement.then, position, context);
  const otherwise = structureList(statement.otherwise, position, context);
  const negated = fallsThrough(then) && !fallsThrough(otherwise);
  const [first, second] = negated ? [otherwise, then] : [then, otherwise];
  if (fallsThrough(first)) lowered.push({ kind: "if", condition, negated, then, otherwise, span });
  else append(lowered, [{ kind: "if", condition, negated, then: first, otherwise: [], span }, ...second]);
}

function addJump(
  lowered: Lowered[],
  exit: StatementOf<"exit">,
  innermost: Enclosing | undefined,
  context: Context,
): void {
  const { label, span } = exit;
  const destination = context.destinations.get(label)!;
  if (innermost?.after === destination && (destination.kind !== "return" || innermost.label === label)) {
    innermost.target.left = true;
    return void lowered.push({ kind: "jump", keyword: "break", span });
  }
  if (destination.kind === "return") return addReturn(lowered, span, context);

  let { target } = destination;
  let nearestLoop: Target | undefined;
  for (let around = innermost; around; around = around.outer) {
    if (around.label) nearestLoop ??= around.target;
    if (destination.kind === "break" && around.after === destination) target = around.target;
  }
  const labelled = destination.kind === "break" || nearestLoop !== target;
  target.labelled ||= labelled;
  target.left ||= destination.kind === "break";
  lowered.push({ kind: "jump", keyword: destination.kind, label: labelled ? target : undefined, span });
}

function addReturn(lowered: Lowered[], span: Span, context: Context): void {
  const values = new Map<Variable, Operand>();
  const results = context.results.map((result) => {
    if (result?.kind !== "variable") return result;
    if (!values.has(result.variable)) values.set(result.variable, finalValue(lowered, result.variable, span));
    return values.get(result.variable);
  });
  lowered.push({ kind: "return", results, span });
}

/** What a variable holds after these statements. A `set` that only the `return` would read is taken out. */
function finalValue(lowered: Lowered[], variable: Variable, span: Span): Operand {
  const at = lowered.findLastIndex(
    (each) => listsOf(each).length > 0 || ("variable" in each && each.variable === variable),
  );
  const found = lowered[at] as Lowered | undefined;
  if (found?.kind === "get") return found.result;
  if (found?.kind === "set") {
    lowered.splice(at, 1);
    return found.value;
  }
  const result = newValue(variable.type);
  lowered.push({ kind: "get", result, variable, span });
  return result;
}

function newTarget(name: string): Target {
  return { name, labelled: false, left: false };
}

/** `push(...more)` would overflow the stack on a long list. */
function append(lowered: Lowered[], more: LoweredBody): void {
  for (const each of more) lowered.push(each);
}
