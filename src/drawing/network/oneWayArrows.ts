import { distance, type Point, times } from "../../geometry/point.js";
import { Course } from "../../geometry/polyline.js";
import { nodeOfPort, type Topology } from "../../model/topology.js";
import type { Arrow, Subject } from "../scene.js";
import type { Linework } from "./pieces.js";

/** In font sizes: between two arrows on one stretch, and the shortest stretch that gets one. */
const ARROW_SPACING = 16;
const SHORTEST_STRETCH = 2.5;
/** In pitches. On a shorter lane, an arrow would touch the marks at its ends. */
const SHORTEST_LANE = 3;

/** An arrow in the lane of each one-way line, once on every stretch, and again after a long way. */
export function oneWayArrows({ topology, orders, style }: Subject, { pieces }: Linework): Arrow[] {
  if (!style.arrows) return [];
  return oneWayStretches(topology).flatMap((tracks) => {
    const spots = tracks.map((track) => {
      const lanes = [...(topology.tracks[track].towards ?? [])].map(([line, port]) => ({
        line,
        course: new Course(pieces.lanes[track].get(line) ?? []),
        sign: port & 1 ? 1 : -1,
      }));
      // Lines that change places cross halfway.
      const share = orders[2 * track].every((line, slot) => line === orders[2 * track + 1][slot]) ? 0.5 : 0.2;
      const arrows = lanes.map(({ line, course, sign }): Arrow => {
        const { point, heading } = course.at(share * course.length);
        return { line, at: point, heading: times(heading, sign), isAlone: orders[2 * track].length === 1 };
      });
      return { arrows, length: lanes[0].course.length };
    });
    if (spots.reduce((sum, { length }) => sum + length, 0) < SHORTEST_STRETCH * style.fontSize) return [];
    const taken: Point[] = [];
    return spots
      .sort((a, b) => b.length - a.length)
      .flatMap(({ arrows, length }) => {
        const isCrowded = taken.some((at) => distance(at, arrows[0].at) < ARROW_SPACING * style.fontSize);
        if (isCrowded || length < SHORTEST_LANE * style.pitch) return [];
        taken.push(arrows[0].at);
        return arrows;
      });
  });
}

/** Chains of tracks without a fork, along which the same lines run one way, and the same way. */
function oneWayStretches(topology: Topology): number[][] {
  const { tracks, nodes } = topology;
  function nextPort(port: number): number | undefined {
    const { ports } = nodes[nodeOfPort(topology, port)];
    const next = ports.length === 2 ? ports[0] + ports[1] - port : undefined;
    const [here, there] = [tracks[port >> 1].towards, next === undefined ? next : tracks[next >> 1].towards];
    if (!here || here.size !== there?.size) return undefined;
    const goesOn = ([line, goal]: [number, number]) =>
      there.has(line) && (goal === port) !== (there.get(line) === next);
    return [...here].every(goesOn) ? next : undefined;
  }
  const seen = new Set<number>();
  return tracks.flatMap(({ towards }, first) => {
    if (!towards || seen.has(first)) return [];
    const stretch = [first];
    seen.add(first);
    for (const start of [2 * first, 2 * first + 1]) {
      for (
        let port = nextPort(start);
        port !== undefined && !seen.has(port >> 1);
        port = nextPort(port ^ 1)
      ) {
        seen.add(port >> 1);
        stretch.push(port >> 1);
      }
    }
    return [stretch];
  });
}
