/** `generate`, `map` and `filter`, and the loop that consumes what they make. */
import { int, ZERO, type Label, type Operand } from "../../ir/ir.ts";
import type { ExpressionOf } from "../../typed/tree.ts";
import type { Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import type { Evaluator, Frame } from "../evaluator.ts";
import { cellAt, livesInMemory } from "../places/memory.ts";
import { newRegion } from "../places/places.ts";
import { checkSameExtents, frozenView, FUSED, lazy, STORE_REASONS, write } from "../places/transfer.ts";
import { asView } from "../values/picking.ts";
import { asOperand, elementType, expectKind, tuple } from "../values/staged.ts";
import type { Place, Staged, Stream, View, Visit } from "../values/staged.ts";
import { postpone, type Resume } from "./deferral.ts";

/** Visits the elements in order. An `exit` of `label` stops it. */
export function each(builder: Builder, sequence: Staged, visit: Visit, label: Label = { name: "each" }): void {
  if (sequence.kind === "tuple") {
    return builder.block(label, () =>
      sequence.parts.forEach((part, i) => builder.scope.ended || visit(part, [int(i)])),
    );
  }
  if (sequence.kind === "stream") {
    const next = counter(builder);
    return sequence.each((element) => visit(element, [next()]), label);
  }
  const { at, extents, range } = expectKind(sequence, "view");
  const visitAt = (indices: readonly Operand[]): void => visit(at(indices), indices);
  if (!range) return builder.countAll(extents, visitAt, label);
  builder.count(range.start, range.end, (value) => visitAt([builder.compute("subtract", value, range.start)]), label);
}

/** The length of a filtered sequence, which takes a loop but no memory. */
export function countOf(builder: Builder, sequence: Stream): Operand {
  const next = counter(builder);
  sequence.each(() => void next(), { name: "each" });
  return next();
}

/** Gives 0, 1, 2 and so on, each time that its code runs. */
function counter(builder: Builder): () => Operand {
  const count = builder.declare(ZERO, "kept");
  return () => {
    const index = builder.get(count);
    builder.set(count, builder.compute("add", index, int(1)));
    return index;
  };
}

export function generate(evaluator: Evaluator, node: ExpressionOf<"generate">, frame: Frame): Staged {
  const { builder } = evaluator;
  const counts = node.counts.map((count) => asOperand(evaluator.evaluate(count, frame)));
  const callback = evaluator.evaluate(node.callback, frame);
  for (const count of counts.filter((_, axis) => node.counts[axis].kind !== "extent")) {
    builder.check(builder.compute("greaterOrEqual", count, ZERO), "length", "`generate` was given a negative count");
  }
  const element = elementType(node.type);
  return produce(
    builder,
    node.type,
    {
      kind: "view",
      element,
      extents: counts,
      at: (indices) => evaluator.apply(callback, indices, element),
    },
    viewsCapturedBy(callback),
  );
}

export function map(evaluator: Evaluator, node: ExpressionOf<"map">, frame: Frame): Staged {
  const { builder } = evaluator;
  const sources = node.sources.map((source) => evaluator.evaluate(source, frame));
  const callback = evaluator.evaluate(node.callback, frame);
  const element = elementType(node.type);
  const [source] = sources;
  if (source.kind === "stream" && sources.length === 1) {
    return stream(builder, source, element, (keep, value, indices) =>
      keep(() => evaluator.apply(callback, [value, ...indices], element)),
    );
  }
  const views = sources.map((sequence, i) => asView(builder, sequence, elementType(node.sources[i].type)));
  const [{ extents, range }, ...others] = views;
  for (const other of others) checkSameExtents(builder, extents, other.extents, "combined");
  const at = (indices: readonly Operand[]): Staged =>
    evaluator.apply(callback, [...views.map((view) => view.at(indices)), ...indices], element);
  return produce(builder, node.type, { kind: "view", element, extents, range, at }, [
    ...views,
    ...viewsCapturedBy(callback),
  ]);
}

/** What a callback reads is fused with it as a source is, and so makes the chain longer. */
function viewsCapturedBy(callback: Staged | Place): View[] {
  if (callback.kind === "view") return [callback];
  return callback.kind === "closure" ? [...callback.captured.values()].flatMap(viewsCapturedBy) : [];
}

/** A small fixed array is computed at once, and anything else when it is used. */
function produce(builder: Builder, type: Type, view: View, sources?: readonly View[]): Staged {
  if (type.kind === "array" && !livesInMemory(type)) {
    builder.note("unrolled", `written out for each of the ${type.length} elements`);
    return tuple(Array.from({ length: type.length }, (_, i) => view.at([int(i)])));
  }
  return lazy(builder, view, sources);
}

export function filter(evaluator: Evaluator, node: ExpressionOf<"filter">, frame: Frame): Staged {
  const { builder } = evaluator;
  const source = evaluator.evaluate(node.source, frame);
  const callback = evaluator.evaluate(node.callback, frame);
  return stream(builder, source, elementType(node.type), (keep, value, indices) =>
    keep(
      () => value,
      () => asOperand(evaluator.apply(callback, [value, ...indices], { kind: "scalar", name: "bool" })),
    ),
  );
}

/** Passes an element on, if `test` allows. Both functions run as of where the stream was made. */
type Keep = (element: () => Staged, test?: () => Operand) => void;

function stream(
  builder: Builder,
  source: Staged,
  element: Type,
  step: (keep: Keep, value: Staged, indices: readonly Operand[]) => void,
): Staged {
  const resume = postpone(builder);
  const { site, timeline } = builder;
  const { store } = site;
  const home = timeline.loop;
  let uses = 0;
  const run: Resume = store ? (action) => action() : resume;
  const lazily: Stream = {
    kind: "stream",
    element,
    capacity: source.kind === "stream" ? source.capacity : asView(builder, source, element).extents,
    site,
    each: (visit, label) => {
      if (++uses > 1 || timeline.loop !== home) return builder.storeNextTime(site, "repeated");
      const keep: Keep = (value, test) =>
        test ? builder.branch(asOperand(run(test)), () => visit(run(value))) : visit(run(value));
      each(builder, source, (value, indices) => step(keep, value, indices), label);
    },
  };
  builder.note(store ? "allocation" : "fused", store ? STORE_REASONS[store] : FUSED);
  return store ? compact(builder, lazily) : lazily;
}

/** Stores the elements that a stream keeps. */
function compact(builder: Builder, { element, capacity, each: loop }: Stream): View {
  const room = capacity.reduce((product, extent) => builder.compute("multiply", product, extent));
  const region = newRegion(builder, element, [room], "kept");
  const next = counter(builder);
  loop((value) => write(builder, cellAt(region, [next()]), value, element), { name: "each" });
  const length = next();
  return frozenView(builder, { ...region, extents: [length] }, element, [length]);
}
