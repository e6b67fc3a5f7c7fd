/** What every stage after the checker is given. */
import type { Problem } from "./diagnostics/problem.ts";
import type { IrProgram } from "./ir/ir.ts";
import type { Settings } from "./options.ts";
import type { Note } from "./report.ts";

export interface StageContext {
  readonly settings: Settings;
  readonly problems: Problem[];
  readonly notes: Note[];
  /** Is shown the IR after each named stage and pass, for `inspect`, the playground and the verifier in tests. */
  readonly observe?: (stage: string, program: IrProgram) => void;
}
