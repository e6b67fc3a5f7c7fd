/** Moves values out of places and into them. A buffer is read lazily, and copied only where that was found to be wrong. */
import { isReadOnly } from "../../analysis/effects.ts";
import { specializeProblems } from "../../diagnostics/catalogue/specialize.ts";
import { ProblemError } from "../../diagnostics/problem.ts";
import { FALSE, ZERO, type Operand } from "../../ir/ir.ts";
import { tagType } from "../../typed/enums.ts";
import { variantSlots } from "../../typed/layout/layout.ts";
import { contains, holdsMemory, partsOf, payloadsOf } from "../../typed/types.ts";
import type { EnumType, TaggedType, Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { postpone, postponeParts, watch } from "../sequences/deferral.ts";
import type { StoreReason } from "../sites.ts";
import { asView, pick, pickOne } from "../values/picking.ts";
import { asOperand, elementType, expectKind, nothing, tuple } from "../values/staged.ts";
import type { Cell, Place, Resizable, Staged, Tagged, View } from "../values/staged.ts";
import { checkVariant, holds } from "../values/tagged.ts";
import { partsOfValue, zeroOf } from "../values/values.ts";
import { extend, replace, reserve } from "./lists.ts";
import { accessOf, allocate, isInMemory, livesInMemory } from "./memory.ts";
import { buffersUnder, elementPlace, extentsOf, newRegion, partPlace, settled } from "./places.ts";

export const FUSED = "fused into the loop that uses it, with no buffer in between";

export const STORE_REASONS: Record<StoreReason, string> = {
  deep: "stored, because the chain of operations is too long to fuse into one loop",
  indexed: "stored, because what `filter` keeps is needed by its position",
  written: "stored first, because what it reads is written before its last use",
  repeated: "stored once, because its elements would be computed again and again",
};

/** What a place holds now. Later writes to the place do not change it. */
export function read(builder: Builder, place: Place, type: Type): Staged {
  if (place.kind === "variable") return builder.get(place.variable);
  if (type.kind === "buffer" || (type.kind === "array" && place.kind !== "parts" && livesInMemory(type))) {
    return snapshot(builder, settled(builder, place), type);
  }
  if (place.kind === "chosen") return readChosen(builder, place, type);
  switch (type.kind) {
    case "scalar":
      return builder.load(accessOf(builder, expectKind(place, "cell")));
    case "optional":
    case "enum":
      return readTagged(builder, place, type);
    case "array":
    case "struct":
      return tuple(
        partsOf(type).map((part, i) => {
          const readPart = (): Staged => read(builder, partPlace(builder, place, type, i), part);
          if (type.kind !== "struct" || !holdsMemory(part)) return readPart();
          // Each field has a site of its own, so that one which must be copied does not take the others with it.
          return builder.at({ ...builder.cursor, call: builder.site, node: type.fields[i] }, readPart);
        }),
      );
    default:
      return nothing;
  }
}

function readChosen(builder: Builder, place: Extract<Place, { kind: "chosen" }>, type: Type): Staged {
  const arms = place.options.map((option) => () => read(builder, option, type));
  if (!holdsMemory(type) && liesInBuffers(place)) return pickOne(builder, place.index, arms, type);
  const options = arms.map((arm) => arm());
  return pick(builder, place.index, options, type);
}

function readTagged(builder: Builder, place: Place, type: TaggedType): Tagged {
  if (place.kind === "cell" && type.kind === "enum") return loadEnum(builder, place, type);
  const { tag, payloads } = expectKind(place, "tagged");
  return {
    kind: "tagged",
    tag: builder.get(tag),
    payloads: payloadsOf(type).map((held, k) => read(builder, payloads[k], held)),
  };
}

/** Whether each option is in memory, where an index that suits one may lie outside another. */
function liesInBuffers(place: Place): boolean {
  return place.kind === "chosen" ? place.options.some(liesInBuffers) : place.kind === "cell";
}

/** The caller's bytes may hold any tag. Variants share their room, so to load the fields of all costs little. */
function loadEnum(builder: Builder, cell: Cell, type: EnumType): Tagged {
  const { tag, variants } = variantSlots(cell.slot);
  const number = builder.load(accessOf(builder, { ...cell, slot: tag }));
  builder.suggest(number, "kind");
  checkVariant(builder, number, tagType(type).enumeration!);
  const payloads = variants.map(({ fields }, k) => read(builder, { ...cell, slot: fields }, type.variants[k]));
  return { kind: "tagged", tag: number, payloads };
}

/** A view of memory that nothing writes any more. */
export function frozenView(builder: Builder, source: Place, element: Type, extents: readonly Operand[]): View {
  const at = (indices: readonly Operand[]): Staged => read(builder, elementPlace(builder, source, indices), element);
  return { kind: "view", element, extents, at, source };
}

function snapshot(builder: Builder, place: Place, type: Type): View {
  const view = frozenView(builder, place, elementType(type), extentsOf(place, type));
  const buffers = buffersUnder(place);
  if (buffers.length > 0 && buffers.every(isReadOnly)) return view;
  if (builder.site.store) return storeAsMarked(builder, view, builder.site.store, buffers[0]?.name);
  const touch = (): Staged => {
    for (const buffer of buffers) builder.timeline.read(buffer);
    return nothing;
  };
  return postponeParts({ ...view, touch }, postpone(builder));
}

/** A buffer whose elements are computed where they are used, unless an earlier attempt found that it must be stored. */
export function lazy(builder: Builder, view: View, sources: readonly View[] = []): View {
  const depth = 1 + Math.max(0, ...sources.map((source) => source.depth ?? 0));
  const reason = builder.site.store ?? (depth > builder.mode.limits.longestChain ? "deep" : undefined);
  if (reason) return storeAsMarked(builder, view, reason);
  const at = (indices: readonly Operand[]): Staged => {
    builder.note("fused", FUSED);
    return view.at(indices);
  };
  return watch(builder, { ...view, at, depth });
}

function storeAsMarked(builder: Builder, view: View, reason: StoreReason, copyOf?: string): View {
  builder.note("allocation", STORE_REASONS[reason]);
  return stored(builder, view, copyOf ? `${copyOf}.copy` : builder.cursor.declaring || "stage");
}

/** Computes all elements of a view into scratch memory. */
export function stored(builder: Builder, view: View, name: string): View {
  const region = newRegion(builder, view.element, view.extents, name);
  fill(builder, region, view);
  return { ...frozenView(builder, region, view.element, view.extents), border: view.border };
}

/** Writes every element of a view to a place of the same size. */
export function fill(builder: Builder, place: Place, view: View, extents = view.extents): void {
  builder.countAll(extents, (indices) => {
    const value = view.at(indices);
    write(builder, elementPlace(builder, place, indices), value, view.element);
  });
}

/** `isNew` says whether an optional around the place was absent, in which case a buffer takes the value's size. */
export function write(builder: Builder, place: Place, value: Staged, type: Type, isNew: Operand = FALSE): void {
  if (place.kind === "variable") return builder.set(place.variable, asOperand(value));
  if (place.kind === "chosen") {
    const { index, options } = place;
    return builder.among(index, options.length, (position) => write(builder, options[position], value, type, isNew));
  }
  switch (type.kind) {
    case "scalar":
      return builder.store(accessOf(builder, expectKind(place, "cell")), asOperand(value));
    case "optional":
    case "enum":
      return writeTagged(builder, place, expectKind(value, "tagged"), type, isNew);
    case "buffer":
      if (place.kind === "resizable" && place.capacity) return writeList(builder, place, value);
      return writeBuffer(builder, place, asView(builder, value, type.element), type, isNew);
    case "array":
    case "struct": {
      if (value.kind === "view" && place.kind !== "parts") return fill(builder, place, value);
      const types = partsOf(type);
      return partsOfValue(value, type).forEach((part, i) =>
        write(builder, partPlace(builder, place, type, i), part, types[i], isNew),
      );
    }
    case "void":
    case "null":
      return;
    default:
      throw new ProblemError({ entry: specializeProblems.functionChosenAtRunTime, span: builder.cursor.span });
  }
}

function writeTagged(
  builder: Builder,
  place: Place,
  { tag, payloads }: Tagged,
  type: TaggedType,
  isNew: Operand,
): void {
  if (place.kind === "cell") return storeEnum(builder, place, { kind: "tagged", tag, payloads });
  const target = expectKind(place, "tagged");
  const wasAbsent = holdsMemory(type) ? builder.any([isNew, builder.compute("not", builder.get(target.tag))]) : FALSE;
  builder.set(target.tag, tag);
  payloadsOf(type).forEach((held, k) => {
    const payload = payloads[k];
    if (!payload) return;
    const writePayload = (): void => write(builder, target.payloads[k], payload, held, wasAbsent);
    // To copy a few numbers that are not there costs less than a test for each variant.
    if (type.kind === "enum" && !contains(held, (part) => isInMemory(part))) writePayload();
    else builder.branch(holds(builder, tag, k), writePayload);
  });
}

function writeList(builder: Builder, list: Resizable, value: Staged): void {
  const { element } = list;
  const [length] = list.extents;
  if (value.kind === "stream") {
    builder.set(length, ZERO);
    return value.each((kept) => write(builder, extend(builder, list), kept, element), { name: "each" });
  }
  const view = asView(builder, value, element);
  reserve(builder, list, view.extents[0]);
  fill(builder, { ...list, kind: "region", extents: view.extents }, view);
  builder.set(length, view.extents[0]);
}

function storeEnum(builder: Builder, cell: Cell, { tag, payloads }: Tagged): void {
  const slots = variantSlots(cell.slot);
  const store = (slot: Cell["slot"], value: Staged): void => write(builder, { ...cell, slot }, value, slot.layout.type);
  const cases = slots.variants.map(({ fields, spare }, k) => () => {
    const payload = payloads[k];
    if (!payload) return;
    store(fields, payload);
    for (const slot of spare) store(slot, zeroOf(builder, slot.layout.type));
  });
  store(slots.tag, tag);
  if (tag.kind === "literal") return cases[tag.value]();
  const scopes = cases.map((each) => builder.detached(each));
  builder.place(tag, scopes);
}

function writeBuffer(builder: Builder, place: Place, view: View, type: Type, isNew: Operand): void {
  // Only the copy that a call was given is ever written back to memory that is read-only, and that is unchanged.
  if (place.kind === "region" && place.storage.every(isReadOnly)) return;
  if (place.kind === "resizable" && place.storage[0].grows) {
    builder.branch(isNew, () => replace(builder, place, view.extents));
    return writeBuffer(builder, settled(builder, place), view, type, FALSE);
  }
  if (place.kind !== "resizable") {
    const extents = extentsOf(place, type);
    checkSameExtents(builder, extents, view.extents, "assigned");
    return fill(builder, place, view, extents);
  }
  refuseBorder(builder, view);
  const region = { ...place, kind: "region", extents: view.extents } as const;
  allocate(builder, region);
  fill(builder, region, view);
  place.extents.forEach((extent, axis) => builder.set(extent, view.extents[axis]));
}

export function refuseBorder(builder: Builder, view: View): void {
  if (view.border)
    throw new ProblemError({ entry: specializeProblems.borderChosenAtRunTime, span: builder.cursor.span });
}

export function checkSameExtents(
  builder: Builder,
  first: readonly Operand[],
  second: readonly Operand[],
  use: "assigned" | "combined",
): void {
  const [things, measure] = first.length === 1 ? ["buffer", "length"] : ["grid", "size"];
  const message =
    use === "assigned"
      ? `the ${things} that is assigned differs in ${measure} from its target`
      : `the ${things}s that are combined differ in ${measure}`;
  first.forEach((extent, axis) => builder.check(builder.compute("equal", extent, second[axis]), "length", message));
}
