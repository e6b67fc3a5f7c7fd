/**
 * Loop fission: moves the work that could take lanes out of a loop whose other work must run in order.
 *
 *     for (i) { gain[i] = sqrt(x[i]); level[i] = level[i - 1] * k + gain[i] }
 *       →   for (i) gain[i] = sqrt(x[i]);  for (i) level[i] = level[i - 1] * k + gain[i]
 */
import { sizeOf, timeOf } from "../../analysis/cost.ts";
import type { Dependence } from "../../analysis/dependence/dependence.ts";
import { effectsOf } from "../../analysis/effects.ts";
import type { For } from "../../analysis/loops.ts";
import type { Facts } from "../../analysis/ranges/facts.ts";
import { carriedBy } from "../../analysis/reductions.ts";
import {
  storedScalar,
  type Body,
  type IrFunction,
  type Operand,
  type Statement,
  type StatementOf,
} from "../../ir/ir.ts";
import { cloneBody } from "../../ir/rewrite.ts";
import { operandsOf, someStatement, walk } from "../../ir/walk.ts";
import { isImported } from "../webassembly/expand-vectors.ts";
import { lanesPerRegister } from "../webassembly/registers.ts";
import { latencyOf } from "./latency.ts";
import { dependencesIn, hasLanes, holdsLoop, obstacleOf, reportDone, reportRefused, rewriteNests } from "./nest.ts";
import type { NestContext } from "./nest.ts";

type Store = StatementOf<"store">;

/** The two loops' bodies. Arithmetic and loads that both need are in both. */
interface Parts {
  readonly free: Body;
  readonly ordered: Body;
}

export function distributeLoops(fn: IrFunction, context: NestContext): IrFunction {
  return rewriteNests(fn, context, {
    applies: (loop) => !holdsLoop(loop.body) && !effectsOf(loop).throws && loop.body.filter(hasEffect).length > 1,
    rewrite: (loop, facts, around) =>
      [...around, loop].some((outer) => hasLanes(outer, facts, context)) ? undefined : distribute(loop, facts, context),
  });
}

function hasEffect({ kind }: Statement): boolean {
  return kind !== "compute" && kind !== "load" && kind !== "get";
}

function distribute(loop: For, facts: Facts, context: NestContext): Body | undefined {
  const dependences = [...dependencesIn(loop, facts).all()];
  const stores = freeStoresIn(loop, dependences);
  const others = loop.body.filter((statement) => hasEffect(statement) && !stores.some((store) => store === statement));
  const mustWait =
    dependences.some(({ carrier }) => carrier) || carriedBy(loop.body).some(({ kind }) => kind !== "reduction");
  if (stores.length === 0 || others.length === 0 || !mustWait) return undefined;

  const free = sliceOf(loop.body, stores);
  const reloadable = stores.filter((store) => canReload(store, dependences));
  const freeFirst = { free, ordered: sliceOf(withReloads(loop.body, reloadable), others) };
  const freeLast = { free, ordered: sliceOf(loop.body, others) };
  const conflict = reversedBy(free, freeFirst.ordered, dependences);
  const parts = conflict ? freeLast : freeFirst;
  if (!isWorthwhile(loop, parts, facts, context)) return undefined;
  if (conflict && reversedBy(freeLast.ordered, free, dependences))
    return reportRefused(context, loop, "give lanes to a part of it", obstacleOf(conflict));
  if (!context.budget.spend(sizeOf(free))) return undefined;

  reportDone(context, loop, "the work that can take lanes runs in a loop of its own");
  const bodies = conflict ? [parts.ordered, free] : [free, parts.ordered];
  return bodies.flatMap((body) => cloneBody([{ ...loop, body }]));
}

/** The stores that need no variable, and that depend on each other only within an iteration. */
function freeStoresIn({ body }: For, dependences: readonly Dependence[]): Store[] {
  const carried = dependences.filter(({ carrier }) => carrier);
  const stores: Store[] = [];
  for (const store of body.filter((statement) => statement.kind === "store")) {
    const slice = sliceOf(body, [...stores, store]);
    const isWithin = ({ source, sink }: Dependence): boolean =>
      holds(slice, source.statement) && holds(slice, sink.statement);
    if (!slice.some(({ kind }) => kind === "get") && !carried.some(isWithin)) stores.push(store);
  }
  return stores;
}

/** `roots`, and the statements that give them their values. */
function sliceOf(body: Body, roots: readonly Statement[]): Body {
  const needed = new Set<Operand>();
  return body
    .toReversed()
    .filter((statement) => {
      const isNeeded = roots.includes(statement) || ("result" in statement && needed.has(statement.result));
      if (isNeeded) walk([statement], (inner) => operandsOf(inner).forEach((operand) => needed.add(operand)));
      return isNeeded;
    })
    .reverse();
}

/** Whether the element still holds the very value that was stored, once the whole first loop has run. */
function canReload(store: Store, dependences: readonly Dependence[]): boolean {
  const isOverwritten = dependences.some(({ source, sink }) => source.statement === store && sink.writes);
  return storedScalar(store.access) === store.value.type && !isOverwritten;
}

/** The second loop reads what the first has stored, and need not compute it again. */
function withReloads(body: Body, stores: readonly Store[]): Body {
  const defined = new Set<Operand>();
  const isOwn = (operand: Operand): boolean => body.some((other) => "result" in other && other.result === operand);
  return body.map((statement) => {
    if (!("result" in statement)) return statement;
    const { result, span } = statement;
    const isAddressKnown = (store: Store): boolean =>
      operandsOf(store)
        .slice(0, -1)
        .every((operand) => defined.has(operand) || !isOwn(operand));
    const store = stores.find((store) => store.value === result && isAddressKnown(store));
    defined.add(result);
    return store ? { kind: "load", span, result, access: store.access } : statement;
  });
}

/** A dependence from the second loop's work to the first's. */
function reversedBy(first: Body, second: Body, dependences: readonly Dependence[]): Dependence | undefined {
  return dependences.find(({ source, sink }) => holds(second, source.statement) && holds(first, sink.statement));
}

function holds(body: Body, statement: Statement): boolean {
  return someStatement(body, (other) => other === statement);
}

/** While an iteration waits for the one before, the processor does the free work at no cost. */
function isWorthwhile(loop: For, { free, ordered }: Parts, facts: Facts, { target, targets }: NestContext): boolean {
  if (free.some((statement) => statement.kind === "compute" && isImported(statement))) return false;
  const { times } = targets.webassembly;
  const stored = free.flatMap((statement) => (statement.kind === "store" ? [statement.value] : []));
  const lanes = Math.min(...stored.map((value) => lanesPerRegister(targets.webassembly, value)));
  const latency = latencyOf(loop, facts, target);
  const apart = timeOf(free, times) / lanes + Math.max(timeOf(ordered, times), latency);
  return apart < target.worthwhile * Math.max(timeOf(loop.body, times), latency);
}
