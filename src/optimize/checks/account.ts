/** Reports what is left once the passes have run: every check, with the reason, and every allocation. */
import { keyOfSpan, inSource } from "../../../grammar/source.ts";
import { exitsEarly } from "../../analysis/loops.ts";
import { definitionsIn, type Definitions } from "../../ir/definitions.ts";
import { isLoop, type Body, type IrFunction, type Loop, type Operand, type StatementOf } from "../../ir/ir.ts";
import { bodiesOf, walk } from "../../ir/walk.ts";
import type { Note, Report } from "../../report.ts";

type Check = StatementOf<"check">;

/** `optimized` is what `original` has become, and `notes` are what the passes have said of it. */
export function account(original: IrFunction, optimized: IrFunction, notes: readonly Note[], report: Report): void {
  const hoisted = new Set(notes.filter(({ kind }) => kind === "check-hoisted").map(({ span }) => keyOfSpan(span)));
  const remaining = new Set<string>();
  const definitions = definitionsIn(optimized.body);
  const visit = (body: Body, loops: readonly Loop[]): void => {
    for (const statement of body) {
      if (statement.kind === "check") {
        remaining.add(keyOf(statement));
        // A check that has left all its loops is already reported as hoisted.
        if (loops.length === 0 && hoisted.has(keyOfSpan(statement.span))) continue;
        const which = statement.reason === "index" ? inSource(statement.span) : "";
        const subject = which ? `the index check${which}` : `this ${statement.reason} check`;
        report("check-kept", statement.span, `${subject} ${whyKept(statement, loops, definitions)}`);
      } else if (statement.kind === "allocate") {
        report("allocation", statement.span, describeAllocation(statement, loops.length > 0));
      }
      for (const inner of bodiesOf(statement)) visit(inner, isLoop(statement) ? [...loops, statement] : loops);
    }
  };
  visit(optimized.body, []);
  walk(original.body, (statement) => {
    if (statement.kind !== "check" || remaining.has(keyOf(statement))) return;
    report("check-removed", statement.span, `this ${statement.reason} check is proven to pass`);
  });
}

function keyOf({ span, reason }: Check): string {
  return `${keyOfSpan(span)} ${reason}`;
}

function whyKept(check: Check, loops: readonly Loop[], definitions: Definitions): string {
  const loop = loops.at(-1);
  if (!loop) return "runs once, outside any loop: it depends on the arguments";
  if (loops.some(({ hints }) => hints.cold)) return "stays in a copy of the loop that is seldom run";
  const source = sourceOf(check.condition, definitions, 8);
  if (source === "load") return "stays in the loop: it depends on data that is read there";
  if (source === "get") return "stays in the loop: it depends on a variable whose range is not known";
  if (loop.kind === "loop") return "stays in the loop: the number of iterations is not known when it starts";
  if (exitsEarly(loop)) return "stays in the loop, which may end early";
  if (!loop.body.includes(check)) return "stays in the loop: not every iteration reaches it";
  return "stays in the loop: what it tests does not move in equal steps";
}

function sourceOf(operand: Operand, definitions: Definitions, depth: number): "load" | "get" | undefined {
  const statement = definitions.get(operand);
  if (statement?.kind === "load" || statement?.kind === "get") return statement.kind;
  if (statement?.kind !== "compute" || depth === 0) return undefined;
  const sources = statement.operands.slice(0, 2).map((part) => sourceOf(part, definitions, depth - 1));
  return sources[0] ?? sources.at(1);
}

function describeAllocation({ buffer, keeps }: StatementOf<"allocate">, inLoop: boolean): string {
  if (keeps) return `\`${buffer.name}\` moves to a larger array, but only when it has no room`;
  if (buffer.role === "result") return "the result is a new array, unless one is passed to hold it";
  return `\`${buffer.name}\` is stored in scratch memory${inLoop ? ", in each iteration of the loop" : ""}`;
}
