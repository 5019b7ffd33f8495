import { join } from "node:path";
import { expect, test } from "@jest/globals";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { solve } from "../../src/solvers/solve.js";
import { labelFaults } from "../drawing/labelFaults.js";
import { crossroads, pairsOf } from "../drawing/layouts.js";
import { drawnCrossings, readSvg } from "../drawing/readSvg.js";

// `true` where no track passes over another, so that the picture may have no crossing beyond the count.
test.each([
  ["corridors/kuopio.json", true],
  ["corridors/mexico-city.json", true],
  ["corridors/porto.json", true],
  ["networks/berlin.json", false],
  ["networks/chicago.json", false],
  ["networks/freiburg.json", true],
  ["networks/new-york.json", false],
  ["networks/stuttgart.json", false],
  ["networks/sydney.json", true],
  ["gtfs/bart.zip", true],
  ["gtfs/washington.zip", false],
])(
  "%s shows every counted crossing and every name",
  async (file, isPlanar) => {
    const { instance } = await readInstanceFile(join(process.env.UNCROSS_CASES, file));
    const { tracks, crossingList } = await solve(instance, { threads: 1 });
    const picture = readSvg(drawSvg(instance, tracks));

    const spare = pairsOf(drawnCrossings(picture));
    const undrawn = pairsOf([...crossingList, ...crossroads(instance)]).filter(
      (pair) => !spare.includes(pair) || spare.splice(spare.indexOf(pair), 1).length === 0,
    );
    expect(undrawn).toEqual([]);
    expect(spare.length === 0).toBe(isPlanar);
    expect(picture.having("data-label-for")).toHaveLength(picture.having("data-station").length);
    expect(labelFaults(picture)).toEqual([]);
  },
  120_000,
);
