/** What can be assigned to, or passed as `mut`: how to read it and how to write it. */
import type { Expression, ExpressionOf, Local } from "../../../typed/tree.ts";
import type { ArrayType, BufferType, Type } from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import { elementOf, type Buffer } from "../classes/buffers.ts";
import { typeOf } from "../classes/classes.ts";
import { sliced, type Sequence } from "../classes/copies.ts";
import { readElement, writeElement, type Access } from "../classes/elements.ts";
import { assignInPlace, checkedStep, partOf, setPart, swizzled, typeAt, type Step } from "../classes/values.ts";
import type { Typed } from "../module.ts";
import { narrowed, type Selection } from "./overlap.ts";
import { declaration, pinned, type Writer } from "./writer.ts";

export interface Place {
  readonly root: Local;
  readonly type: Type;
  /** What it selects at each level below the root. */
  readonly path: readonly Selection[];
  /** Reading gives the variable's own object or memory, so a change to that needs no writing back. */
  readonly live: boolean;
  /** For an element of a live buffer, or a part of one. */
  readonly access?: Access;
  read(): js.Expression;
  write(value: js.Expression): js.Code;
}

type Part = ExpressionOf<"field" | "index" | "swizzle" | "slice">;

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
    return index.kind === "local" && !changes(index.local) ? value : pinned(writer, { value, type: index.type }, hint);
  };
  const selecting = (place: Place, selection: Selection): Place => ({
    ...place,
    path: narrowed(parent.path, selection),
  });
  switch (node.kind) {
    case "field":
      return selecting(partPlace(writer, parent, node.field), { kind: "one", indices: [js.literal(node.field)] });
    case "index": {
      const indices = node.indices.map((index) => pin(index, "index"));
      const where = writer.where(node.span);
      const place =
        parent.type.kind === "array"
          ? partPlace(writer, parent, checkedStep(writer.module, parent.type, indices[0], where))
          : elementPlace(writer, parent, { buffer: readOf(parent) as Buffer, indices, steps: [], where });
      return selecting(place, { kind: "one", indices });
    }
    case "swizzle":
      return selecting(swizzlePlace(writer, parent, node), {
        kind: "lanes",
        lanes: node.lanes.map((lane) => js.literal(lane)),
      });
    case "slice": {
      const [start, end] = [pin(node.start, "start"), pin(node.end, "end")];
      return selecting(slicePlace(writer, parent, node, start, end), { kind: "slice", start, end });
    }
  }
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
  { operand, type }: ExpressionOf<"unwrap">,
): js.Expression {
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

function elementPlace(writer: Writer, parent: Place, access: Access): Place {
  const place = storedPlace(writer, parent, (parent.type as BufferType).element, access);
  if (parent.live) return place;
  const write = (value: js.Expression): js.Code =>
    modify(writer, parent, (buffer) => writeElement(writer.module, { ...access, buffer: buffer as Buffer }, value));
  return { ...place, access: undefined, write };
}

function storedPlace({ module }: Writer, parent: Place, type: Type, access: Access): Place {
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

/** That of a buffer shares its memory. That of a fixed array is a copy, which is written back element by element. */
function slicePlace(writer: Writer, parent: Place, node: Part, start: js.Expression, end: js.Expression): Place {
  const { module } = writer;
  const type = node.type as BufferType;
  const where = writer.where(node.span);
  return {
    ...parent,
    type,
    live: parent.live && parent.type.kind === "buffer",
    access: undefined,
    read: () => sliced(module, readOf(parent) as Sequence, type, [start, end], where),
    write(value) {
      const k = writer.scope.declare("k");
      const position = js.binary(start, "+", k);
      const element = elementOf(module, { value, type }, k).value;
      const loop = (write: js.Code): js.Code => js.count(k, 0, js.member(value, "length"), write);
      if (parent.type.kind === "array") return loop(partPlace(writer, parent, position).write(element));
      return modify(writer, parent, (buffer) =>
        loop(writeElement(module, { buffer: buffer as Buffer, indices: [position], steps: [], where }, element)),
      );
    },
  };
}
