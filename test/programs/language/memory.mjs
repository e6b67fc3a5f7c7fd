import assert from "node:assert/strict";
import { same } from "../../support/numbers.ts";

const f64 = (...values) => Float64Array.from(values);
const f32 = (...values) => Float32Array.from(values);
const signal = (samples, window = null) => ({ samples, window, gain: 2 });

export default {
  "memory inside an optional is checked under its path, when it is there"({ energy }) {
    same([energy(null), energy(signal(f64(1, 2))), energy(signal(f64(1, 2), f64(3, 4)))], [-1, 6, 22]);
    assert.throws(() => energy({ gain: 1 }), { name: "TypeError", message: /signal\.samples/ });
    assert.throws(() => energy(signal(f64(1), f32(1))), { name: "TypeError", message: /signal\.window/ });
  },
  "assigning fills what is there, and makes what is not"({ assign }) {
    const [samples, window] = [f64(0, 0), f64(5)];
    const target = signal(samples);
    assign(target, { samples: f64(1, 2), window, gain: 3 });
    assert.deepEqual(target, { samples: f64(1, 2), window, gain: 3 });
    assert.ok(target.samples === samples && target.window !== window);
    const made = target.window;
    assign(target, signal(samples, f64(6)));
    same(made, [6]);
    assert.throws(() => assign(target, signal(samples, f64(6, 7))), RangeError);
    assign(target, signal(samples));
    assert.equal(target.window, null);
  },
  "only the fields that the source can write are outputs"({ combined, exchange }) {
    const memory = f64(1, 2, 3);
    const [early, late] = [memory.subarray(0, 2), memory.subarray(1)];
    combined({ written: late, a: early, b: early });
    same(memory, [1, 2, 4]);
    assert.throws(() => exchange({ written: f64(0, 0), a: early, b: early }), /pair\.a and pair\.b/);
  },
  "a struct is read whole before it is assigned"({ exchange }) {
    const pair = { written: f64(1), a: f64(2), b: f64(3) };
    exchange(pair);
    assert.deepEqual(pair, { written: f64(2), a: f64(3), b: f64(1) });
  },
  "no two fields of a result share an array"({ twice }) {
    const xs = f64(1, 2);
    const pair = twice(xs);
    assert.deepEqual(pair, { written: f64(0, 4), a: f64(0, 4), b: xs });
    assert.equal(new Set([xs, ...Object.values(pair)].map(({ buffer }) => buffer)).size, 4);
    assert.throws(() => twice(xs, { ...pair, a: f64(0) }), /out\.a must have 2 elements/);
    twice(xs, { ...pair, written: xs });
    same([...xs, ...pair.b], [0, 4, 1, 2]);
  },
  "a result may hold grids and optionals"({ image }) {
    const cells = { data: f32(0, 1, 10, 11), width: 2, height: 2 };
    assert.equal(image(-1, 0), null);
    const out = image(2, 0);
    assert.deepEqual(out, { cells, edges: null });
    const { data } = out.cells;
    assert.deepEqual(image(2, 2, out), { cells, edges: signal(f64(0, 1)) });
    assert.equal(out.cells.data, data);
    assert.throws(() => image(3, 0, out), /out\.cells must be 3 by 2/);
  },
  "an optional that was null takes any size"({ longest }) {
    same([longest(f64(1, 2, 3), 4), longest(f64(), 0)], [18, -1]);
  },
  "a run-time index picks one buffer, and touches no other"({ mixDown, swapped, pick }) {
    const channels = [f32(1, 2, 3), f32(), f32(10, 20)];
    same(mixDown(channels, 0, 2), 48);
    same(channels[2], [12, 24]);
    assert.throws(() => mixDown(channels, 1, 0), RangeError);
    assert.throws(() => swapped(channels, 1, 1), /overlap/);
    same(pick(f64(), f64(1, 2, 3, 4), 1, 1), [3, 4]);
    assert.throws(() => pick(f64(), f64(1, 2), 0, 0), RangeError);
  },
  "an array of buffers is a result, and a struct of them a constant"({ channels, widened, firstTwo, RAMP, ramp }) {
    assert.deepEqual(widened([f32(1), f32()]), [f64(1), f64()]);
    assert.deepEqual(channels(1), [Int32Array.of(0), Int32Array.of(7, 8)]);
    same(firstTwo(Int32Array.of(4, 2)), 42);
    assert.deepEqual(RAMP, signal(f64(1, 2, 3)));
    same(ramp(1), 14);
  },
};
