/**
 * Simulated annealing over the places of the spots and the routes of the ways.
 *
 * A spot can seldom move alone without bending the straight lines through it. So a move shifts a group: it grows
 * from one spot along each way that cannot follow by stretching. Many shifts are aimed to make one way straight.
 */
import { type Board, type End, type Spot, turnEnds, type Way } from "./board.js";
import { Change } from "./change.js";
import { layDragged, layFresh, layStretched } from "./chooseRoute.js";
import {
  COMPASS,
  eighthsOf,
  isLevel,
  nearestHeading,
  opposite,
  type Random,
  type Steps,
} from "./measures.js";

const LARGEST_GROUP = 16;
/** A way whose cost would rise by more than this when stretched pulls its far spot along. */
const STRAIN = 0.8;
/** For each spot. */
const MOVES_BETWEEN_REVIEWS = 25;
const MOVES_BETWEEN_YIELDS = 1000;
/** Spots beside a way in more trouble than this get more than their share of the moves. */
const DEEP_TROUBLE = 3;

const COHESIONS = [0, 0.6, 0.9, 1];
const RENEWALS = [0, 0, 0.3, 1];
const STRIDES = [1, 1, 1, 1, 1, 1, 2, 2, 3, 4];
const SLIDES = [-2, -1, 1, 2];

export interface Cooling {
  moves: number;
  /** In bends: a change that costs this much is taken about one time in three. */
  from: number;
  to: number;
}

export function* anneal(board: Board, { moves, from, to }: Cooling, random: Random): Steps {
  const change = new Change(board);
  const mover = new Mover(change, random);
  let troubled: Spot[] = [];
  for (let done = 0, reviewed = -Infinity; done < moves; done += MOVES_BETWEEN_YIELDS) {
    yield done / moves;
    if (done - reviewed >= MOVES_BETWEEN_REVIEWS * board.spots.length) {
      reviewed = done;
      change.review();
      troubled = board.ways.flatMap((way) =>
        way.route.isAskew || way.trouble > DEEP_TROUBLE ? [way.from, way.to] : [],
      );
    }
    mover.run(board.spots, troubled, from * (to / from) ** (done / moves));
  }
}

class Mover {
  private readonly change: Change;
  private readonly random: Random;

  constructor(change: Change, random: Random) {
    this.change = change;
    this.random = random;
  }

  run(spots: Spot[], troubled: Spot[], temperature: number): void {
    const { change, random } = this;
    const urgency = Math.min(0.3, (2 * troubled.length) / spots.length);
    for (let move = 0; move < MOVES_BETWEEN_YIELDS; move++) {
      change.begin();
      if (this.propose(random.pick(random.next() < urgency ? troubled : spots))) {
        change.settle(-temperature * Math.log(1 - random.next()));
      } else change.undo();
    }
  }

  /** Changes the board around a spot. False if the change cannot be finished. */
  private propose(spot: Spot): boolean {
    const { random } = this;
    const chance = random.next();
    if (chance < 0.08) return this.reroute(random.pick(spot.ends).way);
    if (chance < 0.13) return this.shift(spot, 0, 0, 0, 1, undefined);
    if (chance > 0.5) return this.aim(random.pick(spot.ends));
    const stride = random.pick(STRIDES);
    const { x, y } = random.pick(COMPASS);
    return this.shift(spot, stride * x, stride * y, random.pick(COHESIONS), random.pick(RENEWALS), undefined);
  }

  private reroute(way: Way): boolean {
    const { random } = this;
    this.change.touchWay(way);
    return way.route.count === 3 && random.next() < 0.5
      ? layStretched(way, random, random.pick(SLIDES))
      : this.layAnew([way]);
  }

