/**
 * Refuses the use of a place that may no longer be there: a part of a list that has been resized, or of an optional
 * that may have been set to null.
 *
 *     mut first = xs[0];  xs.clear();  first = 1;
 *
 * It follows the flow of control through a body, and notes at each point which `mut` names have gone stale.
 */
import type { Span } from "../../../grammar/source.ts";
import { placeProblems } from "../../diagnostics/catalogue/places.ts";
import { parentOf, pathTo } from "../../typed/paths.ts";
import type { Expression, Lambda, Local } from "../../typed/tree.ts";
import { isListType, type Type } from "../../typed/types.ts";
import { childrenOf, mutArguments, type TypedNode } from "../../typed/walk.ts";
import type { Scope } from "../context.ts";
import { quoted, reportProblem } from "../report.ts";
import { holdsFunction } from "../types/type-rules.ts";
import { holdersOf, replaces } from "./holders.ts";

/** What may have taken a place away: the code at `span`, by changing `holder`. */
interface Loss {
  readonly holder: Expression;
  readonly span: Span;
}

/** The names that may be stale at one point. Undefined where it cannot be reached. */
type State = ReadonlyMap<Local, Loss> | undefined;

interface Flow {
  readonly scope: Scope;
  /** The names whose places can be lost, each with the lists and optionals that it lies in. */
  readonly holders: ReadonlyMap<Local, readonly Expression[]>;
  /** The lambdas that calling a function value may run. */
  readonly lambdasIn: (value: Expression) => readonly Lambda[];
  readonly reported: Set<Local>;
  /** The states in which each kind of jump is taken. */
  readonly jumps: Record<"break" | "continue" | "return", State[]>;
}

/** `nodes` are all those in `body`. */
export function checkStaleNames(
  body: readonly TypedNode[],
  nodes: readonly TypedNode[],
  scope: Scope,
  lambdasIn: Flow["lambdasIn"],
): void {
  const { aliases } = scope.checker;
  const names = nodes.flatMap((node) => (node.kind === "alias" && aliases.has(node.alias) ? node.alias : []));
  const all = names.map((alias) => [alias, holdersOf(aliases.get(alias)!)] as const);
  const holders = new Map(all.filter(([, each]) => each.length > 0));
  const jumps = { break: [], continue: [], return: [] };
  if (holders.size > 0) afterAll(body, new Map(), { scope, holders, lambdasIn, reported: new Set(), jumps });
}

function afterAll(nodes: readonly TypedNode[], state: State, flow: Flow): State {
  return nodes.reduce((before, node) => after(node, before, flow), state);
}

function after(node: TypedNode, state: State, flow: Flow): State {
  if (!state) return state;
  if (node.kind !== "alias" && "type" in node && node.alias) return use(node, state, flow);
  switch (node.kind) {
    case "alias":
      after(node.place, state, flow);
      return new Map([...state].filter(([alias]) => alias !== node.alias));
    case "lambda":
    case "global":
      return state;
    case "assign": {
      const { target, value, span } = node;
      const computed = after(value, after(target, state, flow), flow);
      const isCertain =
        value.kind === "constant"
          ? value.value !== null
          : value.kind === "convert" && value.operand.type.kind !== "optional";
      const staysPresent = (holder: Expression): boolean =>
        isCertain && holder.type.kind === "optional" && pathTo(holder).length === pathTo(target).length;
      return write(target, target.type, span, use(target, computed, flow), flow, staysPresent);
    }
    case "if":
    case "conditional": {
      const ends: State[] = [];
      let untaken: State = state;
      for (const arm of node.arms) {
        untaken = after(arm.condition, untaken, flow);
        ends.push(afterAll("body" in arm ? arm.body : [arm.value], untaken, flow));
      }
      return joined([...ends, afterAll([node.otherwise].flat(), untaken, flow)]);
    }
    case "while":
      return afterLoop(state, flow, (entry, inner) => {
        const tested = after(node.condition, entry, inner);
        if (node.condition.kind !== "constant" || !node.condition.value) inner.jumps.break.push(tested);
        const end = afterAll(node.body, tested, inner);
        return afterAll(node.step, joined([end, ...inner.jumps.continue]), inner);
      });
    case "forOf":
      return afterLoop(after(node.sequence, state, flow), flow, (entry, inner) => {
        inner.jumps.break.push(entry);
        return joined([afterAll(node.body, entry, inner), ...inner.jumps.continue]);
      });
    case "break":
    case "continue":
    case "return":
      flow.jumps[node.kind].push(afterOperation(node, state, flow));
      return undefined;
    default:
      return afterOperation(node, state, flow);
  }
}

/** The operands are evaluated, then the functions among them may run, and then a call uses and writes its places. */
function afterOperation(node: TypedNode, state: State, flow: Flow): State {
  const operands = childrenOf(node);
  const onlyHolds = ["declare", "let", "construct", "convert", "index", "block"].includes(node.kind);
  const functions = onlyHolds ? [] : operands.filter((each) => "type" in each && holdsFunction(each.type));
  const lambdas = (functions as Expression[]).flatMap(flow.lambdasIn);
  let next = afterCalling(lambdas, afterAll(operands, state, flow), flow);
  const outputs = mutArguments(node);
  for (const { place } of outputs) use(place, next, flow);
  for (const { place, type } of outputs) next = write(place, type, node.span, next, flow);
  return next;
}

/** Each may run any number of times. */
function afterCalling(lambdas: readonly Lambda[], state: State, flow: Flow): State {
  if (lambdas.length === 0) return state;
  return afterLoop(state, flow, (entry, inner) => {
    inner.jumps.break.push(entry);
    const own = { ...inner, jumps: { ...inner.jumps, return: [] } };
    return joined([...lambdas.map(({ body }) => afterAll(body, entry, own)), ...own.jumps.return]);
  });
}

/** `turn` gives the state in which the loop goes round again. */
function afterLoop(state: State, flow: Flow, turn: (entry: State, inner: Flow) => State): State {
  for (let entry = state; ;) {
    const inner = { ...flow, jumps: { break: [], continue: [], return: flow.jumps.return } };
    const next = joined([entry, turn(entry, inner)]);
    if (next?.size === entry?.size) return joined(inner.jumps.break);
    entry = next;
  }
}

function joined(states: readonly State[]): State {
  const reached = states.filter((state) => state !== undefined);
  return reached.length === 0 ? undefined : new Map(reached.flatMap((state) => [...state]));
}

function write(
  place: Expression,
  type: Type,
  span: Span,
  state: State,
  { holders }: Flow,
  isKept: (holder: Expression) => boolean = () => false,
): State {
  if (!state) return state;
  const lost = [...holders].flatMap(([alias, around]) => {
    const holder = around.find((each) => replaces(place, type, each) !== "never" && !isKept(each));
    return holder ? [[alias, { holder, span }] as const] : [];
  });
  return lost.length === 0 ? state : new Map([...lost, ...state]);
}

/** Reports the name that a place starts from, if it is stale. */
function use(place: Expression, state: State, { scope, reported }: Flow): State {
  let named: Expression | undefined = place;
  while (named && !named.alias) named = parentOf(named);
  const alias = named?.alias;
  const loss = alias && state?.get(alias);
  if (!named || !loss || reported.has(alias)) return state;
  reported.add(alias);
  const change = isListType(loss.holder.type) ? "resize" : "leave null in";
  reportProblem(scope, {
    entry: placeProblems.staleName,
    span: loss.span,
    details: { change, holder: quoted(loss.holder), name: alias.name || "this loop's pattern" },
    related: [{ span: named.span, message: "it is used here afterwards" }],
  });
  return state;
}
