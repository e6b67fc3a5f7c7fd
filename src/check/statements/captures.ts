/**
 * The rules about what lambdas capture and what `mut` arguments share. They follow function values through
 * `const`s and parameters, so they run once every body is checked.
 */
import { encloses } from "../../../grammar/source.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { parentOf, pathTo, rootOf } from "../../typed/paths.ts";
import type { Expression, ExpressionOf, Instance, Lambda, Local } from "../../typed/tree.ts";
import { calleeOf, childrenOf, mutArguments, placesWritten, type TypedNode } from "../../typed/walk.ts";
import { declarationScope, type Checker, type Module, type Scope } from "../context.ts";
import { freeLocals } from "../expressions/nodes.ts";
import { quoted, report, reportProblem } from "../report.ts";
import { holdsFunction } from "../types/type-rules.ts";
import { checkLaterArguments, checkPartsBesideLists } from "./holders.ts";
import { overlapOf } from "./overlap.ts";
import { checkStaleNames } from "./stale-places.ts";

/** That of a function, or the value of a top-level `const` that holds functions. */
interface CheckedBody {
  readonly nodes: readonly TypedNode[];
  readonly scope: Scope;
  readonly instance?: Instance;
}

/** Where function values come from. */
interface Flows {
  readonly definitions: Map<Local, Expression>;
  /** What is passed for each parameter, at any call. */
  readonly passed: Map<Local, Expression[]>;
  readonly homes: Map<Lambda, Scope>;
}

export function checkCaptures(modules: readonly Module[], checker: Checker): void {
  const bodies = bodiesIn(modules, checker);
  const flows: Flows = { definitions: new Map(), passed: new Map(), homes: new Map() };
  for (const body of bodies) for (const node of body.nodes) noteFlows(node, body.scope, flows);
  const pure = new Set<Local | Lambda>();
  for (const body of bodies) {
    const roots = body.instance?.body ?? body.nodes.slice(0, 1);
    checkStaleNames(roots, body.nodes, body.scope, (value) => lambdasIn(value, definitionOf(flows)));
    for (const node of body.nodes) {
      if (node.kind === "call") checkCall(node, body, flows);
      else if (node.kind === "return" && node.value) checkReturned(node.value, body.scope, flows);
      else if (node.kind === "generate" || node.kind === "map" || node.kind === "filter") {
        requirePure(node.callback, node, flows, pure);
      } else if (node.kind === "derivative") requirePure(node.callee, node, flows, pure);
    }
  }
}

function bodiesIn(modules: readonly Module[], checker: Checker): CheckedBody[] {
  const functions = [...checker.instances.values()].map(({ instance, scope }) => ({
    nodes: nodesIn(instance.body),
    scope,
    instance,
  }));
  const globals = modules.flatMap(({ entities }) =>
    entities.flatMap((entity) =>
      typeof entity.value === "object" && entity.value.kind === "global" && !entity.kernel
        ? [{ nodes: nodesIn([entity.value.global.value]), scope: declarationScope(checker, entity) }]
        : [],
    ),
  );
  return [...functions, ...globals];
}

