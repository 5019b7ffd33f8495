/**
 * A network reduced to what gives it its shape. Runs of nodes with two tracks become chains, and the chains are
 * cut into links wherever they cross. That makes a plane graph, whose embedding all later stages keep.
 */
import { tidyNames } from "../words/tidyNames.js";
import { mapOfLists, pairwise } from "../core/model/collections.js";
import type { Network } from "../core/model/instance.js";
import { refuseOver } from "../core/model/limits.js";
import { farPort, outward, type Topology, trackOfPort } from "../core/model/ports.js";
import { type Steps, WORK_PER_ITEM } from "../core/model/steps.js";
import { BEARING_METRES } from "../core/model/topology.js";
import type { Random } from "../core/solvers/random.js";
import { boxOfPoints, middleOf } from "../geometry/capsule.js";
import { nearPairs } from "../geometry/grid.js";
import { mercatorPlan, movedPlan, outwardPoints, type Plan } from "../geometry/network.js";
import { median, sumOf } from "../core/model/numbers.js";
import { between, cross, distance, minus, moved, type Point } from "../geometry/point.js";
import { lengthOf, mileposts, segmentIntersection } from "../geometry/polyline.js";
import { pointAlong, simplify } from "../geometry/reshape.js";
import {
  clockwise,
  eighthsOf,
  FONT_SIZES_PER_STEP,
  type NameSize,
  sizeOfName,
  vectorOf,
} from "./measures.js";
import { ownName } from "./placement/keys.js";

export interface Vertex {
  /** A joint lets a winding link take more bends. */
  kind: "node" | "crossing" | "joint";
  /** The network's node, or -1. */
  node: number;
  /** On the ground, in metres. */
  home: Point;
  at: Point;
}

/** A point of a link's course. */
interface Bead extends Point {
  /** The node with two tracks that lies here on the ground. */
  stop?: number;
}

export interface Link {
  from: Vertex;
  to: Vertex;
  /** The nodes along it. */
  stops: number[];
  /** For the track before each stop, and that after the last, the port by which the chain enters it. */
  entries: number[];
  /** Without its two ends. */
  beads: Bead[];
}

interface Chain {
  /** By which each of its tracks is entered. */
  ports: number[];
  links: Link[];
}

export interface Skeleton {
  network: Network;
  topology: Topology;
  /** By node: on the ground, in Web Mercator metres from the network's middle, with y growing southwards. */
  homes: Point[];
  /** By node. */
  names: NameSize[];
  fontSizesPerStep: number;
  /** The median distance between neighbouring nodes on the ground. */
  usualHop: number;
  chains: Chain[];
  /** By node: the place that a map file asks for, if any. */
  given: (Point | undefined)[];
}

const MOST_CROSSINGS = 50_000;
/** In metres. Points are shaken by this much, so that no three are in line and no two are the same. */
const JITTER = 0.05;
/** In eighths of a turn: tracks that leave a node on top of each other are parted by this. */
const LEAST_FAN = 1e-4;
/** In usual hops. Two chains that cross twice and stay this close are laid side by side. */
const THIN_LENS = 0.35;
/** In metres. */
const CORNER_CUT = 1e-3;

export const courseOf = ({ from, beads, to }: Link): Point[] => [from.at, ...beads, to.at];
export const linksOf = ({ chains }: Skeleton): Link[] => chains.flatMap(({ links }) => links);
/** With its two ends, which may be -1. */
export const nodesOf = ({ from, stops, to }: Link): number[] => [from.node, ...stops, to.node];
export const isStation = ({ topology }: Skeleton, node: number): boolean =>
  node >= 0 && topology.nodes[node].isStation;

export const shareEnd = <End>(a: { from: End; to: End }, b: { from: End; to: End }): boolean =>
  a.from === b.from || a.from === b.to || a.to === b.from || a.to === b.to;

