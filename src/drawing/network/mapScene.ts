import type { Network } from "../../model/instance.js";
import { nodeOfPort } from "../../model/topology.js";
import { boxAround, boxOf, type Capsule, disc } from "../geometry/capsule.js";
import { between, distance, leftOf, type Point, segmentIntersection } from "../geometry/point.js";
import { Course, nearestOnPolyline } from "../geometry/polyline.js";
import type { LineEnd, Scene, Subject } from "../scene.js";
import { smoothPath } from "../svg/smoothPath.js";
import { joinPieces } from "./joinPieces.js";
import { type LabelSite, labelSiteOf } from "./labelSites.js";
import { type Mouth, mouthsOf } from "./mouths.js";
import { type Pieces, piecesOf } from "./pieces.js";
import { placeLabels } from "./placeLabels.js";
import { halfWidth } from "./plan.js";
import { relaxCourses } from "./relaxCourses.js";
import { scaledPlan } from "./scaledPlan.js";
import { barAt, endsAt, pillAt } from "./stationMarks.js";
import { stretchTracks } from "./stretchTracks.js";

/** A network at its geographic positions. Only the strokes and the pills depend on the layout. */
export function mapScene(network: Network, subject: Subject): Scene {
  const { topology, style } = subject;
  const { isThrough, ...plan } = relaxCourses(subject, stretchTracks(subject, scaledPlan(network, subject)));
  const mouths = mouthsOf(subject, plan, isThrough);
  const pieces = piecesOf(subject, mouths, isThrough);

  const sites: LabelSite[] = [];
  const marks = topology.nodes.flatMap(({ isStation }, node) => {
    if (!isStation) return [];
    const bar = barAt(subject, mouths, node);
    sites.push(labelSiteOf(subject, mouths, node, bar, plan.nodes[node]));
    return [{ node, mark: bar ?? pillAt(subject, mouths, pieces, node, plan.nodes[node]) }];
  });
  const taken = [...bundlesOf(subject, mouths), ...sites.map(({ outline }) => outline)];
  const placements = style.labels ? placeLabels(sites, taken, style) : [];
  const shapes = [...taken, ...placements.flatMap((placement) => placement?.shapes ?? [])];

  const linkOf = (line: number, port: number, exit: number) =>
    pieces.links[nodeOfPort(topology, port)].find(
      (link) => link.line === line && link.ports.includes(port) && link.ports.includes(exit),
    )?.points ?? [];
  const laneOf = (line: number, track: number) => pieces.lanes[track].get(line) ?? [];
  return {
    frame: boxAround(shapes.map((shape) => boxOf(shape))),
    strokes: joinPieces(pieces, topology.lineIds.length).map((runs) =>
      runs.map((run) => smoothPath(run, style.pitch / 40)).join(""),
    ),
    stations: marks.map((station, index) => ({ ...station, label: placements.at(index)?.label })),
    badges: placements.flatMap((placement) => placement?.badges ?? []),
    ends: style.endHandles ? lineEnds(subject, pieces) : [],
    trackCrossing: (track, a, b) => meetingOf(laneOf(a, track), laneOf(b, track)),
    nodeCrossing: (port, a, b, exitA, exitB) => meetingOf(linkOf(a, port, exitA), linkOf(b, port, exitB)),
  };
}

/** The ground that lines may cover, in any layout. */
function bundlesOf(subject: Subject, mouths: Mouth[]): Capsule[] {
  const { topology, style } = subject;
  const alongTracks = topology.tracks.flatMap((_, track) => {
    const { course } = mouths[2 * track];
    const poses = course.sample(Math.min(200, Math.ceil(course.length / (2.5 * style.pitch))) || 1);
    const radius = halfWidth(subject, track);
    return poses.slice(1).map(({ point }, index) => ({ from: poses[index].point, to: point, radius }));
  });
  const inJunctions = mouths.flatMap(({ course, setback }, port) =>
    setback > 0 ? [disc(course.at(setback / 3).point, halfWidth(subject, port >> 1) + style.pitch / 3)] : [],
  );
  return [...alongTracks, ...inJunctions];
}

function lineEnds(subject: Subject, { lanes }: Pieces): LineEnd[] {
  const { topology, style } = subject;
  return topology.nodes.flatMap(({ ports }) =>
    ports.flatMap((port) =>
      endsAt(subject, ports, port).map((line) => {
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
