/** The examples that are whole programs, each against a slow and plain way to the same answer. */
import { expect } from "vitest";
import { expectClose, noise } from "../support/numbers.ts";
import { example } from "./example.ts";

const chunks = (numbers, size) =>
  Array.from({ length: numbers.length / size }, (_, i) => [...numbers.slice(size * i, size * i + size)]);
const minus = (a, b) => a.map((x, k) => x - b[k]);
const dot = (a, b) => a.reduce((total, x, k) => total + x * b[k], 0);
const cross = (a, b) => [0, 1, 2].map((k) => a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]);
const emptyList = (Class) => ({ data: new Class(0), length: 0 });

/** Meets each triangle's plane, and asks whether that point is on the inner side of all three edges. */
function firstHit(mesh, { origin, direction }) {
  let best = null;
  chunks(mesh, 9).forEach((numbers, triangle) => {
    const corners = chunks(numbers, 3);
    const normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
    const t = dot(minus(corners[0], origin), normal) / dot(direction, normal);
    const point = origin.map((x, k) => x + t * direction[k]);
    const isInside = corners.every(
      (from, k) => dot(cross(minus(corners[(k + 1) % 3], from), minus(point, from)), normal) >= 0,
    );
    if (isInside && t > 0 && t < (best?.t ?? Infinity)) best = { t, triangle };
  });
  return best;
}

example("bvh", {
  "finds what a test of every triangle finds, as one tree is built again for other meshes"({ build, raycast }) {
    const bvh = { boxes: emptyList(Float64Array), order: emptyList(Int32Array) };
    let hits = 0;
    for (const count of [5, 101, 0, 1, 32]) {
      const places = noise(Float64Array, 3 * count, count);
      const mesh = noise(Float64Array, 9 * count, 7, 0.6).map((x, i) => x + places[3 * Math.floor(i / 9) + (i % 3)]);
      build(bvh, mesh);
      for (const numbers of chunks(noise(Float64Array, 6 * 40, count + 1, 1.6), 6)) {
        const ray = { origin: numbers.slice(0, 3), direction: minus(numbers.slice(3), numbers.slice(0, 3)) };
        const [got, wanted] = [raycast(bvh, mesh, ray), firstHit(mesh, ray)];
        expect(got?.triangle).toBe(wanted?.triangle);
        if (got) expectClose(got.t, wanted.t, 1e-9);
        if (got) hits++;
      }
    }
    expect(hits).toBeGreaterThan(30);
  },
  "keeps a ray that runs along the face of a box"({ build, raycast }) {
    const bvh = { boxes: emptyList(Float64Array), order: emptyList(Int32Array) };
    const mesh = Float64Array.from([3, 1, 4, 2, 6, 5].flatMap((z) => [0, 0, z, 1, 0, z, 0, 1, z]));
    build(bvh, mesh);
    expect(raycast(bvh, mesh, { origin: [0, 0.5, 0], direction: [0, 0, 1] })).toEqual({ t: 1, triangle: 1 });
  },
  "draws the ground below an empty sky"({ render }) {
    const image = { data: new Float32Array(64), width: 8, height: 8 };
    render(image, 4);
    expect([...image.data.subarray(0, 8)]).toEqual(Array(8).fill(0));
    expect(image.data[3 * 8 + 4]).toBeGreaterThan(0.1);
  },
});

const worldOf = (bodies) => ({
  bodies: Float64Array.from(bodies),
  contacts: {
    data: { a: new Int32Array(0), b: new Int32Array(0), normal: new Float64Array(0), depth: new Float64Array(0) },
    length: 0,
  },
});
const RULES = { size: [10, 10], radius: 0.5, gravity: [0, 0], bounce: 1, passes: 1 };

example("physics", {
  "finds the contacts that a test of every pair finds, and keeps momentum"({ step }) {
    const world = worldOf(noise(Float64Array, 5 * 60).map((x, i) => (i % 5 < 2 ? 2 + 6 * x : x + 0.5)));
    const before = chunks(world.bodies, 5);
    const momentum = (bodies) => [2, 3].map((k) => bodies.reduce((total, body) => total + body[k] / body[4], 0));
    const touching = before.flatMap((p, a) =>
      before.flatMap((q, b) => (a < b && Math.hypot(p[0] - q[0], p[1] - q[1]) < 1 ? `${a} ${b}` : [])),
    );
    step(world, 0, { ...RULES, bounce: 0.5, passes: 3 });
    const { data, length } = world.contacts;
    const found = Array.from({ length }, (_, i) => [data.a[i], data.b[i]].sort((a, b) => a - b).join(" "));
    expect(length).toBeGreaterThan(60);
    expect(found.sort()).toEqual(touching.sort());
    expectClose(momentum(chunks(world.bodies, 5)), momentum(before), 1e-9);
  },
  "follows the formula for an elastic collision"({ step }) {
    // A mass of 1 at speed 4 meets a mass of 3 at rest, with an overlap of 0.1.
    const world = worldOf([4, 5, 4, 0, 1, 5.9, 5, 0, 0, 1 / 3]);
    step(world, 0.25, RULES);
    expectClose(world.bodies, [4.94, 5, -2, 0, 1, 5.92, 5, 2, 0, 1 / 3], 1e-12);
  },
  "bounces off the walls, and leaves a fixed body where it is"({ step }) {
    const world = worldOf([9, 1, 2, 0, 1, 5, 5, 0, 0, 0]);
    step(world, 1, { ...RULES, gravity: [0, -4], bounce: 0.5 });
    expectClose(world.bodies, [9.5, 0.5, -1, 2, 1, 5, 5, 0, 0, 0]);
  },
});

