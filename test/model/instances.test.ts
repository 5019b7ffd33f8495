import { describe, expect, test } from "@jest/globals";
import { distanceForAll } from "../../src/colors/colorMath.js";
import { parseColor } from "../../src/core/model/color.js";
import { describeInstance } from "../../src/core/model/limits.js";
import { lineColors } from "../../src/colors/lineColors.js";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { lineEnds, withPins } from "../../src/core/model/pins.js";
import { corridorOf } from "../support/randomCorridor.js";

const stations = Object.entries({ a: [0, 0], b: [1, 0], c: [2, 1], d: [2, -1] }).map(([id, position]) => ({
  id,
  position,
}));
const routes = (...lines) =>
  networkFromRoutes({
    stations,
    lines: lines.map((line) => ({ id: "X", ...line, stations: [...line.stations] })),
  });
const endsOf = (instance) => lineEnds(instance).map(({ line, node }) => `${line}@${node}`);

describe("a network from routes", () => {
  test("branches do not connect with each other", () => {
    const network = routes({ stations: "abc" }, { stations: "abd" });
    expect(network.nodes[1].excludedConnections).toEqual([{ line: "X", from: "c", to: "d" }]);
    expect(endsOf(network)).toEqual(["X@a", "X@c", "X@d"]);
  });

  test("a ring has no ends", () => {
    expect(endsOf(routes({ stations: "bcdb" }))).toEqual([]);
  });

  test("a track is one-way only while every run agrees", () => {
    const { tracks } = routes({ stations: "abc", oneWay: true }, { stations: "ba", oneWay: true });
    expect(tracks.map((track) => track.lines)).toEqual([[{ id: "X" }], [{ id: "X", direction: "c" }]]);
  });

  test("pins are turned round on a track that runs the other way", () => {
    const { tracks } = routes({ stations: "ab" }, { id: "Y", stations: "ba", fromSide: "TOP" });
    expect(tracks[0].lines[1]).toEqual({ id: "Y", toSide: "BOTTOM" });
  });

  test("names every fault", () => {
    expect(() => routes({ stations: "aax", color: "?" }, { id: "", stations: "a" })).toThrow(
      expect.objectContaining({
        faults: [
          "lines[0].color",
          "lines[0].stations[1]",
          "lines[0].stations[2]",
          "lines[1].id",
          "lines[1].stations",
        ].map((place) => ({ place, message: expect.any(String) })),
      }),
    );
  });
});

test("ports are ordered by the point ten metres along each track, not by its far end", () => {
  const network = routes({ stations: "abc" }, { id: "Y", stations: "abd" });
  expect(topologyOf(network).nodes[1].ports).toEqual([1, 2, 4]);
  network.tracks[1].course.splice(1, 0, [1.001, -0.01]);
  expect(topologyOf(network).nodes[1].ports).toEqual([1, 4, 2]);
});

test("pins change on a copy, and only at a line's end", () => {
  const corridor = corridorOf([1, 3, "TOP"], [2, 3]);
  const pinned = withPins(corridor, [
    { line: "A", track: 0, port: "FROM", side: null },
    { line: "B", track: 1, port: "TO", side: "BOTTOM" },
  ]);
  expect(lineEnds(pinned).map(({ side }) => side)).toEqual([null, null, null, "BOTTOM"]);
  expect(corridor.lines[0].fromSide).toBe("TOP");
  const midway = [{ line: "X", track: 0, port: "TO", side: "TOP" }];
  expect(() => withPins(routes({ stations: "abc" }), midway)).toThrow("where it does not end");
  expect(() => withPins(corridor, [{ ...midway[0], line: "A" }])).toThrow("pins[0]");
});

test("an instance is described by its counts", () => {
  expect(describeInstance(corridorOf([1, 3], [2, 5], [3, 4]))).toEqual({
    stationCount: 5,
    nodeCount: 5,
    trackCount: 4,
    lineCount: 3,
    multiplicity: 2,
    layoutSize: 6,
  });
});

test.each([
  ["D62728", "#d62728"],
  [" #f0a ", "#ff00aa"],
  ["rgb(1, 2, 255)", "#0102ff"],
  ["Teal", "#008080"],
  ["constructor", undefined],
  ['red" onload="', undefined],
])("the colour %p is %p", (text, color) => {
  expect(parseColor(text)).toBe(color);
});

test("lines on one track get colours that differ, also from the given ones", () => {
  const corridor = corridorOf(...Array.from({ length: 8 }, () => [1, 2]));
  corridor.lines[7].color = "#d62728";
  const colors = [...lineColors(corridor).values()];
  expect(colors[7]).toBe("#d62728");
  const distances = colors.flatMap((color, at) =>
    colors.slice(0, at).map((other) => distanceForAll(color, other)),
  );
  expect(Math.min(...distances)).toBeGreaterThan(15);
});
