/**
 * Goes through a function once, in order, and replaces everything whose value is already known: it folds constants,
 * applies the rules, shares repeats, forwards variables and stores, and keeps only the branch that a literal picks.
 *
 *     v = a * b; xs[i] = v; if (true) use(a * b, xs[i])   →   t = a * b; v = t; xs[i] = t; use(t, t)
 */
import { constantPosition, mayOverlap, sameLocation, type Surroundings } from "../../analysis/aliasing.ts";
import { alwaysExits, alwaysFails, effectsOf, isReadOnly } from "../../analysis/effects.ts";
import { createScopes, type ScopedMap, type Scopes } from "../../analysis/scopes.ts";
import { computeOf, createNamer, match, type Compute } from "../../ir/definitions.ts";
import {
  constantTrips,
  FALSE,
  laneWise,
  literal,
  newValue,
  sameOperand,
  storedScalar,
  TRUE,
  valueLike,
  type Access,
  type Body,
  type IrBuffer,
  type IrFunction,
  type Loop,
  type Operand,
  type Statement,
  type StatementOf,
  type Value,
  type Variable,
} from "../../ir/ir.ts";
import { fitTo, isInteger, primitives, type PrimitiveName } from "../../ir/primitives.ts";
import { typeName } from "../../ir/print.ts";
import { append } from "../../ir/rewrite.ts";
import { applyRules } from "../../ir/rules.ts";
import { mapOperands, operandsOf } from "../../ir/walk.ts";
import { readScalar } from "../../typed/layout/encoding.ts";

/** How many scalars of one written buffer are remembered. Each store looks at them all. */
const REMEMBERED_SCALARS = 64;

interface State extends Surroundings {
  readonly top: Body;
  readonly parameters: ReadonlySet<Operand>;
  readonly extents: ReadonlySet<Operand>;
  readonly scopes: Scopes;
  readonly nameOf: (operand: Operand) => string;
  readonly replacements: ScopedMap<Operand, Operand>;
  /** Operations and read-only loads that have been done, by key. */
  readonly available: ScopedMap<string, Value>;
  readonly contents: ScopedMap<Variable, Operand>;
  readonly memory: ScopedMap<IrBuffer, readonly Remembered[]>;
  readonly bufferNumbers: Map<IrBuffer, number>;
}

interface Remembered {
  readonly access: Access;
  readonly value: Operand;
  /** Whether `value` is still to be rounded to the buffer's type. */
  readonly unrounded: boolean;
}

export function simplify(fn: IrFunction): IrFunction {
  const scopes = createScopes();
  const body: Statement[] = [];
  const state: State = {
    fn,
    top: body,
    parameters: new Set(fn.parameters),
    extents: new Set(fn.extents),
    scopes,
    definitions: new Map(),
    nameOf: createNamer(),
    replacements: scopes.map(),
    available: scopes.map(),
    contents: scopes.map(),
    memory: scopes.map(),
    bufferNumbers: new Map(),
  };
  simplifyInto(body, fn.body, state);
  return { ...fn, body, results: fn.results.map((result) => resolve(result, state)) };
}

function simplifyInto(out: Statement[], body: Body, state: State): void {
  for (const old of body) {
    if (alwaysExits(out)) return;
    // The function's results need their definitions, even where those are never reached.
    if (out !== state.top && alwaysFails(out) && old.kind !== "exit") continue;
    const isStale = operandsOf(old).some((operand) => state.replacements.get(operand));
    const statement = isStale ? mapOperands(old, (operand) => resolve(operand, state)) : old;
    switch (statement.kind) {
      case "compute":
        replace(statement.result, simplifyCompute(out, statement, state), state);
        break;
      case "declare":
        state.contents.set(statement.variable, statement.initial);
        out.push(statement);
        break;
      case "get":
      case "set":
        simplifyVariable(out, statement, state);
        break;
      case "load":
        replace(statement.result, simplifyLoad(out, statement, state), state);
        break;
      case "store":
        simplifyStore(out, statement, state);
        break;
      case "check":
        if (!sameOperand(statement.condition, TRUE)) out.push(statement);
        assume(statement.condition, true, state);
        break;
      case "if":
        simplifyIf(out, statement, state);
        break;
      case "switch":
        simplifySwitch(out, statement, state);
        break;
      case "block":
        simplifyBlock(out, statement, state);
        break;
      case "loop":
      case "for":
        simplifyLoop(out, statement, state);
        break;
      case "allocate":
      case "call":
      case "exit":
        forgetWrites(statement, state);
        out.push(statement);
    }
  }
}

