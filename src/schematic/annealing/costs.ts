/** What makes one schematic worse than another. For scale: one line's bend of 45° on open track costs 1.5. */
import { type Board, SAMPLES, type Spot, type Way } from "./board.js";
import {
  CLEARANCE,
  clockwise,
  CORNER_LOSS,
  cornerRoom,
  HOP,
  type int,
  isLevel,
  nearestHeading,
  opposite,
  turnBetween,
  whole,
} from "./grid.js";
import type { Route } from "./route.js";

/** By eighths of a turn. */
const BENDS: number[] = [0, 1, 2.3, 6, 12];
/** An askew route, and each step of it. */
const ASKEW = 18;
const ASKEW_STEP = 2.2;
/** Each step by which a link or a segment is too short for its stops and corners. */
const SHORT_STEP = 2;
/** How much dearer those steps get as a link shrinks to nothing. */
const CRUSHED = 5;
/** Each step by which a level link is too short for level names. */
const NARROW_STEP = 0.3;
/** Each step by which a link is too long; and a hop of twice the usual length. */
const LONG_STEP = 0.04;
const DOUBLE_HOP = 0.3;
/** Two links that come one step too close. */
const CROWDING = 2.5;
/** Each step by which two links that do not meet cut into the room for their names. */
const NAME_STEP = 0.5;
/** Of the clearance, what links that meet need: they cannot be far apart. */
const MEETING_SHARE = 0.7;
/** Between links that come together at an interchange, where no name stands between them. */
const INTERCHANGE_CLEARANCE = 0.9;
/** In steps. A tie that is longer still is one that cannot be short, and must not wreck all around it. */
const DEAREST_EXCESS = 3;
/** Each step by which a vertex lies off the sheet. */
const OFF_SHEET = 2;
/** Two links that leave a vertex at no angle at all. */
const NARROW_FORK = 10;

export function bendCost(from: number, to: number): number {
  return BENDS[whole(turnBetween(from, to) + 0.5)];
}

function turnedUpTo(turned: Float64Array, heading: number, share: number): number {
  const place = share * (1 - 1e-7) * SAMPLES;
  const sample = whole(place);
  const index = nearestHeading(heading) * (SAMPLES + 1) + sample;
  return turned[index] + (place - sample) * (turned[index + 1] - turned[index]);
}

/** All that can be told from a way's route alone. */
export function routeCost(way: Way, route: Route): number {
  const count = route.count;
  const headings = route.headings;
  const lengths = route.lengths;
  const corner = cornerRoom(way.halfWidth);
  const levelShare = way.length / way.levelLength;
  let cost: number = route.isAskew ? ASKEW : 0;
  let length: number = 0;
  let capacity: number = 0;
  for (let index = 0; index < count; index++) {
    length += lengths[index];
    capacity += isLevel(headings[index]) ? lengths[index] * levelShare : lengths[index];
    if (route.isAskew && !Number.isInteger(headings[index])) cost += ASKEW_STEP * lengths[index];
    if (count === 1 || route.isAskew) continue;
    if (index > 0) cost += way.bendWeight * bendCost(headings[index - 1], headings[index]);
    const least =
      (index === 0 ? way.atFrom.reach * 0.8 : corner) + (index === count - 1 ? way.atTo.reach * 0.8 : corner);
    if (lengths[index] < least) cost += SHORT_STEP * (least - lengths[index]);
  }
  for (let index = 0, share: number = 0; index < count; index++) {
    cost -= turnedUpTo(way.turned, headings[index], share);
    share += (isLevel(headings[index]) ? lengths[index] * levelShare : lengths[index]) / capacity;
    cost += turnedUpTo(way.turned, headings[index], share);
  }
  const needed = way.length + (route.isAskew ? 0 : CORNER_LOSS * (count - 1));
  const spare = capacity - needed;
  if (spare < 0) {
    const lack = Math.max(0, 0.97 * needed - length);
    return cost - NARROW_STEP * spare + SHORT_STEP * lack * (1 + (CRUSHED * lack) / needed);
  }
  return cost + LONG_STEP * spare + (DOUBLE_HOP * spare * spare) / (HOP * (way.length + HOP));
}

