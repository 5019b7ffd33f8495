/**
 * Turns surveyed courses into ones that can carry their bundles. Each becomes a string of beads. Strings that
 * run side by side push each other apart until their bundles are clear, and corners are rounded until the
 * innermost line of a bundle no longer folds. Each pass is linear in the number of beads.
 */
import { between, distance, type Point } from "../geometry/point.js";
import { Course, lengthOf } from "../geometry/polyline.js";
import type { Subject } from "../scene.js";
import { type Contact, contactsOf } from "./contacts.js";
import { halfWidth, type Plan, throughNodes } from "./plan.js";

const MOST_BEADS = 150_000;
const CONTACT_ROUNDS = 3;
const PUSHES = 16;
const ROUNDING_PASSES = 60;

interface Bead extends Point {
  /** How far contacts have moved the bead in this round. */
  shift: Point;
}

interface Corner {
  beads: [Bead, Bead, Bead];
  leastRadius: number;
}

export function relaxCourses(subject: Subject, plan: Plan): Plan & { isThrough: boolean[] } {
  const { topology, style } = subject;
  const isThrough = throughNodes(subject, plan);
  const total = plan.courses.reduce((sum, course) => sum + lengthOf(course), 0);
  const step = Math.max(style.pitch, total / MOST_BEADS);
  const beadAt = ({ x, y }: Point): Bead => ({ x, y, shift: { x: 0, y: 0 } });
  const nodes = plan.nodes.map(beadAt);
  const courses = topology.tracks.map(({ from, to }, track) => {
    const course = new Course(plan.courses[track]);
    const poses = course.sample(Math.max(2, Math.round(course.length / step)));
    return [nodes[from], ...poses.slice(1, -1).map(({ point }) => beadAt(point)), nodes[to]];
  });

  const radiusOn = (track: number) => 1.2 * halfWidth(subject, track) + 2.5 * style.pitch;
  const corners = courses.flatMap((beads, track) =>
    beads
      .slice(2)
      .map((bead, index): Corner => ({
        beads: [beads[index], beads[index + 1], bead],
        leastRadius: radiusOn(track),
      })),
  );
  const nextBead = (port: number) => courses[port >> 1][port & 1 ? courses[port >> 1].length - 2 : 1];
  topology.nodes.forEach(({ ports }, node) => {
    if (!isThrough[node]) return;
    const leastRadius = Math.max(...ports.map((port) => radiusOn(port >> 1)));
    corners.push({ beads: [nextBead(ports[0]), nodes[node], nextBead(ports[1])], leastRadius });
  });

  // A corner of infinite radius is always rounded, which irons out the noise of a survey.
  for (let pass = 0; pass < 2; pass++) for (const { beads } of corners) round(beads, Infinity);
  roundAll(corners);
  const allBeads = [...nodes, ...courses.flatMap((beads) => beads.slice(1, -1))];
  for (let pass = 0; pass < CONTACT_ROUNDS; pass++) {
    const contacts = contactsOf(subject, { nodes, courses }, step);
    if (contacts.length === 0) break;
    pushApart(contacts, courses);
    for (const bead of allBeads) {
      Object.assign(bead, beadAt({ x: bead.x + bead.shift.x, y: bead.y + bead.shift.y }));
    }
    roundAll(corners);
  }
  return { nodes, courses, isThrough };
}

function roundAll(corners: Corner[]): void {
  for (let pass = 0; pass < ROUNDING_PASSES; pass++) {
    for (const { beads, leastRadius } of corners) round(beads, leastRadius);
  }
}

/** Draws the middle bead in until the three lie on a circle no smaller than `radius`. */
function round(beads: Corner["beads"], radius: number): void {
  const bead = beads[1];
  const before = distance(beads[0], bead);
  const after = distance(bead, beads[2]);
  const onChord = between(beads[0], beads[2], before / (before + after || 1));
  const bulge = distance(bead, onChord);
  const allowed = (before * after) / (2 * radius);
  if (bulge <= allowed) return;
  const share = 0.7 * (1 - allowed / bulge);
  bead.x += (onChord.x - bead.x) * share;
  bead.y += (onChord.y - bead.y) * share;
}

/** Each push is spread along the strings, so that a track swerves as a whole and gets no dents. */
function pushApart(contacts: Contact<Bead>[], courses: Bead[][]): void {
  for (let push = 0; push < PUSHES; push++) {
    for (const { beads, normal, overlap, share } of contacts) {
      const [first, second] = [beads[0].shift, beads[1].shift];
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
