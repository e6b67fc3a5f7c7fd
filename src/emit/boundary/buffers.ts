/** Takes a buffer or grid that is passed in apart into its typed arrays, and checks their classes and sizes. */
import { layoutOf, type Column } from "../../typed/layout.ts";
import { AXES, type BufferType } from "../../typed/types.ts";
import { emptyArray } from "../arrays.ts";
import { arrayClass } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { callCheck, type Entry } from "./entry.ts";
import { isPresentAt, labelOf, targetAt, type Place } from "./places.ts";

/** A typed array that may be the caller's own. */
export interface CallersArray extends Column {
  readonly name: js.Identifier;
  /** What errors call it. */
  readonly label: string;
}

export interface PassedBuffer {
  readonly type: BufferType;
  readonly place: Place;
  /** The arrays of an absent `optional` are empty, and those of an `out` that was left out are undefined. */
  readonly presence: "required" | "optional" | "out";
  /** One for each column. */
  readonly arrays: readonly CallersArray[];
}

/** Names the typed arrays. One that is the whole argument keeps the parameter's name. */
export function passedBuffer(
  { scope }: Entry,
  type: BufferType,
  place: Place,
  presence: PassedBuffer["presence"],
): PassedBuffer {
  const arrays = layoutOf(type.element).columns.map((column): CallersArray => {
    const keys = keysTo(type, column);
    const isWhole = place.kind === "argument" && keys.length === 0 && presence !== "optional";
    const hint = [place.hint, ...(column.path.length > 0 ? column.path : ["data"])].join(".");
    return { ...column, name: isWhole ? place.name : scope.declare(hint), label: [labelOf(place), ...keys].join(".") };
  });
  return { type, place, presence, arrays };
}

function keysTo({ rank }: BufferType, { path }: Column): readonly string[] {
  return rank === 1 ? path : ["data", ...path];
}

/** Declares the arrays, checks them, and declares each extent that has a name. A copy may replace those in `copied`. */
export function openBuffer(
  entry: Entry,
  buffer: PassedBuffer,
  extents: readonly (js.Identifier | undefined)[] = [],
  copied: ReadonlySet<js.Identifier> = new Set(),
): js.Code {
  const { type, place, presence } = buffer;
  const declarations = buffer.arrays
    .filter(({ name }) => name !== targetAt(place))
    .map((array) =>
      js.variables(copied.has(array.name) ? "let" : "const", [
        { name: array.name, value: source(entry, buffer, array) },
      ]),
    );
  const isGrid = type.rank > 1;
  const checks = isGrid ? checkGrid(entry, buffer) : checkLengths(entry, buffer, extents[0]);
  if (presence === "out")
    return [declarations, js.when(js.binary(targetAt(place), "!==", js.literal(undefined)), checks)];
  if (!isGrid) return [declarations, checks];
  return [
    declarations,
    presence === "optional" ? js.when(isPresentAt(place), checks) : checks,
    readSize(buffer, extents),
  ];
}

function source({ module }: Entry, { type, place, presence }: PassedBuffer, array: CallersArray): js.Expression {
  const keys = keysTo(type, array);
  // With `?.`, a missing argument reaches the check that can name it.
  const passed = keys.reduce(js.optionalMember, targetAt(place));
  if (presence !== "optional") return passed;
  const empty = emptyArray(module, array.scalar);
  return keys.length === 0 ? js.binary(passed, "??", empty) : js.conditional(isPresentAt(place), passed, empty);
}

function checkLengths(entry: Entry, buffer: PassedBuffer, wanted: js.Identifier | undefined): js.Code {
  const [first, ...others] = buffer.arrays;
  const countOf = (array: CallersArray): js.Expression =>
    callCheck(entry, "elementCount", described(buffer, array), array.label);
  const length = wanted ?? (others.length > 0 && entry.scope.declare(`${buffer.place.hint}.length`));
  if (!length) return js.statement(countOf(first));
  return [
    js.constant(length, countOf(first)),
    others.map((array) => js.statement(callCheck(entry, "checkElementCount", [countOf(array), length], array.label))),
  ];
}

function checkGrid(entry: Entry, buffer: PassedBuffer): js.Code {
  const helper = buffer.type.rank === 2 ? "checkGrid" : "checkVolume";
  return buffer.arrays.map((array) =>
    js.statement(callCheck(entry, helper, [targetAt(buffer.place), ...described(buffer, array)], array.label)),
  );
}

/** An array, with the class and the stride that it must have. */
function described({ place, presence }: PassedBuffer, { name, scalar, stride }: CallersArray): js.ExpressionLike[] {
  const mayBeUndefined = presence === "out" && name !== targetAt(place);
  return [mayBeUndefined ? js.nonNull(name) : name, arrayClass(scalar), stride];
}

function readSize({ place, presence }: PassedBuffer, extents: readonly (js.Identifier | undefined)[]): js.Code {
  const bindings = extents.flatMap((name, axis) => {
    const size = js.binary(js.member(targetAt(place), AXES[axis]), "|", 0);
    return name ? { name, value: presence === "optional" ? js.conditional(isPresentAt(place), size, 0) : size } : [];
  });
  return bindings.length > 0 ? js.variables("const", bindings) : [];
}
