/** What `--checks all` adds: tests of every scalar in an argument. */
import { checkElementCount, describeValue, failCheck, failKind } from "./boundary.ts";
import { isArrayLike, refusePadding, type MatLike } from "./vectors.ts";

/** What a scalar or a small value must be like. */
export type ValueRule =
  | { readonly is: "number" | "boolean" | "flag" | "anything" }
  | { readonly is: "integer"; readonly lowest: number; readonly highest: number }
  | { readonly is: "array"; readonly length: number; readonly element: ValueRule }
  | {
      readonly is: "flat";
      readonly form: "vector" | "matrix" | "mat3";
      readonly length: number;
      readonly element: ValueRule;
    }
  | { readonly is: "object"; readonly fields: readonly (readonly [string, ValueRule])[] }
  | { readonly is: "listed"; readonly numbers: readonly number[] }
  | { readonly is: "variant"; readonly variants: readonly (readonly [string, ValueRule])[] }
  | { readonly is: "optional"; readonly value: ValueRule };

export function checkValue(value: unknown, rule: ValueRule, fn: string, path: string): void {
  if (rule.is === "anything") return;
  if (rule.is === "optional") return value == null ? undefined : checkValue(value, rule.value, fn, path);
  if (rule.is === "listed") {
    checkValue(value, { is: "number" }, fn, path);
    if (rule.numbers.includes(value as number)) return;
    failCheck(`${fn}: ${path} must be one of ${rule.numbers.join(", ")}, but is ${value as number}`);
  }
  if (rule.is === "variant") {
    const variant = rule.variants.find(([kind]) => kind === (value as { readonly kind?: unknown } | undefined)?.kind);
    if (!variant)
      failKind(
        value,
        rule.variants.map(([kind]) => kind),
        `${fn}: ${path}`,
      );
    return checkValue(value, variant[1], fn, path);
  }
  if (rule.is === "flat") {
    const { form, length, element } = rule;
    const key = form === "vector" ? "x" : "elements";
    const isObject = typeof value === "object" && value !== null && key in value && !isArrayLike(value, key);
    if (isObject && form === "vector") {
      const fields = ["x", "y", "z", "w"].slice(0, length).map((name) => [name, element] as const);
      return checkValue(value, { is: "object", fields }, fn, path);
    }
    const array = isObject ? (value as { readonly elements: unknown }).elements : value;
    if (form === "mat3" && array != null) refusePadding(array as MatLike, `${fn}: ${path}`);
    return checkValue(array, { is: "array", length, element }, fn, isObject ? `${path}.elements` : path);
  }
  const expected = { number: "number", integer: "number", boolean: "boolean", array: "object", object: "object" };
  const matches =
    rule.is === "flag"
      ? typeof value === "boolean" || typeof value === "number"
      : typeof value === expected[rule.is] && value !== null;
  if (!matches || (rule.is === "array" && typeof (value as ArrayLike<unknown>).length !== "number")) {
    const wanted = rule.is === "flag" ? "boolean" : rule.is;
    throw new TypeError(
      `${fn}: ${path} must be ${/^[aio]/.test(wanted) ? "an" : "a"} ${wanted}, but is ${describeValue(value)}`,
    );
  }
  if (rule.is === "integer") {
    const number = value as number;
    if (Number.isInteger(number) && number >= rule.lowest && number <= rule.highest) return;
    failCheck(`${fn}: ${path} must be a whole number from ${rule.lowest} to ${rule.highest}, but is ${number}`);
  } else if (rule.is === "array") {
    const array = value as ArrayLike<unknown>;
    checkElementCount(array.length, rule.length, fn, path);
    for (let i = 0; i < rule.length; i++) checkValue(array[i], rule.element, fn, `${path}[${i}]`);
  } else if (rule.is === "object") {
    const object = value as Record<string, unknown>;
    for (const [name, field] of rule.fields) checkValue(object[name], field, fn, `${path}.${name}`);
  }
}
