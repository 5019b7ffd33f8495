/**
 * Turns surveyed courses into ones that can carry their bundles. Each becomes a string of beads. Strings that
 * run side by side push each other apart until their bundles are clear, and corners are rounded until the
 * innermost line of a bundle no longer folds. Each pass is linear in the number of beads.
 */
import { isToPort, portsOfTrack } from "../../core/model/ports.js";
import { BoxIndex } from "../../geometry/boxIndex.js";
import { boxOf, disc } from "../../geometry/capsule.js";
import { outwardHeading, type Plan } from "../../geometry/network.js";
import { maxOf, sum } from "../../core/model/numbers.js";
import {
  cross,
  distance,
  dot,
  headingOf,
  leftOf,
  minus,
  moved,
  type Point,
  times,
  unit,
} from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { sampleEvery } from "../../geometry/reshape.js";
import { halfWidth, LEAST_PARTING_SLOPE, throughNodes } from "../linework/bundles.js";
import { cornersOfPlan, ironOut, roundCorners } from "../linework/roundCorners.js";
import type { Subject } from "../subject.js";

const MOST_BEADS = 60_000;
/** Each bead becomes a point on every line of its track. */
const MOST_LANE_POINTS = 5_000_000;
const CONTACT_ROUNDS = 3;
const PUSHES = 16;

interface Bead extends Point {
  /** How far contacts have moved the bead in this round. */
  shift: Point;
}

export interface RelaxedPlan extends Plan {
  /** By node, as `throughNodes` gives it. */
  isThrough: boolean[];
}

type BeadPlan = { courses: Bead[][] } & RelaxedPlan;

export function relaxCourses(subject: Subject, plan: Plan): RelaxedPlan {
  const { topology, style } = subject;
  const isThrough = throughNodes(subject, plan);
  const lengths = plan.courses.map(lengthOf);
  const laneLength = sum(lengths.map((length, track) => length * topology.tracks[track].lines.length));
  const step = Math.max(1.25 * style.pitch, sum(lengths) / MOST_BEADS, laneLength / MOST_LANE_POINTS);
  const beadAt = ({ x, y }: Point): Bead => ({ x, y, shift: { x: 0, y: 0 } });
  const nodes = plan.nodes.map(beadAt);
  const courses = topology.tracks.map(({ from, to }, track) => {
    const inner = sampleEvery(plan.courses[track], step, 2).slice(1, -1);
    return [nodes[from], ...inner.map(beadAt), nodes[to]];
  });
  const relaxed = { nodes, courses, isThrough };
  const mayMove = (node: number) => isThrough[node] && !style.truePositions;
  const corners = cornersOfPlan(subject, relaxed, mayMove, style.pitch);
  ironOut(corners);
  roundCorners(corners);
  if (style.truePositions) return relaxed;

  const allBeads = [...nodes, ...courses.flatMap((beads) => beads.slice(1, -1))];
  let crowded = [...courses.keys()];
  for (let pass = 0; pass < CONTACT_ROUNDS; pass++) {
    const contacts = contactsOf(subject, relaxed, crowded, step);
    crowded = [...new Set(contacts.flatMap(({ sites }) => [sites[0].track, sites[1].track]))];
    if (contacts.length === 0) break;
    pushApart(contacts, courses);
    for (const bead of allBeads) {
      bead.x += bead.shift.x;
      bead.y += bead.shift.y;
      bead.shift = { x: 0, y: 0 };
    }
    roundCorners(corners);
  }
  return relaxed;
}

/** Each push is spread along the strings, so that a track swerves as a whole and gets no dents. */
function pushApart(contacts: Contact[], courses: Bead[][]): void {
  for (let push = 0; push < PUSHES; push++) {
    for (const { sites, normal, overlap, share } of contacts) {
      const first = sites[0].bead.shift;
      const second = sites[1].bead.shift;
      const left = overlap - (second.x - first.x) * normal.x - (second.y - first.y) * normal.y;
      if (left <= 0) continue;
      first.x -= normal.x * left * share;
      first.y -= normal.y * left * share;
      second.x += normal.x * left * (1 - share);
      second.y += normal.y * left * (1 - share);
    }
    for (const beads of courses) {
      const last = beads.length - 1;
      for (let index = 0; index < last; index++) level(beads[index].shift, beads[index + 1].shift);
      for (let index = last; index > 0; index--) level(beads[index].shift, beads[index - 1].shift);
    }
  }
}

function level(a: Point, b: Point): void {
  const x = (b.x - a.x) * 0.45;
  const y = (b.y - a.y) * 0.45;
  a.x += x;
  a.y += y;
  b.x -= x;
  b.y -= y;
}

