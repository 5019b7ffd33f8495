import { expect, test } from "@jest/globals";
import { buildNetwork } from "../../src/building/buildNetwork.js";
import { rebuildNetwork } from "../../src/building/rebuildNetwork.js";
import { drawSvg } from "../../src/drawing/drawSvg.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { segmentIntersection } from "../../src/geometry/polyline.js";
import { solve } from "../../src/host/solve.js";
import { countedCrossings, crossroads, pairsOf } from "../drawing/layouts.js";
import { drawnCrossings, readSvg } from "../drawing/readSvg.js";
import { metresOf, positionAt } from "../support/feed.js";
import { bundlesAt, junctionsOf, offsetFrom, tracksNear, turnsOf } from "../support/ground.js";

const SIZE = 5;
const between = (a, b, share) => a.map((value, axis) => value + share * (b[axis] - value));
const streetKey = (a, b) => [a.id, b.id].sort().join("-");

/** Crooked blocks of about 400 m, and routes that wander through them without coming back to a corner. */
function randomCity(seed) {
  const random = seededRandom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const corners = Array.from({ length: SIZE * SIZE }, (_, id) => {
    const [column, row] = [id % SIZE, Math.floor(id / SIZE)];
    return { id, column, row, at: [column, row].map((index) => 400 * index + 100 * random()) };
  });
  const routes = Array.from({ length: 5 }, (_, index) => {
    const path = [pick(corners)];
    while (path.length < 9) {
      const { column, row } = path.at(-1);
      const next = pick(
        corners.filter(
          (corner) =>
            Math.abs(corner.column - column) + Math.abs(corner.row - row) === 1 && !path.includes(corner),
        ),
      );
      if (!next) break;
      path.push(next);
    }
    return { id: `L${index}`, path };
  });
  return { corners, routes, random };
}

/** Each direction keeps to its own side of the road, and every point of a shape is up to 10 m off. */
function timetableOf({ routes, random }) {
  const stops = new Map();
  const stopAt = ({ id, at }) => {
    if (!stops.has(id)) stops.set(id, { id: `s${id}`, name: `Corner${id}`, position: positionAt(at) });
    return stops.get(id);
  };
  const shapeAlong = (path) =>
    path.slice(1).flatMap(({ at: to }, step) => {
      const from = path[step].at;
      const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
      const aside = [(to[1] - from[1]) / length, (from[0] - to[0]) / length].map((value) => 8 * value);
      const count = 5 + Math.floor(random() * 20);
      return Array.from({ length: count + 1 }, (_, index) =>
        positionAt(
          between(from, to, index / count).map((value, axis) => value + aside[axis] + 20 * (random() - 0.5)),
        ),
      );
    });
  const runs = routes.flatMap(({ id, path }) => {
    const route = { id, shortName: id, longName: "", agency: "", mode: "bus" };
    const calls = path
      .filter((_, step) => step === 0 || step === path.length - 1 || random() < 0.25)
      .map(stopAt);
    return [
      [path, calls],
      [path.toReversed(), calls.toReversed()],
    ].map(([way, made]) => {
      const shape = shapeAlong(way);
      return {
        route,
        stops: made,
        course: () => shape,
        trips: 10,
        schedule: new Map([[[0], 10]]),
        oneWay: true,
      };
    });
  });
  return { runs };
}

