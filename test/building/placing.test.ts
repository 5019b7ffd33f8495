import { expect, test } from "@jest/globals";
import { forcedCrossings, improveRotations, sharedStretches } from "../../src/building/sketch/rotations.js";
import { placeStations } from "../../src/building/sketch/placeStations.js";
import { planarRotations } from "../../src/building/sketch/planarity.js";
import { hopsFrom } from "../../src/building/sketch/stressLayout.js";
import { distance } from "../../src/geometry/point.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { segmentIntersection } from "../../src/geometry/polyline.js";
import { readInstance, solve } from "../../src/index.js";

function graphOf(size, edges) {
  const neighbours = Array.from({ length: size }, () => new Set());
  for (const [a, b] of edges.filter(([from, to]) => from !== to)) {
    neighbours[a].add(b);
    neighbours[b].add(a);
  }
  return neighbours.map((around) => [...around]);
}

const edgesOf = (graph) => graph.flatMap((around, a) => around.filter((b) => a < b).map((b) => [a, b]));

/** By Euler's formula, an order around each vertex is that of a drawing without crossings if it has enough faces. */
function isPlane(rotations) {
  const seen = new Set();
  let faces = 0;
  for (let [a, b] of edgesOf(rotations).flatMap((edge) => [edge, edge.toReversed()])) {
    faces += Number(!seen.has(`${a} ${b}`));
    for (
      ;
      !seen.has(`${a} ${b}`);
      [a, b] = [b, rotations[b][(rotations[b].indexOf(a) + 1) % rotations[b].length]]
    )
      seen.add(`${a} ${b}`);
  }
  return rotations.length - edgesOf(rotations).length + faces === 2;
}

