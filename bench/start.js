/** The short race that `npm start` ends with: the same nk source, compiled three ways. */
import { CONTENDERS, measure } from "./measure.js";
import { figure, table } from "./table.js";

const { naive, nk, simd } = CONTENDERS;
const rows = [];
for (const name of ["fused", "nbody", "blur", "transform"]) {
  const times = await measure(`workloads/${name}`, { naive, optimized: nk, simd }, { turns: 3 });
  const gain = (time) => `${figure(time)} (${figure(times.naive / time)}×)`;
  rows.push([name, times.naive, gain(times.optimized), gain(times.simd)]);
}
console.log(`\n${table(["µs a call", "naive", "optimized", "SIMD"], rows)}`);
console.log("\nThe sources are in bench/workloads/. What the examples became is in generated/.");
