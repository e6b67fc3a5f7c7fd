import { noise } from "../support.mjs";

const BLOCK = 128;

export const inputs = () => [
  [new Float32Array(BLOCK), new Float32Array(BLOCK)],
  { lines: [new Float32Array(4800), new Float32Array(4800)], at: 0, time: [900.5, 900.5], dulled: [0.5, 0.5] },
  { time: [1200.25, 1800.75], feedback: 0.6, brightness: 0.4, wet: 0.35, routing: 1 },
];

/** One timed call is 64 blocks of the size that an AudioWorklet gets. */
export function repeat(run, channels, delay, knobs) {
  const [left, right] = [noise(Float32Array, BLOCK, 1), noise(Float32Array, BLOCK, 2)];
  const result = () => [...channels[0], ...channels[1], ...delay.lines[0], ...delay.lines[1], delay.at];
  return () => {
    for (let block = 0; block < 64; block++) {
      channels[0].set(left);
      channels[1].set(right);
      run(channels, delay, knobs);
    }
    return result;
  };
}

export function hand(channels, delay, { time, feedback, brightness, wet, routing }) {
  const left = channels[0],
    right = channels[1],
    lineL = delay.lines[0],
    lineR = delay.lines[1];
  const size = lineL.length,
    dry = 1 - wet;
  const targetL = Math.min(Math.max(time[0], 1), size - 1),
    targetR = Math.min(Math.max(time[1], 1), size - 1);
  const fresh = delay.time[0] < 1 || delay.time[1] < 1;
  let at = delay.at,
    timeL = fresh ? targetL : delay.time[0],
    timeR = fresh ? targetR : delay.time[1];
  let dulledL = delay.dulled[0],
    dulledR = delay.dulled[1];
  for (let i = 0, n = left.length; i < n; i++) {
    timeL += (targetL - timeL) / 2048;
    timeR += (targetR - timeR) / 2048;
    const wholeL = timeL | 0,
      wholeR = timeR | 0,
      partL = timeL - wholeL,
      partR = timeR - wholeR;
    const l = at >= wholeL ? at - wholeL : at - wholeL + size,
      r = at >= wholeR ? at - wholeR : at - wholeR + size;
    const echoL = lineL[l] * (1 - partL) + lineL[(l === 0 ? size : l) - 1] * partL;
    const echoR = lineR[r] * (1 - partR) + lineR[(r === 0 ? size : r) - 1] * partR;
    dulledL += (echoL - dulledL) * brightness;
    dulledR += (echoR - dulledR) * brightness;
    const inL = left[i],
      inR = right[i];
    if (routing === 2) {
      const both = ((dulledL + dulledR) / 2) * feedback;
      lineL[at] = inL + both;
      lineR[at] = inR + both;
    } else {
      lineL[at] = inL + (routing === 0 ? dulledL : dulledR) * feedback;
      lineR[at] = inR + (routing === 0 ? dulledR : dulledL) * feedback;
    }
    if (++at === size) at = 0;
    left[i] = inL * dry + echoL * wet;
    right[i] = inR * dry + echoR * wet;
  }
  delay.at = at;
  delay.time[0] = timeL;
  delay.time[1] = timeR;
  delay.dulled[0] = dulledL;
  delay.dulled[1] = dulledR;
}
