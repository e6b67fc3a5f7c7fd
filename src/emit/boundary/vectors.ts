/**
 * A vector crosses as an array or as `{ x, y, z, w }`, and a matrix as an array or as `{ elements }`. Opening one checks
 * it, and finds out which it is:
 *
 *     const vIsArray = (v.length === 2 && !("x" in v)) || isArrayInput(v, 2, "area: v");
 *     const vX = vIsArray ? v[0]! : v.x, vY = vIsArray ? v[1]! : v.y;
 *
 * The first test and every access stand in the export, and not in a helper, since V8 tunes each to the objects that it
 * has seen there. A caller who passes only arrays then pays for one comparison.
 */
import type { Span } from "../../../grammar/source.ts";
import { flatScalar } from "../../typed/layout/layout.ts";
import { oncePerStruct, payloadsOf, scalarCount, type ArrayType, type Type } from "../../typed/types.ts";
import type { Scope } from "../names.ts";
import * as js from "../tree/js.ts";
import { subjectOf, type Entry } from "./entry.ts";
import { labelOf, rootOf, valueAt, type ArgumentPlace, type Place } from "./places.ts";

/** An `output` needs the right shape, but may hold anything, and grows if it is a plain array. */
export type Direction = "input" | "output";

/** A vector or a matrix that has been checked. */
export interface Opened {
  /** Declares the rest. */
  readonly code: js.Code;
  /** What was passed. */
  readonly value: js.Identifier;
  /** A vector, or the array of a matrix. */
  readonly place: ArgumentPlace;
  /** Only a vector has it. */
  readonly isArray?: js.Identifier;
}

const COMPONENTS = "xyzw";

/** Which kind of object may stand for a value of this type, if any. */
export function objectForm(type: Type): "vector" | "matrix" | undefined {
  if (type.kind !== "array" || (flatScalar(type) ?? "bool") === "bool") return undefined;
  if (type.element.kind !== "scalar") return "matrix";
  return type.length >= 2 && type.length <= 4 && !type.element.enumeration ? "vector" : undefined;
}

export function isMat3(type: ArrayType): boolean {
  return objectForm(type) === "matrix" && type.length === 3 && scalarCount(type) === 9;
}

/** Whether a value is a vector or a matrix, or has one outside its buffers. */
export function holdsObjectForm(type: Type): boolean {
  if (type.kind === "array") return objectForm(type) !== undefined || holdsObjectForm(type.element);
  return type.kind === "struct" ? fieldsHoldObjectForm(type) : payloadsOf(type).some(holdsObjectForm);
}

const fieldsHoldObjectForm = oncePerStruct((type): boolean => type.fields.some((field) => holdsObjectForm(field.type)));

/** Opens a vector or a matrix, unless `openForGood` has. */
export function open(entry: Entry, scope: Scope, place: Place, type: ArrayType, direction: Direction): Opened {
  const known = openedAt(entry, place);
  if (known) return { ...known, code: [] };
  const name = place.kind === "argument" ? place.name : scope.declare(place.hint);
  const naming = place.kind === "argument" ? [] : js.constant(name, valueAt(place));
  const named: ArgumentPlace = { kind: "argument", name, label: labelOf(place), hint: place.hint };
  const isMatrix = objectForm(type) === "matrix";
  // Asking for an item costs V8 a little. Asking for a name is free, until both plain and typed arrays have come.
  const isNoObject = isMatrix
    ? js.binary(js.literal(0), "in", name)
    : js.unary("!", js.binary(js.literal("x"), "in", name));
  const isExactArray = js.binary(js.binary(js.member(name, "length"), "===", scalarCount(type)), "&&", isNoObject);
  const asked = askRuntime(entry, named, type, direction);
  if (isMatrix) {
    const elements = scope.declare(`${place.hint}.elements`);
    const code = [naming, js.constant(elements, js.conditional(isExactArray, name, asked))];
    return { value: name, code, place: { ...named, name: elements } };
  }
  const isArray = scope.declare(`${place.hint}.isArray`);
  return {
    value: name,
    code: [naming, js.constant(isArray, js.binary(isExactArray, "||", asked))],
    place: named,
    isArray,
  };
}

/** Opens one for the whole function. Its code must stand in no block, and nothing may replace the value. */
export function openForGood(entry: Entry, place: Place, type: ArrayType, direction: Direction): Opened {
  const opened = open(entry, entry.scope, place, type, direction);
  entry.opened.set(keyOf(place), opened);
  return opened;
}

export function openedAt(entry: Entry, place: Place): Opened | undefined {
  return entry.opened.get(keyOf(place));
}

/** The array of a matrix that is open for good. Any other argument is itself. */
export function openedName(entry: Entry, place: ArgumentPlace): js.Identifier {
  return openedAt(entry, place)?.place.name ?? place.name;
}

/** A parameter may be called `out` too, so the label alone does not tell places apart. */
function keyOf(place: Place): string {
  return `${rootOf(place).name.name} ${labelOf(place)}`;
}

/** The whole check, as a call. It gives the array of a matrix, or says whether a vector is an array. */
export function askRuntime(entry: Entry, place: Place, type: ArrayType, direction: Direction): js.Expression {
  const helpers =
    objectForm(type) === "vector"
      ? { input: "isArrayInput", output: "isArrayOutput" }
      : { input: isMat3(type) ? "mat3Elements" : "inputElements", output: "outputElements" };
  return js.call(entry.module.helper(helpers[direction]), [valueAt(place), scalarCount(type), subjectOf(entry, place)]);
}

export function readComponent({ place: { name }, isArray }: Opened, index: number): js.Expression {
  return js.conditional(isArray!, js.element(name, index), js.member(name, COMPONENTS[index]));
}

/** A component without a value is left as it is. */
export function writeComponents(
  scope: Scope,
  { code, place: { name, hint }, isArray }: Opened,
  values: readonly (js.Expression | undefined)[],
  span?: Span,
): js.Code {
  const bindings: js.Binding[] = [];
  const written = values.flatMap((value, index) => {
    if (!value) return [];
    if (value.kind === "identifier" || value.kind === "literal") return { index, value };
    const local = scope.declare(`new.${hint}.${COMPONENTS[index]}`);
    bindings.push({ name: local, value });
    return { index, value: local };
  });
  const toArray = written.map(({ index, value }) => js.set(js.index(name, index), value));
  const toObject = written.map(({ index, value }) => js.set(js.member(name, COMPONENTS[index]), value));
  return [
    code,
    bindings.length > 0 ? js.variables("const", bindings, span) : [],
    js.ifElse(isArray!, js.row(toArray), js.row(toObject), span),
  ];
}