/** Two points of different tracks that run side by side. */
interface Contact {
  sites: [Site, Site];
  /** The way in which the second must move to get clear of the first. */
  normal: Point;
  /** How far; negative if the two are near, but clear. */
  overlap: number;
  /** The first one's part of the move: the narrower bundle gives way. */
  share: number;
}

interface Site {
  bead: Bead;
  track: number;
  heading: Point;
  half: number;
}

/** Tracks that meet at a steeper angle than this cosine's are crossing, and are left alone. */
const SIDE_BY_SIDE = 0.75;
/** The same for tracks without a common node. Pushing two that cross would put a kink in the narrower. */
const SIDE_BY_SIDE_APART = 0.88;
/** Where more tracks than this crowd one spot, pushing cannot help. */
const MOST_NEIGHBOURS = 100;
/** Beads looked at in one round. A whole city has far fewer, and this bounds the time of a crowd. */
const MOST_WORK = 3_000_000;

function contactsOf(subject: Subject, plan: BeadPlan, tracks: number[], step: number): Contact[] {
  const gap = 0.9 * subject.style.pitch;
  function contactOf(site: Site, other: Site): Contact | undefined {
    const alignment = dot(site.heading, other.heading);
    if (Math.abs(alignment) < SIDE_BY_SIDE) return undefined;
    const along = unit(moved(site.heading, other.heading, Math.sign(alignment)));
    const apart = minus(other.bead, site.bead);
    if (Math.abs(dot(apart, along)) > 0.6 * step) return undefined;

    let clearance = site.half + other.half + gap;
    let normal = times(leftOf(along), dot(apart, leftOf(along)) < 0 ? -1 : 1);
    const fork = forkOf(subject, plan, site, other);
    if (!fork && Math.abs(alignment) < SIDE_BY_SIDE_APART) return undefined;
    if (fork) {
      clearance = Math.min(clearance, LEAST_PARTING_SLOPE * fork.distance);
      const outwards = isToPort(fork.ports[0]) ? -1 : 1;
      if (Math.abs(dot(apart, normal)) < gap / 2 && outwards * dot(along, fork.heading) > SIDE_BY_SIDE)
        normal = times(leftOf(along), outwards * sideAt(subject, plan, fork.ports));
    }
    const share = other.half / (site.half + other.half);
    return { sites: [site, other], normal, overlap: clearance - dot(apart, normal), share };
  }

  const reachOf = ({ bead, half }: Site) => boxOf(disc(bead, half + 0.75 * gap));
  const earlier = new BoxIndex(4 * step + maxOf(tracks, (track) => halfWidth(subject, track)), reachOf);
  const contacts: Contact[] = [];
  for (const track of tracks.toSorted((a, b) => a - b)) {
    const [beads, half] = [plan.courses[track], halfWidth(subject, track)];
    const sites = beads
      .slice(1, -1)
      .map((bead, index) => ({ bead, track, half, heading: headingOf(beads[index], beads[index + 2]) }));
    for (const site of sites) {
      if (earlier.work > MOST_WORK) return [];
      contacts.push(
        ...earlier.search(reachOf(site), MOST_NEIGHBOURS).flatMap((other) => contactOf(other, site) ?? []),
      );
    }
    for (const site of sites) earlier.add(site);
  }
  return contacts.some(({ overlap }) => overlap > gap / 4) ? contacts : [];
}

/** The nearest node that two tracks share, and their ports there. */
function forkOf({ topology }: Subject, { nodes, isThrough }: RelaxedPlan, site: Site, other: Site) {
  let nearest: { ports: [number, number]; distance: number; heading: Point } | undefined;
  for (const port of portsOfTrack(site.track)) {
    for (const otherPort of portsOfTrack(other.track)) {
      const node = topology.nodeOf(port);
      if (node !== topology.nodeOf(otherPort) || isThrough[node]) continue;
      const away = distance(site.bead, nodes[node]);
      if (!nearest || away < nearest.distance)
        nearest = { ports: [port, otherPort], distance: away, heading: headingOf(nodes[node], site.bead) };
    }
  }
  return nearest;
}

/** 1 if the second port leaves to the left of the first, else -1. The cyclic order decides where it can. */
function sideAt({ topology, style }: Subject, plan: Plan, [port, other]: [number, number]): number {
  const { ports } = topology.nodeAt(port);
  const clockwise = (ports.indexOf(other) - ports.indexOf(port) + ports.length) % ports.length;
  if (2 * clockwise !== ports.length) return 2 * clockwise < ports.length ? -1 : 1;
  const [first, second] = [port, other].map((end) => outwardHeading(plan, end, 6 * style.pitch));
  const turn = cross(first, second);
  return (Math.abs(turn) > 1e-6 ? turn > 0 : ports.indexOf(port) < ports.indexOf(other)) ? -1 : 1;
}
