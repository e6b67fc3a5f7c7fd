/**
 * The last lowering: gives each load and store one flat index. The parts of it are shared, and computed outside the
 * loops that cannot change them.
 *
 *     image[x + 1, y].2   →   row = y * (width * 4)   …   at = row + x * 4   image[at + 6]
 */
import type { Span } from "../../../../grammar/source.ts";
import { splitOffset } from "../../../analysis/index-form.ts";
import { literal, newValue, sameOperand, type Access, type Body, type Operand } from "../../../ir/ir.ts";
import type { Statement, StatementOf, Value } from "../../../ir/ir.ts";
import { evaluatePrimitive } from "../../../ir/primitives.ts";
import { changeBodies } from "../../../ir/rewrite.ts";
import { resultsOf } from "../../../ir/walk.ts";

/** A list that is being rebuilt. */
interface Level {
  readonly statements: Statement[];
  readonly isLoop: boolean;
  readonly shared: Map<string, Value>;
}

interface State {
  readonly levels: Level[];
  /** Parameters are not here, and count as defined in the outermost list. */
  readonly depths: Map<Value, number>;
  readonly definitions: Map<Operand, StatementOf<"compute">>;
  readonly numbers: Map<Value, number>;
}

/** An access whose `indices[0]` is its flat index, and that reads no other operand. */
interface FlatAccess extends Access {
  /** Where elements have several scalars, the flat index as a sum. */
  readonly sum?: readonly [base: Operand, offset: number];
}

/** Whether two flat accesses are to different scalars of one buffer, at a fixed distance from each other. */
export function areApart(a: FlatAccess, b: FlatAccess): boolean {
  return a.buffer === b.buffer && !!a.sum && !!b.sum && sameOperand(a.sum[0], b.sum[0]) && a.sum[1] !== b.sum[1];
}

/** Makes every access flat. */
export function flattenAddresses(body: Body): Body {
  return flattenList(body, undefined, { levels: [], depths: new Map(), definitions: new Map(), numbers: new Map() });
}

function flattenList(body: Body, owner: Statement | undefined, state: State): Body {
  const level: Level = { statements: [], isLoop: owner?.kind === "for" || owner?.kind === "loop", shared: new Map() };
  const depth = state.levels.push(level) - 1;
  if (owner?.kind === "for") state.depths.set(owner.index, depth);
  for (const statement of body) {
    for (const result of resultsOf(statement)) state.depths.set(result, depth);
    if (statement.kind === "compute") state.definitions.set(statement.result, statement);
    const flat =
      "access" in statement
        ? { ...statement, access: flatten(statement.access, statement.span, state) }
        : changeBodies(statement, (inner) => flattenList(inner, statement, state));
    level.statements.push(flat);
  }
  state.levels.pop();
  return level.statements;
}

function flatten({ buffer, indices, extents, stride, field }: Access, span: Span, state: State): FlatAccess {
  const times = (a: Operand, b: Operand, name: string): Operand => compute("multiply", a, b, name, span, state);
  const plus = (a: Operand, b: Operand, name?: string): Operand => compute("add", a, b, name, span, state);

  const [x, shift] = stride === 1 && indices.length === 1 ? [indices[0], 0] : splitConstant(indices[0], state);
  let at = times(x, integer(stride), "at");
  if (indices.length > 1) {
    const y = indices.length === 3 ? plus(times(indices[2], extents[1], "layer"), indices[1], "line") : indices[1];
    at = plus(times(y, times(extents[0], integer(stride), "rowLength"), "row"), at, "at");
  }
  const [inner, offset] = splitConstant(field, state);
  const sum = [plus(at, inner, "at"), (Math.imul(shift, stride) + offset) | 0] as const;
  const address = plus(sum[0], integer(sum[1]));
  return { buffer, indices: [address], extents: [], stride: 1, field: integer(0), sum: stride > 1 ? sum : undefined };
}

/** The sum may wrap, and so may the address, which comes out the same because it is known to be in range. */
function splitConstant(operand: Operand, { definitions }: State): [rest: Operand, constant: number] {
  const { base, offset } = splitOffset(definitions, operand);
  return [base ?? integer(0), offset];
}

/** One without a name is neither shared nor moved. */
function compute(
  operation: "add" | "multiply",
  a: Operand,
  b: Operand,
  name: string | undefined,
  span: Span,
  state: State,
): Operand {
  if (a.kind === "literal") {
    if (b.kind === "literal") return integer(evaluatePrimitive(operation, [a.value, b.value], "i32", "i32"));
    return compute(operation, b, a, name, span, state);
  }
  if (b.kind === "literal" && b.value === (operation === "add" ? 0 : 1)) return a;
  if (b.kind === "literal" && b.value === 0) return b;

  const { levels, depths } = state;
  const key = `${operation} ${keyOf(a, state)} ${keyOf(b, state)}`;
  const known = levels.findLast((level) => level.shared.has(key))?.shared.get(key);
  if (known) return known;

  const defined = Math.max(depths.get(a) ?? 0, b.kind === "value" ? (depths.get(b) ?? 0) : 0);
  const loop = name ? levels.findIndex((level, depth) => depth > defined && level.isLoop) : -1;
  const depth = loop < 0 ? levels.length - 1 : loop - 1;
  const result = newValue("i32", name);
  levels[depth].statements.push({ kind: "compute", result, operation, operands: [a, b], span });
  if (name) levels[depth].shared.set(key, result);
  depths.set(result, depth);
  return result;
}

function keyOf(operand: Operand, { numbers }: State): string {
  if (operand.kind === "literal") return `${operand.value}`;
  if (!numbers.has(operand)) numbers.set(operand, numbers.size);
  return `#${numbers.get(operand)}`;
}

function integer(value: number): Operand {
  return literal("i32", value | 0);
}
