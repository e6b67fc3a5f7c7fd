/** Decides, for each call, between inlining it and calling a specialized copy. */
import type { Operand } from "../../ir/ir.ts";
import { rootOf } from "../../typed/paths.ts";
import type { ExpressionOf, Instance, Local } from "../../typed/tree.ts";
import { isFixedBuffer, isFloat, type Type } from "../../typed/types.ts";
import { pathsOverlap, type PathStep } from "../../typed/views/overlap.ts";
import type { Builder } from "../builder.ts";
import type { Evaluator, Frame } from "../evaluator.ts";
import { locateWhole } from "../places/locate.ts";
import { settled } from "../places/places.ts";
import { chooseAmong } from "../values/joins.ts";
import { mapScalars } from "../values/leaves.ts";
import type { Callers, Place, Staged } from "../values/staged.ts";
import { zeroOf } from "../values/values.ts";
import { mayGiveBorder } from "./border-results.ts";
import { inline, isNamed, mustBeInlined, type Invocation } from "./inlining.ts";
import { outline } from "./outline.ts";
import { shouldShare } from "./sharing.ts";

export function call(evaluator: Evaluator, node: ExpressionOf<"call">, frame: Frame): Staged {
  const { target } = node;
  const outputs: Output[] = [];
  const found = node.arguments.map((argument, i) => {
    if (target.parameters[i].mode !== "mut") return evaluator.evaluate(argument, frame);
    const path: PathStep<Operand>[] = [];
    outputs.push({ root: rootOf(argument), path });
    return locateWhole(evaluator, argument, frame, path);
  });
  // A list that stands for a buffer has the length that all the arguments leave it with.
  const values = found.map((item, i) => {
    const { mode, type } = target.parameters[i];
    return mode === "mut" && isFixedBuffer(type) ? settled(evaluator.builder, item as Place) : item;
  });
  checkDisjoint(evaluator.builder, outputs);
  if (frame.restart?.(node, values)) return zeroOf(evaluator.builder, node.type);
  const result = callInstance(evaluator, target, values, frame.callers);
  return node.hasNoSlope ? withoutSlopes(evaluator.builder, result, node.type) : result;
}

function withoutSlopes(builder: Builder, value: Staged, type: Type): Staged {
  return mapScalars(builder, value, type, (scalar) =>
    isFloat(scalar.type) ? builder.compute("noGrad", scalar) : scalar,
  );
}

/** A `mut` argument. */
interface Output {
  readonly root?: Local;
  readonly path: readonly PathStep<Operand>[];
}

/** Two variables never overlap, since each call on the way here has made this test. */
function checkDisjoint(builder: Builder, outputs: readonly Output[]): void {
  for (const [position, { root, path }] of outputs.entries()) {
    for (const other of outputs.slice(position + 1).filter((each) => each.root === root)) {
      const overlaps = pathsOverlap(builder, path, other.path);
      builder.check(builder.compute("not", overlaps), "overlap", "two `mut` arguments overlap");
    }
  }
}

export function callInstance(
  evaluator: Evaluator,
  instance: Instance,
  values: readonly (Staged | Place)[],
  callers: Callers | undefined,
): Staged {
  const { builder, unit } = evaluator;
  if (!unit.recursive.has(instance) && isAmong(instance, callers)) {
    unit.recursive.add(instance);
    builder.mustRetry = true;
  }
  const invocation = { callable: instance, values, captured: new Map(), callers };
  if (unit.recursive.has(instance)) return outline(evaluator, invocation, "it is recursive");
  return instance.noinline ? outline(evaluator, invocation, "it is marked @noinline") : invoke(evaluator, invocation);
}

function isAmong(instance: Instance, callers: Callers | undefined): boolean {
  return callers !== undefined && (callers.instance === instance || isAmong(instance, callers.outer));
}

export function apply(evaluator: Evaluator, callee: Staged, values: readonly Staged[], result: Type): Staged {
  const { builder } = evaluator;
  if (callee.kind === "choice") {
    return chooseAmong(builder, callee, (option) => apply(evaluator, option, values, result), result);
  }
  if (callee.kind !== "closure") return zeroOf(builder, result);
  const { lambda, captured, callers } = callee;
  return invoke(evaluator, { callable: lambda, values: values.slice(0, lambda.parameters.length), captured, callers });
}

function invoke(evaluator: Evaluator, invocation: Invocation): Staged {
  const { builder, sizes } = evaluator;
  const { callable } = invocation;
  const site = builder.site.child(callable);
  if (site.isShared) return outline(evaluator, invocation, "it is long, and other exports use it too");
  if (isOverBudget(evaluator, invocation))
    return outline(evaluator, invocation, "inlining it again would make too much code");

  const { statements } = builder.scope;
  const [first, sizeBefore] = [statements.length, builder.size];
  const result = inline(evaluator, invocation);
  const size = builder.size - sizeBefore;
  // A border exists only in the compiler, so a function that gives one cannot become a call.
  if (!hasBorder(result)) sizes.set(callable, size);
  if (isNamed(callable) && shouldShare(evaluator, invocation, size, () => statements.slice(first))) {
    site.isShared = builder.mustRetry = true;
  }
  if (!callable.span.file.library)
    builder.note("inlined", isNamed(callable) ? `\`${callable.name}\` inlined` : "lambda inlined");
  return result;
}

function isOverBudget({ builder, sizes, large }: Evaluator, { callable, values }: Invocation): boolean {
  if (mustBeInlined(callable)) return false;
  const limits = builder.mode.limits.inlining;
  const size = sizes.get(callable) ?? 0;
  const isCrowded = builder.size > limits.crowded && size > limits.small;
  if (size > limits.large) large.add(callable);
  const isTooDeep = builder.cursor.depth > limits.depth && isNamed(callable) && !callable.span.file.library;
  return large.has(callable) || isCrowded || (isTooDeep && !mayGiveBorder(callable, values.some(hasBorder)));
}

function hasBorder(value: Staged | Place): boolean {
  return value.kind === "view" && value.border !== undefined;
}
