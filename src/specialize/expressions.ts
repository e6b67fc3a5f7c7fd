/** Specializes expressions: one case for each kind of node. */
import { specializeProblems } from "../diagnostics/catalogue/specialize.ts";
import { ProblemError } from "../diagnostics/problem.ts";
import { FALSE, int, TRUE, type Operand } from "../ir/ir.ts";
import { primitives } from "../ir/primitives.ts";
import type { Expression, ExpressionOf } from "../typed/tree.ts";
import { contains } from "../typed/types.ts";
import { mapIndices } from "../typed/views/reindexing.ts";
import type { Builder } from "./builder.ts";
import { call, callInstance } from "./calls/calls.ts";
import { derivative } from "./calls/derivative.ts";
import type { Evaluator, Frame } from "./evaluator.ts";
import { evaluateIndices, isLocatable, locate, readLocated } from "./places/locate.ts";
import { isInMemory, livesInMemory } from "./places/memory.ts";
import { extentsOf } from "./places/places.ts";
import { frozenView } from "./places/transfer.ts";
import { placeHolding } from "./places/variables.ts";
import { checkView, viewValue } from "./places/views.ts";
import { elementAt, rangeView } from "./sequences/indexing.ts";
import { reduce, reduction } from "./sequences/reductions.ts";
import { resize } from "./sequences/resize.ts";
import { countOf, each, filter, generate, map } from "./sequences/sequences.ts";
import { print } from "./showing.ts";
import { bind, LONGEST_NESTED_CHAIN } from "./statements.ts";
import { constantOf, stageConstant } from "./values/constants.ts";
import { convert } from "./values/convert.ts";
import { elementwise, primitive } from "./values/elementwise.ts";
import { choose, withExit } from "./values/joins.ts";
import { CHOICE, nameOfPlace, nameScalars } from "./values/names.ts";
import { asView } from "./values/picking.ts";
import { asOperand, elementType, expectKind, nothing, tuple } from "./values/staged.ts";
import type { Staged, Tuple, View } from "./values/staged.ts";
import { checkVariant, holds } from "./values/tagged.ts";
import { unwrap } from "./values/values.ts";

export function evaluate(evaluator: Evaluator, node: Expression, frame: Frame): Staged {
  if (node.kind === "local" && node.local.mode === "value") return frame.locals.get(node.local) as Staged;
  const { builder } = evaluator;
  return builder.on(node, () =>
    isLocatable(node, frame)
      ? readLocated(builder, locate(evaluator, node, frame), node)
      : evaluateNode(evaluator, node, frame),
  );
}

function evaluateNode(evaluator: Evaluator, node: Expression, frame: Frame): Staged {
  const { builder, unit } = evaluator;
  const value = (inner: Expression): Staged => evaluate(evaluator, inner, frame);
  const scalar = (inner: Expression): Operand => asOperand(value(inner));
  const view = (inner: Expression): View => asView(builder, value(inner), elementType(inner.type));
  switch (node.kind) {
    case "constant":
      return stageConstant(builder, unit.tables, node.value, node.type, node.name);
    case "local":
      throw new Error("a local is a value or a place");
    case "global":
      return global(evaluator, node, frame);
    case "let":
      for (const binding of node.bindings) bind(evaluator, binding.local, value(binding.value), frame);
      return value(node.value);
    case "elementwise": {
      const { operation } = node;
      const operands = node.operands.map((operand) => ({ value: value(operand), type: operand.type }));
      if (typeof operation === "string")
        return elementwise(builder, primitive(builder, operation), operands, node.type);
      return elementwise(
        builder,
        (values) => callInstance(evaluator, operation, values, frame.callers),
        operands,
        node.type,
      );
    }
    case "convert":
      return convert(builder, value(node.operand), node.operand.type, node.type, node.explicit);
    case "logical":
      return logical(builder, node.operator, scalar(node.left), () => scalar(node.right));
    case "conditional":
      return conditional(evaluator, node, frame);
    case "isPresent":
      return holds(builder, expectKind(value(node.operand), "tagged").tag, node.variant);
    case "unwrap":
      return unwrap(builder, value(node.operand), node.type, node.variant);
    case "knownVariant":
      return checkVariant(builder, scalar(node.operand), node.enumeration);
    case "construct":
      return construct(evaluator, node, tuple(node.parts.map(value)));
    case "field":
      return expectKind(value(node.target), "tuple").parts[node.field];
    case "index": {
      const element = elementAt(builder, view(node.target), evaluateIndices(evaluator, node.indices, frame), node.span);
      if (node.target.kind === "constant") nameScalars(builder, element, node.type, nameOfPlace(node.target), true);
      return element;
    }
    case "swizzle": {
      const { at } = view(node.target);
      return tuple(node.lanes.map((lane) => at([int(lane)])));
    }
    case "view": {
      const [target, reindexing] = [view(node.target), mapIndices(node.view, scalar)];
      checkView(builder, reindexing, target.extents, node.span);
      return viewValue(builder, target, reindexing);
    }
    case "extent": {
      if (isLocatable(node.target, frame)) {
        return extentsOf(locate(evaluator, node.target, frame), node.target.type)[node.axis];
      }
      const target = value(node.target);
      if (target.kind === "stream") return countOf(builder, target);
      return asView(builder, target, elementType(node.target.type)).extents[node.axis];
    }
    case "range":
      return rangeView(builder, scalar(node.start), scalar(node.end), elementType(node.type));
    case "call":
      return call(evaluator, node, frame);
    case "resize":
      return resize(evaluator, node, frame);
    case "apply":
      return evaluator.apply(value(node.callee), node.arguments.map(value), node.type);
    case "lambda": {
      const captured = new Map(node.lambda.captures.map((local) => [local, frame.locals.get(local)!]));
      return { kind: "closure", lambda: node.lambda, captured, callers: frame.callers };
    }
    case "generate":
      return generate(evaluator, node, frame);
    case "map":
      return map(evaluator, node, frame);
    case "filter":
      return filter(evaluator, node, frame);
    case "forEach": {
      const [source, callback, { type }] = [value(node.source), value(node.callback), node.callback];
      const result = type.kind === "function" ? type.result : node.type;
      each(builder, source, (element, indices) => void evaluator.apply(callback, [element, ...indices], result));
      return nothing;
    }
    case "reduce":
      return reduce(evaluator, node, frame);
    case "reduction":
      return reduction(evaluator, node, frame);
    case "border":
      return { ...view(node.source), border: { mode: node.mode, fill: node.fill && value(node.fill) } };
    case "print":
      print(evaluator, node.showing, frame);
      return nothing;
    case "effect":
      evaluator.execute(node.body, frame);
      return node.value ? value(node.value) : nothing;
    case "derivative":
      return derivative(evaluator, node, value(node.callee), value(node.at));
  }
}

