/**
 * Loads and stores in lanes: whole vectors and shuffles where the lanes lie close together, and one access a lane
 * where they do not. Under a mask, whole vectors are used only if every lane is in range. Otherwise a lane that is off
 * stores nothing, and loads from the margin at the start of the heap.
 */
import type { Access, Operand, StatementOf } from "../../ir/ir.ts";
import { bytesOf } from "../../optimize/vectorize/addresses.ts";
import { isDense, type AccessGroup } from "../../optimize/vectorize/groups.ts";
import { isUniform, spreadOf } from "../../optimize/vectorize/spread.ts";
import { addressOf, loadScalar, memoryOp, rowOffset, type Address } from "./address.ts";
import { scalarAt, stepText, vectorOf, type LaneScope } from "./lane-scope.ts";
import { loadBytes, sharing, sourceIn, sourceOf, storable, storeRun, unpack, type Source } from "./shuffles.ts";
import { assign, scalarOf } from "./target.ts";
import { anyOf, eachPart, isSet, laneBytes, resized, vectorVariable } from "./vectors.ts";
import { int, op, plus, scaled } from "./writer.ts";

export function writeUniformLoad(scope: LaneScope, { access, result }: StatementOf<"load">, masked: boolean): void {
  const address = addressOf(scope.target, access);
  const base = masked ? op("select", address.base, int(0), anyOf(scope, scope.active)) : address.base;
  assign(scope.target, result, loadScalar(access.buffer, { ...address, base }));
}

export function writeLoads(scope: LaneScope, group: AccessGroup, masked: boolean): void {
  const { buffer } = firstAccess(group);
  const results = group.members.flatMap(({ statement }) => (statement.kind === "load" ? [statement.result] : []));
  const vectors = results.map(({ type, name }) => vectorVariable(scope, type, laneBytes(type), name));
  results.forEach((result, member) => scope.vectors.set(result, vectors[member]));
  const load = (sourcesOf: typeof gatheredSources) => (): void => {
    const share = sharing(scope.code);
    const sources = sourcesOf(scope, group, masked);
    eachPart(scope.width, vectors[0].bytes, (lanes, part) =>
      sources(lanes).forEach((ofMember, member) =>
        scope.code.set(vectors[member].locals[part], unpack(share, buffer, ofMember)),
      ),
    );
  };
  eitherWay(scope, group, masked, load(denseSources), load(gatheredSources));
}

export function writeStores(scope: LaneScope, group: AccessGroup, masked: boolean): void {
  const { code, width } = scope;
  const size = bytesOf(firstAccess(group).buffer);
  const members = group.members
    .flatMap(({ statement, offset }) =>
      statement.kind === "store" ? [{ offset, value: storable(scope, vectorOf(scope, statement.value)) }] : [],
    )
    .sort((a, b) => a.offset - b.offset);
  const { bytes } = members[0].value;

  const dense = (): void => {
    const step = group.step!;
    const address = heldAddress(scope, addressOf(scope.target, firstAccess(group)));
    const mask = masked ? resized(scope, scope.active, bytes) : undefined;
    const lanes = Array.from({ length: width }, (_, lane) => (step > 0 ? lane : width - 1 - lane));
    storeRun(
      code,
      { address, shift: (lanes[0] * step + members[0].offset) * size, size },
      lanes.flatMap((lane) => members.map(({ value }) => sourceOf(value, lane))),
      mask && lanes.flatMap((lane) => members.map(() => sourceOf(mask, lane))),
    );
  };
  const scattered = (): void => {
    laneAddresses(scope, group).forEach((address, lane) => {
      const store = (): void => {
        for (const { offset, value } of members) {
          const { vector, byte } = sourceOf(value, lane);
          code.line(memoryOp(`v128.store${8 * size}_lane`, address, offset * size, vector, byte / size));
        }
      };
      if (masked) code.when(isSet(scope.active, lane), store);
      else store();
    });
  };
  eitherWay(scope, group, masked, dense, scattered);
}

function eitherWay(scope: LaneScope, group: AccessGroup, masked: boolean, dense: () => void, apart: () => void): void {
  if (!isDense(group)) apart();
  else if (masked) scope.code.when(allInRange(scope, group), dense, apart);
  else dense();
}

