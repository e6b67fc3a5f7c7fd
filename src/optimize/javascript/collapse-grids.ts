/**
 * Walks whole grids with one loop where nothing but the position of an element depends on x and y. A copy or a fill
 * then becomes a bulk move, and no row has iterations left over.
 *
 *     for (y of 0..h) for (x of 0..w) out[x, y] = 2 * src[x, y]   →   for (i of 0..w * h) out[i] = 2 * src[i]
 */
import { effectsOf } from "../../analysis/effects.ts";
import { exitsEarly, type For } from "../../analysis/loops.ts";
import { Builder, named } from "../../ir/builder.ts";
import { countUses } from "../../ir/definitions.ts";
import { newValue, sameOperand, ZERO, type Access, type Body, type IrFunction, type Statement } from "../../ir/ir.ts";
import { rewriteStatements, withBody } from "../../ir/rewrite.ts";
import { walk } from "../../ir/walk.ts";
import type { PassContext } from "../pass.ts";

export function collapseGrids(fn: IrFunction, { report }: PassContext): IrFunction {
  const body = rewriteStatements(fn.body, (outer) => {
    const nest = outer.kind === "for" ? nestOf(outer) : [];
    if (nest.length < 2 || !onlyPlacesElements(nest)) return undefined;
    report("fused", outer.span, "in TypeScript, one loop walks the whole grid");
    return collapse(nest, fn);
  });
  return withBody(fn, body);
}

/** The loops that count from 0 and hold nothing but each other, x first. */
function nestOf(loop: For): For[] {
  if (loop.step !== 1 || !sameOperand(loop.start, ZERO) || exitsEarly(loop)) return [];
  const [only] = loop.body;
  return loop.body.length === 1 && only.kind === "for" ? [...nestOf(only), loop] : [loop];
}

/** One access must be certain: its grid is as large as the nest, so the number of iterations fits an `i32`. */
function onlyPlacesElements(nest: readonly For[]): boolean {
  const [{ body }] = nest;
  const follows = (statement: Statement): boolean => "access" in statement && followsNest(statement.access, nest);
  if (effectsOf(body).throws || !body.some(follows)) return false;
  let places = 0;
  walk(body, (statement) => follows(statement) && places++);
  const uses = countUses(nest[nest.length - 1].body);
  return nest.every(({ index }) => uses.get(index) === places);
}

function followsNest({ indices, extents }: Access, nest: readonly For[]): boolean {
  return (
    indices.length === nest.length &&
    nest.every(({ index, end }, axis) => indices[axis] === index && sameOperand(extents[axis], end))
  );
}

function collapse(nest: readonly For[], { extents }: IrFunction): Body {
  const [inner] = nest;
  const build = new Builder({ span: inner.span });
  const counts = nest.map(({ end }) => (extents.some((extent) => extent === end) ? end : build.compute("max", end, 0)));
  const end = named(
    counts.reduce((a, b) => build.compute("multiply", a, b)),
    "count",
  );
  const index = newValue("i32", "i");
  const body = rewriteStatements(inner.body, (statement) =>
    "access" in statement && followsNest(statement.access, nest)
      ? [{ ...statement, access: { ...statement.access, indices: [index], extents: [end] } }]
      : undefined,
  );
  return [...build.statements, { ...inner, index, end, body }];
}
