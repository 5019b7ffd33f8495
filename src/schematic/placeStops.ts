/** Spaces the stops along each link: evenly, but off its corners, and clear of the links that pass nearby. */
import { pairwise } from "../core/model/collections.js";
import type { Steps } from "../core/model/steps.js";
import { BoxIndex } from "../geometry/boxIndex.js";
import { boxOf, boxOfPoints, type Capsule, capsulesAlong } from "../geometry/capsule.js";
import { clamp, maxOf, minBy, sum } from "../core/model/numbers.js";
import { headingOf, type Point } from "../geometry/point.js";
import { Course, distanceToSegment, mileposts } from "../geometry/polyline.js";
import { simplify, slice } from "../geometry/reshape.js";
import { CLEARANCE, cornerRoom, headingsOf, HOP, isLevel, turnBetween } from "./measures.js";
import type { LinkNeeds, Needs } from "./needs.js";
import { courseOf, type Link } from "./skeleton.js";

type StopNeeds = Pick<LinkNeeds, "gaps" | "levelGaps" | "halfWidth" | "extras">;

/** Each stop tries places this far apart, and this many on either side of its even one. */
const TRY_STEP = 0.2;
const TRIES = 8;
const OFFSETS = Array.from({ length: 2 * TRIES + 1 }, (_, rank) => (rank - TRIES) * TRY_STEP);
const UNEVEN_COST = 1;
const SHORT_COST = 4;
const CRUSHED_COST = 25;
const CORNER_COST = 8;
const CROWDING_COST = 3;
/** Added for each step of extra room that a stop has been given. */
const CROWDED_BEFORE_COST = 30;

/** A course in pieces, cut at distances along it. A cut goes to the hundredth of a step, which reads well in a file. */
export function cutAt(points: Point[], cuts: number[]): Point[][] {
  const posts = mileposts(points);
  const rounded = cuts.map((along) => {
    const corner = posts.findLastIndex((post, index) => post <= along && index < posts.length - 1);
    const { x, y } = headingOf(points[corner], points[corner + 1]);
    const unit = 0.01 / Math.max(Math.abs(x), Math.abs(y));
    return posts[corner] + unit * Math.round((along - posts[corner]) / unit);
  });
  return pairwise([0, ...rounded, Infinity]).map(([from, to]) => simplify(slice(points, from, to), 1e-6));
}

/** For each link, how far along it each of its stops lies. Without care they are only spaced evenly, which is much quicker. */
export function* placeStops({ links }: Needs, withCare: boolean): Steps<Map<Link, number[]>> {
  if (!withCare)
    return new Map([...links].map(([link, needs]) => [link, evenPlaces(courseOf(link), needs).slice(1, -1)]));
  const segments = new BoxIndex<Capsule & { link: Link }>(4 * HOP, boxOf);
  for (const [link, { halfWidth }] of links)
    for (const shape of capsulesAlong(courseOf(link), halfWidth)) segments.add({ ...shape, link });
  const places = new Map<Link, number[]>();
  for (const [link, needs] of links) {
    const near = segments.search(boxOfPoints(courseOf(link), needs.halfWidth + CLEARANCE));
    const others = near.filter((other) => other.link !== link);
    places.set(link, link.stops.length > 0 ? stopsAlong(courseOf(link), needs, others) : []);
    yield link.stops.length * TRIES ** 2;
  }
  return places;
}

/** From end to end. Each gap takes what it needs where it lies, times one factor that makes them fill the link. */
function evenPlaces(points: Point[], { gaps, levelGaps }: StopNeeds): number[] {
  const headings = headingsOf(points);
  const count = headings.length;
  const posts = mileposts(points);
  const isLevelAt = (along: number) =>
    isLevel(headings[posts.findLastIndex((post, index) => post <= along && index < count)]);
  let wanted = gaps;
  let even: number[] = [];
  for (let pass = 0; pass < 4; pass++) {
    const factor = posts[count] / sum(wanted);
    let along = 0;
    even = [0, ...wanted.map((gap) => (along += gap * factor))];
    const next = gaps.map((gap, index) =>
      isLevelAt((even[index] + even[index + 1]) / 2) ? levelGaps[index] : gap,
    );
    // Where the link is short, only the room for level names gives way.
    const share = clamp((posts[count] - sum(gaps)) / (sum(next) - sum(gaps) || 1), 0, 1);
    wanted = gaps.map((gap, index) => gap + share * (next[index] - gap));
  }
  return even;
}

/** The cheapest places near the even ones, by dynamic programming from stop to stop. */
export function stopsAlong(points: Point[], needs: StopNeeds, others: Capsule[]): number[] {
  const { gaps, halfWidth } = needs;
  const headings = headingsOf(points);
  const count = headings.length;
  const [course, posts, even] = [new Course(points), mileposts(points), evenPlaces(points, needs)];

  function placeCost(along: number, extra: number): number {
    let cost = 0;
    for (let corner = 1; corner < count; corner++) {
      const turn = Math.min(2, turnBetween(headings[corner - 1], headings[corner]));
      const room = cornerRoom(halfWidth) * (0.7 + 0.35 * turn);
      if (turn > 0.3) cost += CORNER_COST * Math.max(0, 1 - Math.abs(along - posts[corner]) / room);
    }
    const { point } = course.at(along);
    const nearness = ({ from, to, radius }: Capsule) =>
      1 - distanceToSegment(point, from, to) / (halfWidth + radius + CLEARANCE);
    return cost + (CROWDING_COST + CROWDED_BEFORE_COST * extra) * maxOf(others, nearness);
  }

  function gapCost(index: number, gap: number): number {
    if (gap < 0.05 * (even[index + 1] - even[index])) return Infinity;
    const uneven = (gap - even[index + 1] + even[index]) / HOP;
    const lack = Math.max(0, 1 - gap / gaps[index]);
    return UNEVEN_COST * uneven ** 2 + SHORT_COST * lack + (CRUSHED_COST * lack ** 2) / (1 - lack);
  }

  interface State {
    along: number;
    cost: number;
    before?: State;
  }
  let states: State[] = [{ along: 0, cost: 0 }];
  for (let index = 0; index < gaps.length; index++) {
    const isEnd = index === gaps.length - 1;
    states = (isEnd ? [0] : OFFSETS).map((offset) => {
      const along = even[index + 1] + offset;
      const costAfter = (before: State) => before.cost + gapCost(index, along - before.along);
      const before = minBy(states, costAfter);
      return { along, before, cost: costAfter(before) + (isEnd ? 0 : placeCost(along, needs.extras[index])) };
    });
  }
  const places: number[] = [];
  for (let state = states[0].before; state?.before; state = state.before) places.push(state.along);
  return places.reverse();
}
