import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { certify, corridorFromJson, exportProblem, verify } from "../../src/index.js";
import { TOULBAR2 } from "../support/outsideSolvers.js";
import { pathOf } from "./reading.js";

const textOf = (name) => readFileSync(pathOf(name), "utf8");
const corridorIn = (file) => corridorFromJson(JSON.parse(textOf(`corridors/${file}`)));
const known = JSON.parse(textOf("corridors.json"));

test.each(Object.entries(known))("%s is certified", async (file, { optimum, bestKnown }) => {
  const corridor = corridorIn(file);
  const { cost, lowerBound } = await verify(corridor, await certify(corridor));
  expect(lowerBound).toBe(optimum ?? cost);
  expect(cost).toBeLessThanOrEqual(optimum ?? bestKnown);
});

test("every small corridor is certified at its optimum", async () => {
  for (const row of textOf("small-corridors.jsonl").trim().split("\n")) {
    const entry = JSON.parse(row);
    const corridor = corridorFromJson(entry);
    const { cost, lowerBound } = await verify(corridor, await certify(corridor));
    expect([entry.name, cost, lowerBound]).toEqual([entry.name, entry.optimum, entry.optimum]);
  }
});

test.each(["lp", "wcnf", "wcnf2022"])("band-12-long is under 5 MB as %s", (format) => {
  expect(exportProblem(corridorIn("band-12-long.json"), { format }).length).toBeLessThan(5e6);
});

(TOULBAR2.isThere ? test : test.skip).each([
  ["band-12-long.json", ["-p=18"]],
  ["band-16.json", ["-p=18"]],
  ["random-50.json", []],
])("toulbar2 confirms %s", (file, flags) => {
  expect(TOULBAR2.optimumOf(corridorIn(file), {}, flags)).toBe(known[file].optimum);
});
