/** A route's ways, which may come in any order and direction, to as few courses as they allow. */
import { groupBy, groupByEach, Partition } from "../../core/model/collections.js";
import { distance } from "../../geometry/point.js";
import { planeAround, type Position } from "../../core/model/projection.js";

/** A longer gap is more likely where the route leaves the area of the file. */
export const MAX_GAP_METRES = 2000;
const MAX_LOOSE_ENDS = 400;

type Course = Position[];

const keyOf = ([x, y]: Position) => `${x} ${y}`;
const lastOf = (course: Course) => course[course.length - 1];
const isAt = (a: Position, b: Position) => a[0] === b[0] && a[1] === b[1];
const hasEndAt = (course: Course, point: Position) => isAt(course[0], point) || isAt(lastOf(course), point);
const isClosed = (course: Course) => isAt(course[0], lastOf(course));

const endsOf = (courses: Course[]) =>
  courses.flatMap((course) => [course[0], lastOf(course)].map((end) => ({ course, end })));

/** Lengthens a chain by a course that starts or ends where the chain does. */
function append(chain: Course, course: Course): void {
  for (const point of (isAt(course[0], lastOf(chain)) ? course : course.toReversed()).slice(1))
    chain.push(point);
}

/** If the ways followed each other, the one course `isInOrder`: it runs in the route's direction. */
export function joinWays(ways: Course[]) {
  const chains = chainInOrder(ways);
  if (chains.length <= 1) return { courses: chains, isInOrder: ways.length > 1, bridged: 0, isBroken: false };
  const { bridges, parts } = bridgesBetween(chains);
  const courses = joinAtEnds([...chains, ...bridges]);
  return { courses, isInOrder: false, bridged: bridges.length, isBroken: parts > 1 };
}

function chainInOrder(ways: Course[]): Course[] {
  const chains: Course[] = [];
  let canTurn = false;
  ways.forEach((way, index) => {
    const chain = chains.at(-1);
    const touches = (end: Position) =>
      isClosed(way) ? way.some((point) => isAt(point, end)) : hasEndAt(way, end);
    // Which way a chain's first way runs is known only from its second.
    if (chain && canTurn && !touches(lastOf(chain)) && touches(chain[0])) chain.reverse();
    canTurn = !chain || !touches(lastOf(chain));
    if (!chain || canTurn) chains.push([...way]);
    else append(chain, isClosed(way) ? aroundFrom(way, lastOf(chain), ways.at(index + 1)) : way);
  });
  return chains;
}

/** Of a roundabout, the part from where the route enters to where its next way leaves. */
function aroundFrom(ring: Course, entry: Position, next: Course | undefined): Course {
  const start = ring.findIndex((point) => isAt(point, entry));
  const turned = [...ring.slice(start, -1), ...ring.slice(0, start + 1)];
  const exit = turned.findIndex((point, at) => at > 0 && next && hasEndAt(next, point));
  return exit < 0 ? turned : turned.slice(0, exit + 1);
}

/** Straight pieces between the nearest loose ends of parts that touch nowhere. */
function bridgesBetween(chains: Course[]): { bridges: Course[]; parts: number } {
  const parts = new Partition<Course>();
  const chainsAt = groupByEach(chains, (chain) => chain.map(keyOf));
  for (const meeting of chainsAt.values()) for (const chain of meeting) parts.join(meeting[0], chain);

  const { toPoint } = planeAround(chains.map(([first]) => first));
  const ends = endsOf(chains)
    .filter(({ end }) => chainsAt.of(keyOf(end)).length === 1)
    .slice(0, MAX_LOOSE_ENDS);
  const gaps = ends
    .flatMap((a, index) =>
      ends.slice(0, index).map((b) => ({ a, b, metres: distance(toPoint(a.end), toPoint(b.end)) })),
    )
    .filter(({ metres }) => metres <= MAX_GAP_METRES);
  const loose = new Set(ends);
  const bridges: Course[] = [];
  for (const { a, b } of gaps.sort((first, second) => first.metres - second.metres)) {
    if (!loose.has(a) || !loose.has(b) || parts.groupOf(a.course) === parts.groupOf(b.course)) continue;
    parts.join(a.course, b.course);
    for (const used of [a, b]) loose.delete(used);
    bridges.push([a.end, b.end]);
  }
  return { bridges, parts: new Set(chains.map((chain) => parts.groupOf(chain))).size };
}

/** Joins courses wherever just two of them end. */
function joinAtEnds(courses: Course[]): Course[] {
  const ends = groupBy(endsOf(courses), ({ end }) => keyOf(end));
  const left = new Set(courses);
  const onwardFrom = (end: Position) => {
    const there = ends.get(keyOf(end)) ?? [];
    return there.length === 2 ? there.find(({ course }) => left.has(course))?.course : undefined;
  };
  const joined: Course[] = [];
  for (const first of left) {
    left.delete(first);
    const chain = [...first];
    for (let side = 0; side < 2; side++, chain.reverse()) {
      for (let next; (next = onwardFrom(lastOf(chain))); left.delete(next)) append(chain, next);
    }
    joined.push(chain);
  }
  return joined;
}
