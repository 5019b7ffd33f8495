import { spawnSync } from "node:child_process";
import { expect, test } from "@jest/globals";
import { ALGORITHMS, entryOf, flagOf } from "../../src/core/solvers/engines/table.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { solve } from "../../src/host/solve.js";
import { corridorOf } from "../support/randomCorridor.js";
import { randomNetwork } from "../support/randomNetwork.js";

const band = (lines, multiplicity) => generateCorridor({ family: "band", lines, multiplicity });
const grid = (seed, lines, multiplicity) =>
  randomNetwork(seed, { columns: 4, rows: 4, lines, length: 8, multiplicity });

test("the schema and the manual say what the table says", () => {
  const { status, stderr } = spawnSync(process.execPath, ["scripts/engines.js", "--check"], {
    encoding: "utf8",
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});

test("every released value can still be asked for", () => {
  const released = ["auto", "exact", "fpt", "ilp", "heuristic", "permutations", "permutation-sets"];
  expect(ALGORITHMS.map(flagOf)).toEqual(expect.arrayContaining(released));
});

test.each(ALGORITHMS.filter((name) => name !== "AUTO"))(
  "%s is reported as itself, or refuses a network",
  async (name) => {
    const algorithm = flagOf(name);
    expect(await solve(band(6, 3), { algorithm, model: entryOf(name).model })).toMatchObject({
      algorithm: name,
    });
    const solving = solve(grid(1, 5, 3), { algorithm });
    if (entryOf(name).network) expect(await solving).toMatchObject({ algorithm: name });
    else await expect(solving).rejects.toThrow(`${algorithm} solves only corridors`);
  },
);

test.each([
  ["DIRECT", band(20, 6), { model: "FREE" }],
  ["PLANARITY", corridorOf([1, 3], [2, 4]), {}],
  ["PLANARITY", corridorOf([1, 6], [1, 4], [2, 5], [3, 6]), {}],
  ["FPT", band(60, 12), {}],
  ["BRANCH_AND_BOUND", generateCorridor({ family: "random", lines: 90 }), {}],
  ["PAIRWISE_RELAXATION", grid(2, 4, 3), {}],
  ["BUCKET_ELIMINATION", grid(1, 7, 4), {}],
  ["CORE_GUIDED_MAXSAT", grid(4, 13, 7), {}],
  ["LAGRANGIAN_DECOMPOSITION", grid(6, 13, 7), {}],
])("under auto, %s is named where it gives the bound", async (algorithm, instance, options) => {
  expect(await solve(instance, { ...options, threads: 1 })).toMatchObject({ status: "OPTIMAL", algorithm });
});

test("of several parts, the hardest gives the name, wherever it lies", async () => {
  const wide = generateCorridor({ family: "random", lines: 90 }).lines.map(({ from, to }) => [
    from + 30,
    to + 30,
  ]);
  const narrow = band(20, 6).lines.map(({ from, to }) => [from, to]);
  const corridor = corridorOf(...narrow, ...wide, ...narrow.map((ends) => ends.map((end) => end + 200)));
  expect(await solve(corridor)).toMatchObject({ status: "OPTIMAL", algorithm: "BRANCH_AND_BOUND" });
});

test("the decomposition refuses a model whose rules it does not know", async () => {
  const solving = solve(grid(1, 5, 3), { algorithm: "lagrangian-decomposition", model: "FREE" });
  await expect(solving).rejects.toThrow("lagrangian-decomposition solves only the weighted model; use auto");
});
