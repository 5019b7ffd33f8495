/**
 * Simulated annealing over the places of the spots and the routes of the ways.
 *
 * A spot can seldom move alone without bending the straight lines through it. So a move shifts a group: it grows
 * from one spot along each way that cannot follow by stretching. Many shifts are aimed to make one way straight.
 */
import type { Spot, Way, WayEnd } from "./board.js";
import { type Change, HOPE } from "./change.js";
import { bendCost, crossesItself, routeCost } from "./costs.js";
import {
  clockwise,
  eighths,
  type int,
  isLevel,
  nearestHeading,
  opposite,
  STEP_X,
  STEP_Y,
  stepLength,
  whole,
} from "./grid.js";
import { firstSteps, type Pattern, patternsAlong, Route, stepsAlong } from "./route.js";

/** A way whose cost would rise by more than this when stretched pulls its far spot along. */
const STRAIN: number = 2;
/** A move is given up half-way once it would have to save more than this share of what its remaining parts cost. */
const LIKELY_SAVING = 0.35;
/** For each spot. */
const MOVES_BETWEEN_REVIEWS = 25;
/** A spot gets one turn, and more for each unit of cost around it, up to a limit. */
const TURNS_PER_COST = 1.5;
const MOST_TURNS = 5;
/** The turns of a spot beside a way that is askew or in focus. */
const URGENT_TURNS = 24;

/** How many spots may follow the first, not counting termini. */
const GROUPS: int[] = [0, 0, 0, 1, 2, 3, 6, 6, 10];
const SMALL_GROUP = 3;
const RENEWALS: number[] = [0, 0, 0.15, 0.45];
const STRIDES: number[] = [1, 1, 1, 1, 1, 1, 2, 2, 3];

/** Of a xorshift generator. */
let state: int = 1;

function random(): number {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return ((state >>> 8) as number) / 0x1000000;
}

function below(count: int): int {
  return whole(random() * count);
}

function pick<Item>(items: Item[]): Item {
  return items[below(items.length)];
}

export class Mover {
  /** Each spot as often as it is to be chosen. */
  private readonly turns: Spot[] = [];
  private movesUntilReview: int = 0;
  /** What the move under way may cost. */
  private allowance: number = 0;
  private readonly group: Spot[] = [];
  /** The ways that are to be laid anew. */
  private readonly waiting: Way[] = [];

  /** With a focus, only the focused ways are worked on, and their neighbours. */
  constructor(
    private readonly change: Change,
    private readonly hasFocus: boolean,
  ) {}

  /** A change that costs as much as the temperature is taken about one time in three. */
  run(moves: int, temperature: number, seed: int): void {
    const change = this.change;
    state = seed | 1;
    for (let move = 0; move < moves; move++) {
      if (this.movesUntilReview-- === 0) this.review();
      change.begin();
      this.allowance = -temperature * Math.log(1 - random());
      const isLaid = this.propose(pick(this.turns));
      if (isLaid && change.isWorth(this.allowance)) change.keep();
      else change.undo();
    }
  }

  private review(): void {
    const spots = this.change.board.spots;
    this.change.review();
    this.movesUntilReview = MOVES_BETWEEN_REVIEWS * spots.length;
    this.turns.length = 0;
    for (let rank = 0; rank < spots.length; rank++) {
      for (let left = this.turnsOf(spots[rank]); left > 0; left--) this.turns.push(spots[rank]);
    }
  }

  private turnsOf(spot: Spot): number {
    let around = spot.cost;
    let isNearFocus = false;
    for (let rank = 0; rank < spot.ends.length; rank++) {
      const way = spot.ends[rank].way;
      if (way.route.isAskew || way.isFocused) return URGENT_TURNS;
      around += (way.trouble + way.route.count - 1) / 2;
      if (spot.ends[rank].far.ends.some((end: WayEnd): boolean => end.way.isFocused)) isNearFocus = true;
    }
    if (this.hasFocus) return isNearFocus ? MOST_TURNS : 0;
    return Math.min(MOST_TURNS, Math.round(1 + TURNS_PER_COST * around));
  }

  /** Changes the board around a spot. False if the change cannot be finished. */
  private propose(spot: Spot): boolean {
    const chance = random();
    this.waiting.length = 0;
    if (chance < 0.03) return this.shift(spot, 0, 0, 0, null);
    if (chance > 0.45) return this.aim(pick(spot.ends));
    const stride = pick(STRIDES);
    const heading = below(8);
    return this.shift(spot, stride * STEP_X[heading], stride * STEP_Y[heading], pick(GROUPS), null);
  }

