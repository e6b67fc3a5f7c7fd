/**
 * Puts the neighbouring fields of one element in lanes, within a single iteration. It starts from neighbouring stores,
 * and follows their operands back for as long as all lanes do the same thing. The parts of a variable become one
 * vector too, which may be carried round the loop.
 *
 *     s.a.x = s.b.x * k;  s.a.y = s.b.y * k;   →   s.a.xy = s.b.xy * splat(k)
 */
import { effectsOf } from "../../../analysis/effects.ts";
import { distanceBetween, mayOverlap } from "../../../analysis/aliasing.ts";
import { invarianceIn } from "../../../analysis/loops.ts";
import { isLoadOrStore, sameOperand, type Access, type Body, type Loop, type Operand } from "../../../ir/ir.ts";
import type { Statement, StatementOf, Variable } from "../../../ir/ir.ts";
import { primitives } from "../../../ir/primitives.ts";
import { bodiesOf, operandsOf, placesIn, someStatement, type Place } from "../../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import type { FunctionFacts } from "../facts.ts";
import { leftoversOf } from "./leftovers.ts";
import type { Member, Pack, Packing } from "./pack.ts";
import { runsIn, siblingsAmong, type Store } from "./seeds.ts";

interface Packer {
  readonly facts: FunctionFacts;
  readonly isInvariant: (operand: Operand) => boolean;
  readonly places: ReadonlyMap<Statement, Place & { readonly position: number }>;
  /** The statements of each variable that may be packed. */
  readonly uses: ReadonlyMap<Variable, readonly Statement[]>;
  readonly packs: Map<Statement, Pack[]>;
  /** The packs made so far, under their first operand. */
  readonly made: Map<Operand, { readonly operands: readonly Operand[]; readonly pack: Pack }[]>;
  /** The first pack that computes each scalar, or reads it from a variable. */
  readonly members: Map<Operand, Member>;
  readonly carried: Map<Variable, readonly Variable[]>;
  /** Packs the assignments of variables. They wait, since what they assign may be what is being packed. */
  readonly waiting: (() => void)[];
}

/** The packing that starts from the stores, and one that starts from the carried variables too, if that differs. */
export function packingsOf(facts: FunctionFacts, loop: Loop, target: WebAssemblyTarget): Packing[] {
  const places = placesIn(loop.body);
  const positions = new Map(places.map(({ statement }, position) => [statement, position]));
  const { uses, outer } = variablesOf(loop, places);
  const packer: Packer = {
    facts,
    places: new Map(places.map((place, position) => [place.statement, { ...place, position }])),
    isInvariant: invarianceIn(loop),
    uses,
    packs: new Map(),
    made: new Map(),
    members: new Map(),
    carried: new Map(),
    waiting: [],
  };
  const lists = [loop.body, ...places.flatMap((place) => bodiesOf(place.statement))];
  const runs = lists.flatMap((list) => runsIn(facts, list, target));
  const stores = new Set(runs.filter((run) => packStores(packer, run)).flat());
  const loose = (): Variable[] => outer.filter((one) => ![...packer.carried.values()].some((all) => all.includes(one)));

  function snapshot(): Packing {
    const [packs, carried, scalar] = [new Map(packer.packs), new Map(packer.carried), loose()];
    const removable = new Map([...uses].filter(([variable]) => !scalar.includes(variable)));
    const { members } = packer;
    const leftovers = leftoversOf({
      definitions: facts.definitions,
      positions,
      packs,
      members,
      stores,
      uses: removable,
    });
    return { packs, carried, ...leftovers };
  }

  const packings = stores.size > 0 ? [snapshot()] : [];
  const carriedForStores = packer.carried.size;
  for (const siblings of siblingsAmong(loose(), target)) {
    const gets = siblings.flatMap((variable) => uses.get(variable)!.find((use) => use.kind === "get") ?? []);
    const results = gets.map((get) => get.result);
    if (gets.length === siblings.length) packFrom(packer, results);
  }
  return packer.carried.size > carriedForStores ? [...packings, snapshot()] : packings;
}

