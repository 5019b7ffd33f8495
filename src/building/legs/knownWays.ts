/** The legs that are known so far, and the search among them for the stops that a hop passes without calling. */
import { chainFrom, DefaultMap, mapOfLists, mapOfSets, pairwise } from "../../core/model/collections.js";
import type { Line } from "../../core/model/instance.js";
import { angleAt, distance } from "../../geometry/point.js";
import { type Anchor, type Journey, type Leg, straightLeg } from "../journeys.js";
import type { Way } from "../modes.js";

/** The lines that go on to one anchor and then to another. */
type Onwards = DefaultMap<Anchor, DefaultMap<Anchor, Set<Line>>>;

/** The legs of one way that are settled so far, and the turns that journeys are known to make between them. */
export class KnownWays {
  /** From each anchor to each of its neighbours. */
  readonly legs = new DefaultMap<Anchor, Map<Anchor, Leg>>(() => new Map());
  readonly anchorsOfLine = mapOfSets<Line, Anchor>();
  private readonly turns = new DefaultMap<Anchor, Onwards>(() => new DefaultMap(mapOfSets<Anchor, Line>));

  constructor(
    private readonly way: Way,
    journeys: Journey[],
  ) {
    for (const { service, legs } of journeys.toSorted((a, b) => b.service.trips - a.service.trips)) {
      this.addTurns(service.line, legs);

      for (const leg of legs) {
        this.anchorsOfLine.of(service.line).add(leg.from).add(leg.to);
        if (!leg.isGuessed && !this.joins(leg.from, leg.to)) this.add(leg);
      }
    }
  }

  joins(from: Anchor, to: Anchor): boolean {
    return this.legs.of(from).has(to);
  }

  /** The lines that run through these three anchors in this order. */
  linesTurning(before: Anchor, at: Anchor, after: Anchor): Set<Line> | undefined {
    return this.turns.get(before)?.get(at)?.get(after);
  }

  /** Where no leg is known between two anchors of the path, a straight one is added. */
  legsAlong(path: Anchor[]): Leg[] {
    const straight = (from: Anchor, to: Anchor) => this.add(straightLeg(from, to, this.way));
    return pairwise(path).map(([from, to]) => this.legs.of(from).get(to) ?? straight(from, to));
  }

  addTurns(line: Line, legs: Leg[]): void {
    for (const [{ from: before }, { from: at, to: after }] of pairwise(legs)) {
      this.turns.of(before).of(at).of(after).add(line);
    }
  }

  /** A* over directed legs. It sees only the ellipse that `maxLength` leaves, so a plain list does for its queue. */
  *walksTowards(from: Anchor, to: Anchor, maxLength: number, mayTurn: MayTurn): Iterable<Walk> {
    const queue: Walk[] = [{ at: from, length: 0, estimate: 0 }];
    const enteredFrom = mapOfLists<Anchor, Anchor | undefined>();
    for (let walk = queue.pop(); walk; walk = queue.pop()) {
      const [before, at] = [walk.before?.at, walk.at];
      const entries = enteredFrom.of(at);
      if (entries.includes(before) || (entries.length > 0 && walk.before && pathOf(walk.before).includes(at)))
        continue;
      entries.push(before);
      yield walk;
      for (const next of this.legs.of(at).keys()) {
        const length = walk.length + distance(at.point, next.point);
        const estimate = length + distance(next.point, to.point);
        if (estimate > maxLength || next === before || (before && !mayTurn(before, at, next))) continue;
        const place = queue.findLastIndex((other) => other.estimate >= estimate) + 1;
        queue.splice(place, 0, { at: next, before: walk, length, estimate });
      }
    }
  }

  private add(leg: Leg): Leg {
    const back = { ...leg, from: leg.to, to: leg.from, course: leg.course.toReversed() };
    for (const one of [back, leg]) this.legs.of(one.from).set(one.to, one);
    return leg;
  }
}

/** Two anchors that journeys visit in a row, in either order, by a way that is not known. */
export interface Hop {
  from: Anchor;
  to: Anchor;
  /** In a straight line. */
  length: number;
  /** Each time that a journey makes this hop, as its leg number `step`. */
  uses: { journey: Journey; step: number }[];
}

/** How far a hop may stray. The first four are the most that a path may be longer than the straight line. */
export interface Tolerance {
  /** Journeys make all of the path's turns. */
  travelled: number;
  /** Some turn is made by no journey, and is gentle. */
  plausible: number;
  /** The hop's own line makes all of the path's turns, and reverses at none. */
  winding?: number;
  /** The hop's own line comes back by the path. Beyond this stretch, the two are the sides of a loop. */
  loop: number;
  /** How far the way may bend from the straight line to pass another stop of its line, as a share of its length. */
  bend: number;
  /** It may follow other legs for only a part of its way. */
  partWay?: boolean;
}

