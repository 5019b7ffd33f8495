/** From the middles of a network's tracks to its scene. The geographic map and the schematic differ only before this. */
import { groupBy } from "../core/model/collections.js";
import { quote } from "../core/model/errors.js";
import { isToPort, trackOfPort } from "../core/model/ports.js";
import { type Box, boxAround, boxOf, type Capsule, capsulesAlong } from "../geometry/capsule.js";
import { leftOf, type Point } from "../geometry/point.js";
import { Course } from "../geometry/polyline.js";
import { isOnSide } from "./labels/candidates.js";
import { groundInNodes, indexOf, laneGround } from "./labels/options.js";
import { placeLabels } from "./labels/placeLabels.js";
import { routeBadges } from "./labels/routeBadges.js";
import { chainsOfSites, labelSitesOf } from "./labels/sites.js";
import { type Mouth, trackMiddle, TRUNK_WIDTH } from "./linework/bundles.js";
import { type Linework, lineworkOf, strokesBySection, trunkCourses } from "./linework/linework.js";
import { fixedCrossingsOf, meetingOf } from "./marks/crossings.js";
import { oneWayArrows } from "./marks/oneWayArrows.js";
import { type StationMark, stationMarks, tickOf, withPlainStops } from "./marks/stationMarks.js";
import { tiesOf } from "./marks/ties.js";
import type { LineEnd, Scene } from "./scene.js";
import type { Subject } from "./subject.js";
import { pathData } from "./svg/pathData.js";

export type Draft = ReturnType<typeof draftOf>;

/** In pitches: how far a stroke's path may stray from its samples. */
const PATH_TOLERANCE = 1 / 60;

/** Lines and marks. `reserved` is ground that lines may cover in another layout. */
export function draftOf(subject: Subject, nodes: Point[], mouths: Mouth[], reserved: Capsule[] = []) {
  const { style } = subject;
  const linework = lineworkOf(subject, nodes, mouths);
  const bars = stationMarks(subject, linework);
  const marks = style.schematic ? withPlainStops(subject, bars) : bars;
  const mainOf = ({ node }: StationMark) => subject.interchangeAt.get(node)?.[0] ?? node;
  const ties = [...groupBy(marks, mainOf).values()].flatMap((group) => tiesOf(style, group));
  const sites = labelSitesOf(subject, linework, marks);
  const bundles = [...laneGround(subject, mouths), ...reserved];
  const trunks = trunkCourses(subject, linework);
  const onTrunks = trunks.flatMap((course) => capsulesAlong(course, (TRUNK_WIDTH * style.pitch) / 2));
  const taken = [...bundles, ...onTrunks, ...groundInNodes(subject, linework, marks, ties)];
  return { linework, trunks, marks, ties, sites, bundles, taken };
}

/** With `labels`, by site. They keep inside `fixedFrame`; without one, a frame is laid around them. */
export function labelled(subject: Subject, draft: Draft, fixedFrame?: Box) {
  const { style } = subject;
  const { sites, taken } = draft;
  const room = { ground: indexOf(taken, style), frame: fixedFrame };
  const labels = style.labels ? placeLabels(sites, chainsOfSites(subject, sites), room, style) : [];
  const shapes = [...taken, ...labels.flatMap((option) => option?.shapes ?? [])];
  const frame = fixedFrame ?? boxAround(shapes.map((shape) => boxOf(shape)));
  return { ...draft, labels, ground: room.ground, frame };
}

export function networkScene(subject: Subject, draft: ReturnType<typeof labelled>): Scene {
  const { topology, style } = subject;
  const { linework, trunks, marks, ties, sites, labels, frame } = draft;
  const { mouths, lanes, links } = linework;
  const labelAt = new Map(labels.map((option, site) => [sites[site].node, option]));
  const names = labels.filter((option) => option !== undefined);
  const placed = style.labels ? [...names, ...routeBadges(subject, mouths, names, draft)] : [];
  labels.forEach((option, site) => {
    const { side, text } = sites[site];
    if (side && !(option && isOnSide(option.direction, side)))
      subject.warnings.push(
        `the name ${quote(text)} is not on side ${side}, because lines or other names leave no room there`,
      );
  });
  const linkOf = (line: number, port: number, exit: number) =>
    links[topology.nodeOf(port)].find(
      (link) => link.line === line && link.ports.includes(port) && link.ports.includes(exit),
    )?.points ?? [];
  const laneOf = (line: number, track: number) => lanes[track].get(line) ?? [];
  return {
    frame,
    strokes: strokesBySection(subject, linework).map((parts) =>
      parts.map((strokes) =>
        strokes.map((stroke) => pathData(stroke, PATH_TOLERANCE * style.pitch)).join(""),
      ),
    ),
    trunks: trunks.map((course) => pathData(course, PATH_TOLERANCE * style.pitch)).join(""),
    stacking: stackingOf(subject),
    stations: marks.map((mark) => {
      const { node, shapes, isSlim } = mark;
      const { label, direction } = labelAt.get(node) ?? {};
      return { node, shapes, isSlim, label, tick: tickOf(subject, mouths, mark, direction) };
    }),
    badges: placed.flatMap(({ badges }) => badges),
    ground: [...draft.taken, ...placed.flatMap(({ shapes }) => shapes)],
    ties,
    arrows: oneWayArrows(subject, linework),
    ends: style.endHandles ? lineEnds(subject, linework) : [],
    trackMiddle: (track) => [trackMiddle(subject, mouths, track)],
    trackCrossing: (track, a, b) => meetingOf(laneOf(a, track), laneOf(b, track)),
    nodeCrossing: (port, a, b, exitA, exitB) => meetingOf(linkOf(a, port, exitA), linkOf(b, port, exitB)),
    fixedCrossings: () => fixedCrossingsOf(subject, linework),
  };
}

/** With more lines than this, stacking them takes long and tidies little. */
const MOST_STACKED = 300;

/** Each line lies next above the one that it runs with most, so one bundle passes over another and is not woven in. */
function stackingOf({ topology }: Subject): number[] | undefined {
  if (topology.lineIds.length > MOST_STACKED) return undefined;
  const tracksOf = topology.lineIds.map((): number[][] => []);
  for (const { lines } of topology.tracks) for (const line of lines) tracksOf[line].push(lines);
  const left = new Set(tracksOf.keys());
  const stack: number[] = [];
  // How much each line shares with the stack so far, in which the latest lines count most.
  const shares = tracksOf.map(() => 0);
  while (left.size > 0) {
    const next = [...left].reduce((best, line) => (shares[line] > shares[best] + 1e-9 ? line : best));
    left.delete(next);
    stack.push(next);
    for (const line of left) shares[line] /= 2;
    for (const lines of tracksOf[next]) for (const line of lines) shares[line] += 1 / tracksOf[line].length;
  }
  return stack;
}

function lineEnds({ topology, style }: Subject, { lanes }: Linework): LineEnd[] {
  return topology.nodes.flatMap(({ ports }) =>
    ports.flatMap((port) =>
      topology.endsAt(port).map((line) => {
        const lane = new Course(lanes[trackOfPort(port)].get(line) ?? []);
        const reach = Math.min(style.markRadius + style.pitch, lane.length / 3);
        const { point, heading } = lane.at(isToPort(port) ? lane.length - reach : reach);
        return { line, port, at: point, top: leftOf(heading) };
      }),
    ),
  );
}
