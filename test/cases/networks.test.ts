import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "@jest/globals";
import { readInstanceFile, solve } from "../../src/index.js";
import { packageFile } from "../../src/package.js";

const inCases = (...path) => join(process.env.UNCROSS_CASES, ...path);
const known = Object.entries(JSON.parse(readFileSync(inCases("networks.json"), "utf8"))).flatMap(
  ([file, optima]) => Object.entries(optima).map(([model, optimum]) => [file, model, optimum]),
);

async function solveByCommand(file, ...flags) {
  const args = [
    packageFile("bin/uncross.js"),
    "solve",
    inCases("networks", file),
    "--format",
    "json",
    ...flags,
  ];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { maxBuffer: 2 ** 26 })).stdout);
}

test.each(known)("the command proves %s under %s", async (file, model, optimum) => {
  const solution = await solveByCommand(file, "--model", model);
  expect(solution).toMatchObject({ status: "OPTIMAL", cost: optimum, lowerBound: optimum });
});

test.each(known)("elimination alone proves %s under %s", async (file, model, optimum) => {
  const solution = await solveByCommand(file, "--model", model, "--algorithm", "fpt");
  expect(solution).toMatchObject({ status: "OPTIMAL", cost: optimum, algorithm: "FPT" });
});

test.each([
  ["septa.json", 90],
  ["seattle.json", 3396],
  ["mexico-city.json", 19887],
])("%s is proven at %d", async (file, optimum) => {
  const { instance } = await readInstanceFile(inCases("hard-networks", file));
  expect(await solve(instance)).toMatchObject({ status: "OPTIMAL", cost: optimum });
});

test("all buses of Kuopio get a layout and a close bound", async () => {
  const { instance } = await readInstanceFile(inCases("gtfs", "kuopio.zip"), { modes: ["all"] });
  const closeEnough = new AbortController();
  const onProgress = ({ bestCost, lowerBound }) => lowerBound >= 0.8 * bestCost && closeEnough.abort();
  const { cost, lowerBound } = await solve(instance, { signal: closeEnough.signal, onProgress });
  expect(lowerBound).toBeGreaterThanOrEqual(0.8 * cost);
});
