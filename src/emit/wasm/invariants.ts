/**
 * Lifts out of a loop the splats, vector constants and parts of addresses that the back end itself wrote into it. Some
 * engines would otherwise build them again in every iteration.
 *
 *     (loop … (f32x4.mul v (f32x4.splat k)))   →   (local.set $s (f32x4.splat k)) (loop … (f32x4.mul v $s))
 */

/** An instruction that computes a value from its operands alone, and cannot trap. */
const PURE = /^\((?:select |(?:[if]\d+(?:x\d+)?|v128)\.(?!load|store|div_|rem_))/;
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
  const changing = new Set(
    lines.flatMap((line) => Array.from(line.matchAll(/\(local\.set ([^\s)]+)/g), (match) => match[1])),
  );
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
  const open: { text: string; steady: boolean }[][] = [[]];
  const join = (pieces: (typeof open)[number]): string =>
    pieces.map(({ text, steady }) => (steady && text.startsWith("(") ? lift(text) : text)).join("");
  for (const token of line.match(/[()]|[^()]+/g) ?? []) {
    if (token === "(") open.push([]);
    else if (token !== ")" || open.length === 1) open[open.length - 1].push({ text: token, steady: true });
    else {
      const pieces = open.pop()!;
      const head = `(${pieces[0].text}`;
      const isSteady = head.startsWith("(local.get ")
        ? !changing.has(head.slice("(local.get ".length))
        : PURE.test(head);
      const steady = isSteady && pieces.every((piece) => piece.steady);
      const inside = steady ? pieces.map((piece) => piece.text).join("") : join(pieces);
      open[open.length - 1].push({ text: `(${inside})`, steady });
    }
  }
  return open.map(join).join("(");
}

/** The type of a vector or of integer arithmetic. Other scalars come from the IR, where they were lifted already. */
function typeOf(expression: string): "i32" | "v128" | undefined {
  if (/^\((?:v128|[if]\d+x\d+)\.(?!extract_lane|bitmask)/.test(expression)) return "v128";
  return expression.startsWith("(i32.") ? "i32" : undefined;
}
