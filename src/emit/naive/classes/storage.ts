/** Moves values in and out of typed arrays, at the places that `typed/layout/layout.ts` gives. */
import { noSuchVariant } from "../../../typed/enums.ts";
import { fieldSlot, itemSlot, partSlots, variantSlots, type Slot } from "../../../typed/layout/layout.ts";
import { numberAt, typedView, zeroSlot } from "../../arrays.ts";
import type { Scope } from "../../names.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule } from "../module.ts";
import { classOf, isLongArray } from "./classes.ts";
import { byVariant, fieldsOf, isVariant, makeVariant } from "./enums.ts";
import { construct, partOf, type Step } from "./values.ts";

/** The typed arrays of a layout's columns, as one function sees them. */
export interface Memory {
  readonly module: NaiveModule;
  readonly scope: Scope;
  readonly columns: readonly js.Expression[];
}

export function slotAfter(slot: Slot<js.Expression>, step: Step): Slot<js.Expression> {
  return slot.layout.kind === "struct" ? fieldSlot(slot, step as number) : itemSlot(slot, step);
}

function cellAt({ module, columns }: Memory, slot: Slot<js.Expression>): js.Expression {
  return numberAt(columns, slot, (bytes, scalar) => typedView(module.builder, bytes, scalar));
}

/** Makes new objects for the value in a slot. */
export function load(memory: Memory, slot: Slot<js.Expression>): js.Expression {
  const { module } = memory;
  const { type } = slot.layout;
  if (type.kind === "scalar") {
    const number = js.nonNull(cellAt(memory, slot));
    return type.name === "bool" ? js.binary(number, "!==", 0) : number;
  }
  if (type.kind === "enum") {
    const { tag, variants } = variantSlots(slot);
    const known = js.call(module.builder.helper("validTag"), [
      load(memory, tag),
      variants.length,
      js.literal(noSuchVariant(type)),
    ]);
    const fields = byVariant(load(memory, tag), type, (k) => load(memory, variants[k].fields));
    return makeVariant(module, type, known, fields);
  }
  if (type.kind === "array" && isLongArray(type)) {
    const scope = memory.scope.inner();
    const [unused, k] = [scope.declare("_"), scope.declare("k")];
    const item = js.arrow([{ name: unused }, { name: k }], load({ ...memory, scope }, itemSlot(slot, k)));
    const items = js.callMethod(js.global("Array"), "from", [js.object([["length", type.length]]), item]);
    return js.construct(classOf(module, type).name, [items]);
  }
  const parts = partSlots(slot).map((part) => load(memory, part));
  return construct(module, type, parts);
}

/** `value` is mentioned once for each scalar. */
export function store(memory: Memory, slot: Slot<js.Expression>, value: js.Expression): js.Code {
  const { type } = slot.layout;
  if (type.kind === "scalar") {
    return js.set(cellAt(memory, slot), type.name === "bool" ? js.conditional(value, 1, 0) : value);
  }
  if (type.kind === "enum") {
    const { tag, variants } = variantSlots(slot);
    return variants.map(({ fields, spare }, k) =>
      js.when(isVariant(memory.module, { value, type }, k), [
        js.set(cellAt(memory, tag), k),
        store(memory, fields, fieldsOf(memory.module, { value, type }, k).value),
        spare.map((unused) => zeroSlot(memory.scope, unused, (scalar) => cellAt(memory, scalar))),
      ]),
    );
  }
  const part = (step: Step): js.Expression => partOf(memory.module, { value, type }, step).value;
  if (type.kind === "array" && isLongArray(type)) {
    const scope = memory.scope.inner();
    const k = scope.declare("k");
    return js.count(k, 0, type.length, store({ ...memory, scope }, itemSlot(slot, k), part(k)));
  }
  return partSlots(slot).map((inner, k) => store(memory, inner, part(k)));
}
