/**
 * Loads and stores in lanes: whole vectors and shuffles where the lanes lie close together, and one access a lane
 * where they do not. Under a mask, whole vectors are used only if every lane is in range. Otherwise a lane that is off
 * touches nothing.
 */
import { named } from "../../../ir/builder.ts";
import {
  int,
  isVector,
  literalLike,
  storedScalar,
  TRUE,
  ZERO,
  type Access,
  type Operand,
  type StatementOf,
} from "../../../ir/ir.ts";
import { BYTES, widened } from "../../../typed/types.ts";
import { lanesUpTo } from "../../webassembly/registers.ts";
import { isUniform, variationOf } from "../divergence.ts";
import { isDense, type AccessGroup } from "../groups.ts";
import { createRunReader, gather, loadRun, runAt, storable, storeRun, unpack } from "./runs.ts";
import { anyActive, laneStepOf, scalarAt, vectorOf, type LaneScope } from "./scope.ts";

export function widenAccess(scope: LaneScope, statement: StatementOf<"load" | "store">, masked: boolean): void {
  const group = scope.lanes.groups.get(statement);
  if (!group) {
    const run = masked ? { offset: ZERO, count: 1, guard: anyActive(scope) } : undefined;
    scope.build.append({ ...statement, access: { ...statement.access, run } });
  } else if (statement.kind === "load") {
    if (group.members[0].statement === statement) widenLoads(scope, group, masked);
  } else if (group.members.at(-1)?.statement === statement) widenStores(scope, group, masked);
}

function widenLoads(scope: LaneScope, group: AccessGroup, masked: boolean): void {
  const { build, width } = scope;
  const results = group.members.flatMap(({ statement }) => (statement.kind === "load" ? [statement.result] : []));
  const keep = (vectors: readonly Operand[]): void =>
    results.forEach((result, member) => scope.vectors.set(result, named(vectors[member], result.name)));
  if (!isDense(group, scope.target)) return keep(loadApart(scope, group, masked));
  if (!masked) return keep(loadDense(scope, group));

  const variables = results.map(({ type, name }) => build.declare(literalLike({ type, lanes: width }, 0), name));
  const assign = (vectors: readonly Operand[]): void =>
    vectors.forEach((vector, member) => build.set(variables[member], vector));
  build.branch(
    allInRange(scope, group),
    () => assign(loadDense(scope, group)),
    () => assign(loadApart(scope, group, masked)),
  );
  keep(variables.map((variable) => build.get(variable)));
}

/** The lanes of each register take their scalars from loads of their own, so that all use the same shuffles. */
function loadDense({ build, target, width }: LaneScope, group: AccessGroup): Operand[] {
  const access = firstAccess(group);
  const read = createRunReader(build, target, access);
  const together = Math.min(width, target.vectorBytes / BYTES[storedScalar(access)]);
  return group.members.map(({ offset }) => {
    const sources = lanesUpTo(width).map((lane) => {
      const first = lane - (lane % together);
      return read(lane * group.step! + offset, ...reachOf(group, [first, first + together - 1]));
    });
    return unpack(build, storedScalar(access), sources);
  });
}

/** Each lane loads windows that hold as many members as they can. Those of all lanes are then laid end to end. */
function loadApart(scope: LaneScope, group: AccessGroup, masked: boolean): Operand[] {
  const { build, target } = scope;
  const scalar = storedScalar(firstAccess(group));
  const accesses = (masked && redirectedAccesses(scope, group)) || laneAccesses(scope, group, masked);
  const vectors = new Map<number, Operand>();
  for (const { start, length, offsets } of windowsOver(group, target.vectorBytes / BYTES[scalar])) {
    if (length === 1) {
      const scalars = accesses.map((access) => build.load(runAt(build, access, start, 1), widened(scalar)));
      vectors.set(start, build.vector(scalars));
      continue;
    }
    const windows = accesses.map((access) => loadRun(build, access, start, length));
    const all = build.shuffle(windows, lanesUpTo(windows.length * length));
    for (const offset of offsets) {
      const sources = windows.map((_, lane) => ({ vector: all, lane: lane * length + offset - start }));
      vectors.set(offset, unpack(build, scalar, sources));
    }
  }
  return group.members.map(({ offset }) => vectors.get(offset)!);
}

/** Covers the members with runs whose lengths are powers of two, and at most `longest`. */
function windowsOver(group: AccessGroup, longest: number): { start: number; length: number; offsets: number[] }[] {
  const windows = [];
  const [from, to] = reachOf(group, [0]);
  const widest = Math.min(longest, 2 ** Math.floor(Math.log2(to - from)));
  let left = group.members.map(({ offset }) => offset).sort((a, b) => a - b);
  while (left.length > 0) {
    const [first] = left;
    const offsets = left.filter((offset) => offset < first + widest);
    const length = 2 ** Math.ceil(Math.log2(Math.max(...offsets) + 1 - first));
    windows.push({ start: Math.min(first, to - length), length, offsets });
    left = left.slice(offsets.length);
  }
  return windows;
}

