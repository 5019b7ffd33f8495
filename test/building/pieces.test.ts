import { expect, test } from "@jest/globals";
import { buildNetwork } from "../../src/building/buildNetwork.js";
import { rebuildNetwork } from "../../src/building/rebuildNetwork.js";
import { checkReadOptions } from "../../src/formats/checkReadOptions.js";
import { inspect } from "../../src/formats/inspect.js";
import { readInstance } from "../../src/formats/readInstance.js";
import { feedOf, positionAt, tracksOf, zipOf } from "../support/feed.js";
import { bundlesAt, junctionsOf, turnsOf } from "../support/ground.js";

const routeOf = (id) => ({ id, shortName: id, longName: "", agency: "", mode: "other" });
const [A, B] = [routeOf("A"), routeOf("B")];
const piece = (route, ...points) => ({
  route,
  stops: [],
  course: () => points.map(positionAt),
  trips: 1,
  oneWay: false,
  isPiece: true,
});
const loose = (id, at) => ({ stop: { id, name: id, position: positionAt(at) } });

test("pieces in any order and direction, with small gaps, make one track", () => {
  const runs = [
    piece(A, [1000, 0], [515, 0]),
    piece(A, [1004, 3], [1010, 5]),
    piece(A, [0, 0], [500, 0]),
    piece(A, [1000, 900], [1010, 5]),
  ];
  const { instance: network } = buildNetwork({ runs });
  expect(network.tracks.map(({ lines }) => lines)).toEqual([[{ id: "A" }]]);
  expect(junctionsOf(network)).toHaveLength(2);
});

test("a piece that ends on another is a branch, which does not turn back sharply", () => {
  const { instance: network } = buildNetwork({
    runs: [piece(A, [2000, 700], [1000, 5]), piece(A, [0, 0], [2000, 0])],
  });
  expect(network.tracks).toHaveLength(3);
  expect(turnsOf(network)).toHaveLength(2 * 2);
});

test("a ring without stations is a map", () => {
  const { instance: network } = buildNetwork({
    runs: [piece(A, [0, 0], [900, 0], [900, 900], [0, 900], [0, 0])],
  });
  for (const point of [
    [450, 0],
    [900, 450],
    [450, 900],
    [0, 450],
  ])
    expect(bundlesAt(network, point, 20)).toEqual(["A"]);
  expect(turnsOf(network)).toHaveLength(2 * network.tracks.length);
});

test("lines call at the points that they pass, and a point far from all is named", () => {
  const runs = [piece(A, [0, 0], [2000, 0]), piece(B, [0, 5], [1000, 5], [1000, 1000])];
  const looseStops = [
    loose("west", [0, 20]),
    loose("mid", [500, 90]),
    loose("east", [2000, 0]),
    loose("north", [1000, 1000]),
    loose("farm", [500, 600]),
  ];
  const warnings = [];
  const { instance: network } = buildNetwork({ runs, looseStops }, {}, warnings);
  expect(tracksOf(network)).toEqual({
    "mid-west": "A B",
    "junction-1-mid": "A B",
    "east-junction-1": "A",
    "junction-1-north": "B",
  });
  expect(network.nodes.filter(({ notServing }) => notServing)).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(/1 station .*"farm"/)]);
});

test("a network across the 180th meridian is built as any other", () => {
  const at = (east) =>
    [piece(A, [0, 0], [3000, 0]), piece(B, [0, 900], [900, 0], [2100, 0], [3000, 900])].map((run) => {
      const course = run.course().map(([x, y]) => [((x + east + 180) % 360) - 180, y]);
      return { ...run, course: () => course };
    });
  expect(tracksOf(buildNetwork({ runs: at(169.98) }).instance)).toEqual(
    tracksOf(buildNetwork({ runs: at(0) }).instance),
  );
});

const stops = { a: [0, 0], b: [1000, 0], c: [2000, 900], d: [2000, -900], e: [3000, 900] };
const feed = await zipOf(
  feedOf(stops, {
    Y: { trips: ["a b c", "a b d"] },
    X: { trips: ["a c e"], oneWay: true },
    N: { trips: ["d e"], type: 3 },
  }),
);

test("a network that is built anew keeps its calls, directions and barred turns", async () => {
  const { instance } = await readInstance(feed);
  const network = rebuildNetwork(instance, 50, []);
  const facts = ({ nodes }) =>
    nodes.map(({ id, station, notServing, excludedConnections }) => ({
      id,
      station,
      notServing,
      excludedConnections,
    }));
  expect(facts(instance)[1]).toMatchObject({ notServing: ["X"], excludedConnections: [{ line: "Y" }] });
  expect([facts(network), tracksOf(network), network.lines]).toEqual([
    facts(instance),
    tracksOf(instance),
    instance.lines,
  ]);
});

test("inspect lists what is on the map and what is not", async () => {
  expect(inspect(await readInstance(feed))).toMatchObject({
    format: "gtfs",
    stations: 5,
    modes: [
      { mode: "subway", routes: 2, trips: 5, chosen: true },
      { mode: "bus", routes: 1, trips: 2, chosen: false },
    ],
    lines: [
      { id: "Y", trips: 4, chosen: true },
      { id: "X", trips: 1, chosen: true },
      { id: "N", trips: 2, chosen: false },
    ],
  });
});

test.each([
  { mergeDistance: -1 },
  { mergeDistance: 1e9 },
  { minShare: 101 },
  { group: "all" },
  { colors: "red" },
])("%j is refused", async (options) => {
  await expect(checkReadOptions(options)).rejects.toThrow(`${Object.keys(options)[0]}: expected`);
});
