/** Makes room on the ground for junctions, which are far larger in the picture than in life. */
import { trackOfPort } from "../../core/model/ports.js";
import { BoxIndex } from "../../geometry/boxIndex.js";
import { boxOf, disc } from "../../geometry/capsule.js";
import { attachedPlan, movedPlan, outwardHeading, outwardPoints, type Plan } from "../../geometry/network.js";
import { sumOf } from "../../core/model/numbers.js";
import { between, cross, distance, dot, headingOf, minus, moved, type Point } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { pointAlong, subdivided } from "../../geometry/reshape.js";
import { Springs } from "../../geometry/springs.js";
import {
  halfWidth,
  halfWidthAt,
  LEAST_PARTING_SLOPE,
  throughNodes,
  widestHalfAt,
} from "../linework/bundles.js";
import type { Subject } from "../subject.js";

// Enlarges each knot of junctions as a whole, as a map maker does with a roundabout or a bus station. Around every
// stretch that is too short for the forks at its ends, the land swells a little at a time. Unlike pulling on single
// tracks, that keeps the angles at the forks and opens the small loops between them.

/** A stretch without stations looks clear only if it is this much longer than its forks need. */
const ROOM = 1.6;
const STEPS = 5;
/** The most that a knot's lengths grow in one step. More could fold the land around it. */
const MOST_GROWTH = 0.25;
/** In radii of a swelling: how far it is felt. */
const REACH = 5;
/** A loop needs this many times its bundle's width as its length, or it has no hole. */
const LOOP_LENGTH = 6;
/** Where more knots than this crowd one spot, swelling cannot help. */
const MOST_OVERLAPS = 100;

interface Swelling {
  centre: Point;
  radius: number;
  growth: number;
}

export function openKnots(subject: Subject, given: Plan): Plan {
  const { topology, style } = subject;
  const needs = neededLengths(subject, given);
  const isFork = (node: number) => topology.nodes[node].ports.length > 2;
  const stretches = topology.chains().flatMap((ports) => {
    const nodes = topology.nodesAlong(ports);
    const [first, last] = [nodes[0], nodes[ports.length]];
    if (!isFork(first) || !isFork(last)) return [];
    const width = 2 * widestHalfAt(subject, ports) + style.pitch;
    const isLoop = first === last;
    const isBare = nodes.every((node) => !topology.nodes[node].isStation);
    const need = (isBare ? ROOM : 1) * sumOf(ports, (port) => needs[trackOfPort(port)]);
    return { ports, need: Math.max(need, isLoop ? LOOP_LENGTH * width : 0), isLoop };
  });

  let plan = given;
  for (let step = 0; step < STEPS; step++) {
    const swellings = stretches.flatMap(({ ports, need, isLoop }): Swelling[] => {
      const points = ports.flatMap((port) => outwardPoints(plan, port));
      const growth = Math.min(MOST_GROWTH, need / lengthOf(points) - 1);
      if (!(growth > MOST_GROWTH / 5)) return [];
      const centre = pointAlong(points, lengthOf(points) / 2);
      const radius = Math.max(isLoop ? need / 4 : need / 2, distance(centre, points[0]));
      return [{ centre, radius, growth }];
    });
    if (swellings.length === 0) break;
    const index = new BoxIndex(
      16 * style.pitch,
      ({ centre, radius }) => boxOf(disc(centre, REACH * radius)),
      swellings,
    );
    const move = (point: Point) => swollen(point, index.search(boxOf(disc(point, 0)), MOST_OVERLAPS));
    const courses =
      step === 0 ? plan.courses.map((course) => subdivided(course, 4 * style.pitch)) : plan.courses;
    plan = movedPlan({ ...plan, courses }, move);
  }
  return plan;
}

function swollen(point: Point, swellings: Swelling[]): Point {
  let [x, y, total] = [0, 0, 0];
  for (const { centre, radius, growth } of swellings) {
    const square = (distance(point, centre) / radius) ** 2;
    const weight = (growth * Math.max(0, 1 - square / REACH ** 2) ** 2) / (1 + square);
    x += (point.x - centre.x) * weight;
    y += (point.y - centre.y) * weight;
    total += weight;
  }
  // Swellings that overlap share one growth between them.
  const damping = Math.max(1, total / MOST_GROWTH);
  return { x: point.x + x / damping, y: point.y + y / damping };
}

