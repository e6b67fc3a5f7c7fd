/** A worker of a shared heap: the other side of team.ts. It is started from this text, so it can import nothing. */

// eslint-disable-next-line @typescript-eslint/no-unused-vars -- spawn.ts appends the call.
function serve({ memory, words, evidence, binary, places, spins, thread }, ready) {
  const instances = new Map();
  const raise = (...numbers) => {
    throw numbers;
  };
  const imports = { Math, nk: { memory, remainder: (a, b) => a % b, fail: raise, full() {}, fork() {} } };

  function runChunk(chunk) {
    const id = words[places.binaryId];
    if (!instances.has(id)) {
      const module = new WebAssembly.Module(binary.slice(0, words[places.binaryLength]));
      instances.set(id, new WebAssembly.Instance(module, imports).exports);
    }
    const [size, count] = [words[places.size], words[places.count] >>> 0];
    const run = instances.get(id)[`task${words[places.task]}`];
    run(words[places.scratch], words[places.frame], thread, chunk * size, Math.min(count, (chunk + 1) * size));
  }

  ready();
  for (let looks = 0, left; (left = Atomics.load(words, places.unclaimed)) >= 0; looks++) {
    if (left === 0 && looks > spins) Atomics.wait(words, places.unclaimed, 0);
    if (left === 0 || Atomics.compareExchange(words, places.unclaimed, left, left - 1) !== left) continue;
    // The job is read only now: until this chunk is finished, no other job can replace it.
    const chunk = words[places.chunks] - left;
    let ended = 1;
    try {
      runChunk(chunk);
    } catch (thrown) {
      const [message, ...values] = Array.isArray(thrown) ? thrown : [-1];
      words[places.failures + 2 * thread + 1] = message;
      evidence[thread].set(values);
      Atomics.store(words, places.failures + 2 * thread, chunk + 1);
      ended += Atomics.exchange(words, places.unclaimed, 0);
    }
    Atomics.sub(words, places.unfinished, ended);
    Atomics.notify(words, places.unfinished);
    looks = 0;
  }
}