const ordersOf = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, at) => ordersOf(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

function hasPlaneOrder(graph, chosen = []) {
  if (chosen.length === graph.length) return isPlane(chosen);
  const [first, ...rest] = graph[chosen.length];
  return ordersOf(rest).some((order) => hasPlaneOrder(graph, [...chosen, [first, ...order]]));
}

test("the planarity test agrees with trying every order around every vertex", () => {
  const random = seededRandom(1);
  const answers = [];
  while (answers.length < 120) {
    const size = 6 + Math.floor(random() * 4);
    const graph = graphOf(
      size,
      Array.from({ length: 2 * size + 2 }, () => [0, 0].map(() => Math.floor(random() * size))),
    );
    const orders = graph.reduce((count, around) => count * ordersOf(around.slice(1, 6)).length, 1);
    if (
      hopsFrom(graph, 0).size < size ||
      orders > 2000 ||
      orders < 60 ||
      graph.some(({ length }) => length > 6)
    )
      continue;
    const rotations = planarRotations(graph);
    expect(rotations ? isPlane(rotations) : !hasPlaneOrder(graph)).toBe(true);
    answers.push(rotations !== undefined);
  }
  expect(new Set(answers).size).toBe(2);
});

/** Triangles within triangles, some of whose edges are left out or have a station on them, and dead ends. */
function randomPlanar(seed, size) {
  const random = seededRandom(seed);
  const [faces, edges] = [[[0, 1, 2]], [[0, 1], [1, 2], [2, 0]]]; // prettier-ignore
  for (let vertex = 3; vertex < size; vertex++) {
    const [[a, b, c]] = faces.splice(Math.floor(random() * faces.length), 1);
    faces.push([a, b, vertex], [b, c, vertex], [c, a, vertex]);
    edges.push(...[a, b, c].filter((_, at) => at === 0 || random() < 0.7).map((corner) => [corner, vertex]));
  }
  let count = size;
  const divided = edges.flatMap(([a, b]) => (random() < 0.3 ? [[a, count], [count++, b]] : [[a, b]])); // prettier-ignore
  return graphOf(count, divided);
}

test("large planar graphs are found to be so", () => {
  for (let seed = 1; seed <= 60; seed++)
    expect(isPlane(planarRotations(randomPlanar(seed, 5 + 2 * seed)))).toBe(true);
});

function crossingsOf(graph, points) {
  const edges = edgesOf(graph);
  return edges.flatMap(([a, b], at) =>
    edges
      .slice(0, at)
      .filter(
        ([c, d]) =>
          new Set([a, b, c, d]).size === 4 && segmentIntersection(points[a], points[b], points[c], points[d]),
      ),
  ).length;
}

test("a planar network is placed without a crossing, and with room between its stations", () => {
  for (let seed = 1; seed <= 8; seed++) {
    const graph = randomPlanar(seed, 4 + 2 * seed);
    const { points, mustCross } = placeStations(graph);
    expect([mustCross, crossingsOf(graph, points)]).toEqual([false, 0]);
    expect(
      Math.min(...points.flatMap((a, at) => points.slice(0, at).map((b) => distance(a, b)))),
    ).toBeGreaterThan(0.1);
  }
});

test("parts that nothing joins stand apart, and a network that is not planar is said to be so", () => {
  const forks = graphOf(
    12,
    [0, 4, 8].flatMap((hub) => [1, 2, 3].map((arm) => [hub, hub + arm])),
  );
  expect(crossingsOf(forks, placeStations(forks).points)).toBe(0);
  expect(
    placeStations(
      graphOf(
        6,
        [0, 1, 2].flatMap((a) => [3, 4, 5].map((b) => [a, b])),
      ),
    ).mustCross,
  ).toBe(true);
});

const leastCrossings = async (instance) => (await solve(instance, { model: "FREE", threads: 1 })).cost;

test("tracks leave each station in an order that spares the lines a crossing", async () => {
  const { instance } = await readInstance("A: a, X, Y, Z, b\nB: c, X, Y, d\nC: e, Y, Z, f");
  expect(instance.inventedPositions).toBe(true);
  expect(await solve(instance)).toMatchObject({ status: "OPTIMAL", cost: 0, inventedPositions: true });
});

/** Lines that each join a trunk from a station of their own, and leave it for another. */
function branchingLines(seed, count) {
  const random = seededRandom(seed);
  return Array.from({ length: count }, (_, line) => {
    const from = Math.floor(random() * 6);
    const trunk = Array.from({ length: 2 + Math.floor(random() * 3) }, (_, step) => `Trunk ${from + step}`);
    return `L${line}: ${[`Start ${line}`, ...trunk, `End ${line}`].join(", ")}`;
  }).join("\n");
}

test("three lines on a trunk never need a crossing, and get none", async () => {
  for (let seed = 1; seed <= 25; seed++) {
    const { instance } = await readInstance(branchingLines(seed, 3), { shape: "line-rows" });
    expect([seed, await leastCrossings(instance)]).toEqual([seed, 0]);
  }
});

test("the search finds the order of tracks that forces the fewest crossings, as trying all of them does", () => {
  const costs = [];
  for (let seed = 1; costs.length < 30; seed++) {
    const random = seededRandom(seed);
    const parents = Array.from({ length: 12 }, (_, vertex) => Math.floor(random() * Math.min(vertex, 4)));
    const tree = graphOf(12, [...parents.entries()]);
    if (tree.some(({ length }) => length > 5)) continue;
    const upwards = (vertex) => (vertex === 0 ? [0] : [vertex, ...upwards(parents[vertex])]);
    const paths = Array.from({ length: 14 }, () => {
      const [up, down] = [0, 0].map(() => upwards(4 + Math.floor(random() * 8)));
      const top = up.find((vertex) => down.includes(vertex));
      return {
        line: {},
        stations: [...up.slice(0, up.indexOf(top) + 1), ...down.slice(0, down.indexOf(top)).reverse()],
      };
    });
    const stretches = sharedStretches(paths);
    const least = (chosen) => {
      if (chosen.length === tree.length) return forcedCrossings(chosen, stretches);
      const [first, ...rest] = tree[chosen.length];
      return Math.min(...ordersOf(rest).map((order) => least([...chosen, [first, ...order]])));
    };
    costs.push(forcedCrossings(improveRotations(tree, stretches, random), stretches));
    expect([seed, costs.at(-1)]).toEqual([seed, least([])]);
  }
  expect(Math.max(...costs)).toBeGreaterThan(0);
});
