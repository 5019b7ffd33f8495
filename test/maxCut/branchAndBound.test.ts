import { expect, test } from "@jest/globals";
import { corridorModel } from "../../src/core/solvers/engines/maxCut/corridorModel.js";
import { bandOrder, bandwidthOf } from "../../src/core/solvers/engines/maxCut/bandOrder.js";
import { branchAndBound, SearchTree } from "../../src/core/solvers/engines/maxCut/branchAndBound.js";
import { Annealer } from "../../src/core/solvers/engines/maxCut/annealer.js";
import { costOfSpins } from "../../src/core/solvers/engines/maxCut/isingModel.js";
import { mergeModel, simplify, unmergeSpins } from "../../src/core/solvers/engines/maxCut/merges.js";
import { planFor } from "../../src/core/solvers/engines/maxCut/semidefinite/bounder.js";
import { atMost, runToEnd } from "../../src/core/solvers/steps.js";
import { randomCorridor } from "../support/randomCorridor.js";
import { recordingSearch } from "../support/search.js";
import { bruteForce, randomModel, smallModel } from "./isingModels.js";

const rootOf = (model) => runToEnd(simplify(model, bandOrder(model)));

/** The greatest bound is the last, so a sound end means that every earlier stop was sound too. */
function expectProof(model, search, optimum) {
  expect([search.lowerBound, search.bestCost]).toEqual([optimum, optimum]);
  expect(costOfSpins(model, search.best())).toBe(optimum);
}

const modelOfCorridor = (seed, lines, longest) =>
  runToEnd(
    corridorModel(randomCorridor(seed, { lines, stations: lines + longest, longest, pins: 0.05 }).lines),
  ).model;

test("proves the optimum of small models", () => {
  for (let seed = 0; seed < 200; seed++) {
    const model = smallModel(seed);
    const search = recordingSearch();
    runToEnd(branchAndBound(model, search));
    expectProof(model, search, bruteForce(model));
  }
});

test("simplifying keeps the optimum, and the cost of every choice", () => {
  let removed = 0;
  for (let seed = 0; seed < 200; seed++) {
    const model = smallModel(seed);
    const root = rootOf(model);
    const spins = new Int8Array(root.model.size).map((_, spin) => ((seed >> (spin % 8)) & 1 ? 1 : -1));
    expect(costOfSpins(model, unmergeSpins(root.merge, spins))).toBe(costOfSpins(root.model, spins));
    expect(bruteForce(root.model)).toBe(bruteForce(model));
    removed += model.size - root.model.size;
  }
  expect(removed).toBeGreaterThan(200);
});

test("the band order is narrow even with pins all along", () => {
  const model = modelOfCorridor(1, 1000, 12);
  expect(bandwidthOf(runToEnd(mergeModel(model, bandOrder(model))))).toBeLessThan(25);
});

// An incumbent that never polishes, and a plan with few cuts or no certificates, leave the work to the branching.
test.each([
  ["no cuts", { cuts: 0 }, 1e9, 16],
  ["few cuts", { cuts: 12 }, 1e9, 16],
  ["no memory for open branches", { cuts: 12 }, 0, 16],
  ["no memory for certificates", { matrixBytes: 0 }, 1e9, 6],
])("branching finds and proves the optimum with %s", (_name, cramped, spareBytes, size) => {
  for (let seed = 0; seed < 8; seed++) {
    const model = randomModel(seed, { size, density: 0.9, heaviest: 9, repelling: 0.8 });
    const search = recordingSearch();
    const incumbent = {
      *consider(spins) {
        search.offer(costOfSpins(model, spins), () => spins);
        yield 0;
      },
    };
    const root = rootOf(model);
    runToEnd(
      new SearchTree({ ...planFor(root.model, 1e9), ...cramped }, spareBytes, incumbent, search).explore(
        root,
      ),
    );
    expectProof(model, search, bruteForce(model));
  }
});

test("proves a corridor far past brute force, with the same spins each time", () => {
  const model = modelOfCorridor(2, 90, 70);
  const [first, second] = [recordingSearch(), recordingSearch()];
  runToEnd(branchAndBound(model, first));
  runToEnd(branchAndBound(model, second));
  expectProof(model, first, first.bestCost);
  expect(second.best()).toEqual(first.best());
  expect(first.fractions).toEqual(first.fractions.toSorted((a, b) => a - b));
  expect(first.fractions.at(-1)).toBe(1);
});

test.each([1, 2e6, 1e7, 2e7])("stopped after %i operations, it leaves a true answer and a gap", (work) => {
  const model = modelOfCorridor(3, 300, 200);
  const search = recordingSearch();
  runToEnd(atMost(work, branchAndBound(model, search)));
  expect(costOfSpins(model, search.best())).toBe(search.bestCost);
  expect(search.lowerBound).toBeLessThan(search.bestCost);
});

test("a branch's bound that is too high is not cut down to the best cost", () => {
  const model = randomModel(1, { size: 16, density: 0.9, heaviest: 9, repelling: 0.8 });
  const root = rootOf(model);
  const search = recordingSearch();
  const incumbent = new Annealer(model, search);
  // As if merging had added to the constant, so that every bound is 1,000 too high.
  const wrong = {
    ...root,
    model: { ...root.model, constant: root.model.constant + 1000 * model.divisor },
  };
  runToEnd(new SearchTree(planFor(root.model, 1e9), 1e9, incumbent, search).explore(wrong));
  expect(search.lowerBound).toBeGreaterThan(search.bestCost);
});

test("a long corridor that does not fit the memory keeps the bound of packed cycles, and is not proven", () => {
  const model = modelOfCorridor(4, 300, 16);
  const [roomy, cramped] = [recordingSearch(), recordingSearch({ memoryBytes: 1e6 })];
  runToEnd(branchAndBound(model, roomy));
  runToEnd(branchAndBound(model, cramped));
  expectProof(model, roomy, roomy.bestCost);
  expect(cramped.lowerBound).toBeLessThan(roomy.bestCost);
  expect(cramped.lowerBound).toBeGreaterThan(0.5 * roomy.bestCost);
});
