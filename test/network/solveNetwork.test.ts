import { describe, expect, test } from "@jest/globals";
import { solve } from "../../src/index.js";
import { DEFAULT_WEIGHTS, MODELS } from "../../src/core/model/costModel.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { NetworkPart } from "../../src/core/solvers/network/networkPart.js";
import { reduceNetwork } from "../../src/core/solvers/network/reduction/reduceNetwork.js";
import { solveNetwork } from "../../src/core/solvers/network/solveNetwork.js";
import { randomCorridor } from "../support/randomCorridor.js";
import { randomNetwork } from "../support/randomNetwork.js";
import { recordingSearch } from "../support/search.js";
import { countedCost, finish, randomProblem } from "./oracle.js";

const MEDIUM = { columns: 5, rows: 4, lines: 10, length: 8, multiplicity: 5, oddities: 0.1 };
const crowded = (multiplicity) => ({ columns: 3, rows: 3, lines: 3 * multiplicity, length: 6, multiplicity });

describe.each([40, 200])("%d lines on a track", (multiplicity) => {
  test.each(MODELS)(
    "give a valid layout and a bound under %s, wherever the search is stopped",
    async (model) => {
      const problem = randomProblem(3, model, crowded(multiplicity));
      expect(Math.max(...problem.topology.tracks.map(({ lines }) => lines.length))).toBe(multiplicity);
      const costs = [];
      for (const stopAfter of [0, 30]) {
        const search = recordingSearch({ stopAfter, memoryBytes: 2 ** 27 });
        await solveNetwork(problem, search);
        expect(countedCost(problem, search.best())).toBe(search.bestCost);
        expect(search.lowerBound).toBeLessThanOrEqual(search.bestCost);
        costs.push(search.bestCost);
      }
      expect(costs[1]).toBeLessThan(costs[0]);
    },
  );
});

test.each(["FPT", "ILP"])("%s refuses a part that is too large, and names what fits", async (algorithm) => {
  await expect(
    solve(randomNetwork(3, crowded(14)), { algorithm, memoryLimitBytes: 2 ** 22 }),
  ).rejects.toMatchObject({
    code: "TOO_LARGE_FOR_ALGORITHM",
    message: expect.stringMatching(/up to 14 lines.*4 MiB; use auto or heuristic/),
  });
});

test("without memory for a proof or a time limit, the search ends by itself", async () => {
  const solution = await solve(randomNetwork(3, crowded(6)), { memoryLimitBytes: 2 ** 16 });
  expect(solution).toMatchObject({ status: "FEASIBLE", algorithm: "PAIRWISE_RELAXATION" });
  expect(solution.lowerBound).toBeGreaterThan(0);
});

test("a network whose statement does not fit in memory is refused", async () => {
  const problem = randomProblem(3, "WEIGHTED", MEDIUM);
  for (const track of problem.topology.tracks) track.lines = [...Array(2000).keys()];
  await expect(solveNetwork(problem, recordingSearch({ memoryBytes: 2 ** 20 }))).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
  });
});

test("a cancel ends HiGHS and keeps the best layout", async () => {
  const cancel = new AbortController();
  const network = randomNetwork(3, crowded(9));
  const heuristic = await solve(network, { algorithm: "HEURISTIC" });
  let shown;
  const onProgress = ({ lowerBound, bestCost }) => {
    if (lowerBound <= heuristic.lowerBound) return;
    shown ??= bestCost;
    cancel.abort();
  };
  const solution = await solve(network, { algorithm: "ILP", signal: cancel.signal, onProgress });
  expect(solution).toMatchObject({ status: "FEASIBLE", stoppedBy: "CANCEL" });
  expect(solution.cost).toBeLessThanOrEqual(shown);
});

