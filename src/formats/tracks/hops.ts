import { cutShape } from "./cutShape.js";
import { distance, lengthOf, type Plane, type Point } from "./plane.js";
import { pairKey, type Run, type Station } from "./run.js";

/** Two stations at which some runs of one way call in a row, in either order. */
export interface Hop {
  from: number;
  to: number;
  /** Each time that a run makes this hop, from its station `step` to the next. */
  uses: { run: Run; step: number }[];
  /** From `from` to `to`, as the busiest run in each direction has it. */
  courses: Point[][];
  /** Its only shapes join stops by straight lines. That is weak evidence of where the rails are. */
  isSketched: boolean;
  /** Along its shortest course, or else in a straight line. */
  length: number;
}

/** The hops of runs of one way. */
export function hopsOf(runs: Run[], stations: Station[], plane: Plane): Hop[] {
  const hops = new Map<number, Hop>();
  const withCourse = new Set<string>();
  for (const run of runs.toSorted((a, b) => b.tripCount - a.tripCount)) {
    // Most runs add nothing new, and need no cutting.
    let cut: ReturnType<typeof piecesOf> | undefined;
    run.stations.slice(1).forEach((to, step) => {
      const from = run.stations[step];
      const length = distance(stations[from].point, stations[to].point);
      const hop = hops.get(pairKey(from, to)) ?? {
        from,
        to,
        uses: [],
        courses: [],
        isSketched: false,
        length,
      };
      hops.set(pairKey(from, to), hop);
      hop.uses.push({ run, step });
      if (withCourse.has(`${from}>${to}`)) return;
      cut ??= piecesOf(run, stations, plane);
      hop.isSketched ||= cut.isSketch;
      const piece = cut.pieces.at(step);
      if (!piece) return;
      withCourse.add(`${from}>${to}`);
      hop.courses.push(hop.from === from ? piece : piece.toReversed());
      hop.length = Math.min(...hop.courses.map(lengthOf));
    });
  }
  return [...hops.values()];
}

function piecesOf(run: Run, stations: Station[], plane: Plane) {
  const shape = run.shape?.().map(plane.toPoint) ?? [];
  const points = run.stations.map((station) => stations[station].point);
  const isSketch = shape.length > 0 && shape.length <= points.length;
  return { isSketch, pieces: shape.length > points.length ? cutShape(shape, points) : [] };
}
