/** Keeps what a failed check tells the user true when the check leaves a loop. */
import type { Evidence, Operand } from "../../ir/ir.ts";

/** An index or a bound, and the length that it is checked against. */
export type Suspect = readonly [position: Operand, length: Operand];

/** Each loop that a check leaves may double them. */
const MOST_SUSPECTS = 16;

/** Replaces each suspect by any number of others. The values of an `assert` have no stand-ins, and stay as they are. */
export function mapSuspects(
  evidence: Evidence | undefined,
  change: (suspect: Suspect) => readonly Suspect[],
): Evidence | undefined {
  if (!evidence || evidence.kind === "values") return evidence;
  const { values } = evidence;
  const suspects = values.flatMap((position, i) => (i % 2 === 0 ? change([position, values[i + 1]]) : []));
  return { ...evidence, values: suspects.slice(0, MOST_SUSPECTS).flat() };
}

/** Whether no suspect is left. The check then stays in its loop, where it can name the index. */
export function hasLostSuspects(before: Evidence | undefined, after: Evidence | undefined): boolean {
  return after?.values.length === 0 && before?.values.length !== 0;
}
