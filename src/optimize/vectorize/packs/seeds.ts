/** Where the search for packs starts: stores to neighbouring scalars, and the parts of a variable that a loop carries. */
import { distanceBetween } from "../../../analysis/aliasing.ts";
import type { Body, StatementOf, Variable } from "../../../ir/ir.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { lanesPerRegister } from "../../webassembly/registers.ts";
import type { FunctionFacts } from "../facts.ts";

export type Store = StatementOf<"store">;

/** Stores to consecutive scalars, as many at a time as fit one vector. */
export function runsIn(facts: FunctionFacts, list: Body, target: WebAssemblyTarget): Store[][] {
  const left = new Set(list.filter((statement) => statement.kind === "store"));
  const runs: Store[][] = [];
  const at = (from: Store, distance: number): Store | undefined =>
    [...left].find((other) => distanceBetween(facts, from.access, other.access) === distance);
  while (left.size > 0) {
    let [first] = left;
    for (let before = at(first, -1); before; before = at(first, -1)) first = before;
    const run = [first];
    for (let next = at(first, 1); next; next = at(first, run.length)) run.push(next);
    for (const store of run) left.delete(store);
    runs.push(...inRegisters(run, lanesPerRegister(target, first.value)));
  }
  return runs;
}

/**
 * `z.x` goes with `z.y`, and `m.1.0` with the rest of its column. Plain scalars of one type go together. A variable's name
 * is all that the IR keeps of the value that it was part of. This is only a guess at what will pack, so a name that two
 * values share can cost speed, but never change a result.
 */
export function siblingsAmong(variables: readonly Variable[], target: WebAssemblyTarget): Variable[][] {
  const families = new Map<string, Variable[]>();
  for (const variable of variables) {
    const key = `${variable.type} ${variable.name?.replace(/[^.]*$/, "")}`;
    families.set(key, [...(families.get(key) ?? []), variable]);
  }
  return [...families.values()].flatMap((family) => inRegisters(family, lanesPerRegister(target, family[0])));
}

/** Six or nine scalars are most likely `vec3`s, which do better with a register each. */
function inRegisters<Item>(items: readonly Item[], lanes: number): Item[][] {
  const size = lanes > 3 && items.length % lanes !== 0 && items.length % 3 === 0 ? 3 : lanes;
  const groups = [];
  for (let first = 0; first + 1 < items.length; first += size) groups.push(items.slice(first, first + size));
  return groups;
}
