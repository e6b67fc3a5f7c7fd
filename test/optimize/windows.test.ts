import fc from "fast-check";
import { expect, it } from "vitest";
import { load } from "../support/harness.ts";

const FILL = 0.5;
const modulo = (a, b) => ((a % b) + b) % b;

/** Where each border reads, or -1 for the fill. */
const BORDERS = {
  clamped: (i, n) => Math.min(n - 1, Math.max(0, i)),
  wrapped: modulo,
  mirrored: (i, n) => Math.min(modulo(i, 2 * n), modulo(-1 - i, 2 * n)),
  padded: (i, n) => (i >= 0 && i < n ? i : -1),
};

const span = fc.record({ from: fc.integer({ min: -4, max: 2 }), count: fc.integer({ min: 1, max: 6 }) });
const windows = fc.record({
  border: fc.constantFrom(...Object.keys(BORDERS)),
  across: span,
  down: span,
  scale: fc.constantFrom(1, 1, 1, 2, -1),
  // Whether the window's size is known only at run time.
  open: fc.boolean(),
});

function sourceOf({ border, across, down, scale, open }, number) {
  const range = ({ from, count }) => (open ? `${from} - r..${from + count} + r` : `${from}..${from + count}`);
  return `export kernel window${number}(mut dst: f64[,], src: f64[,], r: i32) {
    const image = ${border}(src${border === "padded" ? `, ${FILL}` : ""});
    dst = generate(src.width, src.height, (x, y) => {
      let total = 0.0;
      for (const j of ${range(down)}) for (const i of ${range(across)}) total += (i + 10 * j + 0.25) * image[${scale} * x + i, y + j];
      return total;
    });
  }`;
}

function reference({ border, across, down, scale, open }, { data, width, height }, r) {
  const grow = open ? r : 0;
  return data.map((_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    let total = 0;
    for (let j = down.from - grow; j < down.from + down.count + grow; j++) {
      for (let i = across.from - grow; i < across.from + across.count + grow; i++) {
        const [u, v] = [BORDERS[border](scale * x + i, width), BORDERS[border](y + j, height)];
        total += (i + 10 * j + 0.25) * (u < 0 || v < 0 ? FILL : data[v * width + u]);
      }
    }
    return total;
  });
}

it("random windows, borders and sizes agree with a plain loop", async () => {
  const cases = fc.sample(windows, { seed: 4, numRuns: 24 });
  const module = await load(cases.map(sourceOf).join("\n"));
  const [size, radius] = [fc.nat(17), fc.integer({ min: -1, max: 3 })];
  fc.assert(
    fc.property(fc.nat(cases.length - 1), size, size, radius, (number, width, height, r) => {
      const src = { data: Float64Array.from({ length: width * height }, (_, i) => Math.sin(i)), width, height };
      const dst = { ...src, data: new Float64Array(width * height) };
      module[`window${number}`](dst, src, r);
      expect([...dst.data], sourceOf(cases[number], number)).toEqual([...reference(cases[number], src, r)]);
    }),
    { seed: 4, numRuns: 600 },
  );
}, 60_000);
