import { expect, it } from "vitest";
import { membersOf, namesAt, symbolAt, targetAt } from "../../src/check/symbols.ts";
import { checked } from "./checking.ts";

const source = `/// A point mass.
struct Body { pos: vec2, mass: f64 }
fn weigh(bodies: Body[]): f64 {
  let total = 0.0;
  bodies.forEach(body => { total += body.mass * length(body.pos); });
  return bodies[0].pos. ;
}`;
const { index } = checked(source);
const after = (text) => source.indexOf(text) + text.length;
const names = (symbols) => symbols.map(({ name }) => name);

it("knows the type, documentation and definition of each name, in a broken file too", () => {
  expect(symbolAt(index, after("{ tot")).symbol).toMatchObject({
    detail: "let total: f64",
    definition: { start: after("let ") },
  });
  expect(symbolAt(index, after("bodies: Bo")).symbol.doc).toContain("A point mass.");
  expect(symbolAt(index, after("+= body.ma")).symbol.definition.start).toBe(after("vec2, "));
  expect(symbolAt(index, after("* len")).symbol.detail).toMatch(/^fn length<T: float, const N>/);
});

it("lists members after a point", () => {
  expect(names(membersOf(targetAt(index, after("bodies[0].pos."))))).toEqual(["x", "y", "r", "g", "length"]);
  expect(targetAt(index, after("return "))).toBeUndefined();
});

it("lists the names in scope, innermost first", () => {
  expect(names(namesAt(index, after("total += "))).slice(0, 4)).toEqual(["body", "total", "bodies", "Body"]);
  expect(names(namesAt(index, after("return ")))).not.toContain("body");
  expect(names(namesAt(index, 0))).toEqual(expect.arrayContaining(["weigh", "dot", "sqrt", "PI", "vec3"]));
});
