import type { Network } from "../../model/instance.js";

import { nodeOfPort } from "../../model/topology.js";

import { between, distance, leftOf, type Point, segmentIntersection } from "../../geometry/point.js";
import { Course, nearestOnPolyline } from "../../geometry/polyline.js";
import type { LineEnd, Scene, Subject } from "../scene.js";
import { smoothPath } from "../svg/smoothPath.js";
import { enlargeCentres } from "./enlargeCentres.js";
import { bundlesOf } from "./ground.js";
import { joinPieces } from "./joinPieces.js";
import { labelSiteOf, outlined } from "./labelSites.js";
import { mapFrame } from "./mapFrame.js";
import { mouthsOf } from "./mouths.js";
import { type Pieces, piecesOf } from "./pieces.js";
import { placeLabels } from "./placeLabels.js";
import { endsAt } from "./plan.js";
import { relaxCourses } from "./relaxCourses.js";
import { scaledPlan } from "./scaledPlan.js";
import { slideStations } from "./slideStations.js";
import { stationMark } from "./stationMarks.js";
import { stretchTracks } from "./stretchTracks.js";

/** A network at its geographic positions. Only the strokes and the marks of interchanges depend on the layout. */
export function mapScene(network: Network, subject: Subject): Scene {
  const { topology, style } = subject;
  const roomy = stretchTracks(subject, enlargeCentres(subject, scaledPlan(network, subject)));
  const { isThrough, ...relaxed } = relaxCourses(subject, roomy);
  const plan = slideStations(subject, relaxed, isThrough);
  const mouths = mouthsOf(subject, plan, isThrough);
  const pieces = piecesOf(subject, mouths, isThrough);

  const marks = topology.nodes.flatMap(({ isStation }, node) =>
    isStation ? { node, ...stationMark(subject, mouths, node, plan.nodes[node], pieces.links[node]) } : [],
  );
  const stubs = marks.flatMap((mark) => mark.stubs);
  for (const { line, port, points } of stubs) {
    const lane = pieces.lanes[port >> 1].get(line);
    if (port & 1) lane?.push(...points);
    else lane?.unshift(...points.toReversed());
  }

  const bundles = bundlesOf(subject, mouths, isThrough);
  const sites = marks.map((mark) => labelSiteOf(subject, mouths, mark.node, mark));
  const frame = mapFrame(subject, mouths, bundles, sites);
  const taken = [
    ...bundles,
    ...stubs.map(({ points }) => ({
      from: points[0],
      to: points[points.length - 1],
      radius: style.pitch / 2,
    })),
    ...marks.flatMap(({ shapes }) => shapes.map((shape) => outlined(shape, style))),
  ];
  const placements = style.labels ? placeLabels(sites, taken, frame, style) : [];

  const linkOf = (line: number, port: number, exit: number) =>
    pieces.links[nodeOfPort(topology, port)].find(
      (link) => link.line === line && link.ports.includes(port) && link.ports.includes(exit),
    )?.points ?? [];
  const laneOf = (line: number, track: number) => pieces.lanes[track].get(line) ?? [];
  return {
    frame,
    strokes: joinPieces(pieces, topology.lineIds.length).map((runs) =>
      runs.map((run) => smoothPath(run, style.pitch / 40)).join(""),
    ),
    stations: marks.map(({ node, shapes }, index) => ({ node, shapes, label: placements.at(index)?.label })),
    badges: placements.flatMap((placement) => placement?.badges ?? []),
    ends: style.endHandles ? lineEnds(subject, pieces) : [],
    trackCrossing: (track, a, b) => meetingOf(laneOf(a, track), laneOf(b, track)),
    nodeCrossing: (port, a, b, exitA, exitB) => meetingOf(linkOf(a, port, exitA), linkOf(b, port, exitB)),
  };
}

function lineEnds(subject: Subject, { lanes }: Pieces): LineEnd[] {
  const { topology, style } = subject;
  return topology.nodes.flatMap(({ ports }) =>
    ports.flatMap((port) =>
      endsAt(topology, port).map((line) => {
        const lane = new Course(lanes[port >> 1].get(line) ?? []);
        const reach = Math.min(style.markRadius + style.pitch, lane.length / 3);
        const { point, heading } = lane.at(port & 1 ? lane.length - reach : reach);
        return { line, port, at: point, top: leftOf(heading) };
      }),
    ),
  );
}

/** Where two curves cross, or failing that where they come closest. */
function meetingOf(first: Point[], second: Point[]): Point {
  for (let index = 1; index < first.length; index++) {
    for (let other = 1; other < second.length; other++) {
      const point = segmentIntersection(first[index - 1], first[index], second[other - 1], second[other]);
      if (point) return point;
    }
  }
  const pairs = first.map((point) => [point, nearestOnPolyline(point, second)]);
  const [a, b] = pairs.reduce((best, pair) =>
    distance(pair[0], pair[1]) < distance(best[0], best[1]) ? pair : best,
  );
  return between(a, b);
}
