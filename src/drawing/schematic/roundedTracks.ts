/** The middles of a schematic's tracks, as straight lines with an arc at each corner, and the mouths at their ends. */
import { groupBy } from "../../core/model/collections.js";
import { isToPort, portsOfTrack, trackOfPort } from "../../core/model/ports.js";
import type { Plan } from "../../geometry/network.js";
import { clamp, maxOf, sum } from "../../core/model/numbers.js";
import { distance, dot, headingOf, leftOf, minus, moved, type Point, times } from "../../geometry/point.js";
import { beside, Course, type Pose } from "../../geometry/polyline.js";
import { halfWidth, halfWidthAt, type Mouth, offsetIn, offsetsAt } from "../linework/bundles.js";
import { arcAt, arcReach, areInLine, distancesToCorner, turnOf } from "../linework/curves.js";
import { makeRoomForArcs } from "../linework/junctions.js";
import type { Subject } from "../subject.js";

/** In radians. Only an askew track has so slight a corner, and it needs no arc. */
const NO_TURN = 0.02;
/** A straight with less than this share of the length that its mouths and corners want is cramped. */
const CRAMPED = 0.65;
/** Of the straight track on its other side. */
const FARTHEST_SLIDE = 0.35;
/** In pitches: longer than any mouth stands back. */
const RAY_LENGTH = 1e4;

/** `cramp` counts the tracks that are too short to show their lines well, the worst twice. */
export function roundedTracks(subject: Subject, plan: Plan): { mouths: Mouth[]; cramp: number } {
  const straights = straightsOf(subject, plan);
  slideStopsOffCorners(subject, straights);
  // First each mouth takes the room that it wants, on a track that runs straight on for ever.
  const mouths = subject.orders.map((_, port): Mouth => {
    const ray = rayAt(straights, port);
    const course = new Course([0, RAY_LENGTH * subject.style.pitch].map((along) => poseOn(ray, along).point));
    return { course, setback: 0, offsets: offsetsAt(subject, port) };
  });
  for (const node of plan.nodes.keys()) makeRoomForArcs(subject, mouths, node);
  return {
    mouths,
    cramp: sum(straights.map((ofTrack, track) => roundTrack(subject, track, ofTrack, mouths))),
  };
}

/** The corner of a bundle's middle between two straights, and how far from it its arc would like to begin. */
function cornerBetween(subject: Subject, track: number, before: Straight, next: Straight) {
  const [start, end] = [poseOn(before, 0), poseOn(next, 0)];
  const turn = turnOf(start.heading, end.heading);
  if (Math.abs(turn) < NO_TURN || Math.abs(turn) > Math.PI - NO_TURN) return { at: end.point, reach: 0 };
  return {
    at: moved(start.point, start.heading, distancesToCorner(start, end)[0]),
    reach: arcReach(subject.style, turn, halfWidth(subject, track) - subject.style.pitch / 2),
  };
}

/** The shift of a straight moves its corners too, and may bring one up to a stop. The stop then steps back. */
function slideStopsOffCorners(subject: Subject, straights: Straight[][]): void {
  const lengthen = (port: number, by: number) => {
    const straight = straightAt(straights, port);
    straight.length += by;
    if (!isToPort(port)) straight.from = moved(straight.from, straight.heading, -by);
  };
  /** From a node to where its track begins to curve, or to the next node. */
  const roomAt = (port: number) => {
    const [ray, ofTrack] = [rayAt(straights, port), straights[trackOfPort(port)]];
    if (ofTrack.length === 1) return ray.length;
    const [before, next] = isToPort(port) ? ofTrack.slice(-2) : ofTrack;
    const { at, reach } = cornerBetween(subject, trackOfPort(port), before, next);
    return dot(minus(at, ray.from), ray.heading) - reach;
  };
  for (const { ports } of subject.topology.nodes) {
    const headings = ports.map((port) => rayAt(straights, port).heading);
    if (ports.length !== 2 || !areInLine(headings[0], headings[1])) continue;
    const [tight, roomy] = ports.toSorted((a, b) => roomAt(a) - roomAt(b));
    const by = Math.min(subject.style.markRadius - roomAt(tight), FARTHEST_SLIDE * roomAt(roomy));
    if (by <= 0) continue;
    lengthen(tight, by);
    lengthen(roomy, -by);
  }
}

