/** The solvers of std/matrix, by their residuals. A matrix here is a list of its columns. */
import { describe, expect } from "vitest";
import { inEveryStyle } from "../support/harness.ts";
import { expectClose, randomSource } from "../support/numbers.ts";

const matrixOf = (rows, columns, entry) =>
  Array.from({ length: columns }, (_, c) => Array.from({ length: rows }, (_, r) => entry(r, c)));
const columnsOf = (numbers, rows) => matrixOf(rows, numbers.length / rows, (r, c) => numbers[c * rows + r]);
const transposed = (m) => matrixOf(m.length, m[0].length, (r, c) => m[r][c]);
const diagonal = (values) => matrixOf(values.length, values.length, (r, c) => (r === c ? values[r] : 0));
const product = (...factors) =>
  factors.reduce((a, b) => matrixOf(a[0].length, b.length, (r, c) => b[c].reduce((sum, x, k) => sum + a[k][r] * x, 0)));
const hilbert = (n) => matrixOf(n, n, (r, c) => 1 / (r + c + 1));

const random = randomSource(1);
const anyMatrix = (rows, columns = rows) => columnsOf(random.vector(rows * columns), rows);
function reflection(n) {
  const normal = random.unit(n);
  return matrixOf(n, n, (r, c) => +(r === c) - 2 * normal[r] * normal[c]);
}

/** Distinct, repeated, nearly repeated, singular and ill-conditioned. */
const SPECTRA = [
  [-2, 0.5, 1, 3],
  [1, 1, 1, 1],
  [-1, -1, 1, 1],
  [1, 1 + 1e-7, 1 + 1e-14, 2],
  [0, 0, 0, 0],
  [0, 0, 0, 1],
  [0, 0, 1, 1],
  [1e-30, 1e-15, 1e-6, 1],
];

