/**
 * Stores the lanes that are on side by side, with no branch. Every lane stores, and the place moves on only after one
 * that is on, so that the next overwrites what is not wanted. What lay just past the end is put back afterwards.
 *
 *     end = n + count(mask); kept = out[end]; out[n] = x0; n += mask0; out[n] = x1; n += mask1; …; out[end] = kept
 *
 * Where the outputs are plain 32-bit numbers, one swizzle does that for a whole register.
 */
import type { Builder } from "../../../ir/builder.ts";
import { int, TRUE, ZERO, storedScalar, type Access, type IrBuffer, type Operand } from "../../../ir/ir.ts";
import { INTEGER_RANGES } from "../../../ir/primitives.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { BYTES } from "../../../typed/types.ts";
import { lanesPerRegister, lanesUpTo } from "../../webassembly/registers.ts";
import { variationOf } from "../divergence.ts";
import type { Compaction, Output } from "../recurrences/compactions.ts";
import { loadRun, runAt, storedType } from "./runs.ts";
import { anyActive, scalarAt, vectorOf, type LaneScope } from "./scope.ts";

/** What to look up by the bits of one register's mask. */
interface Tables {
  /** How many lanes one look-up deals with. They fill a register. */
  readonly lanes: number;
  /** How many of them are on. */
  readonly counts: IrBuffer;
  /** The bytes of those that are on, in order. */
  readonly swizzles: IrBuffer;
}

const knownTables = new WeakMap<WebAssemblyTarget, Tables>();

function tablesFor(target: WebAssemblyTarget): Tables {
  if (knownTables.has(target)) return knownTables.get(target)!;
  const lanes = lanesPerRegister(target, { type: "i32" });
  const lanesOn = lanesUpTo(2 ** lanes).map((bits) => lanesUpTo(lanes).filter((lane) => (bits >> lane) & 1));
  const bytesOf = (on: readonly number[]): number[] =>
    lanesUpTo(target.vectorBytes).map(
      (byte) => (on[Math.floor(byte / BYTES.i32)] ?? 0) * BYTES.i32 + (byte % BYTES.i32),
    );
  const tables: Tables = {
    lanes,
    counts: { name: "counts", scalar: "u8", role: "table", data: lanesOn.map((on) => on.length) },
    swizzles: { name: "swizzles", scalar: "u8", role: "table", data: lanesOn.flatMap(bytesOf) },
  };
  knownTables.set(target, tables);
  return tables;
}

/** Hands the group to the scalar loop, before it has done anything, unless there is room for all its lanes. */
export function makeSureOfRoom(scope: LaneScope, compaction: Compaction): void {
  if (!compaction.isFirst) scope.build.branch(scope.build.compute("not", hasRoom(scope, compaction)), scope.giveUp);
}

/** Where it can wait until the mask is known, a group that keeps nothing needs no room. */
export function widenCompaction(scope: LaneScope, compaction: Compaction): void {
  const { build } = scope;
  build.branch(
    compaction.isFirst ? hasRoom(scope, compaction) : TRUE,
    () => storeKept(scope, compaction),
    () => build.branch(anyActive(scope), scope.giveUp),
  );
}

function hasRoom(scope: LaneScope, compaction: Compaction): Operand {
  const { build, width } = scope;
  const { variable, amount, outputs, limit, index } = compaction;
  const count = build.get(variable);
  const furthest = build.compute("add", count, amount * (width + spareLanes(scope, compaction) - 1));

  const tests = outputs.flatMap((output) => {
    const [near, far] = [count, furthest].map((position) => placeOf(build, output, position));
    const places = output.isPush ? [] : [near, far];
    const inRange = places.flatMap(({ indices, extents }) =>
      indices.map((at, axis) => build.isBelow(at, extents[axis])),
    );
    return output.company === "ahead" ? [...inRange, build.compute("lessOrEqual", near.indices[0], index)] : inRange;
  });
  if (!limit) return build.all(tests);
  const bound = "kind" in limit.bound ? limit.bound : build.get(limit.bound);
  return build.all([...tests, build.compute("less", count, furthest), build.compute("less", furthest, bound)]);
}