/** Gives a track's two mouths their true course, and says how cramped it is. */
function roundTrack(subject: Subject, track: number, straights: Straight[], mouths: Mouth[]): number {
  const { orders, style } = subject;
  const [from, to] = portsOfTrack(track);
  const last = straights.length - 1;
  const [start, end] = [poseOn(straights[0], 0), poseOn(straights[last], straights[last].length)];
  const corners = [
    { at: start.point, reach: mouths[from].setback },
    ...straights.slice(1).map((next, index) => cornerBetween(subject, track, straights[index], next)),
    { at: end.point, reach: mouths[to].setback },
  ];
  const lengths = straights.map(({ heading }, index) =>
    Math.max(0, dot(minus(corners[index + 1].at, corners[index].at), heading)),
  );

  // Mouths and corners take from the straights on either side. Where one is too short, they take less.
  const wanted = straights.map((_, index) => corners[index].reach + corners[index + 1].reach);
  const spare = lengths.map((length, index) => length - wanted[index]);
  const hasCrossings = orders[from].some((line, slot) => line !== orders[to][slot]);
  const crossedOn = hasCrossings ? spare.indexOf(Math.max(...spare)) : -1;
  const shares = lengths.map((length, index) => {
    const free = index === crossedOn ? Math.min(length / 4, 2 * style.pitch) : 0;
    return Math.min(1, (length - free) / (wanted[index] || 1e-9));
  });
  const taken = corners.map(
    ({ reach }, index) => reach * Math.min(shares[Math.max(0, index - 1)], shares[Math.min(last, index)]),
  );

  const arcs = straights.slice(1).flatMap(({ heading }, index) => {
    const [{ at }, reach] = [corners[index + 1], taken[index + 1]];
    if (reach > 1e-3) return arcAt(at, straights[index].heading, heading, reach);
    // Without room for an arc, the heading must still turn near the corner, or a long straight would sag.
    return [index, index + 1].map((side) => {
      const free = Math.min(style.pitch, (lengths[side] - taken[side] - taken[side + 1]) / 3);
      const way = straights[side].heading;
      return beside({ point: moved(at, way, side > index ? free : -free), heading: way }, 0);
    });
  });
  // An arc may take up a whole straight, and a piece without length would have no heading.
  const middle = [beside(start, 0), ...arcs, beside(end, 0)].filter(
    (point, index, all) => index === 0 || all.length === 2 || distance(all[index - 1], point) > 1e-6,
  );
  Object.assign(mouths[from], { course: new Course(middle), setback: taken[0] });
  Object.assign(mouths[to], { course: new Course(middle.toReversed()), setback: taken[last + 1] });
  const tightest = Math.min(...shares);
  return tightest < CRAMPED ? 2 - tightest / CRAMPED : 0;
}

// The straight pieces of the tracks. Where lines join or leave a straight run, a bundle that stayed centred on its
// track would make all the others step aside. So each piece lies a little to one side, such that they go straight.

interface Straight {
  from: Point;
  heading: Point;
  length: number;
  /** Of the bundle's middle, to the left. */
  shift: number;
}

/** In pitches: how far a bundle may stand out beyond the widest of its run. */
const MOST_DRIFT = 1.5;

/** A place on the middle of a straight's bundle. */
function poseOn({ from, heading, shift }: Straight, along: number): Pose {
  return { point: moved(moved(from, heading, along), leftOf(heading), shift), heading };
}

function straightAt(straights: Straight[][], port: number): Straight {
  const ofTrack = straights[trackOfPort(port)];
  return ofTrack[isToPort(port) ? ofTrack.length - 1 : 0];
}

/** The straight at a port, looking away from the node. */
function rayAt(straights: Straight[][], port: number): Straight {
  const straight = straightAt(straights, port);
  if (!isToPort(port)) return straight;
  const { from, heading, length, shift } = straight;
  return { from: moved(from, heading, length), heading: times(heading, -1), length, shift: -shift };
}

/** By track, from its `from` node on. */
function straightsOf(subject: Subject, { courses }: Plan): Straight[][] {
  const { topology, style } = subject;
  const straights = courses.map((course) =>
    course.slice(1).map((to, index): Straight => {
      const from = course[index];
      return { from, heading: headingOf(from, to), length: distance(from, to), shift: 0 };
    }),
  );
  const signOf = (port: number) => (isToPort(port) ? -1 : 1);
  const portsOf = groupBy(subject.orders.keys(), (port) => straightAt(straights, port));

  const seen = new Set<Straight>();
  for (const [first, [firstPort]] of portsOf) {
    if (seen.has(first)) continue;
    seen.add(first);
    // `side` is 1 for the straights that run the same way as the first.
    const run = [{ straight: first, side: 1, half: halfWidthAt(subject, firstPort) }];
    for (const { straight } of run) {
      for (const port of portsOf.get(straight) ?? []) {
        const ray = rayAt(straights, port);
        const other = topology
          .nodeAt(port)
          .ports.find((candidate) => areInLine(ray.heading, rayAt(straights, candidate).heading));
        if (other === undefined || seen.has(straightAt(straights, other))) continue;
        const [here, there] = [port, other].map((end) => offsetsAt(subject, end));
        const steps = topology
          .linesBetween(port, other)
          .map((line) => offsetIn(here, line) + offsetIn(there, line))
          .sort((a, b) => a - b);
        if (steps.length === 0) continue;
        const next = straightAt(straights, other);
        next.shift =
          signOf(other) * (-ray.shift - (steps[steps.length >> 1] + steps[(steps.length - 1) >> 1]) / 2);
        seen.add(next);
        const side = Math.sign(dot(next.heading, first.heading));
        run.push({ straight: next, side, half: halfWidthAt(subject, other) });
      }
    }
    const farthest = (way: number) =>
      maxOf(run, ({ straight, side, half }) => way * side * straight.shift + half, -Infinity);
    const middle = (farthest(1) - farthest(-1)) / 2;
    const widest = maxOf(run, ({ half }) => half) + MOST_DRIFT * style.pitch;
    for (const { straight, side, half } of run)
      straight.shift = clamp(straight.shift - side * middle, half - widest, widest - half);
  }
  return straights;
}
