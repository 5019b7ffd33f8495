/** Where lines cross on a map of a network. */
import RBush from "rbush";
import { portsOfTrack, trackOfPort } from "../../core/model/ports.js";
import { capsulesAlong, type Entry, entryOf } from "../../geometry/capsule.js";
import { minBy } from "../../core/model/numbers.js";
import { between, distance, type Point } from "../../geometry/point.js";
import { crossingsOf, nearestOnPolyline, segmentIntersection } from "../../geometry/polyline.js";
import { halfWidth, trackMiddle } from "../linework/bundles.js";
import type { Linework } from "../linework/linework.js";
import type { Ring } from "../scene.js";
import type { Subject } from "../subject.js";

/** Where two curves cross, or failing that where they come closest. */
export function meetingOf(first: Point[], second: Point[]): Point {
  const crossing = crossingsOf(first, second).at(0);
  if (crossing) return crossing.at;
  const pairs = first.map((point) => [point, nearestOnPolyline(point, second)]);
  const [a, b] = minBy(pairs, ([point, nearest]) => distance(point, nearest));
  return between(a, b);
}

function ringAround(subject: Subject, at: Point, tracks: number[]): Ring {
  const halves = tracks.map((track) => halfWidth(subject, track));
  return { at, radius: Math.hypot(...halves) + subject.style.markRadius };
}

/** The nodes through which two lines pass crosswise, on four different tracks. */
function crossroads(subject: Subject, { links }: Linework): Ring[] {
  return subject.topology.nodes.flatMap(({ ports }, node) => {
    if (ports.length < 4) return [];
    const spans = links[node].map((link) => {
      const [low, high] = link.ports.map((port) => ports.indexOf(port)).sort((a, b) => a - b);
      return { ...link, low, high };
    });
    for (const a of spans) {
      const b = spans.find(
        ({ line, low, high }) => line !== a.line && a.low < low && low < a.high && a.high < high,
      );
      if (b)
        return ringAround(subject, meetingOf(a.points, b.points), [a.ports[0], b.ports[0]].map(trackOfPort));
    }
    return [];
  });
}

/** The places where one track passes over another. */
function bridges(subject: Subject, { mouths }: Linework): Ring[] {
  const { topology, style } = subject;
  const segments = topology.tracks.flatMap((_, track) =>
    capsulesAlong(trackMiddle(subject, mouths, track), 0).map((piece) => entryOf(piece, track)),
  );
  /** Whether a point lies inside a junction of two tracks, where they touch without a bridge. */
  function isInJunction(point: Point, tracks: number[]): boolean {
    const [own, others] = tracks.map(portsOfTrack);
    return own.some(
      (port) =>
        others.some((other) => topology.nodeOf(other) === topology.nodeOf(port)) &&
        distance(point, mouths[port].course.at(0).point) < mouths[port].setback + style.pitch,
    );
  }
  const index = new RBush<Entry>().load(segments);
  const rings: Ring[] = [];
  for (const segment of segments) {
    for (const other of index.search(segment)) {
      const tracks = [segment.owner, other.owner];
      const [a, b] = [segment.shape, other.shape];
      const at = tracks[0] < tracks[1] && segmentIntersection(a.from, a.to, b.from, b.to);
      if (!at || isInJunction(at, tracks)) continue;
      // A crossing at the joint of two segments is found twice.
      if (rings.slice(-1).some((last) => distance(last.at, at) < style.pitch / 4)) continue;
      rings.push(ringAround(subject, at, tracks));
    }
  }
  return rings;
}

/** The places where lines cross in every layout. */
export function fixedCrossingsOf(subject: Subject, linework: Linework): Ring[] {
  return [...crossroads(subject, linework), ...bridges(subject, linework)];
}
