/** The IR with JavaScript's control flow: `break`, `continue` and `return` in place of exits. */
import type { Span } from "../../../grammar/source.ts";
import type { Operand, StatementOf, Value } from "../../ir/ir.ts";
import { operandsOf } from "../../ir/walk.ts";

/** A statement that can be jumped out of. */
export interface Target {
  readonly name: string;
  /** Some jump has to name it. */
  labelled: boolean;
  /** Some `break` leaves it. */
  left: boolean;
}

export type Step =
  | StatementOf<"compute" | "declare" | "get" | "set" | "load" | "store" | "allocate" | "check" | "call">
  | ({ readonly span: Span } & (
      | {
          readonly kind: "if";
          readonly condition: Operand;
          readonly negated: boolean;
          readonly then: Steps;
          readonly otherwise: Steps;
        }
      | { readonly kind: "switch"; readonly target: Target; readonly index: Operand; readonly cases: readonly Steps[] }
      | { readonly kind: "block"; readonly target: Target; readonly body: Steps }
      | { readonly kind: "loop"; readonly target: Target; readonly body: Steps }
      | {
          readonly kind: "for";
          readonly target: Target;
          readonly index: Value;
          readonly start: Operand;
          readonly end: Operand;
          readonly step: number;
          readonly body: Steps;
        }
      | { readonly kind: "jump"; readonly keyword: "break" | "continue"; readonly label?: Target }
      /** A result is undefined if it need not be handed over. */
      | { readonly kind: "return"; readonly results: readonly (Operand | undefined)[] }
    ));

export type Steps = readonly Step[];
export type StepOf<Kind extends Step["kind"]> = Extract<Step, { kind: Kind }>;

export function listsOf(step: Step): readonly Steps[] {
  if (step.kind === "if") return [step.then, step.otherwise];
  if (step.kind === "switch") return step.cases;
  return "body" in step ? [step.body] : [];
}

export function walkSteps(steps: Steps, visit: (step: Step) => void): void {
  for (const step of steps) {
    visit(step);
    for (const list of listsOf(step)) walkSteps(list, visit);
  }
}

/** The operands that a step itself reads. */
export function inputsOf(step: Step): readonly Operand[] {
  switch (step.kind) {
    case "if":
      return [step.condition];
    case "switch":
      return [step.index];
    case "for":
      return [step.start, step.end];
    case "return":
      return step.results.filter((result) => result !== undefined);
    case "block":
    case "loop":
    case "jump":
      return [];
    default:
      return operandsOf(step);
  }
}

/** Whether control can run off the end. TypeScript comes to the same answer. */
export function fallsThrough(steps: Steps): boolean {
  const last = steps.at(-1);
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
