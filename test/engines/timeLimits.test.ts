import { expect, test } from "@jest/globals";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { solve } from "../../src/host/solve.js";
import { randomNetwork } from "../support/randomNetwork.js";
import { withRandomWishes } from "../support/randomWishes.js";
import { tickingHost } from "../support/tickingHost.js";

/** The corridors one after another, with no line between them. */
function inARow(...corridors) {
  const row = { kind: "corridor", stations: [], lines: [] };
  for (const { stations, lines } of corridors) {
    const shift = row.stations.length;
    for (const { from, to } of lines)
      row.lines.push({ id: `L${row.lines.length}`, from: from + shift, to: to + shift });
    for (let at = 1; at <= stations.length; at++) row.stations.push(String(shift + at));
  }
  return row;
}

const random = (lines, seed) => generateCorridor({ family: "random", lines, seed });
const network = randomNetwork(3, { columns: 4, rows: 3, lines: 9, length: 7, multiplicity: 5 });

test.each([
  ["a band", generateCorridor({ family: "band", lines: 60, multiplicity: 22, seed: 1 }), {}],
  ["several hard parts", inARow(random(75, 1), random(30, 2), random(80, 3)), {}],
  ["a network", network, {}],
  ["a network with wishes", withRandomWishes(network, 1, 1), {}],
  ["a network against an earlier map", network, { keep: { instance: network } }],
])("the proven layout of %s is the same under any time limit and load", async (_, instance, options) => {
  const solveWith = (msPerReading, timeLimitSeconds) =>
    solve(instance, { ...options, threads: 1, host: tickingHost(msPerReading), timeLimitSeconds });
  const free = await solveWith(0.001, Infinity);
  expect(free.status).toBe("OPTIMAL");
  // Next, a machine so fast that the limit is below every prediction, and a slow one with hardly any time to spare.
  const fast = await solveWith(1e-9, 0.001);
  const slow = await solveWith(1, 1.3 * ((await solveWith(1, Infinity)).solveMs / 1000));
  for (const { status, tracks, algorithm } of [fast, slow])
    expect({ status, tracks, algorithm }).toEqual({
      status: "OPTIMAL",
      tracks: free.tracks,
      algorithm: free.algorithm,
    });
});

test("under a short limit, each of several hard parts gets a good layout and a close bound", async () => {
  const parts = [1, 2, 3].map((seed) => random(200, seed));
  const solution = await solve(inARow(...parts), { host: tickingHost(), timeLimitSeconds: 2.5 });
  const quick = await solve(inARow(...parts), { algorithm: "HEURISTIC" });
  expect(solution.stoppedBy).toBe("TIME_LIMIT");
  expect(solution.cost).toBeLessThanOrEqual(1.001 * quick.cost);
  // Were one part left with the bound of annealing, a third of that gap would remain.
  expect(solution.cost - solution.lowerBound).toBeLessThan((quick.cost - quick.lowerBound) / 4);
});

test("a plain problem that is too hard to prove does not starve the search that grants the wishes", async () => {
  const crowded = randomNetwork(3, { columns: 3, rows: 3, lines: 42, length: 6, multiplicity: 14 });
  const stop = new AbortController();
  // Each of the two stages fills half of the progress.
  const onProgress = ({ fraction }) => fraction >= 0.5 && stop.abort();
  const solution = await solve(withRandomWishes(crowded, 1, 1), {
    threads: 1,
    signal: stop.signal,
    onProgress,
  });
  expect(solution).toMatchObject({ status: "FEASIBLE", stoppedBy: "CANCEL", wishCost: null });
});
