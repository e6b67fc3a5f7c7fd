/** The examples of derivatives and the standard library. */
import { expect } from "vitest";
import { expectClose } from "../std/numbers.ts";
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
