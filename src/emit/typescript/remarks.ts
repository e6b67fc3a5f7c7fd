/** Comments for what a reader of the output could not guess: where a loop came from, and why there are several. */
import { placeOf, type Span } from "../../../grammar/source.ts";
import type { LoopRole } from "../../ir/ir.ts";
import * as js from "../tree/js.ts";
import type { Context, Point } from "./context.ts";
import type { LoweredBody, LoweredOf } from "./lower/lowered.ts";

type Loop = LoweredOf<"for" | "loop">;

const LONGEST_QUOTE = 80;
const LONGEST_LEAD = 30;

const ROLES: Record<LoopRole, (loop: Loop) => string> = {
  edge: () => "The edges, where an index may need the border.",
  sides: () => "The left edge, then the interior, then the right edge.",
  interior: () => "The interior, where every index is inside.",
  group: (loop) => `${loop.kind === "for" ? loop.step : "Several"} iterations at a time.`,
  rest: () => "The iterations that are left over.",
  checked: () => "An index may be out of range, so this copy of the loop checks each one.",
};

export function remarksOnLoop(context: Context, loop: Loop, point: Point): js.Code {
  const role = loop.hints.role && ROLES[loop.hints.role](loop);
  const source = point.inLoop ? undefined : quoteOnce(context, loop.span);
  return [source, role].flatMap((text) => (text ? js.comment(text) : []));
}

/** Says so where both branches hold a copy of one loop. */
export function remarkOnTest({ then, otherwise }: LoweredOf<"if">): js.Code {
  const [first, second] = [then, otherwise].map(firstLoopIn);
  const isHoisted = first && second && first.span.start === second.span.start && second.hints.role !== "checked";
  return isHoisted ? js.comment("Tested once here, and not in each iteration.") : [];
}

function firstLoopIn(body: LoweredBody): Loop | undefined {
  const found = body.find(({ kind }) => kind === "for" || kind === "loop" || kind === "if");
  return found?.kind === "if" ? firstLoopIn(found.then) : (found as Loop | undefined);
}

/** The line of a loop that the user did not write as one, unless the loop before came from it too. */
function quoteOnce({ quoted }: Context, { file, start }: Span): string | undefined {
  const { text } = file;
  if (["for", "while", "do"].some((word) => text.startsWith(`${word} `, start) || text.startsWith(`${word}(`, start)))
    return undefined;
  const before = text
    .slice(Math.max(0, start - LONGEST_QUOTE), start)
    .split(/[\r\n]/)
    .at(-1)!;
  const key = `${file.path}:${start - before.length}`;
  if (quoted.has(key)) return undefined;
  quoted.add(key);
  const rest = text.slice(start, start + LONGEST_QUOTE + 1).split(/[\r\n]/)[0];
  const line = (before + rest).trim();
  // Of a long line, the part that made the loop says more than what leads up to it.
  const quote = line.length > LONGEST_QUOTE && before.trim().length > LONGEST_LEAD ? `…${rest}` : line;
  const cut = quote.length > LONGEST_QUOTE ? `${[...quote].slice(0, LONGEST_QUOTE).join("")}…` : quote;
  return `${placeOf({ file, start, end: start })}: ${cut}`;
}
