import { expect, test } from "@jest/globals";
import { DEFAULT_WEIGHTS, MODELS } from "../../src/core/model/costModel.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { beamSearch } from "../../src/core/solvers/engines/localSearch/beamSearch.js";
import { LocalSearch } from "../../src/core/solvers/engines/localSearch/localSearch.js";
import { generateCorridor } from "../../src/core/solvers/generateCorridor.js";
import { NetworkPart } from "../../src/core/solvers/network/networkPart.js";
import { reduceNetwork } from "../../src/core/solvers/network/reduction/reduceNetwork.js";
import { solveNetwork } from "../../src/core/solvers/network/solveNetwork.js";
import { costOf } from "../../src/core/solvers/network/stretches.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { recordingSearch } from "../support/search.js";
import { finish, randomProblem } from "./oracle.js";

const MEDIUM = { columns: 5, rows: 4, lines: 12, length: 8, multiplicity: 7, oddities: 0.1 };

test.each(MODELS)("annealing under %s keeps count of its cost, and breaks no rule", (model) => {
  for (let seed = 0; seed < 10; seed++) {
    const problem = randomProblem(seed, model, MEDIUM);
    const { parts, first } = finish(reduceNetwork(problem.topology, problem));
    parts.forEach((graph, at) => {
      const part = new NetworkPart(graph, first[at]);
      const last = finish(finish(LocalSearch.of(part, seed)).anneal(50_000, 3));
      expect(costOf(graph, part.best)).toBe(part.cost);
      expect(costOf(graph, last)).toBeLessThan(Infinity);
    });
  }
});

test("on a crowded corridor, beam search is far ahead of rerouting each line", () => {
  const topology = topologyOf(generateCorridor({ family: "band", lines: 150, multiplicity: 10, seed: 1 }));
  const { parts, first } = finish(reduceNetwork(topology, { model: "WEIGHTED", weights: DEFAULT_WEIGHTS }));
  const part = new NetworkPart(parts[0], first[0]);
  finish(finish(LocalSearch.of(part, 0)).descend());
  const swept = finish(beamSearch(part.graph, 32, seededRandom(1)));
  expect(swept.map((order) => order.toSorted())).toEqual(part.best.map((order) => order.toSorted()));
  expect(costOf(part.graph, swept)).toBeLessThan(part.cost / 3);
});

test("auto has the layout of heuristic before it raises the first bound", async () => {
  const problem = randomProblem(3, "WEIGHTED", {
    columns: 4,
    rows: 3,
    lines: 36,
    length: 7,
    multiplicity: 12,
  });
  const pricing = { ...problem, weights: DEFAULT_WEIGHTS };
  const [heuristic, auto] = [recordingSearch(), recordingSearch()];
  await solveNetwork({ ...pricing, algorithm: "HEURISTIC" }, heuristic);
  auto.shouldStop = async () => auto.bestCost <= heuristic.bestCost || auto.lowerBound > heuristic.lowerBound;
  await solveNetwork({ ...pricing, algorithm: "AUTO" }, auto);
  expect(auto.bestCost).toBeLessThanOrEqual(heuristic.bestCost);
});
