/**
 * Lays the legs one by one, the busiest first. Each follows the tracks that are there wherever it runs along them,
 * and adds track elsewhere. So every journey is a walk in the result, and no connection arises that none makes.
 */
import { DefaultMap, mapOfSets, pairwise } from "../../core/model/collections.js";
import { Grid } from "../../geometry/grid.js";
import { sum } from "../../core/model/numbers.js";
import { distance, type Point } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { sampleEvery, smooth, withEnds } from "../../geometry/reshape.js";
import type { Line } from "../../core/model/instance.js";
import { type Anchor, type Journey, type Leg, type Station, stationsByAnchor } from "../journeys.js";
import type { Way } from "../modes.js";
import { type Arc, type Node, Edge, type Walk } from "./graph.js";
import { matchCourse, Mesh, type Vertex } from "./matchCourse.js";

const STEPS_PER_MERGE_DISTANCE = 3;
const MIN_STEP_METRES = 5;
/**
 * Steps grow longer where a network would have more than this, which bounds time and memory. The bound grows with
 * the points that the courses have, so that a small file cannot ask for much.
 */
const STEPS = { least: 100_000, perPoint: 100, most: 1_500_000 };

/**
 * Off the streets, stations are far apart, and a straight line that leaves one at a small angle to another says nothing
 * of a junction. Unless a merge distance is stated, these hold there for a leg that is such a line: beside a true
 * course, and beside another that is not its way back.
 */
const GUESSED_METRES = { besideCourse: 20, besideGuess: 0 };
/** Likewise for tunnels that share neither a line nor a station: they can lie close together and yet never meet. */
const STRANGE_TUNNEL_METRES = 20;

export function weave(journeys: Journey[], mergeMetres: number, isDistanceStated: boolean): Walk[] {
  const linesOn = mapOfSets<Leg, Line>();
  for (const { service, legs } of journeys.toSorted((a, b) => b.service.trips - a.service.trips)) {
    for (const leg of legs) linesOn.of(leg).add(service.line);
  }
  const courses = [...linesOn.keys()].map(({ course }) => course);
  const points = sum(courses.map(({ length }) => length));
  const leastStepMetres =
    sum(courses.map(lengthOf)) / Math.min(STEPS.least + STEPS.perPoint * points, STEPS.most);
  const step = Math.max(mergeMetres / STEPS_PER_MERGE_DISTANCE, MIN_STEP_METRES, leastStepMetres);
  const meshes = new DefaultMap((way: Way) => new Mesh(way, mergeMetres, step));
  const weaver = new Weaver(isDistanceStated, stationsByAnchor(journeys), linesOn);

  // Legs keep the order of their journeys, so that each starts where the last one ended. Guesses come last.
  const inOrder = [...linesOn.keys()].sort((a, b) => Number(a.isGuessed) - Number(b.isGuessed));
  const paths = new Map(inOrder.map((leg) => [leg, weaver.lay(leg, meshes.of(leg.way))]));
  const arcsOf = tracksOf(paths);
  const arcsAlong = (legs: Leg[]) => legs.flatMap((leg) => arcsOf.get(leg) ?? []);
  return journeys.map(({ service, legs }) => ({ service, arcs: arcsAlong(legs) }));
}

class Weaver {
  private readonly placed = new Map<Anchor, Vertex>();

  constructor(
    private readonly isDistanceStated: boolean,
    private readonly stations: Map<Anchor, Station>,
    private readonly linesOn: DefaultMap<Leg, Set<Line>>,
  ) {}

  /** The vertices that the leg passes. */
  lay(leg: Leg, mesh: Mesh): Vertex[] {
    const [from, to] = [leg.from, leg.to].map((anchor) => this.placed.get(anchor) ?? anchor.point);
    const course = leg.isGuessed ? [from, to] : withEnds(leg.course, from, to);
    const samples = smooth(sampleEvery(course, mesh.stepMetres, 2), 2);
    const turns = turningPoints(samples, mesh);
    const cuts = [0, ...turns, samples.length - 1];
    const anchors = [leg.from, ...turns.map((cut) => ({ point: samples[cut] })), leg.to];
    return cuts.slice(1).flatMap((cut, index) => {
      const points = samples.slice(cuts[index], cut + 1);
      const path = this.layPart(mesh, leg, points, anchors[index], anchors[index + 1]);
      return index === 0 ? path : path.slice(1);
    });
  }