function expectGrid(network, { corners, routes }) {
  const streets = new Map();
  for (const { id, path } of routes) {
    path.slice(1).forEach((to, step) => {
      const street = streets.get(streetKey(path[step], to)) ?? { ends: [path[step].at, to.at], lines: [] };
      streets.set(streetKey(path[step], to), street);
      street.lines.push(id);
    });
  }
  // The second of two tracks between the same nodes has a junction halfway.
  const neighboursOf = (id) =>
    network.tracks.flatMap(({ from, to }) => (from === id ? to : to === id ? from : []));
  const halfway = network.nodes.filter(({ id, station }) => {
    const [a, b, third] = neighboursOf(id);
    return !station && !third && neighboursOf(a).includes(b);
  });
  for (const { ends, lines } of streets.values()) {
    for (const point of [0.4, 0.6].map((share) => between(...ends, share))) {
      if (halfway.some(({ position }) => offsetFrom(metresOf(position), [point, point]) < 45)) continue;
      expect(bundlesAt(network, point, 40)).toEqual([lines.join(" ")]);
    }
  }
  const offsetFromStreets = (point) =>
    Math.min(...[...streets.values()].map(({ ends }) => offsetFrom(point, ends)));
  expect(
    network.tracks
      .flatMap(({ course }) => course.map(metresOf))
      .filter((point) => offsetFromStreets(point) > 40),
  ).toEqual([]);

  const cornerOf = ({ position }) => corners.find(({ at }) => offsetFrom(metresOf(position), [at, at]) < 90);
  const cornersWithNodes = network.nodes.map((node) =>
    halfway.includes(node) ? node.id : cornerOf(node)?.id,
  );
  expect(cornersWithNodes).not.toContain(undefined);
  // No track lies within one corner.
  const cornerById = new Map(network.nodes.map(({ id }, index) => [id, cornersWithNodes[index]]));
  expect(network.tracks.filter(({ from, to }) => cornerById.get(from) === cornerById.get(to))).toEqual([]);

  // Each route is a simple path, so its line runs through each of its inner nodes in one way, there and back.
  for (const { id, path } of routes) {
    const onLine = network.tracks.filter(({ lines }) => lines.some((line) => line.id === id));
    expect(turnsOf(network).filter(({ line }) => line === id)).toHaveLength(2 * (onLine.length - 1));
    expect(tracksNear({ tracks: onLine }, path[0].at, 90)).toHaveLength(1);
  }
}

const without = (items, taken) =>
  taken.reduce((rest, item) => (rest.includes(item) ? rest.toSpliced(rest.indexOf(item), 1) : rest), items);

/** The pairs of lines on tracks that cross without meeting. */
function bridgesOf({ tracks }) {
  const segmentsOf = ({ course }) =>
    course.slice(1).map((end, index) => [course[index], end].map(([x, y]) => ({ x, y })));
  const isEnd = ({ x, y }, { course }) =>
    [course[0], course.at(-1)].some((end) => Math.hypot(end[0] - x, end[1] - y) < 1e-9);
  return tracks.flatMap((a, index) =>
    tracks.slice(index + 1).flatMap((b) =>
      segmentsOf(a)
        .flatMap((first) => segmentsOf(b).flatMap((second) => segmentIntersection(...first, ...second) ?? []))
        .filter((point) => !isEnd(point, a))
        .flatMap(() => a.lines.flatMap((one) => b.lines.map((other) => ({ lines: [one.id, other.id] })))),
    ),
  );
}

test.each(Array.from({ length: 20 }, (_, index) => index + 1))(
  "noisy routes give back street grid %i",
  async (seed) => {
    const city = randomCity(seed);
    const timetable = timetableOf(city);
    const { instance: network } = buildNetwork(timetable);
    expectGrid(network, city);
    expect(network.nodes.length - junctionsOf(network).length).toBe(
      new Set(timetable.runs.flatMap(({ stops }) => stops)).size,
    );

    const { tracks, status } = await solve(network, { threads: 1 });
    expect(status).toBe("OPTIMAL");
    const drawn = pairsOf(drawnCrossings(readSvg(drawSvg(network, tracks))));
    const counted = pairsOf([...countedCrossings(network, tracks), ...crossroads(network)]);
    expect(without(counted, drawn)).toEqual([]);
    expect(without(drawn, [...counted, ...pairsOf(bridgesOf(network))])).toEqual([]);
  },
);

test.each([1, 2, 3, 4, 5, 6])("a line graph with a track for each run merges to street grid %i", (seed) => {
  const city = randomCity(seed);
  const { runs } = timetableOf(city);
  const apart = { kind: "network", nodes: [], tracks: [], lines: city.routes.map(({ id }) => ({ id })) };
  runs.forEach(({ route, stops, course }, index) => {
    const [from, to] = [stops[0], stops.at(-1)].map(({ id, name, position }) => ({
      id: `${id}-${index}`,
      position,
      station: { label: name },
    }));
    apart.nodes.push(from, to);
    apart.tracks.push({
      from: from.id,
      to: to.id,
      course: course(),
      lines: [{ id: route.id, direction: to.id }],
    });
  });
  const network = rebuildNetwork(apart, 50, []);
  expectGrid(network, city);
  expect(network.tracks.flatMap(({ lines }) => lines).filter(({ direction }) => direction)).toEqual([]);
});
