import { fromPort, type Topology, toPort, trackOfPort } from "../../core/model/ports.js";
import { between, moved, times, unit } from "../../geometry/point.js";
import { Course } from "../../geometry/polyline.js";
import type { Linework } from "../linework/linework.js";
import type { Arrow } from "../scene.js";
import type { Subject } from "../subject.js";

/** In font sizes: between two arrows on one stretch, and the shortest stretch that gets one. */
const ARROW_SPACING = 16;
const SHORTEST_STRETCH = 2.5;
/** In pitches. On a shorter lane, an arrow would touch the marks at its ends. */
const SHORTEST_LANE = 4;
/** A wider head would hide the lines, so more of them get arrows side by side. */
const MOST_LANES = 3;

/** Arrows across the lanes of one-way lines, once on every stretch, and again after a long way. */
export function oneWayArrows(subject: Subject, linework: Linework): Arrow[] {
  const { topology, style } = subject;
  if (!style.arrows) return [];
  return oneWayStretches(topology).flatMap((tracks) => {
    const spots = tracks.map((track) => arrowsOn(subject, linework, track));
    let total = 0;
    const middles = spots.map(({ length }) => (total += length) - length / 2);
    if (total < SHORTEST_STRETCH * style.fontSize) return [];
    // The longest tracks get theirs first, and each keeps its neighbours along the stretch free.
    const crowded = new Set<number>();
    return [...spots.keys()]
      .sort((a, b) => spots[b].length - spots[a].length)
      .flatMap((spot) => {
        if (crowded.has(spot) || spots[spot].length < SHORTEST_LANE * style.pitch) return [];
        const isNear = (other: number) =>
          Math.abs(middles[other] - middles[spot]) < ARROW_SPACING * style.fontSize;
        for (const step of [-1, 1])
          for (let other = spot + step; isNear(other); other += step) crowded.add(other);
        return spots[spot].arrows;
      });
  });
}

function arrowsOn({ topology, orders, trunks }: Subject, linework: Linework, track: number) {
  const { towards } = topology.tracks[track];
  const order = orders[fromPort(track)];
  const groups: number[][] = [];
  order.forEach((line, slot) => {
    if (!towards?.has(line)) return;
    const group = towards.get(line) === towards.get(order[slot - 1]) ? groups.at(-1) : undefined;
    if (group && group.length < MOST_LANES) group.push(line);
    else groups.push([line]);
  });
  const laneOf = (line: number) => new Course(linework.lanes[track].get(line) ?? []);
  // Lines that change places cross halfway.
  const share = order.every((line, slot) => line === orders[toPort(track)][slot]) ? 0.5 : 0.15;
  const arrows = groups.map((lines): Arrow => {
    const lanes = [lines[0], lines[lines.length - 1]].map(laneOf);
    const [left, right] = lanes.map((lane) => lane.at(share * lane.length));
    const heading = unit(moved(left.heading, right.heading));
    const isForward = towards?.get(lines[0]) === toPort(track);
    const at = between(left.point, right.point);
    return { lines, at, heading: times(heading, isForward ? 1 : -1) };
  });
  // A trunk has one arrow, if all its lines run that way.
  if (trunks?.has(track)) arrows.length = Number(new Set(order.map((line) => towards?.get(line))).size === 1);
  return { arrows, length: laneOf(groups[0][0]).length };
}

/** Chains of tracks without a fork, along which the same lines run one way, and the same way. */
function oneWayStretches(topology: Topology): number[][] {
  function changesAt(node: number): boolean {
    const [port, next] = topology.nodes[node].ports;
    const [here, there] = [port, next].map((end) => topology.trackAt(end).towards);
    if (!here || here.size !== there?.size) return true;
    return [...here].some(
      ([line, goal]) => !there.has(line) || (goal === port) === (there.get(line) === next),
    );
  }
  return topology
    .chains(changesAt)
    .filter(([port]) => topology.trackAt(port).towards)
    .map((chain) => chain.map(trackOfPort));
}
