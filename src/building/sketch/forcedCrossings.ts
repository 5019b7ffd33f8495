/**
 * The crossings that a rotation system, which is the order of the tracks around each station, forces on the lines.
 * Two lines that join, run together and part must cross if they part the other way round than they joined. That
 * depends on three tracks at each of the two stations, so it is a parity constraint between two cyclic orders.
 * Their number is a lower bound on the crossings of a layout, and seldom far from the least.
 */
import { mapOfLists } from "../../core/model/collections.js";
import type { SketchedPath } from "../runs.js";

/** Each station's neighbours, in their order around it. */
export type Rotations = number[][];

/** At `station`, two lines come from the neighbour `trunk`, and leave for `first` and `second`. */
export type Fork = [station: number, trunk: number, first: number, second: number];

export interface SharedStretch {
  ends: [Fork, Fork];
  /** The pairs of lines that join at one end and part at the other. */
  pairs: number;
}

/** Comparing paths takes quadratic time. Beyond this many steps, the stretches found so far stand for all. */
const MAX_STEPS = 3_000_000;

export function sharedStretches(paths: SketchedPath[]): SharedStretch[] {
  // Each way in which some line takes a hop that is not its first.
  const visitsOfHop = mapOfLists<string, SketchedPath & { step: number }>();
  for (const { line, stations: forwards } of paths) {
    for (const stations of [forwards, forwards.toReversed()]) {
      for (let step = 1; step < stations.length - 1; step++) {
        visitsOfHop.of(`${stations[step]} ${stations[step + 1]}`).push({ line, stations, step });
      }
    }
  }
  const stretches = new Map<string, SharedStretch>();
  let steps = 0;
  for (const visits of visitsOfHop.values()) {
    for (const { line, stations: a, step: i } of visits) {
      for (const { line: other, stations: b, step: j } of visits) {
        if (++steps > MAX_STEPS) return [...stretches.values()];
        if (line === other || a[i - 1] >= b[j - 1]) continue;
        let n = 1;
        while (i + n < a.length && a[i + n] === b[j + n]) n++;
        steps += n;
        // A line that ends can do so on either side. Each stretch is met from both of its ends, and counts from one.
        if (i + n >= a.length || j + n >= b.length || a[i] > a[i + n - 1]) continue;
        const ends: [Fork, Fork] = [
          [a[i], a[i + 1], a[i - 1], b[j - 1]],
          [a[i + n - 1], a[i + n - 2], a[i + n], b[j + n]],
        ];
        stretches.set(ends.join(), { ends, pairs: (stretches.get(ends.join())?.pairs ?? 0) + 1 });
      }
    }
  }
  return [...stretches.values()];
}

function isClockwise(rotations: Rotations, [station, ...tracks]: Fork): boolean {
  const [a, b, c] = tracks.map((neighbour) => rotations[station].indexOf(neighbour));
  return Number(a < b) + Number(b < c) + Number(c < a) === 2;
}

/** The two ends face each other, so lines that keep their sides have opposite senses there. */
export const isCrossed = (rotations: Rotations, { ends }: SharedStretch): boolean =>
  isClockwise(rotations, ends[0]) === isClockwise(rotations, ends[1]);

export const forcedCrossings = (rotations: Rotations, stretches: SharedStretch[]): number =>
  stretches.reduce((sum, stretch) => sum + (isCrossed(rotations, stretch) ? stretch.pairs : 0), 0);
