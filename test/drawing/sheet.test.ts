// Maps on paper: the least size of names, what gives way for it, and schematics that are laid out for their sheet.
import { describe, expect, test } from "@jest/globals";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { openMap } from "../../src/maps/openMap.js";
import { writeResult } from "../../src/outputs/writeResult.js";
import { schematize } from "../../src/schematic/schematize.js";
import { labelFaults } from "./labelFaults.js";
import { pointsOfNames, readSvg } from "./readSvg.js";

const { instance: city } = await readInstanceFile("examples/port-meridian.csv");
const stations = city.nodes.filter(({ station }) => station);

const layerOf = (picture, id) => picture.having("id").find((layer) => layer.getAttribute("id") === id);

async function print(options, network = city) {
  const { content, warnings } = await writeResult(
    network,
    { tracks: unsolvedLayout(network) },
    "svg",
    options,
  );
  const picture = readSvg(content);
  const ids = (name) => picture.having(name).map((element) => element.getAttribute(name));
  return { picture, warnings, named: ids("data-label-for"), marked: ids("data-station") };
}

describe.each(["geographic", "schematic"])("a %s map", (style) => {
  test.each([
    ["A2", 6],
    ["A5", undefined],
    ["210x99mm", 5],
    ["A4", 12],
  ])("on %s with minFontSize %s has no smaller name, and none on a line", async (paper, minFontSize) => {
    const { picture, named } = await print({ style, paper, minFontSize, title: "Tides" });
    expect(named.length).toBeGreaterThan(stations.length / 4);
    expect(Math.min(...pointsOfNames(picture))).toBeGreaterThanOrEqual(minFontSize ?? 6);
    expect(labelFaults(picture)).toEqual([]);
    expect(picture.root.textContent).toContain("Tides");
  });

  test("gives up the names of minor stops, then the stops, and says so", async () => {
    const [roomy, tight, tiny] = await Promise.all(
      ["A3", "85x65mm", "50x50mm"].map((paper) => print({ style, paper, legend: false })),
    );
    expect(roomy.warnings).toEqual([]);
    expect(tight.named.length).toBeLessThan(roomy.named.length);
    expect(tight.marked).toEqual(roomy.marked);
    expect(tight.warnings).toEqual([expect.stringMatching(/6 pt on 85x65mm.* out the names of minor stops/)]);
    expect(tiny.marked.length).toBeLessThan(roomy.marked.length);
    expect(tiny.warnings).toEqual([expect.stringMatching(/leaves out \d+ minor stops/)]);

    const ends = stations.filter(
      ({ id }) => city.tracks.filter(({ from, to }) => from === id || to === id).length === 1,
    );
    expect(ends.length).toBeGreaterThan(3);
    expect(tight.named).toEqual(expect.arrayContaining(ends.map(({ id }) => id)));
    expect(tiny.marked).toEqual(expect.arrayContaining(ends.map(({ id }) => id)));
  });
});

/** Eight lines share a street of 40 stops, and fan out at both ends. */
function highStreet(mode) {
  const street = Array.from({ length: 40 }, (_, stop) => ({ id: `High ${stop}`, position: [0, stop / 200] }));
  const lines = [1, 2, 3, 4, 5, 6, 7, 8];
  const tips = (name, y) =>
    lines.map((line) => ({ id: `${name} ${line}`, position: [(line - 4.5) / 80, y] }));
  const network = networkFromRoutes({
    stations: [...street, ...tips("South", -0.03), ...tips("North", 0.23)],
    lines: lines.map((line) => ({
      id: `${line}`,
      stations: [`South ${line}`, ...street.map(({ id }) => id), `North ${line}`],
    })),
  });
  return { ...network, lines: network.lines.map((line) => ({ ...line, mode })) };
}