function simplifyCompute(out: Statement[], statement: Compute, state: State): Operand {
  const { operation, operands, result, span, fast } = statement;
  const simpler = applyRules({
    operation,
    operands,
    type: result.type,
    result,
    fast: fast === true,
    definitions: state.definitions,
    make: (name, parts, type = result.type) =>
      simplifyCompute(
        out,
        {
          kind: "compute",
          span,
          result: valueLike(laneWise(type, parts)),
          operation: name,
          operands: parts,
          ...(fast && { fast }),
        },
        state,
      ),
  });
  if (simpler) return resolve(simpler, state);

  const names = operands.map(state.nameOf);
  // At a tie, the derivative of `min` or `max` is that of its first operand.
  const keepsOrder = (operation === "min" || operation === "max") && !isInteger(result.type);
  if (primitives[operation].commutes && !keepsOrder) names.sort();
  const key = `${operation} ${typeName(result)} ${names.join()}`;
  // A marked operation stands in only for one with the same mark: `fits` holds just where its own result is used.
  const markedKey = `${key}${fast ? " fast" : ""}${statement.fits ? " fits" : ""}${statement.branchless ?? ""}`;
  const earlier = state.available.get(markedKey) ?? (statement.fits && state.available.get(key));
  if (earlier) return resolve(earlier, state);
  state.available.set(markedKey, result);
  state.definitions.set(result, statement);
  out.push(statement);
  return result;
}

function simplifyVariable(out: Statement[], statement: StatementOf<"get" | "set">, state: State): void {
  const held = contentOf(statement.variable, state);
  if (statement.kind === "get" && held) return state.replacements.set(statement.result, held);
  if (statement.kind === "set" && held && sameOperand(held, statement.value)) return;
  state.contents.set(statement.variable, statement.kind === "get" ? statement.result : statement.value);
  out.push(statement);
}

function simplifyLoad(out: Statement[], statement: StatementOf<"load">, state: State): Operand {
  const { access, result, span } = statement;
  const { buffer } = access;
  if (isReadOnly(buffer)) {
    const position = constantPosition(access) ?? -1;
    const constant = buffer.data?.[position] === undefined ? undefined : readScalar(buffer.data, position, access.view);
    if (constant !== undefined) {
      return literal(result.type, fitTo(storedScalar(access) === "f32" ? "f32" : result.type, constant));
    }
    if (!state.bufferNumbers.has(buffer)) state.bufferNumbers.set(buffer, state.bufferNumbers.size);
    const place = operandsOf(statement).map(state.nameOf).join();
    const key = `${state.bufferNumbers.get(buffer)} ${typeName(result)} ${access.stride} ${access.run?.count} ${place}`;
    const earlier = state.available.get(key);
    if (earlier) return resolve(earlier, state);
    state.available.set(key, result);
  } else if (!access.run) {
    const remembered = state.memory.get(buffer) ?? [];
    const known = remembered.find((entry) => sameLocation(entry.access, access));
    if (known) {
      const operation: PrimitiveName = known.unrounded && result.type === "f64" ? "roundToF32" : "convert";
      const operands = [resolve(known.value, state)];
      return simplifyCompute(out, { kind: "compute", span, result, operation, operands }, state);
    }
    remember({ access, value: result, unrounded: false }, remembered, state);
  }
  state.definitions.set(result, statement);
  out.push(statement);
  return result;
}

function simplifyStore(out: Statement[], statement: StatementOf<"store">, state: State): void {
  const { access, value } = statement;
  const remembered = state.memory.get(access.buffer) ?? [];
  if (remembered.some((entry) => sameOperand(entry.value, value) && sameLocation(entry.access, access))) return;
  const untouched = remembered.filter((entry) => !mayOverlap(state, entry.access, access));
  const unrounded = storedScalar(access) === "f32" && value.type === "f64";
  remember({ access, value, unrounded }, untouched, state);
  const beforeRounding = unrounded && match(state.definitions, value, "roundToF32")?.[0];
  out.push(beforeRounding ? { ...statement, value: beforeRounding } : statement);
}

function remember(entry: Remembered, others: readonly Remembered[], state: State): void {
  state.memory.set(entry.access.buffer, [...others.slice(1 - REMEMBERED_SCALARS), entry]);
}

/** An arm that always exits becomes a guard, `if (c) { …; exit }`, and the other arm follows it. */
function simplifyIf(out: Statement[], statement: StatementOf<"if">, state: State): void {
  const { condition, span } = statement;
  if (condition.kind === "literal") {
    return simplifyInto(out, condition.value ? statement.then : statement.otherwise, state);
  }
  const opposite = (): Operand => {
    const result = newValue("bool");
    return simplifyCompute(out, { kind: "compute", span, result, operation: "not", operands: [condition] }, state);
  };
  const arm = (truth: boolean): Body =>
    state.scopes.within(() => {
      const body: Statement[] = [];
      assume(condition, truth, state);
      simplifyInto(body, truth ? statement.then : statement.otherwise, state);
      return body;
    });

  const exitsWhen = [true, false].find((truth) => alwaysExits(truth ? statement.then : statement.otherwise));
  if (exitsWhen !== undefined) {
    const test = exitsWhen ? condition : opposite();
    out.push({ kind: "if", span, condition: test, then: arm(exitsWhen), otherwise: [] });
    assume(test, false, state);
    assume(condition, !exitsWhen, state);
    return simplifyInto(out, exitsWhen ? statement.otherwise : statement.then, state);
  }

  const [then, otherwise] = [arm(true), arm(false)];
  if (then.length === 0 && otherwise.length === 0) return;
  const failure = [then, otherwise].find((body) => body.length === 1 && alwaysFails(body));
  if (failure?.[0].kind === "check") {
    const passes = failure === then ? opposite() : condition;
    out.push({ ...failure[0], condition: passes });
    assume(passes, true, state);
    const rest = failure === then ? otherwise : then;
    forgetWrites(rest, state);
    return append(out, rest);
  }
  const swaps = then.length === 0 || (otherwise.length > 0 && match(state.definitions, condition, "not"));
  const simplified: Statement = swaps
    ? { kind: "if", span, condition: opposite(), then: otherwise, otherwise: then }
    : { kind: "if", span, condition, then, otherwise };
  forgetWrites(simplified, state);
  out.push(simplified);
}