/** A variable from before the loop is unpacked just after it, so it may be packed only if no `exit` goes further. */
function variablesOf(loop: Loop, places: readonly Place[]): { uses: Map<Variable, Statement[]>; outer: Variable[] } {
  const own = new Set(places.flatMap(({ statement }) => (statement.kind === "declare" ? [statement.variable] : [])));
  const { sets, exits } = effectsOf(loop);
  const outer = exits.size === 0 ? [...sets].filter((variable) => !own.has(variable)) : [];
  const uses = new Map([...own, ...outer].map((variable) => [variable, [] as Statement[]]));
  for (const { statement } of places) if ("variable" in statement) uses.get(statement.variable)?.push(statement);
  return { uses, outer };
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
  const value = packFrom(
    packer,
    run.map((store) => store.value),
  );
  const { count, type } = value;
  place(packer, last, { kind: "store", count, type, access: last.access, offset: -run.indexOf(last), value });
  return true;
}

function packFrom(packer: Packer, seed: readonly Operand[]): Pack {
  const pack = packOf(packer, seed);
  for (let next = packer.waiting.shift(); next; next = packer.waiting.shift()) next();
  return pack;
}

function packOf(packer: Packer, operands: readonly Operand[]): Pack {
  const known = packer.made.get(operands[0])?.find((made) => areSame(made.operands, operands));
  if (known) return known.pack;
  const sources = operands.flatMap((operand) => packer.facts.definitions.get(operand) ?? []);
  const lists = new Set(sources.map((source) => packer.places.get(source)?.list));
  const alike =
    sources.length === operands.length && new Set(sources).size > 1 && lists.size === 1 && !lists.has(undefined);
  const isInvariant = operands.every(packer.isInvariant);
  // Lanes that other packs hold are shuffled together, not computed again.
  const isHeld = operands.every((operand) => packer.members.has(operand));
  const pack =
    alike && !isHeld
      ? (packComputes(packer, sources) ?? packLoads(packer, sources) ?? packGets(packer, sources))
      : undefined;
  return remember(
    packer,
    operands,
    pack ?? { kind: "scalars", count: operands.length, type: operands[0].type, operands, isInvariant },
  );
}

function remember(packer: Packer, operands: readonly Operand[], pack: Pack): Pack {
  packer.made.set(operands[0], [...(packer.made.get(operands[0]) ?? []), { operands, pack }]);
  if (pack.kind === "compute" || pack.kind === "get")
    operands.forEach((operand, lane) => packer.members.has(operand) || packer.members.set(operand, { pack, lane }));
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

  // The lanes go in the order of the assignments. A swizzle is a shuffle of that.
  const written = rounds.find(([use]) => use.kind !== "get")!;
  const writtenAt = (get: Statement): number => positionOf(packer, written[wanted.indexOf(get)]);
  const inOrder = sources.toSorted((a, b) => writtenAt(a) - writtenAt(b));
  if (new Set(sources).size < sources.length) return undefined;
  if (inOrder.some((get, lane) => get !== sources[lane]))
    return void packOf(
      packer,
      inOrder.map((get) => get.result),
    );

  const shape = { count: sources.length, type: sources[0].variable.type, variable: { ...sources[0].variable } };
  const scalars = sources.map((get) => get.variable);
  if (rounds[0][0].kind !== "declare") packer.carried.set(shape.variable, scalars);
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
    packer.waiting.push(() => {
      const value = packOf(packer, round.flatMap(operandsOf));
      place(packer, lastOf(packer, round), { kind: "set", ...shape, value });
    });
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

function place(packer: Packer, after: Statement, pack: Pack): Pack {
  packer.packs.set(after, [...(packer.packs.get(after) ?? []), pack]);
  return pack;
}

function touches({ facts }: Packer, statement: Statement, access: Access): boolean {
  if (statement.kind === "call") return statement.bufferParameters.includes(access.buffer);
  return isLoadOrStore(statement) && mayOverlap(facts, statement.access, access);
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
