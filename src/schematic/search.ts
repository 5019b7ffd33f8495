/** The stages that take a skeleton from the ground to a finished drawing, and how much work each gets. */
import type { Random } from "../core/solvers/random.js";
import { boxOfPoints } from "../geometry/capsule.js";
import { nearPairs } from "../geometry/grid.js";
import { clamp, median, sum } from "../core/model/numbers.js";
import { distance, type Point } from "../geometry/point.js";
import { anneal, newKernel, type Task } from "./anneal.js";
import type { Clock } from "./Clock.js";
import { cutAskewLinks, cutWindingLinks, withoutJoints } from "./joints.js";
import { eighthsOf, HOP, turnBetween } from "./measures.js";
import { needsOf, tiesOf } from "./needs.js";
import { placeStops } from "./placeStops.js";
import { type Drawing, drawingOf } from "./redraw.js";
import { type Paper, pressOnto } from "./sheet.js";
import type { Skeleton } from "./skeleton.js";
import { spread } from "./spread.js";

/** A larger network has more knots to undo, so each of its vertices gets more moves. Twice as many lower the cost by 3%. */
const MOVES_PER_VERTEX = { least: 750, forEachOther: 15, most: 1500 };
/** Past the most, each vertex gets only its least: those 3% are then not worth the wait. */
const MOVES = { least: 10_000, most: 1_000_000 };
/** About a quarter of what one core does. The work is planned by this, and not by the clock, so that it repeats. */
const MOVES_PER_SECOND = 50_000;

/** Shares of the moves, and temperatures. Between two phases, links that are still askew get a joint. */
const PHASES = [
  { share: 0.18, from: 1.8, to: 1.25 },
  { share: 0.27, from: 1.25, to: 0.8 },
  { share: 0.32, from: 0.8, to: 0.42 },
  { share: 0.23, from: 0.42, to: 0.06 },
];
/** Run while stations are crowded or ties too long, each time with this many steps more room, and a stronger pull. */
const REPAIR = {
  movesPerStation: 1500,
  share: 0.25,
  from: 0.65,
  to: 0.05,
  room: 0.2,
  pull: 2,
  mostRounds: 8,
  mostStations: 40,
};

/** Of a hop that is turned by 45° from its heading on the ground. */
const TURN_COST = 0.45;
/** In degrees. While the average hop is turned further, turning gets dearer by this share for each degree. */
const WANTED_TURN = 22.5;
const DEARER_PER_DEGREE = 0.25;
const DEARER_AT_MOST = 1.8;
/** Of the median hop. Where junctions make most hops long, the plain ones grow to this. */
const SHORTEST_HOP = 0.55;

/** Of the progress: before and after the annealing. */
const [SPREAD_SHARE, REPAIR_SHARE] = [0.1, 0.05];

