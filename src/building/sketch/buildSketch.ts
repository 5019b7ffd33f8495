/** Lines whose stations have no coordinates: a corridor if they lie along one path, else a network that we place. */
import { getOrInsert, groupBy, neighboursIn, pairwise } from "../../core/model/collections.js";
import type { Corridor, CorridorLine, Instance, Network } from "../../core/model/instance.js";
import { LIMITS, refuseOver } from "../../core/model/limits.js";
import { fromMercator, roundDegrees } from "../../core/model/projection.js";
import { validateInstance } from "../../core/model/validateInstance.js";
import { warnOfExpresses } from "../buildNetwork.js";
import type { Sketch, SketchedPath } from "../runs.js";
import { literalNetwork } from "../tracks/toNetwork.js";
import { placeStations } from "./placeStations.js";
import { hopsFrom } from "./stressLayout.js";
import { listOf, quote } from "../../core/model/errors.js";

const MAX_PLACED_STATIONS = 200_000;
const HOP_METRES = 800;
const MAX_EXTENT_METRES = 5e6;
/** An express may skip the stations of a line that itself skips some. */
const MAX_KINDS_OF_EXPRESS = 4;

export function buildSketch({ stations: names, paths, isLiteral }: Sketch, warnings: string[]): Instance {
  warnOfRevisits(names, paths, warnings);
  const pathsOf = (leastSkips: number) =>
    isLiteral ? paths : throughSkippedStations(paths, names.length, leastSkips);
  const corridor = corridorOf(names, pathsOf(1));
  const expresses = corridor?.lines.filter(({ skips }) => skips);
  if (expresses) warnOfExpresses(expresses, warnings);
  // In a network, one hop between two stations of another line is as likely a track of its own.
  const instance = corridor ?? placedNetwork(names, pathsOf(2), warnings);
  validateInstance(instance);
  return instance;
}

function neighboursOf(size: number, paths: SketchedPath[]): number[][] {
  const neighbours = neighboursIn(paths.flatMap(({ stations }) => pairwise(stations)));
  return Array.from({ length: size }, (_, station) => [...neighbours.of(station)]);
}

/** The stations from left to right, if the tracks form one path, or paths that nothing joins. */
function linearOrder(size: number, paths: SketchedPath[]): Set<number> | undefined {
  const neighbours = neighboursOf(size, paths);
  if (neighbours.some(({ length }) => length > 2)) return undefined;
  const order = new Set<number>();
  for (const { stations } of paths) {
    if (order.has(stations[0])) continue;
    // Back to the end that lies behind the line, so that the first line runs from left to right.
    let [end, ahead] = stations;
    while (neighbours[end].length === 2) {
      [end, ahead] = [neighbours[end][Number(neighbours[end][0] === ahead)], end];
      if (end === stations[0]) return undefined;
    }
    for (const station of hopsFrom(neighbours, end).keys()) order.add(station);
  }
  return order;
}

/** Undefined unless the stations lie in a row, and each line is an unbroken stretch of it. */
function corridorOf(names: string[], paths: SketchedPath[]): Corridor | undefined {
  const order = linearOrder(names.length, paths);
  if (!order) return undefined;
  const positions = names.map(() => 0);
  [...order].forEach((station, index) => (positions[station] = index + 1));
  const lines: CorridorLine[] = [];
  for (const [line, own] of groupBy(paths, (path) => path.line)) {
    const hops = own.flatMap(({ stations }) => pairwise(stations.map((station) => positions[station])));
    const called = own.flatMap(({ stations, passed }) => stations.filter((station) => !passed?.has(station)));
    const calls = new Set(called.map((station) => positions[station]));
    const starts = [...new Set(hops.map((ends) => Math.min(...ends)))].sort((a, b) => a - b);
    const [from, to] = [starts[0], starts[starts.length - 1] + 1];
    if (starts.length !== to - from) return undefined;
    const skips = starts.slice(1).filter((position) => !calls.has(position));
    lines.push({ ...line, from, to, ...(skips.length > 0 && { skips }) });
  }
  return { kind: "corridor", stations: [...order].map((station) => names[station]), lines };
}

