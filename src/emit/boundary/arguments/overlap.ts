/**
 * Keeps arguments that share memory from seeing each other's writes: two outputs are refused, and an input is copied.
 *
 * Two arrays are simply compared. More go to the runtime in one list. Asking an array where it lies is slow, so the
 * runtime asks each just once, and not at all when the same arrays come again.
 */
import type { IrBuffer } from "../../../ir/ir.ts";
import { flatScalar } from "../../../typed/layout/layout.ts";
import { withoutOptional, type Type } from "../../../typed/types.ts";
import { scratchSlot } from "../../arrays.ts";
import { arrayClass } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import { presenceOf, type CallersArray, type PassedBuffer } from "./buffers.ts";
import { callCheck, type Entry } from "../entry.ts";
import { labelOf, valueAt } from "../places.ts";

/** A `mut` parameter or an `out` that is written only as the function returns. */
export interface SmallOutput extends Labelled {
  readonly type: Type;
}

type Labelled = Pick<CallersArray, "name" | "label">;

/** An array of `out`, whose buffer has the role `result`, may be undefined. */
type Exposed = CallersArray & { readonly buffer: IrBuffer };

/** Whether the body is still right when an input and an output are the very same view. */
type MayShare = (input: IrBuffer, output: IrBuffer) => boolean;

export interface Separation {
  readonly code: js.Code;
  /** The inputs that the code may replace with a copy. */
  readonly copied: ReadonlySet<js.Identifier>;
}

export function separate(
  entry: Entry,
  arrays: readonly (readonly [IrBuffer, CallersArray])[],
  small: readonly SmallOutput[],
  mayShare: MayShare,
): Separation {
  const all = arrays.map(([buffer, array]): Exposed => ({ ...array, buffer }));
  const outputs = all.filter(({ buffer }) => buffer.role !== "input");
  const inputs = outputs.length > 0 ? all.filter(({ buffer }) => buffer.role === "input") : [];
  const pairs = outputs.length * ((outputs.length - 1) / 2 + inputs.length);
  const separateArrays = pairs <= 1 ? inPairs : throughList;
  return {
    code: [refuseSmall(entry, small, outputs), separateArrays(entry, outputs, inputs, mayShare)],
    copied: new Set(inputs.map(({ name }) => name)),
  };
}

/** Two lists that are one object overlap even where they have no room yet, and so no memory to compare. */
export function refuseSharedLists(entry: Entry, lists: readonly PassedBuffer[]): js.Code {
  const objects = lists.map((list) => {
    const presence = presenceOf(list);
    const object = presence
      ? js.conditional(presence, valueAt(list.place), js.literal(undefined))
      : valueAt(list.place);
    return { object, label: labelOf(list.place) };
  });
  if (objects.length < 2) return [];
  return [
    objects.map(({ object, label }, i) => js.statement(callCheck(entry, "listResized", [i, object], label))),
    js.statement(js.call(entry.module.helper("forgetResized"), [objects.length])),
  ];
}

function inPairs(entry: Entry, outputs: readonly Exposed[], inputs: readonly Exposed[], mayShare: MayShare): js.Code {
  const refusals = pairsOf(outputs).map(([a, b]) => refuse(entry, compare(entry, "arraysOverlap", a, b), a, b));
  const copies = inputs.flatMap((input) =>
    outputs.map((output) => {
      const helper = maySameView(input, output, mayShare) ? "overlapPartly" : "arraysOverlap";
      return copyIf(entry, compare(entry, helper, input, output), input);
    }),
  );
  return [refusals, copies];
}

function throughList(
  entry: Entry,
  outputs: readonly Exposed[],
  inputs: readonly Exposed[],
  mayShare: MayShare,
): js.Code {
  const { module, scope } = entry;
  const list = module.declare(`${entry.name}.arrays`);
  const inPlace = inputs.map((input) =>
    outputs.flatMap((output, i) =>
      output.path.join() === input.path.join() && maySameView(input, output, mayShare) ? i : [],
    ),
  );
  const value = js.object([
    ["fn", js.literal(entry.name)],
    ["outputs", js.array(outputs.map(({ label }) => js.literal(label)))],
    ["inPlace", js.array(inPlace.map(js.array))],
  ]);
  module.add({ kind: "constant", name: list, type: js.namedType(module.helper("ArrayList")), value });

  const arrays = [...outputs, ...inputs].map(({ name }) => name);
  const search = js.call(module.helper(arrays.length > 6 ? "findManyOverlaps" : "findOverlaps"), [list, ...arrays]);
  if (inputs.length === 0) return js.statement(search);
  const overlaps = scope.declare("overlaps");
  return [js.constant(overlaps, search), inputs.map((input, i) => copyIf(entry, js.index(overlaps, i), input))];
}

function maySameView(input: Exposed, output: Exposed, mayShare: MayShare): boolean {
  return input.scalar === output.scalar && mayShare(input.buffer, output.buffer);
}

function compare({ module }: Entry, helper: string, ...arrays: readonly Exposed[]): js.Expression {
  const passed = arrays.filter(({ buffer }) => buffer.role === "result").map(({ name }) => name);
  const test = js.call(
    module.helper(helper),
    arrays.map(({ name }) => name),
  );
  return passed.reduceRight<js.Expression>((rest, name) => js.binary(name, "&&", rest), test);
}

function copyIf({ module }: Entry, test: js.Expression, { name, label, scalar }: Exposed): js.Statement {
  const copy = js.call(module.helper("copyOfInput"), [name, arrayClass(scalar), scratchSlot(module, label, scalar)]);
  return js.when(test, js.set(name, copy));
}

function refuseSmall(entry: Entry, small: readonly SmallOutput[], arrays: readonly Exposed[]): js.Code {
  const { module } = entry;
  const overlap = (a: Labelled, b: Labelled): js.Expression =>
    js.call(module.helper("valuesOverlap"), [a.name, b.name]);
  // Asking a small typed array for its memory costs more than many a small function, so only identity is tested.
  const amongThemselves = pairsOf(small)
    .filter(([a, b]) => withoutOptional(a.type).kind === withoutOptional(b.type).kind)
    .map(([a, b]) => {
      const byIdentity = module.settings.checks !== "all" && areComparable(a.type, b.type);
      return refuse(entry, byIdentity ? js.binary(a.name, "===", b.name) : overlap(a, b), a, b);
    });
  const withArrays = small
    .filter(({ type }) => flatScalar(withoutOptional(type)))
    .map((value) =>
      arrays
        .filter(({ label }) => label !== value.label)
        .map((array) => refuse(entry, overlap(value, array), value, array)),
    );
  return [amongThemselves, withArrays];
}

/** Whether TypeScript surely accepts `===` between the two, and it is false where they are absent. */
function areComparable(a: Type, b: Type): boolean {
  if (a.kind === "optional") return false;
  return a === b || (flatScalar(a) !== undefined && flatScalar(withoutOptional(b)) !== undefined);
}

function refuse(entry: Entry, test: js.Expression, a: Labelled, b: Labelled): js.Statement {
  return js.when(test, js.statement(callCheck(entry, "failOverlap", [], a.label, b.label)));
}

function pairsOf<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((first, i) => items.slice(i + 1).map((second): [Item, Item] => [first, second]));
}
