/** What the links and vertices of a skeleton ask of a drawing: lengths, room for names, and whom to stay near. */
import { groupBy, groupByEach, pairwise, Partition } from "../core/model/collections.js";
import { trackOfPort } from "../core/model/ports.js";
import { clamp, maxOf, minBy } from "../core/model/numbers.js";
import { distance, headingOf, minus, ORIGIN, type Point, times } from "../geometry/point.js";
import { spanningTree } from "../geometry/spanningTree.js";
import {
  CORNER_LOSS,
  FONT_SIZES_PER_STEP,
  halfWidthsOf,
  HOP,
  LARGEST_INTERCHANGE,
  LONGEST_LEVEL_HOP,
} from "./measures.js";
import { isStation, type Link, linksOf, nodesOf, type Skeleton, type Vertex } from "./skeleton.js";

export interface LinkNeeds {
  halfWidth: number;
  /** The least distance to the first stop, from there to the next, and so on to the link's end. */
  gaps: number[];
  /** The same where the link is level. */
  levelGaps: number[];
  /** By stop: the room that it has been given for being crowded. */
  extras: number[];
  /** At either end, the track that belongs to the vertex. */
  reaches: number[];
}

/** Two vertices without a link that belong at an offset from each other, give or take `slack`. */
export interface Tie {
  from: Vertex;
  to: Vertex;
  offset: Point;
  slack: number;
  weight: number;
  /** Set on those of an interchange, which are drawn: further apart than this, the two are worked on again. */
  longest?: number;
}

export interface Needs {
  links: Map<Link, LinkNeeds>;
  /** The links at each vertex, a loop twice. */
  linksAt: Map<Vertex, Link[]>;
  /** The stations of each interchange, the busiest first. */
  interchanges: Vertex[][];
  /** The rank of their interchange, for those stations and for the crossings and junctions beside them. */
  interchangeAt: Map<Vertex, number>;
}

const NAME_GAP = 0.75;
/** Of its usual length, what a link needs inside an interchange, where no names stand. */
const SHARE_INSIDE = 0.55;
/** Branches that part within this need no more room than any fork has. */
const SPARE_AT_FORK = 0.5;

/** What is added to the room of stations, where they would look crowded without. */
interface ExtraRoom {
  /** Along the track, on either side of every station. */
  forAll: number;
  /** All around, by node. */
  byNode: Map<number, number>;
}

export function needsOf(skeleton: Skeleton, extraRoom: ExtraRoom): Needs {
  const { network, topology, names } = skeleton;
  const halfWidths = halfWidthsOf(topology, (line) => network.lines[line].width);
  const halfWidthOf = ({ entries }: Link) => maxOf(entries, (port) => halfWidths[trackOfPort(port)]);
  const linksAt = groupByEach(linksOf(skeleton), ({ from, to }) => [from, to]);

  const halfHop = HOP / 2 + extraRoom.forAll;
  // Larger type needs longer level hops, but the paper that calls for it has little room for them.
  const longestLevelHop = LONGEST_LEVEL_HOP * Math.sqrt(FONT_SIZES_PER_STEP / skeleton.fontSizesPerStep);
  const extraAt = (node: number) => extraRoom.byNode.get(node) ?? 0;

  const widestAt = (vertex: Vertex) => maxOf(linksAt.of(vertex), halfWidthOf);
  const interchangeOf = ({ node }: Vertex) =>
    node < 0 ? undefined : network.nodes[node].station?.interchange;
  const interchanges = [...groupBy(linksAt.keys(), interchangeOf)]
    .filter(([name, { length }]) => name && length > 1 && length <= LARGEST_INTERCHANGE)
    .map(([, members]) => members.sort((a, b) => widestAt(b) - widestAt(a)));
  const interchangeAt = new Map<Vertex, number>();
  interchanges.forEach((members, rank) => {
    const links = members.flatMap((member) => linksAt.of(member)).filter(({ stops }) => stops.length === 0);
    const junctions = links
      .flatMap(({ from, to }) => [from, to])
      .filter(({ node }) => !isStation(skeleton, node));
    for (const vertex of [...members, ...junctions]) interchangeAt.set(vertex, rank);
  });

  function reachOf(vertex: Vertex): number {
    const links = linksAt.of(vertex);
    if (vertex.kind === "joint") return CORNER_LOSS / 2;
    if (links.length <= 2) return isStation(skeleton, vertex.node) ? halfHop : HOP / 4;
    const widest = widestAt(vertex);
    if (vertex.kind === "crossing") return 0.5 + widest;
    // The branches of a trunk may leave at 45°, and overlap until they have parted.
    const [, second, third] = links.map(halfWidthOf).sort((a, b) => b - a);
    const parting = second + Math.SQRT2 * third - SPARE_AT_FORK;
    return (isStation(skeleton, vertex.node) ? halfHop : 0.6) + Math.max(widest, parting);
  }

  function reachOfStop(node: number): number {
    const [before, after] = topology.nodes[node].ports.map(trackOfPort);
    // Where lines begin or end, the others may have to close ranks.
    const change = Math.abs(halfWidths[before] - halfWidths[after]);
    return (isStation(skeleton, node) ? halfHop : HOP / 3 + halfWidths[before] / 2) + change / 2;
  }

  function needsOfLink(link: Link): LinkNeeds {
    const { from, stops, to } = link;
    const isInside =
      stops.length === 0 && interchangeAt.has(from) && interchangeAt.get(from) === interchangeAt.get(to);
    const reaches = [from, to].map(
      (vertex) => reachOf(vertex) * (isInside ? SHARE_INSIDE : 1) + extraAt(vertex.node),
    );
    const plain = [reaches[0], ...link.stops.map((stop) => reachOfStop(stop) + extraAt(stop)), reaches[1]];
    const level = nodesOf(link).map((node, index) =>
      Math.max(plain[index], clamp((node < 0 ? 0 : names[node].narrow) + NAME_GAP, 0, longestLevelHop) / 2),
    );
    const gapsOf = (halves: number[]) => pairwise(halves).map(([a, b]) => Math.max(0.5, a + b));
    return {
      halfWidth: halfWidthOf(link) + maxOf(nodesOf(link), extraAt),
      extras: link.stops.map(extraAt),
      gaps: gapsOf(plain),
      levelGaps: gapsOf(isInside ? plain : level),
      reaches,
    };
  }

  const links = new Map(linksOf(skeleton).map((link) => [link, needsOfLink(link)]));
  return { links, linksAt, interchanges, interchangeAt };
}

