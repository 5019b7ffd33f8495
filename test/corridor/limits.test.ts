import { describe, expect, test } from "@jest/globals";
import { INPUTS } from "../../bench/limits/inputs.js";
import { DEFAULT_WEIGHTS, MODELS } from "../../src/core/model/costModel.js";
import { countLayout } from "../../src/core/model/countLayout.js";
import { describeInstance } from "../../src/core/model/limits.js";
import { buildTopology, topologyOf } from "../../src/core/model/topology.js";
import { findInstanceFaults } from "../../src/core/model/validateInstance.js";
import { CheckedSearch } from "../../src/core/solvers/checkedSearch.js";
import { firstSides } from "../../src/core/solvers/corridor/corridorPart.js";
import { stationOrder } from "../../src/core/solvers/corridor/intervals.js";
import { layOutSides } from "../../src/core/solvers/corridor/layoutFromSides.js";
import { crossingsOfSides } from "../../bench/allAssignments.js";
import { effortOf } from "../../src/core/solvers/effort.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { solveNetwork } from "../../src/core/solvers/network/solveNetwork.js";
import { solve } from "../../src/host/solve.js";
import { resolveOptions } from "../../src/core/solvers/solveOptions.js";
import { Pacer, runToEnd, WORK_PER_STEP } from "../../src/core/solvers/steps.js";
import { nodeHost } from "../../src/host/nodeHost.js";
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

describe("the time that an input's size needs", () => {
  const stations = new Array(2_000_000).fill("stop");
  // Its first line has no id. The validation comes after the refusal, so that fault shows that it was admitted.
  const lines = Array.from({ length: 1_000_000 }, (_, at) => ({
    id: at ? `L${at}` : "",
    from: at + 1,
    to: at + 2,
  }));
  const corridor = { kind: "corridor", stations, lines };
  const refusalOf = (instance, options) => solve(instance, options).catch(({ message }) => message);
  const ADMITTED = /^lines\[0\]\.id: /;

  test("is named in the refusal, is enough, and is the same on a slow machine", async () => {
    const message = await refusalOf(corridor, { timeLimitSeconds: 5 });
    const seconds = Number(/^time limit: .* at least (\d+) s$/.exec(message)[1]);
    let ms = 0;
    const slow = { ...nodeHost, now: () => (ms += 1000) };
    expect(await refusalOf(corridor, { timeLimitSeconds: seconds - 1, host: slow })).toBe(message);
    expect(await refusalOf(corridor, { timeLimitSeconds: seconds, host: slow })).toMatch(ADMITTED);
  });

  test("is never more than the command's default", async () => {
    const longer = corridor.lines.map((line) => ({ ...line, to: line.from + 19 }));
    const wishes = [{ between: [3, 4], left: "L1", right: "L2" }];
    const largest = { ...corridor, lines: longer, wishes };
    expect(await refusalOf(largest, { timeLimitSeconds: 119 })).toMatch(/at least 120 s$/);
    expect(await refusalOf(largest, { timeLimitSeconds: 120 })).toMatch(ADMITTED);
  });
});

test("a layout that cannot fit the host's heap is refused", async () => {
  const host = { ...nodeHost, heapBytes: () => 2 ** 25 };
  await expect(solve(INPUTS["two-lines"](0.5), { host })).rejects.toThrow("this process can get only 32 MiB");
});

test("validating, numbering and laying out come in steps, however long the input", () => {
  const [corridor, network] = [INPUTS["long-band"](0.02), INPUTS["long-trunk"](0.01)];
  const phases = [
    ...[corridor, network].flatMap((instance) => [findInstanceFaults(instance), buildTopology(instance)]),
    layOutSides(corridor.lines, new Uint8Array(2 * corridor.lines.length), corridor.stations.length - 1),
  ];
  for (const phase of phases) {
    const steps = [...phase];
    expect(steps.length).toBeGreaterThan(15);
    expect(Math.max(...steps)).toBeLessThan(2 * WORK_PER_STEP);
  }
});

test("work that must go on after the stop still lets timers and signals run", async () => {
  let turns = 0;
  const pacer = new Pacer({ host: nodeHost, shouldStop: async () => ++turns === 1 });
  await pacer.pause();
  await pacer.pause();
  expect([turns, pacer.stopped]).toEqual([2, true]);
});

test("the slower the start was, the more time is kept for the finish", () => {
  const corridor = corridorOf([1, 2]);
  const options = resolveOptions(corridor, { timeLimitSeconds: 1000, host: { ...nodeHost, now: () => 0 } });
  const keptAfter = (setupMs) => {
    const search = new CheckedSearch(corridor, options, topologyOf(corridor), undefined, -setupMs);
    search.reserveForFinish({ setupMs: 20_000, finishMs: 50_000 });
    return 1_000_000 - setupMs - search.remainingMs();
  };
  expect(keptAfter(10_000)).toBeGreaterThan(25_000);
  expect(keptAfter(10_000)).toBeLessThan(50_000);
  expect(keptAfter(60_000)).toBeGreaterThan(150_000);
});

test("the estimate knows that lines cost more to count where many tracks meet", () => {
  const [hub, trunk] = [INPUTS.hub(0.05), INPUTS["wide-trunk"](0.002)];
  const [atHub, onTrunk] = [hub, trunk].map(
    (instance) => effortOf(instance, describeInstance(instance), resolveOptions(instance)).finishMs,
  );
  expect(describeInstance(hub).layoutSize).toBeLessThan(describeInstance(trunk).layoutSize);
  expect(atHub).toBeGreaterThan(5 * onTrunk);
});

test("a network whose sizes alone pass the memory limit is refused before it is validated", async () => {
  const network = { ...INPUTS["wide-trunk"](0.03), nodes: [] };
  await expect(solve(network, { memoryLimitBytes: 2 ** 20 })).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringMatching(/needs at least \d+ MiB/),
  });
});
