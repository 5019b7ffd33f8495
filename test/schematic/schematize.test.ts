import { describe, expect, jest, test } from "@jest/globals";
import { flatten, readSvg } from "../drawing/readSvg.js";
import { unsolvedLayout } from "../../src/core/solvers/unsolvedLayout.js";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { toMercator } from "../../src/core/model/projection.js";
import { networkFromRoutes } from "../../src/building/networkFromRoutes.js";
import { newKernel } from "../../src/schematic/anneal.js";
import { schematize } from "../../src/schematic/schematize.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { randomCorridor } from "../support/randomCorridor.js";
import { randomNetwork } from "../support/randomNetwork.js";
import { askewTracks, coursesOf, crossingTracks, newCrossings, ordersOf } from "./planeFaults.js";

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);
const degrees = ([x, y]) => [x / 100, y / 100];

/** Places are about a kilometre apart for each unit. */
function networkOf(places, routes) {
  return networkFromRoutes({
    stations: Object.entries(places).map(([id, place]) => ({ id, position: degrees(place) })),
    lines: routes.map((stations, index) => ({ id: `L${index}`, stations: [...stations] })),
  });
}

/** Each track is [from, to, ...points between], with a line of its own. */
function tracksOf(places, tracks) {
  return {
    kind: "network" as const,
    nodes: Object.entries(places).map(([id, place]) => ({
      id,
      position: degrees(place),
      station: { label: id },
    })),
    tracks: tracks.map(([from, to, ...points], index) => ({
      from,
      to,
      course: [places[from], ...points, places[to]].map(degrees),
      lines: [{ id: `L${index}` }],
    })),
    lines: tracks.map((_, index) => ({ id: `L${index}` })),
  };
}

const withoutCoordinates = ({ nodes, tracks, ...rest }) => ({
  ...rest,
  nodes: nodes.map((node) => ({ ...node, position: undefined })),
  tracks: tracks.map((track) => ({ ...track, course: undefined })),
});

async function expectSameNetwork(network, options = {}) {
  const given = structuredClone(network);
  const schematic = await schematize(network, options);
  expect(network).toEqual(given);
  expect(withoutCoordinates(schematic.network)).toEqual(withoutCoordinates(network));
  expect(ordersOf(schematic.network)).toEqual(ordersOf(network));
  return schematic;
}

async function expectPerfect(network) {
  const { network: drawn, warnings } = await expectSameNetwork(network);
  expect({ warnings, askew: askewTracks(drawn), crossings: newCrossings(network, drawn) }).toEqual({
    warnings: [],
    askew: 0,
    crossings: [],
  });
  return drawn;
}

const placesOf = ({ nodes }) =>
  Object.fromEntries(nodes.map(({ id, position }) => [id, toMercator(position)]));
const gap = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

test.each(seeds(12))("random network %i stays the same network, in eight headings", async (seed) => {
  await expectPerfect(randomNetwork(seed, { columns: 4, rows: 3, lines: 6, oddities: 0.4 }));
});

test.each(seeds(4))("tangle %i gains no crossing, and says if it is askew", async (seed) => {
  const random = seededRandom(seed);
  const point = () => [10 * random(), 10 * random()];
  const places = Object.fromEntries(seeds(8).map((id) => [`n${id}`, point()]));
  const network = tracksOf(
    places,
    seeds(9).map((id) => [`n${1 + (id % 8)}`, `n${1 + Math.floor(8 * random())}`, point(), point()]),
  );
  const { network: drawn, warnings } = await expectSameNetwork(network, { timeLimitSeconds: 0.5 });
  expect(newCrossings(network, drawn)).toEqual([]);
  expect(warnings.some((warning) => warning.includes("askew"))).toBe(askewTracks(drawn) > 0);
});

test("a wobbly line with uneven stops becomes straight and even", async () => {
  const places = { a: [0, 0], b: [0.1, 0.3], c: [0, 0.5], d: [0.5, 4], e: [0, 9], f: [0.1, 9.4] };
  const drawn = Object.values(placesOf(await expectPerfect(networkOf(places, ["abcdef"]))));
  const hops = drawn.slice(1).map((place, index) => place[1] - drawn[index][1]);
  expect(new Set(drawn.map(([x]) => Math.round(x))).size).toBe(1);
  expect(Math.min(...hops)).toBeGreaterThan(0.95 * Math.max(...hops));
});

test("a level run is spaced out for its names", async () => {
  const hopWith = async (label) => {
    const network = networkOf({ a: [0, 0], b: [1, 0], c: [2, 0], d: [3, 0] }, ["abcd"]);
    for (const { station } of network.nodes) station.label = label;
    const { b, c } = placesOf(await expectPerfect(network));
    return gap(b, c);
  };
  expect(await hopWith("Observatory")).toBeGreaterThan(1.5 * (await hopWith("Zoo")));
});

