import { describe, expect, test } from "@jest/globals";
import { allAssignments } from "../../bench/allAssignments.js";
import { DEFAULT_WEIGHTS, MODELS } from "../../src/core/model/costModel.js";
import { exportProblem, exportProblemChunks } from "../../src/core/solvers/export/exportProblem.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { solve } from "../../src/host/solve.js";
import { CBC, TOULBAR2 } from "../support/outsideSolvers.js";
import { corridorOf, randomCorridor } from "../support/randomCorridor.js";
import { randomNetwork } from "../support/randomNetwork.js";
import { withRandomWishes } from "../support/randomWishes.js";

function problem(seed, model) {
  const pins = seed % 3 === 0 ? 0.5 : 0;
  const plain =
    seed % 4 === 0
      ? randomCorridor(seed, { lines: 8, stations: 8, longest: 5, pins })
      : randomNetwork(seed, { lines: 7, length: 7, multiplicity: 4, oddities: (seed % 3) / 5, pins });
  const random = seededRandom(seed);
  const odd = Object.fromEntries(
    Object.keys(DEFAULT_WEIGHTS).map((name) => [name, Math.floor(1000 * random() ** 6)]),
  );
  return [
    withRandomWishes(plain, seed % 5 < 2 ? 3 : 0, seed),
    { model, weights: seed % 2 ? odd : undefined },
  ];
}

describe.each([CBC, TOULBAR2])("$name", ({ isThere, optimumOf }) => {
  const withSolver = isThere ? test : test.skip;

  withSolver.each(MODELS)("finds our optimum under %s, with pins, weights and wishes", async (model) => {
    const costs = [];
    for (let seed = 0; seed < 24; seed++) {
      const [instance, options] = problem(seed, model);
      const ours = await solve(instance, { ...options, threads: 1 }).then(
        ({ status, cost }) => (status === "OPTIMAL" ? cost : status),
        (error) => (error.message.includes("cannot hold") ? Infinity : error),
      );
      expect([seed, optimumOf(instance, options)]).toEqual([seed, ours]);
      costs.push(ours);
    }
    expect(costs.filter((cost) => cost > 0 && cost < Infinity).length).toBeGreaterThan(6);
  });

  withSolver.each(["sides", "orders"])(
    "finds a corridor's optimum by %s, with pins and twins",
    (formulation) => {
      for (let seed = 0; seed < 20; seed++) {
        const corridor = randomCorridor(seed, { lines: 6, stations: 3 + (seed % 6), pins: (seed % 4) / 4 });
        expect([seed, optimumOf(corridor, { formulation })]).toEqual([seed, allAssignments(corridor.lines)]);
      }
    },
  );

  withSolver("reads a problem with nothing to decide, and one with odd names", () => {
    expect(optimumOf(corridorOf([1, 2], [2, 3]))).toBe(0);
    expect(optimumOf(corridorOf([1, 2], [1, 2]), { model: "WEIGHTED" })).toBe(0);
    const corridor = corridorOf([1, 2, "TOP", "BOTTOM"], [1, 2, "BOTTOM", "TOP"]);
    corridor.name = "x\nEnd\r\np wcnf 1 1 1\u2028";
    corridor.lines[0].id = `北\n${"long ".repeat(500)}`;
    expect(optimumOf(corridor)).toBe(1);
  });
});

const pinned = randomCorridor(1, { lines: 12, pins: 0.3 });

test.each([problem(1, "WEIGHTED"), [pinned, {}]])(
  "the count of the WCNF's head is that of its rows",
  (instance, options) => {
    const [head, ...rows] = exportProblem(instance, { ...options, format: "WCNF" })
      .trimEnd()
      .split("\n")
      .filter((row) => !row.startsWith("c "))
      .map((row) => row.split(" "));
    const highest = Math.max(...rows.flatMap((row) => row.slice(1).map((literal) => Math.abs(literal))));
    expect(head.slice(0, 4)).toEqual(["p", "wcnf", String(highest), String(rows.length)]);
  },
);

test("the format since 2022 has the same clauses, with no head and with h for the top weight", () => {
  const [old, recent] = ["wcnf", "wcnf2022"].map((format) => exportProblem(pinned, { format }));
  const [head, top] = /^p wcnf \d+ \d+ (\d+)\n/m.exec(old);
  expect(recent).toMatch(/^h -?\d+ 0$/m);
  expect(recent).toBe(old.replace(head, "").replaceAll(`\n${top} `, "\nh "));
});

test("a corridor has a variable for each line end, and 5,000 lines take under 5 MB", () => {
  const band = generateCorridor({ family: "band", lines: 5000 });
  expect(exportProblem(band, { format: "wcnf" })).toMatch(/^p wcnf 10000 /m);
  for (const format of ["lp", "wcnf"]) expect(exportProblem(band, { format }).length).toBeLessThan(5e6);
  expect(() => exportProblem(band, { format: "lp", model: "FREE", formulation: "sides" })).toThrow(
    "only a corridor under PERIPHERY",
  );
});

test("refuses before the first chunk", () => {
  const large = generateCorridor({ family: "random", lines: 300 });
  expect(() => exportProblemChunks(large, { format: "lp", formulation: "orders" })).toThrow(
    "limit of 3,000,000",
  );
  expect(() => exportProblemChunks(pinned, { format: "lp", maxRows: 20 })).toThrow("limit of 20");
  expect(() => exportProblemChunks(large, { format: "mps" })).toThrow("format: expected one of LP, WCNF");
});