function placedNetwork(names: string[], paths: SketchedPath[], warnings: string[]): Network {
  refuseOver(MAX_PLACED_STATIONS, names.length, "stations without coordinates");
  const neighbours = neighboursOf(names.length, paths);
  for (const [station, { length }] of neighbours.entries())
    refuseOver(LIMITS.portsAtNode, length, "tracks at one station", names[station]);
  const { points, mustCross } = placeStations(neighbours, paths);
  const extent = points.reduce((most, { x, y }) => Math.max(most, x, y), 1);
  const scale = Math.min(HOP_METRES, MAX_EXTENT_METRES / extent);
  const placed = points.map((point, station) => {
    const [x, y] = fromMercator([point.x * scale, point.y * scale]).map(roundDegrees);
    return { id: names[station], label: names[station], point: { x, y } };
  });
  const runs = paths.map(({ line, stations, passed }) => ({
    line,
    stations: stations.map((station) => placed[station]),
    calls: stations.filter((station) => !passed?.has(station)).map((station) => placed[station]),
  }));
  const expresses = paths.filter(({ passed }) => passed).map(({ line }) => line);
  warnOfExpresses(expresses, warnings);
  warnings.push(
    "The lines branch or close a loop, and the table has no coordinates, so the stations' positions are our choice, and with them the count of crossings. " +
      (mustCross ? "Some tracks cross, as they must in any drawing of this network. " : "") +
      'Add columns "lat" and "lon" for a true map.',
  );
  return { ...literalNetwork(runs), inventedPositions: true };
}

/**
 * Finds the expresses of a sketch. Where there are coordinates, `legs/guessLegs.ts` knows an express by how little
 * of a detour its way through other stations is. Here there is nothing to measure, so another line must show the way.
 *
 * Where a hop joins two stations of another line that has more between them, it goes through those; but only on
 * a path with at least `leastSkips` such hops.
 */
function throughSkippedStations(given: SketchedPath[], size: number, leastSkips: number): SketchedPath[] {
  let paths = given;
  for (let round = 0; round < MAX_KINDS_OF_EXPRESS; round++) {
    const stationsBetween = shortestWaysBetween(paths, size);
    const earlier = paths;
    let passes = 0;
    paths = earlier.map((path, index) => {
      const own = new Set(path.stations);
      const ways = path.stations.map((to, step) =>
        step > 0 ? stationsBetween(path.stations[step - 1], to) : [],
      );
      passes += ways.reduce((sum, { length }) => sum + length, 0);
      refuseOver(LIMITS.layoutSize, passes, "stations passed without calling");
      const skipped = ways.map((way) => (way.some((station) => own.has(station)) ? [] : way));
      if (skipped.filter(({ length }) => length > 0).length < (path === given[index] ? leastSkips : 1))
        return path;
      return {
        line: path.line,
        stations: path.stations.flatMap((station, step) => [...skipped[step], station]),
        passed: new Set([...(path.passed ?? []), ...skipped.flat()]),
      };
    });
    if (paths.every((path, index) => path === earlier[index])) break;
  }
  return paths;
}

/** For two stations, the fewest that some path has between them; none if no path has any. Rings do not count. */
function shortestWaysBetween(paths: SketchedPath[], size: number): (from: number, to: number) => number[] {
  const hosts = paths.filter(({ stations }) => stations.length > 2 && stations[0] !== stations.at(-1));
  const stepsAt = Array.from({ length: size }, () => new Map<SketchedPath, number>());
  for (const host of hosts) host.stations.forEach((station, step) => stepsAt[station].set(host, step));
  const known = new Map<number, number[]>();
  function wayBetween(from: number, to: number): number[] {
    let way: number[] = [];
    for (const [host, start] of stepsAt[from]) {
      const end = stepsAt[to].get(host) ?? start;
      const count = Math.abs(end - start) - 1;
      if (count < 1 || (way.length > 0 && count >= way.length)) continue;
      way = host.stations.slice(Math.min(start, end) + 1, Math.max(start, end));
      if (end < start) way.reverse();
    }
    return way;
  }
  return (from, to) => getOrInsert(known, from * size + to, () => wayBetween(from, to));
}

/** A ring or a turning loop ends at a station that it has called at, and a spur is left as it was entered. */
function warnOfRevisits(names: string[], paths: SketchedPath[], warnings: string[]): void {
  const found = paths.flatMap(({ line, stations }) => {
    const firstAt = new Map([...stations.entries()].reverse().map(([at, station]) => [station, at]));
    return stations.flatMap((station, at) => {
      const first = firstAt.get(station) ?? at;
      const isRetraced = stations[at - 1] === stations[first + 1] || stations[at + 1] === stations[first - 1];
      const isOdd = first > 0 && first < at && at < stations.length - 1 && !isRetraced;
      return isOdd ? `${quote(line.id)} at ${quote(names[station])}` : [];
    });
  });
  const advice = "If those are two stations, name them differently.";
  if (found.length > 0) warnings.push(`A line calls twice, and so makes a loop: ${listOf(found)}. ${advice}`);
}
