/**
 * Puts the neighbouring fields of one element in lanes, within a single iteration. It starts from neighbouring stores,
 * and follows their operands back for as long as all lanes do the same thing. Scalars that anything else needs stay.
 *
 *     s.a.x = s.b.x * k;  s.a.y = s.b.y * k;   →   s.a.xy = s.b.xy * splat(k)
 */
import { effectsOf } from "../../analysis/effects.ts";
import { distanceBetween, mayOverlap } from "../../analysis/aliasing.ts";
import {
  isMemory,
  sameOperand,
  type Access,
  type Body,
  type IrType,
  type Operand,
  type Statement,
  type StatementOf,
  type Variable,
} from "../../ir/ir.ts";
import { primitives } from "../../ir/primitives.ts";
import { bodiesOf, operandsOf, placesIn, someStatement, type Place } from "../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { lanesPerRegister } from "../webassembly/registers.ts";
import type { Facts } from "./facts.ts";

/** Two to four scalars that are held, computed or moved as one. */
export type Pack = { readonly count: number; readonly type: IrType } & (
  | { readonly kind: "scalars"; readonly operands: readonly Operand[] }
  | { readonly kind: "compute"; readonly like: StatementOf<"compute">; readonly operands: readonly Pack[] }
  /** `offset` says how many scalars after `access` the first lane is. */
  | { readonly kind: "load"; readonly access: Access; readonly offset: number }
  | { readonly kind: "store"; readonly access: Access; readonly offset: number; readonly value: Pack }
  | { readonly kind: "get"; readonly variable: Variable }
  | { readonly kind: "set"; readonly variable: Variable; readonly value: Pack }
);

export interface Packing {
  /** The packs that run right after each statement, or in its place. */
  readonly packs: ReadonlyMap<Statement, readonly Pack[]>;
  readonly dropped: ReadonlySet<Statement>;
}

interface Packer {
  readonly facts: Facts;
  readonly places: ReadonlyMap<Statement, Place & { readonly position: number }>;
  readonly uses: ReadonlyMap<Variable, readonly Statement[]>;
  readonly packs: Map<Statement, Pack[]>;
  /** The packs made so far, under their first operand. */
  readonly made: Map<Operand, { readonly operands: readonly Operand[]; readonly pack: Pack }[]>;
  /** The operands that are put in lanes one by one. */
  readonly needed: Operand[];
}

type Store = StatementOf<"store">;

export function packingOf(facts: Facts, body: Body, target: WebAssemblyTarget): Packing | undefined {
  const places = placesIn(body);
  const uses = new Map<Variable, Statement[]>();
  for (const { statement } of places) {
    if (statement.kind === "declare") uses.set(statement.variable, []);
    if ("variable" in statement) uses.get(statement.variable)?.push(statement);
  }
  const packer: Packer = {
    facts,
    places: new Map(places.map((place, position) => [place.statement, { ...place, position }])),
    uses,
    packs: new Map(),
    made: new Map(),
    needed: [],
  };
  const runs = [body, ...places.flatMap((place) => bodiesOf(place.statement))].flatMap((list) =>
    runsIn(facts, list, target),
  );
  const packed = runs.filter((run) => packStores(packer, run)).flat();
  return packed.length > 0 ? { packs: packer.packs, dropped: unneeded(packer, new Set(packed)) } : undefined;
}

/** How many scalars a load moves. Four are quicker than three, where the element goes on far enough. */
export function loadedCount({ access: { field, stride }, offset, count }: Extract<Pack, { kind: "load" }>): number {
  const first = field.kind === "literal" ? field.value + offset : -1;
  const rounded = 2 ** Math.ceil(Math.log2(count));
  return first >= 0 && first + rounded <= stride ? rounded : count;
}

/** Stores to consecutive scalars, as many at a time as fit one vector. */
function runsIn(facts: Facts, list: Body, target: WebAssemblyTarget): Store[][] {
  const left = new Set(list.filter((statement) => statement.kind === "store"));
  const runs: Store[][] = [];
  const at = (from: Store, distance: number): Store | undefined =>
    [...left].find((other) => distanceBetween(facts, from.access, other.access) === distance);
  while (left.size > 0) {
    let [first] = left;
    for (let before = at(first, -1); before; before = at(first, -1)) first = before;
    const run = [first];
    const most = lanesPerRegister(target, first.value);
    for (let next = at(first, 1); next && run.length < most; next = at(first, run.length)) run.push(next);
    for (const store of run) left.delete(store);
    if (run.length > 1) runs.push(run);
  }
  return runs;
}