const MAX_UNSEEN_TURN_DEGREES = 35;
/** At a sharper angle than this, trains may well reverse. */
const MIN_WINDING_DEGREES = 60;
/** A hop this long leaves the streets for a main road, which may be joined at any angle and winds more. */
const LONG_HOP_METRES = 1200;
/** A metre of new straight track counts as this many on a known road, when a hop follows one for part of its way. */
const NEW_TRACK_WEIGHT = 1.7;

type MayTurn = (before: Anchor, at: Anchor, next: Anchor) => boolean;

/** A path of known legs from end to end of the hop, if one is short enough for what is known of its turns. */
export function expressPath(known: KnownWays, hop: Hop, tolerance: Tolerance): Anchor[] | undefined {
  const isTravelled: MayTurn = (before, at, next) =>
    (known.linesTurning(before, at, next) ?? known.linesTurning(next, at, before)) !== undefined;
  const isPlausible: MayTurn = (before, at, next) =>
    isTravelled(before, at, next) ||
    angleAt(at.point, before.point, next.point) >= 180 - MAX_UNSEEN_TURN_DEGREES;
  const isOwn: MayTurn = (before, at, next) =>
    angleAt(at.point, before.point, next.point) >= MIN_WINDING_DEGREES &&
    [known.linesTurning(before, at, next), known.linesTurning(next, at, before)].some((lines) =>
      hop.uses.some(({ journey }) => lines?.has(journey.service.line)),
    );
  const within = (stretch: number, mayTurn: MayTurn) => {
    for (const walk of known.walksTowards(hop.from, hop.to, hop.length * stretch, mayTurn)) {
      if (walk.at === hop.to) return walk;
    }
    return undefined;
  };
  const found =
    within(tolerance.travelled, isTravelled) ??
    within(tolerance.plausible, isPlausible) ??
    (tolerance.winding ? within(tolerance.winding, isOwn) : undefined);
  if (!found) return undefined;
  const path = pathOf(found);
  return found.length <= hop.length * tolerance.loop || !closesLoop(known, hop, path) ? path : undefined;
}

/** The known legs that a long hop follows from either end. Between `start` and `end` lies new track, unless they meet. */
export function partWayPath(known: KnownWays, hop: Hop): { start: Anchor[]; end: Anchor[] } {
  if (hop.length < LONG_HOP_METRES) return { start: [hop.from], end: [hop.to] };
  const goesOn: MayTurn = (before, at, next) => angleAt(at.point, before.point, next.point) > 45;
  const farthest = (from: Anchor, to: Anchor, barred: Set<Anchor>): Anchor[] => {
    const costOf = (walk: Walk) => walk.length + NEW_TRACK_WEIGHT * distance(walk.at.point, to.point);
    let best: Walk = { at: from, length: 0, estimate: 0 };
    const mayTurn: MayTurn = (before, at, next) => !barred.has(next) && goesOn(before, at, next);
    for (const walk of known.walksTowards(from, to, costOf(best), mayTurn)) {
      if (costOf(walk) < costOf(best) && !barred.has(walk.at)) best = walk;
      if (walk.at === to) break;
    }
    return pathOf(best);
  };
  const start = farthest(hop.from, hop.to, new Set());
  const reached = start[start.length - 1];
  const end = farthest(hop.to, reached, new Set(start.slice(0, -1))).reverse();
  if (reached !== end[0]) return { start, end };
  const path = [...start, ...end.slice(1)];
  if (path.length > 2 && closesLoop(known, hop, path)) return { start: [hop.from], end: [hop.to] };
  return { start: path.slice(0, -1), end: [hop.to] };
}

function closesLoop(known: KnownWays, hop: Hop, path: Anchor[]): boolean {
  const skipped = new Set(path.slice(1, -1));
  return hop.uses.every(({ journey: { service, legs }, step }) => {
    if (legs.some(({ from, to }) => skipped.has(from) || skipped.has(to))) return true;
    const [first, second, third] = legs[step].from === hop.from ? path : path.toReversed();
    if (known.linesTurning(first, second, third)) return false;
    return known.linesTurning(third, second, first)?.has(service.line);
  });
}

interface Walk {
  at: Anchor;
  before?: Walk;
  length: number;
  /** With the straight line that is left to the goal. */
  estimate: number;
}

function pathOf(walk: Walk): Anchor[] {
  const steps = chainFrom(walk, ({ before }) => before);
  return steps.map(({ at }) => at).reverse();
}
