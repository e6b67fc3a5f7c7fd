/**
 * Lays a struct or an enum out in bytes, by the rules of C or of GLSL.
 *
 *     struct { life: f32, pos: vec3f }        c:  life pos pos pos        std430:  life ▫ ▫ ▫ pos pos pos ▫
 *
 * An enum is an `i32` tag and then its fields. Variants share room only between scalars of one type, so a byte is always
 * part of the same scalar, and the optimizer may take accesses of different types to be apart. Users keep these bytes,
 * so the rules here never change.
 *
 *     enum { A { x: f32, n: i32 }, B { v: vec2f } }        tag  x|v.x  v.y  n
 */
import { tagType } from "../enums.ts";
import type { FieldLayout, Layout } from "./nodes.ts";
import { BYTES, packedScalar, scalarCount } from "../types.ts";
import type { ArrayType, EnumType, LayoutRules, ScalarName, StructType, Type } from "../types.ts";

/** A layout whose size is the stride of its one column. `widest` is the size of its widest scalar. */
interface Sized {
  readonly layout: Layout;
  readonly alignment: number;
  readonly widest: number;
}

/** A layout that lacks only its column. */
type Bare<Each = Layout> = Each extends unknown ? Omit<Each, "columns"> : never;

const known = { c: new WeakMap<Type, Sized>(), std430: new WeakMap<Type, Sized>(), std140: new WeakMap<Type, Sized>() };

/** What `std140` aligns every array and struct to. */
const VEC4_BYTES = 16;

export function byteLayout(type: Type, rules: LayoutRules): Layout {
  const { layout, widest } = measure(type, rules);
  return { ...layout, columns: [{ ...layout.columns[0], bytes: { unit: layout, widest } }] };
}

function measure(type: Type, rules: LayoutRules): Sized {
  if (!known[rules].has(type)) known[rules].set(type, measureAnew(type, rules));
  return known[rules].get(type)!;
}

function measureAnew(type: Type, rules: LayoutRules): Sized {
  switch (type.kind) {
    case "scalar": {
      const size = BYTES[type.name];
      return { layout: withSize({ kind: "scalar", type }, size), alignment: size, widest: size };
    }
    case "array":
      return measureArray(type, rules);
    case "struct": {
      const parts = type.fields.map((field) => measure(field.type, rules));
      const { fields, size, ...limits } = inRow(parts, rules);
      return { layout: withSize({ kind: "struct", type, fields }, size), ...limits };
    }
    case "enum":
      return measureEnum(type);
    default:
      throw new Error(`a ${type.kind} cannot be kept in memory`);
  }
}

function measureArray(type: ArrayType, rules: LayoutRules): Sized {
  const { layout, widest, alignment: own } = measure(type.element, rules);
  const isVector = rules !== "c" && type.element.kind === "scalar" && type.length >= 2 && type.length <= 4;
  const step = !isVector && rules === "std140" ? Math.max(own, VEC4_BYTES) : own;
  const stride = roundUp(sizeOf(layout), step);
  const alignment = isVector ? own * (type.length === 2 ? 2 : 4) : step;
  return {
    layout: withSize({ kind: "array", type, item: withSize(layout, stride) }, stride * type.length),
    alignment,
    widest,
  };
}

/** Puts parts one after another, as the fields of a struct. */
function inRow(
  parts: readonly Sized[],
  rules: LayoutRules,
): Omit<Sized, "layout"> & { fields: FieldLayout[]; size: number } {
  let [end, alignment, widest] = [0, rules === "std140" ? VEC4_BYTES : 1, 1];
  const fields = parts.map((part) => {
    const offset = roundUp(end, part.alignment);
    end = offset + sizeOf(part.layout);
    alignment = Math.max(alignment, part.alignment);
    widest = Math.max(widest, part.widest);
    return at(offset, part.layout);
  });
  return { fields, size: roundUp(end, alignment), alignment, widest };
}

/** Room in an enum: a run of one scalar that all variants share, or the place of one field that mixes scalars. */
interface Room {
  readonly type: Type;
  /** How many of `type` each variant has put there. */
  readonly used: number[];
  offset: number;
}

function measureEnum(type: EnumType): Sized {
  const rooms: Room[] = [];
  const shared = new Map<ScalarName | undefined, Room>();

  /** Takes room for a part of a variant. Where that is can be said only once all rooms are placed. */
  function claim(part: Type, variant: number): (size: number) => FieldLayout {
    if (part.kind === "struct" && !packedScalar(part)) return claimFields(part, variant);
    const name = packedScalar(part);
    const room = shared.get(name) ?? {
      type: name ? { kind: "scalar", name } : part,
      used: type.variants.map(() => 0),
      offset: 0,
    };
    if (!shared.has(name)) rooms.push(room);
    if (name) shared.set(name, room);
    const before = room.used[variant];
    room.used[variant] += name ? scalarCount(part) : 1;
    return () => inRoom(room, before, part);
  }

  function claimFields(struct: StructType, variant: number): (size: number) => FieldLayout {
    const fields = struct.fields.map((field) => claim(field.type, variant));
    return (size) =>
      at(0, withSize({ kind: "struct", type: struct, fields: fields.map((field) => field(size)) }, size));
  }

  const claims = type.variants.map(claimFields);
  // Doubles go last, so that smaller rooms fill the gap after the tag.
  const rank = (room: Room): number => -(measure(room.type, "c").alignment % 8);
  rooms.sort((a, b) => rank(a) - rank(b));
  const whole = rooms.map((room) => measure(times(room.type, capacityOf(room)), "c"));
  const {
    fields: [tag, ...placed],
    size,
    ...limits
  } = inRow([measure(tagType(type), "c"), ...whole], "c");
  rooms.forEach((room, i) => (room.offset = placed[i].starts[0].offset));
  const variants = claims.map((fields, k) => ({
    fields: fields(size),
    spare: rooms
      .filter((room) => room.used[k] < capacityOf(room))
      .map((room) => inRoom(room, room.used[k], times(room.type, capacityOf(room) - room.used[k]))),
  }));
  return { layout: withSize({ kind: "enum", type, tag, variants }, size), ...limits };
}

function capacityOf({ used }: Room): number {
  return used.reduce((a, b) => Math.max(a, b));
}

/** A part that starts after `before` of what a room holds. */
function inRoom(room: Room, before: number, part: Type): FieldLayout {
  return at(room.offset + before * sizeOf(measure(room.type, "c").layout), measure(part, "c").layout);
}

function times(element: Type, length: number): Type {
  return length === 1 ? element : { kind: "array", element, length, role: "plain" };
}

function at(offset: number, layout: Layout): FieldLayout {
  return { layout, starts: [{ column: 0, offset }] };
}

function withSize(layout: Bare, stride: number): Layout {
  return { ...layout, columns: [{ scalar: "u8", stride, path: [] }] };
}

function sizeOf({ columns }: Layout): number {
  return columns[0].stride;
}

function roundUp(size: number, step: number): number {
  return Math.ceil(size / step) * step;
}
