/** Vectors and matrices that cross as objects, and arrays that are too short. */
import { Euler, Matrix3, Matrix4, Quaternion, Vector2, Vector3, Vector4 } from "three";
import { describe, expect, it } from "vitest";
import { strictErrors } from "../support/strict.ts";
import { build, inEveryStyle, load } from "../support/harness.ts";
import { expectClose } from "../support/numbers.ts";

const SOURCE = `
import { slerp } from "std/quat";
export struct Pose { pos: vec3, turn: quat, aim: vec2?, frame: mat2 }
export enum Shape { Dot, Ball { centre: vec3 } }
export fn crossed(a: vec3, b: vec3): vec3 = cross(a, b);
export fn area(size: vec2): f64 = size.x * size.y;
export fn ignores(v: vec3, five: f64[5]): f64 = 1;
export fn blend(a: quat, b: quat, t: f64): quat = slerp(a, b, t);
export fn apply(m: mat3, v: vec3): vec3 = m * v;
export fn product(a: mat4, b: mat4): mat4 = a * b;
export fn doubled(m: mat<9, 9>): mat<9, 9> = m * 2;
export fn pushed(v: vec3, wind: vec3?): vec3 = v + (wind ?? vec3(0));
export fn grown(shape: Shape): Shape = match (shape) { Shape.Dot => Shape.Ball { centre: vec3(1) }, Shape.Ball { centre } => Shape.Ball { centre: centre * 2 } };
export kernel lift(mut points: vec3[100]) { for (const i of 0..100) points[i].y += i; }
export kernel advance(mut pose: Pose, spin: quat) {
  pose.pos.z += 1;
  pose.turn = pose.turn * spin;
  pose.aim = pose.pos.xy;
  pose.frame = pose.frame * 2;
}
export kernel swap(mut a: vec2, mut b: vec2) { const old = a; a = b; b = old; }`;

const turn = (x, y, z) => new Quaternion().setFromEuler(new Euler(x, y, z));
const poseWith = (aim) => ({ pos: new Vector3(1, 2, 3), turn: turn(1, 2, 3), aim, frame: { elements: [1, 2, 3, 4] } });
const PADDED = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0];

const TAKEN = {
  "objects go in, mixed with arrays, and new results are arrays"({ crossed, area, pushed, apply, blend }) {
    expect(crossed(new Vector3(1, 2, 3), [4, 5, 6])).toEqual([-3, 6, -3]);
    expect([area(new Vector2(3, 4)), area(new Vector4(3, 4, 5, 6))]).toEqual([12, 12]);
    expect([pushed([1, 2, 3], new Vector3(1, 1, 1)), pushed([1, 2, 3], null)]).toEqual([
      [2, 3, 4],
      [1, 2, 3],
    ]);
    expect(apply(new Matrix3().set(1, 2, 3, 4, 5, 6, 7, 8, 9), [1, 0, 2])).toEqual([7, 16, 25]);
    const [a, b] = [turn(1, 0, 0), turn(0, 1, 1)];
    for (const from of [a, a.toArray()]) expectClose(blend(from, b.toArray(), 0.3), a.clone().slerp(b, 0.3).toArray());
  },
  "a `length` that is a magnitude does not make an array"({ area }) {
    expect([2, 5].map((length) => area({ x: 3, y: 4, length }))).toEqual([12, 12]);
  },
  "an object as `out` may be an input too"({ crossed, product, doubled }) {
    const v = new Vector3(1, 2, 3);
    expect(crossed(v, [4, 5, 6], v)).toBe(v);
    expect(v).toEqual(new Vector3(-3, 6, -3));
    const m = new Matrix4().compose(v, turn(1, 2, 3), v);
    const square = m.clone().multiply(m);
    expectClose(product(m, m, m).elements, square.elements);
    const large = { elements: Array(81).fill(3) };
    expect(doubled(large, large)).toEqual({ elements: Array(81).fill(6) });
  },
  "nested objects are filled in place, through their setters"({ advance, lift, grown }) {
    const aim = new Vector2();
    const pose = poseWith(aim);
    const {
      pos,
      turn: q,
      frame: { elements },
    } = pose;
    let changes = 0;
    q._onChange(() => changes++);
    advance(pose, turn(0, 1, 0));
    expect([pos, aim, elements, changes]).toEqual([new Vector3(1, 2, 4), new Vector2(1, 2), [2, 4, 6, 8], 4]);
    expectClose(
      q.toArray(),
      turn(1, 2, 3)
        .multiply(turn(0, 1, 0))
        .toArray(),
    );

    const points = Array.from({ length: 100 }, (_, i) => (i % 2 ? new Vector3(1, 1, 1) : [1, 1, 1]));
    lift(points);
    expect(points.slice(98)).toEqual([[1, 99, 1], new Vector3(1, 100, 1)]);

    const ball = { kind: "Ball", centre: new Vector3(1, 2, 3) };
    expect(grown(ball, ball).centre).toStrictEqual(new Vector3(2, 4, 6));
  },
  "a padded mat3 is refused by name"({ apply }) {
    for (const m of [PADDED, Float32Array.from(PADDED), { elements: PADDED }])
      expect(() => apply(m, [1, 2, 3])).toThrow(/^apply: m is a padded mat3/);
  },
};

