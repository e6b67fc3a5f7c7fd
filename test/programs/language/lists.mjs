import assert from "node:assert/strict";
import { same } from "../../support/numbers.ts";

const listOf = (Class, ...values) => ({ data: Class.from(values), length: values.length });
const ints = (...values) => listOf(Int32Array, ...values);
const used = ({ data, length }) => data.subarray(0, length);
const upTo = (n) => Array.from({ length: n }, (_, i) => i);
const graph = () => ({ edges: { data: { to: new Int32Array(0), cost: new Float64Array(0) }, length: 0 }, visits: 0 });

export default {
  "data is replaced only when it is full"({ count }) {
    const data = new Int32Array(3);
    const xs = { data, length: 0 };
    count(xs, 3);
    assert.equal(xs.data, data);
    count(xs, 100);
    same(used(xs), [0, 1, 2, ...upTo(100)]);
  },
  "a length must be a whole number that fits"({ count }) {
    for (const length of [-1, 0.5, 3, NaN, "1", undefined]) {
      assert.throws(() => count({ ...ints(1, 2), length }, 0), { name: "RangeError", message: /xs\.length/ });
    }
    assert.throws(() => count(new Int32Array(2), 0), { name: "TypeError", message: /xs\.data/ });
  },
  "one list cannot be two outputs, but two may start from one empty array"({ both }) {
    const a = ints();
    assert.throws(() => both(a, a), /a and b are both written/);
    const b = { ...a };
    both(a, b);
    same([...used(a), ...used(b)], [1, 2]);
  },
  "a list is well formed after a throw"({ countThenFail }) {
    const given = graph();
    assert.throws(() => countThenFail(given, 50), /on purpose/);
    const { data, length } = given.edges;
    assert.ok(data.to.length === data.cost.length && length <= data.to.length);
  },
  "a store is checked in the list as it then is"({ replaceFirst, addLast }) {
    const xs = ints(1, 2, 3, 4);
    replaceFirst(xs);
    addLast(xs, 1);
    same(used(xs), [4, 5]);
    assert.throws(() => addLast(xs, 1), RangeError);
    assert.throws(() => replaceFirst(ints(1)), RangeError);
  },
  "what was read from a list keeps its value"({ doubled, dropFirst, repeatTwice, copies }) {
    const xs = ints(1, 2);
    doubled(xs);
    dropFirst(xs);
    repeatTwice(xs);
    same(used(xs), [2, 2, 4, 2, 2, 4]);
    same(copies(ints(1, 2)), [2, 12, 0]);
  },
  "a recursive kernel grows its caller's list"({ allLeaves, sumOfLeaves }) {
    const given = graph();
    allLeaves(given, 6);
    same(
      given.edges.data.to.subarray(0, given.edges.length),
      upTo(64).map((i) => 64 + i),
    );
    same(given.edges.data.cost[63], 6);
    same([sumOfLeaves(7), sumOfLeaves(1), sumOfLeaves(7)], [(128 * 383) / 2, 5, (128 * 383) / 2]);
  },
  "a work list"({ reachable }) {
    assert.deepEqual(reachable(Int32Array.of(2, 0, 4, 3, 2), 0), Int32Array.of(0, 2, 4));
  },
  "lists in a result are new, or resize those of out"({ split }) {
    const xs = Float64Array.of(1, 5, 2, 6, 7);
    const { low, high } = split(xs, 3);
    same([...used(low), -1, ...used(high)], [1, 2, -1, 5, 6, 7]);
    const [out, roomy] = [{ low: listOf(Float64Array), high }, high.data];
    assert.equal(split(xs, 6.5, out), out);
    same([...used(out.low), -1, ...used(out.high)], [1, 5, 2, 6, -1, 7]);
    assert.equal(out.high.data, roomy);
  },
  "a run-time index picks the list, and clamped bytes stay clamped"({ deal }) {
    const hands = [listOf(Uint8ClampedArray), listOf(Uint8Array), listOf(Uint8Array)];
    same(deal(hands, Int32Array.of(1, 3, 4, 300, 5)), 4);
    same(
      hands.flatMap((hand) => [...used(hand), -1]),
      [3, 255, -1, 1, -1, 5, -1],
    );
    assert.ok(hands[0].data instanceof Uint8ClampedArray);
  },
  "a list may be optional"({ note }) {
    const log = listOf(Float64Array);
    note(null, 1);
    note(log, 2);
    same(used(log), [2]);
  },
  "a filter is a buffer"({ spread, twoPositive, ordered }) {
    same(twoPositive({ data: Float64Array.of(0, 4, 5, 0), width: 2, height: 2 }), [4, 5]);
    same(spread(Float64Array.of(-5, 1, 2, 0, 6)), 3);
    const xs = listOf(Float64Array, 3, NaN, 1, 2);
    ordered(xs);
    same(used(xs), [1, 2, 3]);
  },
  "lists work at compile time, and under a derivative"({ PRIMES, slope }) {
    same([PRIMES.length, PRIMES.data[24]], [25, 97]);
    // The slope of 1 + y + … + y⁴⁰ at 1.
    same(slope(1, 40), 820);
  },
};