describe.each(["geographic", "schematic"])("a crowded street on a %s map", (style) => {
  test("is one trunk on a small sheet, with the badges of all its lines beside it", async () => {
    const { picture, warnings } = await print(
      { style, paper: "140x100mm", legend: false },
      highStreet("bus"),
    );
    expect(layerOf(picture, "trunks")).toBeTruthy();
    expect(warnings.at(-1)).toContain("draws crowded streets as trunks");
    expect(layerOf(picture, "badges").textContent.replaceAll(/\s/g, "")).toContain("12345678");
    expect(labelFaults(picture)).toEqual([]);
  });

  test.each([
    ["on a large sheet", { paper: "A1" }, "bus"],
    ["on rails", {}, "subway"],
    ["if they may be rails", {}, undefined],
    ["at a given width", { lineWidth: 5 }, "bus"],
    ["where crossings are marked", { markCrossings: true }, "bus"],
  ])("keeps its lines side by side %s", async (_, options, mode) => {
    const { picture, warnings } = await print({ style, paper: "140x100mm", ...options }, highStreet(mode));
    expect(layerOf(picture, "trunks")).toBeFalsy();
    expect(warnings.join()).not.toContain("trunks");
  });
});

test("a legend without room loses its captions, and keeps the size of the names", async () => {
  const lines = city.lines.map((line) => ({
    ...line,
    longName: "From far away to the other end ".repeat(3),
  }));
  const { picture, warnings } = await print({ paper: "140x100mm" }, { ...city, lines });
  const legend = layerOf(picture, "legend");
  expect(legend.getAttribute("transform")).toContain("scale(1)");
  expect(legend.textContent).not.toContain("far away");
  expect(warnings.at(-1)).toContain("the captions in the legend");
});

test("names in a second language keep the least size too", async () => {
  const nodes = city.nodes.map((node, at) => ({
    ...node,
    station: node.station && { ...node.station, translations: { en: node.station.label, fr: `Gare ${at}` } },
  }));
  const { picture } = await print({ paper: "A5", language: ["en", "fr"] }, { ...city, nodes });
  expect(Math.min(...pointsOfNames(picture))).toBeCloseTo(6.03, 1);
});

test("type that is larger than the sheet leaves a map without names", async () => {
  const { picture, named, warnings } = await print({ style: "schematic", paper: "5x5cm", minFontSize: 72 });
  expect(named).toEqual([]);
  expect(warnings.at(-1)).toMatch(/names of termini/);
  expect(picture.root.toString()).not.toMatch(/NaN|Infinity/);
});

describe("a schematic", () => {
  const aspectOf = ({ positions }) => {
    const [width, height] = [0, 1].map((axis) => {
      const values = Object.values(positions).map((place) => place[axis]);
      return Math.max(...values) - Math.min(...values);
    });
    return width / height;
  };

  test("takes the proportions of its paper", async () => {
    expect(aspectOf(await schematize(city, { paper: "300x140mm" }))).toBeGreaterThan(1.7);
    expect(aspectOf(await schematize(city, { paper: "A4-portrait" }))).toBeLessThan(1);
    expect(aspectOf(await schematize(city, { paper: "140x300mm" }))).toBeLessThan(0.9);
  });

  test("keeps given positions on any paper", async () => {
    const all = Object.entries((await schematize(city)).positions);
    for (const positions of [all, all.slice(0, 3)].map(Object.fromEntries))
      expect((await schematize(city, { positions, paper: "140x300mm" })).positions).toMatchObject(positions);
  });

  test("of an open map follows the paper, and is saved as it was last drawn", async () => {
    const map = await openMap(city, { look: { style: "schematic" } });
    await map.write("svg", { paper: "300x140mm" });
    const { content } = await map.write("svg", { paper: "140x300mm" });
    const settled = await map.settle();
    expect(settled.positions).toEqual((await schematize(city, { paper: "140x300mm" })).positions);
    expect((await (await openMap(city, settled)).write("svg", { paper: "140x300mm" })).content).toBe(content);
  });
});