export async function search(
  skeleton: Skeleton,
  paper: Paper | undefined,
  seconds: number,
  clock: Clock,
  random: Random,
): Promise<Drawing> {
  const extraRoom = { forAll: 0, byNode: new Map<number, number>() };
  const mustStop = () => clock.mustStop();
  const firstNeeds = needsOf(skeleton, extraRoom);
  const ties = tiesOf(skeleton, firstNeeds);
  await clock.run(spread(skeleton, firstNeeds, ties, mustStop), SPREAD_SHARE);
  const sheet = paper && pressOnto(skeleton, paper);
  cutWindingLinks(skeleton);

  const vertices = needsOf(skeleton, extraRoom).linksAt.size;
  const { least, forEachOther, most } = MOVES_PER_VERTEX;
  const ample = Math.min(MOVES.most, most * vertices, forEachOther * vertices ** 2);
  const wanted = Math.max(MOVES.least, least * vertices, ample);
  const moves = Math.min(wanted, MOVES_PER_SECOND * seconds);
  let turnCost = TURN_COST;

  async function cool(cooling: Pick<Task, "from" | "to" | "moves">, goal: number, focus = new Set<number>()) {
    const task = { ...cooling, needs: needsOf(skeleton, extraRoom), ties, sheet, turnCost, focus };
    await clock.run(anneal(await newKernel(), skeleton, task, random, clock), goal, task.moves);
  }

  function* finish(isRough = false) {
    const whole = withoutJoints(skeleton);
    const stops = yield* placeStops(needsOf(whole, extraRoom), !isRough && !clock.hasCutShort);
    const drawing = drawingOf(whole, stops);
    const overlong = ties.filter(({ from, to, longest = Infinity }) => distance(from.at, to.at) > longest);
    return { drawing, overlong, ...(yield* flawsOf(whole, drawing.places)) };
  }

  let progress = SPREAD_SHARE;
  for (const [rank, phase] of PHASES.entries()) {
    if (mustStop()) break;
    if (rank > 0) {
      const { meanTurn, medianHop } = await clock.run(finish(true));
      turnCost *= clamp(1 + DEARER_PER_DEGREE * (meanTurn - WANTED_TURN), 1, DEARER_AT_MOST);
      extraRoom.forAll = clamp((SHORTEST_HOP * medianHop - HOP) / 2, 0, HOP / 4);
      cutAskewLinks(skeleton);
    }
    progress += phase.share * (1 - SPREAD_SHARE - REPAIR_SHARE);
    await cool({ ...phase, moves: phase.share * moves }, progress);
  }
  let best = await clock.run(finish());
  if (best.crowded.size > REPAIR.mostStations) return best.drawing;
  let latest = best;
  // A station that is hidden by another is worse than a long tie.
  const flawCount = ({ crowded, overlong }: typeof best) =>
    crowded.size * (ties.length + 1) + overlong.length;
  for (let round = 0; round < REPAIR.mostRounds && flawCount(latest) > 0 && !mustStop(); round++) {
    const { crowded } = latest;
    const overlong = latest.overlong.slice(0, REPAIR.mostStations);
    for (const node of crowded) extraRoom.byNode.set(node, (extraRoom.byNode.get(node) ?? 0) + REPAIR.room);
    for (const tie of overlong) tie.weight *= REPAIR.pull;
    const focus = new Set([...crowded, ...overlong.flatMap(({ from, to }) => [from.node, to.node])]);
    const repairMoves = Math.min(REPAIR.share * moves, REPAIR.movesPerStation * focus.size);
    progress += REPAIR_SHARE / (REPAIR.mostRounds + 1);
    await cool({ ...REPAIR, moves: repairMoves }, progress, focus);
    latest = await clock.run(finish());
    if (flawCount(latest) <= flawCount(best)) best = latest;
  }
  return best.drawing;
}

/** Of the median hop. A little over half, so that rounding cannot tip it. */
const CLOSEST = 0.505;

/**
 * `meanTurn` is in degrees: how far the average hop points away from its heading on the ground. `crowded` are the
 * stations that stand too close to another.
 */
function* flawsOf({ topology, homes }: Skeleton, places: Point[]) {
  const stations = topology.nodes.flatMap(({ isStation, ports }, node) =>
    isStation && ports.length > 0 ? node : [],
  );
  const hops = stations.flatMap((node) => {
    const next = new Set(topology.nodes[node].ports.flatMap((port) => topology.stationsBeyond(port)));
    return [...next].filter((other) => other > node).map((other) => [node, other]);
  });
  const turns = hops.map(([a, b]) =>
    turnBetween(eighthsOf(homes[a], homes[b]), eighthsOf(places[a], places[b])),
  );
  const medianHop = median(hops.map(([a, b]) => distance(places[a], places[b]))) ?? 0;
  const closest = CLOSEST * medianHop;
  const crowded = new Set<number>();
  const boxes = stations.map((node) => boxOfPoints([places[node]], closest / 2));
  yield* nearPairs(boxes, (first, second) => {
    const [a, b] = [stations[first], stations[second]];
    if (distance(places[a], places[b]) < closest) crowded.add(a).add(b);
  });
  return { meanTurn: (45 * sum(turns)) / (turns.length || 1), medianHop, crowded };
}
