/** Turns what an export returned or wrote into JSON, in a form that `fromJson` reads back. */
import { AXES, holdsMemory, isListType, withoutList, type Type } from "../../typed/types.ts";
import { assemble } from "./assemble.ts";
import { isTypedArray, mapParts, unpack, withoutSpareRoom } from "./buffers.ts";

const LINE_WIDTH = 100;

/** Plain data in which a buffer is a list of its elements. Its numbers may still be ones that JSON lacks. */
export function toPlain(type: Type, value: unknown): unknown {
  if (value === null || value === undefined) return null;
  if (type.kind === "optional") return toPlain(type.value, value);
  if (isListType(type)) return toPlain(withoutList(type), withoutSpareRoom(type, value));
  if (type.kind !== "buffer" && holdsMemory(type)) return mapParts(type, value, toPlain);
  if (type.kind !== "buffer") return isTypedArray(value) ? Array.from(value) : value;
  const elementsOf = (data: unknown): unknown[] => unpack(data, type.element, (next) => assemble(type.element, next));
  if (type.rank === 1) return elementsOf(value);
  const grid = value as Record<string, unknown>;
  const extents = AXES.slice(0, type.rank).map((axis) => [axis, grid[axis]]);
  return { ...Object.fromEntries(extents), data: elementsOf(grid.data) };
}

/**
 * Unlike `JSON.stringify`, it keeps −0, writes NaN and the infinities as strings rather than `null`, and puts what is
 * short, and every list of scalars, on one line.
 */
export function printJson(value: unknown, indent = ""): string {
  if (Object.is(value, -0)) return "-0";
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const parts = isList
    ? value.map((part) => printJson(part, inner))
    : Object.entries(value).map(([key, part]) => `${JSON.stringify(key)}: ${printJson(part, inner)}`);
  const [open, close] = isList ? "[]" : "{}";
  const line = `${open}${parts.join(", ")}${close}`;
  const fits = indent.length + line.length <= LINE_WIDTH && !line.includes("\n");
  if (fits || (isList && value.every((part) => typeof part !== "object"))) return line;
  return `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${indent}${close}`;
}
