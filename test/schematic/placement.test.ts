import { describe, expect, test } from "@jest/globals";
import { applyEdits } from "../../src/building/edits/applyEdits.js";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { distanceToSegment } from "../../src/geometry/polyline.js";
import { halfWidthsOf } from "../../src/schematic/measures.js";
import * as hand from "../../src/schematic/placement/handEdits.js";
import { placementOf, pointOf, sketchOf } from "../../src/schematic/placement/sketch.js";
import { schematize } from "../../src/schematic/schematize.js";
import { randomNetwork } from "../support/randomNetwork.js";
import { askewTracks, crossingTracks, ordersOf } from "./planeFaults.js";

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);
const saved = ({ positions, junctions, courses }) =>
  JSON.parse(JSON.stringify({ positions, junctions, courses }));

/** Stations are single letters, about a kilometre apart for each unit. */
const PLACES = {
  A: [0, 0],
  B: [1, 0],
  C: [2, 0],
  D: [3, 0],
  E: [4, 0],
  F: [2, 2],
  G: [2, 1],
  H: [2, -1],
  I: [2, -2],
};
const NEW = { Q: [1, 1], N: [0.5, 0.05], X: [5, 1], Y: [5, 2], Z: [5, 3] };
const town = (...routes) =>
  networkFromRoutes({
    stations: Object.entries({ ...PLACES, ...NEW })
      .filter(([id]) => routes.join("").includes(id))
      .map(([id, [x, y]]) => ({ id, position: [x / 100, y / 100] })),
    lines: routes.map((stations, index) => ({ id: `L${index}`, stations: [...stations] })),
  });
const cross = town("ABCDE", "FGCHI");
const positions = Object.fromEntries(Object.entries(PLACES).map(([id, [x, y]]) => [id, [4 * x, 4 * y]]));
const plain = saved(await schematize(cross, { positions }));

/** Octilinear, in the network's order round each node without a hidden twist, and settled. */
async function expectSound(network, options) {
  const schematic = await schematize(network, options);
  expect(askewTracks(schematic.network)).toBe(0);
  expect(ordersOf(schematic.network)).toEqual(ordersOf(network));
  const again = await schematize(network, { ...saved(schematic), timeLimitSeconds: 0 });
  expect(again).toEqual({ ...schematic, warnings: [] });
  return schematic;
}

const courseOf = ({ courses }, ends) =>
  courses.find(({ between }) => between.toSorted().join("") === ends).points;

test("positions alone give straight tracks, east and north", () => {
  expect(plain.positions).toEqual(positions);
  expect(plain.courses.map(({ points }) => points.length)).toEqual(Array(8).fill(2));
});

test.each(seeds(4))("saved map %i is drawn the same, with no time to anneal", async (seed) => {
  const network = randomNetwork(seed, { columns: 4, rows: 3, lines: 6, oddities: 0.4 });
  const first = await expectSound(network, {});
  const second = await schematize(network, saved(first));
  const [a, b] = [first, second].map((schematic) => drawSvg(network, unsolvedLayout(network), { schematic }));
  expect(b).toBe(a);
});

test("a rename moves nothing, with positions or without", async () => {
  const renamed = applyEdits(cross, {
    stations: { B: { label: "The longest name in all the town" } },
  }).instance;
  expect(saved(await schematize(renamed))).toEqual(saved(await schematize(cross)));
  expect(saved(await schematize(renamed, plain))).toEqual(plain);
});

test.each([[{ B: [12, -4] }], [{ A: [0, 0], E: [30, 7], F: [9.5, 20.25] }]])(
  "only %j are given, and hold",
  async (few) => {
    expect(await expectSound(cross, { positions: few })).toMatchObject({ positions: few, warnings: [] });
  },
);

test("a position edited by hand reroutes its own tracks alone", async () => {
  const edited = { ...plain, positions: { ...positions, B: [4, 3] } };
  const schematic = await expectSound(cross, edited);
  expect(schematic).toMatchObject({ positions: edited.positions, warnings: [] });
  const others = ({ courses }) => courses.filter(({ between }) => !between.includes("B"));
  expect(others(schematic)).toEqual(others(plain));
});

test("the tracks of a stop that is moved aside do not overshoot it", async () => {
  const row = { A: [0, 0], B: [2.68, 3], C: [5.26, 0], D: [8, 0], N: [-3, 0] };
  const { courses } = await expectSound(town("NABCD"), { positions: row });
  expect(Math.max(...courses.flatMap(({ points }) => points.map(([, north]) => north)))).toBe(3);
});

test("a track goes round a station that is put on it", async () => {
  const schematic = await expectSound(cross, {
    ...plain,
    positions: { ...positions, E: [20, 0], F: [16, 0] },
  });
  const course = courseOf(schematic, "DE").map(pointOf);
  const gaps = course.slice(1).map((to, rank) => distanceToSegment({ x: 16, y: 0 }, course[rank], to));
  expect(Math.min(...gaps)).toBeGreaterThanOrEqual(1);
  expect(crossingTracks(schematic.network, 15)).toEqual([]);
});

