/** Pieces of TypeScript text that know when they need parentheses. A piece may span several lines. */

export interface Term {
  readonly text: string;
  /** How tightly it binds. */
  readonly level: number;
}

const LOOSEST_FIRST = ["=>", "?", "||", "&&", "|", "^", "&", "=== !==", "< <= > >=", "<< >> >>>", "+ -", "* / %"];
const UNARY = LOOSEST_FIRST.length;
const PRIMARY = UNARY + 1;

export function primary(text: string): Term {
  return { text, level: PRIMARY };
}

export function number(value: number): Term {
  // TypeScript refuses a comparison with the bare name.
  if (Number.isNaN(value)) return primary("Number.NaN");
  const negative = value < 0 || Object.is(value, -0);
  return negative ? { text: `-${-value}`, level: UNARY } : primary(String(value));
}

export function prefix(operator: string, operand: Term): Term {
  return { text: operator + within(operand, PRIMARY), level: UNARY };
}

export function binary(left: Term, operator: string, right: Term): Term {
  const level = levelOf(operator);
  // Few readers know where the bit operators stand among the others.
  const least = /^([|^&]|<<|>>+)$/.test(operator) ? UNARY : level;
  return { text: `${within(left, least)} ${operator} ${within(right, Math.max(least, level + 1))}`, level };
}

export function conditional(condition: Term, whenTrue: Term, whenFalse: Term): Term {
  const level = levelOf("?");
  return { text: `${within(condition, level + 1)} ? ${within(whenTrue, level + 1)} : ${whenFalse.text}`, level };
}

export function arrow(head: string, body: string): Term {
  return { text: `${head} => ${body}`, level: levelOf("=>") };
}

export function cast(operand: Term, type: string): Term {
  return primary(`(${within(operand, UNARY)} as ${type})`);
}

export function member(target: Term, name: string): Term {
  return primary(`${within(target, PRIMARY)}.${name}`);
}

export function nonNull(operand: Term): Term {
  return primary(`${within(operand, PRIMARY)}!`);
}

export function call(callee: Term | string, ...operands: readonly Term[]): Term {
  const name = typeof callee === "string" ? callee : within(callee, PRIMARY);
  return primary(`${name}(${listOf(operands)})`);
}

export function invoke(target: Term, method: string, ...operands: readonly Term[]): Term {
  return call(member(target, method), ...operands);
}

export function listOf(items: readonly Term[]): string {
  return items.map((item) => item.text).join(", ");
}

/** `{ … }`, with each statement on lines of its own. */
export function braces(statements: readonly string[]): string {
  if (statements.length === 0) return "{}";
  return `{\n  ${statements.join("\n").replace(/\n(?!\n)/g, "\n  ")}\n}`;
}

/** Statements that end in a `return`, where only an expression may stand. */
export function immediately(statements: readonly string[]): Term {
  return call(arrow("()", braces(statements)));
}

function within(code: Term, level: number): string {
  return code.level < level ? `(${code.text})` : code.text;
}

function levelOf(operator: string): number {
  return LOOSEST_FIRST.findIndex((group) => group.split(" ").includes(operator));
}
