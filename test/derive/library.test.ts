/** The slopes of the library's functions where they take a special branch, against central differences across it. */
import { beforeAll, expect, it } from "vitest";
import { load } from "../support/harness.ts";
import { expectClose } from "../support/numbers.ts";

const PREAMBLE = `
  import { angleBetween, fromAxisAngle, fromEuler, fromMatrix, fromRotationVector, quatExp, quatLog, quatPow } from "std/quat";
  import { rotationTo, slerp, squad, toEuler, toRotationVector } from "std/quat";
  import { angle, project, refract, slerp as arc } from "std/vector";
  import { adjugate, cholesky, eigenSymmetric, frobeniusNorm, outerProduct, solve, svd } from "std/matrix";
  import { compose, decompose, lookAt, perspective, rotation } from "std/transform";
  import { bilinear, gaussian, resize, unpremultiply } from "std/image";
  import { simplex } from "std/noise";
  import { newton } from "std/calculus";

  const X = vec3(1, 0, 0);
  const REST = quat(0, 0, 0, 1);
  fn turn(v: vec3): quat = normalize(quat(v, 1));
  fn weigh<const N>(v: f64[N]): f64 = v.map((x, i) => x * (i + 1.5)).sum();
  fn weigh(q: quat): f64 = weigh(vec4(q));
  fn weigh<const N>(m: mat<N, N>): f64 = weigh(generate(N, c => weigh(m[c]) * (c + 2)));
  fn nearDiagonal(v: vec3): mat2 = mat2(3 + v.x, v.y, v.y, 1 + v.z);
  fn ramp(n: i32): f64[,] = generate(n, n, (x, y) => 2.0 * x + 3 * y);

  // At zero, it has these rows of zeros.
  fn singular(v: vec3, a: i32, b: i32): mat<5, 5> =
    matrix(generate(5, c => generate(5, r => (r == a || r == b ? 0 : 1 / (1 + c * r + c) + f64(c == r)) + v[(c + r) % 3])));`;

/** Each is smooth where `v` is zero. */
const CASES = {
  "a squared distance": "distance(v + X, X) ** 2 + v.x",
  "a squared Frobenius norm": "frobeniusNorm(outerProduct(v, X)) ** 2 + v.x",
  "a squared hypot": "hypot(v.x, v.y, v.z) ** 2 + hypot(v.x, 1 + v.y) + hypot(v.x + 1, v.y + 1)",
  "a squared angle": "angle(X, X + v) ** 2 + angleBetween(REST, turn(v)) ** 2 + v.y",
  "a determinant with a first, a middle or a last pivot of 0":
    "weigh([0, 2, 4].map(row => determinant(singular(v, row, row))))",
  "a determinant of rank 3": "determinant(singular(v, 1, 3)) + v.x",
  "a singular adjugate": "weigh(adjugate(outerProduct(X + v, X) + mat3(v.y)))",
  quatExp: "weigh(quatExp(quat(v, v.x)))",
  quatLog: "weigh(quatLog(quat(v, 2 + v.y)))",
  quatPow: "weigh(quatPow(turn(v), 0.3 + v.z)) + weigh(quatPow(turn(X + v), v.x))",
  "rotation vectors":
    "weigh(fromRotationVector(v)) + weigh(toRotationVector(turn(v))) + weigh(toRotationVector(-turn(v)))",
  "an angle of 0": "weigh(fromAxisAngle(X + v, v.y))",
  "Euler angles of 0": "weigh(toEuler(turn(v))) + weigh(fromEuler(v))",
  "half turns from a matrix":
    "weigh(generate(3, k => weigh(fromMatrix(rotation(generate(3, i => f64(i == k)) + v, PI + v.x)))))",
  "the rotation between equal directions": "weigh(rotationTo(X, X + v))",
  "slerp between equal rotations": "weigh(slerp(REST, turn(v), 0.3 + v.x)) + weigh(slerp(turn(v), -REST, 0.3))",
  "squad of equal rotations": "weigh(squad(REST, turn(v), turn(v.yzx), turn(-v), 0.4))",
  "slerp between equal vectors": "weigh(arc(normalize(X + v.yzx), normalize(X + v), 0.3 + v.x))",
  "the projection of zero": "weigh(project(v, X + v))",
  "total internal reflection": "weigh(refract(normalize(vec3(1, -0.1, 0) + v), vec3(0, 1, 0), 1.5)) + v.x",
  "decompose with no rotation": "weigh(decompose(compose(v, turn(v), v + [-1, 2, 3])).rotation)",
  "a camera on an axis": "weigh(lookAt(vec3(0, 0, 1) + v, v.yzx, vec3(0, 1, 0)))",
  "an infinite far plane": "weigh(perspective(1 + v.x, 1 + v.y, 0.5 + v.z, Infinity))",
  "a pixel's centre": "bilinear(ramp(3), 1 + v.x, 1 + v.y)",
  "the middle of a gaussian": "weigh(gaussian(1, 1 + v.x))",
  "a pivot of 0 that is swapped away": "weigh(solve(mat2(v.x, 1, 2 + v.y, v.z), vec2(1, 2)) ?? vec2(NaN))",
  "the factors of a diagonal matrix":
    "weigh(eigenSymmetric(nearDiagonal(v)).vectors) + weigh(svd(nearDiagonal(v)).u) + weigh(cholesky(nearDiagonal(v)) ?? mat2(NaN))",
  "noise at a corner of its lattice": "simplex(v.xy) + simplex(v)",
  "a resize that changes nothing": "(resize(ramp(3) * (1 + v.x) + v.y, 3, 3) ** 2).sum() / 100",
  "an opaque pixel": "weigh(unpremultiply(vec4(v, 1 + v.x)))",
  "a root that the guess hits": "newton((x: f64) => x * x - 4 - v.x, 2.0)",
  "a root that rounding hides": "newton((x: f64) => (x * x + 1000) - 1002 - v.x + 3e-14, sqrt(2.0))",
};

