/**
 * Decides for each step of a course whether it follows a track that is there already, or needs new track.
 *
 * This is map matching by Viterbi's algorithm, with one more state: off the map. All costs are in metres of new
 * track. Following a track is cheap while it is near and heads the same way, and each junction has a price. So a
 * course joins a track only where they run together for long enough to pay for two junctions. It does not join one
 * that it crosses, and it does not leave one for a wobble, a lay-by or the other side of a roundabout.
 */
import { Grid } from "../../geometry/grid.js";
import { distance, type Point } from "../../geometry/point.js";
import type { Leg, Station } from "../journeys.js";
import type { Way } from "../modes.js";

/** How far a course may stray from its track for a short while, in merge distances. */
export const REACH = 1.35;
/** The price of a junction, in merge distances. */
const JUNCTION = 0.7;
/** The price of each metre between a junction and the course, which puts junctions where courses really part. */
const JUMP = 1.2;
/** For a metre along a track at the merge distance. It falls with the square for nearer tracks. */
const AT_MERGE_DISTANCE = 0.4;
/** For a metre along a track that is just beyond the merge distance, and how that rises with each further one. */
const BEYOND = 1.2;
const RISE_BEYOND = 3;
/** For each metre by which a step along the track differs from the course's own step, beyond a share that is noise. */
const SWERVE = 1.1;
const NOISE = 0.15;

/** A point on a track, a short step from its neighbours. */
export class Vertex implements Point {
  readonly neighbours: Vertex[] = [];
  /** Legs start, end or turn here. */
  isNode = false;
  /** Once it has one, no other can be put here. */
  station?: Station;
  /** Its latest state in the table of `matchCourse`. */
  state = -1;

  constructor(
    readonly x: number,
    readonly y: number,
    /** The leg that laid it. */
    readonly leg: Leg,
  ) {}
}

/** The tracks of one way that are laid so far, as vertices in short even steps. */
export class Mesh {
  readonly grid: Grid<Vertex>;
  private readonly guests = new Set<Vertex>();

  constructor(
    readonly way: Way,
    /** Courses this close run together. */
    readonly mergeMetres: number,
    readonly stepMetres: number,
  ) {
    this.grid = new Grid(REACH * mergeMetres + stepMetres / 2);
  }

  add({ x, y }: Point, leg: Leg): Vertex {
    const vertex = new Vertex(x, y, leg);
    this.grid.add(vertex, vertex);
    return vertex;
  }

  /** A station's vertex may have been laid by another way. */
  admit(vertex: Vertex): void {
    if (vertex.leg.way === this.way || this.guests.has(vertex)) return;
    this.guests.add(vertex);
    this.grid.add(vertex, vertex);
  }
}

/** The vertex at which a course must start or end, if that is known. A new station cannot be put on another. */
type End = Vertex | "station" | undefined;

/**
 * For each sample, its vertex, or undefined where it needs new track. Vertices that follow each other are at most
 * two steps apart in the mesh. `toleranceOf` gives the merge distance towards one vertex.
 */
export function matchCourse(
  mesh: Mesh,
  samples: Point[],
  [start, end]: [End, End],
  toleranceOf: (vertex: Vertex) => number,
): (Vertex | undefined)[] {
  const { stepMetres: step, mergeMetres } = mesh;
  const reachMetres = REACH * mergeMetres;
  const junction = JUNCTION * Math.max(mergeMetres, step);
  const last = samples.length - 1;
  // The states of all samples, one after the other. The first of each sample's is "off the map".
  const vertices: (Vertex | undefined)[] = [];
  const costs: number[] = [];
  const origins: number[] = [];
  let [previous, current] = [0, 0];
  let [leavingCost, leavingState] = [Infinity, -1];

  let bestCost: number;
  let bestOrigin: number;
  const tryFrom = (from: Vertex, to: Vertex, moveX: number, moveY: number): void => {
    const { state } = from;
    if (state < previous || state >= current || vertices[state] !== from) return;
    const swerve = Math.sqrt((to.x - from.x - moveX) ** 2 + (to.y - from.y - moveY) ** 2);
    const cost = costs[state] + SWERVE * Math.max(0, swerve - NOISE * step);
    if (cost >= bestCost) return;
    bestCost = cost;
    bestOrigin = state;
  };

  for (let index = 0; index <= last; index++) {
    const sample = samples[index];
    const moveX = index === 0 ? 0 : sample.x - samples[index - 1].x;
    const moveY = index === 0 ? 0 : sample.y - samples[index - 1].y;
    previous = current;
    current = vertices.length;
    const staysOff = index === 0 || costs[previous] <= leavingCost;
    vertices.push(undefined);
    costs.push(index === 0 ? 0 : Math.min(costs[previous], leavingCost) + step);
    origins.push(index === 0 ? -1 : staysOff ? previous : leavingState);
    leavingCost = Infinity;

    const isEnd = index === 0 || index === last;
    const given = index === 0 ? start : index === last ? end : undefined;
    const avoidsStations = given === "station";
    const fixed = avoidsStations ? undefined : given;
    for (const vertex of fixed ? [fixed] : mesh.grid.around(sample)) {
      const apart = distance(vertex, sample);
      if (apart > reachMetres + step / 2 || (avoidsStations && vertex.station)) continue;
      // The track passes nearer than its vertices.
      const offset = Math.sqrt(Math.max(0, apart ** 2 - step ** 2 / 4));
      const share = fixed ? 0 : offset / toleranceOf(vertex);
      if (!(share * mergeMetres <= reachMetres)) continue;
      bestCost = index === 0 ? 0 : costs[previous] + junction + JUMP * offset;
      bestOrigin = index === 0 ? -1 : previous;
      if (index > 0) {
        tryFrom(vertex, vertex, moveX, moveY);
        for (const neighbour of vertex.neighbours) {
          tryFrom(neighbour, vertex, moveX, moveY);
          for (const second of neighbour.neighbours)
            if (second !== vertex) tryFrom(second, vertex, moveX, moveY);
        }
      }
      const perMetre = share <= 1 ? AT_MERGE_DISTANCE * share ** 2 : BEYOND + RISE_BEYOND * (share - 1);
      // An end that may lie anywhere is drawn to its own place.
      const cost = bestCost + perMetre * step + (isEnd ? apart / 2 : 0);
      if (cost + junction + JUMP * offset < leavingCost) {
        leavingCost = cost + junction + JUMP * offset;
        leavingState = vertices.length;
      }
      vertices.push(vertex);
      costs.push(cost);
      origins.push(bestOrigin);
    }
    for (let state = current + 1; state < vertices.length; state++) (vertices[state] as Vertex).state = state;
  }

  let state = current;
  for (let other = current + 1; other < vertices.length; other++)
    if (costs[other] < costs[state]) state = other;
  const matched: (Vertex | undefined)[] = [];
  for (; state >= 0; state = origins[state]) matched.push(vertices[state]);
  return matched.reverse();
}
