/** Lays tracks into a sketch and lifts them again, and knows what each costs among all that lies there. */
import RBush from "rbush";
import { DefaultMap, pairwise } from "../../core/model/collections.js";
import { maxOf, sum, sumOf } from "../../core/model/numbers.js";
import { farPort, outward, trackOfPort } from "../../core/model/ports.js";
import { boxOfPoints, capsulesAlong, disc, type Entry, entryOf, gapBetween } from "../../geometry/capsule.js";
import { distance, type Point } from "../../geometry/point.js";
import { distanceToSegment, lengthOf, segmentIntersection } from "../../geometry/polyline.js";
import { CLEARANCE, clockwise, COMPASS, HOP, snapped, turnBetween } from "../measures.js";
import { cutAt, stopsAlong } from "../placeStops.js";
import { cheapestRoute, LEVEL_STRETCH, type Route } from "./routes.js";
import { type Graph, headingAt, type Sketch } from "./sketch.js";

/** Tracks that are routed as one, by the ports that enter them. The nodes between them go wherever it runs. */
export type Run = number[];

/** The one heading in which a run may leave one of its ends. */
export interface Leaving {
  node: number;
  heading: number;
}

/** Of a line that turns at a node, by eighths. */
const TURN_COSTS = [0, 2.5, 6, 16, 16];
/** Of what a picture cannot show: tracks out of their order around a node, and things on top of each other. */
const [DISORDER_COST, OVERLAP_COST] = [1000, 100];
const CROSSING_COST = 10;
/** At no distance. It falls with the square, to nothing at the clearance. */
const NEARNESS_COST = 12;
/** A station's mark stands out from its lines by this. */
const MARK_RIM = 0.2;
/** Of the distance at which two things touch: nearer than this, one hides the other. */
const OVERLAP_SHARE = 0.7;
/** A route strays no further than this from the box around its ends, but for a share of its length. */
const STRAY = 10;
/** A track right across a large map heeds only the nearest. */
const MOST_OBSTACLES = 600;

export const radiusOf = ({ topology, halfWidths }: Graph, node: number): number =>
  MARK_RIM + maxOf(topology.nodes[node].ports, (port) => halfWidths[trackOfPort(port)]);

/** What the tracks between nodes in a row need. */
export function gapsAlong(graph: Graph, nodes: number[]): number[] {
  const reaches = nodes.map((node) => {
    const { isStation, ports } = graph.topology.nodes[node];
    return (isStation ? HOP / 2 : HOP / 4) + (ports.length > 2 ? radiusOf(graph, node) : 0);
  });
  return pairwise(reaches).map(sum);
}

function nearnessCost(gap: number, touching: number, clear: number): number {
  if (gap > clear - 1e-6) return 0;
  const isHidden = gap < OVERLAP_SHARE * Math.min(touching, clear);
  return NEARNESS_COST * (1 - gap / clear) ** 2 + (isHidden ? OVERLAP_COST : 0);
}

export class Router {
  /** The owner of an entry is a track, or the complement of a node. */
  private readonly index = new RBush<Entry>();
  private readonly entries = new Map<number, Entry[]>();
  /** By node, and by port in its ring: for each line that goes on, the ranks of the ports that it may take. */
  private readonly onward = new DefaultMap((node: number) => {
    const [{ topology }, ring] = [this.graph, this.sketch.rings[node]];
    const ranksOf = (port: number, line: number) =>
      topology.exitsOf(port, line).map((exit) => ring.indexOf(exit));
    return ring.map((port) =>
      topology
        .linesAt(port)
        .map((line) => ranksOf(port, line))
        .filter(({ length }) => length),
    );
  });
  private readonly graph: Graph;

  /** Once `mustStop`, routes no longer go round anything. */
  constructor(
    readonly sketch: Sketch,
    private readonly mustStop = () => false,
  ) {
    this.graph = sketch.graph;
    const owners = [...sketch.courses.keys(), ...sketch.places.map((_, node) => ~node)];
    this.index.load(owners.flatMap((owner) => this.entriesFor(owner)));
  }

