/**
 * Lazy buffers. `a * x + y` and `xs.map(f)` emit nothing where they stand: each element is computed where it is
 * used, which is what fuses a chain into one loop. That is wrong if a source is written in between (`hazards.ts`),
 * and slow if elements are computed again and again (here). Either marks the site, and the next attempt stores it.
 */
import { computeOf } from "../../ir/definitions.ts";
import { sameOperand, type Operand } from "../../ir/ir.ts";
import type { Scope } from "../../ir/builder.ts";
import type { Builder } from "../builder.ts";
import type { Site } from "../sites.ts";
import type { Staged, View } from "../values/staged.ts";
import { mapPayloads } from "../values/tagged.ts";
import type { Deferral, OpenLoop, Timeline } from "./timeline.ts";
import { zeroOf } from "../values/values.ts";

/** Running a few operations in each of two loops costs less than a trip through memory. */
const CHEAP_WORK = 6;
const MOST_COPIES = 16;

/** Runs an action as if it stood where `postpone` was called. */
export type Resume = (action: () => Staged, repeated?: boolean) => Staged;

export function postpone(builder: Builder): Resume {
  const { cursor, site, timeline } = builder;
  const since = timeline.tick();
  const resume: Resume = (action, repeated = false) => {
    const outer = timeline.deferral;
    timeline.deferral = { site, since, repeated, outer };
    const result = builder.at({ ...cursor, depth: builder.cursor.depth + 1 }, action);
    timeline.deferral = outer;
    return postponeParts(result, resume);
  };
  return resume;
}

/** A large fixed array inside an element is read later still, and has to be as of the same moment. */
export function postponeParts<Value extends Staged>(value: Value, resume: Resume): Value {
  if (value.kind === "tuple") return { ...value, parts: value.parts.map((part) => postponeParts(part, resume)) };
  if (value.kind === "tagged") return mapPayloads(value, (payload) => postponeParts(payload, resume)) as Value;
  if (value.kind !== "view") return value;
  const { at, touch } = value;
  const asOf: View["asOf"] = (action) => resume(() => (value.asOf ? value.asOf(action) : action()));
  return { ...value, asOf, at: (indices) => resume(() => at(indices)), touch: touch && (() => resume(touch)) };
}

interface Use {
  readonly indices: readonly Operand[];
  readonly loop?: OpenLoop;
  readonly scope: Scope;
  readonly value: Staged;
}

/** The view, with its uses watched. */
export function watch(builder: Builder, view: View): View {
  const { site, timeline } = builder;
  const resume = postpone(builder);
  const home = timeline.loop;
  const uses: Use[] = [];
  let work = 0;

  function at(indices: readonly Operand[]): Staged {
    const isSame = (use: Use): boolean => use.indices.every((index, axis) => sameOperand(index, indices[axis]));
    const earlier = uses.find((use) => isSame(use) && builder.sees(use.scope));
    if (earlier) return earlier.value;

    const { loop } = timeline;
    const { scope } = builder;
    const looped = loop === home ? [] : uses.filter((use) => use.loop !== home && !isSame(use));
    const isWindow = looped.some((use) => shareLoop(use.loop, loop, home));
    if (work > 0 && (isWindow || uses.length >= MOST_COPIES)) builder.storeNextTime(site, "repeated");
    if (work > CHEAP_WORK && looped.length > 0) builder.storeNextTime(site, "repeated");
    // This attempt is thrown away, and going on would multiply the work by the taps of each chained window.
    if (site.store) return zeroOf(builder, view.element);

    const repeats = revisits(indices, timeline, home);
    const before = builder.work;
    const value = resume(() => view.at(indices), repeats);
    work = builder.work - before;
    if (repeats && work > 0 && !isInsideRepeat(timeline.deferral, site)) builder.storeNextTime(site, "repeated");
    if (work > 0) uses.push({ indices, loop, scope, value });
    return value;
  }
  return { ...view, at };
}

/** Whether the loops begun since `home` may come to one element many times: each must move an index of its own. */
function revisits(indices: readonly Operand[], timeline: Timeline, home: OpenLoop | undefined): boolean {
  const follows = (operand: Operand, loop: OpenLoop, depth = 0): boolean => {
    if (operand.kind === "literal" || depth > 6) return false;
    const definition = computeOf(timeline.definitions, operand);
    if (!definition || !["add", "subtract", "multiply"].includes(definition.operation)) return operand === loop.index;
    return definition.operands.some((inner) => follows(inner, loop, depth + 1));
  };
  const free = [...indices];
  for (let loop = timeline.loop; loop && loop !== home; loop = loop.outer) {
    const axis = free.findIndex((index) => follows(index, loop));
    if (axis < 0) return true;
    free.splice(axis, 1);
  }
  return false;
}

function shareLoop(a: OpenLoop | undefined, b: OpenLoop | undefined, home: OpenLoop | undefined): boolean {
  const outermost = (loop: OpenLoop | undefined): OpenLoop | undefined =>
    loop && loop.outer !== home ? outermost(loop.outer) : loop;
  return outermost(a) === outermost(b);
}

/** Once the outer buffer is stored, the inner one may be read just once. */
function isInsideRepeat(deferral: Deferral | undefined, site: Site): boolean {
  return (
    deferral !== undefined && ((deferral.repeated && deferral.site !== site) || isInsideRepeat(deferral.outer, site))
  );
}
