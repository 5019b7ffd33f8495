import { expect, test } from "@jest/globals";
import { IsingModelBuilder } from "../../src/core/solvers/engines/maxCut/corridorModel.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { Annealer, SpinState } from "../../src/core/solvers/engines/maxCut/annealer.js";
import { packCycles } from "../../src/core/solvers/engines/maxCut/cyclePacking.js";
import { costOfSpins } from "../../src/core/solvers/engines/maxCut/isingModel.js";
import { runSteps, runToEnd } from "../../src/core/solvers/steps.js";
import { recordingSearch } from "../support/search.js";
import { bruteForce, randomModel, smallModel } from "./isingModels.js";

async function anneal(model, search, { start = undefined, sweeps }) {
  await runSteps(new Annealer(model, search, start).anneal(sweeps), search);
  return search.best();
}

const randomSpins = (size, random) => Int8Array.from({ length: size }, () => (random() < 0.5 ? 1 : -1));

test("annealing finds the optimum of small models, and offers it at its true cost", async () => {
  for (let seed = 0; seed < 120; seed++) {
    const model = smallModel(seed);
    const search = recordingSearch();
    await anneal(model, search, { sweeps: 1000 });
    expect([seed, search.bestCost]).toEqual([seed, bruteForce(model)]);
    expect(costOfSpins(model, search.best())).toBe(search.bestCost);
  }
});

test("annealing that is stopped at once still offers something no worse than its start", async () => {
  const model = randomModel(1, { size: 300, reach: 10 });
  const start = await anneal(model, recordingSearch(), { sweeps: 200 });
  const search = recordingSearch({ stopAfter: 0 });
  await anneal(model, search, { start, sweeps: 1e9 });
  expect(search.bestCost).toBe(costOfSpins(model, start));
});

test("crossing two choices gives one no worse than either", () => {
  const random = seededRandom(1);
  for (let seed = 0; seed < 100; seed++) {
    const model = randomModel(seed, { size: 60, reach: 1 + (seed % 5) });
    const [ours, theirs] = [randomSpins(60, random), randomSpins(60, random)];
    const state = new SpinState(model, ours);
    state.crossWith(theirs);
    expect(state.cost).toBe(costOfSpins(model, state.spins));
    expect(state.cost).toBeLessThanOrEqual(Math.min(costOfSpins(model, ours), costOfSpins(model, theirs)));
  }
});

test("packed cycles never exceed the optimum, and come near it", async () => {
  let shares = 0;
  for (let seed = 0; seed < 200; seed++) {
    const model = smallModel(seed);
    const search = recordingSearch();
    runToEnd(packCycles(model, search));
    const optimum = bruteForce(model);
    expect(search.lowerBound).toBeLessThanOrEqual(optimum);
    if (optimum > 0) shares += search.lowerBound / optimum - 0.7;
  }
  expect(shares).toBeGreaterThan(0);
});

test.each([3, 4, 5, 9, 16])(
  "a ring of %i repelling spins is frustrated just when it is odd",
  async (size) => {
    const builder = new IsingModelBuilder(size, 2);
    for (let spin = 0; spin < size; spin++) builder.couple(spin, (spin + 1) % size, 7);
    builder.constant = 7 * size;
    const search = recordingSearch();
    runToEnd(packCycles(runToEnd(builder.build()), search));
    expect(search.lowerBound).toBe(size % 2 === 1 ? 7 : 0);
  },
);