  /** Shifts an end's spot to a place from which its way can be straight. */
  private aim({ way, spot, far }: End): boolean {
    const { random } = this;
    const chance = random.next();
    const onward = random.pick(far.ends);
    let wish = eighthsOf(far, spot) + 7 + 2 * random.next();
    if (way.route.count > 1 && chance < 0.6) {
      wish = way.route.headings[Math.floor(random.next() * way.route.count)] + (far === way.from ? 0 : 4);
    } else if (onward.way !== way && chance > 0.75) wish = opposite(onward.heading);
    const heading = nearestHeading(wish);
    const step = COMPASS[heading];
    const stride = heading & 1 ? Math.SQRT2 : 1;
    const dx = spot.x - far.x;
    const dy = spot.y - far.y;
    // Sliding along one of its other ways keeps that one straight too.
    const rail = COMPASS[nearestHeading(random.pick(spot.ends).heading)];
    let steps = (dx * rail.y - dy * rail.x) / (step.x * rail.y - step.y * rail.x);
    if (!(steps > 0.5 && steps < Infinity) || random.next() < 0.3) {
      const needed = (isLevel(heading) ? way.levelLength : way.length) / stride + 0.4;
      steps = random.next() < 0.6 ? needed : (dx * step.x + dy * step.y) / stride ** 2;
    }
    steps = Math.max(1, Math.round(steps));
    const byX = Math.round(far.x) + steps * step.x - Math.round(spot.x);
    const byY = Math.round(far.y) + steps * step.y - Math.round(spot.y);
    if (byX === 0 && byY === 0 && way.route.count === 1 && !way.route.isAskew) return false;
    far.pinnedBy = this.change.number;
    return this.shift(spot, byX, byY, random.pick(COHESIONS), random.pick(RENEWALS), way);
  }

  /**
   * `cohesion` is the chance that a strained way pulls its far spot along, and `renewal` the chance that a way is
   * laid anew although it could stretch.
   */
  private shift(
    first: Spot,
    dx: number,
    dy: number,
    cohesion: number,
    renewal: number,
    aimed: Way | undefined,
  ): boolean {
    const { change, random } = this;
    const { number } = change;
    const group = [this.moved(first, dx, dy)];
    for (const spot of group) {
      for (const { way, far } of spot.ends) {
        change.touchWay(way);
        if (far.shiftedBy === number) continue;
        const isLeaf = far.ends.length === 1;
        way.isStretched = !isLeaf && layStretched(way, random);
        if (far.pinnedBy === number || group.length >= LARGEST_GROUP) continue;
        if (way.isStretched && way.trial.cost < way.route.cost + STRAIN * random.next()) continue;
        if (random.next() < (isLeaf ? 0.9 : cohesion)) group.push(this.moved(far, dx, dy));
      }
      for (const { from, to } of spot.ties) {
        const other = from === spot ? to : from;
        change.touchSpot(other);
        const isFree =
          other.shiftedBy !== number && other.pinnedBy !== number && group.length < LARGEST_GROUP;
        if (isFree && random.next() < cohesion / 2) group.push(this.moved(other, dx, dy));
      }
    }
    const waiting: Way[] = [];
    for (const way of change.ways) {
      const { from, to } = way;
      if (from.shiftedBy === to.shiftedBy) {
        // Spots that were off the grid have moved by a little more or less.
        way.isCarried =
          from.x - from.oldX === dx &&
          to.x - to.oldX === dx &&
          from.y - from.oldY === dy &&
          to.y - to.oldY === dy;
        if (!way.isCarried) waiting.push(way);
      } else if (!way.isStretched || way === aimed || random.next() * group.length < renewal)
        waiting.push(way);
    }
    return this.layAnew(waiting);
  }

  private moved(spot: Spot, dx: number, dy: number): Spot {
    this.change.touchSpot(spot);
    spot.x = Math.round(spot.x) + dx;
    spot.y = Math.round(spot.y) + dy;
    spot.shiftedBy = this.change.number;
    return spot;
  }

  /** In random order, as the first gets the best headings. */
  private layAnew(ways: Way[]): boolean {
    const { random } = this;
    for (const { ends } of ways) ends[0].heading = ends[1].heading = NaN;
    for (let left = ways.length; left > 0; left--) {
      const rank = Math.floor(random.next() * left);
      const way = ways[rank];
      ways[rank] = ways[left - 1];
      const { isAskew } = way.route;
      const isFresh = (!isAskew || random.next() < 0.6) && layFresh(way, random);
      if (!isFresh && !(isAskew && layDragged(way, random))) return false;
      turnEnds(way, way.trial);
    }
    return true;
  }
}