test("tracks that cross without a node still do, and go straight", async () => {
  const places = { a: [-2, 0.2], b: [2, 0], c: [0.3, -2], d: [0, 2] };
  const drawn = await expectPerfect(networkOf(places, ["ab", "cd"]));
  expect(crossingTracks(drawn)).toEqual(["0 × 1"]);
  expect(coursesOf(drawn).map((course) => course.length)).toEqual([2, 2]);
});

test("tracks that cross and at once cross back lie side by side", async () => {
  const places = { a: [0, 0], b: [4, 0], c: [0, 0.3], d: [4, 0.3] };
  const network = tracksOf(places, [
    ["a", "b"],
    ["c", "d", [2, -0.1]],
  ]);
  expect(crossingTracks(network)).toEqual(["0 × 1"]);
  expect(crossingTracks(await expectPerfect(network))).toEqual([]);
});

test("a twist of a few metres at a node keeps its order, and is not drawn out", async () => {
  const places = { o: [0, 0], n: [0, 2], e: [2, 0], s: [0, -2], w: [-2, 0] };
  const network = tracksOf(places, [
    ["o", "n", [0.02, -0.01], [0.03, 0.1]],
    ["o", "e"],
    ["s", "o"],
    ["w", "o"],
  ]);
  const drawn = await expectPerfect(network);
  expect(crossingTracks(drawn, 15)).toEqual([]);
  expect(coursesOf(drawn).map((course) => course.length)).toEqual([2, 2, 2, 2]);
});

describe("a node", () => {
  const star = (count) => {
    const tips = seeds(count).map((tip) => [
      `t${tip}`,
      [Math.cos((2 * Math.PI * tip) / count), Math.sin((2 * Math.PI * tip) / count)],
    ]);
    return tracksOf(
      { o: [0, 0], ...Object.fromEntries(tips) },
      tips.map(([id]) => ["o", id]),
    );
  };
  test("with eight tracks uses every heading", async () => {
    await expectPerfect(star(8));
  });
  test("with eleven has three askew, and a warning", async () => {
    const { network, warnings } = await expectSameNetwork(star(11));
    expect([askewTracks(network), crossingTracks(network, 15)]).toEqual([3, []]);
    expect(warnings).toEqual([expect.stringContaining("3 tracks askew")]);
  });
});

test.each([
  ["a ring", networkOf({ a: [0, 0], b: [1, 0], c: [1, 1], d: [0, 1] }, ["abcda"])],
  [
    "a loop",
    tracksOf({ a: [0, 0], b: [1, 0] }, [
      ["a", "b"],
      ["b", "b", [2, 1], [2, -1]],
    ]),
  ],
  [
    "tracks on top of each other",
    tracksOf({ a: [0, 0], b: [1, 0] }, [
      ["a", "b"],
      ["b", "a"],
      ["a", "b"],
    ]),
  ],
  [
    "nodes at one place",
    networkOf({ a: [0, 0], b: [1, 0], c: [1, 0], d: [2, 1], e: [2, -1] }, ["abcd", "abce"]),
  ],
  ["all nodes at one place", networkOf({ a: [1, 1], b: [1, 1], c: [1, 1] }, ["abc"])],
  [
    "a place across the 180th meridian",
    networkOf({ a: [17999, 0], b: [-17999, 1], c: [-17998, 0] }, ["abc"]),
  ],
  ["a place at the pole", networkOf({ a: [0, 8990], b: [100, 8999], c: [200, 9000] }, ["abc"])],
  [
    "no stations",
    { ...randomNetwork(5), nodes: randomNetwork(5).nodes.map(({ id, position }) => ({ id, position })) },
  ],
])("%s is laid out", async (_, network) => {
  const { network: drawn, warnings } = await expectSameNetwork(network);
  expect([warnings, askewTracks(drawn)]).toEqual([[], 0]);
  expect(new Set(drawn.nodes.map(({ position }) => String(position))).size).toBe(drawn.nodes.length);
});

test("far parts and lone stations come near, and stay on their side", async () => {
  const places = { a: [0, 0], b: [0, 1], c: [0, 2], d: [500, 0], e: [500, 1], lone: [-300, 1] };
  const { a, b, d, lone } = placesOf(
    await expectPerfect(
      tracksOf(places, [
        ["a", "b"],
        ["b", "c"],
        ["d", "e"],
      ]),
    ),
  );
  expect([Math.sign(d[0] - a[0]), Math.sign(lone[0] - a[0])]).toEqual([1, -1]);
  expect(Math.max(gap(a, d), gap(a, lone))).toBeLessThan(8 * gap(a, b));
});

