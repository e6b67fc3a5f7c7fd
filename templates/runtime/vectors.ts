/**
 * Vectors and matrices that come as objects. An export recognises an array of the exact length for itself, and asks here
 * about anything else. What an object meets first is kept short, so that engines inline it.
 */
import { checkMinimumLength, checkOutputLength, describeValue, failCheck, type MutableArray } from "./boundary.ts";

/** An array of numbers, or an object such as a three.js `Vector2`. */
export type Vec2Like = MutableArray<number> | { x: number; y: number; readonly length?: unknown };

/** An array of numbers, or an object such as a three.js `Vector3`. */
export type Vec3Like = MutableArray<number> | { x: number; y: number; z: number; readonly length?: unknown };

/** An array of numbers, or an object such as a three.js `Vector4` or `Quaternion`. */
export type Vec4Like = MutableArray<number> | { x: number; y: number; z: number; w: number; readonly length?: unknown };

/** The numbers of a matrix, column by column, or an object that has them, such as a three.js `Matrix4`. */
export type MatLike = MutableArray<number> | { readonly elements: MutableArray<number>; readonly length?: unknown };

/** A vector that comes with a flag, which says whether it is an array or an object. */
export type CheckedVector = MutableArray<number> & { x: number; y: number; z: number; w: number };

type LengthCheck = typeof checkMinimumLength;

type Components = { readonly [Key in "x" | "y" | "z" | "w" | "length"]?: unknown };

/** True for an array that is long enough, and false for an object with the components. Anything else throws. */
export function isArrayInput(vector: Components, size: number, what: string): vector is MutableArray<number> {
  return !hasComponents(vector, size) && checkVector(vector, size, what, checkMinimumLength);
}

/** The same, but a plain array may be short. */
export function isArrayOutput(vector: Components, size: number, what: string): vector is MutableArray<number> {
  return !hasComponents(vector, size) && checkVector(vector, size, what, checkOutputLength);
}

function hasComponents(vector: Components, size: number): boolean {
  return (
    typeof vector.length !== "number" &&
    vector.x !== undefined &&
    vector.y !== undefined &&
    (size < 3 || vector.z !== undefined) &&
    (size < 4 || vector.w !== undefined)
  );
}

/** In some libraries, the `length` of a vector object is a number: its magnitude. */
function checkVector(vector: Components, size: number, what: string, checkLength: LengthCheck): boolean {
  if (!Array.isArray(vector) && !ArrayBuffer.isView(vector) && !isArrayLike(vector, "x")) {
    for (let i = 0; i < size; i++) if (vector["xyzw"[i] as "x"] === undefined) failVector(vector, size, what);
    return false;
  }
  checkLength(vector as ArrayLike<unknown>, size, what);
  return true;
}

/** Whether it has a length, and either items or no `key` that would make it another kind of object. */
export function isArrayLike(value: unknown, key: string): value is MutableArray<number> {
  if (typeof value !== "object" || typeof (value as Components | null)?.length !== "number") return false;
  return 0 in value! || !(key in value!);
}

function failVector(vector: Components, size: number, what: string): never {
  const names = (["x", "y", "z", "w"] as const).slice(0, size);
  const missing = names.find((name) => vector[name] === undefined);
  const fault = typeof vector === "object" ? `has no ${missing}` : `is ${describeValue(vector)}`;
  throw new TypeError(`${what} must be an array or an object with ${names.join(", ")}, but ${fault}`);
}

/** The numbers of a matrix that is read. */
export function inputElements(matrix: MatLike, size: number, what: string): MutableArray<number> {
  const { elements } = matrix as { readonly elements?: MutableArray<number> };
  if (typeof matrix.length !== "number" && elements?.length === size) return elements;
  return checkMatrix(matrix, size, what, checkMinimumLength);
}

/** The numbers of a matrix that is only written. */
export function outputElements(matrix: MatLike, size: number, what: string): MutableArray<number> {
  const { elements } = matrix as { readonly elements?: MutableArray<number> };
  if (typeof matrix.length !== "number" && elements?.length === size) return elements;
  return checkMatrix(matrix, size, what, checkOutputLength);
}

/** The numbers of a 3 by 3 matrix that is read. */
export function mat3Elements(matrix: MatLike, size: number, what: string): MutableArray<number> {
  refusePadding((matrix as { readonly elements?: MutableArray<number> }).elements ?? matrix, what);
  return inputElements(matrix, size, what);
}

/** A GPU wants four numbers in each column. Nine followed by zeros are only an array with room to spare. */
export function refusePadding(matrix: MatLike, what: string): void {
  if (matrix.length !== 12) return;
  const m = matrix as MutableArray<number>;
  if (m[3] === 0 && m[7] === 0 && m[11] === 0 && (m[9] !== 0 || m[10] !== 0))
    failCheck(`${what} is a padded mat3 of 12 numbers; pass its 9 numbers without the 4th, 8th and 12th`);
}

function checkMatrix(matrix: MatLike, size: number, what: string, check: LengthCheck): MutableArray<number> {
  if (isArrayLike(matrix, "elements")) {
    check(matrix, size, what);
    return matrix;
  }
  const { elements } = matrix;
  if (!isArrayLike(elements, "elements")) {
    const fault = typeof matrix === "object" ? "has no such array" : `is ${describeValue(matrix)}`;
    throw new TypeError(`${what} must be an array or an object with an array of elements, but ${fault}`);
  }
  if (elements.length !== size) failCheck(`${what}.elements must have ${size} elements, but has ${elements.length}`);
  return elements;
}