test("of two stations at one place, the one that came is placed anew, with a warning", async () => {
  const schematic = await expectSound(cross, { ...plain, positions: { ...positions, A: positions.G } });
  expect(schematic.warnings).toEqual(['positions: "A" would lie on "G", and is placed anew']);
  expect({ ...schematic.positions, A: positions.A }).toEqual(positions);
  expect(schematic.positions.A).not.toEqual(positions.G);
});

test("a given position holds also where the annealing has put another station", async () => {
  const free = await schematize(cross);
  for (const other of ["B", "G", "I"]) {
    const few = { A: free.positions.A, E: free.positions[other].map((steps) => steps + 0.1) };
    expect((await expectSound(cross, { positions: few })).positions).toMatchObject(few);
  }
});

test("a script may move all stations, or take them away, and know nothing of junctions", async () => {
  const fork = town("ABCDE", "FGCHI");
  delete fork.nodes.find(({ id }) => id === "C").station;
  const before = saved(await schematize(fork));
  const shifted = (places) =>
    Object.fromEntries(Object.entries(places).map(([key, [x, y]]) => [key, [x + 50, y]]));
  expect((await schematize(fork, { ...before, positions: shifted(before.positions) })).junctions).toEqual(
    shifted(before.junctions),
  );
  expect(Object.keys(before.junctions)).toEqual(["B | D | G | H"]);
  expect(saved(await schematize(fork, { junctions: shifted(before.junctions) }))).toEqual(before);
});

test("points that a course repeats count once", async () => {
  const courses = plain.courses.map(({ between, points: [from, to] }, rank) => ({
    between,
    points: rank % 2 ? [from, from, to] : [from, from],
  }));
  expect(saved(await schematize(cross, { ...plain, courses }))).toEqual(plain);
});

test("out of time, every position still holds and every station has one", async () => {
  const late = await schematize(town("ABCDE", "FGCHI", "EXYZ"), { positions, timeLimitSeconds: 0 });
  expect(late.positions).toMatchObject({ ...positions, Z: expect.anything() });
  expect([askewTracks(late.network), late.warnings]).toEqual([0, [expect.stringContaining("cut short")]]);
});

test("names that mean no station, or several, are warned of", async () => {
  const twins = structuredClone(cross);
  for (const node of twins.nodes.slice(0, 2)) node.station.label = "Mill";
  const { warnings } = await schematize(twins, { positions: { ...positions, Mill: [1, 1], Cc: [2, 2] } });
  expect(warnings).toEqual([
    'positions: several stations are called "Mill"; write one of "A", "B"',
    'positions: there is no station "Cc"; the nearest is "C"',
  ]);
});

test.each([
  [{ positions: { A: [1] } }, 'positions["A"]: expected [east, north]'],
  [{ junctions: [] }, "junctions: expected an object"],
  [
    {
      courses: [
        {
          between: ["A", "B"],
          points: [
            [0, 0],
            [1e9, 0],
          ],
        },
      ],
    },
    "courses[0].points[1]: expected",
  ],
])("%j is refused with its place", async (options, message) => {
  await expect(schematize(cross, options)).rejects.toThrow(message);
});

describe("next season", () => {
  test("a new station goes on its track", async () => {
    const schematic = await expectSound(town("ANBCDE", "FGCHI"), plain);
    expect(schematic.positions).toEqual({ ...positions, N: [2, 0] });
  });

  test("a new line goes where it belongs", async () => {
    const schematic = await expectSound(town("ABCDE", "FGCHI", "EXYZ"), plain);
    expect(schematic).toMatchObject({ positions, warnings: [] });
    const [east, north] = schematic.positions.Z;
    expect([east >= 16, north >= 4]).toEqual([true, true]);
  });

  test("tracks make way for a new one that has no heading left between them", async () => {
    const tight = await schematize(town("ABC", "GC"), {
      positions: { A: [0, 0], B: [4, 0], C: [8, 0], G: [4, 4] },
    });
    const network = town("ABC", "GC", "QC");
    expect(await expectSound(network, saved(tight))).toMatchObject({
      positions: tight.positions,
      warnings: [],
    });
  });

  test("a station keeps its place when a new one takes its name too", async () => {
    const [before, after] = [town("ABCDE", "FGCHI"), town("ABCDE", "FGCHI", "EXYZ")];
    for (const node of [...before.nodes, ...after.nodes])
      if ("BZ".includes(node.id)) node.station.label = "Mill";
    const earlier = await schematize(before, { positions });
    expect(earlier.positions.Mill).toEqual(positions.B);
    expect(await expectSound(after, saved(earlier))).toMatchObject({ positions, warnings: [] });
  });

  test("a dropped line leaves the rest, and is warned of", async () => {
    const schematic = await expectSound(town("ABCDE"), plain);
    expect(positions).toMatchObject(schematic.positions);
    expect(schematic.warnings).toEqual(['positions: no longer on the map: "F", "G", "H", "I"']);
  });

  test.each(seeds(6))(
    "network %i keeps its places when its nodes come in another order, and some are new",
    async (seed) => {
      const network = randomNetwork(seed, { columns: 4, rows: 3, lines: 6, oddities: 0.4 });
      const before = saved(await schematize(network));
      const shuffled = { ...network, nodes: network.nodes.toReversed(), tracks: network.tracks.toReversed() };
      expect((await schematize(shuffled, before)).junctions).toEqual(before.junctions);
      const fewer = Object.fromEntries(Object.entries(before.positions).slice(2));
      expect((await expectSound(shuffled, { ...before, positions: fewer })).positions).toMatchObject(fewer);
    },
  );
});

