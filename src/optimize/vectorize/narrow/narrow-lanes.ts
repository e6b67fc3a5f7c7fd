/**
 * Computes integers in lanes of 8 or 16 bits wherever their ranges prove those enough.
 *
 *     a: i32x16 = extend(as[i..]); b: i32x16 = extend(bs[i..]); out[i..] = cut(min(a + b, 255))
 *       →   out[i..] = addSaturating(as[i..], bs[i..])
 *
 * Each value keeps its name, as its narrow lanes extended. What only narrow operations read is then swept away.
 */
import { createIntervals } from "../../../analysis/ranges/intervals.ts";
import { rewriteWithFacts } from "../../../analysis/ranges/traverse.ts";
import { Builder, copy, named } from "../../../ir/builder.ts";
import { computeOf, definitionsIn, type Compute } from "../../../ir/definitions.ts";
import {
  isVector,
  literal,
  literalLike,
  picksIn,
  type Body,
  type IrFunction,
  type Operand,
  type Statement,
} from "../../../ir/ir.ts";
import type { Typed, Value, Variable } from "../../../ir/ir.ts";
import { evaluateInLanes, isInteger } from "../../../ir/primitives.ts";
import { changeBodies, withBody } from "../../../ir/rewrite.ts";
import { someStatement } from "../../../ir/walk.ts";
import type { PassContext } from "../../pass.ts";
import { foldedTerms, foldTerm } from "./reductions.ts";
import { holds, I16, resize, type Lane, type LaneWriter } from "./recipe.ts";
import { findWidths, type Widths } from "./widths.ts";

export function narrowLanes(fn: IrFunction, { targets }: PassContext): IrFunction {
  const { vectorBytes } = targets.webassembly;
  const leastBits = ({ lanes = 1 }: Typed): number => (8 * vectorBytes) / lanes;
  const hasNarrowLanes = (statement: Statement): boolean =>
    "result" in statement && statement.result.bits !== undefined && leastBits(statement.result) <= 16;
  if (!someStatement(fn.body, hasNarrowLanes)) return fn;

  const { learn, rangeOf } = createIntervals(fn.body);
  rewriteWithFacts(fn, {
    statement(statement, facts) {
      if (!("result" in statement) || isVector(statement.result)) learn(statement, facts);
      return undefined;
    },
  });
  const widths = findWidths({ body: fn.body, definitions: definitionsIn(fn.body), rangeOf, leastBits, varies });
  const folded = foldedTerms(fn.body, widths);
  const variables = new Map<Variable, Variable>();
  const narrowed = new Map<Operand, Operand>();
  const build = new Builder({ span: fn.span });
  const writer = createWriter(build, widths, narrowed);

  function define(result: Value, vector: Operand): void {
    if (vector.bits) narrowed.set(result, named(vector, result.name));
    build.append(copy(build.cursor.span, result, resize(build, vector, result)));
  }

  function rewrite(statement: Statement): void {
    const [recipe, term] = [widths.recipes.get(statement), folded.get(statement)];
    if (statement.kind === "compute") {
      if (term) return define(statement.result, foldTerm(writer, widths, statement, term, vectorBytes));
      if (recipe) return define(statement.result, recipe.write(writer));
      if (isCut(statement, widths)) return define(statement.result, shuffleAfterCutting(writer, statement));
    } else if ("variable" in statement && isInteger(statement.variable.type)) {
      const lane = widths.laneOfVariable(statement.variable);
      if (lane && statement.kind === "declare") {
        const { variable, initial } = statement;
        return void variables.set(variable, build.declare(writer.cut(initial, lane), variable.name));
      }
      const variable = variables.get(statement.variable);
      if (variable && statement.kind === "get") return define(statement.result, build.get(variable));
      if (variable && lane && statement.kind === "set") return build.set(variable, writer.cut(statement.value, lane));
    }
    build.append(changeBodies(statement, rewriteBody));
  }

  function rewriteBody(body: Body): Body {
    return build.detached(() => body.forEach((statement) => build.at(statement, () => rewrite(statement)))).statements;
  }
  return withBody(fn, rewriteBody(fn.body));
}

function varies(operand: Operand): boolean {
  return operand.kind === "value" && isVector(operand);
}

/** Whether it is the shuffle that takes lanes to the width in which they are stored. */
function isCut({ operation, operands: [first], result }: Compute, widths: Widths): boolean {
  return operation === "shuffle" && result.bits !== undefined && !first.bits && widths.leastBits(first) <= 16;
}

function shuffleAfterCutting({ build, cut }: LaneWriter, { operands, result }: Compute): Operand {
  const vectors = operands.filter(isVector).map((vector) => cut(vector, result as Lane));
  return build.shuffle(vectors, picksIn(operands));
}

/** `narrowed` has the narrow lanes of each value that was computed in them. */
function createWriter(build: Builder, widths: Widths, narrowed: ReadonlyMap<Operand, Operand>): LaneWriter {
  function cut(operand: Operand, { type, bits }: Lane): Operand {
    const lane = { type, bits };
    const typed = { ...lane, lanes: operand.lanes };
    const wrapped = (value: number): number => evaluateInLanes("splat", [[value]], [operand], typed)[0];
    const scalar = (part: Operand): Operand =>
      part.kind === "literal" ? literal(type, wrapped(part.value)) : build.convert(type, part);
    if (operand.kind === "literal") return literalLike(typed, wrapped(operand.value));
    const { operation, operands = [] } = computeOf(widths.definitions, operand) ?? {};
    if (operation && widths.bitsOf(operand) === 0) return build.applyAs(operation, operands.map(scalar), typed);
    if (operation === "shuffle" && operands[0].bits) {
      return build.shuffle(operands.filter(isVector), picksIn(operands), lane);
    }
    const held = narrowed.get(operand) ?? operand;
    const [lowest, highest] = widths.rangeOf(operand);
    // Packing saturates, and so would be misled by bits that nothing reads.
    const packs = (held.bits ?? 32) > bits && holds(lane, [lowest, highest]) && widths.isExact(operand);
    return packs ? saturate(operand, lane) : resize(build, held, lane);
  }

  function saturate(operand: Operand, lane: Lane): Operand {
    const held = widths.bitsOf(operand) <= 16 && lane.bits === 8 ? cut(operand, I16) : operand;
    const signed = held.bits ? held : build.convert("i32", held);
    const pack = (vector: Operand, to: Lane): Operand =>
      build.applyAs("pack", [vector], { ...to, lanes: vector.lanes });
    return pack(!signed.bits && lane.bits === 8 ? pack(signed, I16) : signed, lane);
  }
  return { build, cut, saturate };
}
