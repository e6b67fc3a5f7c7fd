/** Translates the body of one IR function: lowers it, decides what needs a name, and writes its control flow. */
import { joinSpans, type Span } from "../../../grammar/source.ts";
import type { IrFunction, Operand } from "../../ir/ir.ts";
import { emptyArray } from "../arrays.ts";
import { arrayType, scalarType } from "../scalar-types.ts";
import { areAlike, areSame } from "../tree/compare.ts";
import * as js from "../tree/js.ts";
import { countUses } from "../tree/walk.ts";
import { valuesToAnnotate } from "./annotations.ts";
import { translateAllocate, translateCall } from "./calls.ts";
import { translateChoice } from "./choice.ts";
import { arrayOf, inner, narrowedAfter, testOf, valueOf, type Context, type Host, type Point } from "./context.ts";
import { bufferHint, counterHint, purposesIn } from "./hints.ts";
import { withFoldedSpans } from "./folded-spans.ts";
import { isSilent, planInlining } from "./inlining.ts";
import { lowerFunction } from "./lower/lower.ts";
import { fallsThrough, type Lowered, type LoweredBody, type LoweredOf, type Target } from "./lower/lowered.ts";
import { surveyBuffers } from "./own-buffers.ts";
import { remarkOnTest, remarksOnLoop } from "./remarks.ts";
import { logical, not, referenceTo, widened, type Translated } from "./translated.ts";
import { translateCheck, translateDeclare, translateSet, translateStore, translateValue } from "./values.ts";

/** Up to this many nested `if`s are written as one. */
const MOST_JOINED_TESTS = 4;

/** `results` are those of `fn`, less any that need not be handed over. */
export function translateBody(
  host: Host,
  fn: IrFunction,
  results: readonly (Operand | undefined)[],
  returnMayLoad: boolean,
): js.Code {
  const body = lowerFunction(fn, results);
  const { ahead, used } = surveyBuffers(body, fn);
  const plan = planInlining(body, returnMayLoad);
  const context: Context = {
    host,
    plan,
    annotated: valuesToAnnotate(body, plan),
    purposes: purposesIn(body, plan.resolve),
    bufferResults: fn.bufferResults,
    usedBuffers: used,
    values: new Map(),
    buffers: new Map(ahead.map((buffer) => [buffer, host.scope.declare(bufferHint(buffer))])),
    definitions: new Map(),
    labels: new Map(),
    quoted: new Set(),
  };
  const code = translateList(context, withFoldedSpans(body, plan), {
    scope: host.scope,
    inLoop: false,
    narrowed: new Set(),
    checked: [],
  });
  if (ahead.length === 0) return code;
  const usesOf = countUses(code);
  const declarations = ahead.map((buffer) => {
    const name = context.buffers.get(buffer)!;
    // A function that always gives null never gets to its result.
    if (usesOf(name) === 0) return [];
    return js.variables("let", [
      { name, type: arrayType(buffer.scalar), value: emptyArray(host.module, buffer.scalar) },
    ]);
  });
  return [declarations, code];
}

function translateList(context: Context, body: LoweredBody, point: Point): js.Statement[] {
  const list: js.Statement[] = [];
  for (let i = 0; i < body.length; i++) {
    const choice = translateChoice(context, body, i, point);
    for (const statement of js.statements(choice?.code ?? translateStatement(context, body[i], point))) {
      const joined = joinDeclarations(list.at(-1), statement) ?? joinFills(list.at(-1), statement);
      if (joined) list[list.length - 1] = joined;
      else list.push(statement);
    }
    if (choice) i = choice.last;
  }
  return list;
}

/** Declarations of one form that come from one place, such as the parts of a vector, share a line. */
function joinDeclarations(first: js.Statement | undefined, second: js.Statement): js.Statement | undefined {
  if (first?.kind !== "variables" || second.kind !== "variables" || first.keyword !== second.keyword) return undefined;
  const isOnePlace = first.span?.file === second.span?.file && first.span?.start === second.span?.start;
  const [a, b] = [first, second].map(({ bindings }) => bindings[0].value!);
  if (!isOnePlace || !(areAlike(a, b) || readOneArray(a, b))) return undefined;
  const span = first.span && second.span && joinSpans(first.span, [second.span]);
  return { ...first, span, bindings: [...first.bindings, ...second.bindings] };
}