  private entriesFor(owner: number): Entry[] {
    const at = owner < 0 ? this.sketch.places[~owner] : undefined;
    const shapes = at
      ? [disc(at, radiusOf(this.graph, ~owner))]
      : capsulesAlong(this.sketch.courses[owner] ?? [], this.graph.halfWidths[owner]);
    const entries = shapes.map((shape) => entryOf(shape, owner));
    this.entries.set(owner, entries);
    return entries;
  }

  private reindex(owner: number): void {
    for (const entry of this.entries.get(owner) ?? []) this.index.remove(entry);
    for (const entry of this.entriesFor(owner)) this.index.insert(entry);
  }

  setPlace(node: number, at: Point | undefined): void {
    this.sketch.places[node] = at;
    this.reindex(~node);
  }

  setCourse(track: number, course: Point[] | undefined): void {
    this.sketch.courses[track] = course;
    this.reindex(track);
  }

  /** What lies within `margin` of some points' box. */
  near(points: Point[], margin: number): Entry[] {
    return this.index.search(boxOfPoints(points, margin));
  }

  lift(run: Run): void {
    for (const port of run) this.setCourse(trackOfPort(port), undefined);
    for (const port of run.slice(1)) this.setPlace(this.graph.topology.nodeOf(port), undefined);
  }

  /** Its stops are spaced evenly, and with care also kept off corners and crossings. */
  lay(run: Run, points: Point[], withCare = false): void {
    const { topology } = this.graph;
    const gaps = gapsAlong(this.graph, topology.nodesAlong(run));
    const scale = lengthOf(points) / sum(gaps);
    let along = 0;
    let cuts = gaps.slice(0, -1).map((gap) => (along += gap * scale));
    if (withCare && run.length > 1) {
      const halfWidth = this.halfWidthOf(run);
      const ends = [points[0], points[points.length - 1]].map((end) => disc(end, 0));
      const near = this.near(points, halfWidth + CLEARANCE).map(({ shape }) => shape);
      const others = near.filter((shape) => ends.every((end) => gapBetween(shape, end) > 0));
      const levelGaps = gaps.map((gap) => LEVEL_STRETCH * gap);
      cuts = stopsAlong(points, { gaps, levelGaps, halfWidth, extras: cuts.map(() => 0) }, others);
    }
    cutAt(points, cuts).forEach((course, rank) => {
      if (rank > 0) this.setPlace(topology.nodeOf(run[rank]), course[0]);
      this.setCourse(trackOfPort(run[rank]), outward(run[rank], course));
    });
  }

  private halfWidthOf(run: Run): number {
    return maxOf(run, (port) => this.graph.halfWidths[trackOfPort(port)]);
  }

  /** Of the tracks that a node has so far, with `port` in a heading that is being tried. */
  private nodeCost(node: number, port = -1, heading = 0): number {
    const ring = this.sketch.rings[node];
    const headings = ring.map((other) => {
      const course = this.sketch.courses[trackOfPort(other)];
      return other === port ? heading : course ? snapped(headingAt(course, other)) : NaN;
    });
    const laid = [...ring.keys()].filter((rank) => !Number.isNaN(headings[rank]));
    if (laid.length < 2) return 0;
    let [cost, round] = [0, 0];
    laid.forEach((rank, index) => {
      const next = laid[(index + 1) % laid.length];
      const angle = clockwise(headings[rank], headings[next]);
      round += angle;
      // The tracks between the two, which are still to be laid, each need a heading too.
      if (Math.ceil(angle) < (next - rank + ring.length) % ring.length) cost += DISORDER_COST;
      // Bundles that part at 45° overlap for a while.
      else if (angle <= 1) cost += this.halfWidthOf([ring[rank]]) + this.halfWidthOf([ring[next]]);
      const turnCost = (exit: number) =>
        TURN_COSTS[Math.round(4 - turnBetween(headings[rank], headings[exit]))] || 0;
      cost += maxOf(this.onward.of(node)[rank], (exits) => Math.min(...exits.map(turnCost))) / 2;
    });
    return cost + (round > 12 ? DISORDER_COST : 0);
  }

  /** More than eight tracks cannot all have a heading, so those are let be. */
  isInDisorder(node: number): boolean {
    return this.sketch.rings[node].length <= COMPASS.length && this.nodeCost(node) >= DISORDER_COST;
  }

