/** One contender, in a process of its own: shows its result, then is timed with benny in each turn. Started by `measure.js`. */
import { pathToFileURL } from "node:url";
import benny from "benny";

const { workloadPath, modulePath, entry = "run", library, heap: heapKind, threads, size } = JSON.parse(process.argv[2]);
const workload = await import(pathToFileURL(workloadPath));
const compiled = modulePath && (await import(pathToFileURL(modulePath)));
const heap = await openHeap();
const args = workload.inputs(heap ? onHeap : (array) => array, size, compiled);
const run = compiled ? compiled[entry] : workload[entry === "run" ? "hand" : entry];
const call = library
  ? await workload[library](...args)
  : workload.repeat
    ? workload.repeat(run, ...args)
    : () => run(...args);

// The parent compares this with the hand-written result, which is made in another process so as not to touch this one's
// inline caches, and answers only if they agree.
process.send(outcome(call(), args[0]));
process.on("message", async (quantity) => process.send(quantity === "bytes" ? allocation() : await time()));

async function time() {
  const options = { maxTime: 0.04, minSamples: 5, minTime: 0.005, delay: 0 };
  const summary = await benny.suite(
    "contender",
    benny.add("call", () => call, options),
  );
  return summary.results[0].details.median * 1e6;
}

/** The bytes that a call allocates. A median leaves out the calls in which garbage is collected. */
function allocation() {
  const used = ({ heapUsed, arrayBuffers } = process.memoryUsage()) => heapUsed + arrayBuffers;
  const growthIn = (work) => {
    const growths = Array.from({ length: 41 }, () => {
      const before = used();
      work();
      return used() - before;
    });
    return growths.sort((a, b) => a - b)[20];
  };
  const ofMeasuring = growthIn(() => {});
  return Math.max(0, growthIn(call) - ofMeasuring);
}

async function openHeap() {
  if (heapKind !== "shared") return heapKind && compiled.createHeap(128 << 20);
  const { createSharedHeap } = await import("nkc/threads");
  return createSharedHeap(128 << 20, { threads });
}

function onHeap(array) {
  const copy = heap.alloc(array.constructor, array.length);
  copy.set(array);
  return copy;
}

function outcome(result, first) {
  if (typeof result === "number") return Float64Array.of(result);
  return Float64Array.from(typeof result === "function" ? result() : (first.data ?? first));
}
