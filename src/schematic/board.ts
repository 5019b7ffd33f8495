/** The skeleton as the search sees it: spots on a grid, and ways between them that each have a route. */
import { DefaultMap } from "../core/model/collections.js";
import { farPort, nodeOfPort, trackAtPort } from "../core/model/ports.js";
import type { Box } from "../geometry/capsule.js";
import { linesBetween } from "../geometry/network.js";
import { clamp, maxOf, sum } from "../core/model/numbers.js";
import { distance, type Point } from "../geometry/point.js";
import { eighthsOf, opposite, turnBetween } from "./measures.js";
import { type NameBand, type NameBox, NO_CLAIM, widthAsSet } from "./nameRoom.js";
import type { LinkNeeds, Needs, Tie } from "./needs.js";
import { Route } from "./route.js";
import { courseOf, isStation, type Link, nodesOf, type Skeleton, type Vertex } from "./skeleton.js";

export class Spot implements Point {
  x = NaN;
  y = NaN;
  /** Before the change under way. */
  oldX = NaN;
  oldY = NaN;
  /** Clockwise. */
  readonly ends: WayEnd[] = [];
  /** The pairs of ends between which lines run, and how much a bend there weighs. */
  passes: { from: WayEnd; to: WayEnd; weight: number }[] = [];
  readonly ties: { tie: Tie; from: Spot; to: Spot }[] = [];
  name: NameBox | undefined = undefined;
  claim = NO_CLAIM;
  cost = NaN;
  /** What its name cost when last looked at. */
  trouble = NaN;
  /** The numbers of the last changes that shifted it, that had to leave it in place, and that affected it at all. */
  shiftedBy = 0;
  pinnedBy = 0;
  touchedBy = 0;

  constructor(readonly vertex: Vertex) {
    this.x = vertex.at.x;
    this.y = vertex.at.y;
  }
}

export class WayEnd {
  /** Away from the spot. NaN while the way is being laid anew. */
  heading = NaN;
  /** Its neighbours around the spot, clockwise. */
  before: WayEnd = this;
  after: WayEnd = this;

  constructor(
    readonly way: Way,
    readonly spot: Spot,
    readonly far: Spot,
  ) {}
}

export type Way = ReturnType<typeof wayOf>;

export interface Board {
  spots: Spot[];
  ways: Way[];
  /** Where the map should stay, so that long branches are folded in. */
  sheet: Box;
}

export const SAMPLES = 16;
/** Of a bend at a vertex, against one on open track. */
const BEND_WEIGHTS = { junction: 1, station: 1.25, crossing: 2.6 };
/** Of the way from a station to a junction, against a hop between two stations. */
const PART_HOP_WEIGHT = 0.7;

/** The more lines pass, the more it matters that they go straight. */
const weightOfLines = (count: number) => 0.88 + 0.12 * Math.min(count, 8);

export function turnEnds({ ends }: Way, { headings, count }: Route): void {
  ends[0].heading = headings[0];
  ends[1].heading = opposite(headings[count - 1]);
}

function wayOf(skeleton: Skeleton, link: Link, needs: LinkNeeds, from: Spot, to: Spot) {
  const course = courseOf(link);
  const mostLines = maxOf(link.entries, (port) => trackAtPort(skeleton.topology, port).lines.length);
  return {
    link,
    from,
    to,
    /** At `from` and at `to`. */
    ends: [] as WayEnd[],
    route: Route.through(course),
    /** The route that it would have after the change under way. */
    trial: new Route(course.length),
    /** In that change: it moves as a whole; it has a trial route with the same headings. */
    isCarried: false,
    isStretched: false,
    halfWidth: needs.halfWidth,
    bendWeight: weightOfLines(mostLines),
    reaches: Float64Array.from(needs.reaches),
    /** What its stops need, and what they need on the level. */
    length: sum(needs.gaps),
    levelLength: sum(needs.levelGaps),
    /** For each heading and each of `SAMPLES` + 1 places along it, the cost of turning the hops up to there. */
    turned: turnedTable(skeleton, link, needs.gaps),
    band: bandOf(skeleton, link, needs.gaps),
    claim: NO_CLAIM,
    /** What its nearness to others and its names cost when last looked at. */
    trouble: NaN,
    touchedBy: 0,
    seenBy: 0,
  };
}

