/** Calls of named functions. A `mut` argument that has no object of its own is copied in, and copied back after. */
import { pathsOverlap } from "../../../typed/views/overlap.ts";
import type { ExpressionOf } from "../../../typed/tree.ts";
import * as js from "../../tree/js.ts";
import { convert } from "../classes/copies.ts";
import { callFunction } from "../classes/operators.ts";
import { writtenBy } from "./aliasing.ts";
import { arithmetic } from "./arithmetic.ts";
import { changesIn, operandsOf, viewedValue } from "./operands.ts";
import { findPlace, type Place } from "./places.ts";
import { boxType, declaration, isBoxed, pinned, type Writer } from "./writer.ts";

export interface WrittenCall {
  readonly call: js.Expression;
  /** What must run straight after it. */
  readonly after: js.Code;
}

export function writeCall(writer: Writer, node: ExpressionOf<"call">): WrittenCall {
  const { target } = node;
  const after: js.Code[] = [];
  const operands = target.parameters.some(({ mode }) => mode === "mut")
    ? argumentsWithPlaces(writer, node, after)
    : operandsOf(writer, node, node.arguments, viewedValue).map(({ value }) => value);
  return { call: callFunction(writer.module, target, operands, writer.where(node.span)), after };
}

function argumentsWithPlaces(writer: Writer, node: ExpressionOf<"call">, after: js.Code[]): js.Expression[] {
  // An argument that writes must have done so before any place is read.
  const hasEffects = writtenBy(node.arguments, writer.locals.captured).size > 0;
  const operands = node.arguments.map((argument, k): Place | js.Expression => {
    if (node.target.parameters[k].mode === "mut") return findPlace(writer, argument, changesIn(writer, [node]));
    const value = viewedValue(writer, argument, node);
    return hasEffects ? pinned(writer, { value, type: argument.type }, "argument") : value;
  });
  const places = operands.filter((operand) => "root" in operand);
  places.forEach((place, k) => {
    for (const earlier of places.slice(0, k)) {
      const overlap = earlier.root === place.root && pathsOverlap(arithmetic, earlier.path, place.path);
      if (!overlap || js.isLiteral(overlap, false)) continue;
      const operands = [overlap, js.literal(node.target.name), writer.where(node.span)()];
      writer.before.push(js.statement(js.call(writer.module.builder.helper("refuseOverlap"), operands)));
    }
  });
  return operands.map((operand, k) => {
    if (!("root" in operand)) return operand;
    const lent = { value: lend(writer, operand, after), type: operand.type };
    return convert(writer.module, lent, node.target.parameters[k].type, false);
  });
}

function lend(writer: Writer, place: Place, after: js.Code[]): js.Expression {
  const { type } = place;
  if (isBoxed(type)) {
    const name = writer.scope.declare("box");
    const value = js.object([["value", place.read()]]);
    writer.before.push(js.variables("const", [{ name, type: boxType(writer.module, type), value }]));
    after.push(place.write(js.member(name, "value")));
    return name;
  }
  if (place.live) return place.read();
  const copy = writer.scope.declare("copy");
  writer.before.push(declaration(writer, "const", copy, { value: place.read(), type }));
  after.push(place.write(copy));
  return copy;
}
