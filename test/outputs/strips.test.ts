import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "@jest/globals";
import { unzipSync } from "fflate";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { fileNamer } from "../../src/outputs/fileNames.js";
import { writeResult, writeStrips } from "../../src/outputs/writeResult.js";
import { labelFaults } from "../drawing/labelFaults.js";
import { numbersOf, readSvg, strokesOf } from "../drawing/readSvg.js";
import { randomNetwork } from "../support/randomNetwork.js";

async function stripsOf(instance, options?) {
  const strips = {};
  for await (const { line, content, warnings } of writeStrips(instance, options))
    strips[line] = { ...readSvg(content), warnings };
  return strips;
}

function stopsOf(picture) {
  return picture.having("data-station").map((mark) => {
    const [x, y, size] = numbersOf(mark, "x", "y", "width");
    return { id: mark.getAttribute("data-station"), x: x + size / 2, y: y + size / 2 };
  });
}

/** The ids of the lines whose badges stand beneath each stop of a strip with one row. */
function changesOf(picture) {
  const layer = picture.elements.find((element) => element.getAttribute("id") === "badges");
  const plates = Array.from(layer?.getElementsByTagName("rect") ?? []);
  const isUnder = (plate, { x }) =>
    Math.abs(numbersOf(plate, "x")[0] + numbersOf(plate, "width")[0] / 2 - x) < 12;
  return stopsOf(picture)
    .sort((a, b) => a.x - b.x)
    .map((stop) => {
      const lines = plates
        .filter((plate) => isUnder(plate, stop))
        .map((plate) => plate.parentNode.getAttribute("data-line-part"));
      return [stop.id, ...lines].join(" ");
    });
}

const stationsAlong = (ids) => ids.map((id, at) => ({ id, position: [at / 100, (at % 2) / 1000] }));

/** Lines that wander over a grid, and so fork, loop and cross themselves. */
function tangle(seed) {
  const random = seededRandom(seed);
  const stations = Array.from({ length: 30 }, (_, at) => ({
    id: `s${at}`,
    label: `${"Long name ".repeat(Math.floor(4 * random()))}${at}`,
    position: [(at % 6) / 100, Math.floor(at / 6) / 100],
  }));
  function walk(length) {
    const calls = [Math.floor(30 * random())];
    while (calls.length < length) {
      const at = calls.at(-1);
      const next = [at - 6, at + 6, at % 6 > 0 ? at - 1 : -1, at % 6 < 5 ? at + 1 : -1][
        Math.floor(4 * random())
      ];
      if (next >= 0 && next < 30 && next !== calls.at(-2)) calls.push(next);
    }
    return calls.map((at) => `s${at}`);
  }
  const lines = [..."AABBBCD"].map((id) => ({
    id,
    stations: walk(3 + Math.floor(20 * random())),
    oneWay: id > "B",
  }));
  return networkFromRoutes({ stations, lines });
}

test("a strip joins exactly the stations that its line joins, and no name touches anything", async () => {
  for (let seed = 1; seed <= 25; seed++) {
    const network = tangle(seed);
    for (const [line, picture] of Object.entries(await stripsOf(network))) {
      const stops = stopsOf(picture);
      const stopAt = ([x, y]) => stops.find((stop) => Math.hypot(stop.x - x, stop.y - y) < 0.1)?.id;
      const drawn = strokesOf(picture).flatMap(({ runs }) =>
        runs.map((run) => [run[0], run.at(-1)].map(stopAt)),
      );
      const given = network.tracks
        .filter(({ lines }) => lines.some(({ id }) => id === line))
        .map(({ from, to }) => [from, to]);
      const asText = (pairs) => pairs.map((pair) => pair.sort().join()).sort();
      expect([seed, line, asText(drawn)]).toEqual([seed, line, asText(given)]);
      expect(picture.having("data-label-for").length).toBe(new Set(given.flat()).size);
      expect([seed, line, labelFaults(picture)]).toEqual([seed, line, []]);
    }
  }
});

test.each([
  { foldWidth: 500 },
  { paper: "A5-portrait" },
  { paper: "900x100mm" },
  { lineWidth: 20, scale: 0.1 },
])("with %j too, no name touches anything", async (options) => {
  for (let seed = 1; seed <= 6; seed++) {
    for (const network of [tangle(seed), randomNetwork(seed, { columns: 4, length: 12, oddities: 0.3 })])
      for (const picture of Object.values(await stripsOf(network, options)))
        expect([seed, labelFaults(picture)]).toEqual([seed, []]);
  }
});

