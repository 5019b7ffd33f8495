/**
 * A rotation system is the order of the tracks around each station. It has faces, and forces crossings on the lines.
 * Two lines that join, run together and part must cross if they part the other way round than they joined. That
 * depends on three tracks at each of the two stations, so it is a parity constraint between two cyclic orders.
 * Their number is a lower bound on the crossings of a layout, and seldom far from the least.
 */
import { mapOfLists, Partition } from "../../core/model/collections.js";
import { pick, type Random } from "../../core/solvers/random.js";
import type { SketchedPath } from "../runs.js";
import { type Point } from "../../geometry/point.js";

/** Stretches that are looked at in all, and moves for each stretch. */
const [MAX_WORK, MOVES_PER_STRETCH] = [500_000, 100];
/** In stretches of mean weight. A move that adds as much is made with a chance of 1 / e. */
const TEMPERATURE = 0.6;

/** Each station's neighbours, in their order around it. */
export type Rotations = number[][];

/** At `station`, two lines come from the neighbour `trunk`, and leave for `first` and `second`. */
type Fork = [station: number, trunk: number, first: number, second: number];

interface SharedStretch {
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
const isCrossed = (rotations: Rotations, { ends }: SharedStretch): boolean =>
  isClockwise(rotations, ends[0]) === isClockwise(rotations, ends[1]);

export const forcedCrossings = (rotations: Rotations, stretches: SharedStretch[]): number =>
  stretches.reduce((sum, stretch) => sum + (isCrossed(rotations, stretch) ? stretch.pairs : 0), 0);

/** The face that each edge runs round, by the edge's start and its place around that. */
function facesOf(rotations: Rotations) {
  const faces = rotations.map(({ length }) => new Array<{ length: number }>(length));
  rotations.forEach((around, start) =>
    around.forEach((_, first) => {
      const face = { length: 0 };
      for (let [from, at] = [start, first]; !(at in faces[from]); face.length++) {
        faces[from][at] = face;
        const to = rotations[from][at];
        [from, at] = [to, (rotations[to].indexOf(from) + 1) % rotations[to].length];
      }
    }),
  );
  return faces;
}

/** The 2-edge-connected component of each vertex. In a plane graph, a bridge is an edge with one face on both sides. */
function bridgelessBlocks(rotations: Rotations): (readonly number[])[] {
  const faces = facesOf(rotations);
  const blocks = new Partition<number>();
  rotations.forEach((around, from) =>
    around.forEach((to, at) => {
      if (faces[from][at] !== faces[to][rotations[to].indexOf(from)]) blocks.join(from, to);
    }),
  );
  return rotations.map((_, vertex) => blocks.groupOf(vertex));
}

const faceLengths = (rotations: Rotations): number[][] =>
  facesOf(rotations).map((around) => around.map(({ length }) => length));

/**
 * Local search for a planar rotation system that forces few crossings. As in WalkSAT, each move is made at an end of
 * a stretch on which lines cross, so what is fine stays as it is. Only moves that cannot spoil planarity are made:
 * a bridge, with all that hangs on it, may leave its station in any direction, and all that hangs together without
 * bridges may be mirrored.
 */
export function improveRotations(start: Rotations, stretches: SharedStretch[], random: Random): Rotations {
  const blockOf = bridgelessBlocks(start);
  let current = { rotations: start, cost: forcedCrossings(start, stretches) };
  let best = current;
  const temperature = (TEMPERATURE * stretches.reduce((sum, { pairs }) => sum + pairs, 0)) / stretches.length;
  const workPerMove = stretches.length + start.length / 50;
  const moves = Math.min(MOVES_PER_STRETCH * stretches.length, MAX_WORK / workPerMove);
  for (let move = 0; move < moves && best.cost > 0; move++) {
    const crossed = stretches.filter((stretch) => isCrossed(current.rotations, stretch));
    const { ends } = pick(random, crossed);
    const [station, ...tracks] = pick(random, ends);
    const neighbour = pick(random, tracks);
    const rotations = [...current.rotations];
    if (blockOf[neighbour] === blockOf[station]) {
      for (const member of blockOf[station]) rotations[member] = rotations[member].toReversed();
    } else {
      const others = rotations[station].filter((other) => other !== neighbour);
      rotations[station] = others.toSpliced(Math.floor(random() * others.length), 0, neighbour);
    }
    const cost = forcedCrossings(rotations, stretches);
    if (random() < Math.exp((current.cost - cost) / temperature)) current = { rotations, cost };
    if (cost < best.cost) best = current;
  }
  return best.rotations;
}

/** As a drawing has them. */
export function rotationsOf(neighbours: number[][], points: Point[]): Rotations {
  return neighbours.map((around, vertex) => {
    const angleTo = (other: number) =>
      Math.atan2(points[other].y - points[vertex].y, points[other].x - points[vertex].x);
    return around.toSorted((a, b) => angleTo(a) - angleTo(b));
  });
}

/** The same planar order, but with each dead end in the longest face that it can lie in. */
export function roomyRotations(rotations: Rotations): Rotations {
  const degrees = rotations.map(({ length }) => length);
  const dead = new Set([...degrees.keys()].filter((vertex) => degrees[vertex] === 1));
  for (const vertex of dead) for (const next of rotations[vertex]) if (--degrees[next] === 1) dead.add(next);
  const core = rotations.map((around, vertex) =>
    dead.has(vertex) ? [] : around.filter((next) => !dead.has(next)),
  );
  const lengths = faceLengths(core);
  return core.map((around, vertex) => {
    const ends = rotations[vertex].filter((next) => dead.has(vertex) || dead.has(next));
    return around.toSpliced(Math.max(0, lengths[vertex].indexOf(Math.max(...lengths[vertex]))), 0, ...ends);
  });
}

/** An edge of the longest face. */
export function longestFace(rotations: number[][]): [number, number] {
  const lengths = faceLengths(rotations);
  const most = lengths.flat().reduce((a, b) => Math.max(a, b));
  const from = lengths.findIndex((around) => around.includes(most));
  return [from, rotations[from][lengths[from].indexOf(most)]];
}