/** Parents first. It enters lambdas, but not globals. */
function nodesIn(roots: readonly TypedNode[]): TypedNode[] {
  const nodes = [...roots];
  for (const node of nodes) if (node.kind !== "global") for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

function noteFlows(node: TypedNode, scope: Scope, { definitions, passed, homes }: Flows): void {
  if (node.kind === "lambda") homes.set(node.lambda, scope);
  for (const { local, value } of node.kind === "let" ? node.bindings : node.kind === "declare" ? [node] : []) {
    if (holdsFunction(local.type)) definitions.set(local, value);
  }
  if (node.kind === "forOf" && holdsFunction(node.element.type)) definitions.set(node.element, node.sequence);
  if (node.kind !== "call" && node.kind !== "apply") return;
  const parameters = node.kind === "call" ? node.target.parameters : lambdaBehind(node.callee, definitions)?.parameters;
  node.arguments.forEach((argument, i) => {
    if (!parameters || !holdsFunction(argument.type)) return;
    if (!passed.get(parameters[i])?.push(argument)) passed.set(parameters[i], [argument]);
  });
}

function lambdaBehind(value: Expression | undefined, definitions: Flows["definitions"]): Lambda | undefined {
  if (value?.kind === "local") return lambdaBehind(definitions.get(value.local), definitions);
  if (value?.kind === "global" || value?.kind === "let") {
    return lambdaBehind(value.kind === "let" ? value.value : value.global.value, definitions);
  }
  return value?.kind === "lambda" ? value.lambda : undefined;
}

/** The lambdas that calling `value` may run, but for those in `seen`. `sources` says what a local may hold. */
function lambdasIn(
  value: Expression,
  sources: (local: Local) => readonly Expression[],
  seen = new Set<Local | Lambda>(),
): Lambda[] {
  const found: Lambda[] = [];
  const queue: TypedNode[] = [value];
  const follow = (local: Local): void => {
    if (seen.has(local) || !holdsFunction(local.type)) return;
    seen.add(local);
    for (const source of sources(local)) queue.push(source);
  };
  for (const node of queue) {
    if (!("type" in node) || !holdsFunction(node.type) || node.kind === "global") continue;
    if (node.kind === "local") follow(node.local);
    else if (node.kind !== "lambda") queue.push(...(node.kind === "let" ? [node.value] : childrenOf(node)));
    else if (!seen.has(node.lambda)) {
      seen.add(node.lambda);
      found.push(node.lambda);
      node.lambda.captures.forEach(follow);
    }
  }
  return found;
}

function definitionOf({ definitions }: Flows): (local: Local) => Expression[] {
  return (local) => [definitions.get(local) ?? []].flat();
}

/** The fault lies where the function is handed over, or more exactly at the assignment if that is written there. */
function requirePure(callback: Expression, user: Expression, flows: Flows, pure: Set<Local | Lambda>): void {
  const handed = [callback];
  const sources = (local: Local): Expression[] => {
    handed.push(...(flows.passed.get(local) ?? []));
    return definitionOf(flows)(local);
  };
  for (const value of handed) {
    for (const lambda of lambdasIn(value, sources, pure)) {
      const scope = flows.homes.get(lambda);
      if (!scope || lambda.captures.every(({ mode }) => mode === "value")) continue;
      for (const { place } of nodesIn(lambda.body).flatMap(placesWritten)) {
        const root = rootOf(place);
        if (!root || !lambda.captures.includes(root)) continue;
        const isWrittenOut = encloses(value.span, place.span);
        reportProblem(scope, {
          entry: callProblems.impureLambda,
          span: isWrittenOut ? place.span : value.span,
          details: { name: root.name, user: user.kind },
          related: [
            ...(isWrittenOut ? [] : [{ span: place.span, message: "it assigns here" }]),
            ...(value === callback ? [] : [{ span: user.span, message: `it reaches \`${user.kind}\` here` }]),
          ],
        });
      }
    }
  }
}

function checkReturned(value: Expression, scope: Scope, flows: Flows): void {
  const variable = lambdasIn(value, definitionOf(flows))
    .flatMap((lambda) => lambda.captures)
    .find(({ mode }) => mode !== "value");
  if (variable) report(scope, callProblems.escapingCapture, value.span, { name: variable.name, mode: variable.mode });
}

function checkCall(call: ExpressionOf<"call">, body: CheckedBody, flows: Flows): void {
  const { scope } = body;
  checkLaterArguments(call, scope);
  checkPartsBesideLists(call, scope);
  const written = mutArguments(call).map(({ place }) => place);
  const functions = call.arguments.filter(({ type }) => holdsFunction(type));
  const lambdas = written.length > 0 ? functions.flatMap((value) => lambdasIn(value, definitionOf(flows))) : [];
  for (const [i, place] of written.entries()) {
    const other = written.slice(0, i).find((earlier) => overlapOf(earlier, place) === "always");
    if (other) {
      report(scope, callProblems.overlappingArguments, place.span, { first: quoted(other), second: quoted(place) });
    } else if (lambdas.some((lambda) => mentions(lambda, place))) {
      report(scope, callProblems.capturedArgument, place.span, { place: quoted(place) });
    }
  }
  const changed = functions.find((value) => isChangedInRecursion(value, call, body, flows));
  if (changed) report(scope, callProblems.changedFunction, changed.span, { name: call.target.name });
}

/** A lambda's own indices are not known at the call, so no test there could tell the two apart. */
function mentions(lambda: Lambda, place: Expression): boolean {
  const root = rootOf(place);
  if (!root || !lambda.captures.includes(root)) return false;
  const places = nodesIn(lambda.body)
    .filter((node) => "type" in node)
    .filter((node) => rootOf(node) === root);
  const inner = new Set(places.map(parentOf));
  return places.some((each) => !inner.has(each) && overlapOf(each, place) !== "never");
}

/** Each turn of such a recursion would need a new copy of the function. */
function isChangedInRecursion(
  value: Expression,
  call: ExpressionOf<"call">,
  { instance }: CheckedBody,
  flows: Flows,
): boolean {
  if (!instance) return false;
  let [source] = pathTo(value.kind === "convert" ? value.operand : value);
  while (source.kind === "local" && flows.definitions.has(source.local)) [source] = definitionOf(flows)(source.local);
  const position = source.kind === "local" ? instance.parameters.indexOf(source.local) : -1;
  if (call.target === instance) return position !== call.arguments.indexOf(value);
  const wraps =
    position < 0 &&
    freeLocals([source]).some((local) => holdsFunction(local.type) && instance.parameters.includes(local));
  return wraps && reaches(call.target, instance);
}

function reaches(from: Instance, to: Instance): boolean {
  const reached = new Set([from]);
  for (const { body } of reached) for (const node of nodesIn(body)) reached.add(calleeOf(node) ?? from);
  return reached.has(to);
}
