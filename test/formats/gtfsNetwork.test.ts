import { describe, expect, test } from "@jest/globals";
import { readInstance } from "../../src/formats/readInstance.js";
import { topologyOf } from "../../src/model/topology.js";
import { seededRandom } from "../../src/solvers/random.js";
import { degrees, feedOf, tracksOf, zipOf } from "../support/feed.js";

const read = async (stops, routes, options) => readInstance(await zipOf(feedOf(stops, routes)), options);
const networkOf = async (stops, routes) => (await read(stops, routes)).instance;
const tracks = async (stops, routes) => tracksOf(await networkOf(stops, routes));
const labelsOf = ({ nodes }) => nodes.map(({ station }) => station.label).sort();
const idsOf = ({ lines }) => lines.map(({ id }) => id);

const ROW = { a: [0, 0], b: [1000, 100], c: [2000, -100], d: [3000, 0] };

describe("stations", () => {
  const twoStops = (first, second, metres) =>
    networkOf(
      { p: [0, 0, first], q: [0, metres, second], east: [3000, 0], west: [-3000, 0] },
      { A: { trips: ["p east"] }, B: { trips: ["q west"] } },
    );

  test.each([
    ["Market", "MARKET", 150, "Market"],
    ["Market NB", "Market SB", 150, "Market"],
    ["Market Platform 1", "Market Platform 2", 50, "Market"],
    ["Market (Bay A)", "Market (Bay C)", 50, "Market"],
    ["Kauppatori E", "Kauppatori P", 120, "Kauppatori"],
    ["Hidalgo_1", "Hidalgo_1_2", 120, "Hidalgo"],
    ["Oak St & Elm Ave", "Elm Avenue at Oak Street", 40, "Oak St & Elm Ave"],
    ["Metro Hidalgo", "Hidalgo", 40, "Hidalgo"],
    ["新宿", "新宿", 100, "新宿"],
  ])("%s and %s merge at %d m", async (first, second, metres, label) => {
    expect(labelsOf(await twoStops(first, second, metres))).toEqual([label, "east", "west"].sort());
  });

  test.each([
    ["23 St", "23 St", 260],
    ["23 St", "28 St", 20],
    ["Museum", "Town Hall", 10],
    ["Avenue H", "Avenue I", 100],
    ["Metro Hidalgo", "Hidalgo", 150],
  ])("%s and %s stay apart at %d m", async (first, second, metres) => {
    expect((await twoStops(first, second, metres)).nodes).toHaveLength(4);
  });

  test("alike stops at which a trip calls in a row stay apart", async () => {
    const stops = { p: [0, 0, "Park North"], q: [0, -150, "Park South"], r: [0, -900] };
    expect((await networkOf(stops, { A: { trips: ["p q r"] } })).nodes).toHaveLength(3);
  });

  test("platforms become their topmost parent, and two parents stay two", async () => {
    const stops = {
      hall: [0, 0, "Central"],
      platform: [300, 0, "Track 1", "hall"],
      area: [310, 0, "Front", "platform"],
      other: [0, 50, "Central"],
      below: [0, 50, "Central", "other"],
      z: [2000, 0],
    };
    const routes = { A: { trips: ["area z"] }, B: { trips: ["below z"] }, C: { trips: ["platform area z"] } };
    expect(await tracks(stops, routes)).toEqual({ "hall-z": "A C", "other-z": "B" });
  });
});