test.each([30, 400])("%i lone stations at one spot all get a place of their own", async (count) => {
  const lone = Object.fromEntries(seeds(count).map((id) => [`n${id}`, [0.1, 0.5]]));
  const { positions } = await schematize(tracksOf({ a: [0, 0], b: [0, 1], ...lone }, [["a", "b"]]));
  const places = Object.values(positions);
  const gaps = places.flatMap((place, rank) => places.slice(0, rank).map((other) => gap(place, other)));
  expect(places).toHaveLength(count + 2);
  expect(gaps.reduce((a, b) => Math.min(a, b))).toBeGreaterThanOrEqual(1);
});

test("the stations of an interchange stay together", async () => {
  const places = { a: [0, 0], b: [0, 1], c: [0, 2], d: [0, 3], e: [4, 2], f: [5, 2] };
  const network = networkOf(places, ["abcd", "ef"]);
  for (const node of network.nodes) if ("ce".includes(node.id)) node.station.interchange = "Central";
  const { b, c, e } = placesOf(await expectPerfect(network));
  expect(gap(c, e)).toBeLessThan(1.6 * gap(b, c));
});

test("where three lines cross at an interchange, its ties are short and octilinear", async () => {
  const places = {
    a: [-4, 0],
    b: [-2, 0],
    c: [0.3, 0],
    d: [2, 0],
    e: [4, 0],
    f: [0, -4],
    g: [0, -2],
    h: [0, 0.3],
    i: [0, 2],
    j: [0, 4],
    k: [-3, -2.8],
    l: [-1.5, -1.3],
    m: [-0.4, -0.2],
    n: [1.5, 1.7],
    o: [3, 3.2],
  };
  const network = networkOf(places, ["abcde", "fghij", "klmno"]);
  for (const node of network.nodes) if ("chm".includes(node.id)) node.station.interchange = "Central";
  const picture = readSvg(
    drawSvg(network, unsolvedLayout(network), { schematic: await schematize(network), labels: false }),
  );
  const ties = picture.having("data-tie").map((tie) => flatten(tie.getAttribute("d"))[0]);
  expect(ties).toHaveLength(2);
  for (const points of ties) {
    // A hop is at least 37 pixels.
    expect(gap(points[0], points.at(-1))).toBeLessThan(1.5 * 37);
    const eighths = points
      .slice(1)
      .map(([x, y], at) => (4 * Math.atan2(y - points[at][1], x - points[at][0])) / Math.PI);
    expect(eighths.filter((angle) => Math.abs(angle - Math.round(angle)) > 0.01)).toEqual([]);
  }
});

describe("the work", () => {
  const city = randomNetwork(1, { columns: 12, rows: 12, lines: 40, length: 20 });

  test("gives the same map each time", async () => {
    const network = randomNetwork(2, { columns: 4, rows: 4, lines: 6 });
    expect(await schematize(network)).toEqual(await schematize(network));
  });

  test.each(seeds(3))("gives map %i also where Node gets no memory for WebAssembly", async (seed) => {
    const network = randomNetwork(seed, { columns: 4, rows: 3, lines: 6, oddities: 0.4 });
    const compiled = await schematize(network);
    const refusing = jest.spyOn(WebAssembly, "Instance").mockImplementation(() => {
      throw new RangeError("WebAssembly.Instance(): Out of memory");
    });
    const interpreted = await schematize(network).finally(() => refusing.mockRestore());
    expect(interpreted).toEqual(compiled);
  });

  test("is done by the compiled kernel", async () => {
    expect(String((await newKernel()).run)).toContain("[native code]");
  });

  test("reports its progress", async () => {
    const fractions = [];
    await schematize(randomNetwork(2), { onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect([fractions[0] < 0.5, fractions.at(-1)]).toEqual([true, 1]);
  });

  test("can be cancelled from the event loop", async () => {
    const controller = new AbortController();
    setTimeout(() => controller.abort(new Error("enough")));
    await expect(schematize(city, { signal: controller.signal })).rejects.toThrow("enough");
  });

  test("ends at its time limit with a true map and a warning", async () => {
    const { network, warnings } = await expectSameNetwork(city, { timeLimitSeconds: 0 });
    expect(newCrossings(city, network)).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining("time limit"), expect.stringContaining("askew")]);
  });

  test("is refused for a corridor, and for a time limit that is none", async () => {
    await expect(schematize(randomCorridor(1))).rejects.toThrow("only a network");
    await expect(schematize(city, { timeLimitSeconds: NaN })).rejects.toThrow("timeLimitSeconds");
  });
});

test("points that a course repeats make no loop", async () => {
  const course = [0, 1, 2, 3, 4, 5].flatMap((step) => Array.from({ length: 5 }, () => [8 + step / 100, 47]));
  const network = {
    kind: "network",
    nodes: [course[0], course.at(-1)].map((position, index) => ({ id: "ab"[index], position, station: {} })),
    tracks: [{ from: "a", to: "b", course, lines: [{ id: "A" }] }],
    lines: [{ id: "A" }],
  };
  expect((await schematize(network)).network.tracks[0].course).toHaveLength(2);
});
