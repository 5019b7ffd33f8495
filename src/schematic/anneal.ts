/** Hands a skeleton to the kernel in annealing/, cools it there, and takes the drawing back. */
import { DefaultMap, mapOfLists } from "../core/model/collections.js";
import { maxOf, median, sum } from "../core/model/numbers.js";
import { farPort } from "../core/model/ports.js";
import type { Steps } from "../core/model/steps.js";
import type { Random } from "../core/solvers/random.js";
import { distance, type Point } from "../geometry/point.js";
import type { Way } from "./annealing/board.js";
import type * as Annealing from "./annealing/kernel.js";
import type { Clock } from "./Clock.js";
import { KERNEL } from "./generated/kernel.js";
import { eighthsOf, turnBetween } from "./measures.js";
import type { LinkNeeds, Needs, Tie } from "./needs.js";
import { courseOf, isStation, type Link, nodesOf, type Skeleton, type Vertex } from "./skeleton.js";

type Kernel = typeof Annealing;

let compiled: WebAssembly.Module | undefined;

/** With a memory of its own, which goes when it does. Under `ulimit -v` Node may get none, and runs the source. */
export async function newKernel(): Promise<Kernel> {
  try {
    compiled ??= new WebAssembly.Module(Buffer.from(KERNEL, "base64"));
    return new WebAssembly.Instance(compiled, {}).exports as Kernel;
  } catch {
    return import("./annealing/kernel.js");
  }
}

export interface Task {
  needs: Needs;
  ties: Tie[];
  /** The width and height of the part of the grid, around the origin, that the map should stay in. See `Board`. */
  sheet?: Point & { pull: number };
  /** The temperatures at the start and the end: a change that costs this much is taken about one time in three. */
  from: number;
  to: number;
  moves: number;
  /** The cost of a hop that is turned by 45° from its heading on the ground. */
  turnCost: number;
  /** If there are any, only the links with one of these nodes are worked on, and their neighbours. */
  focus: Set<number>;
}

const MOVES_BETWEEN_YIELDS = 250;
/** Larger than any map. */
const NO_SHEET = { x: 1e9, y: 1e9, pull: 0 };
/** Of the usual width of its names, what a link would like on either side, up to a limit. Only paper cannot grow. */
const NAME_ROOM = { onPaper: 0.55, otherwise: 0.25, mostSteps: 4 };
/** Of a bend at a vertex, against one on open track. */
const BEND_WEIGHTS = { junction: 1, station: 1.25, crossing: 2.6 };
/** Of the way from a station to a junction, against a hop between two stations. */
const PART_HOP_WEIGHT = 0.7;

/** Of a bend of 45°. The more lines pass, the more it matters that they go straight. */
const weightOfLines = (count: number) => 1.4 + 0.1 * Math.min(count, 8);

const bendWeightOf = ({ topology }: Skeleton, { entries }: Link) =>
  weightOfLines(maxOf(entries, (port) => topology.linesAt(port).length));

/** Its work is counted in moves. */
export function* anneal(kernel: Kernel, skeleton: Skeleton, task: Task, random: Random, clock: Clock): Steps {
  const { moves, from, to, focus } = task;
  const { board, ways } = boardOf(kernel, skeleton, task);
  const mover = kernel.newMover(board, focus.size > 0);
  for (let done = 0; done < moves && !clock.mustStop(); done += MOVES_BETWEEN_YIELDS) {
    yield MOVES_BETWEEN_YIELDS;
    const temperature = from * (to / from) ** Math.min(1, (done + MOVES_BETWEEN_YIELDS) / moves);
    kernel.run(mover, MOVES_BETWEEN_YIELDS, temperature, (random() * 2 ** 32) | 0);
  }
  for (const [link, way] of ways) {
    const course = Array.from({ length: kernel.segmentsOf(way) + 1 }, (_, point) => ({
      x: kernel.coordinateOf(way, point, false),
      y: kernel.coordinateOf(way, point, true),
    }));
    link.from.at = course[0];
    link.to.at = course[course.length - 1];
    link.beads = course.slice(1, -1);
  }
}

interface LinkEnd {
  link: Link;
  way: Way;
  isTo: boolean;
  needs: LinkNeeds;
}

