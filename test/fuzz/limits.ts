/** Size limits so low that the fuzzer's small programs get outlined, stored and cut, as large ones are. */
import { TARGETS, type Targets } from "../../src/target/targets.ts";

export const LOWERED: Targets = {
  ...TARGETS,
  shared: {
    ...TARGETS.shared,
    inlining: { large: 12, crowded: 60, small: 4, depth: 3 },
    sharing: { copies: 0, leastSize: 8, sizePerScalar: 0 },
    longestChain: 2,
    functionSize: 150,
    leastGrowth: 40,
  },
  javascript: { ...TARGETS.javascript, functionSize: 64, partSize: 45, growth: 36, heldCoefficients: 8 },
  webassembly: {
    ...TARGETS.webassembly,
    nests: { ...TARGETS.webassembly.nests, worthwhile: 1.5 },
    blocking: { leastRows: 2, leastDepth: 1, mostDepth: 20, cachedBytes: 0, leastSharedPanels: 1, mostPanels: 2 },
  },
};