function simplifySwitch(out: Statement[], statement: StatementOf<"switch">, state: State): void {
  const { index, cases } = statement;
  if (index.kind === "literal") return simplifyInto(out, cases[index.value] ?? [], state);
  const simplified = { ...statement, cases: cases.map((body, at) => simplifyScope(body, state, index, at)) };
  forgetWrites(simplified, state);
  out.push(simplified);
}

function simplifyBlock(out: Statement[], statement: StatementOf<"block">, state: State): void {
  if (!effectsOf(statement.body).exits.has(statement.label)) return simplifyInto(out, statement.body, state);
  const body = simplifyScope(statement.body, state);
  forgetWrites(body, state);
  if (effectsOf(body).exits.has(statement.label)) out.push({ ...statement, body });
  else append(out, body);
}

function simplifyLoop(out: Statement[], loop: Loop, state: State): void {
  if (loop.kind === "for" && (constantTrips(loop) === 0 || loop.start === loop.end)) return;
  if (loop.kind === "for" && loop.hints.exact && constantTrips(loop) === 1) {
    state.replacements.set(loop.index, loop.start);
    return simplifyBlock(out, { kind: "block", span: loop.span, label: loop.label, body: loop.body }, state);
  }
  if (loop.kind === "loop" && alwaysExits(loop.body)) {
    return simplifyBlock(out, { kind: "block", span: loop.span, label: loop.label, body: loop.body }, state);
  }
  forgetWrites(loop, state);
  out.push({ ...loop, body: simplifyScope(loop.body, state) });
}

function simplifyScope(body: Body, state: State, known?: Value, value = 0): Body {
  return state.scopes.within(() => {
    const out: Statement[] = [];
    if (known) state.replacements.set(known, literal(known.type, value));
    simplifyInto(out, body, state);
    return out;
  });
}

/** Takes a test as settled for the rest of the scope. Of two equal integers, one then stands for both. */
function assume(condition: Operand, truth: boolean, state: State): void {
  const pending: [Operand, boolean][] = [[condition, truth]];
  for (const [test, holds] of pending) {
    if (resolve(test, state).kind === "literal") continue;
    state.replacements.set(test, holds ? TRUE : FALSE);
    const compute = computeOf(state.definitions, test);
    if (!compute) continue;
    const [a, b] = compute.operands;
    if (compute.operation === "not") pending.push([a, !holds]);
    else if (compute.operation === (holds ? "and" : "or")) pending.push([a, holds], [b, holds]);
    else if (compute.operation === (holds ? "equal" : "notEqual") && isInteger(a.type)) {
      equate(resolve(a, state), resolve(b, state), state);
    }
  }
}

/** Keeps a literal, or else a parameter; other values may be harder to reason about than what they would replace. */
function equate(a: Operand, b: Operand, state: State): void {
  if (a === b) return;
  if (a.kind === "value" && b.kind === "literal") state.replacements.set(a, b);
  else if (a.kind === "literal" && b.kind === "value") state.replacements.set(b, a);
  else if (b.kind === "value" && state.parameters.has(a) && state.parameters.has(b)) {
    const keepsSecond = state.extents.has(b) && !state.extents.has(a);
    state.replacements.set(keepsSecond ? a : b, keepsSecond ? b : a);
  }
}

function forgetWrites(code: Body | Statement, state: State): void {
  const { sets, stores } = effectsOf(code);
  for (const variable of sets) state.contents.set(variable, undefined);
  for (const buffer of stores) state.memory.set(buffer, undefined);
}

function contentOf(variable: Variable, state: State): Operand | undefined {
  const held = state.contents.get(variable);
  return held && resolve(held, state);
}

function replace(result: Value, replacement: Operand, state: State): void {
  if (replacement === result) return;
  if (replacement.kind === "value" && state.definitions.has(replacement)) replacement.name ??= result.name;
  state.replacements.set(result, replacement);
}

function resolve(operand: Operand, state: State): Operand {
  let current = operand;
  for (let next = state.replacements.get(current); next; next = state.replacements.get(current)) current = next;
  return current;
}