function storeKept(scope: LaneScope, compaction: Compaction): void {
  const { build } = scope;
  const { variable, amount, outputs } = compaction;
  const { lanes, counts } = tablesFor(scope.target);
  const mask = build.get(scope.active);
  const masks = inRegisters(scope, mask).map((part) => build.applyAs("bitmask", [part], { type: "i32" }));
  const starts: Operand[] = [build.get(variable)];
  for (const bits of masks) {
    const count = build.load(entryOf(counts, lanes, bits), "i32");
    starts.push(build.compute("add", starts.at(-1)!, build.compute("multiply", count, amount)));
  }
  const end = starts.pop()!;
  const spare = spareLanes(scope, compaction);
  const kept = outputs.map((output) => {
    const access = runAt(build, placeOf(build, output, end), 0, spare);
    return { access, value: build.load(access, { ...storedType(storedScalar(access)), lanes }) };
  });
  const store = spare > 1 ? storeRegister : storeLanes;
  masks.forEach((bits, register) => store(scope, compaction, register, bits, starts[register]));
  for (const { access, value } of kept) build.store(access, value);
  build.set(variable, end);
}

/** How many places past its end a compaction overwrites. */
function spareLanes({ target, width }: LaneScope, { amount, outputs }: Compaction): number {
  const isPlain = ({ store: { access }, factor, company }: Output): boolean =>
    access.stride === 1 && BYTES[storedScalar(access)] === BYTES.i32 && factor * amount === 1 && company !== "unknown";
  return width >= target.fewestToSwizzle && outputs.every(isPlain) ? tablesFor(target).lanes : 1;
}

function storeRegister(
  scope: LaneScope,
  { outputs }: Compaction,
  register: number,
  bits: Operand,
  start: Operand,
): void {
  const { build } = scope;
  const { lanes, swizzles } = tablesFor(scope.target);
  const indices = loadRun(build, entryOf(swizzles, lanes, bits), 0, scope.target.vectorBytes);
  for (const output of outputs) {
    const values = inRegisters(scope, vectorOf(scope, output.store.value))[register];
    const moved = build.applyAs("swizzle", [build.applyAs("reinterpret", [values], indices), indices], indices);
    build.store(runAt(build, placeOf(build, output, start), 0, lanes), build.applyAs("reinterpret", [moved], values));
  }
}

function storeLanes(
  scope: LaneScope,
  { amount, outputs }: Compaction,
  register: number,
  bits: Operand,
  start: Operand,
): void {
  const { build, width } = scope;
  const { lanes } = tablesFor(scope.target);
  const valueIn = (value: Operand, lane: number): Operand =>
    value.type === "i32" && variationOf(scope.lanes.divergence, value).kind !== "varying"
      ? scalarAt(scope, value, lane)
      : build.lane(vectorOf(scope, value), lane);
  let position = start;
  for (const lane of lanesUpTo(Math.min(width, lanes))) {
    for (const output of outputs) {
      build.store(
        runAt(build, placeOf(build, output, position), 0, 1),
        valueIn(output.store.value, register * lanes + lane),
      );
    }
    const isOn = build.compute("and", build.compute("shiftRight", bits, lane), 1);
    position = build.compute("add", position, build.compute("multiply", isOn, amount));
  }
}

function inRegisters({ build, target }: LaneScope, vector: Operand): Operand[] {
  const each = tablesFor(target).lanes;
  const { lanes = 1 } = vector;
  return lanesUpTo(Math.ceil(lanes / each)).map((register) =>
    build.shuffle(
      [vector],
      lanesUpTo(Math.min(lanes, each)).map((lane) => register * each + lane),
    ),
  );
}

/** Where an output stores when the counter is at `position`. */
function placeOf(build: Builder, { store: { access }, factor, base, isPush }: Output, position: Operand): Access {
  let index = build.compute("multiply", position, factor);
  for (const [value, times] of base.terms) {
    index = build.compute("add", index, build.compute("multiply", build.convert("i32", value), times));
  }
  const indices = access.indices.with(0, build.compute("add", index, base.constant));
  // The length of a list is the counter, and so is no bound here.
  return { ...access, indices, extents: isPush ? [int(INTEGER_RANGES.i32[1])] : access.extents };
}

function entryOf(table: IrBuffer, lanes: number, bits: Operand): Access {
  return {
    buffer: table,
    indices: [bits],
    extents: [int(2 ** lanes)],
    stride: table.data!.length / 2 ** lanes,
    field: ZERO,
  };
}