test("stops come in order, with the lines that call there or at the interchange", async () => {
  const network = networkFromRoutes({
    stations: stationsAlong([..."abcdxy"]),
    lines: [
      { id: "1", stations: [..."dcba"] },
      { id: "2", stations: [..."abc"] },
      { id: "3", stations: [..."xy"] },
    ],
  });
  const node = (id) => network.nodes.find((one) => one.id === id);
  node("b").notServing = ["2"];
  node("d").station.interchange = node("x").station.interchange = "hub";
  const strips = await stripsOf(network);
  expect(Object.values(strips).map(changesOf)).toEqual([
    ["a 2", "b", "c 2", "d 3"],
    ["a 1", "c 1"],
    ["x 1", "y"],
  ]);
});

test("a corridor's line leaves out the stations that it skips", async () => {
  const lines = [
    { id: "A", from: 1, to: 4, skips: [2] },
    { id: "B", from: 2, to: 3 },
  ];
  const { A } = await stripsOf(corridorFromJson({ stations: [..."pqrs"], lines }));
  expect(changesOf(A)).toEqual(["p", "r B", "s"]);
});

test("a one-way ring takes two rows, and its arrows lead round it", async () => {
  const stations = [..."abcdef"].map((id, at) => ({
    id,
    position: [Math.cos(at) / 100, Math.sin(at) / 100],
  }));
  const { O } = await stripsOf(
    networkFromRoutes({ stations, lines: [{ id: "O", stations: [..."abcdefa"], oneWay: true }] }),
  );
  const stops = new Map(stopsOf(O).map((stop) => [stop.id, stop]));
  expect(new Set([...stops.values()].map(({ y }) => y)).size).toBe(2);
  const checked = O.having("data-arrow").flatMap((arrow) => {
    const [tip, y, base] = arrow
      .getAttribute("d")
      .match(/-?[\d.]+/g)
      .map(Number);
    return [..."abcdef"].flatMap((id, at) => {
      const [from, to] = [stops.get(id), stops.get("bcdefa"[at])];
      const isBetween =
        [from, to].every((stop) => Math.abs(stop.y - y) < 0.1) && (from.x - base) * (to.x - base) < 0;
      return isBetween ? Math.sign(tip - base) === Math.sign(to.x - from.x) : [];
    });
  });
  expect(new Set(checked)).toEqual(new Set([true]));
});

const widthOf = ({ root }) => Number(root.getAttribute("viewBox").split(" ")[2]);

test("on paper a strip is folded only if that pays, and fills the sheet's width", async () => {
  const stations = Array.from({ length: 70 }, (_, at) => `Station ${at}`);
  const corridor = corridorFromJson({ stations, lines: [{ id: "A", from: 1, to: 70 }] });
  const [long, small] = await Promise.all(
    ["2000x100mm", "A5"].map(async (paper) => (await stripsOf(corridor, { paper })).A),
  );
  const rowsOf = (picture) => new Set(stopsOf(picture).map(({ y }) => y.toFixed(1))).size;
  expect([rowsOf(long), rowsOf(small) > 1, small.warnings]).toEqual([1, true, []]);
  expect(stopsOf(long).at(-1).x / widthOf(long)).toBeGreaterThan(0.9);
  expect(pointsOf(small)).toBeGreaterThan(6);
});

const pointsOf = ({ root }) =>
  (numbersOf(root, "font-size")[0] * parseFloat(root.getAttribute("width")) * 72) / 25.4 / widthOf({ root });

test("detail gives way in turn, so that no name on paper is too small", async () => {
  const stations = Array.from({ length: 90 }, (_, at) => `Station ${at}`);
  const lines = [
    { id: "A", from: 1, to: 90 },
    { id: "B", from: 40, to: 42 },
  ];
  const corridor = corridorFromJson({ stations, lines });
  const counts = [];
  for (const paper of ["A5", "120x70mm", "70x70mm"]) {
    const whole = await writeResult(corridor, { tracks: unsolvedLayout(corridor) }, "svg", { paper });
    for (const picture of [
      (await stripsOf(corridor, { paper })).A,
      { ...readSvg(whole.content), ...whole },
    ]) {
      const count = picture.having("data-label-for").length;
      counts.push(count);
      expect(pointsOf(picture)).toBeGreaterThanOrEqual(6);
      expect([labelFaults(picture), picture.warnings.length]).toEqual([[], Number(count < 90)]);
    }
  }
  expect(counts).toEqual([90, 90, 5, 4, 2, 2]);
});

