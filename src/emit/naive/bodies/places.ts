/** What can be assigned to, or passed as `mut`: how to read it and how to write it. */
import type { PathStep } from "../../../typed/views/overlap.ts";
import { SET_TO_NULL, type Expression, type ExpressionOf, type Local } from "../../../typed/tree.ts";
import type { ArrayType, BufferType, Type } from "../../../typed/types.ts";
import { mapIndices, rangeOf, sliceAt, type Reindexing } from "../../../typed/views/reindexing.ts";
import * as js from "../../tree/js.ts";
import { assignBuffer, elementOf, extentsOf, type Buffer } from "../classes/buffers.ts";
import { typeOf } from "../classes/classes.ts";
import type { Sequence } from "../classes/copies.ts";
import { I32 } from "../classes/methods.ts";
import { reindexed } from "../classes/reindexing.ts";
import { readElement, writeElement, type ElementAccess } from "../classes/elements.ts";
import { assignInPlace, checkedStep, partOf, setPart, swizzled, typeAt, type Step } from "../classes/values.ts";
import type { Typed } from "../module.ts";
import { componentsOf } from "./operands.ts";
import { declaration, pinned, type Writer } from "./writer.ts";

export interface Place {
  readonly root: Local;
  readonly type: Type;
  readonly path: readonly PathStep<js.Expression>[];
  /** Reading gives the variable's own object or memory, so a change to that needs no writing back. */
  readonly live: boolean;
  /** For an element of a live buffer, or a part of one. */
  readonly access?: ElementAccess;
  read(): js.Expression;
  write(value: js.Expression): js.Code;
}

type Part = ExpressionOf<"field" | "index" | "swizzle" | "view">;

/** Evaluates the indices of a place once, in `writer.before`. `changes` tells what is written while it is in use. */
export function findPlace(writer: Writer, expression: Expression, changes: (local: Local) => boolean): Place {
  if (expression.kind === "local") return variablePlace(writer, expression.local);
  if (expression.kind === "unwrap") {
    const optional = findPlace(writer, expression.operand, changes);
    return { ...optional, type: expression.type, read: () => unwrapped(writer, optional.read(), expression) };
  }
  const node = expression as Part;
  const parent = findPlace(writer, node.target, changes);

  const pin = (index: Expression, hint: string): js.Expression => {
    const value = writer.expression(writer, index);
    return staysPut(index, changes) ? value : pinned(writer, { value, type: index.type }, hint);
  };
  const pinComponents = (index: Expression): js.Expression[] => {
    if (index.type.kind !== "array") return [pin(index, "index")];
    const vector = { value: pin(index, "indices"), type: index.type };
    const components = componentsOf(writer.module, vector);
    return staysPut(index, changes)
      ? components
      : components.map((value) => pinned(writer, { value, type: I32 }, "index"));
  };
  const after = (step: PathStep<js.Expression>, place: Place): Place => ({ ...place, path: [...parent.path, step] });
  switch (node.kind) {
    case "field":
      return after({ kind: "field", field: node.field }, partPlace(writer, parent, node.field));
    case "index": {
      const indices = node.indices.flatMap(pinComponents);
      const where = writer.where(node.span);
      const place =
        parent.type.kind === "array"
          ? partPlace(writer, parent, checkedStep(writer.module, parent.type, indices[0], where))
          : elementPlace(writer, parent, { buffer: readOf(parent) as Buffer, indices, steps: [], where });
      return after({ kind: "view", view: sliceAt(indices), extents: extentsOfPlace(parent) }, place);
    }
    case "swizzle": {
      const { lanes } = node;
      return after({ kind: "swizzle", lanes, count: js.literal(lanes.length) }, swizzlePlace(writer, parent, node));
    }
    case "view": {
      const view = mapIndices(node.view, (index) => pin(index, "bound"));
      return after({ kind: "view", view, extents: extentsOfPlace(parent) }, viewPlace(writer, parent, node, view));
    }
  }
}

/** Whether it is a variable that is not written, or a fixed part of one, and so may be read later, or twice. */
function staysPut(value: Expression, changes: (local: Local) => boolean): boolean {
  if (value.kind === "local") return !changes(value.local);
  const isFixedItem =
    value.kind === "index" && value.target.type.kind === "array" && value.indices[0].kind === "constant";
  return (value.kind === "field" || isFixedItem) && staysPut(value.target, changes);
}

function extentsOfPlace(place: Place): js.Expression[] {
  return place.type.kind === "array" ? [js.literal(place.type.length)] : extentsOf(readOf(place) as Buffer);
}