function global(evaluator: Evaluator, node: ExpressionOf<"global">, frame: Frame): Staged {
  const { builder, globals } = evaluator;
  const known = globals.get(node.global);
  // Its closures carry the callers of this use, which is how recursion through a constant is seen.
  if (known && known.callers === frame.callers && builder.sees(known.scope)) return known.value;
  const value = evaluate(evaluator, node.global.value, {
    locals: new Map(),
    callers: frame.callers,
    leave: frame.leave,
  });
  globals.set(node.global, { value, scope: builder.scope, callers: frame.callers });
  return value;
}

/** A right side that is a little arithmetic is computed either way, which leaves one test in place of two. */
function logical(builder: Builder, operator: "&&" | "||", left: Operand, right: () => Operand): Operand {
  const decided = operator === "&&" ? FALSE : TRUE;
  if (left.kind === "literal") return left.value === decided.value ? decided : right();
  let second: Operand = decided;
  const scope = builder.detached(() => void (second = right()));
  const isSlight = scope.statements.every(
    (statement) =>
      statement.kind === "get" || (statement.kind === "compute" && !primitives[statement.operation].inexact),
  );
  if (isSlight && scope.statements.length <= 16) {
    builder.splice(scope);
    return builder.compute(operator === "&&" ? "and" : "or", left, second);
  }
  const result = builder.declare(decided, operator === "&&" ? "both" : "either");
  builder.inside(scope, () => builder.set(result, second));
  const skipped = builder.detached(() => {});
  builder.place(left, operator === "&&" ? [scope, skipped] : [skipped, scope]);
  return builder.get(result);
}

function conditional(
  evaluator: Evaluator,
  { arms, otherwise, type, isMatch }: ExpressionOf<"conditional">,
  frame: Frame,
): Staged {
  const { builder } = evaluator;
  const value = (inner: Expression): Staged => evaluate(evaluator, inner, frame);
  const from = (arm: number): Staged => {
    if (arm === arms.length) return value(otherwise);
    return choose(
      builder,
      asOperand(value(arms[arm].condition)),
      [() => value(arms[arm].value), () => from(arm + 1)],
      type,
    );
  };
  // Arms that all fill one place can become a `switch`. Nested choices can become selections, and copy no buffer.
  const staysNested =
    !isMatch ||
    arms.length < 2 ||
    (type.kind === "scalar" && arms.every((arm) => arm.value.kind === "constant")) ||
    contains(type, (part) => part.kind === "function" || isInMemory(part));
  if (staysNested && arms.length <= LONGEST_NESTED_CHAIN) return from(0);
  return withExit(builder, type, CHOICE, (leave) => {
    for (const arm of arms) {
      builder.branch(asOperand(value(arm.condition)), () => leave(value(arm.value)));
      if (builder.scope.ended) return;
    }
    leave(value(otherwise));
  });
}

function construct({ builder, unit }: Evaluator, { type }: ExpressionOf<"construct">, parts: Tuple): Staged {
  if (parts.parts.some(holdsBorder)) {
    throw new ProblemError({ entry: specializeProblems.borderInField, span: builder.cursor.span });
  }
  if (type.kind !== "array" || !livesInMemory(type)) return parts;
  const constant = constantOf(parts);
  if (constant !== undefined) return stageConstant(builder, unit.tables, constant, type);
  return frozenView(builder, placeHolding(builder, parts, type, "items"), type.element, [int(type.length)]);
}

function holdsBorder(value: Staged | undefined): boolean {
  return value?.kind === "tagged"
    ? value.payloads.some(holdsBorder)
    : value?.kind === "view" && value.border !== undefined;
}