describe("by hand", () => {
  async function sketchFor(network, placement) {
    const [schematic, topology] = [await schematize(network, placement), topologyOf(network)];
    return sketchOf({ topology, keys: schematic.keys, halfWidths: halfWidthsOf(topology) }, schematic);
  }
  const nodes = (letters) =>
    new Set([...letters].map((id) => cross.nodes.findIndex((node) => node.id === id)));

  test.each(seeds(6))(
    "moves in network %i are granted as asked or refused, and hold when saved",
    async (seed) => {
      const network = randomNetwork(seed, { columns: 4, rows: 3, lines: 6, oddities: 0.4 });
      const random = seededRandom(seed);
      let [sketch, granted] = [await sketchFor(network, {}), 0];
      const rings = ({ rings }) =>
        rings.map((ring) =>
          ring.map((_, rank) => ring[(rank + ring.indexOf(Math.min(...ring))) % ring.length]),
        );
      for (const round of seeds(8)) {
        const [node, x, y] = [network.nodes.length, 7, 7].map((most) => Math.floor(most * random()));
        const before = sketch;
        try {
          sketch = hand.moveNodes(
            sketch,
            [node],
            { x: x - 3, y: y - 3 },
            round % 2 ? [] : hand.stopsBeside(sketch, new Set([node])),
          );
        } catch (error) {
          expect(error.message).toMatch(/^No room there: /);
          continue;
        }
        granted++;
        expect(sketch.places[node].x - before.places[node].x).toBeCloseTo(x - 3, 9);
        expect(sketch.places[node].y - before.places[node].y).toBeCloseTo(y - 3, 9);
        expect(rings(sketchOf(sketch.graph, placementOf(sketch)))).toEqual(rings(before));
      }
      expect(granted).toBeGreaterThan(3);
      expect(saved(await expectSound(network, placementOf(sketch)))).toEqual(placementOf(sketch));
    },
  );

  test("a move onto another station says so", async () => {
    const sketch = await sketchFor(cross, plain);
    expect(() => hand.moveNodes(sketch, nodes("A"), { x: 8, y: -4 })).toThrow('"A" would lie on "G"');
  });

  test("the stops of a run follow its terminus", async () => {
    const sketch = await sketchFor(cross, plain);
    const moved = hand.moveNodes(sketch, nodes("F"), { x: 0, y: -10 }, hand.stopsBeside(sketch, nodes("F")));
    expect(placementOf(moved).positions.G[1]).toBeCloseTo(9.5, 0);
  });

  test("a station where a line ends, or that is tied to another, does not follow", async () => {
    const sketch = await sketchFor(town("ABCDE", "AB"), {});
    const following = (tied) =>
      hand
        .stopsBeside({ ...sketch, graph: { ...sketch.graph, tied } }, nodes("E"))
        .map((node) => sketch.graph.keys[node])
        .sort();
    expect([following(undefined), following(nodes("C"))]).toEqual([["C", "D"], ["D"]]);
  });

  test("a run is straightened through a hub, and spaced evenly", async () => {
    const sketch = await sketchFor(cross, { positions: { ...positions, B: [3, 3], C: [8, -1], E: [16, 2] } });
    const straight = placementOf(hand.straighten(sketch, hand.runThrough(sketch, nodes("AE"))));
    expect(
      new Set(["AB", "BC", "CD", "DE"].flatMap((ends) => courseOf(straight, ends).map(([, north]) => north)))
        .size,
    ).toBe(1);
    const even = placementOf(hand.spaceEvenly(sketch, hand.runThrough(sketch, nodes("B"))));
    expect(even.positions).toMatchObject({ A: [0, 0], C: [8, -1] });
    expect(Math.abs(even.positions.B[1])).toBeLessThanOrEqual(1);
  });
});
