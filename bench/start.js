/** The short race that `npm start` ends with: the same nk source, compiled three ways, beside a loop written by hand. */
import { CONTENDERS, measure } from "./measure.js";
import { figure, table } from "./table.js";

const { naive, hand, nk, simd } = CONTENDERS;
const rows = [];
for (const name of ["fused", "nbody", "blur", "transform"]) {
  const times = await measure(`workloads/${name}`, { naive, hand, optimized: nk, simd }, { turns: 3 });
  const gain = (time) => `${figure(time)} (${figure(times.naive / time)}×)`;
  rows.push([name, times.naive, gain(times.hand), gain(times.optimized), gain(times.simd)]);
}
console.log(`\n${table(["µs a call", "naive", "hand-written", "optimized", "SIMD"], rows)}`);
console.log("\nIn brackets is the speed as a multiple of the naive style's.");
console.log(
  "The sources, in nk and in JavaScript, are in bench/workloads/. What the examples became is in generated/.",
);
