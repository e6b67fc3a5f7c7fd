/** Brings a function into the form that reverse mode works on. Its results do not change. */
import { isRecursive } from "../../analysis/calls.ts";
import { alwaysExits, effectsOf } from "../../analysis/effects.ts";
import { Builder, copy } from "../../ir/builder.ts";
import { definitionsIn } from "../../ir/definitions.ts";
import { inlineFunction } from "../../ir/inline.ts";
import {
  constantTrips,
  int,
  isLoop,
  type Body,
  type IrFunction,
  type StatementOf,
  type Variable,
} from "../../ir/ir.ts";
import { cloneBody, rewriteStatements } from "../../ir/rewrite.ts";
import { buffersMadeBy, countStatements, someStatement } from "../../ir/walk.ts";
import { calleeOf, type Call, type Callees } from "../callees.ts";
import { exitsAsFlags } from "./exits.ts";
import { measureRooms, type Rooms } from "./rooms.ts";

export interface Prepared extends Rooms {
  /** The variables that stand for exits. Each is false as an iteration begins. */
  readonly flags: ReadonlySet<Variable>;
}

export interface Preparation extends Callees {
  /** The callees that tell the sizes of their buffers, by their new names. Undefined while one is being prepared. */
  readonly prepared: Map<string, Prepared | undefined>;
}

/** How many statements may be inlined into one function. */
const INLINING_BUDGET = 2000;
/** The longest loop that is written out. */
const UNROLLED = { trips: 16, statements: 600 };

export function prepare(job: Preparation, source: IrFunction): Prepared {
  const opened = unrollShortLoops(inlineCalls(job, source.body));
  const plain = job.straighten({ ...source, body: readInvariantsFirst(opened) });
  const { body, flags } = exitsAsFlags(plain.body);
  return { ...measureRooms({ ...plain, body }, (call) => calleeWithRooms(job, call)), flags };
}

/** A call must put on the tape what its caller could have computed again, so few are left but those that recurse. */
function inlineCalls(callees: Callees, top: Body): Body {
  let budget = INLINING_BUDGET;
  const inlineAll = (body: Body): Body =>
    rewriteStatements(body, (call) => {
      if (call.kind !== "call") return undefined;
      const callee = callees.functions.get(call.callee);
      const size = callee ? 1 + countStatements(callee.body) : Infinity;
      if (!callee || size > budget || isRecursive(callees.functions, callee)) return undefined;
      budget -= size;
      const inlined = inlineFunction(callee, call.parameters, call.bufferParameters, call.bufferResults);
      const results = call.results.map((result, i) => copy(call.span, result, inlined.results[i]));
      return [...inlineAll(inlined.body), ...results];
    });
  return inlineAll(top);
}

/** Written out, a loop over a small array keeps its values in scope, and needs neither a tape nor a second run. */
function unrollShortLoops(body: Body): Body {
  return rewriteStatements(body, (loop) => {
    if (loop.kind !== "for" || loop.start.kind !== "literal") return undefined;
    const trips = constantTrips(loop) ?? Infinity;
    if (trips > UNROLLED.trips || trips * countStatements(loop.body) > UNROLLED.statements) return undefined;
    if (someStatement(loop.body, (inner) => isLoop(inner) || buffersMadeBy(inner).length > 0)) return undefined;
    if (alwaysExits(loop.body) || switchesOnInvariant(loop)) return undefined;
    const { span, label, index, start, step } = loop;
    const copies = Array.from({ length: trips }, (_, trip) =>
      cloneBody(loop.body, new Map([[index, int(start.value + trip * step)]])),
    );
    return [{ kind: "block", span, label, body: copies.flat() }];
  });
}

/** Such a `switch` would not fold, and would be repeated with all its cases. */
function switchesOnInvariant({ body, index }: StatementOf<"for">): boolean {
  const inside = definitionsIn(body);
  return someStatement(body, (inner) => inner.kind === "switch" && inner.index !== index && !inside.has(inner.index));
}

/** Reads before each loop the variables that it does not set. Tidying then uses those values inside, so they are kept once. */
function readInvariantsFirst(body: Body): Body {
  return rewriteStatements(body, (loop) => {
    if (!isLoop(loop)) return undefined;
    const { gets, sets } = effectsOf(loop);
    const build = new Builder(loop);
    for (const variable of gets) if (!sets.has(variable)) build.get(variable);
    return [...build.statements, loop];
  });
}

function calleeWithRooms(job: Preparation, call: Call): string {
  const name = `${call.callee} with rooms`;
  if (job.prepared.has(name)) return name;
  job.prepared.set(name, undefined);
  const prepared = prepare(job, { ...calleeOf(job, call), name });
  job.prepared.set(name, prepared);
  job.functions.set(name, prepared.fn);
  return name;
}