/** Changes the object in a place, by way of a copy if the place has no object of its own. */
export function modify(writer: Writer, place: Place, change: (target: Typed) => js.Code): js.Code {
  if (place.live) return change(readOf(place));
  const copy = writer.scope.declare("part");
  return [
    declaration(writer, "const", copy, readOf(place)),
    change({ value: copy, type: place.type }),
    place.write(copy),
  ];
}

/** TypeScript may have narrowed an optional to null, not seeing that a lambda assigns to it. The cast undoes that. */
export function unwrapped(
  writer: Writer,
  optional: js.Expression,
  { operand, type, isChecked, span }: ExpressionOf<"unwrap">,
): js.Expression {
  if (isChecked) {
    const failure = js.call(writer.module.builder.helper("failAt"), [writer.where(span)(), js.literal(SET_TO_NULL)]);
    return js.binary(js.cast(optional, typeOf(writer.module, operand.type)), "??", failure);
  }
  const isPlain = type.kind === "scalar" || (operand.kind === "local" && writer.locals.testedOnce.has(operand.local));
  return isPlain ? js.nonNull(optional) : js.cast(js.nonNull(optional), typeOf(writer.module, type));
}

function readOf(place: Place): Typed {
  return { value: place.read(), type: place.type };
}

function variablePlace({ module, locals }: Writer, local: Local): Place {
  const { type } = local;
  const variable = locals.names.get(local)!;
  const write = (value: js.Expression): js.Code =>
    locals.references.has(local) && (type.kind === "array" || type.kind === "struct")
      ? js.statement(assignInPlace(module, { value: variable, type }, value))
      : js.set(variable, value);
  return { root: local, type, path: [], live: true, read: () => variable, write };
}

/** A field, or an element of a fixed array. */
function partPlace(writer: Writer, parent: Place, step: Step): Place {
  const { module } = writer;
  const type = typeAt(parent.type, step);
  if (parent.access)
    return storedPlace(writer, parent, type, { ...parent.access, steps: [...parent.access.steps, step] });
  return {
    ...parent,
    type,
    read: () => partOf(module, readOf(parent), step).value,
    write: (value) => modify(writer, parent, (whole) => setPart(module, whole, step, value)),
  };
}

function elementPlace(writer: Writer, parent: Place, access: ElementAccess): Place {
  const place = storedPlace(writer, parent, (parent.type as BufferType).element, access);
  if (parent.live) return place;
  const write = (value: js.Expression): js.Code =>
    modify(writer, parent, (buffer) => writeElement(writer.module, { ...access, buffer: buffer as Buffer }, value));
  return { ...place, access: undefined, write };
}

function storedPlace({ module }: Writer, parent: Place, type: Type, access: ElementAccess): Place {
  return {
    ...parent,
    type,
    live: false,
    access,
    read: () => readElement(module, access),
    write: (value) => writeElement(module, access, value),
  };
}

function swizzlePlace(writer: Writer, parent: Place, { lanes, type }: ExpressionOf<"swizzle">): Place {
  const { module } = writer;
  return {
    ...parent,
    type,
    live: false,
    access: undefined,
    read: () => swizzled(module, readOf(parent) as Typed<ArrayType>, lanes, type as ArrayType),
    write(value) {
      const given = writer.scope.declare("lanes");
      const stores = lanes.map((lane, k) =>
        partPlace(writer, parent, lane).write(partOf(module, { value: given, type }, k).value),
      );
      return [declaration(writer, "const", given, { value, type }), stores];
    },
  };
}

/** That of a buffer shares its memory. A slice of a fixed array is a copy, which is written back element by element. */
function viewPlace(writer: Writer, parent: Place, node: Part, view: Reindexing<js.Expression>): Place {
  const { module } = writer;
  const type = node.type as BufferType;
  const where = writer.where(node.span);
  const viewOf = (whole: Typed): Buffer => ({ value: reindexed(module, whole as Sequence, type, view, where), type });
  return {
    ...parent,
    type,
    live: parent.live && parent.type.kind === "buffer",
    access: undefined,
    read: () => viewOf(readOf(parent)).value,
    write(value) {
      if (parent.type.kind !== "array") {
        return modify(writer, parent, (whole) => assignBuffer(module, viewOf(whole), { value, type }, where));
      }
      const k = writer.scope.declare("k");
      const start = rangeOf(view)?.start;
      const item = partPlace(writer, parent, start ? js.binary(start, "+", k) : k);
      return js.count(k, 0, js.member(value, "length"), item.write(elementOf(module, { value, type }, k).value));
    },
  };
}
