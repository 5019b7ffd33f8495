import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "@jest/globals";
import { applyEdits } from "../../src/building/edits/applyEdits.js";
import { drawPicture } from "../../src/drawing/drawSvg.js";
import { networkFromGeoJson } from "../../src/core/json/lineGraphReader.js";
import { toLineGraph } from "../../src/formats/lineGraphWriter.js";
import { countLayout } from "../../src/core/model/countLayout.js";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { schematize } from "../../src/schematic/schematize.js";
import { solve } from "../../src/host/solve.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { labelFaults } from "../drawing/labelFaults.js";
import { pairsOf } from "../drawing/layouts.js";
import { drawnCrossings, pointsOfNames, readSvg } from "../drawing/readSvg.js";
import { newCrossings, ordersOf } from "../schematic/planeFaults.js";

const cases = process.env.UNCROSS_CASES;
const { schematic: measure } = await import(pathToFileURL(join(cases, "../measure/schematic.mjs")).href);
/** So far off that a busy machine does not reach it. These networks get the same work as with the default. */
const timeLimitSeconds = 600;

// The bends are those of LOOM's octi.
describe.each([
  ["networks/berlin.json", "A2", 39],
  ["networks/chicago.json", "A2", 56],
  ["networks/freiburg.json", "A2", 33],
  ["networks/new-york.json", "A1", 249],
  ["networks/stuttgart.json", "A2", 71],
  ["networks/sydney.json", "A2", 76],
  ["raw-graphs/london.json", undefined, Infinity],
  ["hard-networks/zurich-tram.json", undefined, Infinity],
])("the schematic of %s", (file, paper, mostBends) => {
  const given = JSON.parse(readFileSync(join(cases, file), "utf8"));
  const network = networkFromGeoJson(given);
  let made;
  const make = () =>
    (made ??= Promise.all([
      schematize(network, { timeLimitSeconds }),
      paper ? solve(network, { threads: 1 }).then(({ tracks }) => tracks) : unsolvedLayout(network),
    ]));

  test("stays put when a line goes and comes back", async () => {
    const [whole] = await make();
    const { positions, junctions, courses } = whole;
    // A name may be unique only while the line is away.
    const byId = ({ network: { nodes }, keys, positions }) =>
      Object.fromEntries(
        nodes.flatMap(({ id, station }, node) => (station ? [[id, positions[keys[node]]]] : [])),
      );
    const without = applyEdits(network, { lines: { [network.lines[3].id]: { hidden: true } } }).instance;
    const less = await schematize(without, { positions, junctions, courses });
    expect(byId(whole)).toMatchObject(byId(less));
    const more = await schematize(network, {
      positions: less.positions,
      junctions: less.junctions,
      courses: less.courses,
    });
    expect(byId(more)).toMatchObject(byId(less));
    expect(Object.keys(more.positions)).toEqual(Object.keys(positions));
    expect(ordersOf(more.network)).toEqual(ordersOf(network));
  });

  test("is the same network, evenly spaced and recognisable", async () => {
    const [schematic, layout] = await make();
    const written = JSON.parse(JSON.stringify(toLineGraph(schematic.network, layout)));
    const measures = measure(given, written);
    expect(measures).toMatchObject({ missingStations: 0, crowdedStations: 0 });
    expect(measures.askewPercent).toBeLessThanOrEqual(2);
    expect(measures.meanTurnedDegrees).toBeLessThanOrEqual(25);
    expect(measures.bends).toBeLessThanOrEqual(mostBends);

    const reread = networkFromGeoJson(written);
    expect(countLayout(reread, unsolvedLayout(reread)).cost).toBe(countLayout(network, layout).cost);
    expect(ordersOf(reread)).toEqual(ordersOf(network));
    expect(newCrossings(network, reread)).toEqual([]);
  }, 600_000);

  if (!paper) return;
  test(`shows every crossing, and on ${paper} every name at 7 pt or more`, async () => {
    const [, layout] = await make();
    const schematic = await schematize(network, { paper, timeLimitSeconds });
    const { svg, warnings } = drawPicture(network, layout, { schematic, paper });
    const picture = readSvg(svg);
    const names = picture.having("data-label-for");
    expect(warnings).toEqual([]);
    expect(names).toHaveLength(picture.having("data-station").length);
    expect(Math.min(...pointsOfNames(picture))).toBeGreaterThanOrEqual(7);
    expect(labelFaults(picture)).toEqual([]);

    const spare = pairsOf(drawnCrossings(picture));
    const undrawn = pairsOf(countLayout(network, layout).crossingList).filter(
      (pair) => !spare.includes(pair) || spare.splice(spare.indexOf(pair), 1).length === 0,
    );
    expect(undrawn).toEqual([]);
  }, 600_000);
});

test.each([
  ["gtfs/washington.zip", "A4", 6],
  ["gtfs/washington.zip", "210x99mm", 5],
  ["networks/berlin.json", "A4", 6],
  ["networks/stuttgart.json", "A4", 6],
  ["feeds/los-angeles.zip", "A4", 6],
  ["feeds/sao-paulo.zip", "A4", 6],
  ["networks/new-york.json", "A2", 6],
])(
  "the schematic of %s on %s names every station at %i pt",
  async (file, paper, minFontSize) => {
    const { instance } = await readInstanceFile(join(cases, file));
    const schematic = await schematize(instance, { paper, minFontSize, timeLimitSeconds });
    const { tracks } = await solve(instance, { threads: 1 });
    const { svg, warnings } = drawPicture(instance, tracks, { schematic, paper, minFontSize });
    const picture = readSvg(svg);
    expect(warnings).toEqual([]);
    expect(Math.min(...pointsOfNames(picture))).toBeGreaterThanOrEqual(minFontSize);
    expect(labelFaults(picture)).toEqual([]);
  },
  600_000,
);