const TOLLS = [1, 2, 5, Infinity];

/** The least cost of reaching each cell from the first, by relaxing all of them until nothing changes. */
function leastCosts({ data, width }) {
  const costs = Array.from(data, (_, at) => (at === 0 ? 0 : Infinity));
  for (let changed = true; changed;) {
    changed = false;
    data.forEach((tile, at) => {
      const beside = [at - width, at + width, at % width > 0 ? at - 1 : -1, (at + 1) % width > 0 ? at + 1 : -1];
      const cost = TOLLS[tile] + Math.min(...beside.map((other) => costs[other] ?? Infinity));
      if (cost < costs[at]) [costs[at], changed] = [cost, true];
    });
  }
  return costs;
}

example("a-star", {
  "gives a cheapest path to every cell, and none where there is no way"({ findPath }) {
    const map = { data: noise(Uint8Array, 13 * 9, 3, 4), width: 13, height: 9 };
    const [costs, path] = [leastCosts(map), emptyList(Int32Array)];
    expect(costs.filter(Number.isFinite).length).toBeGreaterThan(60);
    costs.forEach((cost, at) => {
      const goal = [at % 13, Math.floor(at / 13)];
      findPath(map, [0, 0], goal, path);
      if (cost === Infinity) return expect(path.length).toBe(0);
      const cells = chunks(path.data.subarray(0, 2 * path.length), 2);
      expect([cells[0], cells.at(-1)]).toEqual([[0, 0], goal]);
      expect(cells.slice(1).every((cell, i) => Math.hypot(...minus(cell, cells[i])) === 1)).toBe(true);
      expect(cells.slice(1).reduce((total, [x, y]) => total + TOLLS[map.data[13 * y + x]], 0)).toBe(cost);
    });
    expect(() => findPath(map, [0, 0], [13, 0])).toThrow(/start and end on the map/);
  },
});

/** The delay on whole signals, with all of its history kept in place of a ring. */
function delayed(input, { time, feedback, brightness, wet, routing }) {
  const history = [[], []];
  const output = [[], []];
  let dulled = [0, 0];
  input[0].forEach((_, i) => {
    const echo = history.map((line, side) => {
      const [whole, part] = [Math.floor(time[side]), time[side] % 1];
      return (line[i - whole] ?? 0) * (1 - part) + (line[i - whole - 1] ?? 0) * part;
    });
    dulled = dulled.map((last, side) => last + (echo[side] - last) * brightness);
    const back = [dulled, dulled.toReversed(), Array(2).fill((dulled[0] + dulled[1]) / 2)][routing];
    for (const side of [0, 1]) {
      history[side].push(input[side][i] + back[side] * feedback);
      output[side].push(input[side][i] * (1 - wet) + echo[side] * wet);
    }
  });
  return output;
}

const silentDelay = () => ({
  lines: [new Float32Array(24), new Float32Array(24)],
  at: 0,
  time: [0, 0],
  dulled: [0, 0],
});
const KNOBS = { time: [7.25, 23], feedback: 0.7, brightness: 0.6, wet: 0.4, routing: 0 };

example("stereo-delay", {
  "sounds the same in blocks of any size"({ process, Routing }) {
    for (const routing of Object.values(Routing)) {
      const channels = [noise(Float32Array, 200, 1), noise(Float32Array, 200, 2)];
      const [wanted, delay] = [delayed(channels, { ...KNOBS, routing }), silentDelay()];
      for (const [from, to] of chunks([0, 1, 1, 1, 1, 20, 20, 148, 148, 200], 2)) {
        process(
          channels.map((channel) => channel.subarray(from, to)),
          delay,
          { ...KNOBS, routing },
        );
      }
      for (const side of [0, 1]) expectClose(channels[side], wanted[side], 1e-6);
    }
  },
  "glides to a new time, as far as its lines allow"({ process }) {
    const delay = { ...silentDelay(), time: [10, 10] };
    process([new Float32Array(100), new Float32Array(100)], delay, { ...KNOBS, time: [2, 1000] });
    const left = (1 - 1 / 2048) ** 100;
    expectClose(delay.time, [2 + 8 * left, 23 - 13 * left], 1e-9);
  },
});
