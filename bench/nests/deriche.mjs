import { noise } from "../support.mjs";

const h = 360,
  w = 240;

export const inputs = (place) => [
  { data: place(new Float64Array(h * w)), width: w, height: h },
  { data: place(new Float64Array(h * w)), width: w, height: h },
  { data: place(new Float64Array(h * w)), width: w, height: h },
  { data: place(noise(Float64Array, h * w, 1)), width: w, height: h },
  0.25,
];

export function hand({ data: out, height: h, width: w }, { data: ahead }, { data: back }, { data: image }, alpha) {
  const decay = Math.exp(-alpha);
  const gain = ((1 - decay) * (1 - decay)) / (1 + 2 * alpha * decay - Math.exp(2 * alpha));
  const a1 = gain,
    a2 = gain * decay * (alpha - 1);
  const a3 = gain * decay * (alpha + 1),
    a4 = -gain * Math.exp(-2 * alpha);
  const b1 = Math.pow(2, -alpha),
    b2 = -Math.exp(-2 * alpha);
  for (let i = 0; i < h; i++) {
    let in1 = 0,
      out1 = 0,
      out2 = 0;
    for (let j = 0; j < w; j++) {
      const next = a1 * image[i * w + j] + a2 * in1 + b1 * out1 + b2 * out2;
      in1 = image[i * w + j];
      out2 = out1;
      out1 = next;
      ahead[i * w + j] = next;
    }
  }
  for (let i = 0; i < h; i++) {
    let in1 = 0,
      in2 = 0,
      out1 = 0,
      out2 = 0;
    for (let j = w - 1; j >= 0; j--) {
      const next = a3 * in1 + a4 * in2 + b1 * out1 + b2 * out2;
      in2 = in1;
      in1 = image[i * w + j];
      out2 = out1;
      out1 = next;
      back[i * w + j] = next;
    }
  }
  for (let i = 0; i < h; i++) {
    for (let j = 0; j < w; j++) out[i * w + j] = ahead[i * w + j] + back[i * w + j];
  }
  for (let j = 0; j < w; j++) {
    let in1 = 0,
      out1 = 0,
      out2 = 0;
    for (let i = 0; i < h; i++) {
      const next = a1 * out[i * w + j] + a2 * in1 + b1 * out1 + b2 * out2;
      in1 = out[i * w + j];
      out2 = out1;
      out1 = next;
      ahead[i * w + j] = next;
    }
  }
  for (let j = 0; j < w; j++) {
    let in1 = 0,
      in2 = 0,
      out1 = 0,
      out2 = 0;
    for (let i = h - 1; i >= 0; i--) {
      const next = a3 * in1 + a4 * in2 + b1 * out1 + b2 * out2;
      in2 = in1;
      in1 = out[i * w + j];
      out2 = out1;
      out1 = next;
      back[i * w + j] = next;
    }
  }
  for (let i = 0; i < h; i++) {
    for (let j = 0; j < w; j++) out[i * w + j] = ahead[i * w + j] + back[i * w + j];
  }
}
