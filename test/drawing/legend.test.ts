import { expect, test } from "@jest/globals";
import { distanceForAll } from "../../src/colors/colorMath.js";
import { dropUselessColors } from "../../src/building/lines/colors.js";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { networkOf } from "./layouts.js";
import { readSvg } from "./readSvg.js";

const draw = (instance) => readSvg(drawSvg(instance, unsolvedLayout(instance)));

function legendOf(instance) {
  const legend = draw(instance)
    .having("id")
    .find((layer) => layer.getAttribute("id") === "legend");
  return Array.from(legend.getElementsByTagName("g"), (entry) =>
    Array.from(entry.getElementsByTagName("text"), (text) => text.textContent).join("|"),
  );
}

function sideBySide(...lines) {
  const network = networkOf({ a: [0, 0], b: [1, 0] }, Object.fromEntries(lines.map(({ id }) => [id, "ab"])));
  return { ...network, lines };
}

/** By line: how it is painted, but for its colour. */
const patternsOf = (picture) =>
  picture
    .having("data-line-group")
    .map((group) =>
      Array.from(group.getElementsByTagName("path"), (path) =>
        ["stroke-width", "stroke-dasharray"].map((name) => path.getAttribute(name)),
      ).join(),
    );

test("a legend follows the source's order, and gives long names whole", () => {
  const longName = "Harbour, Old Town, University, Hospital, Exhibition Grounds, Stadium and Airport";
  const legend = legendOf(
    sideBySide({ id: "A" }, { id: "L", sortOrder: 2 }, { id: "X", sortOrder: 1, longName }),
  );
  expect(legend.slice(1)).toEqual(["L|a – b", "A|a – b"]);
  expect(legend[0].split("|").length).toBeGreaterThan(2);
  expect(legend[0].replaceAll("|", "")).toBe(`X${longName}`);
});

test("a terminus at an interchange goes without the name of its line", () => {
  const network = networkOf({ a: [0, 0], b: [1, 0] }, { K: "ab" });
  network.nodes[0].station = { label: "Expo - Crenshaw Line", interchange: "Expo" };
  expect(legendOf(network)).toEqual(["K|Expo – b"]);
});

test("a line that ends in a loop does not go by one terminus twice", () => {
  const places = { a: [0, 0], b: [1, 0], c: [3, 0], d: [2, 1] };
  expect(legendOf(networkOf(places, { P: "abcdb" }))).toEqual(["P|a – c"]);
  expect(legendOf(networkOf(places, { O: "bcdb" }))).toEqual(["O|Loop via c and b"]);
  const withLayover = networkOf(places, { P: "abcdb" });
  withLayover.nodes[3].excludedConnections = [{ line: "P", from: "c", to: "b" }];
  expect(legendOf(withLayover)).toEqual(["P|a – d"]);
});

test("modes look different and are explained, unless there is one kind only", () => {
  const network = sideBySide(...["tram", "bus", "ferry", "rail"].map((mode) => ({ id: mode, mode })));
  expect(new Set(patternsOf(draw(network))).size).toBe(4);
  expect(legendOf(network).slice(4)).toEqual(["Tram", "Rail", "Bus", "Ferry"]);
  const ferries = sideBySide({ id: "1", mode: "ferry" }, { id: "2", mode: "ferry" });
  expect(patternsOf(draw(ferries))).toEqual(patternsOf(draw(sideBySide({ id: "1" }, { id: "2" }))));
  expect(legendOf(ferries)).toHaveLength(2);
});

test("a legend explains the symbols that its map has", () => {
  const network = networkOf(
    { a: [0, 0], b: [1, 0], c: [2, 0], d: [1, 0.2], e: [1, 1] },
    { A: "abc", B: "abc", C: "de" },
  );
  expect(legendOf(network)).toHaveLength(3);
  network.nodes[1].notServing = ["B"];
  for (const node of [1, 3]) network.nodes[node].station.interchange = "x";
  network.tracks[0].lines[0].direction = "b";
  expect(legendOf(network).slice(3)).toEqual(["Interchange", "Only the marked lines stop", "One way"]);
});

test("of 40 lines without colours, any two differ clearly in colour, to the colour-blind too, or in pattern", () => {
  const picture = draw(sideBySide(...Array.from({ length: 40 }, (_, line) => ({ id: `${line}` }))));
  const colors = picture.having("data-line").map((path) => path.getAttribute("stroke"));
  const patterns = patternsOf(picture);
  const alike = colors.filter((color, a) =>
    colors.some((other, b) => b < a && patterns[a] === patterns[b] && distanceForAll(color, other) < 10),
  );
  expect(alike).toEqual([]);
  expect(distanceForAll("#d62728", "#2ca02c")).toBeLessThan(10);
});

test.each([
  ["ee0034 ee0034 ee0034 ee0034 009b3a 0039a6", 6],
  ["ee0034 ee0034 ee0034 ee0034 009b3a", 1],
  ["000000 000000 000000 000000 009b3a 0039a6", 2],
])("a feed with the colours %s keeps %i", (colors, kept) => {
  const lines = colors
    .split(" ")
    .map((color, id) => ({ line: { id, color: `#${color}` }, routes: [{ agency: "", mode: "rail" }] }));
  dropUselessColors(lines, "auto", []);
  expect(lines.filter(({ line }) => line.color)).toHaveLength(kept);
});

test("long names lose their capitals, and a number that they all repeat", () => {
  const named = (...longNames) =>
    legendOf(sideBySide(...longNames.map((longName, line) => ({ id: `${line + 6}`, longName }))));
  expect(named("6 HARBOUR - ZOO", "7 AIRPORT")).toEqual(["6|Harbour - Zoo", "7|Airport"]);
  expect(named("Broadway Local", "7 Avenue Express")).toEqual(["6|Broadway Local", "7|7 Avenue Express"]);
});
