/**
 * Finds the expresses of a sketch. Where there are coordinates, `legs/guessLegs.ts` knows an express by how little
 * of a detour its way through other stations is. Here there is nothing to measure, so another line must show the way.
 */
import { LIMITS, refuseOver } from "../../core/model/limits.js";
import type { SketchedPath } from "../runs.js";

/** An express may skip the stations of a line that itself skips some. */
const MAX_KINDS_OF_EXPRESS = 4;

/**
 * Where a hop joins two stations of another line that has more between them, it goes through those; but only on
 * a path with at least `leastSkips` such hops.
 */
export function throughSkippedStations(
  given: SketchedPath[],
  size: number,
  leastSkips: number,
): SketchedPath[] {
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
  return (from, to) => {
    let way = known.get(from * size + to);
    if (way) return way;
    way = [];
    for (const [host, start] of stepsAt[from]) {
      const end = stepsAt[to].get(host) ?? start;
      const count = Math.abs(end - start) - 1;
      if (count > 0 && (way.length === 0 || count < way.length))
        way =
          start < end ? host.stations.slice(start + 1, end) : host.stations.slice(end + 1, start).reverse();
    }
    known.set(from * size + to, way);
    return way;
  };
}