describe("lines", () => {
  const out = { trips: ["a b c d"], oneWay: true };
  const back = { trips: ["d c b a"], oneWay: true };

  test.each([
    [{ name: "Red-N" }, { name: "Red-S" }, "Red"],
    [{ name: "7 Inbound" }, { name: "7 Outbound" }, "7"],
    [{ name: "7" }, { name: "7" }, "7"],
    [{ name: "", longName: "Alp to Dale" }, { name: "", longName: "Dale to Alp" }, "Alp to Dale"],
    [{ name: "11", color: "FF0000" }, { name: "12", color: "FF0000" }, "11/12"],
  ])("the directions %j and %j are one line", async (first, second, id) => {
    const network = await networkOf(ROW, { one: { ...out, ...first }, two: { ...back, ...second } });
    expect(tracksOf(network)).toEqual({ "a-b": id, "b-c": id, "c-d": id });
  });

  test("routes stay apart if they share nothing, run the same way or run both ways", async () => {
    expect(idsOf(await networkOf(ROW, { A: out, B: back }))).toEqual(["A", "B"]);
    expect(idsOf(await networkOf(ROW, { "A-N": out, "A-S": out }))).toEqual(["A-N", "A-S"]);
    const both = { trips: ["a b c d"], color: "FF0000" };
    expect(idsOf(await networkOf(ROW, { B: both, Bx: both }))).toEqual(["B", "Bx"]);
  });

  test("a repeated name gets what tells it apart", async () => {
    const route = { trips: ["a b"], name: "1" };
    const { lines } = await networkOf(ROW, { p: { ...route, type: 0, color: "D62728" }, q: route, r: route });
    expect(lines).toEqual([
      { id: "1 (tram)", label: "1", color: "#d62728" },
      { id: "1 (q)", label: "1" },
      { id: "1 (r)", label: "1" },
    ]);
  });

  const MIXED = Object.fromEntries(
    Object.entries({ T: 900, S: 109, U: 1, B: 3, E: 702, F: 4 }).map(([id, type]) => [
      id,
      { type, trips: ["a b"] },
    ]),
  );

  test.each([
    [{}, "T S U"],
    [{ modes: ["all"] }, "T S U B E F"],
    [{ modes: ["Tram", "bus"] }, "T B E"],
    [{ modes: ["2", "702"] }, "S E"],
    [{ modes: ["700"] }, "E"],
    [{ routes: ["f", "U"] }, "U F"],
    [{ routes: ["F", "U"], modes: ["ferry"] }, "F"],
  ])("%j chooses %s", async (options, ids) => {
    expect(idsOf((await read(ROW, MIXED, options)).instance).join(" ")).toBe(ids);
  });

  test("says what it leaves out, and what there is to choose from", async () => {
    expect((await read(ROW, MIXED)).warnings).toEqual([
      'Left out: 2 bus routes ("B", "E"); 1 ferry route ("F"). --modes all takes every route.',
    ]);
    await expect(read(ROW, MIXED, { modes: ["zeppelin"] })).rejects.toThrow(/"zeppelin" is no mode.*tram/);
    await expect(read(ROW, MIXED, { modes: ["funicular"] })).rejects.toThrow(
      /no route matches.*1 tram route/,
    );
    await expect(read(ROW, MIXED, { routes: ["U", "Z"] })).rejects.toThrow(/"Z". There are "T"/);
  });
});

describe("tracks without shapes", () => {
  test("an express runs on the local tracks", async () => {
    const routes = { L: { trips: ["a b c d"] }, X: { trips: ["a d", "a c"] } };
    expect(await tracks(ROW, routes)).toEqual({ "a-b": "L X", "b-c": "L X", "c-d": "L X" });
  });

  test("an express runs over two locals that meet end to end", async () => {
    const routes = { L: { trips: ["a b"] }, M: { trips: ["b c d"] }, X: { trips: ["a d"] } };
    expect(await tracks(ROW, routes)).toEqual({ "a-b": "L X", "b-c": "M X", "c-d": "M X" });
  });

  test("random skip-stop patterns on a winding railway give its tracks and no others", async () => {
    for (let seed = 1; seed <= 20; seed++) {
      const random = seededRandom(seed);
      const ids = Array.from({ length: 15 }, (_, index) => `s${index + 10}`);
      const stops = Object.fromEntries(ids.map((id, index) => [id, [2000 * index, 900 * random()]]));
      const skipping = () => ids.filter((_, index) => index % 14 === 0 || random() < 0.4).join(" ");
      const routes = {
        L: { type: 2, trips: [ids.join(" ")] },
        X: { type: 2, trips: [skipping(), skipping()], oneWay: true },
      };
      expect(Object.values(await tracks(stops, routes))).toEqual(ids.slice(1).map((id) => `L X>${id}`));
    }
  });

  test("trains that take turns to skip stations share their tracks, though none calls at all", async () => {
    const stops = { a: [0, 0], b: [1000, 50], c: [2000, 0], d: [3000, -50], e: [4000, 0], f: [5000, 0] };
    const found = await tracks(stops, { S: { type: 2, trips: ["a c e f", "a b d f"] } });
    expect(found).toEqual({ "a-b": "S", "b-c": "S", "c-d": "S", "d-e": "S", "e-f": "S" });
  });

  test("a real shortcut stays a track, and so does a metro under a tram", async () => {
    const bend = { a: [0, 0], b: [0, 2000], c: [2000, 2000], d: [2000, 0] };
    expect(await tracks(bend, { L: { trips: ["a b c d"] }, X: { trips: ["a d"] } })).toMatchObject({
      "a-d": "X",
    });
    const routes = { T: { trips: ["a b c d"], type: 0 }, U: { trips: ["a d"] } };
    expect(await tracks(ROW, routes)).toMatchObject({ "a-d": "U", "b-c": "T" });
  });

  test("a one-way loop survives, however narrow", async () => {
    const stops = { a: [0, 0], b: [500, 0], c: [800, 140], d: [1100, 0] };
    const loop = { "a-b": "T", "b-c": "T>c", "c-d": "T>d", "b-d": "T>b" };
    expect(await tracks(stops, { T: { type: 0, trips: ["a b c d b a"], oneWay: true } })).toEqual(loop);
    expect(await tracks(stops, { T: { type: 0, trips: ["a b c d", "d b a"], oneWay: true } })).toEqual(loop);
  });

  test("the two sides of a street are one row of tracks", async () => {
    const stops = { a: [0, 0], b: [200, 8], c: [400, -8], d: [600, 8], e: [800, 0] };
    const found = await tracks(stops, { B: { type: 3, trips: ["a c e", "e d b a"], oneWay: true } });
    expect(found).toEqual({ "a-b": "B", "b-c": "B", "c-d": "B", "d-e": "B" });
  });

  test("a line does not run from one of its branches to the other, but runs round its ring", async () => {
    const stops = { a: [0, 0], b: [1000, 0], c: [2000, 900], d: [2000, -900] };
    const { nodes } = await networkOf(stops, { Y: { trips: ["a b c", "a b d"] }, O: { trips: ["b c d b"] } });
    expect(
      nodes.flatMap(({ id, excludedConnections = [] }) => excludedConnections.map((entry) => [id, entry])),
    ).toEqual([["b", { line: "Y", from: "c", to: "d" }]]);
  });
});

