/** A route has at most two bends. Links that need more are cut in two at a joint, and joined again in the end. */
import { maxBy } from "../core/model/numbers.js";
import { between, distance, type Point } from "../geometry/point.js";
import { distanceToSegment, lengthOf, mileposts } from "../geometry/polyline.js";
import { simplify } from "../geometry/reshape.js";
import { HOP, isAskew } from "./measures.js";
import { courseOf, joinedLinks, type Link, type Skeleton, type Vertex } from "./skeleton.js";

/** A course is winding if more than two of its corners stand out by more than this, plus a share of its length. */
const WIGGLE = HOP;
const WIGGLE_SHARE = 0.03;
/** Or if it bulges by this share of the distance between its ends. */
const BULGE = 0.6;

/** For each corner of a course, how far it lies from the straight line between its ends. */
const bulgesOf = (course: Point[]) =>
  course.slice(1, -1).map((corner) => distanceToSegment(corner, course[0], course[course.length - 1]));

function isWinding(link: Link): boolean {
  const course = courseOf(link);
  if (link.from === link.to) return true;
  const mostBulge = Math.max(WIGGLE, BULGE * distance(link.from.at, link.to.at));
  if (bulgesOf(course).some((bulge) => bulge > mostBulge)) return true;
  return simplify(course, WIGGLE + WIGGLE_SHARE * lengthOf(course)).slice(1, -1).length > 2;
}

function cut({ homes }: Skeleton, link: Link): Link[] {
  const { from, to, stops, entries } = link;
  const beads = link.beads.length > 0 ? link.beads : [between(from.at, to.at)];
  const course = [from.at, ...beads, to.at];
  const [farthest] = maxBy([...bulgesOf(course).entries()], ([, bulge]) => bulge);
  const share = mileposts(course)[farthest + 1] / lengthOf(course);
  const before = Math.min(stops.length, Math.floor(share * (stops.length + 1)));
  const places = [from.home, ...stops.map((stop) => homes[stop]), to.home];
  const home = between(places[before], places[before + 1]);
  const joint: Vertex = { kind: "joint", node: -1, home, at: beads[farthest] };
  const first = { stops: stops.slice(0, before), entries: entries.slice(0, before + 1) };
  const second = { stops: stops.slice(before), entries: entries.slice(before) };
  return [
    { ...first, from, to: joint, beads: beads.slice(0, farthest) },
    { ...second, from: joint, to, beads: beads.slice(farthest + 1) },
  ];
}

export function cutWindingLinks(skeleton: Skeleton): void {
  const parts = (link: Link): Link[] => (isWinding(link) ? cut(skeleton, link).flatMap(parts) : [link]);
  for (const chain of skeleton.chains) chain.links = chain.links.flatMap(parts);
}

/** For links that have found no route so far. */
export function cutAskewLinks(skeleton: Skeleton): void {
  const isStuck = (course: Point[]) => isAskew(course) && lengthOf(course) > 1.5 * HOP;
  const parts = (link: Link) => (isStuck(courseOf(link)) ? cut(skeleton, link) : [link]);
  for (const chain of skeleton.chains) chain.links = chain.links.flatMap(parts);
}

export function withoutJoints(skeleton: Skeleton): Skeleton {
  const jointBefore = (_: Link, { from }: Link) => (from.kind === "joint" ? [from.at] : undefined);
  const chains = skeleton.chains.map((chain) => ({ ...chain, links: joinedLinks(chain.links, jointBefore) }));
  return { ...skeleton, chains };
}
