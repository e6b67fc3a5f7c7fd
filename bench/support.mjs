/**
 * What the workloads share. A workload is a `.nk` file that exports `run`, with a `.mjs` beside it that exports:
 *
 * - `inputs(place, size?, compiled?)`: the arguments, with each typed array passed through `place`;
 * - `hand`: the loop that an expert writes in JavaScript, with the signature of `run`;
 * - `library(...arguments)`: optionally, gives a function that does the job with gl-matrix or cwise;
 * - `repeat(run, ...arguments)`: optionally, gives the function to time in place of one call;
 * - `tolerance`: optionally, how far a result may be from that of `hand`; `nativeTolerance`, if C++ needs another.
 *
 * The result of a timed function is the number it returns, what the function it returns gives, or else its first
 * argument. A `.cpp` file of the same name is the C++ twin, which gets the same arrays.
 */

/** Repeatable numbers from 0 up to `scale`. */
export function noise(Class, length, seed = 1, scale = 1) {
  let state = Math.imul(seed, 0x9e3779b1);
  const next = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  return Class.from({ length }, () => next() * scale);
}

/** A `repeat` for a small function: a thousand calls, on the different arguments that `make(seed)` gives. */
export const thousandCalls = (make) => (run) => {
  const rows = Array.from({ length: 1000 }, (_, i) => make(i + 1));
  const [outs, as, bs, cs, ds] = [0, 1, 2, 3, 4].map((column) => rows.map((row) => row[column]));
  return () => {
    for (let i = 0; i < 1000; i++) run(outs[i], as[i], bs[i], cs[i], ds[i]);
    return () => outs.flatMap((out) => [...(out.elements ?? out)]);
  };
};
