import { describe, expect, test } from "@jest/globals";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { schematize } from "../../src/schematic/schematize.js";
import { toMercator } from "../../src/core/model/projection.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { METRES_PER_STEP } from "../../src/schematic/measures.js";
import { readInstance } from "../../src/formats/readInstance.js";
import { solve } from "../../src/host/solve.js";
import { labelFaults } from "../drawing/labelFaults.js";
import { countedCrossings, crossroads, pairsOf, shuffledLayout } from "../drawing/layouts.js";
import { drawnCrossings, numbersOf, readSvg, strokesOf } from "../drawing/readSvg.js";
import { randomNetwork } from "../support/randomNetwork.js";

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** The same pairs of lines cross as often in the picture as in the count, and a ring lies on each. */
function expectTruth(network, layout, options) {
  const picture = readSvg(drawSvg(network, layout, { markCrossings: true, ...options }));
  const [drawn, counted] = [drawnCrossings(picture), countedCrossings(network, layout)];
  expect(pairsOf(drawn)).toEqual(pairsOf([...counted, ...crossroads(network)]));
  const rings = picture.having("data-crossing").map((ring) => numbersOf(ring, "cx", "cy", "r"));
  expect(
    rings.filter(([x, y, radius]) => !drawn.some(({ at }) => Math.hypot(at[0] - x, at[1] - y) < radius)),
  ).toEqual([]);
  expect(labelFaults(picture)).toEqual([]);
}

test.each(seeds(24))("strokes cross where the count says, on random network %i", async (seed) => {
  const network = randomNetwork(seed, { lines: 3 + (seed % 7) });
  const schematic = await schematize(network);
  const model = ["PERIPHERY", "FREE", "WEIGHTED"][seed % 3];
  expectTruth(network, (await solve(network, { model, threads: 1 })).tracks, { schematic });
  const looks = [
    {},
    { lineWidth: 1, lineSpacing: 4 },
    { lineWidth: 12, lineSpacing: 0 },
    { scale: 0.3 },
    { scale: 3 },
  ];
  expectTruth(network, shuffledLayout(network, seed), { schematic, ...looks[seed % looks.length] });
});

async function pictureOf(places, routes) {
  const network = networkFromRoutes({
    stations: Object.entries(places).map(([id, [x, y]]) => ({
      id,
      label: `Stop ${id}`,
      position: [x / 100, y / 100],
    })),
    lines: routes.map((stations, index) => ({ id: `L${index}`, stations: [...stations] })),
  });
  const { tracks } = await solve(network, { threads: 1 });
  return readSvg(drawSvg(network, tracks, { schematic: await schematize(network) }));
}

const pathOf = (picture, line) =>
  picture
    .having("data-line")
    .find((path) => path.getAttribute("data-line") === line)
    .getAttribute("d");

describe("a trunk that others join and leave", () => {
  const places = {
    a: [0, 0],
    b: [0, 1],
    c: [0, 2],
    d: [0, 3],
    e: [0, 4],
    f: [0, 5],
    g: [0, 6],
    x: [1, 0],
    y: [-1, 5],
  };
  const drawing = pictureOf(places, ["abcdefg", "xbc", "dey"]);

  test("keeps its own line dead straight", async () => {
    expect(pathOf(await drawing, "L0")).toMatch(/^M(\S+) \S+L\1 [^A-Z]+$/);
  });

  test("has a tick where one line calls, on the side of its name", async () => {
    const picture = await drawing;
    const mark = picture
      .having("data-station")
      .find((element) => element.getAttribute("data-station") === "f");
    const [fromX, fromY, toX, toY] = mark.firstChild
      .getAttribute("d")
      .match(/-?[\d.]+/g)
      .map(Number);
    const [nameX] = numbersOf(
      picture.having("data-label-for").find((name) => name.getAttribute("data-label-for") === "f"),
      "x",
    );
    expect([Math.sign(toX - fromX), toY]).toEqual([Math.sign(nameX - fromX), fromY]);
  });
});

test("names are level, and keep to one side of a run", async () => {
  const ids = [..."abcdefghij"];
  const picture = await pictureOf(
    Object.fromEntries(ids.map((id, index) => [id, [index + (index % 2) / 5, index]])),
    [ids],
  );
  const names = picture.having("data-label-for").slice(1, -1);
  expect(names).toHaveLength(8);
  expect(names.filter((name) => name.hasAttribute("transform"))).toEqual([]);
  expect(new Set(names.map((name) => name.getAttribute("text-anchor"))).size).toBe(1);
});

test("lines keep their distance round a corner", async () => {
  const places = { a: [0, 3], b: [0, 2], c: [0, 1], d: [0, 0], e: [1, 0], f: [2, 0], g: [3, 0] };
  const picture = await pictureOf(places, ["abcdefg", "abcdefg"]);
  const [[first], [second]] = strokesOf(picture).map(({ runs }) => runs);
  const gaps = first.map(([x, y], index) => Math.hypot(second[index][0] - x, second[index][1] - y));
  expect(pathOf(picture, "L0")).toContain("C");
  expect(Math.max(...gaps) - Math.min(...gaps)).toBeLessThan(0.25);
});

test("where wide bundles fork, the station has one mark on the trunk, well clear of both termini", async () => {
  const places = { p: [-9, 0], g: [-7, 2], w: [0, 0], f: [6, -2], j: [9, -4] };
  const rows = [..."ABCDEFGHIJ"].flatMap((line) =>
    ["pwfj", "gwfj"].flatMap((way) =>
      [...way].map((id) => `${line},${way},${id},${places[id][0] / 100},${places[id][1] / 100}`),
    ),
  );
  const { instance: network } = await readInstance(["line,branch,station,lon,lat", ...rows].join("\n"));
  network.nodes.find(({ id }) => id === "w").notServing = ["A"];
  const schematic = await schematize(network);
  const picture = readSvg(drawSvg(network, unsolvedLayout(network), { schematic }));
  const mark = picture.having("data-station").find((one) => one.getAttribute("data-station") === "w");
  expect(mark.tagName).toBe("rect");
  // Two bundles of ten lines that leave at 45° overlap for 4.2 steps.
  const [fork, ...ends] = [..."wpg"].map((id) =>
    toMercator(schematic.network.nodes.find((node) => node.id === id).position),
  );
  for (const [x, y] of ends)
    expect(Math.hypot(x - fork[0], y - fork[1])).toBeGreaterThan(5 * METRES_PER_STEP);
});