// Makes room in dense centres. A track that is too short for the junctions at its ends asks for more length
// in its own direction, every other track asks to stay as it is, and every node to stay at its place.
// These wishes are springs, which come to rest by least squares, so a move fades out within a few stations.

const ROUNDS = 6;
/** A node's pull towards its place, where a track of the least length pulls with 1. */
const ANCHOR = 0.03;

export function stretchTracks(subject: Subject, plan: Plan): Plan {
  const { topology, style } = subject;
  const needs = neededLengths(subject, plan);
  const springs = topology.tracks.map(({ from, to }, track) => {
    const length = lengthOf(plan.courses[track]);
    const chord = distance(plan.nodes[from], plan.nodes[to]);
    // Stations at one spot have no direction between them, so their tracks fan out.
    const fanned = { x: Math.cos(2.4 * track), y: Math.sin(2.4 * track) };
    const heading = chord > 0 ? headingOf(plan.nodes[from], plan.nodes[to]) : fanned;
    const stiffness = Math.min(1, needs[track] / length) ** 2;
    return { from, to, heading, stiffness, shortfall: needs[track] - length, extension: 0 };
  });

  let { nodes } = plan;
  for (let round = 0; round < ROUNDS; round++) {
    const system = new Springs(plan.nodes, ANCHOR);
    for (const spring of springs) {
      const { from, to, heading, shortfall } = spring;
      if (from === to) continue;
      const chord = minus(plan.nodes[to], plan.nodes[from]);
      const gained = dot(minus(minus(nodes[to], nodes[from]), chord), heading);
      if (shortfall - gained >= style.pitch / 4) {
        spring.extension = Math.max(0, shortfall);
        spring.stiffness = 2 * Math.max(1, spring.stiffness);
      }
      system.add(to, from, moved(chord, heading, spring.extension), spring.stiffness);
    }
    nodes = system.rest();
  }

  const courses = attachedPlan({ ...plan, nodes }, topology).courses.map((course, track) => {
    const { from, to, shortfall } = springs[track];
    return from === to && shortfall > 0 ? loopAt(nodes[from], course, needs[track]) : course;
  });
  return { nodes, courses };
}

function neededLengths(subject: Subject, plan: Plan): number[] {
  const { topology, style } = subject;
  const isThrough = throughNodes(subject, plan);
  const needs = topology.tracks.map(({ from, to }, track) => {
    const half = halfWidth(subject, track);
    if (from === to) return 30 * style.pitch + 12 * half;
    const stations = [from, to].filter((node) => topology.nodes[node].isStation).length;
    return (
      style.pitch +
      (stations === 2 ? 1.1 : 0.6) * half +
      stations * Math.max(0.45 * style.rowHeight, style.markRadius)
    );
  });
  topology.nodes.forEach(({ ports }, node) => {
    if (isThrough[node] || ports.length < 2) return;
    const headings = ports.map((port) => outwardHeading(plan, port, 6 * style.pitch));
    ports.forEach((port, rank) => {
      const half = halfWidthAt(subject, port);
      // How far from the node the edges of two straight bundles part.
      const partings = ports.map((other, otherRank) => {
        if (other === port) return 0;
        const cosine = dot(headings[rank], headings[otherRank]);
        const sine = Math.abs(cross(headings[rank], headings[otherRank]));
        const otherHalf = halfWidthAt(subject, other);
        return cosine > 0 ? (otherHalf + half * cosine) / Math.max(sine, LEAST_PARTING_SLOPE) : otherHalf;
      });
      needs[trackOfPort(port)] += 1.15 * Math.max(...partings) + 1.5 * style.pitch;
    });
  });
  return needs;
}

/** Enlarges a track from a node to itself, or makes up a loop where it has no course of its own. */
function loopAt(node: Point, course: Point[], length: number): Point[] {
  const hasShape = course.length > 3 && lengthOf(course) > 1e-6;
  const shape = hasShape
    ? course
    : [node, moved(node, { x: -1, y: -1.5 }), moved(node, { x: 1, y: -1.5 }), node];
  const factor = length / lengthOf(shape);
  return shape.map((point) => between(node, point, factor));
}
