/** Checks on entry of values that have a fixed size. Those of buffers and grids are in `buffers.ts`. */
import type { ValueRule } from "../../../../templates/runtime/value-rules.ts";
import { INTEGER_RANGES } from "../../../ir/primitives.ts";
import { flatScalar } from "../../../typed/layout/layout.ts";
import {
  isFloat,
  scalarCount,
  withoutOptional,
  type ArrayType,
  type ScalarName,
  type Type,
} from "../../../typed/types.ts";
import type { Scope } from "../../names.ts";
import * as js from "../../tree/js.ts";
import { callCheck, subjectOf, type Entry } from "../entry.ts";
import { forEachPart, isPresentAt, labelOf, valueAt, type Place } from "../places.ts";
import { askRuntime, isMat3, objectForm, openForGood, type Direction } from "../vectors.ts";

/**
 * Checks that every array in a value has room, since a typed array ignores a write past its end. Unless `mayBeReplaced`,
 * the code must stand in no block: it opens vectors and matrices for the rest of the function.
 */
export function checkWhole(
  entry: Entry,
  place: Place,
  type: Type,
  direction: Direction,
  mayBeReplaced = false,
): js.Code {
  function check(scope: Scope, place: Place, type: Type, isLasting: boolean): js.Code {
    if (type.kind === "optional") {
      const inside = check(scope, place, type.value, false);
      return js.isEmpty(inside) ? [] : js.when(isPresentAt(place), inside);
    }
    if (type.kind !== "array" && type.kind !== "struct") return [];
    if (type.kind === "array" && objectForm(type)) {
      return isLasting && scope === entry.scope
        ? openForGood(entry, place, type, direction).code
        : js.statement(askRuntime(entry, place, type, direction));
    }
    const own = type.kind === "array" ? checkLength(entry, place, type, direction) : [];
    if (flatScalar(type)) return own;
    return [own, forEachPart(scope, place, type, (part, inner) => check(inner, part.place, part.type, isLasting))];
  }
  return [checkAll(entry, place, type, direction), check(entry.scope, place, type, !mayBeReplaced)];
}

/** For a fixed array that no object may stand for. */
export function checkLength(entry: Entry, place: Place, type: ArrayType, direction: Direction): js.Code {
  const [array, length] = [valueAt(place), flatScalar(type) ? scalarCount(type) : type.length];
  const helper = entry.module.helper(direction === "input" ? "checkMinimumLength" : "checkOutputLength");
  const check = js.statement(js.call(helper, [array, length, subjectOf(entry, place)]));
  return js.when(js.binary(js.member(array, "length"), "!==", length), check);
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
      if (!flat || isEnum) return { is: "array", length: type.length, element: ruleFor(type.element, direction) };
      const items = { length: scalarCount(type), element: scalarRule(flat, direction, "flag") };
      const form = direction === "input" && isMat3(type) ? "mat3" : objectForm(type);
      return form ? { is: "flat", form, ...items } : { is: "array", ...items };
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