/** A spot's place, and the bends of the lines through it. Infinite if its ends are out of order. */
export function spotCost(spot: Spot, sheet: Board): number {
  const ends = spot.ends;
  const beside = Math.abs(spot.x) - sheet.width / 2;
  const beyond = Math.abs(spot.y) - sheet.height / 2;
  let cost = OFF_SHEET * (Math.max(0, beside) + Math.max(0, beyond));
  if (ends.length === 1) cost += Math.abs(sheet.pull * (sheet.pull > 0 ? beside : beyond));
  if (ends.length > 1) {
    let round: number = 0;
    for (let rank = 0, before = ends[ends.length - 1]; rank < ends.length; before = ends[rank++]) {
      const angle = clockwise(before.heading, ends[rank].heading);
      if (angle < 1e-6) return Infinity;
      if (angle < 0.6) cost += NARROW_FORK * (1 - angle / 0.6);
      round += angle;
    }
    if (round > 12) return Infinity;
  }
  for (let rank = 0; rank < spot.passes.length; rank++) {
    const pass = spot.passes[rank];
    cost += pass.weight * bendCost(opposite(pass.from.heading), pass.to.heading);
  }
  for (let rank = 0; rank < spot.ties.length; rank++) {
    const tie = spot.ties[rank];
    const miss = Math.sqrt((tie.to.x - tie.from.x - tie.dx) ** 2 + (tie.to.y - tie.from.y - tie.dy) ** 2);
    const excess = Math.max(0, miss - tie.slack);
    // One long tie in an interchange is worse than several that are a little too long.
    const growth: number = tie.dx === 0 && tie.dy === 0 ? Math.min(excess, DEAREST_EXCESS) : 1;
    // Each of the two spots bears half.
    cost += (tie.weight * excess * growth) / 2;
  }
  return cost;
}

/** From a point to the segment from the origin to (dx, dy). */
function squaredGap(x: number, y: number, dx: number, dy: number): number {
  const along = (x * dx + y * dy) / (dx * dx + dy * dy);
  const share: number = along < 0 ? 0 : along > 1 ? 1 : along;
  return (x - share * dx) ** 2 + (y - share * dy) ** 2;
}

/** Between one segment of each route, or `most` if it is plainly more. On bare numbers, as most time is spent here. */
function squaredGapBetween(mine: Route, index: int, theirs: Route, other: int, most: number): number {
  const bx = mine.xs[index + 1] - mine.xs[index];
  const by = mine.ys[index + 1] - mine.ys[index];
  const cx = theirs.xs[other] - mine.xs[index];
  const cy = theirs.ys[other] - mine.ys[index];
  const dx = theirs.xs[other + 1] - mine.xs[index];
  const dy = theirs.ys[other + 1] - mine.ys[index];
  const sideOfC = bx * cy - by * cx;
  const sideOfD = bx * dy - by * dx;
  if (sideOfC * sideOfD > 0) {
    if (Math.min(sideOfC * sideOfC, sideOfD * sideOfD) >= most * (bx * bx + by * by)) return most;
  } else if (
    sideOfC * sideOfD < 0 &&
    (cx * dy - cy * dx) * ((cx - bx) * (dy - by) - (cy - by) * (dx - bx)) < 0
  )
    return 0;
  return Math.min(
    Math.min(squaredGap(cx, cy, bx, by), squaredGap(dx, dy, bx, by)),
    Math.min(squaredGap(-cx, -cy, dx - cx, dy - cy), squaredGap(bx - cx, by - cy, dx - cx, dy - cy)),
  );
}

function isAtInterchange(spot: Spot, way: Way): boolean {
  return (
    spot.interchange >= 0 &&
    (spot.interchange === way.from.interchange || spot.interchange === way.to.interchange)
  );
}

/** What it costs that two ways are near each other on these routes. Infinite if they touch. */
export function crowdingCost(first: Way, mine: Route, second: Way, theirs: Route): number {
  const meet =
    first.from === second.from ||
    first.from === second.to ||
    first.to === second.from ||
    first.to === second.to;
  const clearance: number =
    isAtInterchange(first.from, second) || isAtInterchange(first.to, second)
      ? INTERCHANGE_CLEARANCE
      : CLEARANCE;
  const room = (first.halfWidth + second.halfWidth + clearance) * (meet ? MEETING_SHARE : 1);
  const roomy: number = meet || clearance < CLEARANCE ? room : room + first.nameRoom + second.nameRoom;
  let least = roomy * roomy;
  for (let index = 0; index < mine.count; index++) {
    const from = meet && index === 0 ? first.from : null;
    const to = meet && index === mine.count - 1 ? first.to : null;
    for (let other = 0; other < theirs.count; other++) {
      if (other === 0 && (second.from === from || second.from === to)) continue;
      if (other === theirs.count - 1 && (second.to === from || second.to === to)) continue;
      least = Math.min(least, squaredGapBetween(mine, index, theirs, other, least));
    }
  }
  if (least === roomy * roomy) return 0;
  const gap = Math.sqrt(least);
  const lack = Math.max(0, room - gap);
  return least < 1e-18 ? Infinity : (CROWDING * lack * (1 + lack)) / 2 + NAME_STEP * (roomy - gap - lack);
}

export function crossesItself(route: Route): boolean {
  for (let index = 0; index < route.count; index++) {
    if (route.lengths[index] === 0) return true;
    for (let other = 0; other < index - 1; other++)
      if (squaredGapBetween(route, index, route, other, 1) === 0) return true;
  }
  return false;
}