function packStores(packer: Packer, run: readonly Store[]): boolean {
  const last = lastOf(packer, run);
  const blocked = run.some((store) =>
    someStatement(
      between(packer, store, last),
      (other) => other.kind === "exit" || touches(packer, other, store.access),
    ),
  );
  if (blocked) return false;
  const value = packOf(
    packer,
    run.map((store) => store.value),
  );
  const { count, type } = value;
  place(packer, last, { kind: "store", count, type, access: last.access, offset: -run.indexOf(last), value });
  return true;
}

function packOf(packer: Packer, operands: readonly Operand[]): Pack {
  const known = packer.made.get(operands[0])?.find((made) => areSame(made.operands, operands));
  if (known) return known.pack;
  const sources = operands.flatMap((operand) => packer.facts.definitions.get(operand) ?? []);
  const lists = new Set(sources.map((source) => packer.places.get(source)?.list));
  const alike =
    sources.length === operands.length && new Set(sources).size > 1 && lists.size === 1 && !lists.has(undefined);
  const pack = alike
    ? (packComputes(packer, sources) ?? packLoads(packer, sources) ?? packGets(packer, sources))
    : undefined;
  if (!pack) packer.needed.push(...operands);
  return remember(
    packer,
    operands,
    pack ?? { kind: "scalars", count: operands.length, type: operands[0].type, operands },
  );
}

function remember(packer: Packer, operands: readonly Operand[], pack: Pack): Pack {
  packer.made.set(operands[0], [...(packer.made.get(operands[0]) ?? []), { operands, pack }]);
  return pack;
}

function packComputes(packer: Packer, sources: readonly Statement[]): Pack | undefined {
  if (!sources.every((source) => source.kind === "compute")) return undefined;
  const [like] = sources;
  const matches = (other: StatementOf<"compute">): boolean =>
    other.operation === like.operation && other.fast === like.fast && other.operands[0].type === like.operands[0].type;
  if (!sources.every(matches)) return undefined;
  const rows = sources.map((source) => aligned(packer, like, source));
  const operands = like.operands.map((_, column) =>
    packOf(
      packer,
      rows.map((row) => row[column]),
    ),
  );
  return place(packer, lastOf(packer, sources), {
    kind: "compute",
    count: rows.length,
    type: like.result.type,
    like,
    operands,
  });
}

/** The operands of `other`, swapped if they then line up better with those of `like`. */
function aligned({ facts }: Packer, like: StatementOf<"compute">, other: StatementOf<"compute">): readonly Operand[] {
  if (!primitives[other.operation].commutes) return other.operands;
  const likeness = (a: Operand, b: Operand): number => {
    const [left, right] = [facts.definitions.get(a), facts.definitions.get(b)];
    if (a === b) return 2;
    if (left?.kind === "load" && right?.kind === "load")
      return distanceBetween(facts, left.access, right.access) ? 2 : 1;
    if (left?.kind === "compute" && right?.kind === "compute") return Number(left.operation === right.operation);
    return Number(left?.kind === right?.kind);
  };
  const [[a, b], [c, d]] = [like.operands, other.operands];
  return likeness(a, d) + likeness(b, c) > likeness(a, c) + likeness(b, d) ? [d, c] : [c, d];
}

function packLoads(packer: Packer, sources: readonly Statement[]): Pack | undefined {
  if (!sources.every((source) => source.kind === "load")) return undefined;
  if (!sources.every((load, lane) => distanceBetween(packer.facts, sources[0].access, load.access) === lane))
    return undefined;
  const first = sources.reduce((a, b) => (positionOf(packer, b) < positionOf(packer, a) ? b : a));
  const guarded = between(packer, first, lastOf(packer, sources)).some(
    (other) => other.kind === "check" || bodiesOf(other).length > 0,
  );
  // Any earlier store counts, because it may itself be moved down to the last of its pack.
  const overwritten = sources.some((load) =>
    someStatement(
      between(packer, undefined, load),
      (other) => other.kind !== "load" && touches(packer, other, load.access),
    ),
  );
  if (guarded || overwritten) return undefined;
  const { access, result } = first;
  return place(packer, first, {
    kind: "load",
    count: sources.length,
    type: result.type,
    access,
    offset: -sources.indexOf(first),
  });
}