describe.each([
  ["f64", Float64Array, 1e-14, [1, 1e-200, 1e200]],
  ["f32", Float32Array, 5e-6, [1, 1e-25, 1e25]],
])("std/matrix in %s", (float, Floats, precision, scales) => {
  const source = `
    import { cholesky, eigenSymmetric, matmul, solve, svd } from "std/matrix";
    type T = ${float};
    type Square = mat<4, 4, T>;
    ${float === "f32" ? "@simd" : ""} export fn multiply(a: T[,], b: T[,]): T[,] = matmul(a, b);
    export fn solveFixed(a: Square, b: T[4]): T[4]? = solve(a, b);
    export fn solveGrid(a: T[,], b: T[]): T[]? = solve(a, b);
    export fn rootFixed(a: Square): Square? = cholesky(a);
    export fn rootGrid(a: T[,]): T[,]? = cholesky(a);
    export fn eigen(m: Square) = eigenSymmetric(m);
    export fn square(m: Square) = svd(m);
    export fn wide(m: mat<2, 3, T>) = svd(m);
    export fn single(m: mat<1, 1, T>) = [svd(m).s[0], eigenSymmetric(m).values[0]];`;

  const gridOf = (m) => ({ data: Floats.from(transposed(m).flat()), width: m.length, height: m[0].length });
  const fromGrid = ({ data, width }) => transposed(columnsOf(data, width));
  const same = (a, b, units = 1) => expectClose(a.flat(), b.flat(), units * precision);
  const orthonormal = (m) => same(product(transposed(m), m), diagonal(m.map(() => 1)));
  const ascending = (values) => values.toSorted((a, b) => a - b);

  function checkSvd(svd, m, scale) {
    const { u, s, v } = svd(m.flat().map((x) => x * scale));
    const [left, values, right] = [columnsOf(u, m[0].length), s.map((x) => x / scale), columnsOf(v, m.length)];
    same(product(left, diagonal(values), transposed(right)), m);
    [left, right].forEach(orthonormal);
    expect(values).toEqual(ascending(values.map(Math.abs)).reverse());
  }

  const checks = {
    "multiplies grids"({ multiply }) {
      for (const [rows, inner, columns] of [
        [1, 1, 1],
        [3, 5, 2],
        [19, 33, 37],
      ]) {
        const [a, b] = [anyMatrix(rows, inner), anyMatrix(inner, columns)];
        same(fromGrid(multiply(gridOf(a), gridOf(b))), product(a, b), 2);
      }
      const empty = (width, height) => ({ data: new Floats(0), width, height });
      expect([...multiply(empty(0, 2), empty(1, 0)).data]).toEqual([0, 0]);
      expect(() => multiply(gridOf(anyMatrix(2, 3)), gridOf(anyMatrix(2, 3)))).toThrow(RangeError);
    },
    "solves with a small residual, however ill-conditioned"({ solveFixed, solveGrid }) {
      const tinyPivot = anyMatrix(4).with(0, [1e-20, 1, 0, 1]);
      for (const a of [
        anyMatrix(1),
        anyMatrix(4),
        tinyPivot,
        diagonal([1, 2, 3, 4]).reverse(),
        hilbert(4),
        hilbert(9),
        anyMatrix(23),
      ]) {
        const b = random.vector(a.length);
        const answers = [solveGrid(gridOf(a), Floats.from(b)), ...(a.length === 4 ? [solveFixed(a.flat(), b)] : [])];
        for (const x of answers) same(product(a, [[...x]]), [b], Math.max(1, ...x.map(Math.abs)) * 2);
      }
    },
    "gives null only at a zero pivot"({ solveFixed, solveGrid }) {
      const [singular, nearly] = [0, 1e-30].map((x) => diagonal([1, 1, x, 1]));
      const b = Floats.of(1, 1, 1, 1);
      expect([solveFixed(singular.flat(), b), solveGrid(gridOf(singular), b)]).toEqual([null, null]);
      for (const x of [solveFixed(nearly.flat(), b), solveGrid(gridOf(nearly), b)]) same([...x], [1, 1, 1e30, 1]);
      expect(solveGrid({ data: new Floats(0), width: 0, height: 0 }, new Floats(0))).toHaveLength(0);
      expect(() => solveGrid(gridOf(anyMatrix(4, 3)), b)).toThrow(RangeError);
      expect(() => solveGrid(gridOf(anyMatrix(3)), b)).toThrow(RangeError);
    },
    "finds Cholesky's factor from the lower triangle"({ rootFixed, rootGrid }) {
      const tall = anyMatrix(30, 11);
      for (const a of [hilbert(1), hilbert(4), product(transposed(tall), tall)]) {
        const lower = matrixOf(a.length, a.length, (r, c) => (r < c ? NaN : a[c][r]));
        const roots = [
          fromGrid(rootGrid(gridOf(lower))),
          ...(a.length === 4 ? [columnsOf(rootFixed(lower.flat()), 4)] : []),
        ];
        for (const l of roots) {
          same(product(l, transposed(l)), a, 4);
          expect(l.flatMap((column, c) => column.slice(0, c)).every((x) => x === 0)).toBe(true);
        }
      }
      for (const last of [0, -1, NaN]) {
        const a = diagonal([1, 1, 1, last]);
        expect([rootFixed(a.flat()), rootGrid(gridOf(a))]).toEqual([null, null]);
      }
      expect(() => rootGrid(gridOf(anyMatrix(2, 3)))).toThrow(RangeError);
    },
    "finds eigenvalues that repeat, vanish or are far apart"({ eigen }) {
      for (const spectrum of SPECTRA) {
        for (const scale of scales) {
          const axes = reflection(4);
          for (const m of [product(axes, diagonal(spectrum), axes), diagonal(spectrum.toReversed())]) {
            const found = eigen(m.flat().map((x) => x * scale));
            const [values, vectors] = [found.values.map((x) => x / scale), columnsOf(found.vectors, 4)];
            expect(values).toEqual(ascending(values));
            same(values, ascending(spectrum));
            same(product(vectors, diagonal(values), transposed(vectors)), m);
            orthonormal(vectors);
          }
        }
      }
    },
    "keeps the singular vectors orthonormal at any rank"({ square, wide, single }) {
      for (const scale of scales) {
        for (const spectrum of SPECTRA) {
          checkSvd(square, product(reflection(4), diagonal(spectrum), reflection(4)), scale);
          checkSvd(square, product(diagonal(spectrum), reflection(4)), scale);
          checkSvd(square, diagonal(spectrum), scale);
        }
        checkSvd(
          square,
          matrixOf(4, 4, () => 1),
          scale,
        );
        for (const m of [anyMatrix(2, 3), matrixOf(2, 3, (r, c) => (r + 1) * c)]) checkSvd(wide, m, scale);
      }
      expect(single([-3])).toEqual([3, -3]);
    },
    "ends with NaN on NaN"({ eigen, square }) {
      const m = hilbert(4).flat().with(1, NaN);
      expect([eigen(m).values[0], square(m).s[0]]).toEqual([NaN, NaN]);
    },
  };
  inEveryStyle(source, checks, { exactF32: true });
});
