/** Checks on entry of values that have a fixed size. Those of buffers and grids are in `buffers.ts`. */
import type { ValueRule } from "../../../templates/runtime/boundary.ts";
import { INTEGER_RANGES } from "../../ir/primitives.ts";
import { flatScalar } from "../../typed/layout.ts";
import { isFloat, scalarCount, withoutOptional, type ScalarName, type Type } from "../../typed/types.ts";
import type { Scope } from "../names.ts";
import * as js from "../tree/js.ts";
import { callCheck, type Entry } from "./entry.ts";
import { forEachPart, isPresentAt, labelOf, valueAt, type Place } from "./places.ts";

/** An `output` needs the right shape, but may hold anything. */
type Direction = "input" | "output";

/** A vector up to this long is trusted to have room. The test would add 3% to a function as small as `cross`. */
const LONGEST_TRUSTED = 4;

/** Even without `--checks all`, an `out` is checked for room, since a typed array ignores a write past its end. */
export function checkOut(entry: Entry, place: Place, type: Type): js.Code {
  const all = checkAll(entry, place, type, "output");
  return js.isEmpty(all) ? checkRoom(entry, entry.scope, place, type) : all;
}

function checkRoom(entry: Entry, scope: Scope, place: Place, type: Type): js.Code {
  if (flatScalar(type)) {
    const [array, length] = [valueAt(place), scalarCount(type)];
    if (length <= LONGEST_TRUSTED) return [];
    const refusal = callCheck(entry, "refuseShortOutput", [array, length], labelOf(place));
    return js.when(js.binary(js.member(array, "length"), "<", length), js.statement(refusal));
  }
  if (type.kind === "optional") {
    const inside = checkRoom(entry, scope, place, type.value);
    return js.isEmpty(inside) ? [] : js.when(isPresentAt(place), inside);
  }
  if (type.kind !== "array" && type.kind !== "struct") return [];
  return forEachPart(scope, place, type, (part, inner) => checkRoom(entry, inner, part.place, part.type));
}

/** Under `--checks all`, tests a whole value against a rule that mirrors its type. */
export function checkAll(entry: Entry, place: Place, type: Type, direction: Direction): js.Code {
  const { module } = entry;
  if (module.settings.checks !== "all" || withoutOptional(type).kind === "buffer") return [];
  const rule = ruleFor(type, direction);
  const name = module.once(`the rule ${JSON.stringify(rule)}`, () => {
    const name = module.declare(`${place.hint}.rule`);
    module.add({ kind: "constant", name, type: js.namedType(module.helper("ValueRule")), value: dataValue(rule) });
    return name;
  });
  return js.statement(callCheck(entry, "checkValue", [valueAt(place), name], labelOf(place)));
}

function ruleFor(type: Type, direction: Direction): ValueRule {
  switch (type.kind) {
    case "array": {
      const flat = flatScalar(type);
      const isEnum = type.element.kind === "scalar" && type.element.enumeration;
      if (flat && !isEnum)
        return { is: "array", length: scalarCount(type), element: scalarRule(flat, direction, "flag") };
      return { is: "array", length: type.length, element: ruleFor(type.element, direction) };
    }
    case "struct":
      return { is: "object", fields: type.fields.map((field) => [field.name, ruleFor(field.type, direction)]) };
    case "optional":
      return { is: "optional", value: ruleFor(type.value, direction) };
    case "enum":
      if (direction === "output") return { is: "anything" };
      return { is: "variant", variants: type.variants.map((variant) => [variant.name, ruleFor(variant, direction)]) };
    case "scalar":
      return type.enumeration && direction === "input"
        ? { is: "listed", numbers: type.enumeration.variants.map(({ value }) => value) }
        : scalarRule(type.name, direction, "boolean");
    default:
      return { is: "anything" };
  }
}

/** In a flat array, which may be a typed one, a `bool` is a `flag`: a boolean or a number. */
function scalarRule(scalar: ScalarName, direction: Direction, bool: "boolean" | "flag"): ValueRule {
  if (direction === "output") return { is: "anything" };
  if (scalar === "bool") return { is: bool };
  if (isFloat(scalar)) return { is: "number" };
  const [lowest, highest] = INTEGER_RANGES[scalar];
  return { is: "integer", lowest, highest };
}

function dataValue(data: object | string | number): js.Expression {
  if (typeof data !== "object") return js.literal(data);
  if (Array.isArray(data)) return js.array(data.map(dataValue));
  return js.object(Object.entries(data).map(([key, part]) => [key, dataValue(part)]));
}
