/** Folds a sequence into one value, first element to last. */
import { FALSE, int, literal, TRUE, ZERO } from "../../ir/ir.ts";
import { INTEGER_RANGES, isInteger } from "../../ir/primitives.ts";
import { addsInRuns } from "../../typed/sums.ts";
import type { ExpressionOf } from "../../typed/tree.ts";
import { holdsMemory, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import type { Evaluator, Frame } from "../evaluator.ts";
import { emptyPlace } from "../places/places.ts";
import { read, write } from "../places/transfer.ts";
import { placeHolding } from "../places/variables.ts";
import { combined, elementwise } from "../values/elementwise.ts";
import { asOperand, type Place, type Staged } from "../values/staged.ts";
import { zeroOf } from "../values/values.ts";
import { isOneRun, sumInRuns } from "./runs.ts";
import { each } from "./sequences.ts";

type Reduction = ExpressionOf<"reduction">["operation"];

const COMBINERS = { sum: "add", min: "min", max: "max", any: "or", all: "and" } as const;
const NAMES = { sum: "total", min: "lowest", max: "highest", any: "some", all: "every" };

export function reduce(evaluator: Evaluator, node: ExpressionOf<"reduce">, frame: Frame): Staged {
  const { builder } = evaluator;
  const { type } = node;
  const [source, callback, initial] = [node.source, node.callback, node.initial].map((part) =>
    evaluator.evaluate(part, frame),
  );
  if (source.kind === "tuple") {
    return source.parts.reduce((total, part, i) => evaluator.apply(callback, [total, part, int(i)], type), initial);
  }
  const name = (callback.kind === "closure" && callback.lambda.parameters[0]?.name) || "total";
  const total = accumulator(builder, initial, type, name);
  each(builder, source, (element, indices) => {
    write(builder, total, evaluator.apply(callback, [read(builder, total, type), element, ...indices], type), type);
  });
  return read(builder, total, type);
}

/** Unlike a `let`, it may hold buffers of different lengths in turn. */
function accumulator(builder: Builder, initial: Staged, type: Type, name: string): Place {
  if (!holdsMemory(type)) return placeHolding(builder, initial, type, name);
  const place = emptyPlace(builder, type, name);
  write(builder, place, initial, type);
  return place;
}

export function reduction(evaluator: Evaluator, node: ExpressionOf<"reduction">, frame: Frame): Staged {
  const { builder } = evaluator;
  const { operation, type } = node;
  const source = evaluator.evaluate(node.source, frame);
  const combine = (a: Staged, b: Staged): Staged => combined(builder, COMBINERS[operation], a, b, type);
  const start = (): Staged => identity(builder, operation, type, node.source.type.kind === "array");
  if (builder.mode.exactF32 && addsInRuns(node) && !isOneRun(source)) return sumInRuns(builder, source, start(), type);
  if (source.kind === "tuple") return source.parts.reduce(combine);

  const total = placeHolding(builder, start(), type, NAMES[operation]);
  const needsElement = operation === "min" || operation === "max";
  const empty = `\`${operation}\` of nothing`;
  const seen = needsElement && source.kind === "stream" ? builder.declare(FALSE, "seen") : undefined;
  if (needsElement && source.kind === "view") {
    for (const extent of source.extents) builder.check(builder.compute("greater", extent, ZERO), "length", empty);
  }
  const label = { name: "each" };
  const stopsEarly = (operation === "any" || operation === "all") && type.kind === "scalar";
  const visit = (element: Staged): void => {
    if (seen) builder.set(seen, TRUE);
    if (!stopsEarly) return write(builder, total, combine(read(builder, total, type), element), type);
    builder.branch(operation === "any" ? asOperand(element) : builder.compute("not", asOperand(element)), () => {
      write(builder, total, operation === "any" ? TRUE : FALSE, type);
      builder.exit(label);
    });
  };
  each(builder, source, visit, label);
  if (seen) builder.check(builder.get(seen), "length", empty);
  return read(builder, total, type);
}

/** What the fold starts from. The sum of a fixed array starts from its first element, which is −0 plus that element. */
function identity(builder: Builder, operation: Reduction, type: Type, isFixed: boolean): Staged {
  const start = ([zero]: readonly Staged[]): Staged => {
    const scalar = asOperand(zero).type;
    const [lowest, highest] = isInteger(scalar) ? INTEGER_RANGES[scalar] : [-Infinity, Infinity];
    const sum = isFixed && !isInteger(scalar) ? -0 : 0;
    return literal(scalar, { sum, min: highest, max: lowest, any: 0, all: 1 }[operation]);
  };
  return elementwise(builder, start, [{ value: zeroOf(builder, type), type }], type);
}
