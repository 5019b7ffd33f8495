import { describe, expect, test } from "@jest/globals";
import { solve } from "../../src/index.js";
import { DEFAULT_WEIGHTS, MODELS } from "../../src/model/costModel.js";
import { topologyOf } from "../../src/model/topology.js";
import { boundByHighs } from "../../src/solvers/network/highs/solveByHighs.js";
import { Part } from "../../src/solvers/network/part.js";
import { reduceNetwork } from "../../src/solvers/network/reduction/reduceNetwork.js";
import { solveNetwork } from "../../src/solvers/network/solveNetwork.js";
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
      for (const stopAfter of [0, 30]) {
        const search = recordingSearch({ stopAfter, memoryBytes: 2 ** 27 });
        await solveNetwork(problem, search);
        expect(countedCost(problem, search.best())).toBe(search.bestCost);
        expect(search.lowerBound).toBeLessThanOrEqual(search.bestCost);
      }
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
  expect(solution).toMatchObject({ status: "FEASIBLE", algorithm: "HEURISTIC" });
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
  const onProgress = ({ lowerBound }) => lowerBound > heuristic.lowerBound && cancel.abort();
  const solution = await solve(network, { algorithm: "ILP", signal: cancel.signal, onProgress });
  expect(solution).toMatchObject({ status: "FEASIBLE", stoppedBy: "CANCEL" });
  expect(solution.cost).toBeLessThanOrEqual(heuristic.cost);
});

test("HiGHS beside the other methods raises the bound and leaves the arrangement alone", async () => {
  const network = randomNetwork(4, { ...MEDIUM, multiplicity: 4 });
  const {
    parts: graphs,
    first,
    constant,
  } = finish(reduceNetwork(topologyOf(network), { model: "WEIGHTED", weights: DEFAULT_WEIGHTS }));
  const parts = graphs.map((graph, part) => new Part(graph, first[part]));
  const { cost } = await solve(network);
  const stop = boundByHighs(parts, 2 ** 30);
  const bound = () => parts.reduce((sum, part) => sum + part.lowerBound, constant);
  while (bound() < cost) await new Promise((resolve) => setTimeout(resolve, 10));
  await stop();
  expect(bound()).toBe(cost);
  expect(parts.map(({ best }) => best)).toEqual(first);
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
