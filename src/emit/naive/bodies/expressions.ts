/** Writes an expression of the typed tree as it was written, with a method call for each operator on objects. */
import type { Expression, ExpressionOf, Lambda } from "../../../typed/tree.ts";
import type { ArrayType, BufferType, EnumType } from "../../../typed/types.ts";
import { indicesOf, mapIndices } from "../../../typed/views/reindexing.ts";
import * as js from "../../tree/js.ts";
import { extentsOf, type Buffer } from "../classes/buffers.ts";
import { NUMBER, typeOf } from "../classes/classes.ts";
import { constantValue } from "../classes/constants.ts";
import { convert, type Sequence } from "../classes/copies.ts";
import { readElement, withBorder } from "../classes/elements.ts";
import { fieldsOf, isVariant, knownVariant } from "../classes/enums.ts";
import { resize } from "../classes/lists.ts";
import { applyOperator } from "../classes/operators.ts";
import { reindexed } from "../classes/reindexing.ts";
import { reduction } from "../classes/reductions.ts";
import { filter, forEach, generate, map, range, reduce, type Callback } from "../classes/sequences.ts";
import { checkedStep, construct, partOf, swizzled, type Aggregate, type Step } from "../classes/values.ts";
import type { Typed } from "../module.ts";
import { writeCall } from "./calls.ts";
import { writeConditional, writeLogical } from "./choices.ts";
import { writeSeries } from "./loops.ts";
import { componentsOf, operandsOf, operandValue, viewedValue, writeBindings } from "./operands.ts";
import { unwrapped } from "./places.ts";
import { returnsFrom } from "./statements.ts";
import { declareParameters, innerOf, pinned, type Writer } from "./writer.ts";
import { writeShowing } from "./showing.ts";

export function writeExpression(writer: Writer, node: Expression): js.Expression {
  const { module } = writer;
  const { type } = node;
  const where = writer.where(node.span);
  const typed = (operand: Expression): Typed => ({ value: writeExpression(writer, operand), type: operand.type });
  const inOrder = (...operands: readonly Expression[]): Typed[] => operandsOf(writer, node, operands);
  switch (node.kind) {
    case "constant":
      return constantValue(module, node);
    case "local":
      return writer.locals.names.get(node.local)!;
    case "global":
      return module.globalFor(node.global);
    case "let":
      writeBindings(writer, node);
      return writeExpression(writer, node.value);
    case "elementwise":
      return applyOperator(
        module,
        node.operation,
        type,
        comparable(writer, node, operandsOf(writer, node, node.operands)),
        where,
      );
    case "convert":
      return convert(module, typed(node.operand), type, node.explicit, where);
    case "logical":
      return writeLogical(writer, node);
    case "conditional":
      return writeConditional(writer, node);
    case "isPresent":
      if (node.variant !== undefined) return isVariant(module, typed(node.operand) as Typed<EnumType>, node.variant);
      return js.binary(typed(node.operand).value, "!==", js.literal(null));
    case "knownVariant":
      return knownVariant(module, typed(node.operand).value, node.enumeration, where);
    case "unwrap":
      if (node.variant !== undefined)
        return fieldsOf(module, typed(node.operand) as Typed<EnumType>, node.variant).value;
      return unwrapped(writer, typed(node.operand).value, node);
    case "construct":
      return construct(module, type as Aggregate, valuesOf(operandsOf(writer, node, node.parts)));
    case "field":
    case "index":
      return writePart(writer, node);
    case "swizzle":
      return swizzled(module, typed(node.target) as Typed<ArrayType>, node.lanes, type as ArrayType);
    case "view": {
      const [target, ...indices] = operandsOf(writer, node, [node.target, ...indicesOf(node.view)], viewedValue);
      const view = mapIndices(node.view, () => indices.shift()!.value);
      return reindexed(module, target as Sequence, type as BufferType, view, where);
    }
    case "extent":
      return extentsOf(typed(node.target) as Buffer)[node.axis];
    case "call": {
      const { call, after } = writeCall(writer, node);
      if (js.isEmpty(after)) return call;
      const result = pinned(writer, { value: call, type }, "result");
      writer.before.push(after);
      return result;
    }
    case "resize": {
      const operands = node.value ? [writeExpression(writer, node.value)] : [];
      return resize(module, node.operation, typed(node.list) as Buffer, operands, where);
    }
    case "apply": {
      const [callee, ...operands] = valuesOf(operandsOf(writer, node, [node.callee, ...node.arguments], viewedValue));
      return js.call(
        callee.kind === "arrow" ? pinned(writer, { value: callee, type: node.callee.type }, "apply") : callee,
        operands,
      );
    }
    case "lambda":
      return writeClosure(writer, node.lambda);
    case "border": {
      const [source, fill] = operandsOf(
        writer,
        node,
        node.fill ? [node.source, node.fill] : [node.source],
        viewedValue,
      );
      return withBorder(module, source as Buffer, node.mode, fill?.value);
    }
    case "range":
      return range(module, type as BufferType, valuesOf(inOrder(node.start, node.end)), where);
    case "generate": {
      const operands = inOrder(...(type.kind === "buffer" ? node.counts : []), node.callback);
      return generate(
        module,
        type as Sequence["type"],
        valuesOf(operands.slice(0, -1)),
        operands.at(-1) as Callback,
        where,
      );
    }
    case "map": {
      const operands = inOrder(...node.sources, node.callback);
      return map(
        module,
        type as Sequence["type"],
        operands.slice(0, -1) as Sequence[],
        operands.at(-1) as Callback,
        where,
      );
    }
    case "filter": {
      const [source, callback] = inOrder(node.source, node.callback);
      return filter(module, type as BufferType, source as Sequence, callback as Callback);
    }
    case "forEach": {
      const [source, callback] = inOrder(node.source, node.callback);
      return forEach(module, source as Sequence, callback as Callback);
    }
    case "reduce": {
      const [source, callback, initial] = inOrder(node.source, node.callback, node.initial);
      return reduce(module, type, source as Sequence, callback as Callback, initial.value);
    }
    case "reduction":
      return writeSeries(writer, node) ?? reduction(module, node, typed(node.source) as Sequence, where);
    case "print":
      return writeShowing(writer, node.showing);
    case "effect":
      writer.before.push(writer.statements(writer, node.body));
      return node.value ? writeExpression(writer, node.value) : js.literal(undefined);
    case "derivative":
      throw new Error("the naive style cannot write a derivative");
  }
}

