/** What a print logs with, and the failures that give their values. */

/** The types of `console` come only with those of the DOM or of Node. */
export function logValues(...values: unknown[]): void {
  (globalThis as unknown as { console: { log(...values: unknown[]): void } }).console.log(...values);
}

/** Each index is followed by its length. A check of a whole loop passes those at the loop's ends. */
export function failIndices(message: string, ...pairs: number[]): never {
  const at = pairs.findIndex((index, i) => i % 2 === 0 && (index < 0 || index >= pairs[i + 1]!));
  throw new RangeError(at < 0 ? message : `${message}: the index is ${pairs[at]}, and the length ${pairs[at + 1]}`);
}

/** The same for the bounds of a slice, which may equal the length. */
export function failBounds(message: string, ...pairs: number[]): never {
  const at = pairs.findIndex((bound, i) => i % 2 === 0 && (bound < 0 || bound > pairs[i + 1]!));
  throw new RangeError(at < 0 ? message : `${message}: a bound is ${pairs[at]}, and the length ${pairs[at + 1]}`);
}

export function failWithValues(message: string, ...values: unknown[]): never {
  throw new RangeError([message, ...values.map(spellValue)].join(" "));
}

/** Of a long array, only the first hundred items. */
export function spellValue(value: unknown): string {
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if (!Array.isArray(value) && !ArrayBuffer.isView(value)) {
    const fields = Object.entries(value).map(([name, field]) => `${name}: ${spellValue(field)}`);
    return `{ ${fields.join(", ")} }`;
  }
  const items = value as unknown[];
  return `[${Array.from(items.slice(0, 100), spellValue).join(", ")}${items.length > 100 ? ", …" : ""}]`;
}
