/**
 * Spares a dev server the optimizing of what an edit has not touched. Exports that share no function are optimized
 * apart, and a group whose specialized IR is the same as last time, but for where its source lies, gets last time's
 * result with its spans moved.
 *
 * The output is the same as without it. That rests on one rule: a pass may ask whether two spans are the same, but
 * may use their text and position only in a problem or a note. A group with a problem is not kept, and notes are not
 * given again.
 */
import { keyOfSpan, type Span } from "../../grammar/source.ts";
import type { IrExport, IrProgram } from "../ir/ir.ts";
import type { SimdProgram } from "../ir/kernel.ts";
import { reachable } from "../ir/walk.ts";
import type { StageContext } from "../stage.ts";

/** What the stages between specializing and emitting make of a program. */
export interface Improved {
  /** After the passes that every output gets. Each target starts from this. */
  readonly optimized: IrProgram;
  /** What the optimized style prints as TypeScript. */
  readonly javascript?: IrProgram;
  readonly simd?: SimdProgram;
}

/** The groups of a module's last compilation, by their description. It serves one set of options. */
export type Memory = Map<string, { readonly anchors: readonly object[]; readonly improved: Improved }>;

type Improve = (program: IrProgram, stage: StageContext) => Improved;

export function reusing(memory: Memory, program: IrProgram, stage: StageContext, improve: Improve): Improved {
  const earlier = new Map(memory);
  memory.clear();
  const apart: StageContext = { ...stage, problems: [], notes: [] };
  const parts = groupsOf(program).map((group) => {
    const { description, anchors } = describe(group);
    const known = earlier.get(description);
    const problems = apart.problems.length;
    const improved = (known && moved(known.improved, known.anchors, anchors)) ?? improve(group, apart);
    if (apart.problems.length === problems) memory.set(description, { anchors, improved });
    return improved;
  });
  const whole = joined(parts);
  if (!whole) return improve(program, stage);
  for (const problem of apart.problems) stage.problems.push(problem);
  return whole;
}

/** The smallest programs that share no function. */
function groupsOf({ functions, exports }: IrProgram): IrProgram[] {
  const leaders = new Map<string, string>();
  const leaderOf = (name: string): string => {
    while (leaders.has(name)) name = leaders.get(name)!;
    return name;
  };
  for (const { source } of exports) {
    for (const callee of reachable(functions, [source.name]).keys()) {
      const [leader, other] = [leaderOf(callee), leaderOf(source.name)];
      if (leader !== other) leaders.set(other, leader);
    }
  }
  const groups = new Map<string, IrExport[]>();
  for (const exported of exports) {
    const leader = leaderOf(exported.source.name);
    if (!groups.get(leader)?.push(exported)) groups.set(leader, [exported]);
  }
  return [...groups.values()].map((members) => {
    const names = members.map(({ source }) => source.name);
    return { exports: members, functions: reachable(functions, names) };
  });
}

/**
 * A text that two groups share only if they are the same graph of plain data. The anchors are what it leaves out, in
 * the order that it meets them: the exports' typed trees, of which passes read only the flags, and the spans.
 */
function describe({ functions, exports }: IrProgram): { description: string; anchors: object[] } {
  const words: unknown[] = [];
  const anchors: object[] = exports.map(({ source }) => source);
  const seen = new Map<unknown, number>();
  const numberOf = (thing: unknown): number => seen.get(thing) ?? seen.set(thing, seen.size).size - 1;

  function visit(value: unknown): void {
    if (typeof value === "string") return void words.push(JSON.stringify(value));
    if (!isObject(value)) return void words.push(Object.is(value, -0) ? "-0" : String(value));
    const isNew = !seen.has(value);
    words.push(`#${numberOf(value)}`);
    if (!isNew) return;
    if (isSpan(value)) {
      anchors.push(value);
      return void words.push(`@${numberOf(keyOfSpan(value))}`);
    }
    words.push("{");
    for (const entry of Symbol.iterator in value ? (value as Iterable<unknown>) : Object.entries(value).flat()) {
      visit(entry);
    }
    words.push("}");
  }

  visit(functions);
  for (const { source, ...shapes } of exports) {
    visit([shapes, Object.entries(source).filter(([, field]) => !isObject(field) || isSpan(field))]);
  }
  return { description: words.join(" "), anchors };
}

/**
 * With each anchor replaced by its counterpart. Only what leads to one is copied, so values, variables and buffers
 * keep their identity. Undefined if a pass has made a span of its own.
 */
function moved(improved: Improved, from: readonly object[], to: readonly object[]): Improved | undefined {
  const copies = new Map<object, unknown>(from.map((anchor, i) => [anchor, to[i]]));
  let isComplete = true;

  function move(value: unknown): unknown {
    if (!isObject(value)) return value;
    let copy = copies.get(value);
    if (copy === undefined) copies.set(value, (copy = copyOf(value)));
    return copy;
  }

  function copyOf(value: object): object {
    if (value instanceof Map) return new Map([...value].map(([key, entry]) => [move(key), move(entry)]));
    if (value instanceof Set) return new Set([...value].map(move));
    if (Array.isArray(value)) return value.every((entry) => Object.is(move(entry), entry)) ? value : value.map(move);
    if (isSpan(value)) {
      isComplete = false;
      return value;
    }
    let copy: Record<string, unknown> | undefined;
    for (const [key, field] of Object.entries(value)) {
      const changed = move(field);
      if (!Object.is(changed, field)) (copy ??= { ...value })[key] = changed;
    }
    return copy ?? value;
  }

  const result = move(improved) as Improved;
  return isComplete ? result : undefined;
}

/** Undefined if there is no part, or a pass has given a new function a name that another part has. */
function joined(parts: readonly Improved[]): Improved | undefined {
  if (parts.length === 0) return undefined;
  const names = parts.flatMap(({ optimized, javascript, simd }) => [
    ...new Set([
      ...optimized.functions.keys(),
      ...(javascript?.functions.keys() ?? []),
      ...[...(simd?.values() ?? [])].flatMap(({ functions }) => functions.map(({ name }) => name)),
    ]),
  ]);
  if (new Set(names).size < names.length) return undefined;
  const together = (programs: readonly IrProgram[]): IrProgram => ({
    functions: new Map(programs.flatMap(({ functions }) => [...functions])),
    exports: programs.flatMap(({ exports }) => exports),
  });
  return {
    optimized: together(parts.map(({ optimized }) => optimized)),
    javascript: parts[0].javascript && together(parts.map(({ javascript }) => javascript!)),
    simd: parts[0].simd && new Map(parts.flatMap(({ simd }) => [...simd!])),
  };
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function isSpan(value: object): value is Span {
  return "file" in value && "start" in value;
}
