/** Whole programs from `examples/`, each against its hand-written twin in `bench/programs/`: time, and memory taken. */
import { CONTENDERS, measure } from "../measure.js";
import { table } from "../table.js";

export default async function programs() {
  const { hand, nk } = CONTENDERS;
  const rows = [];
  for (const name of ["a-star", "bvh", "physics", "stereo-delay"]) {
    const times = await measure(`programs/${name}`, { hand, nk });
    const bytes = await measure(`programs/${name}`, { nk }, { quantity: "bytes", turns: 6 });
    rows.push([name, times.hand, times.nk, times.nk / times.hand, bytes.nk]);
  }
  return { text: table(["µs a call", "hand", "nk", "ratio", "bytes that nk allocates"], rows) };
}