function readOneArray(...values: readonly js.Expression[]): boolean {
  const [a, b] = values.map((value) => (value.kind === "nonNull" ? value.operand : value));
  return a.kind === "index" && b.kind === "index" && areSame(a.target, b.target);
}

/** Statements such as `stack[1] = 0;` that come from one place share a line. */
function joinFills(first: js.Statement | undefined, second: js.Statement): js.Statement | undefined {
  const row = first?.kind === "row" ? first.body : first ? [first] : [];
  const last = row.at(-1);
  const isJoined = last && isFill(last) && isFill(second) && last.span?.start === second.span?.start;
  return isJoined ? js.row([...row, second]) : undefined;
}

function isFill(statement: js.Statement): boolean {
  if (statement.kind !== "expression" || statement.value.kind !== "assign") return false;
  const { target, value } = statement.value;
  return target.kind === "index" && target.index.kind === "literal" && value.kind === "literal";
}

function translateStatement(context: Context, statement: Lowered, point: Point): js.Code {
  const { span } = statement;
  switch (statement.kind) {
    case "compute":
    case "get":
    case "load":
      return translateValue(context, statement, point);
    case "declare":
      return translateDeclare(context, statement, point);
    case "set":
      return translateSet(context, statement, point);
    case "store":
      return translateStore(context, statement, point);
    case "allocate":
      return translateAllocate(context, statement, point);
    case "check":
      return translateCheck(context, statement, point);
    case "call":
      return translateCall(context, statement, point);
    case "if":
      return [point.inLoop ? [] : remarkOnTest(statement), translateIf(context, statement, point)];
    case "switch":
      return translateSwitch(context, statement, point);
    case "block": {
      const inside = inner(point);
      const label = labelOf(context, statement.target, inside);
      return { kind: "block", label, body: translateList(context, statement.body, inside), span };
    }
    case "loop":
      return [remarksOnLoop(context, statement, point), translateLoop(context, statement, point)];
    case "for":
      return [remarksOnLoop(context, statement, point), translateFor(context, statement, point)];
    case "jump":
      return { kind: statement.keyword, label: statement.label && context.labels.get(statement.label), span };
    case "return": {
      const results = statement.results.map((result) => result && valueOf(context, result, point));
      const arrays = context.bufferResults.map((buffer) => arrayOf(context, buffer));
      return context.host.finish(results, arrays, span);
    }
  }
}

/** A chain of `else if` may be very long, so it is followed in a loop, and each arm hangs its scope from the first. */
function translateIf(context: Context, first: LoweredOf<"if">, point: Point): js.Code {
  const arms: { readonly test: js.Expression; readonly then: js.Code; readonly span: Span }[] = [];
  let rest: LoweredBody = [first];
  let before = point;
  for (let arm; (arm = onlyIf(context, rest, before)); rest = arm.otherwise) {
    const { test, body, span } = joinedTests(context, arm, before);
    const then = translateList(context, body, inner(before, narrowedAfter(test, true, before)));
    arms.push({ test: test.node, then, span });
    before = inner(point, narrowedAfter(test, false, before));
    if (first.otherwise.length === 0 && !fallsThrough(body)) point.narrowed = before.narrowed;
  }
  const last: js.Code = translateList(context, rest, before);
  return arms.reduceRight<js.Code>((otherwise, { test, then, span }) => js.ifElse(test, then, otherwise, span), last);
}

/** `if (a) { if (b) … }` is `if (a && b) …`. */
function joinedTests(
  context: Context,
  outer: LoweredOf<"if">,
  point: Point,
): { test: Translated; body: LoweredBody; span: Span } {
  let [test, body, span] = [testOf(context, outer, point), outer.then, outer.span];
  for (let count = 1; count < MOST_JOINED_TESTS && outer.otherwise.length === 0; count++) {
    const inside = { ...point, narrowed: narrowedAfter(test, true, point) };
    const last = body.at(-1);
    const nested = last?.kind === "if" && last.otherwise.length === 0 && onlyIf(context, body, inside);
    if (!nested) break;
    [test, body] = [logical(test, "&&", testOf(context, nested, inside)), nested.then];
    span = joinSpans(span, [nested.span]);
  }
  return { test, body, span };
}

