import { noise } from "../support.mjs";

const [INPUTS, HIDDEN, OUTPUTS] = [784, 16, 10];

const centred = (length, seed, scale) => noise(Float64Array, length, seed, scale).map((x) => x - scale / 2);

const network = () => ({
  hidden: { data: centred(INPUTS * HIDDEN, 1, 0.1), width: INPUTS, height: HIDDEN },
  hiddenBias: centred(HIDDEN, 2, 1),
  output: { data: centred(HIDDEN * OUTPUTS, 3, 1), width: HIDDEN, height: OUTPUTS },
  outputBias: centred(OUTPUTS, 4, 1),
});

export const inputs = () => [network(), noise(Float64Array, INPUTS, 5), noise(Float64Array, OUTPUTS, 6), network()];

export const repeat = (run, net, image, wanted, out) => () => {
  const result = run(net, image, wanted, out);
  return typeof result === "number"
    ? result
    : () => [...out.hidden.data, ...out.hiddenBias, ...out.output.data, ...out.outputBias];
};

const [hidden, guess, hiddenSlopes] = [HIDDEN, OUTPUTS, HIDDEN].map((length) => new Float64Array(length));

function layer(out, { data, width }, bias, xs) {
  for (let unit = 0; unit < out.length; unit++) {
    let total = 0;
    for (let i = 0; i < width; i++) total += data[unit * width + i] * xs[i];
    out[unit] = Math.tanh(bias[unit] + total);
  }
}

export function value(net, image, wanted) {
  layer(hidden, net.hidden, net.hiddenBias, image);
  layer(guess, net.output, net.outputBias, hidden);
  let total = 0;
  for (let unit = 0; unit < OUTPUTS; unit++) total += (guess[unit] - wanted[unit]) ** 2;
  return total;
}

export function hand(net, image, wanted, out) {
  value(net, image, wanted);
  hiddenSlopes.fill(0);
  for (let unit = 0; unit < OUTPUTS; unit++) {
    const slope = (out.outputBias[unit] = 2 * (guess[unit] - wanted[unit]) * (1 - guess[unit] ** 2));
    for (let i = 0; i < HIDDEN; i++) {
      out.output.data[unit * HIDDEN + i] = slope * hidden[i];
      hiddenSlopes[i] += slope * net.output.data[unit * HIDDEN + i];
    }
  }
  const { data } = out.hidden;
  for (let unit = 0; unit < HIDDEN; unit++) {
    const slope = (out.hiddenBias[unit] = hiddenSlopes[unit] * (1 - hidden[unit] ** 2));
    for (let i = 0; i < INPUTS; i++) data[unit * INPUTS + i] = slope * image[i];
  }
  return out;
}