test("a dotted way leads from the end of each folded row to where it goes on", async () => {
  const picture = (await stripsOf(tangle(2), { foldWidth: 400 })).B;
  const folds = picture.elements.find((element) => element.getAttribute("id") === "folds");
  const dotted = Array.from(folds.getElementsByTagName("path")).flatMap((path) => {
    const corners = path.getAttribute("d").slice(1).split("L");
    return [corners[0], corners.at(-1)].map((corner) => corner.split(" ").map(Number));
  });
  const isStop = ([x, y]) => stopsOf(picture).some((stop) => Math.hypot(stop.x - x, stop.y - y) < 0.1);
  const ends = strokesOf(picture).flatMap(({ runs }) => runs.flatMap((run) => [run[0], run.at(-1)]));
  expect(dotted.length).toBeGreaterThan(2);
  // A bypass goes with the row above it.
  const isLedOn = ([x, y]) => dotted.some((end) => end[0] === x && y >= end[1] && y < end[1] + 16);
  expect(ends.filter((end) => !isStop(end) && !isLedOn(end))).toEqual([]);
});

test("a bypass without stops runs close beneath the stops that it passes", async () => {
  const network = networkFromRoutes({
    stations: [..."abcdef"].map((id, at) => ({ id, position: [at / 100, "cd".includes(id) ? 0.006 : 0] })),
    lines: [[..."abcdef"], [..."abef"]].map((stations) => ({ id: "E", stations })),
  });
  const { E } = await stripsOf(network);
  const [{ runs }] = strokesOf(E);
  const heights = runs.flat().map(([, y]) => y - stopsOf(E)[0].y);
  expect(runs).toHaveLength(6);
  expect(Math.max(...heights)).toBeCloseTo(15, 0);
});

test("files are named after their lines, safely and each once", () => {
  const names = ["U1", "u1", "U1 (2)", "../../x", "a/b", "CON", "-o", "", "é", "e\u0301", "線".repeat(100)];
  expect(names.map(fileNamer(".svg", "line")).map((name) => name.slice(0, -4))).toEqual([
    ...["U1", "u1 (2)", "U1 (2) (2)", "x", "a b", "CON_", "o", "line", "é", "é (2)"],
    "線".repeat(66),
  ]);
});

describe("as files", () => {
  const folder = mkdtempSync(join(tmpdir(), "uncross-strips-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const CITY = "examples/harbour-city.geojson";
  const uncross = (...words) =>
    spawnSync(process.execPath, ["bin/uncross.js", "strips", ...words], { encoding: "utf8" });

  test("the zip holds a file for each line, in the format that is asked for", async () => {
    const { content } = await writeResult(tangle(1), { tracks: [] }, "strips", { stripFormat: "pdf" });
    const files = Object.entries(unzipSync(content)).map(([name, bytes]) => [
      name,
      Buffer.from(bytes).toString("latin1", 0, 4),
    ]);
    expect(files).toEqual([..."ABCD"].map((line) => [`${line}.pdf`, "%PDF"]));
  });

  test("the command follows a map file, and takes the flags of solve", () => {
    const [source, map, out] = ["lines.json", "map.json", "new/strips"].map((name) => join(folder, name));
    writeFileSync(
      source,
      JSON.stringify({ stations: 3, lines: [..."ABC"].map((id) => ({ id, from: 1, to: 3 })) }),
    );
    const document = {
      lines: { A: { label: "Red/1" }, B: { hidden: true } },
      look: { theme: "dark", style: "schematic" },
    };
    writeFileSync(map, JSON.stringify(document));
    const { status, stderr } = uncross(
      source,
      "-o",
      out,
      "--map",
      map,
      "--time-limit",
      "1",
      "--model",
      "free",
      "--save-map",
      map,
    );
    expect([status, stderr, readdirSync(out)]).toEqual([
      0,
      `note: 2 strips in ${out}\n`,
      ["C.svg", "Red 1.svg"],
    ]);
    expect(readFileSync(join(out, "C.svg"), "utf8")).toContain("#14181f");
    expect(JSON.parse(readFileSync(map, "utf8")).keep.tracks).toHaveLength(2);
  });

  test.each([
    [[], 2, "name a folder"],
    [["-o", folder, "--format", "json"], 2, "svg"],
    [["-o", "package.json"], 1, "cannot write package.json"],
  ])("%j is refused", (flags, status, message) => {
    expect(uncross(CITY, ...flags)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  });
});