inEveryStyle(SOURCE, {
  ...TAKEN,
  "longer arrays are taken, and a plain `out` grows"({ crossed, apply, blend }) {
    expect(crossed([1, 2, 3, 9], Float32Array.of(4, 5, 6, 9), [])).toEqual([-3, 6, -3]);
    expect(apply([1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0], [1, 2, 3], new Array(3))).toEqual([1, 2, 3]);
    expectClose(blend([0, 0, 0, 1, 9], [0, 0, 0, 1], 0.5, []), [0, 0, 0, 1]);
  },
  "what is too short throws, even if it is not read"({ crossed, ignores, product, pushed, advance, blend }) {
    const [v, m] = [[1, 2, 3], new Matrix4()];
    const faults = {
      "crossed: a must have 3 elements, but has 2": () => crossed([1, 2], v),
      "crossed: out must have 3 elements, but has 2": () => crossed(v, v, new Float32Array(2)),
      "blend: b must have 4 elements, but has 3": () => blend([0, 0, 0, 1], v, 0),
      "ignores: v must have 3 elements, but has 0": () => ignores([], Array(5)),
      "ignores: five must have 5 elements, but has 3": () => ignores(v, v),
      "pushed: wind must have 3 elements, but has 1": () => pushed(v, [1]),
      "advance: pose.aim must have 2 elements, but has 1": () => advance(poseWith([1]), turn(0, 0, 0)),
      "product: a.elements must have 16 elements, but has 9": () => product(new Matrix3(), m),
      "product: out.elements must have 16 elements, but has 0": () => product(m, m, { elements: [] }),
      "product: b.elements must have 16 elements, but has 17": () => product(m, { elements: Array(17).fill(0) }),
    };
    for (const [message, call] of Object.entries(faults)) expect(call).toThrow(new RangeError(message));
  },
  "what is neither throws a TypeError"({ crossed, area, product, ignores }) {
    for (const wrong of [7, "ab", "abc", null, undefined, {}, { y: 1 }]) expect(() => area(wrong)).toThrow(TypeError);
    expect(() => crossed([1, 2, 3], [1, 2, 3], new Vector2())).toThrow(
      new TypeError("crossed: out must be an array or an object with x, y, z, but has no z"),
    );
    expect(() => product(new Vector4(), new Matrix4())).toThrow(TypeError);
    expect(() => ignores([1, 2, 3], new Vector4())).toThrow(TypeError);
  },
  "one object cannot be two outputs"({ swap }) {
    const v = new Vector2();
    expect(() => swap(v, v)).toThrow(RangeError);
  },
});

it("a struct's `read` and `write` take objects", async () => {
  const { Part } = await load("export struct Part { at: vec2, frame: mat2 }");
  const buffer = new Float64Array(6);
  Part.write(buffer, 0, { at: new Vector2(1, 2), frame: { elements: [3, 4, 5, 6] } });
  expect(() => Part.write(buffer, 0, { at: [9, 9], frame: [9] })).toThrow(RangeError);
  expect([...buffer]).toEqual([1, 2, 3, 4, 5, 6]);
  const out = Part.read(buffer, 0, { at: new Vector2(), frame: { elements: [0, 0, 0, 0] } });
  expect(out).toStrictEqual({ at: new Vector2(1, 2), frame: { elements: [3, 4, 5, 6] } });
});

describe("under --checks all", () => {
  it("takes the same, and tests each component", async () => {
    const module = await load(SOURCE, { checks: "all" });
    for (const check of Object.values(TAKEN)) check(module);
    expect(() => module.area({ x: 1, y: "2" })).toThrow("area: size.y must be a number, but is string");
  });
});

it("the types take objects, and exported types still hold arrays", () => {
  const caller = `
    declare class Vector3 { x: number; y: number; z: number; length(): number }
    declare const v: Vector3, m: { elements: [number, number] }, pose: Pose, shape: Shape;
    export const same: Vector3 = crossed(v, [1, 2, 3] as const, v);
    export const first: number = pose.pos[0]! + crossed(v, v)[0]! + product(m, new Float32Array(16), m).elements[0];
    export const next: Shape = grown({ kind: "Ball", centre: v }, shape);
    advance(pose, [0, 0, 0, 1]);
    advance({ ...pose, pos: v }, { x: 0, y: 0, z: 0, w: 1 });
    // @ts-expect-error A quaternion needs w.
    advance(pose, v);`;
  expect(strictErrors([build(SOURCE).code + caller])).toEqual([]);
});

it("only an export that objects would make too large to inline is split", () => {
  const parts = build(SOURCE).code.match(/(?<=function )\w+(Body|OnArrays)\b/g);
  expect(parts).toEqual(expect.arrayContaining(["blendBody", "blendOnArrays"]));
  for (const name of ["crossedBody", "areaBody", "productBody"]) expect(parts).not.toContain(name);
});
