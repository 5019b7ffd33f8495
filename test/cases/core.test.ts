import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { hasChromium } from "../../bench/service/chromium.js";
import { packedCore } from "../support/packedCore.js";

const inCases = (path) => join(process.env.UNCROSS_CASES, path);
const known = (path) => JSON.parse(readFileSync(inCases(path), "utf8"));
const CASES = [
  ["networks/stuttgart.json", known("networks.json")["stuttgart.json"].weighted],
  ["corridors/band-22.json", known("corridors.json")["band-22.json"].optimum],
];
const project = packedCore();

test.each(CASES)("the packed core proves %s in Node", async (file, cost) => {
  expect(await project.solveInNode(inCases(file))).toMatchObject({ status: "OPTIMAL", cost });
});

(hasChromium ? test : test.skip).each(CASES)(
  "the packed core proves %s in a Web Worker",
  async (file, cost) => {
    const { choose, shown } = await project.openExample();
    await choose(inCases(file));
    expect(await shown()).toBe(`OPTIMAL: cost ${cost}, lower bound ${cost}`);
  },
);