  /** Shifts an end's spot to a place from which its way can be straight. */
  private aim(end: WayEnd): boolean {
    const way = end.way;
    const spot = end.spot;
    const far = end.far;
    const dx = spot.x - far.x;
    const dy = spot.y - far.y;
    const chance = random();
    const onward = pick(far.ends);
    let heading: int;
    if (way.route.count > 1 && chance < 0.6)
      heading = nearestHeading(way.route.headings[below(way.route.count)] + (far === way.from ? 0 : 4));
    else if (onward.way !== way && chance > 0.75) heading = nearestHeading(opposite(onward.heading));
    else heading = nearestHeading(eighths(dx, dy) + 7 + 2 * random());
    const stride = stepLength(heading);
    // Sliding along one of its other ways keeps that one straight too.
    let steps = stepsAlong(heading, nearestHeading(pick(spot.ends).heading), dx, dy);
    if (!(steps > 0.5 && steps < Infinity) || random() < 0.1) {
      const needed = (isLevel(heading) ? way.levelLength : way.length) / stride + 0.4;
      steps = random() < 0.85 ? needed : (dx * STEP_X[heading] + dy * STEP_Y[heading]) / stride ** 2;
    }
    steps = Math.max(1, Math.round(steps));
    const byX = Math.round(far.x) + steps * STEP_X[heading] - Math.round(spot.x);
    const byY = Math.round(far.y) + steps * STEP_Y[heading] - Math.round(spot.y);
    if (byX === 0 && byY === 0 && way.route.count === 1 && !way.route.isAskew) return false;
    far.pinnedBy = this.change.number;
    return this.shift(spot, byX, byY, pick(GROUPS), way);
  }

  /** Shifts a spot, and with it up to `most` others that hold on to it. */
  private shift(first: Spot, dx: number, dy: number, most: int, aimed: Way | null): boolean {
    const group = this.group;
    group.length = 0;
    this.move(first, dx, dy);
    let room = most;
    for (let rank = 0; rank < group.length; rank++) {
      room = this.pullAlong(group[rank], room);
      // A large group that is still held has next to no chance.
      if (room === 0 && most > SMALL_GROUP) return false;
    }
    let left = this.allowance + LIKELY_SAVING * this.change.costOfSpots();
    const renewal: number = dx === 0 && dy === 0 ? 1 : pick(RENEWALS) / group.length;
    for (let rank = 0; rank < this.change.ways.length; rank++) {
      const way = this.change.ways[rank];
      const from = way.from;
      const to = way.to;
      let isWaiting: boolean;
      if (from.shiftedBy === to.shiftedBy) {
        way.isCarried =
          from.x - from.oldX === to.x - to.oldX && from.y - from.oldY === to.y - to.oldY && renewal < 1;
        if (way.isCarried) continue;
        isWaiting = renewal === 1 || !layStretched(way);
      } else isWaiting = !way.isStretched || way === aimed || random() < renewal;
      if (isWaiting) this.waiting.push(way);
      left += HOPE * way.trouble + (isWaiting ? likelySaving(way.route) : way.route.cost - way.trial.cost);
    }
    return layAnew(this.waiting, left);
  }

  /** Lets up to `room` neighbours follow a spot that has moved. Gives the room that is left. */
  private pullAlong(spot: Spot, room: int): int {
    const number = this.change.number;
    const dx = spot.x - Math.round(spot.oldX);
    const dy = spot.y - Math.round(spot.oldY);
    for (let rank = 0; rank < spot.ends.length; rank++) {
      const way = spot.ends[rank].way;
      const far = spot.ends[rank].far;
      this.change.touchWay(way);
      if (far.shiftedBy === number) continue;
      const isFree = far.pinnedBy !== number;
      if (isFree && far.ends.length === 1 && random() < 0.9) {
        this.move(far, dx, dy);
        continue;
      }
      way.isStretched = layStretched(way);
      if (!isFree || room === 0) continue;
      if (way.isStretched && way.trial.cost < way.route.cost + STRAIN * random()) continue;
      room--;
      this.move(far, dx, dy);
    }
    for (let rank = 0; rank < spot.ties.length; rank++) {
      const other = spot.ties[rank].from === spot ? spot.ties[rank].to : spot.ties[rank].from;
      this.change.touchSpot(other);
      if (room === 0 || other.shiftedBy === number || other.pinnedBy === number || random() < 0.5) continue;
      room--;
      this.move(other, dx, dy);
    }
    return room;
  }

  private move(spot: Spot, dx: number, dy: number): void {
    this.change.touchSpot(spot);
    spot.x = Math.round(spot.x) + dx;
    spot.y = Math.round(spot.y) + dy;
    spot.shiftedBy = this.change.number;
    this.group.push(spot);
  }
}

function likelySaving(route: Route): number {
  return route.isAskew ? route.cost : LIKELY_SAVING * route.cost;
}

// Each of the `lay` functions lays a way's trial route between its two spots as they now lie, and says whether it could.

/** In random order, as the first gets the best headings. Gives up when they have used up the budget. */
function layAnew(ways: Way[], budget: number): boolean {
  for (let rank = 0; rank < ways.length; rank++) ways[rank].atFrom.heading = ways[rank].atTo.heading = NaN;
  for (let left = ways.length; left > 0; left--) {
    if (budget < 0) return false;
    const rank = below(left);
    const way = ways[rank];
    ways[rank] = ways[left - 1];
    const isAskew = way.route.isAskew;
    const isFresh = (!isAskew || random() < 0.6) && layFresh(way);
    if (!isFresh && !(isAskew && layDragged(way))) return false;
    way.turnEnds(way.trial);
    budget -= way.trial.cost - way.route.cost + likelySaving(way.route);
  }
  return budget > 0;
}