/** Makes one link of each two that follow each other, wherever `beadsAt` gives beads for the place where they met. */
export function joinedLinks(
  links: Link[],
  beadsAt: (first: Link, second: Link) => Point[] | undefined,
): Link[] {
  const joined = [links[0]];
  for (const second of links.slice(1)) {
    const first = joined[joined.length - 1];
    const middle = beadsAt(first, second);
    if (!middle) joined.push(second);
    else
      joined[joined.length - 1] = {
        from: first.from,
        to: second.to,
        stops: first.stops.concat(second.stops),
        entries: first.entries.concat(second.entries.slice(1)),
        beads: first.beads.concat(middle, second.beads),
      };
  }
  return joined;
}

export function* skeletonOf(
  network: Network,
  topology: Topology,
  random: Random,
  given: Skeleton["given"] = [],
  fontSizesPerStep = FONT_SIZES_PER_STEP,
): Steps<Skeleton> {
  const surveyed = mercatorPlan(network);
  const middle = middleOf(boxOfPoints(surveyed.nodes));
  // Most points of a surveyed course lie on a straight line between two others.
  const courses = surveyed.courses.map((course) => simplify(course, JITTER));
  const plan = movedPlan({ ...surveyed, courses }, (point) => minus(point, middle));
  const shaken = ({ x, y }: Point) => ({
    x: x + JITTER * (random() - 0.5),
    y: y + JITTER * (random() - 0.5),
  });
  const homes = plan.nodes.map(shaken);
  const bearings = bearingsOf(topology, plan, homes);
  const beadsOf = (port: number): Bead[] => {
    const course = plan.courses[trackOfPort(port)];
    const posts = mileposts(course);
    const inner = course
      .filter((_, index) => Math.min(posts[index], posts[course.length - 1] - posts[index]) > BEARING_METRES)
      .map(shaken)
      // Shaking a point that the file repeats would tie a tiny loop, which would be drawn as large as a hop.
      .filter((point, index, all) => index === 0 || distance(all[index - 1], point) > 4 * JITTER);
    return [bearings[port], ...outward(port, inner), bearings[farPort(port)]];
  };

  const vertices = homes.map((home, node): Vertex => ({ kind: "node", node, home, at: home }));
  // The stations of an interchange are drawn towards each other, and given ones to their places, which takes a vertex.
  const isTied = (node: number) => !!given[node] || network.nodes[node].station?.interchange !== undefined;
  const chains = topology.chains(isTied).map((ports): Chain => {
    const nodes = topology.nodesAlong(ports);
    const stops = nodes.slice(1, -1);
    const beads = ports.flatMap((port, index) =>
      index === 0
        ? beadsOf(port)
        : [{ ...homes[stops[index - 1]], stop: stops[index - 1] }, ...beadsOf(port)],
    );
    const [from, to] = [nodes[0], nodes[ports.length]].map((node) => vertices[node]);
    return { ports, links: [{ from, to, stops, entries: ports, beads }] };
  });
  const hops = topology.tracks.map(({ from, to }) => distance(plan.nodes[from], plan.nodes[to]));
  const usualHop = median(hops.filter((hop) => hop > 1)) ?? BEARING_METRES;
  yield* cutAtCrossings(chains);
  while (undoLenses(chains, THIN_LENS * usualHop)) yield chains.length * WORK_PER_ITEM;
  const names = tidyNames(network.nodes.map(ownName)).map((name) => sizeOfName(name, fontSizesPerStep));
  return { network, topology, homes, names, fontSizesPerStep, usualHop, chains, given };
}

/** By port, the first point of its track, such that the tracks leave each node in exactly the topology's order. */
function bearingsOf(topology: Topology, plan: Plan, homes: Point[]): Point[] {
  const bearings = new Array<Point>(2 * plan.courses.length);
  topology.nodes.forEach(({ ports }, node) => {
    let previous = -Infinity;
    for (const port of ports) {
      const course = outwardPoints(plan, port);
      const point = pointAlong(course, BEARING_METRES);
      // The topology's order begins in the west.
      const fromWest = clockwise(4, eighthsOf(plan.nodes[node], point));
      const latest = 8 - LEAST_FAN * (ports.length - ports.indexOf(port));
      previous = Math.min(latest, Math.max(fromWest, previous + LEAST_FAN));
      const reach = distance(plan.nodes[node], point) * Math.min(1, lengthOf(course) / (3 * BEARING_METRES));
      bearings[port] = moved(homes[node], vectorOf(previous + 4), Math.max(reach, JITTER / 50));
    }
  });
  return bearings;
}

