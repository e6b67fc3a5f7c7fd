/**
 * Lifts out of a loop the splats, vector constants and parts of addresses that the back end itself wrote into it. Some
 * engines would otherwise build them again in every iteration.
 *
 *     (loop … (f32x4.mul v (f32x4.splat k)))   →   (local.set $s (f32x4.splat k)) (loop … (f32x4.mul v $s))
 */

/** An instruction that computes a value from its operands alone, and cannot trap. */
const PURE = /\((?:select |(?:[if]\d+(?:x\d+)?|v128)\.(?!load|store|div_|rem_))/y;
const READ = "(local.get ";
/** As cheap to write again as to keep in a register. */
const TRIVIAL = /^\((?:local\.get|[if](?:32|64)\.const) [^()]*\)$/;

export interface Lifter {
  /** Evaluates an expression before the loop, and gives one that reads its value. */
  hold(type: "i32" | "v128", expression: string): string;
  /** The locals that are assigned in one place only, ahead of all their uses. */
  readonly held: ReadonlySet<string>;
  line(text: string): void;
}

/** Gives the lines that stay in the loop. A line may open or close brackets of others. */
export function liftInvariants(lines: readonly string[], before: Lifter): string[] {
  const changing = new Set(lines.join("\n").match(/(?<=\(local\.set )[^\s)]+/g));
  const lifted = new Map<string, string>();
  const lift = (expression: string): string => {
    const type = TRIVIAL.test(expression) ? undefined : typeOf(expression);
    if (type && !lifted.has(expression)) lifted.set(expression, before.hold(type, expression));
    return lifted.get(expression) ?? expression;
  };
  return lines.flatMap((line) => {
    const rewritten = rewrite(line, changing, lift);
    const [, local, source] = /^\s*\(local\.set (\S+) \(local\.get (\S+)\)\)$/.exec(rewritten) ?? [];
    if (local === undefined || !before.held.has(local) || changing.has(source)) return [rewritten];
    before.line(rewritten.trim());
    changing.delete(local);
    return [];
  });
}

/** Replaces each largest expression that is pure and reads no changing local. */
function rewrite(line: string, changing: ReadonlySet<string>, lift: (expression: string) => string): string {
  const starts: number[] = [];
  const largest: [start: number, end: number][] = [];
  /** Whatever opened before this holds something that changes. */
  let lastChange = -1;
  for (let at = 0; at < line.length; at++) {
    if (line[at] === "(") starts.push(at);
    const start = line[at] === ")" ? starts.pop() : undefined;
    if (start === undefined || start < lastChange) continue;
    const isRead = line.startsWith(READ, start);
    PURE.lastIndex = start;
    if (isRead ? changing.has(line.slice(start + READ.length, at)) : !PURE.test(line)) lastChange = at;
    else if (!isRead) {
      while (largest.length > 0 && largest[largest.length - 1][0] > start) largest.pop();
      largest.push([start, at + 1]);
    }
  }
  let [text, copied] = ["", 0];
  for (const [start, end] of largest) {
    text += line.slice(copied, start) + lift(line.slice(start, end));
    copied = end;
  }
  return text + line.slice(copied);
}

/** The type of a vector or of integer arithmetic. Other scalars come from the IR, where they were lifted already. */
function typeOf(expression: string): "i32" | "v128" | undefined {
  if (/^\((?:v128|[if]\d+x\d+)\.(?!extract_lane|bitmask)/.test(expression)) return "v128";
  return expression.startsWith("(i32.") ? "i32" : undefined;
}
