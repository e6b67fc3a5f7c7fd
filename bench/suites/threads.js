/** `@parallel` on two threads against one, and on work too light to share. */
import { CONTENDERS, measure } from "../measure.js";
import { table } from "../table.js";

const parallel = (threads) => ({
  build: {},
  edit: (source) => source.replace("@simd", "@parallel"),
  heap: "shared",
  threads,
});
const CASES = [
  { name: "mandelbrot", size: 512, title: "Mandelbrot, 512×512" },
  { name: "nbody", size: 2048, title: "n-body, 2,048 bodies" },
  { name: "fused", size: 1000, title: "`fused`, 1,000 elements" },
];

export default async function threads() {
  const rows = [];
  for (const { name, size, title } of CASES) {
    const { simd, one, two } = await measure(
      `workloads/${name}`,
      { simd: CONTENDERS.simd, one: parallel(1), two: parallel(2) },
      { size },
    );
    rows.push([title, simd, one, two, one / two]);
  }
  return { text: table(["µs a call", "`@simd`", "one thread", "two threads", "speed-up"], rows) };
}
