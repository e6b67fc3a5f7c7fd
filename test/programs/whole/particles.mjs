import { expect } from "vitest";

export default {
  "spawns, moves, fades and removes particles"({ update, burst, fading, bounds, draw, Emitter, Force }) {
    const [emitters, forces] = [new Uint8Array(Emitter.byteStride), new Uint8Array(Force.byteStride)];
    const emitter = { at: [0, 0], area: { kind: "Point" }, rate: 20, owed: 0, on: true };
    Emitter.write(emitters, 0, emitter);
    Force.write(forces, 0, { kind: "Gravity", pull: [0, -64] });
    const floats = ["pos", "vel", "age", "life"].map((field) => [field, new Float32Array(0)]);
    const particles = { data: { ...Object.fromEntries(floats), phase: new Uint8Array(0) }, length: 0 };
    const system = { emitters, forces, particles, seed: 1 };
    expect(bounds(system)).toBeNull();

    update(system, 1 / 8);
    expect([particles.length, Emitter.read(emitters, 0).owed, fading(system)]).toEqual([2, 0.5, 0]);
    // Gravity has moved each down by 1, and its own speed by at most 1/4.
    for (const [x, y] of bounds(system)) expect(Math.max(Math.abs(x), Math.abs(y + 1))).toBeLessThanOrEqual(0.25);

    Emitter.write(emitters, 0, { ...emitter, on: false });
    burst(system, 0, 30);
    const image = { data: new Float32Array(16), width: 4, height: 4 };
    draw(image, system);
    expect(image.data[2 * 4 + 2]).toBe(30);
    update(system, 0.5);
    expect(fading(system)).toBe(particles.length);
    expect(particles.length).toBeGreaterThanOrEqual(30);
    update(system, 0.6);
    expect(particles.length).toBe(0);
  },
};