/** Variables that are declared, read and assigned in step become one. */
function packGets(packer: Packer, sources: readonly Statement[]): Pack | undefined {
  if (!sources.every((source) => source.kind === "get")) return undefined;
  const histories = sources.map((get) => packer.uses.get(get.variable) ?? []);
  if (histories.some((history) => history.length !== histories[0].length)) return undefined;
  const rounds = histories[0].map((_, round) => histories.map((history) => history[round]));
  const wanted = rounds.find((round) => round.every((use, lane) => use === sources[lane]));
  if (!wanted || !rounds.every((round) => isInStep(packer, round))) return undefined;

  const shape = { count: sources.length, type: sources[0].variable.type, variable: { ...sources[0].variable } };
  const read: Pack = { kind: "get", ...shape };
  for (const round of rounds) {
    if (!round.every((use) => use.kind === "get")) continue;
    const pack = place(packer, lastOf(packer, round), round === wanted ? read : { ...read });
    remember(
      packer,
      round.map((get) => get.result),
      pack,
    );
  }
  for (const round of rounds.filter(([use]) => use.kind !== "get")) {
    const value = packOf(packer, round.flatMap(operandsOf));
    place(packer, lastOf(packer, round), { kind: "set", ...shape, value });
  }
  return read;
}

function isInStep(packer: Packer, round: readonly Statement[]): boolean {
  const last = lastOf(packer, round);
  const list = packer.places.get(last)?.list;
  return round.every(
    (use) =>
      use.kind === last.kind &&
      packer.places.get(use)?.list === list &&
      effectsOf(between(packer, use, last)).exits.size === 0,
  );
}

/** The scalar statements that nothing needs any more. */
function unneeded(packer: Packer, packedStores: ReadonlySet<Statement>): Set<Statement> {
  const isRemovable = (statement: Statement): boolean =>
    "variable" in statement ? statement.kind === "get" || packer.uses.has(statement.variable) : "result" in statement;
  const statements = [...packer.places.keys()];
  const dropped = new Set(statements.filter((statement) => isRemovable(statement) || packedStores.has(statement)));
  const pending = [...packer.needed, ...statements.filter((statement) => !dropped.has(statement)).flatMap(operandsOf)];
  for (const pack of [...packer.packs.values()].flat()) {
    if ("access" in pack) pending.push(...pack.access.indices, ...pack.access.extents, pack.access.field);
  }
  for (let operand = pending.pop(); operand; operand = pending.pop()) {
    const source = packer.facts.definitions.get(operand);
    if (!source || !dropped.delete(source)) continue;
    const writes = source.kind === "get" ? packer.uses.get(source.variable)?.filter((use) => use.kind !== "get") : [];
    pending.push(...[source, ...(writes ?? []).filter((write) => dropped.delete(write))].flatMap(operandsOf));
  }
  return dropped;
}

function place(packer: Packer, after: Statement, pack: Pack): Pack {
  packer.packs.set(after, [...(packer.packs.get(after) ?? []), pack]);
  return pack;
}

function touches({ facts }: Packer, statement: Statement, access: Access): boolean {
  if (statement.kind === "call") return statement.bufferParameters.includes(access.buffer);
  return isMemory(statement) && mayOverlap(facts, statement.access, access);
}

/** The statements of one list that lie strictly between two of them, or before `to`. */
function between(packer: Packer, from: Statement | undefined, to: Statement): Body {
  const list = packer.places.get(to)?.list ?? [];
  return list.slice(from ? list.indexOf(from) + 1 : 0, list.indexOf(to));
}

function lastOf<Kind extends Statement>(packer: Packer, statements: readonly Kind[]): Kind {
  return statements.reduce((a, b) => (positionOf(packer, b) > positionOf(packer, a) ? b : a));
}

function positionOf(packer: Packer, statement: Statement): number {
  return packer.places.get(statement)?.position ?? -1;
}

function areSame(a: readonly Operand[], b: readonly Operand[]): boolean {
  return a.length === b.length && a.every((operand, lane) => sameOperand(operand, b[lane]));
}
