/** The examples of derivatives and the standard library. */
import { expect } from "vitest";
import { expectClose } from "../support/numbers.ts";
import { example } from "./example.ts";

example("forces", {
  "a taut cord obeys Hooke's law, and a slack one leaves only weight"({ cordForces }) {
    const forces = new Float64Array(9);
    cordForces(forces, Float64Array.of(3, -4, 0, 1, 0, 0, 0, 0, 0), [0, 0, 0], 10, 2);
    expectClose(forces, [-18, 24 - 9.81, 0, 0, -9.81, 0, 0, -9.81, 0]);
  },
  "stiffness is k along the cord, and tension over length across it"({ cordStiffness }) {
    expectClose(cordStiffness([0, -5, 0], [0, 0, 0], 10, 2), [6, 0, 0, 0, 10, 0, 0, 0, 6]);
  },
});

example("curve-fit", {
  "recovers the curve that made the data"({ fit, loss }) {
    const xs = Float64Array.from({ length: 20 }, (_, i) => i / 4);
    const ys = xs.map((x) => 2 * Math.exp(-0.7 * x) + 0.5);
    const found = fit([1, 1, 0], xs, ys, 1000, 0.1);
    expectClose(found, [2, 0.7, 0.5], 1e-6);
    expect(loss(found, xs, ys)).toBeLessThan(1e-12);
  },
});

example("network", {
  "learns a sine"({ train, predict, loss }) {
    const xs = Float64Array.from({ length: 16 }, (_, i) => i / 4 - 2);
    const ys = xs.map((x) => Math.sin(2 * x));
    const spread = (step: number) => Float64Array.from({ length: 8 }, (_, i) => Math.sin(step * (i + 1)));
    const net = { weights: spread(1), biases: spread(2), outputs: spread(3), offset: 0 };
    const before = loss(net, xs, ys);
    expect(train(net, xs, ys, 1, 0.1)).toBe(before);
    expect(train(net, xs, ys, 4000, 0.1)).toBeLessThan(1e-3);
    expectClose(predict(net, 0.6), Math.sin(1.2), 0.05);
  },
});

example("launch", {
  "lands where a parabola does when there is no air"({ landing }) {
    expectClose(landing([3, 9.81, 4], { wind: [0, 0, 0], drag: 0 }), [6, 0, 8], 2e-3);
  },
  "hits a target through drag and wind"({ aim, landing }) {
    const [target, air] = [[40, 0, 10], { wind: [-3, 0, 2], drag: 0.01 }];
    const landed = landing(aim([10, 10, 0], target, air), air);
    expect(Math.hypot(...landed.map((part, i) => part - target[i]))).toBeLessThan(0.001);
  },
});

example("camera", {
  "projects a turned model, and picks along the same line"({ project, rayThrough }) {
    const camera = { eye: [0, 0, 4], target: [0, 0, 0], fovY: Math.PI / 2, viewport: [800, 400] };
    const pixels = new Float64Array(4);
    // A quarter turn about y takes the model's z axis to the world's x.
    project(pixels, Float64Array.of(0, 0, 0, 0, 1, 3), [0, -1, 0], [0, Math.PI / 2, 0], camera);
    expectClose(pixels, [400, 250, 550, 200]);
    expectClose(rayThrough(camera, [550, 200]), [0.6, 0, -0.8]);
  },
});
