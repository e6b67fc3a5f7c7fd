import { noise } from "../support.mjs";

export const tolerance = 1e-4;

export const inputs = (place, n) =>
  [1, 2, 3].map((seed) => ({ data: place(noise(Float32Array, n * n, seed)), width: n, height: n }));

/** The definition, which the others are checked against. It is not timed. */
export function hand({ data: c, width: n }, { data: a }, { data: b }) {
  for (let y = 0; y < n; y++) {
    const row = new Float64Array(n);
    for (let k = 0; k < n; k++) for (let x = 0; x < n; x++) row[x] += a[y * n + k] * b[k * n + x];
    c.set(row, y * n);
  }
}

/** XNNPACK's SIMD build on one thread. The tensors stay in its memory, and reading the result is not timed. */
export async function wasmPeer(_, ...factors) {
  const { default: tf } = await import("@tensorflow/tfjs-core");
  await import("@tensorflow/tfjs-backend-wasm");
  tf.enableProdMode();
  tf.env().set("WASM_HAS_MULTITHREAD_SUPPORT", false);
  if (!(await tf.setBackend("wasm")) || !tf.env().get("WASM_HAS_SIMD_SUPPORT")) throw new Error("tfjs has no SIMD");
  const [a, b] = factors.map(({ data, width, height }) => tf.tensor2d(data, [height, width]));
  let product;
  return () => {
    product?.dispose();
    product = tf.matMul(a, b);
    return () => product.dataSync();
  };
}

/** ml-matrix has only doubles. */
export async function plainPeer(_, ...factors) {
  const { Matrix } = await import("ml-matrix");
  const [a, b] = factors.map(({ data, width, height }) => Matrix.from1DArray(height, width, data));
  return () => {
    const product = a.mmul(b);
    return () => product.to1DArray();
  };
}
