import { expect, test } from "@jest/globals";
import { cleanCopies } from "../../bench/networks/copies.js";
import { DEFAULT_WEIGHTS, MODELS } from "../../src/core/model/costModel.js";
import { topologyOf } from "../../src/core/model/topology.js";
import * as kernel from "../../src/core/solvers/engines/localSearch/annealing/kernel.js";
import { beamSearch } from "../../src/core/solvers/engines/localSearch/beamSearch.js";
import { anneal, descend, load } from "../../src/core/solvers/engines/localSearch/localSearch.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { costOf } from "../../src/core/solvers/network/arrangements.js";
import { NetworkPart } from "../../src/core/solvers/network/networkPart.js";
import { reduceNetwork } from "../../src/core/solvers/network/reduction/reduceNetwork.js";
import { solveNetwork } from "../../src/core/solvers/network/solveNetwork.js";
import { counted } from "../../src/core/solvers/network/threads/jobs.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { recordingSearch } from "../support/search.js";
import { finish, randomProblem } from "./oracle.js";

const MEDIUM = { columns: 5, rows: 4, lines: 12, length: 8, multiplicity: 7, oddities: 0.1 };

function* partsUnder(model) {
  for (let seed = 0; seed < 10; seed++) {
    const problem = randomProblem(seed, model, MEDIUM);
    const { parts, first } = finish(reduceNetwork(problem.topology, problem));
    yield* parts.map((graph, at) => new NetworkPart(graph, first[at]));
  }
}

test.each(MODELS)("annealing under %s keeps count of its cost, and breaks no rule", (model) => {
  for (const part of partsUnder(model)) {
    const { search, rows } = finish(load(kernel, part, 1));
    for (const temperature of [30, 3, 0]) kernel.anneal(search, 20_000, temperature);
    const [best, last] = [rows.map((row) => row.best), rows.map((row) => row.kept)];
    expect(costOf(part.graph, best)).toBe(part.cost - kernel.gainOf(search));
    expect(costOf(part.graph, last)).toBeLessThan(Infinity);
  }
});

test.each(MODELS)("under %s, WebAssembly and its source take the same steps", (model) => {
  for (const { graph, best } of partsUnder(model)) {
    const [compiled, source] = [true, false].map((isCompiled) => {
      const part = new NetworkPart(graph, best);
      const run = finish(counted(anneal(part, { seed: 1, work: 50_000, heat: 3 }, isCompiled)));
      return { ...run, best: part.best };
    });
    expect(compiled).toEqual(source);
  }
});

test("on a crowded corridor, beam search is far ahead of rerouting each line", () => {
  const topology = topologyOf(generateCorridor({ family: "band", lines: 150, multiplicity: 10, seed: 1 }));
  const { parts, first } = finish(reduceNetwork(topology, { model: "WEIGHTED", weights: DEFAULT_WEIGHTS }));
  const part = new NetworkPart(parts[0], first[0]);
  finish(descend(part));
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

test("the first tries prove many easy parts as they prove one, before any annealing", async () => {
  const one = randomProblem(1, "WEIGHTED", MEDIUM);
  const solved = async (instance) => {
    const search = recordingSearch();
    const problem = { ...one, instance, topology: topologyOf(instance), weights: DEFAULT_WEIGHTS };
    await solveNetwork({ ...problem, mostWork: 0 }, search);
    return [search.lowerBound, search.bestCost];
  };
  const [, cost] = await solved(cleanCopies(one.instance, 1));
  expect(await solved(cleanCopies(one.instance, 30))).toEqual([30 * cost, 30 * cost]);
});