function valuesOf(operands: readonly Typed[]): js.Expression[] {
  return operands.map(({ value }) => value);
}

/** A chain of fields and indices, such as `bodies[i].pos.x`, which a buffer can read in one go. */
function writePart(writer: Writer, node: ExpressionOf<"field" | "index">): js.Expression {
  const { module } = writer;
  const chain = [node];
  for (
    let { target } = node;
    target.type.kind !== "buffer" && (target.kind === "field" || target.kind === "index");
    target = target.target
  ) {
    chain.unshift(target);
  }
  const written = chain.flatMap((link) => (link.kind === "index" ? link.indices : []));
  const [start, ...operands] = operandsOf(writer, node, [chain[0].target, ...written], (own, operand) => {
    const value = operandValue(own, operand, node);
    const isVector = written.includes(operand) && operand.type.kind === "array";
    return isVector ? pinned(own, { value, type: operand.type }, "indices") : value;
  });
  const indices = operands.flatMap((operand) => componentsOf(module, operand));
  const element = start.type.kind === "buffer" ? chain.shift() : undefined;
  const axes = indices.splice(0, start.type.kind === "buffer" ? start.type.rank : 0);
  const steps = chain.map((link): Step => {
    if (link.kind === "field") return link.field;
    return checkedStep(module, link.target.type as ArrayType, indices.shift()!, writer.where(link.span));
  });
  if (!element) return steps.reduce((whole, step) => partOf(module, whole, step), start).value;
  return readElement(module, { buffer: start as Buffer, indices: axes, steps, where: writer.where(element.span) });
}

/** TypeScript refuses `a === NaN`, and `a === 2` where it has worked out that `a` is 1. A cast makes it forget. */
function comparable({ locals }: Writer, { operation }: ExpressionOf<"elementwise">, operands: Typed[]): Typed[] {
  const isNumber = ({ type }: Typed): boolean => type.kind === "scalar" && type.name !== "bool";
  if ((operation !== "equal" && operation !== "notEqual") || !operands.every(isNumber)) return operands;
  const [left, right] = operands;
  if (js.isLiteral(right.value, NaN)) return [left, { ...right, value: js.cast(right.value, NUMBER) }];
  const name = nameAtRootOf(left.value);
  const isComputed = name.kind === "call" || (name.kind === "binary" && name.operator !== "??");
  const isUnknown = isComputed || (name.kind === "identifier" && !locals.compared.has(name));
  locals.compared.add(name).add(nameAtRootOf(right.value));
  return isUnknown ? operands : [{ ...left, value: js.cast(left.value, NUMBER) }, right];
}

function nameAtRootOf(value: js.Expression): js.Expression {
  if (value.kind === "member" || value.kind === "index") return nameAtRootOf(value.target);
  return value.kind === "nonNull" ? nameAtRootOf(value.operand) : value;
}

function writeClosure(outer: Writer, lambda: Lambda): js.Arrow {
  const writer = { ...innerOf(outer), returns: returnsFrom(lambda.captures), continues: undefined };
  const parameters = declareParameters(writer, lambda);
  const body = js.functionBody(writer.statements(writer, lambda.body));
  const value = body.length === 1 && body[0].kind === "return" ? body[0].value : undefined;
  return js.arrow(parameters, value ?? body, typeOf(writer.module, lambda.result));
}
