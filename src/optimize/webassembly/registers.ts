/** How lanes lie in the target's vector registers. */
import type { Typed } from "../../ir/ir.ts";
import type { WebAssemblyTarget } from "../../target/webassembly.ts";
import { BYTES } from "../../typed/types.ts";

/** A mask has no size of its own. Unless it goes with other numbers, it takes that of an integer. */
export function laneBytes({ type, bits }: Typed): number {
  return bits ? bits / 8 : BYTES[type === "bool" ? "i32" : type];
}

export function lanesPerRegister(target: WebAssemblyTarget, typed: Typed): number {
  return target.vectorBytes / laneBytes(typed);
}

export function registersFor(target: WebAssemblyTarget, typed: Typed, lanes: number): number {
  return Math.ceil(lanes / lanesPerRegister(target, typed));
}

/** 0, 1, … and so on, short of `count`. */
export function lanesUpTo(count: number): number[] {
  const lanes = [];
  for (let lane = 0; lane < count; lane++) lanes.push(lane);
  return lanes;
}
