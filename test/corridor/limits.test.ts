import { describe, expect, test } from "@jest/globals";
import { DEFAULT_WEIGHTS, MODELS } from "../../src/model/costModel.js";
import { countLayout } from "../../src/model/countLayout.js";
import { topologyOf } from "../../src/model/topology.js";
import { firstSides } from "../../src/solvers/corridor/firstSides.js";
import { crossingsOfSides } from "../../src/solvers/corridor/overlaps.js";
import { stationOrder } from "../../src/solvers/corridor/stationOrder.js";
import { generateCorridor } from "../../src/solvers/generateCorridor.js";
import { solveNetwork } from "../../src/solvers/network/solveNetwork.js";
import { solve } from "../../src/solvers/solve.js";
import { runToEnd } from "../../src/solvers/steps.js";
import { corridorOf, randomCorridor } from "../support/randomCorridor.js";
import { recordingSearch } from "../support/search.js";

const hard = generateCorridor({ family: "random", lines: 120 });

describe.each(MODELS)("under %s", (model) => {
  test("leaving out the stations at which nothing happens changes neither the optimum nor the count", async () => {
    for (let seed = 0; seed < 25; seed++) {
      const corridor = randomCorridor(seed, { lines: 5, stations: 20, pins: (seed % 3) / 3 });
      const whole = recordingSearch();
      const problem = { instance: corridor, topology: topologyOf(corridor), model, weights: DEFAULT_WEIGHTS };
      await solveNetwork({ ...problem, algorithm: "AUTO" }, whole);
      const solution = await solve(corridor, { model, threads: 1 });
      expect(solution).toMatchObject({ status: "OPTIMAL", cost: whole.bestCost });
      expect(solution).toMatchObject(countLayout(corridor, solution.tracks, { model }));
      const restarted = await solve(corridor, { model, start: solution.tracks, timeLimitSeconds: 0 });
      expect(restarted.cost).toBe(solution.cost);
    }
  });
});

test("swaps at stations are listed at their places in the whole corridor", async () => {
  const wishes = [
    [3, 6, "A", "B"],
    [14, 17, "B", "A"],
  ].map(([from, to, left, right]) => ({ between: [from, to], left, right }));
  const corridor = { ...corridorOf([1, 20], [1, 20]), wishes };
  const solution = await solve(corridor, { model: "WEIGHTED" });
  expect(solution).toMatchObject({
    swaps: 1,
    ...countLayout(corridor, solution.tracks, { model: "WEIGHTED" }),
  });
});

test("the first answer costs what it claims", () => {
  for (let seed = 0; seed < 200; seed++) {
    const { lines } = randomCorridor(seed, { lines: 12, stations: 3 + (seed % 9), pins: (seed % 4) / 4 });
    const { sides, crossings } = runToEnd(firstSides(lines, stationOrder(lines)));
    expect(crossings.reduce((sum, count) => sum + count)).toBe(crossingsOfSides(lines, sides));
  }
});

test.each(["AUTO", "EXACT", "PERMUTATIONS"])(
  "%s proves a corridor of so many parts that they are joined",
  async (algorithm) => {
    const knot = corridorOf([1, 6], [1, 4], [2, 5], [3, 6]).lines;
    const lines = Array.from({ length: 4 * 1100 }, (_, line) => {
      const [{ from, to }, shift] = [knot[line % 4], 5 * (line >> 2)];
      return { id: `L${line}`, from: from + shift, to: to + shift };
    });
    const corridor = { kind: "corridor", stations: new Array(5 * 1100 + 1).fill("stop"), lines };
    expect(await solve(corridor, { algorithm })).toMatchObject({ status: "OPTIMAL", cost: 1100 });
  },
);

test.each([
  ["HEURISTIC", { algorithm: "heuristic" }],
  ["MEMORY_LIMIT", { memoryLimitBytes: 1000 }],
  ["TIME_LIMIT", { timeLimitSeconds: 0 }],
  ["CANCEL", { signal: AbortSignal.abort() }],
])("a result without a proof gives the reason %s", async (stoppedBy, options) => {
  expect(await solve(hard, options)).toMatchObject({ status: "FEASIBLE", stoppedBy });
});

test("a proof has no reason, whatever the algorithm", async () => {
  expect(await solve(corridorOf([1, 3], [2, 4]), { algorithm: "heuristic" })).not.toHaveProperty("stoppedBy");
});

test("an input too large for its time limit is refused, with the time that it needs", async () => {
  const line = { id: "A", from: 1, to: 2 };
  const stations = new Array(2_000_000).fill("stop");
  // Its ids repeat, which is not seen, as the refusal comes before the validation.
  const corridor = {
    kind: "corridor",
    stations,
    lines: new Array(1_000_000).fill(line).map((_, at) => ({ ...line, from: at + 1, to: at + 2 })),
  };
  await expect(solve(corridor, { timeLimitSeconds: 5 })).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(/^time limit: .* about \d+ s/),
  });
});
