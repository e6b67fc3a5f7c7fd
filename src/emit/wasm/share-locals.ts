/**
 * Lets locals that are never needed at the same time be one. An engine makes the same machine code of either form, but
 * a few small numbers that come again and again compress far better than a thousand different ones.
 *
 *     (local.set $a …) (local.set $b (f64.neg (local.get $a)))   →   (local.set $a …) (local.set $a (f64.neg (local.get $a)))
 */
import type { Node } from "./tree.ts";

/** A list of statements, by when it starts and ends. Time counts the mentions of locals, in the order that they run. */
interface Region {
  readonly isLoop: boolean;
  readonly start: number;
  end: number;
}

interface Lifetime {
  readonly start: number;
  /** Where it is first set. That statement runs before all that follow it there. */
  readonly home: Region;
  /** Its last mention, or a loop that mentions it in every iteration. */
  last: Pick<Region, "end">;
  /** It may be read before it is set, and then relies on starting as zero. */
  needsZero: boolean;
}

const STATEMENT_LISTS: readonly unknown[] = ["func", "block", "loop", "then", "else"];
const MENTIONS: readonly unknown[] = ["local.get", "local.set", "local.tee"];

export function shareLocals(module: Node): Node {
  return module.map((part) => (isNode(part, "func") ? shareIn(part) : part));
}

function shareIn(func: Node): Node {
  const types = new Map(func.filter((part) => isNode(part, "local")).map(([, name, type]) => [name, type]));
  const slots: { readonly name: string; readonly type: unknown; busyUntil: number }[] = [];
  const renamed = new Map<unknown, string>();
  for (const [name, { start, last, needsZero }] of lifetimesIn(func)) {
    if (needsZero || !types.has(name)) continue;
    const free = slots.find(({ type, busyUntil }) => type === types.get(name) && busyUntil < start);
    if (free) {
      free.busyUntil = last.end;
      renamed.set(name, free.name);
    } else {
      slots.push({ name, type: types.get(name), busyUntil: last.end });
    }
  }
  const rename = (node: Node): Node =>
    node.map((part, place) => {
      if (typeof part !== "string") return rename(part);
      return place === 1 && MENTIONS.includes(node[0]) ? (renamed.get(part) ?? part) : part;
    });
  return rename(func.filter((part) => !(isNode(part, "local") && renamed.has(part[1]))));
}

/** In the order in which they start. */
function lifetimesIn(func: Node): Map<string, Lifetime> {
  const lifetimes = new Map<string, Lifetime>();
  const open: Region[] = [];
  let time = 0;

  function mention(name: string, isSet: boolean): void {
    const lifetime = lifetimes.get(name);
    time++;
    if (!lifetime) {
      lifetimes.set(name, { start: time, home: open.at(-1)!, last: { end: time }, needsZero: !isSet });
      return;
    }
    if (lifetime.home.end < time) lifetime.needsZero = true;
    lifetime.last = open.find(({ isLoop, start }) => isLoop && start >= lifetime.start) ?? { end: time };
  }

  function visit(node: Node): void {
    const [instruction, name] = node;
    const region = STATEMENT_LISTS.includes(instruction) && {
      isLoop: instruction === "loop",
      start: time,
      end: Infinity,
    };
    if (region) open.push(region);
    for (const part of node) if (typeof part !== "string") visit(part);
    if (region) open.pop()!.end = time;
    if (MENTIONS.includes(instruction)) mention(name as string, instruction === "local.set");
  }

  visit(func);
  return lifetimes;
}

function isNode(part: string | Node, instruction: string): part is Node {
  return typeof part !== "string" && part[0] === instruction;
}
