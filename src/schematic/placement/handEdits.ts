/** What a map maker does to a finished sketch. Each edit gives a new one, or throws the reason why it cannot be made. */
import { pairwise, shortestPath } from "../../core/model/collections.js";
import { invalidInput } from "../../core/model/errors.js";
import { maxBy, sum, sumOf } from "../../core/model/numbers.js";
import { outward, trackOfPort } from "../../core/model/ports.js";
import { runToEnd } from "../../core/model/steps.js";
import { distance, dot, minus, moved, ORIGIN, type Point } from "../../geometry/point.js";
import { COMPASS, eighthsOf, isAskew, nearestHeading, stepLength } from "../measures.js";
import { clearWay, mend } from "./mend.js";
import { gapsAlong } from "./Router.js";
import { isSamePlace, nameOf, onGridOf, type Sketch } from "./sketch.js";

const at = ({ places }: Sketch, node: number) => places[node] ?? ORIGIN;

/** A node whose new place is `undefined` goes wherever its run does. Tracks from one node of `row` to the next go straight. */
function withPlaces(before: Sketch, changes: [number, Point | undefined][], row: number[] = []): Sketch {
  const { topology } = before.graph;
  const sketch = { ...before, places: [...before.places], courses: [...before.courses] };
  for (const [node, place] of changes) sketch.places[node] = place;
  const collision = clearWay(sketch).at(0);
  const ruled = pairwise(row).map(([from, to]) => {
    const port = topology.nodes[from].ports[topology.neighboursOf(from).indexOf(to)];
    const course = [at(sketch, from), at(sketch, to)];
    sketch.courses[trackOfPort(port)] = outward(port, course);
    return [port];
  });
  const [trouble] = collision
    ? [collision.map((node) => nameOf(sketch.graph, node)).join(" would lie on ")]
    : runToEnd(mend(sketch, { ruled }));
  if (trouble) throw invalidInput(`No room there: ${trouble}.`);
  return sketch;
}

/** Its lines just pass through, so it may lie anywhere along them. */
function isStop({ graph: { topology, tied } }: Sketch, node: number): boolean {
  const lines = topology.nodes[node].ports.map((port) => topology.linesAt(port).toSorted().join());
  return lines.length === 2 && lines[0] === lines[1] && !tied?.has(node);
}

/** From end to end, the runs that the given nodes lie on or end. They end at those too. */
function runsAt(sketch: Sketch, nodes: ReadonlySet<number>): number[][] {
  const { topology } = sketch.graph;
  const runs = topology.runs((node) => nodes.has(node) || !isStop(sketch, node));
  return runs.filter((run) => run.some((node) => nodes.has(node)));
}

/** The stops between some nodes and the next junction, hub or terminus. */
export const stopsBeside = (sketch: Sketch, nodes: ReadonlySet<number>): number[] =>
  runsAt(sketch, nodes)
    .filter((run) => !nodes.has(run[0]) || !nodes.has(run[run.length - 1]))
    .flatMap((run) => run.slice(1, -1));

/**
 * The move nearest to `by` that is whole steps. One node alone goes to the grid instead, or in line with a
 * neighbour that lies off it.
 */
export function snappedMove(
  sketch: Sketch,
  nodes: ReadonlySet<number>,
  by: Point,
  following: number[],
): Point {
  const [node] = nodes;
  const whole = onGridOf(ORIGIN, by);
  if (nodes.size > 1 || isSamePlace(whole, ORIGIN)) return whole;
  const others = runsAt(sketch, nodes)
    .flatMap((run) => [run, run.toReversed()].filter(([first]) => first === node))
    .map((run) => at(sketch, run.slice(1).find((other) => !following.includes(other)) ?? node));
  const places = [ORIGIN, ...others].map((origin) => onGridOf(origin, moved(at(sketch, node), by)));
  const inLine = (place: Point) => sumOf(others, (other) => Number(!isAskew([place, other])));
  return minus(maxBy(places, inLine), at(sketch, node));
}

/** The `following` stops are spaced anew along their rerouted runs. */
export const moveNodes = (
  sketch: Sketch,
  nodes: Iterable<number>,
  by: Point,
  following: number[] = [],
): Sketch =>
  withPlaces(sketch, [
    ...following.map((node): [number, undefined] => [node, undefined]),
    ...[...nodes].map((node): [number, Point] => [node, moved(at(sketch, node), by)]),
  ]);

/** The shortest way between the two of these nodes that are farthest apart, or the whole run of a single one. */
export function runThrough(sketch: Sketch, nodes: ReadonlySet<number>): number[] {
  const { topology } = sketch.graph;
  const farthest = (from: number) =>
    maxBy([...nodes], (node) => distance(at(sketch, from), at(sketch, node)));
  const start = farthest([...nodes][0]);
  if (nodes.size === 1) return topology.runs().find((run) => run.includes(start)) ?? [start];
  const end = farthest(start);
  // A way over the given nodes alone goes first.
  const runBy = (mayPass: (node: number) => boolean) =>
    shortestPath([start], (node) => topology.neighboursOf(node).filter(mayPass), [end]);
  return runBy((node) => nodes.has(node) || !topology.nodes[node].isStation) ?? runBy(() => true) ?? [start];
}

/** Lays a run on one straight line, from that end which has more tracks. */
export function straighten(sketch: Sketch, run: number[]): Sketch {
  const degreeAt = (end: number) => sketch.graph.topology.neighboursOf(run.at(end) ?? 0).length;
  if (run[0] === run.at(-1))
    throw invalidInput("Select two stations that a track joins, to straighten the run between them.");
  const nodes = degreeAt(0) >= degreeAt(-1) ? run : run.toReversed();
  const [start, end] = [nodes[0], nodes[nodes.length - 1]].map((node) => at(sketch, node));
  const heading = nearestHeading(eighthsOf(start, end));
  const gaps = gapsAlong(sketch.graph, nodes);
  const reach = dot(minus(end, start), COMPASS[heading]) / stepLength(heading);
  // A terminus makes way for the stations, where a bend took up their length.
  const length = Math.max(reach, Math.min(degreeAt(0), degreeAt(-1)) === 1 ? sum(gaps) : 0);
  const isInPlace = length === reach && !isAskew([start, end]);
  const steps = isInPlace ? length / stepLength(heading) : Math.round(length / stepLength(heading));
  const changes = nodes.map((node, rank): [number, Point] => {
    const along = (steps * sum(gaps.slice(0, rank))) / sum(gaps);
    const isHub = sketch.graph.topology.neighboursOf(node).length > 2 && rank < gaps.length;
    return [node, moved(start, COMPASS[heading], isHub ? Math.round(along) : Math.round(100 * along) / 100)];
  });
  return withPlaces(sketch, changes, nodes);
}

/** Routes a run anew between its ends and hubs, and spaces its stops evenly. */
export const spaceEvenly = (sketch: Sketch, run: number[]): Sketch =>
  withPlaces(
    sketch,
    run.slice(1, -1).flatMap((node) => (isStop(sketch, node) ? [[node, undefined]] : [])),
  );

/** Leaves a gap, which `schematize` fills from the geography. The junctions beside the nodes go with them. */
export function layOutAnew(sketch: Sketch, nodes: ReadonlySet<number>): Sketch {
  const { topology } = sketch.graph;
  const isFreed = (node: number) =>
    nodes.has(node) ||
    (!topology.nodes[node].isStation && topology.neighboursOf(node).some((next) => nodes.has(next)));
  return { ...sketch, places: sketch.places.map((place, node) => (isFreed(node) ? undefined : place)) };
}