function widenStores(scope: LaneScope, group: AccessGroup, masked: boolean): void {
  const { build, width } = scope;
  const members = group.members
    .flatMap(({ statement, offset }) =>
      statement.kind === "store" ? [{ offset, vector: vectorOf(scope, statement.value) }] : [],
    )
    .sort((a, b) => a.offset - b.offset);
  const active = build.get(scope.active);

  const storeDense = (): void => {
    const step = group.step!;
    const lanes = step > 0 ? lanesUpTo(width) : lanesUpTo(width).reverse();
    const vectors = members.map(({ vector }) => storable(build, vector));
    const sources = lanes.flatMap((lane) => vectors.map((vector) => ({ vector, lane })));
    const mask = masked
      ? gather(
          build,
          sources.map(({ lane }) => ({ vector: active, lane })),
          active,
        )
      : undefined;
    storeRun(build, firstAccess(group), lanes[0] * step + members[0].offset, sources, mask);
  };
  const storeApart = (): void =>
    laneAccesses(scope, group, false).forEach((access, lane) =>
      build.branch(masked ? build.lane(active, lane) : TRUE, () => {
        for (const { offset, vector } of members)
          build.store(runAt(build, access, offset, 1), build.lane(vector, lane));
      }),
    );
  if (!isDense(group, scope.target)) storeApart();
  else build.branch(masked ? allInRange(scope, group) : TRUE, storeDense, storeApart);
}

function allInRange({ build, width, lanes }: LaneScope, group: AccessGroup): Operand {
  const {
    indices: [x, ...others],
    extents,
    field,
    stride,
  } = firstAccess(group);
  const [from, to] = reachOf(group, [0, width - 1]);
  const inElements = (scalars: number): number =>
    Math.floor((scalars + (field.kind === "literal" ? field.value : 0)) / stride);

  const staysInElement = !isUniform(lanes.divergence, field);
  return build.all([
    ...[from, to - 1].flatMap((end) => [
      build.isBelow(build.compute("add", x, staysInElement ? 0 : inElements(end)), extents[0]),
      build.isBelow(build.compute("add", field, staysInElement ? end : 0), int(stride)),
    ]),
    ...others.map((index, axis) => build.isBelow(index, extents[axis + 1])),
  ]);
}

/** The scalars that are sure to exist around the accesses of some lanes, counted from the first access of lane 0. */
function reachOf(group: AccessGroup, lanes: readonly number[]): [from: number, to: number] {
  const shifts = lanes.map((lane) => lane * (group.step ?? 0));
  const ends = group.members.flatMap(({ statement: { access }, offset }) => {
    const { field, stride } = access;
    return field.kind === "literal" ? [offset - field.value, offset - field.value + stride] : [offset, offset + 1];
  });
  return [Math.min(...ends) + Math.min(...shifts), Math.max(...ends) + Math.max(...shifts)];
}

/** The access of the group's first member in each lane. */
function laneAccesses(scope: LaneScope, group: AccessGroup, guarded: boolean): Access[] {
  const { build, width } = scope;
  const { divergence } = scope.lanes;
  const access = firstAccess(group);
  const isAffine =
    [...access.indices, access.field].every((operand) => variationOf(divergence, operand).kind !== "varying") &&
    access.extents.every((extent) => isUniform(divergence, extent));
  const step = isAffine ? scalarsBetweenLanes(scope, access) : ZERO;
  return lanesUpTo(width).map((lane) => {
    const guard = guarded ? build.lane(build.get(scope.active), lane) : TRUE;
    const run = { offset: build.compute("multiply", step, lane), count: 1, guard };
    if (isAffine) return { ...access, run };
    const inLane = (operand: Operand): Operand => scalarAt(scope, operand, lane);
    return {
      ...access,
      indices: access.indices.map(inLane),
      extents: access.extents.map(inLane),
      field: inLane(access.field),
      run,
    };
  });
}

/**
 * The loads of a gather under a mask, if lanes that are off can be sent to the first element. That saves a test for
 * each lane. The element exists if its buffer has a fixed size, or if any lane is on.
 */
function redirectedAccesses(scope: LaneScope, group: AccessGroup): Access[] | undefined {
  const { build, width, lanes } = scope;
  const access = firstAccess(group);
  const { indices, extents, field, stride } = access;
  const places = [...indices, field];
  const [from, to] = reachOf(group, [0]);
  const staysInElement = to - from === (field.kind === "literal" ? stride : 1);
  const isGather = places.some((operand) => variationOf(lanes.divergence, operand).kind === "varying");
  if (!isGather || !staysInElement || !extents.every((extent) => isUniform(lanes.divergence, extent))) return undefined;

  const active = build.get(scope.active);
  const [safeField, ...safeIndices] = [field, ...indices].map((operand) =>
    isUniform(lanes.divergence, operand) ? operand : build.compute("select", active, vectorOf(scope, operand), 0),
  );
  const isFixed =
    indices.length === 1 && [safeField, safeIndices[0]].every((part) => isVector(part) || part.kind === "literal");
  const exists = isFixed && extents[0].kind === "literal" && extents[0].value > 0;
  const run = { offset: ZERO, count: 1, guard: exists ? TRUE : anyActive(scope) };
  return lanesUpTo(width).map((lane) => ({
    ...access,
    indices: safeIndices.map((index) => build.lane(index, lane)),
    field: build.lane(safeField, lane),
    run,
  }));
}

function scalarsBetweenLanes(scope: LaneScope, { indices, extents, stride, field }: Access): Operand {
  const { build } = scope;
  const elements = indices.reduceRight(
    (outer, index, axis) =>
      build.compute("add", build.compute("multiply", outer, extents[axis]), laneStepOf(scope, index)),
    ZERO,
  );
  return build.compute("add", build.compute("multiply", elements, stride), laneStepOf(scope, field));
}

function firstAccess(group: AccessGroup): Access {
  return group.members[0].statement.access;
}