let compiled;
beforeAll(async () => {
  const functions = Object.values(CASES).map(
    (body, id) => `
      export fn f${id}(v: vec3): f64 = ${body};
      export fn back${id}(v: f64[]): f64[] = grad((p: f64[]) => f${id}(vec3(p)))(v);
      export fn forth${id}(along: vec3): f64 = derivative((t: f64) => f${id}(t * along))(along.x * 0);`,
  );
  const more = `
    export fn corner(p: vec2): vec2 = grad((at: vec2) => bilinear(ramp(3), at.x, at.y))(p);
    export const there = (v: vec3) => fromRotationVector(v);
    export const back = (q: quat) => toRotationVector(q);
    export const curvature = jacobian(grad((v: vec3) => fromRotationVector(v).w));`;
  compiled = await load(PREAMBLE + functions.join("") + more, { style: "naive" });
});

it.each(Object.keys(CASES).map((name, id) => [name, id]))("%s", (_, id) => {
  const axes = [0, 1, 2].map((axis) => [0, 0, 0].with(axis, 1));
  const at = (axis, h) => compiled[`f${id}`](axis.map((part) => part * h));
  const expected = axes.map((axis) => (at(axis, 1e-5) - at(axis, -1e-5)) / 2e-5);
  expectClose(compiled[`back${id}`](new Float64Array(3)), expected, 1e-5, "reverse mode");
  expectClose(
    axes.map((axis) => compiled[`forth${id}`](axis)),
    expected,
    1e-5,
    "forward mode",
  );
});

it("bilinear has a slope on its last column and row", () => {
  expectClose(compiled.corner([2, 2]), [2, 3]);
});

it("a rotation vector is the axis times the angle, the short way round", () => {
  const { there, back, curvature } = compiled;
  expectClose(there([0, 0, 1]), [0, 0, Math.sin(0.5), Math.cos(0.5)]);
  expectClose(back(there([0.3, -2, 1])), [0.3, -2, 1]);
  expectClose(back(there([4, 0, 0])), [4 - 2 * Math.PI, 0, 0]);
  expect(back(there([1e-200, 0, 0]))[0]).toBe(1e-200);
  expectClose(curvature([0, 0, 0]), [-0.25, 0, 0, 0, -0.25, 0, 0, 0, -0.25]);
});
