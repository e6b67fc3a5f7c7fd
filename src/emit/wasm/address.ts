/** Turns an access into an address. Constants go in the instruction's offset, so neighbours share one register. */
import { HEAP_MARGIN } from "../../../templates/runtime/heap.ts";
import type { Access, IrBuffer, Operand } from "../../ir/ir.ts";
import { bytesOf } from "../../optimize/vectorize/addresses.ts";
import { splitConstant } from "../../optimize/vectorize/facts.ts";
import { pointerTo, scalarOf, type Target } from "./target.ts";
import { op, plus, scaled } from "./writer.ts";

/** The two are added without wrapping. No array starts below `HEAP_MARGIN`, so `base` is never negative. */
export interface Address {
  readonly base: string;
  readonly offset: number;
}

/** How far before an access its neighbours may lie and still share its base. */
const BIAS = HEAP_MARGIN / 8;

export function addressOf(
  target: Target,
  access: Access,
  valueOf = (operand: Operand): string => scalarOf(target, operand),
): Address {
  const bytes = bytesOf(access.buffer);
  const [x, field] = [access.indices[0], access.field].map((operand) => splitConstant(target.facts, operand));
  const fixed = (x.constant * access.stride + field.constant) * bytes + BIAS;
  const offset = fixed - Math.floor(fixed / HEAP_MARGIN) * HEAP_MARGIN;
  // What changes fastest is added last, so that the engine can lift the rest out of the loop.
  const terms = [
    rowOffset(access, valueOf, valueOf),
    x.rest && scaled(valueOf(x.rest), access.stride * bytes),
    field.rest && scaled(valueOf(field.rest), bytes),
  ];
  const start = plus(pointerTo(target, access.buffer), fixed - offset - BIAS);
  return { base: terms.reduce<string>((sum, term) => (term ? op("i32.add", sum, term) : sum), start), offset };
}

/** The bytes before the row of a grid. */
export function rowOffset(
  { buffer, indices, extents, stride }: Access,
  indexOf: (operand: Operand) => string,
  extentOf: (operand: Operand) => string,
): string | undefined {
  if (indices.length < 2) return undefined;
  const [, y, z] = indices.map(indexOf);
  const row = z === undefined ? y : op("i32.add", op("i32.mul", z, extentOf(extents[1])), y);
  return op("i32.mul", row, scaled(extentOf(extents[0]), stride * bytesOf(buffer)));
}

/** A memory instruction at `shift` bytes from an address. `lane` is for those that move one lane of `operand`. */
export function memoryOp(instruction: string, address: Address, shift = 0, operand?: string, lane?: number): string {
  const offset = address.offset + shift;
  const immediates = [offset > 0 ? `offset=${offset}` : [], lane ?? []].flat();
  return op(instruction, ...immediates, plus(address.base, Math.min(offset, 0)), ...(operand ? [operand] : []));
}

const LOADS = { u8: "load8_u", i8: "load8_s", u16: "load16_u", i16: "load16_s", bool: "load8_u" };

export function loadScalar(buffer: IrBuffer, address: Address): string {
  const { scalar } = buffer;
  if (scalar === "f32" || scalar === "f64") return memoryOp(`${scalar}.load`, address);
  const loaded = memoryOp(`i32.${scalar === "i32" || scalar === "u32" ? "load" : LOADS[scalar]}`, address);
  return scalar === "bool" ? op("i32.ne", loaded, "(i32.const 0)") : loaded;
}

export function storeScalar(buffer: IrBuffer, address: Address, value: string): string {
  const { scalar } = buffer;
  if (scalar === "f32" || scalar === "f64") return memoryOp(`${scalar}.store`, address, 0, value);
  return memoryOp(bytesOf(buffer) === 4 ? "i32.store" : `i32.store${8 * bytesOf(buffer)}`, address, 0, value);
}