/** `turnCost` is in bends: a hop that is turned by 45° from its heading on the ground. */
export function boardOf(skeleton: Skeleton, needs: Needs, ties: Tie[], sheet: Box, turnCost: number): Board {
  const spots = new DefaultMap((vertex: Vertex) => new Spot(vertex));
  const ways = [...needs.links].map(([link, linkNeeds]) => {
    const [from, to] = [spots.of(link.from), spots.of(link.to)];
    const way = wayOf(skeleton, link, linkNeeds, from, to);
    way.turned = way.turned.map((turn) => turn * turnCost);
    way.ends.push(new WayEnd(way, from, to), new WayEnd(way, to, from));
    for (const end of way.ends) end.spot.ends.push(end);
    turnEnds(way, way.route);
    return way;
  });
  for (const spot of spots.values()) {
    const ends = spot.ends.sort((a, b) => a.heading - b.heading);
    ends.forEach((end, rank) => {
      end.after = ends[(rank + 1) % ends.length];
      end.after.before = end;
    });
    spot.passes = passesAt(skeleton, spot);
    const size = spot.vertex.node < 0 ? undefined : skeleton.names[spot.vertex.node];
    if (!size?.wide) continue;
    const half = Math.round(maxOf(ends, ({ way }) => way.halfWidth));
    const rows = ends.length === 1 || widthAsSet(size) < size.wide ? 2 : 1;
    spot.name = { half: half | 0, width: Math.ceil(1.1 * widthAsSet(size)) | 0, rows };
  }
  for (const tie of ties) {
    const [from, to] = [spots.of(tie.from), spots.of(tie.to)];
    for (const spot of [from, to]) spot.ties.push({ tie, from, to });
  }
  return { spots: [...spots.values()], ways, sheet };
}

/** Writes the board's drawing back to the skeleton. */
export function keepDrawing({ spots, ways }: Board): void {
  for (const { vertex, x, y } of spots) vertex.at = { x, y };
  for (const { link, route } of ways) link.beads = route.points().slice(1, -1);
}

function passesAt({ topology, homes }: Skeleton, { vertex, ends }: Spot): Spot["passes"] {
  if (vertex.kind === "joint") return [{ from: ends[0], to: ends[1], weight: ends[0].way.bendWeight }];
  if (vertex.kind === "crossing") {
    return ends
      .slice(2)
      .map((to, rank) => ({ from: ends[rank], to, weight: BEND_WEIGHTS.crossing * to.way.bendWeight }));
  }
  const ports = ends.map((end) => {
    const { entries } = end.way.link;
    return end === end.way.ends[0] ? entries[0] : farPort(entries[entries.length - 1]);
  });
  const headings = ports.map((port) => eighthsOf(vertex.home, homes[nodeOfPort(topology, farPort(port))]));
  const pairs = ports.flatMap((port, from) =>
    ports.slice(0, from).map((other, to) => {
      const lines = linesBetween(topology, port, other);
      return { from, to, lines, angle: turnBetween(headings[from], headings[to]) };
    }),
  );
  // A line that forks is also said to run from one branch into the other. It does not, so that angle may be sharp.
  const joined = ends.map(() => new Set<number>());
  const weight = topology.nodes[vertex.node].isStation ? BEND_WEIGHTS.station : BEND_WEIGHTS.junction;
  return pairs
    .sort((a, b) => b.angle - a.angle)
    .flatMap(({ from, to, lines }) => {
      const passing = lines.filter((line) => !joined[from].has(line) || !joined[to].has(line));
      for (const line of lines) for (const rank of [from, to]) joined[rank].add(line);
      return passing.length > 0
        ? { from: ends[from], to: ends[to], weight: weight * weightOfLines(passing.length) }
        : [];
    });
}

function turnedTable(skeleton: Skeleton, link: Link, gaps: number[]): Float32Array {
  const { homes, usualHop } = skeleton;
  const places = [link.from.home, ...link.stops.map((stop) => homes[stop]), link.to.home];
  const atStation = nodesOf(link).map((node) => isStation(skeleton, node));
  const table = new Float32Array(8 * (SAMPLES + 1));
  const total = sum(gaps);
  let passed = 0;
  gaps.forEach((gap, index) => {
    const [from, to] = [places[index], places[index + 1]];
    const isHop = atStation[index] && atStation[index + 1];
    const weight = isHop ? 1 : PART_HOP_WEIGHT * Math.min(1, (2.5 * distance(from, to)) / usualHop);
    for (let heading = 0; heading < 8; heading++) {
      const cost = weight * turnBetween(heading, eighthsOf(from, to)) ** 1.5;
      for (let sample = 0; sample <= SAMPLES; sample++) {
        const share = ((sample * total) / SAMPLES - passed) / gap;
        table[heading * (SAMPLES + 1) + sample] += cost * clamp(share, 0, 1);
      }
    }
    passed += gap;
  });
  return table;
}

function bandOf({ names }: Skeleton, { stops }: Link, gaps: number[]): NameBand | undefined {
  const sizes = stops.map((stop) => names[stop]).filter(({ wide }) => wide > 0);
  if (sizes.length === 0) return undefined;
  const widths = sizes.map(widthAsSet).sort((a, b) => a - b);
  const total = sum(gaps);
  return {
    width: Math.ceil(widths[Math.floor(0.8 * widths.length)]) | 0,
    start: gaps[0] / total,
    end: 1 - gaps[gaps.length - 1] / total,
  };
}
