/** How time follows size: `@simd` against its own TypeScript body at every length, and a blur at ten times the pixels. */
import { CONTENDERS, measure } from "../measure.js";
import { table } from "../table.js";

const { nk, simd, "simd-copy": copy } = CONTENDERS;
const body = { build: { simd: "off", exactF32: true } };
// Arrays that share a buffer take longer to test for overlap, in either body.
const bodyOnHeap = { ...body, heap: "plain" };

export default async function sizes() {
  const lengths = [];
  for (const size of [1, 4, 16, 32, 64, 128, 256, 1000, 10_000, 100_000, 1_000_000]) {
    const times = await measure("workloads/fused", { bodyOnHeap, simd, body, "simd-copy": copy }, { size });
    const columns = [times.bodyOnHeap, times.simd, times.body, times["simd-copy"]].map((time) => time * 1000);
    const worse = Math.max((columns[1] - 20) / columns[0], (columns[3] - 20) / columns[2]);
    lengths.push([size.toLocaleString("en-US"), ...columns, worse]);
  }
  const pixels = [];
  for (const size of [320, 1012]) {
    const times = await measure("workloads/blur", { nk, simd }, { size });
    pixels.push([`${size}×${size}`, ...[times.nk, times.simd].map((time) => (time * 1000) / size ** 2)]);
  }
  pixels.push(["ratio", pixels[1][1] / pixels[0][1], pixels[1][2] / pixels[0][2]]);
  const head = [
    "`fused`, ns a call",
    "body, heap",
    "`@simd`, heap",
    "body, ordinary",
    "`@simd`, ordinary",
    "worse ratio",
  ];
  return { text: `${table(head, lengths)}\n\n${table(["`blur`, ns a pixel", "nk", "simd"], pixels)}` };
}