describe("tracks with shapes", () => {
  const ARC = { a: [0, 0], b: [0, 2000], c: [2000, 2000], d: [2000, 0] };
  const arc = [
    [0, 0],
    [-200, 1000],
    [0, 2000],
    [1000, 2200],
    [2000, 2000],
    [2200, 1000],
    [2000, 0],
  ];
  const local = { trips: ["a b c d"], shape: arc };

  test("an express follows its shape, however far round", async () => {
    const found = await tracks(ARC, { L: local, X: { trips: ["a d"], shape: arc } });
    expect(found).toEqual({ "a-b": "L X", "b-c": "L X", "c-d": "L X" });
  });

  test("a bypass stays a track, however little it saves", async () => {
    const bypass = {
      trips: ["a d"],
      shape: [
        [0, 0],
        [1000, -500],
        [2000, -500],
        [3000, 0],
      ],
    };
    expect(await tracks(ROW, { L: { trips: ["a b c d"] }, X: bypass })).toMatchObject({
      "a-d": "X",
      "b-c": "L",
    });
  });

  test("an express keeps to the local tracks until it turns off", async () => {
    const express = { trips: ["a e"], shape: [...arc.slice(0, 5), [5000, 2000]] };
    const found = await tracks({ ...ARC, e: [5000, 2000] }, { L: local, X: express });
    expect(found).toEqual({ "a-b": "L X", "b-c": "L X", "c-d": "L", "c-e": "X" });
  });

  test("a ring's shape is cut at its stations, and each piece meets them", async () => {
    const ring = { trips: ["a b c d a"], oneWay: true, shape: [...arc, [1000, -200], [0, 0]] };
    const network = await networkOf(ARC, { O: ring });
    const positionOf = (id) => network.nodes.find((node) => node.id === id).position;
    const bends = [
      [-200, 1000],
      [1000, 2200],
      [2200, 1000],
      [1000, -200],
    ];
    expect(network.tracks.map(({ course }) => course)).toEqual(
      network.tracks.map(({ from, to }, index) => [
        positionOf(from),
        degrees(bends[index]).map(Number).reverse(),
        positionOf(to),
      ]),
    );
  });

  test("a shape that lies elsewhere is not used", async () => {
    const { tracks: found } = await networkOf(ARC, {
      L: { ...local, shape: arc.map(([x, y]) => [x + 9000, y]) },
    });
    expect(found.map(({ course }) => course.length)).toEqual([2, 2, 2]);
  });

  describe.each([
    [
      "a short straight stretch",
      [
        [0, 20],
        [700, 20],
      ],
    ],
    [
      "a long bend",
      [
        [0, 20],
        [3000, 20],
        [3000, 6000],
        [9000, 6000],
      ],
    ],
  ])("two tracks that share %s", (_, shared) => {
    test.each([1, -1])("leave their station in the order in which they part (%d)", async (side) => {
      const [x, y] = shared.at(-1);
      const [p, q] = [
        [x + 900, y + 500 * side],
        [x + 900, y - 500 * side],
      ];
      const network = await networkOf(
        { west: [-1000, 0], hub: [0, 0], p, q },
        {
          P: { trips: ["west hub p"], shape: [[-1000, 20], ...shared, p] },
          Q: { trips: ["west hub q"], shape: [[-1000, 20], ...shared, q] },
        },
      );
      const { ports } = topologyOf(network).nodes.find(({ id }) => id === "hub");
      const farEnds = ports.map((port) => network.tracks[port >> 1][port & 1 ? "from" : "to"]);
      const leftmostExit = farEnds[(farEnds.indexOf("west") + 1) % 3];
      expect(leftmostExit).toBe(side > 0 ? "p" : "q");
    });
  });
});
