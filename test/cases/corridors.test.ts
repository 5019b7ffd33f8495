import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { check, corridorFromJson, solve } from "../../src/index.js";

const read = (...path) => readFileSync(join(process.env.UNCROSS_CASES, ...path), "utf8");
const small = read("small-corridors.jsonl")
  .trim()
  .split("\n")
  .map((row) => JSON.parse(row));
const known = Object.entries(JSON.parse(read("corridors.json")));
const corridorIn = (file) => corridorFromJson(JSON.parse(read("corridors", file)));

test.each(["EXACT", "FPT", "AUTO"])("%s proves every small corridor", async (algorithm) => {
  expect(small.length).toBeGreaterThan(0);
  for (const entry of small) {
    const { status, cost } = await solve(corridorFromJson(entry), { algorithm });
    expect([entry.name, status, cost]).toEqual([entry.name, "OPTIMAL", entry.optimum]);
  }
});

test("check agrees on every small corridor", async () => {
  for (const entry of small) {
    const { crossingFree } = await check(corridorFromJson(entry));
    expect([entry.name, crossingFree]).toEqual([entry.name, entry.optimum === 0]);
  }
});

test.each(known.filter(([, facts]) => "optimum" in facts))("auto proves %s", async (file, { optimum }) => {
  expect(await solve(corridorIn(file))).toMatchObject({ status: "OPTIMAL", cost: optimum });
});

test.each(known.filter(([, facts]) => "bestKnown" in facts))(
  "no bound on %s passes its best known cost",
  async (file, facts) => {
    const { lowerBound } = await solve(corridorIn(file), { timeLimitSeconds: 3 });
    expect(lowerBound).toBeLessThanOrEqual(facts.bestKnown);
  },
);
