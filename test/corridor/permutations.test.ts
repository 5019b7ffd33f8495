import { describe, expect, test } from "@jest/globals";
import { describeInstance } from "../../src/core/model/limits.js";
import { allAssignments, crossingsOfSides } from "../../bench/allAssignments.js";
import { allPermutations } from "../../src/core/solvers/engines/permutations/allPermutations.js";
import { permutationSets } from "../../src/core/solvers/engines/permutations/permutationSets.js";
import { runProgram } from "../../src/core/solvers/engines/permutations/program.js";
import { pinnedSide } from "../../src/core/solvers/corridor/sides.js";
import { BENCHMARK_CORRIDORS, generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { solve } from "../../src/host/solve.js";
import { runToEnd } from "../../src/core/solvers/steps.js";
import { corridorOf, randomCorridor } from "../support/randomCorridor.js";
import { randomNetwork } from "../support/randomNetwork.js";
import { tickingHost } from "../support/tickingHost.js";

describe.each([
  ["permutations", allPermutations, 5],
  ["permutation-sets", permutationSets, 9],
])("%s", (algorithm, program, widest) => {
  const method = algorithm.toUpperCase().replace("-", "_");

  test("alone, it finds sides with the cost of brute force", () => {
    for (let seed = 0; seed < 400; seed++) {
      const corridor = randomCorridor(seed, {
        lines: 3 + (seed % 5),
        stations: 3 + (seed % 7),
        pins: (seed % 4) / 4,
      });
      if (describeInstance(corridor).multiplicity > widest) continue;
      const { lines } = corridor;
      const { cost, sides } = runToEnd(runProgram(program, lines));
      expect([seed, cost, crossingsOfSides(lines, sides)]).toEqual([seed, allAssignments(lines), cost]);
      expect(sides.every((side, end) => pinnedSide(lines, end) !== 1 - side)).toBe(true);
    }
  });

  test("does not take the paper's shortcut for starts", () => {
    const { lines } = corridorOf([2, 5], [4, 6], [3, 6], [1, 4], [2, 6]);
    expect(runToEnd(runProgram(program, lines)).cost).toBe(0);
  });

  test("proves what the sweep proves on longer corridors", async () => {
    for (let seed = 0; seed < 20; seed++) {
      const corridor =
        seed % 2 === 0
          ? generateCorridor({ family: "band", lines: 30, multiplicity: widest, seed })
          : randomCorridor(seed, { lines: 3 * widest, stations: 20, longest: 4, pins: (seed % 3) / 5 });
      if (describeInstance(corridor).multiplicity > widest + 1) continue;
      const { cost } = await solve(corridor, { algorithm: "fpt" });
      expect(await solve(corridor, { algorithm })).toMatchObject({
        status: "OPTIMAL",
        algorithm: method,
        cost,
      });
    }
  });

  test("refuses what does not fit, and what is no plain corridor", async () => {
    const band = (multiplicity) => generateCorridor({ family: "band", lines: 80, multiplicity });
    const tooLarge = {
      code: "TOO_LARGE_FOR_ALGORITHM",
      message: expect.stringMatching(`^${algorithm} needs.*auto`),
    };
    for (const multiplicity of [28, 40])
      await expect(solve(band(multiplicity), { algorithm })).rejects.toMatchObject(tooLarge);
    await expect(solve(band(widest), { algorithm, memoryLimitBytes: 1000 })).rejects.toMatchObject(tooLarge);
    await expect(solve(randomNetwork(1), { algorithm })).rejects.toThrow("only corridors");
    await expect(solve(band(3), { algorithm, model: "weighted" })).rejects.toThrow("only corridors");
  });

  test("stopped, it gives a layout and a true bound", async () => {
    const corridor = generateCorridor({
      family: "band",
      lines: 300,
      multiplicity: widest,
    });
    const { cost } = await solve(corridor);
    const stopped = await solve(corridor, { algorithm, host: tickingHost(0.01), timeLimitSeconds: 0.2 });
    expect(stopped).toMatchObject({ status: "FEASIBLE", stoppedBy: "TIME_LIMIT" });
    expect(stopped.lowerBound).toBeGreaterThan(0);
    expect(stopped.lowerBound).toBeLessThan(cost);
  });
});

describe("generators", () => {
  test("give the asked size and multiplicity, and another corridor for another seed", () => {
    for (const family of ["band", "random"]) {
      for (const [lines, multiplicity] of [
        [1, 1],
        [2, 1],
        [7, 7],
        [30, 1],
        [50, 9],
      ]) {
        const corridor = generateCorridor({ family, lines, multiplicity, seed: lines });
        expect(describeInstance(corridor)).toMatchObject({ lineCount: lines, multiplicity });
        expect(
          corridor.lines.every(({ from, to }) => from >= 1 && from < to && to <= corridor.stations.length),
        ).toBe(true);
      }
      expect(generateCorridor({ family, lines: 20, seed: 0 }).lines).not.toEqual(
        generateCorridor({ family, lines: 20 }).lines,
      );
    }
  });

  test("give the same corridors in every version", async () => {
    const costs = [];
    for (const { options } of BENCHMARK_CORRIDORS.filter(({ open }) => !open)) {
      const { status, cost } = await solve(generateCorridor(options));
      costs.push(status === "OPTIMAL" ? cost : status);
    }
    expect(costs).toEqual([0, 6, 9, 17, 27, 36, 44, 41, 62, 161, 392, 0, 2, 10, 18, 29, 54, 15, 64]);
  });

  test("name every wrong option", () => {
    expect(() => generateCorridor({ family: "grid", lines: 3, multiplicity: 4, seed: 0.5 })).toThrow(
      /family.*\n.*multiplicity.*from 1 to 3.*\n.*seed/,
    );
  });
});