function* cutAtCrossings(chains: Chain[]): Steps {
  const segments = chains.map(({ links: [link] }) =>
    pairwise(courseOf(link)).map(([from, to]) => ({ from, to, cuts: [] as Vertex[] })),
  );
  const all = segments.flat();
  let count = 0;
  const boxes = all.map(({ from, to }) => boxOfPoints([from, to]));
  yield* nearPairs(boxes, (first, second) => {
    const [a, b] = [all[first], all[second]];
    if (shareEnd(a, b)) return;
    const at = segmentIntersection(a.from, a.to, b.from, b.to);
    if (!at) return;
    refuseOver(MOST_CROSSINGS, ++count, "crossings of tracks", "schematic");
    const crossing: Vertex = { kind: "crossing", node: -1, home: at, at };
    a.cuts.push(crossing);
    b.cuts.push(crossing);
  });
  chains.forEach((chain, index) => {
    const [whole] = chain.links;
    let passed = 0;
    const start = (from: Vertex): Link => ({
      from,
      to: whole.to,
      stops: [],
      entries: [whole.entries[passed]],
      beads: [],
    });
    let link = start(whole.from);
    chain.links = [link];
    segments[index].forEach(({ from, cuts }, rank) => {
      for (const crossing of cuts.sort((a, b) => distance(from, a.at) - distance(from, b.at))) {
        link.to = crossing;
        chain.links.push((link = start(crossing)));
      }
      const bead = whole.beads.at(rank);
      if (bead) link.beads.push(bead);
      if (bead?.stop === undefined) return;
      link.stops.push(bead.stop);
      link.entries.push(whole.entries[++passed]);
    });
  });
}

/**
 * Where two chains cross and at once cross back, each takes the other's way between the two places. They then
 * only touch there, and cutting the corners parts them. The same goes for two that leave a node and cross at once,
 * which then leave it in the other order: see `restoreOrders`. Says whether there was such a lens.
 */
function undoLenses(chains: Chain[], thin: number): boolean {
  const undone = new Set<Vertex>();
  const leaving = mapOfLists<Vertex, { link: Link; chain: Chain }>();
  for (const chain of chains) {
    for (const link of chain.links) {
      const { from, to } = link;
      if ((from.kind !== "crossing" && to.kind !== "crossing") || from === to) continue;
      const twin = leaving
        .of(from)
        .find((other) => other.chain !== chain && (other.link.from === to || other.link.to === to))?.link;
      for (const end of [from, to]) leaving.of(end).push({ link, chain });
      if (!twin || undone.has(from) || undone.has(to)) continue;
      const [mine, theirs] = [link, twin].map(({ beads }) =>
        twin.from === from ? beads : beads.toReversed(),
      );
      const outline = [from.at, ...link.beads, to.at, ...theirs.toReversed(), from.at];
      if (link.stops.length + twin.stops.length > 0 && 2 * areaOf(outline) > thin * lengthOf(outline))
        continue;
      [link.beads, twin.beads] = [theirs, mine];
      for (const end of [from, to]) if (end.kind === "crossing") undone.add(end);
    }
  }
  function cutCorner(first: Link, { from, beads, to }: Link): Point[] | undefined {
    if (!undone.has(from)) return undefined;
    return [first.beads.at(-1) ?? first.from.at, beads.at(0) ?? to.at].map((point) =>
      between(from.at, point, Math.min(1 / 3, CORNER_CUT / distance(from.at, point))),
    );
  }
  for (const chain of chains) chain.links = joinedLinks(chain.links, cutCorner);
  return undone.size > 0;
}

const areaOf = (ring: Point[]) => Math.abs(sumOf(pairwise(ring), ([a, b]) => cross(a, b))) / 2;
