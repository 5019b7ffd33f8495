import { IsingModelBuilder } from "../../src/core/solvers/engines/maxCut/corridorModel.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { SpinState } from "../../src/core/solvers/engines/maxCut/annealer.js";
import { runToEnd } from "../../src/core/solvers/steps.js";

/** A model whose cost is the weight of the couplings it breaks. Spins are coupled within `reach`. */
export function randomModel(seed, { size, density = 0.6, heaviest = 3, reach = size, repelling = 0.5 }) {
  const random = seededRandom(seed);
  const builder = new IsingModelBuilder(size, 2);
  for (let a = 0; a < size; a++) {
    for (let b = Math.max(a - reach, 0); b < a; b++) {
      if (random() >= density) continue;
      const weight = 1 + Math.floor(random() * heaviest);
      builder.couple(a, b, random() < repelling ? weight : -weight);
      builder.constant += weight;
    }
  }
  return runToEnd(builder.build());
}

/** Small models of every shape: empty, sparse, dense, with even and with very uneven weights. */
export function smallModel(seed) {
  const density = [0.15, 0.4, 0.7, 1][seed % 4];
  const heaviest = [1, 3, 100000][seed % 3];
  return randomModel(seed, { size: seed % 17, density, heaviest, repelling: seed % 5 === 0 ? 1 : 0.5 });
}

/** By trying every choice, in Gray code order. */
export function bruteForce(model) {
  const state = new SpinState(model, new Int8Array(model.size).fill(1));
  let least = state.cost;
  for (let step = 1; step < 2 ** (model.size - 1); step++) {
    state.flip(31 - Math.clz32(step & -step));
    least = Math.min(least, state.cost);
  }
  return least;
}
