/** Moves runs of neighbouring scalars between memory and lanes. Positions count scalars from the place of an access. */
import type { Builder } from "../../../ir/builder.ts";
import { int, storedScalar, TRUE, ZERO, type Access, type Operand, type Typed } from "../../../ir/ir.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { BYTES, widened, type ScalarName } from "../../../typed/types.ts";

export interface Source {
  readonly vector: Operand;
  readonly lane: number;
}

/** The access to `count` scalars from `position` on. */
export function runAt(build: Builder, access: Access, position: number, count: number): Access {
  const { offset, guard } = access.run ?? { offset: ZERO, guard: TRUE };
  return { ...access, run: { offset: build.compute("add", offset, int(position)), count, guard } };
}

/** The scalars as the buffer holds them, each in a lane of its own size. */
export function loadRun(build: Builder, access: Access, position: number, count: number): Operand {
  return build.load(runAt(build, access, position, count), { ...storedType(storedScalar(access)), lanes: count });
}

/** Finds the scalar at a position in whole loads that stay between `from` and `to`. Each load is made once. */
export function createRunReader(
  build: Builder,
  target: WebAssemblyTarget,
  access: Access,
): (position: number, from: number, to: number) => Source {
  const most = target.vectorBytes / BYTES[storedScalar(access)];
  const loads = new Map<string, Operand>();
  return (position, from, to) => {
    const start = Math.max(from, Math.min(position - ((position - from) % most), to - most));
    const count = Math.min(most, to - start);
    const key = `${start} ${count}`;
    if (!loads.has(key)) loads.set(key, loadRun(build, access, start, count));
    return { vector: loads.get(key)!, lane: position - start };
  };
}

/** The vector that loads of the scalars at `sources` would give. */
export function unpack(build: Builder, scalar: ScalarName, sources: readonly Source[]): Operand {
  if (scalar !== "bool") return gather(build, sources, { type: widened(scalar) });
  return build.compute("greater", gather(build, sources, { type: "i32" }), 0);
}

/** A mask is stored as ones and zeros. */
export function storable(build: Builder, vector: Operand): Operand {
  return vector.type === "bool" ? build.convert("i32", vector) : vector;
}

/** Stores `sources` one after another. Where `mask` is clear, memory keeps its value. */
export function storeRun(
  build: Builder,
  access: Access,
  position: number,
  sources: readonly Source[],
  mask?: Operand,
): void {
  const fresh = gather(build, sources, storedType(storedScalar(access)));
  const value = mask ? build.compute("select", mask, fresh, loadRun(build, access, position, sources.length)) : fresh;
  build.store(runAt(build, access, position, sources.length), value);
}

export function gather(build: Builder, sources: readonly Source[], like: Typed): Operand {
  const starts = new Map<Operand, number>();
  let lanes = 0;
  for (const { vector } of sources) {
    if (starts.has(vector)) continue;
    starts.set(vector, lanes);
    lanes += vector.lanes ?? 1;
  }
  return build.shuffle(
    [...starts.keys()],
    sources.map(({ vector, lane }) => starts.get(vector)! + lane),
    like,
  );
}

export function storedType(scalar: ScalarName): Typed {
  if (scalar === "i8" || scalar === "i16") return { type: "i32", bits: scalar === "i8" ? 8 : 16 };
  if (scalar === "u8" || scalar === "u16" || scalar === "bool") return { type: "u32", bits: scalar === "u16" ? 16 : 8 };
  return { type: scalar };
}
