/** Takes a buffer, grid or list that is passed in apart into its typed arrays, and checks their classes and sizes. */
import { layoutOf, type Column } from "../../../typed/layout/layout.ts";
import { AXES, type BufferType } from "../../../typed/types.ts";
import { emptyArray } from "../../arrays.ts";
import { arrayClass, arrayType } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import { elementCounter } from "./columns.ts";
import { callCheck, type Entry } from "../entry.ts";
import { isPresentAt, labelOf, targetAt, valueAt, type Place } from "../places.ts";

/** A typed array that may be the caller's own. */
export interface CallersArray extends Column {
  readonly name: js.Identifier;
  /** What errors call it. */
  readonly label: string;
}

export interface PassedBuffer {
  readonly type: BufferType;
  readonly place: Place;
  /** The places that must not be null for it to be there, outermost first. It may be one of them itself. */
  readonly optionals: readonly Place[];
  /** Where it is not there, the arrays of an `argument` are empty, and those of `out` are undefined. */
  readonly use: "argument" | "out";
  /** One for each column. */
  readonly arrays: readonly CallersArray[];
}

/** The names to declare, each only if something needs it. */
export interface Sizes {
  readonly extents: readonly (js.Identifier | undefined)[];
  readonly capacity?: js.Identifier;
}

/** Names the typed arrays. One that is the whole argument keeps the parameter's name. */
export function passedBuffer(
  { scope }: Entry,
  type: BufferType,
  place: Place,
  optionals: readonly Place[] = [],
  use: PassedBuffer["use"] = "argument",
): PassedBuffer {
  const arrays = layoutOf(type.element).columns.map((column): CallersArray => {
    const keys = keysTo(type, column);
    const isWhole = place.kind === "argument" && keys.length === 0 && (use === "out" || optionals.length === 0);
    const suffix = column.path.length > 0 || (place.kind !== "argument" && keys.length === 0) ? column.path : ["data"];
    const name = isWhole ? place.name : scope.declare([place.hint, ...suffix].join("."));
    return { ...column, name, label: [labelOf(place), ...keys].join(".") };
  });
  return { type, place, optionals, use, arrays };
}

/** The properties that lead from a buffer, grid or list to one of its typed arrays. */
export function keysTo({ rank, list }: BufferType, { path }: Column): readonly string[] {
  return rank === 1 && !list ? path : ["data", ...path];
}

/** The test for its being there, unless it always is. */
export function presenceOf({ optionals, use }: Pick<PassedBuffer, "optionals" | "use">): js.Expression | undefined {
  const tests = optionals.map((place) =>
    use === "out" && place.kind === "argument"
      ? js.binary(place.name, "!==", js.literal(undefined))
      : isPresentAt(place),
  );
  return tests.length > 0 ? tests.reduce((left, right) => js.binary(left, "&&", right)) : undefined;
}

/** Declares the arrays, checks them, and declares its sizes. Another array may later replace those in `replaced`. */
export function openBuffer(
  entry: Entry,
  buffer: PassedBuffer,
  sizes: Sizes = { extents: [] },
  replaced: ReadonlySet<js.Identifier> = new Set(),
): js.Code {
  const { type, place, use } = buffer;
  const declarations = buffer.arrays
    .filter(({ name }) => name !== targetAt(place))
    .map((array) => {
      const binding = { name: array.name, value: source(entry, buffer, array) };
      return replaced.has(array.name)
        ? js.variables("let", [{ ...binding, type: arrayType(array.scalar) }])
        : js.variables("const", [binding]);
    });
  if (hasSharedCheck(buffer)) {
    const names = [entry.name, labelOf(place)].map(js.literal);
    const count = js.call(elementCounter(entry.module, type), [valueAt(place), ...names]);
    return [sizes.extents[0] ? js.constant(sizes.extents[0], count) : js.statement(count), declarations];
  }
  const presence = presenceOf(buffer);
  const ifPresent = (checks: js.Code): js.Code => (presence ? js.when(presence, checks) : checks);
  if (type.rank > 1)
    return [
      declarations,
      ifPresent([checkGrid(entry, buffer), checkAlignments(entry, buffer)]),
      readSize(buffer, sizes),
    ];
  const counts = type.list ? checkList(entry, buffer, sizes) : checkLengths(entry, buffer, sizes.extents[0]);
  const checks = [counts, checkAlignments(entry, buffer)];
  return [declarations, use === "out" ? ifPresent(checks) : checks];
}

function hasSharedCheck({ type, optionals, use, arrays }: PassedBuffer): boolean {
  if (arrays.some(({ bytes }) => bytes)) return false;
  return type.rank === 1 && !type.list && use !== "out" && optionals.length === 0 && arrays.length > 1;
}

function source({ module }: Entry, buffer: PassedBuffer, array: CallersArray): js.Expression {
  const { type, place, optionals, use } = buffer;
  const keys = keysTo(type, array);
  if (hasSharedCheck(buffer)) return keys.reduce(js.member, valueAt(place));
  // With `?.`, a missing argument reaches the check that can name it.
  const passed = keys.reduce(js.optionalMember, valueAt(place));
  const presence = presenceOf(buffer);
  const isOwnPresence = optionals.length === 1 && optionals[0] === place;
  if (!presence || (use === "out" && isOwnPresence)) return passed;
  const absent = use === "out" ? js.literal(undefined) : emptyArray(module, array.scalar);
  if (isOwnPresence && keys.length === 0) return js.binary(targetAt(place), "??", absent);
  return js.conditional(presence, passed, absent);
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

function checkList(entry: Entry, buffer: PassedBuffer, { extents: [wanted], capacity }: Sizes): js.Code {
  const { place } = buffer;
  const room = capacity ?? entry.scope.declare(`${place.hint}.capacity`);
  const presence = buffer.use === "argument" && presenceOf(buffer);
  const given = js.member(valueAt(place), "length");
  const length = callCheck(
    entry,
    "listLength",
    [presence ? js.conditional(presence, given, 0) : given, room],
    labelOf(place),
  );
  return [checkLengths(entry, buffer, room), wanted ? js.constant(wanted, length) : js.statement(length)];
}

function checkGrid(entry: Entry, buffer: PassedBuffer): js.Code {
  const helper = buffer.type.rank === 2 ? "checkGrid" : "checkVolume";
  return buffer.arrays.map((array) =>
    js.statement(callCheck(entry, helper, [valueAt(buffer.place), ...described(buffer, array)], array.label)),
  );
}

function checkAlignments(entry: Entry, buffer: PassedBuffer): js.Code {
  return buffer.arrays.map((array) => {
    const widest = array.bytes?.widest ?? 1;
    return widest > 1
      ? js.statement(callCheck(entry, "checkAlignment", [described(buffer, array)[0], widest], array.label))
      : [];
  });
}

/** An array, with the class and the stride that it must have. */
function described({ place, use }: PassedBuffer, { name, scalar, stride }: CallersArray): js.ExpressionLike[] {
  const mayBeUndefined = use === "out" && name !== targetAt(place);
  return [mayBeUndefined ? js.nonNull(name) : name, arrayClass(scalar), stride];
}

function readSize(buffer: PassedBuffer, { extents }: Sizes): js.Code {
  const presence = presenceOf(buffer);
  const bindings = extents.flatMap((name, axis) => {
    const size = js.binary(js.member(valueAt(buffer.place), AXES[axis]), "|", 0);
    return name ? { name, value: presence ? js.conditional(presence, size, 0) : size } : [];
  });
  return bindings.length > 0 ? js.variables("const", bindings) : [];
}
