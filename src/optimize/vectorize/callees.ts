/**
 * Decides whether a call can run in lanes, through a copy of its callee that takes and gives vectors. The callee may
 * read memory, but not write or allocate any.
 */
import { effectsOf } from "../../analysis/effects.ts";
import { mayShare } from "../../analysis/aliasing.ts";
import type { IrFunction, Statement, StatementOf } from "../../ir/ir.ts";
import { someStatement, statementsIn } from "../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { divergenceInFunction, isUniform, type Divergence } from "./divergence.ts";
import { factsOf, type FunctionFacts } from "./facts.ts";
import { groupAccesses } from "./groups.ts";
import type { LaneBody } from "./lanes.ts";
import { calls, type Obstacle } from "./explain/obstacles.ts";

export type Call = StatementOf<"call">;

export interface Callee {
  readonly fn: IrFunction;
  readonly lanes: LaneBody;
  /** Tells the copies of one function apart: by which parameters vary, and by what a failed check does. */
  readonly variant: string;
  /** The copy has a last result that says whether a check failed. The caller's scalar loop then takes over. */
  readonly mayGiveUp: boolean;
  /** It has a `while`, which lanes that should never have started might not leave. */
  readonly mayNotEnd: boolean;
}

/** The deepest chain of calls, and the most scalars that one may take and give. */
const DEEPEST = 16;
const LONGEST_SIGNATURE = 100;

/** A function that is being looked at has an entry of undefined, which ends a recursion. */
const known = new WeakMap<IrFunction, Map<string, Callee | undefined>>();

/** The callee of each call among `statements`. `replayed` has those that come before any store. */
export function calleesOf(
  facts: FunctionFacts,
  { body, divergence, replayed }: Pick<LaneBody, "body" | "divergence" | "replayed">,
  target: WebAssemblyTarget,
  depth = 0,
): Map<Statement, Callee> | Obstacle {
  const statements = statementsIn(body);
  const stored = statements.flatMap((statement) => (statement.kind === "store" ? [statement.access.buffer] : []));
  const callees = new Map<Statement, Callee>();
  for (const call of statements.filter((statement) => statement.kind === "call")) {
    const readsStored = call.bufferParameters.find((passed) => stored.some((own) => mayShare(facts.fn, passed, own)));
    if (readsStored) return calls(call, `may read the \`${readsStored.name}\` that the loop writes`);
    const callee = depth < DEEPEST ? calleeOf(facts, call, divergence, replayed.has(call), target, depth) : undefined;
    if (!callee) return calls(call, hasEffects(facts.functions.get(call.callee)) ? "writes memory" : undefined);
    callees.set(call, callee);
  }
  return callees;
}

function calleeOf(
  { functions }: FunctionFacts,
  call: Call,
  caller: Divergence,
  replays: boolean,
  target: WebAssemblyTarget,
  depth: number,
): Callee | undefined {
  const fn = functions.get(call.callee);
  if (!fn || hasEffects(fn) || fn.parameters.length + fn.results.length > LONGEST_SIGNATURE) return undefined;
  const varies = call.parameters.map((operand) => !isUniform(caller, operand));
  const mayGiveUp = replays && effectsOf(fn.body).throws;
  const variant = varies.map((varying) => (varying ? "v" : "u")).join("") + (mayGiveUp ? " replayed" : "");
  const variants = known.get(fn) ?? new Map<string, Callee | undefined>();
  if (variants.has(variant)) return variants.get(variant);
  known.set(fn, variants.set(variant, undefined));

  const { body } = fn;
  const facts = factsOf(fn, functions);
  const statements = statementsIn(body);
  const divergence = divergenceInFunction(
    fn.parameters.filter((_, place) => varies[place]),
    body,
  );
  const replayed = new Set(mayGiveUp ? statements.filter(({ kind }) => kind === "check" || kind === "call") : []);
  const callees = calleesOf(facts, { body, divergence, replayed }, target, depth + 1);
  if ("reason" in callees) return undefined;
  const groups = groupAccesses(facts, divergence, body, target);
  const carriesNothing = { orderedSums: [], scans: [], compactions: [], seeksRecords: false, resumes: false };
  const lanes = { body, label: { name: fn.name }, divergence, groups, replayed, callees, ...carriesNothing };
  const mayNotEnd = statements.some((inner) => inner.kind === "loop" || callees.get(inner)?.mayNotEnd);
  variants.set(variant, { fn, lanes, variant, mayGiveUp, mayNotEnd });
  return variants.get(variant);
}

function hasEffects(fn: IrFunction | undefined): boolean {
  if (!fn) return false;
  const writes = someStatement(fn.body, ({ kind }) => kind === "store" || kind === "allocate");
  return writes || fn.bufferResults.length > 0;
}
