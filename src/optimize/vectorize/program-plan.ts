/** What was decided for the `@simd` exports, which the passes for WebAssembly then carry out. */
import type { Label, Statement } from "../../ir/ir.ts";
import type { SharedLoop } from "./parallel.ts";
import type { LoopPlan } from "./plan.ts";

export interface ProgramPlan {
  /** By label, which a loop keeps when it is rebuilt or moved to a task. */
  readonly loops: Map<Label, LoopPlan>;
  /** By the name of the function that a call from TypeScript enters. */
  readonly entries: Map<string, EntryPlan>;
}

export interface EntryPlan {
  /** The allocations that get their room on entry. */
  readonly reserved: ReadonlySet<Statement>;
  /** The loops that threads share. Each takes iterations in multiples of `granule`, so as to fill its lanes. */
  readonly shared: ReadonlyMap<Label, SharedLoop & { readonly granule: number }>;
}