function headingAt({ link, isTo }: LinkEnd): number {
  const [end, next] = isTo ? courseOf(link).reverse() : courseOf(link);
  return eighthsOf(end, next);
}

function boardOf(kernel: Kernel, skeleton: Skeleton, { needs, ties, sheet, turnCost, focus }: Task) {
  const { links, interchangeAt } = needs;
  const { x, y, pull } = sheet ?? NO_SHEET;
  const board = kernel.newBoard(x, y, pull);
  const spots = new DefaultMap((vertex: Vertex) =>
    kernel.addSpot(board, vertex.at.x, vertex.at.y, interchangeAt.get(vertex) ?? -1),
  );
  const ways = new Map<Link, Way>();
  const endsAt = mapOfLists<Vertex, LinkEnd>();
  for (const [link, needs] of links) {
    const course = courseOf(link);
    const isFocused = nodesOf(link).some((node) => focus.has(node));
    const way = kernel.addWay(board, spots.of(link.from), spots.of(link.to), course.length, isFocused);
    for (const { x, y } of course.slice(1)) kernel.addPoint(way, x, y);
    const nameWidth = median(link.stops.map((stop) => skeleton.names[stop].usual)) ?? 0;
    const nameRoom = Math.min(NAME_ROOM[sheet ? "onPaper" : "otherwise"] * nameWidth, NAME_ROOM.mostSteps);
    kernel.setWidths(way, needs.halfWidth, nameRoom, bendWeightOf(skeleton, link));
    kernel.setLengths(way, sum(needs.gaps), sum(needs.levelGaps));
    addStops(kernel, way, skeleton, link, needs.gaps, turnCost);
    ways.set(link, way);
    for (const isTo of [false, true]) endsAt.of(isTo ? link.to : link.from).push({ link, way, needs, isTo });
  }
  for (const [vertex, ends] of endsAt) {
    ends.sort((a, b) => headingAt(a) - headingAt(b));
    const added = ends.map(({ way, isTo, needs }) => kernel.addEnd(way, isTo, needs.reaches[Number(isTo)]));
    for (const { from, to, weight } of passesAt(skeleton, vertex, ends))
      kernel.addPass(added[from], added[to], weight);
  }
  for (const { from, to, offset, slack, weight } of ties)
    kernel.addTie(spots.of(from), spots.of(to), offset.x, offset.y, slack, weight);
  return { board, ways };
}

/** The pairs of ends between which lines run, by rank, and how much a bend there weighs. */
function passesAt(skeleton: Skeleton, vertex: Vertex, ends: LinkEnd[]) {
  const { topology, homes } = skeleton;
  if (vertex.kind === "joint") return [{ from: 0, to: 1, weight: bendWeightOf(skeleton, ends[0].link) }];
  if (vertex.kind === "crossing") {
    return ends.slice(2).map(({ link }, from) => ({
      from,
      to: from + 2,
      weight: BEND_WEIGHTS.crossing * bendWeightOf(skeleton, link),
    }));
  }
  const ports = ends.map(({ link: { entries }, isTo }) =>
    isTo ? farPort(entries[entries.length - 1]) : entries[0],
  );
  const headings = ports.map((port) => eighthsOf(vertex.home, homes[topology.nodeBeyond(port)]));
  const pairs = ports.flatMap((port, from) =>
    ports.slice(0, from).map((other, to) => {
      const lines = topology.linesBetween(port, other);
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
      return passing.length > 0 ? { from, to, weight: weight * weightOfLines(passing.length) } : [];
    });
}

function addStops(kernel: Kernel, way: Way, skeleton: Skeleton, link: Link, gaps: number[], turn: number) {
  const { homes, usualHop } = skeleton;
  const places = [link.from.home, ...link.stops.map((stop) => homes[stop]), link.to.home];
  const atStation = nodesOf(link).map((node) => isStation(skeleton, node));
  const total = sum(gaps);
  let passed = 0;
  gaps.forEach((gap, index) => {
    const [from, to] = [places[index], places[index + 1]];
    const isHop = atStation[index] && atStation[index + 1];
    const weight = isHop ? 1 : PART_HOP_WEIGHT * Math.min(1, (2.5 * distance(from, to)) / usualHop);
    kernel.addHop(way, passed / total, (passed += gap) / total, eighthsOf(from, to), weight * turn);
  });
}