  /** Of a place for a node that has none. */
  crowding(node: number, at: Point): number {
    const radius = radiusOf(this.graph, node);
    return sumOf(this.near([at], radius + CLEARANCE), ({ shape }) => {
      const touching = radius + shape.radius;
      return nearnessCost(distanceToSegment(at, shape.from, shape.to), touching, touching + CLEARANCE);
    });
  }

  /** What a lifted run may meet between two points, each with the cost of a segment that does. */
  private obstacles(run: Run, ends: Point[]) {
    const halfWidth = this.halfWidthOf(run);
    const reach = STRAY + distance(ends[0], ends[1]) / 2 + run.length;
    const all = this.mustStop() ? [] : this.near(ends, reach);
    const aside = ({ shape }: Entry) => gapBetween(shape, { from: ends[0], to: ends[1], radius: 0 });
    if (all.length > MOST_OBSTACLES) all.sort((a, b) => aside(a) - aside(b));
    return all.slice(0, MOST_OBSTACLES).map((entry) => {
      const { from, to, radius } = entry.shape;
      const [atStart, atEnd] = ends.map((end) => distanceToSegment(end, from, to));
      const touching = halfWidth + radius;
      const meets = Math.min(atStart, atEnd) < 1e-6;
      // No route can keep further from a thing than its own ends do.
      const clear = meets ? touching : Math.min(touching + CLEARANCE, atStart, atEnd);
      const { minX, minY, maxX, maxY } = boxOfPoints([from, to], clear);
      function costOf(a: Point, b: Point, isFirst: boolean, isLast: boolean): number {
        if (Math.max(a.x, b.x) < minX || Math.min(a.x, b.x) > maxX) return 0;
        if (Math.max(a.y, b.y) < minY || Math.min(a.y, b.y) > maxY) return 0;
        if ((isFirst && atStart < 1e-6) || (isLast && atEnd < 1e-6)) return 0;
        const crossing = segmentIntersection(a, b, from, to);
        if (crossing) {
          const gap = Math.min(distance(crossing, ends[0]), distance(crossing, ends[1]));
          return CROSSING_COST * (meets ? 3 : 1) + nearnessCost(gap, 0, touching + CLEARANCE);
        }
        const gap = gapBetween({ from: a, to: b, radius: 0 }, entry.shape) + radius;
        return nearnessCost(gap, meets ? touching / 4 : touching, clear);
      }
      return { owner: entry.owner, costOf };
    });
  }

  /** For a lifted run whose ends have places. Nothing if every route costs `limit` or more. */
  route(run: Run, limit = Infinity, leaving?: Leaving): Route | undefined {
    const { topology } = this.graph;
    const [start, end] = [run[0], farPort(run[run.length - 1])].map((port) => {
      const node = topology.nodeOf(port);
      const before = this.nodeCost(node);
      const costs = COMPASS.map((_, heading) =>
        node === leaving?.node && heading !== leaving.heading
          ? Infinity
          : this.nodeCost(node, port, heading) - before,
      );
      return { at: this.sketch.places[node] as Point, costs };
    });
    const obstacles = this.obstacles(run, [start.at, end.at]);
    function clashCost(from: Point, to: Point, isFirst: boolean, isLast: boolean): number {
      let cost = 0;
      for (const { costOf } of obstacles) cost += costOf(from, to, isFirst, isLast);
      return cost;
    }
    const leastLength = sum(gapsAlong(this.graph, topology.nodesAlong(run)));
    return cheapestRoute(
      { ends: [start, end], halfWidth: this.halfWidthOf(run), leastLength, clashCost },
      limit,
    );
  }

  /** A node that a lifted run would cover on a route, or one of a track that it would. */
  hiddenBy(run: Run, points: Point[]): number | undefined {
    const segments = pairwise(points);
    const hidden = this.obstacles(run, [points[0], points[segments.length]]).find(({ costOf }) =>
      segments.some(([a, b], rank) => costOf(a, b, rank === 0, rank === segments.length - 1) >= OVERLAP_COST),
    );
    return hidden && (hidden.owner < 0 ? ~hidden.owner : this.graph.topology.tracks[hidden.owner].from);
  }
}
