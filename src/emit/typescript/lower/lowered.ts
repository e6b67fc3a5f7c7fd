/** The IR, lowered to JavaScript's control flow: `break`, `continue` and `return` in place of exits. */
import type { Span } from "../../../../grammar/source.ts";
import type { LoopHints, Operand, StatementOf, Value } from "../../../ir/ir.ts";
import { operandsOf } from "../../../ir/walk.ts";

/** A statement that can be jumped out of. */
export interface Target {
  readonly name: string;
  /** Some jump has to name it. */
  labelled: boolean;
  /** Some `break` leaves it. */
  left: boolean;
}

export type Lowered =
  | StatementOf<"compute" | "declare" | "get" | "set" | "load" | "store" | "allocate" | "check" | "call">
  | ({ readonly span: Span } & (
      | {
          readonly kind: "if";
          readonly condition: Operand;
          readonly negated: boolean;
          readonly then: LoweredBody;
          readonly otherwise: LoweredBody;
        }
      | {
          readonly kind: "switch";
          readonly target: Target;
          readonly index: Operand;
          readonly cases: readonly LoweredBody[];
          readonly values: StatementOf<"switch">["values"];
        }
      | { readonly kind: "block"; readonly target: Target; readonly body: LoweredBody }
      | { readonly kind: "loop"; readonly target: Target; readonly hints: LoopHints; readonly body: LoweredBody }
      | {
          readonly kind: "for";
          readonly target: Target;
          readonly index: Value;
          readonly start: Operand;
          readonly end: Operand;
          readonly step: number;
          readonly hints: LoopHints;
          readonly body: LoweredBody;
        }
      | { readonly kind: "jump"; readonly keyword: "break" | "continue"; readonly label?: Target }
      /** A result is undefined if it need not be handed over. */
      | { readonly kind: "return"; readonly results: readonly (Operand | undefined)[] }
    ));

export type LoweredBody = readonly Lowered[];
export type LoweredOf<Kind extends Lowered["kind"]> = Extract<Lowered, { kind: Kind }>;

export function listsOf(statement: Lowered): readonly LoweredBody[] {
  if (statement.kind === "if") return [statement.then, statement.otherwise];
  if (statement.kind === "switch") return statement.cases;
  return "body" in statement ? [statement.body] : [];
}

export function walkLowered(statements: LoweredBody, visit: (statement: Lowered) => void): void {
  for (const statement of statements) {
    visit(statement);
    for (const list of listsOf(statement)) walkLowered(list, visit);
  }
}

/** The operands that a statement itself reads. */
export function inputsOf(statement: Lowered): readonly Operand[] {
  switch (statement.kind) {
    case "if":
      return [statement.condition];
    case "switch":
      return [statement.index];
    case "for":
      return [statement.start, statement.end];
    case "return":
      return statement.results.filter((result) => result !== undefined);
    case "block":
    case "loop":
    case "jump":
      return [];
    default:
      return operandsOf(statement);
  }
}

/** Whether control can run off the end. TypeScript comes to the same answer. */
export function fallsThrough(statements: LoweredBody): boolean {
  const last = statements.at(-1);
  switch (last?.kind) {
    case "jump":
    case "return":
      return false;
    case "check":
      return last.condition.kind !== "literal" || last.condition.value !== 0;
    case "loop":
      return last.target.left;
    case "if":
      return listsOf(last).some(fallsThrough);
    case "block":
    case "switch":
      return last.target.left || listsOf(last).some(fallsThrough);
    default:
      return true;
  }
}