function allInRange({ target, width }: LaneScope, group: AccessGroup): string {
  const { indices, extents, field, stride } = firstAccess(group);
  const [x, ...others] = indices.map((index) => scalarOf(target, index));
  const limits = extents.map((extent) => scalarOf(target, extent));
  const [from, to] = reachOf(group, [0, width - 1]);
  const inElements = (scalars: number): number =>
    Math.floor((scalars + (field.kind === "literal" ? field.value : 0)) / stride);
  return [
    ...[from, to - 1].map((end) => op("i32.lt_u", plus(x, inElements(end)), limits[0])),
    ...others.map((index, axis) => op("i32.lt_u", index, limits[axis + 1])),
    ...(field.kind === "literal" ? [] : [op("i32.lt_u", scalarOf(target, field), int(stride))]),
  ].reduce((a, b) => op("i32.and", a, b));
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

/** For the lanes of one part, the sources of each member. */
type Sources = (lanes: readonly number[]) => Source[][];

function denseSources(scope: LaneScope, group: AccessGroup): Sources {
  const size = bytesOf(firstAccess(group).buffer);
  const address = heldAddress(scope, addressOf(scope.target, firstAccess(group)));
  const share = sharing(scope.code);
  return (lanes) => {
    const reach = reachOf(group, lanes).map((scalars) => scalars * size);
    return group.members.map(({ offset }) =>
      lanes.map((lane) => sourceIn(share, address, (lane * group.step! + offset) * size, reach)),
    );
  };
}

/** Each lane loads a window that holds as many members as it can. Windows under 16 bytes share a vector. */
function gatheredSources(scope: LaneScope, group: AccessGroup, masked: boolean): Sources {
  const size = bytesOf(firstAccess(group).buffer);
  const addresses = laneAddresses(scope, group).map(({ base, offset }, lane) =>
    heldAddress(scope, { base: masked ? op("select", base, int(0), isSet(scope.active, lane)) : base, offset }),
  );
  const bytes = group.members.map(({ offset }) => offset * size);
  const windows = windowsOver(
    bytes,
    size,
    reachOf(group, [0]).map((scalars) => scalars * size),
  );
  const share = sharing(scope.code);
  return (lanes) =>
    bytes.map((byte) => {
      const { start, length } = windows.find((window) => byte >= window.start && byte < window.start + window.length)!;
      const [slot, each] = [Math.max(length, 4), Math.min(lanes.length, 16 / Math.max(length, 4))];
      return lanes.map((_, place) => {
        const [first, ...rest] = lanes.slice(place - (place % each)).slice(0, each);
        const loaded = rest.reduce(
          (vector, lane) =>
            memoryOp(`v128.load${8 * length}_lane`, addresses[lane], start, vector, ((lane - first) * slot) / length),
          loadBytes(addresses[first], start, length),
        );
        return { vector: share(loaded), byte: (place % each) * slot + byte - start };
      });
    });
}

function windowsOver(
  bytes: readonly number[],
  size: number,
  [from, to]: readonly number[],
): { start: number; length: number }[] {
  const windows = [];
  const widest = Math.min(16, 2 ** Math.floor(Math.log2(to - from)));
  for (let left = bytes.toSorted((a, b) => a - b); left.length > 0;) {
    const [first] = left;
    const last = left.findLast((byte) => byte < first + widest)!;
    const length = 2 ** Math.ceil(Math.log2(last + size - first));
    windows.push({ start: Math.min(first, to - length), length });
    left = left.filter((byte) => byte > last);
  }
  return windows;
}

/** The address of the group's first member in each lane. */
function laneAddresses(scope: LaneScope, group: AccessGroup): Address[] {
  const { target, code, width } = scope;
  const { spreads } = scope.lanes;
  const access = firstAccess(group);
  const size = bytesOf(access.buffer);
  const lanes = Array.from({ length: width }, (_, lane) => lane);
  const varies = (operand: Operand): boolean => spreadOf(spreads, operand).kind === "varying";
  if ([...access.indices, access.field].some(varies) || !access.extents.every((extent) => isUniform(spreads, extent))) {
    return lanes.map((lane) => addressOf(target, access, (operand) => scalarAt(scope, operand, lane)));
  }
  const first = heldAddress(scope, addressOf(target, access));
  const steps = [
    scaled(stepText(scope, access.indices[0]), access.stride * size),
    scaled(stepText(scope, access.field), size),
    rowOffset(
      access,
      (index) => stepText(scope, index),
      (extent) => scalarOf(target, extent),
    ) ?? int(0),
  ];
  const step = group.step
    ? int(group.step * size)
    : code.hold(
        "i32",
        steps.reduce((a, b) => op("i32.add", a, b)),
        "step",
      );
  return lanes.map((lane) => (lane === 0 ? first : { ...first, base: op("i32.add", first.base, scaled(step, lane)) }));
}

function heldAddress({ code }: LaneScope, { base, offset }: Address): Address {
  return { base: code.hold("i32", base, "at"), offset };
}

function firstAccess(group: AccessGroup): Access {
  return group.members[0].statement.access;
}