const INTERCHANGE_WEIGHT = 3;
const LONGEST_TIE = 1.55 * HOP;
/** Where lines end or fork, a mark stands about this far from its node. */
const MARK_SETBACK = 0.4;
const GIVEN_WEIGHT = 6;
const NEIGHBOUR_WEIGHT = 0.15;
/** Finding the nearest neighbours of more would take too long. The rest only keep clear of the others. */
const MOST_TIED_COMPONENTS = 300;
const MOST_COMPARED_VERTICES = 2000;

/** Ties hold each interchange together, given places as they are to each other, and each connected component of the network near its nearest neighbour. */
export function tiesOf({ usualHop, given }: Skeleton, { links, linksAt, interchanges }: Needs): Tie[] {
  const gapOf = (a: Vertex, b: Vertex) => distance(a.home, b.home);
  function setbackOf(vertex: Vertex): number {
    const widths = (linksAt.get(vertex) ?? []).map((link) => links.get(link)?.halfWidth);
    return widths.length > 2 || new Set(widths).size > 1 ? MARK_SETBACK : 0;
  }
  const inInterchanges = interchanges
    .flatMap((members) => spanningTree(members, gapOf))
    .map(([from, to]) => {
      const longest = LONGEST_TIE - setbackOf(from) - setbackOf(to);
      return { from, to, offset: ORIGIN, slack: HOP, weight: INTERCHANGE_WEIGHT, longest };
    });

  function closestPair(first: Vertex[], second: Vertex[]): [Vertex, Vertex] {
    const pairs = first.map((from): [Vertex, Vertex] => [from, minBy(second, (to) => gapOf(to, from))]);
    return minBy(pairs, (pair) => gapOf(...pair));
  }
  const joined = new Partition<Vertex>();
  for (const { from, to } of links.keys()) joined.join(from, to);
  const components = [...new Set([...linksAt.keys()].map((vertex) => joined.groupOf(vertex)))];
  // A sample of a huge network finds neighbours that are near enough.
  const stride = Math.ceil(linksAt.size / MOST_COMPARED_VERTICES);
  const samples = components
    .slice(0, MOST_TIED_COMPONENTS)
    .map((vertices) => vertices.filter((_, rank) => rank % stride === 0));
  const betweenComponents = spanningTree(samples, (a, b) => gapOf(...closestPair(a, b))).map(([a, b]) => {
    const [from, to] = closestPair(a, b);
    const offset = times(headingOf(from.home, to.home), HOP * clamp(gapOf(from, to) / usualHop, 2, 5));
    return { from, to, offset, slack: HOP, weight: NEIGHBOUR_WEIGHT };
  });
  const fixed = [...linksAt.keys()].flatMap((vertex) => {
    const at = given[vertex.node];
    return at ? { vertex, at } : [];
  });
  const tree = spanningTree(fixed.slice(0, MOST_COMPARED_VERTICES), (a, b) => distance(a.at, b.at));
  const betweenGiven = tree.map(([a, b]) => {
    return { from: a.vertex, to: b.vertex, offset: minus(b.at, a.at), slack: 0, weight: GIVEN_WEIGHT };
  });
  return [...inInterchanges, ...betweenComponents, ...betweenGiven];
}
