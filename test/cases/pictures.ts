import { expect, test } from "@jest/globals";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { solve } from "../../src/host/solve.js";
import { labelFaults } from "../drawing/labelFaults.js";
import { crossroads, pairsOf } from "../drawing/layouts.js";
import { drawnCrossings, linesTouching, readSvg } from "../drawing/readSvg.js";
import { read } from "./reading.js";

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
  ["feeds/septa.zip", false],
  ["feeds/buenos-aires.zip", false],
  ["small-feeds/shared-road", true],
])(
  "%s shows every counted crossing and every name",
  async (file, isPlanar) => {
    const { instance } = await read(file);
    const { tracks, crossingList } = await solve(instance, { threads: 1 });
    const picture = readSvg(drawSvg(instance, tracks));

    const spare = pairsOf(drawnCrossings(picture));
    const undrawn = pairsOf([...crossingList, ...crossroads(instance)]).filter(
      (pair) => !spare.includes(pair) || spare.splice(spare.indexOf(pair), 1).length === 0,
    );
    expect(undrawn).toEqual([]);
    expect(spare.length === 0).toBe(isPlanar);
    const places = picture
      .having("data-station")
      .map((mark) => mark.getAttribute("data-interchange") ?? mark);
    expect(picture.having("data-label-for")).toHaveLength(new Set(places).size);
    expect(labelFaults(picture)).toEqual([]);
  },
  120_000,
);

async function pictureOf(feed) {
  const { instance } = await read(`small-feeds/${feed}`);
  const picture = readSvg(
    drawSvg(instance, (await solve(instance, { threads: 1 })).tracks, { legend: false }),
  );
  const texts = Array.from(picture.root.getElementsByTagName("text")).map((text) => text.textContent);
  return { instance, picture, texts };
}

test("the express is not marked where it passes", async () => {
  const { instance, picture } = await pictureOf("express");
  const labelOf = (id) => instance.lines.find((line) => line.id === id).label;
  const marks = picture
    .having("data-name")
    .filter((mark) => /Birch|Cedar/.test(mark.getAttribute("data-name")));
  expect(marks.map((mark) => linesTouching(picture, mark).map(labelOf))).toEqual([["L"], ["L"]]);
});

test("the two Centrals are tied, and named once", async () => {
  const { picture, texts } = await pictureOf("interchange-in-transfers");
  expect([picture.having("data-tie").length, texts.filter((text) => text.includes("Central"))]).toEqual([
    1,
    ["Central"],
  ]);
});

test("a one-way loop has arrows", async () => {
  expect((await pictureOf("one-way-loop")).picture.having("data-arrow")).not.toEqual([]);
});

test("long names get badges that differ", async () => {
  expect((await pictureOf("long-names")).texts).toEqual(expect.arrayContaining(["North", "South"]));
});

test("the legend follows route_sort_order, and the map credits attributions.txt", async () => {
  const { instance } = await read("pictures/sort-order-and-credit.zip");
  const svg = drawSvg(instance, (await solve(instance, { threads: 1 })).tracks);
  expect(svg.slice(svg.indexOf('id="legend"'))).toMatch(/>Xpress<.*>Local<.*Example Transit Data/s);
});

test("a feed's tram, ferry and bus differ in more than colour", async () => {
  const { instance } = await read("pictures/modes-look-alike.zip", { modes: ["tram", "ferry", "bus"] });
  const strokes = readSvg(drawSvg(instance, (await solve(instance, { threads: 1 })).tracks)).having(
    "data-line",
  );
  const looks = strokes.map(
    (path) => `${path.getAttribute("stroke-width")} ${path.getAttribute("stroke-dasharray")}`,
  );
  expect(new Set(looks).size).toBe(3);
});
