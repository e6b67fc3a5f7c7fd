/**
 * Finds which of a variable's buffers, grids and lists the source of a function can write, and which it can give
 * another size. It reads only the source, so every style agrees on what an export's outputs are.
 *
 *     kernel step(mut world: World) { world.contacts.clear();  move(world.bodies);  use(world.walls); }
 *
 *     contacts: resized      bodies: written      walls: only read
 */
import type { Callable, Expression, Local } from "./tree.ts";
import { holdsMemory, isFixedBuffer, isListType, withoutOptional, type Type } from "./types.ts";
import { calleeOf, walkTyped } from "./walk.ts";

/** A field or an item by its position, an item at a run-time index, what an optional holds, or a buffer's elements. */
type Step = number | "any" | "held" | "elements";
type Path = readonly Step[];

/** What may be done to one value. */
export interface Changes {
  /** The ways from it to the parts that are assigned. The empty one stands for the value itself. */
  readonly paths: readonly Path[];
  /** It lies in an optional that is assigned, and may so come to exist with any size. */
  readonly isReplaced: boolean;
}

export const NO_CHANGES: Changes = { paths: [], isReplaced: false };
export const ANY_CHANGE: Changes = { paths: [[]], isReplaced: false };

/** What `callable` may do to one of its variables or `mut` parameters. */
export function changesTo(local: Local, callable: Callable): Changes {
  if (!holdsMemory(local.type)) return ANY_CHANGE;
  if (!summaries.has(callable)) summarize(callable);
  return { paths: [...(summaries.get(callable)!.get(local)?.values() ?? [])], isReplaced: false };
}

/** The changes to a field, to an item, or to what an optional holds. */
export function changesInside({ paths, isReplaced }: Changes, step: number | "held"): Changes {
  return {
    paths: paths.filter(([first]) => [undefined, "any", step].includes(first)).map((path) => path.slice(1)),
    isReplaced: isReplaced || (step === "held" && paths.some((path) => path.length === 0)),
  };
}

export function mayWrite({ paths }: Changes): boolean {
  return paths.length > 0;
}

/** `type` is that of a buffer, a grid or a list. */
export function mayResize({ paths, isReplaced }: Changes, type: Type): boolean {
  return isListType(type) ? paths.some((path) => path.length === 0) : isReplaced && type.kind === "buffer";
}

/** For each variable, its paths by their text. */
type Summary = Map<Local, Map<string, Path>>;

const summaries = new WeakMap<Callable, Summary>();

/** A call does what its callee does, and that may be the caller itself, so this repeats until nothing is added. */
function summarize(start: Callable): void {
  const callables = new Set([start]);
  for (const callable of callables) {
    summaries.set(callable, new Map());
    walkTyped(callable.body, (node) => {
      const callee = calleeOf(node);
      const takesMemory = callee?.parameters.some(({ mode, type }) => mode === "mut" && holdsMemory(type));
      if (callee && takesMemory && !summaries.has(callee)) callables.add(callee);
    });
  }
  const calleesFirst = [...callables].reverse();
  while (calleesFirst.map(addChanges).includes(true));
}

/** Says whether it found any that were not known. */
function addChanges(callable: Callable): boolean {
  const summary = summaries.get(callable)!;
  let hasAdded = false;

  function add(local: Local, path: Path): void {
    const known = summary.get(local) ?? new Map<string, Path>();
    hasAdded ||= !known.has(path.join());
    summary.set(local, known.set(path.join(), path));
  }

  /** `path` leads from `place` to what is assigned. */
  function change(place: Expression, path: Path): void {
    const own: Path = isFixedBuffer(place.type) ? ["elements"] : path;
    if (place.kind === "local") {
      if (holdsMemory(place.type)) add(place.local, own);
    } else if (place.kind === "unwrap") change(place.operand, ["held", ...own]);
    else if ("target" in place && "type" in place.target) {
      change(place.target, place.target.type.kind === "buffer" ? ["elements"] : [stepTo(place), ...own]);
    }
  }

  // A parameter that is itself a buffer or a list is an output, whatever the body does.
  for (const local of callable.parameters) {
    if (local.mode !== "mut" || withoutOptional(local.type).kind !== "buffer") continue;
    add(local, local.type.kind === "optional" ? ["held", "elements"] : ["elements"]);
  }
  walkTyped(callable.body, (node) => {
    if (node.kind === "assign") change(node.target, []);
    if (node.kind === "resize") change(node.list, []);
    if (node.kind !== "call") return;
    node.target.parameters.forEach((parameter, i) => {
      if (parameter.mode !== "mut") return;
      for (const path of changesTo(parameter, node.target).paths) change(node.arguments[i], path);
    });
  });
  return hasAdded;
}

function stepTo(part: Expression): Step {
  if (part.kind === "field") return part.field;
  return part.kind === "index" && part.indices[0].kind === "constant" ? Number(part.indices[0].value) : "any";
}