/** Each pattern's bends are blurred by up to this, so that the second best gets its turn. */
const BLUR: number = 1;
/** The second is not laid if it bends more by this much. */
const CLEAR_LEAD = 0.4;

const costsAtFrom = new Float64Array(8);
const costsAtTo = new Float64Array(8);
const runnerUp = new Route(4);

/** What each heading would cost at an end, given the other ends that have theirs. Infinite if it is out of order. */
function fillHeadingCosts(end: WayEnd, costs: Float64Array): void {
  for (let heading = 0; heading < 8; heading++) costs[heading] = 0;
  let before = end.before;
  let after = end.after;
  // The ends that wait on either side need a heading each.
  let roomBefore = 0.05;
  let roomAfter = 0.05;
  for (; before !== end && Number.isNaN(before.heading); before = before.before) roomBefore++;
  if (before === end) return;
  for (; Number.isNaN(after.heading); after = after.after) roomAfter++;
  const span = clockwise(before.heading, after.heading) || 8;
  for (let heading = 0; heading < 8; heading++) {
    const offset = clockwise(before.heading, heading);
    if (offset < roomBefore || span - offset < roomAfter) costs[heading] = Infinity;
  }
  for (let rank = 0; rank < end.spot.passes.length; rank++) {
    const pass = end.spot.passes[rank];
    const other = pass.from === end ? pass.to.heading : pass.to === end ? pass.from.heading : NaN;
    if (Number.isNaN(other)) continue;
    for (let heading = 0; heading < 8; heading++)
      costs[heading] += pass.weight * bendCost(opposite(other), heading);
  }
}

function lay(way: Way, route: Route, headings: Float64Array, count: int, steps: number): boolean {
  if (!route.lay(headings, count, way.from.x, way.from.y, way.to.x, way.to.y, steps)) return false;
  route.cost = routeCost(way, route);
  return true;
}

function layPattern(way: Way, route: Route, pattern: Pattern): boolean {
  const dx = way.to.x - way.from.x;
  const dy = way.to.y - way.from.y;
  const steps: number =
    pattern.count === 3 ? firstSteps(pattern.headings, dx, dy, 3 + way.length / 2, random()) : 0;
  return lay(way, route, pattern.headings, pattern.count, steps);
}

/** The better of two patterns with few bends that keep the order at both spots. Other ways are not looked at. */
function layFresh(way: Way): boolean {
  fillHeadingCosts(way.atFrom, costsAtFrom);
  fillHeadingCosts(way.atTo, costsAtTo);
  const blur = random() < 0.15 ? 3 * BLUR : BLUR;
  let first: Pattern | null = null;
  let second: Pattern | null = null;
  let firstCost: number = Infinity;
  let secondCost: number = Infinity;
  const patterns = patternsAlong(way.to.x - way.from.x, way.to.y - way.from.y);
  for (let rank = 0; rank < patterns.length; rank++) {
    const pattern = patterns[rank];
    if (pattern.turning >= secondCost) break;
    let cost = pattern.turning + costsAtFrom[pattern.atFrom] + costsAtTo[pattern.atTo];
    if (cost >= secondCost) continue;
    cost += blur * random();
    if (cost < firstCost) {
      second = first;
      secondCost = firstCost;
      first = pattern;
      firstCost = cost;
    } else if (cost < secondCost) {
      second = pattern;
      secondCost = cost;
    }
  }
  if (!first) return false;
  const isLaid = layPattern(way, way.trial, first);
  if (!second || (isLaid && secondCost > firstCost + CLEAR_LEAD)) return isLaid;
  if (!layPattern(way, runnerUp, second)) return isLaid;
  if (!isLaid || runnerUp.cost + secondCost - second.turning < way.trial.cost + firstCost - first.turning) {
    way.trial.copy(runnerUp, 0, 0);
  }
  return true;
}

/** With the headings that it has. */
function layStretched(way: Way): boolean {
  const route = way.route;
  if (route.isAskew) return false;
  const steps: number = route.count < 3 ? 0 : random() < 0.5 ? route.stepsOf(0) : -route.stepsOf(2);
  return lay(way, way.trial, route.headings, route.count, steps);
}

/** Askew, as it is but bent to reach its spots: all that a way can do while there is no room for a better route. */
function layDragged(way: Way): boolean {
  const route = way.route;
  const trial = way.trial;
  const chance = random();
  const dropped = chance < 0.4 ? 1 + below(route.count - 1) : 0;
  trial.startAt(way.from.x, way.from.y);
  for (let index = 1; index < route.count && chance >= 0.2; index++) {
    if (index === dropped) continue;
    const share = (index as number) / route.count;
    const dx = (1 - share) * (way.from.x - route.xs[0]) + share * (way.to.x - route.xs[route.count]);
    const dy = (1 - share) * (way.from.y - route.ys[0]) + share * (way.to.y - route.ys[route.count]);
    trial.lineTo(route.xs[index] + dx, route.ys[index] + dy);
  }
  trial.lineTo(way.to.x, way.to.y);
  trial.cost = routeCost(way, trial);
  return !crossesItself(trial);
}