test("costs far above 2^36 are not mistaken for a broken rule", async () => {
  // Two bundles run through three junctions, and must cross at one. The middle one has the fewest ports.
  const [nodes, tracks, lines] = [[], [], []];
  const node = (x, y) =>
    nodes[nodes.push({ id: `n${nodes.length}`, position: [10 + x / 100, 10 + y / 100] }) - 1];
  const bundle = (size) =>
    Array.from({ length: size }, () => lines[lines.push({ id: `L${lines.length}` }) - 1]);
  const lay = (a, b, own) =>
    tracks.push({ from: a.id, to: b.id, course: [a.position, b.position], lines: own });
  const [first, second, junctions] = [bundle(1000), bundle(1000), [node(0, 0), node(3, 0), node(6, 0)]];
  lay(node(-1, 1), junctions[0], first);
  lay(node(-1, -1), junctions[0], second);
  lay(junctions[0], junctions[1], [...first, ...second]);
  lay(junctions[1], junctions[2], [...first, ...second]);
  lay(junctions[2], node(7, -1), first);
  lay(junctions[2], node(7, 1), second);
  [97, 73, 97].forEach((stubs, at) => {
    for (let stub = 0; stub < stubs; stub++) lay(junctions[at], node(3 * at + stub / 200, 1), bundle(1));
  });
  const weights = { junctionSwap: 1000, junctionSplit: 1000, junctionSeparation: 0, stationSeparation: 0 };
  const solution = await solve({ kind: "network", nodes, tracks, lines }, { weights });
  expect(solution).toMatchObject({ status: "OPTIMAL", cost: 75e9 });
});

test("a bound above a counted cost is a fault, whichever comes first", () => {
  const { parts, first } = finish(
    reduceNetwork(topologyOf(randomNetwork(4, MEDIUM)), { model: "WEIGHTED", weights: DEFAULT_WEIGHTS }),
  );
  const part = new NetworkPart(parts[0], first[0]);
  expect(() => part.prove(part.cost + 1)).toThrow(/above the cost/);
  part.prove(part.cost);
  expect(() => part.offer(part.best, part.cost - 1)).toThrow(/above the cost/);
});

test.each(MODELS)("the proven layout under %s does not depend on threads or pauses", async (model) => {
  for (let seed = 0; seed < 5; seed++) {
    const network = randomNetwork(seed, MEDIUM);
    const first = await solve(network, { model, threads: 1 });
    const second = await solve(network, {
      model,
      threads: 4,
      timeLimitSeconds: 1e6,
      onProgress: (progress) => progress.solution(),
    });
    expect([first.status, first.tracks]).toEqual(["OPTIMAL", second.tracks]);
  }
});

test("the search goes on from a given layout", async () => {
  const problem = randomProblem(3, "WEIGHTED", MEDIUM);
  const [full, fresh, resumed] = [
    recordingSearch(),
    ...[0, 0].map((stopAfter) => recordingSearch({ stopAfter })),
  ];
  await solveNetwork(problem, full);
  await solveNetwork(problem, fresh);
  await solveNetwork({ ...problem, start: full.best() }, resumed);
  expect(fresh.bestCost).toBeGreaterThan(full.bestCost);
  expect(resumed.bestCost).toBe(full.bestCost);
});

test("with all weights zero, any layout is optimal", async () => {
  const weights = Object.fromEntries(Object.keys(DEFAULT_WEIGHTS).map((name) => [name, 0]));
  expect(await solve(randomNetwork(1, crowded(40)), { weights })).toMatchObject({
    status: "OPTIMAL",
    cost: 0,
  });
});

test("on corridors with pins it agrees with the corridor solvers", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const instance = randomCorridor(seed, { lines: 14, stations: 10, pins: (seed % 3) / 4 });
    const problem = {
      instance,
      topology: topologyOf(instance),
      model: "PERIPHERY",
      weights: DEFAULT_WEIGHTS,
      algorithm: "AUTO",
    };
    const search = recordingSearch();
    await solveNetwork(problem, search);
    const { cost } = await solve(instance);
    expect([search.lowerBound, countedCost(problem, search.best())]).toEqual([cost, cost]);
    if (seed < 2)
      expect(await solve(instance, { algorithm: "ILP" })).toMatchObject({ status: "OPTIMAL", cost });
  }
});