/** The `if` at the end of a list in which nothing else gives code. The values before it are then translated. */
function onlyIf(context: Context, body: LoweredBody, point: Point): LoweredOf<"if"> | undefined {
  const [lead, last] = [body.slice(0, -1), body.at(-1)];
  if (last?.kind !== "if" || !lead.every((statement) => isSilent(context.plan, statement))) return undefined;
  translateList(context, lead, point);
  return last;
}

function translateSwitch(
  context: Context,
  { target, index, cases, values, span }: LoweredOf<"switch">,
  point: Point,
): js.Code {
  const around = inner(point);
  const label = labelOf(context, target, around);
  const { node, literalType } = valueOf(context, index, point);
  const reference = referenceTo(node);
  const narrowed = reference === undefined ? point.narrowed : new Set([...point.narrowed, reference]);
  const arms = cases.map((list, i): js.Case => {
    const body = translateList(context, list, inner(around, narrowed));
    if (i === cases.length - 1) return { values: [], body };
    return {
      values: (values?.[i] ?? [i]).map(js.literal),
      body: fallsThrough(list) ? [...body, { kind: "break" }] : body,
    };
  });
  return {
    kind: "switch",
    label,
    subject: literalType ? widened(node, "number") : node,
    cases: arms.filter(({ body }) => body.length > 0),
    span,
  };
}

/** The tests that break out before anything else happens make the loop's condition. */
function translateLoop(context: Context, { target, body, span }: LoweredOf<"loop">, point: Point): js.Code {
  const inside = { ...inner(point), inLoop: true };
  const label = labelOf(context, target, inside);
  let condition: Translated | undefined;
  let start = 0;
  for (const statement of body) {
    if (statement.kind === "if" && onlyBreaks(statement)) {
      const test = not(testOf(context, statement, inside));
      condition = condition ? logical(condition, "&&", test) : test;
      inside.narrowed = narrowedAfter(test, true, inside);
      span = joinSpans(span, [statement.span]);
    } else if (isSilent(context.plan, statement)) {
      translateValue(context, statement, inside);
    } else {
      break;
    }
    start++;
  }
  const code = translateList(context, body.slice(start), inside);
  if (condition) point.narrowed = narrowedAfter(condition, false, point);
  return { kind: "while", label, test: condition?.node ?? js.literal(true), body: code, span };
}

function onlyBreaks({ then: [first], otherwise }: LoweredOf<"if">): boolean {
  return otherwise.length === 0 && first.kind === "jump" && first.keyword === "break" && !first.label;
}

function translateFor(context: Context, loop: LoweredOf<"for">, point: Point): js.Code {
  const inside = { ...inner(point), inLoop: true };
  const label = labelOf(context, loop.target, inside);
  const [start, end] = [loop.start, loop.end].map((bound) => valueOf(context, bound, point));
  const index = inside.scope.declare(counterHint(loop.index, inside.scope));
  context.values.set(loop.index, { node: index });
  const needsType = (start.literalType && loop.start.kind === "value") || context.annotated.has(loop.start);
  const [rises, size] = [loop.step > 0, Math.abs(loop.step)];
  const fallsToZero = !rises && js.isLiteral(end.node, -1);
  return {
    kind: "for",
    label,
    bindings: [{ name: index, type: needsType ? scalarType("i32") : undefined, value: start.node }],
    test: fallsToZero ? js.binary(index, ">=", 0) : js.binary(index, rises ? "<" : ">", end.node),
    updates: [size === 1 ? js.postfix(index, rises ? "++" : "--") : js.assign(index, size, rises ? "+" : "-")],
    body: translateList(context, loop.body, inside),
    span: loop.span,
  };
}

function labelOf({ labels }: Context, target: Target, { scope }: Point): js.Identifier | undefined {
  if (target.labelled) labels.set(target, scope.declare(target.name));
  return labels.get(target);
}