  private layPart(mesh: Mesh, leg: Leg, points: Point[], from: Anchor, to: Anchor): Vertex[] {
    // A loop that is too small to be cut leaves nothing but its station.
    if (from === to) return [this.place(from, this.placed.get(from) ?? mesh.add(from.point, leg))];
    const [start, end] = [this.placed.get(from), this.placed.get(to)];
    if (start && start === end) return [start];
    for (const vertex of [start, end]) if (vertex) mesh.admit(vertex);
    const course = withEnds(points, start ?? points[0], end ?? points[points.length - 1]);
    const samples = sampleEvery(course, mesh.stepMetres, 2);
    const endAt = (at: Anchor) => this.placed.get(at) ?? (this.stations.has(at) ? "station" : undefined);
    const matched = matchCourse(mesh, samples, [endAt(from), endAt(to)], this.toleranceFor(leg, mesh));

    const last = samples.length - 1;
    matched[0] = this.place(from, start ?? matched[0] ?? mesh.add(samples[0], leg));
    if (endAt(to) === "station" && matched[last]?.station) matched[last] = matched[last - 1] = undefined;
    matched[last] = this.place(to, end ?? matched[last] ?? mesh.add(samples[last], leg));
    const isEnteredFromAside = (index: number) => index === 1 || index === last;

    const path = [matched[0]];
    let latest = 0;
    matched.forEach((vertex, index) => {
      if (!vertex || index === 0) return;
      const before = path[path.length - 1];
      const mayFollow = index === latest + 1 || isEnteredFromAside(index);
      const known = mayFollow ? stepsBetween(before, vertex, mesh.way) : undefined;
      for (const next of known ?? newTrack(mesh, leg, before, samples.slice(latest, index + 1), vertex)) {
        // A step there and back is noise of the matching.
        if (next === path.at(-2)) path.pop();
        else path.push(next);
      }
      latest = index;
    });
    return path;
  }

  private place(anchor: Anchor, vertex: Vertex): Vertex {
    this.placed.set(anchor, vertex);
    vertex.isNode = true;
    vertex.station ??= this.stations.get(anchor);
    return vertex;
  }

  private toleranceFor(leg: Leg, { way, mergeMetres }: Mesh): (vertex: Vertex) => number {
    if (this.isDistanceStated || way === "street") return () => mergeMetres;
    const lines = [...this.linesOn.of(leg)];
    const metresTowards = new DefaultMap((other: Leg): number => {
      const isWayBack = other.from === leg.to && other.to === leg.from;
      if (leg.isGuessed && !isWayBack)
        return GUESSED_METRES[other.isGuessed ? "besideGuess" : "besideCourse"];
      const sharesStation = [other.from, other.to].some((anchor) => anchor === leg.from || anchor === leg.to);
      const isKin = sharesStation || lines.some((line) => this.linesOn.of(other).has(line));
      return isKin || way !== "subway" ? mergeMetres : STRANGE_TUNNEL_METRES;
    });
    return (vertex) => metresTowards.of(vertex.leg);
  }
}

/** Where to cut a course that comes back to itself, so that its later part can follow its earlier one. */
function turningPoints(samples: Point[], { mergeMetres, stepMetres }: Mesh): number[] {
  const near = Math.max(mergeMetres, stepMetres);
  if (lengthOf(samples) < distance(samples[0], samples[samples.length - 1]) + near) return [];
  const cuts: number[] = [];
  const grid = new Grid<number>(near);
  samples.forEach((sample, index) => {
    const earlier = grid.around(sample).find((other) => {
      const apart = distance(samples[other], sample);
      return other >= (cuts.at(-1) ?? 0) && apart < near && (index - other) * stepMetres > 2 * apart + near;
    });
    if (earlier !== undefined) cuts.push(Math.ceil((earlier + index) / 2));
    grid.add(sample, index);
  });
  return cuts.filter((cut) => cut < samples.length - 1);
}

/** The vertices after `from` on a way of at most two steps to `to`. */
function stepsBetween(from: Vertex, to: Vertex, way: Way): Vertex[] | undefined {
  if (from === to) return [];
  if (from.neighbours.includes(to)) return [to];
  const middle = from.neighbours.find(({ neighbours, leg }) => leg.way === way && neighbours.includes(to));
  return middle && [middle, to];
}

/** The vertices after `from` of a new track. It has one of its own at least, so that it belongs to one way. */
function newTrack(mesh: Mesh, leg: Leg, from: Vertex, course: Point[], to: Vertex): Vertex[] {
  const inner = sampleEvery(withEnds(course, from, to), mesh.stepMetres, 2).slice(1, -1);
  const vertices = [...inner.map((point) => mesh.add(point, leg)), to];
  for (const [before, after] of pairwise([from, ...vertices])) {
    before.neighbours.push(after);
    after.neighbours.push(before);
  }
  return vertices;
}

/** Joins the steps between nodes into tracks. */
function tracksOf(paths: Map<Leg, Vertex[]>): Map<Leg, Arc[]> {
  const pointOf = ({ x, y }: Vertex): Point => ({ x, y });
  const nodes = new DefaultMap((at: Vertex): Node => ({ point: pointOf(at), station: at.station }));
  /** The arcs that leave a node's vertex, by their first step. */
  const leaving = new DefaultMap<Vertex, Map<Vertex, Arc>>(() => new Map());
  const arcsAlong = (path: Vertex[], way: Way): Arc[] => {
    const arcs: Arc[] = [];
    for (let first = 0, next = 1; next < path.length; next++) {
      if (!path[next].isNode && path[next].neighbours.length === 2) continue;
      const [from, to] = [path[first], path[next]];
      let arc = leaving.of(from).get(path[first + 1]);
      if (!arc) {
        arc = new Edge(nodes.of(from), nodes.of(to), path.slice(first, next + 1).map(pointOf), way).forwards;
        leaving.of(from).set(path[first + 1], arc);
        leaving.of(to).set(path[next - 1], arc.back);
      }
      arcs.push(arc);
      first = next;
    }
    return arcs;
  };
  return new Map([...paths].map(([leg, path]) => [leg, arcsAlong(path, leg.way)]));
}
