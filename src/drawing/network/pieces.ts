/** Every stroke is made of lanes, which follow a track between its mouths, and links, which join two mouths. */
import { clamp, distance, leftOf, moved, type Point, times } from "../../geometry/point.js";
import type { Subject } from "../scene.js";
import { type Mouth, poseOf } from "./mouths.js";
import { linesBetween, widestFirst } from "./plan.js";
import { beside, spineBetween } from "./spines.js";

export interface Link {
  line: number;
  ports: [number, number];
  /** From the first port's mouth to the second's. */
  points: Point[];
}

export interface Pieces {
  /** By track and line, from the `from` mouth to the `to` mouth. */
  lanes: Map<number, Point[]>[];
  /** By node. */
  links: Link[][];
}

/** A network's lines in the picture, before marks and names are added. */
export interface Linework {
  nodes: Point[];
  /** By port. */
  mouths: Mouth[];
  pieces: Pieces;
}

const MOST_STEPS = 400;
/** On a very large map, long lanes are sampled more coarsely so that all of them stay within this. */
const MOST_LANE_POINTS = 5_000_000;

const stepsFor = (length: number, { style }: Subject) =>
  clamp(Math.ceil((1.5 * length) / style.pitch), 6, MOST_STEPS);

/** How far a line lies to the left of its track's middle at a port, looking away from the node. */
export function offsetAt({ orders, style }: Subject, port: number, line: number): number {
  let [offset, side] = [0, -1];
  for (const other of orders[port]) {
    if (other === line) side = 1;
    else offset += (side * style.lines[other].pitch) / 2;
  }
  return port & 1 ? -offset : offset;
}

export function piecesOf(subject: Subject, mouths: Mouth[], isThrough: boolean[]): Pieces {
  const { topology, orders, style } = subject;
  const setbacks = mouths.map(({ setback }) => setback);

  /** Lines pass a through node's mark in the wider track's lanes, and change lanes on the narrower one. */
  function throughLinks(ports: number[]): Link[] {
    const [wide, narrow] = widestFirst(subject, ports);
    const moves = orders[narrow].map((line) => ({
      line,
      from: -offsetAt(subject, wide, line),
      to: offsetAt(subject, narrow, line),
    }));
    const shift = Math.max(...moves.map(({ from, to }) => Math.abs(to - from)));
    const { course } = mouths[narrow];
    const room = (course.length - mouths[narrow ^ 1].setback) * 0.48;
    const setback = shift < 1e-6 ? 0 : Math.min(room, 5 * style.pitch + 1.5 * shift);
    setbacks[narrow] = setback;
    const spine = course.sample(setback === 0 ? 1 : stepsFor(setback, subject), 0, setback);
    return moves.map(({ line, from, to }) => ({
      line,
      ports: [wide, narrow],
      points: beside(spine, from, to),
    }));
  }

  const links = topology.nodes.map(({ ports }, node) =>
    isThrough[node] ? throughLinks(ports) : junctionLinks(subject, mouths, node),
  );
  const mostSteps = Math.ceil(
    MOST_LANE_POINTS / topology.tracks.reduce((sum, { lines }) => sum + lines.length, 0),
  );
  const lanes = topology.tracks.map(({ lines }, track) => {
    const [from, to] = [2 * track, 2 * track + 1];
    const { course } = mouths[from];
    const end = course.length - setbacks[to];
    const spine = course.sample(
      Math.min(mostSteps, stepsFor(end - setbacks[from], subject)),
      setbacks[from],
      end,
    );
    return new Map(
      lines.map((line) => [line, beside(spine, offsetAt(subject, from, line), -offsetAt(subject, to, line))]),
    );
  });
  return { lanes, links };
}

export function junctionLinks(subject: Subject, mouths: Mouth[], node: number): Link[] {
  const { ports } = subject.topology.nodes[node];
  return ports.flatMap((port, rank) =>
    ports.slice(rank + 1).flatMap((other) => linksBetween(subject, mouths, port, other)),
  );
}

/** The lines between two mouths follow one spine, so they stay parallel or cross just once. */
function linksBetween(subject: Subject, mouths: Mouth[], port: number, other: number): Link[] {
  const lines = linesBetween(subject.topology, port, other);
  if (lines.length === 0) return [];
  const [start, end] = [port, other].map((at) => {
    const offsets = lines.map((line) => offsetAt(subject, at, line));
    const middle = (Math.min(...offsets) + Math.max(...offsets)) / 2;
    const { point, heading } = poseOf(mouths[at]);
    return {
      point: moved(point, leftOf(heading), middle),
      heading,
      offsets: offsets.map((offset) => offset - middle),
    };
  });
  const steps = 2 * stepsFor(distance(start.point, end.point) * 0.8, subject);
  const spine = spineBetween({ point: start.point, heading: times(start.heading, -1) }, end, steps);
  return lines.map((line, index) => ({
    line,
    ports: [port, other],
    points: beside(spine, -start.offsets[index], end.offsets[index]),
  }));
}
