import { expect, test } from "@jest/globals";
import { IsingModelBuilder } from "../../src/core/solvers/engines/maxCut/corridorModel.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { Certifier } from "../../src/core/solvers/engines/maxCut/semidefinite/certificate.js";
import { CUT_STRIDE, writeCut } from "../../src/core/solvers/engines/maxCut/semidefinite/point.js";
import { runToEnd } from "../../src/core/solvers/steps.js";
import { bruteForce, randomModel } from "./isingModels.js";

function dualOf(model, cutList, forces, radial) {
  const cuts = new Int32Array(cutList.length * CUT_STRIDE);
  cutList.forEach((literals, index) => writeCut(cuts, index, literals));
  return {
    model,
    cuts,
    cutCount: cutList.length,
    forces: Float32Array.from(forces),
    radial: Float32Array.from(radial),
  };
}

/** All spins repel each other, and the cost is the pairs that are equal. */
function clique(size) {
  const builder = new IsingModelBuilder(size, 2);
  for (let a = 0; a < size; a++) for (let b = 0; b < a; b++) builder.couple(a, b, 1);
  builder.constant = (size * (size - 1)) / 2;
  return runToEnd(builder.build());
}

const certify = (dual, memoryBytes = 1e6) => runToEnd(new Certifier(memoryBytes).bound(dual, 1e-3, -1e9));

test("whatever the multipliers, the bound is not above the optimum", () => {
  const random = seededRandom(1);
  const certifier = new Certifier(1e6);
  for (let seed = 0; seed < 400; seed++) {
    const size = 2 + (seed % 11);
    const model = randomModel(seed, { size, reach: 1 + (seed % 7) });
    const cuts = Array.from({ length: seed % 6 }, (_, index) =>
      Array.from({ length: 3 + 2 * (index % 3) }, () => Math.floor(random() * 2 * size)),
    );
    const forces = cuts.map(() => 3 * random() - 1);
    const radial = Array.from({ length: size }, () => 4 - 12 * random());
    const bound = runToEnd(certifier.bound(dualOf(model, cuts, forces, radial), 1e-3, -1e9));
    expect(bound).toBeGreaterThan(-1e9);
    expect(bound).toBeLessThanOrEqual(bruteForce(model));
  }
});

test.each([
  [3, 1],
  [5, 4],
  [7, 9],
])("the cut over a clique of %i proves its optimum of %i, from just below", (size, optimum) => {
  const literals = Array.from({ length: size }, (_, spin) => 2 * spin);
  const bound = certify(dualOf(clique(size), [literals], [1], Array(size).fill(-1)));
  expect(bound).toBeLessThan(optimum);
  expect(bound).toBeGreaterThan(optimum - 0.01);
});

test("a cut that names a spin twice weighs it twice", () => {
  // (2a + b + c + d)² ≥ 1 is this model's cost, doubled, plus 1.
  const builder = new IsingModelBuilder(4, 2);
  for (let a = 1; a < 4; a++) for (let b = 0; b < a; b++) builder.couple(a, b, b === 0 ? 2 : 1);
  builder.constant = 3;
  const bound = certify(dualOf(runToEnd(builder.build()), [[0, 0, 2, 4, 6]], [1], [-4, -1, -1, -1]));
  expect(bound).toBeLessThan(0);
  expect(bound).toBeGreaterThan(-0.01);
});

test.each([NaN, Infinity, -Infinity, 1e30])("a multiplier of %d proves nothing", (value) => {
  expect(certify(dualOf(clique(3), [[0, 2, 4]], [1], [value, -1, -1]))).toBe(-Infinity);
  expect(certify(dualOf(clique(3), [[0, 2, 4]], [Math.abs(value)], [-1, -1, -1]))).toBe(-Infinity);
});

test("a matrix past the memory proves nothing", () => {
  expect(certify(dualOf(clique(3), [[0, 2, 4]], [1], [-1, -1, -1]), 50)).toBe(-Infinity);
});
