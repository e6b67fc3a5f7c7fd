/**
 * Turns a scratch array of fixed size into variables, once unrolling has made all its indices literals.
 *
 *     allocate t[2]; t[0] = a; t[1] = b; use(t[0])   →   let t0, t1; t0 = a; t1 = b; use(t0)
 */
import { constantPosition } from "../../analysis/aliasing.ts";
import { createScopes } from "../../analysis/scopes.ts";
import { copy, Builder } from "../../ir/builder.ts";
import {
  literal,
  type Body,
  type IrBuffer,
  type IrFunction,
  type IrType,
  type Statement,
  type StatementOf,
  type Variable,
} from "../../ir/ir.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { bodiesOf, buffersOf } from "../../ir/walk.ts";
import { widened } from "../../typed/types.ts";

const SCALARS = 256;

type Allocation = StatementOf<"allocate">;

export function dissolveArrays(fn: IrFunction): IrFunction {
  const { homes, kept } = survey(fn.body);
  const variables = new Map<Statement, Variable[]>();
  const body = rewriteStatements(fn.body, (statement) => {
    const home = homes.get(statement);
    if (!home || kept.has(home.buffer)) return undefined;
    const { span } = statement;
    const type: IrType = widened(home.buffer.scalar);
    if (statement.kind !== "load" && statement.kind !== "store") {
      const made = Array.from({ length: scalarsIn(home) }, (_, at) => ({ type, name: `${home.buffer.name}.${at}` }));
      variables.set(home, made);
      return made.map((variable) => ({ kind: "declare", span, variable, initial: literal(type, 0) }));
    }
    const variable = variables.get(home)?.[constantPosition(statement.access) ?? 0];
    if (!variable) return undefined;
    const build = new Builder({ span });
    const last: Statement =
      statement.kind === "load"
        ? copy(span, statement.result, build.convert(statement.result.type, build.get(variable)))
        : { kind: "set", span, variable, value: build.convert(type, statement.value) };
    return [...build.statements, last];
  });
  return withBody(fn, body);
}

/** Pairs each use of a scratch buffer with the allocation in whose scope it is, and notes the buffers that must stay. */
function survey(top: Body): { homes: Map<Statement, Allocation>; kept: Set<IrBuffer> } {
  const scopes = createScopes();
  const allocations = scopes.map<IrBuffer, Allocation>();
  const homes = new Map<Statement, Allocation>();
  const kept = new Set<IrBuffer>();
  function visit(body: Body): void {
    for (const statement of body) {
      for (const buffer of buffersOf(statement).filter(({ role }) => role === "scratch")) {
        if (statement.kind === "allocate" && (statement.keeps || allocations.get(buffer))) kept.add(buffer);
        if (statement.kind === "allocate") allocations.set(buffer, statement);
        const home = allocations.get(buffer);
        const position = "access" in statement ? (constantPosition(statement.access) ?? -1) : 0;
        const fits = home && scalarsIn(home) <= SCALARS && position >= 0 && position < scalarsIn(home);
        if (fits && statement.kind !== "call" && !buffer.hasViews) homes.set(statement, home);
        else kept.add(buffer);
      }
      for (const inner of bodiesOf(statement)) scopes.within(() => visit(inner));
    }
  }
  visit(top);
  return { homes, kept };
}

function scalarsIn(allocation: Allocation): number {
  return allocation.extents.reduce(
    (size, extent) => size * (extent.kind === "literal" ? extent.value : Infinity),
    allocation.stride,
  );
}
