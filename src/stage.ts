/** What every stage after the checker is given. */
import type { Problem } from "./diagnostics/problem.ts";
import type { IrProgram } from "./ir/ir.ts";
import type { Settings } from "./options.ts";
import type { Note, Report } from "./report.ts";
import type { Targets } from "./target/targets.ts";

export interface StageContext {
  readonly settings: Settings;
  readonly targets: Targets;
  readonly problems: Problem[];
  readonly notes: Note[];
  /** Is shown the IR after each named stage and pass, for `inspect`, the playground and the verifier in tests. */
  readonly observe?: (stage: string, program: IrProgram) => void;
}

/** Records notes about one function. The naive style runs the passes only for their errors, and so has none. */
export function reporter({ settings, notes }: StageContext, name: string): Report {
  return (kind, span, message) => {
    if (settings.style === "optimized") notes.push({ function: name, kind, span, message });
  };
}
