import { tickingHost } from "./tickingHost.js";

/** A `Search` that records what a solver sends. `stopAfter` ends it after that many `shouldStop` calls. */
export function recordingSearch({ threads = 1, memoryBytes = 2 ** 31, stopAfter = Infinity } = {}) {
  let asked = 0;
  const search = {
    host: tickingHost(),
    threads,
    memoryBytes,
    bestCost: Infinity,
    lowerBound: 0,
    fractions: [],
    best: undefined,
    shouldStop: async () => ++asked > stopAfter,
    offer(cost, build) {
      if (cost < search.bestCost) Object.assign(search, { bestCost: cost, best: build });
    },
    prove(bound) {
      search.lowerBound = Math.max(search.lowerBound, bound);
    },
    advance: (fraction) => search.fractions.push(fraction),
  };
  return search;
}
