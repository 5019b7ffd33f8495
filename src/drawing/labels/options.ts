/** The ground that lines and marks cover, and the candidates of each label that it leaves open. */
import { DefaultMap } from "../../core/model/collections.js";
import { fromPort, portsOfTrack, trackOfPort } from "../../core/model/ports.js";
import {
  type Box,
  boxAround,
  boxOf,
  type Capsule,
  capsulesAlong,
  disc,
  gapBetween,
  isInside,
} from "../../geometry/capsule.js";
import { BoxIndex } from "../../geometry/boxIndex.js";
import { distance, headingOf, moved, times } from "../../geometry/point.js";
import { simplify, slice } from "../../geometry/reshape.js";
import { halfWidth, type Mouth } from "../linework/bundles.js";
import type { Linework } from "../linework/linework.js";
import { outlined, type StationMark } from "../marks/stationMarks.js";
import type { Tie } from "../scene.js";
import type { Style } from "../style.js";
import type { Subject } from "../subject.js";
import { type Candidate, candidatesOf, enqueue, leaderOf, pointAt, stackOf } from "./candidates.js";
import type { LabelSite } from "./sites.js";

/** In pitches: how far the ground may stray from a curve, to get by with fewer shapes. */
const TOLERANCE = 0.05;

/** The bundles between their mouths. */
export function laneGround(subject: Subject, mouths: Mouth[]): Capsule[] {
  const { topology, style } = subject;
  return topology.tracks.flatMap((_, track) => {
    const { course } = mouths[fromPort(track)];
    const half = halfWidth(subject, track);
    // A band has round ends, which must not bulge past a terminus.
    const [start, end] = portsOfTrack(track).map((port) =>
      topology.nodeAt(port).ports.length === 1
        ? Math.min(half - style.pitch / 2, course.length / 2)
        : mouths[port].setback,
    );
    const middle = slice(course.points, start, course.length - end);
    return capsulesAlong(simplify(middle, TOLERANCE * style.pitch), half);
  });
}

export function groundInNodes(
  subject: Subject,
  { lanes, links }: Linework,
  marks: StationMark[],
  ties: Tie[],
): Capsule[] {
  const { topology, style } = subject;
  // Lines that end at an interchange leave their bundles to reach its mark.
  const loosePorts = marks.flatMap(({ node, isInterchange }) =>
    isInterchange ? topology.nodes[node].ports : [],
  );
  const strokes = [
    ...links.flat().filter(({ points }) => distance(points[0], points[points.length - 1]) > 1e-3),
    ...[...new Set(loosePorts.map(trackOfPort))].flatMap((track) =>
      [...lanes[track]].map(([line, points]) => ({ line, points })),
    ),
  ];
  return [
    ...strokes.flatMap(({ line, points }) =>
      capsulesAlong(simplify(points, TOLERANCE * style.pitch), style.lines[line].pitch / 2),
    ),
    ...marks.flatMap(({ shapes, outline }) =>
      [...new Set([outline, ...shapes])].map((shape) => outlined(shape, style)),
    ),
    ...ties.flatMap(({ points, width }) => capsulesAlong(points, width / 2)),
  ];
}

type Shapes = BoxIndex<Capsule>;

/** Where labels may go. */
export interface Room {
  /** What lines and marks cover. */
  ground: Shapes;
  /** Labels that were placed earlier. They are part of the ground, but no leader crosses them. */
  names?: Shapes;
  /** Without one, the picture grows around its labels. */
  frame?: Box;
}

/** In font sizes: a cell of the grids in which labels look for their neighbours. */
export const CELL = 4;

export const indexOf = (shapes: Capsule[], { fontSize }: Style) =>
  new BoxIndex<Capsule>(CELL * fontSize, boxOf, shapes);

/** A candidate that is clear of lines and marks. */
export interface LabelOption {
  site: number;
  candidate: Candidate;
  cost: number;
  /** What no other label may touch, and a box around that. */
  covered: Capsule[];
  box: Box;
}

/** In font sizes: between two names, and to a line or mark at least and at best. A schematic can grow to afford more. */
const GAPS = {
  geographic: [0.125, 0.03, 0.03],
  schematic: [0.3, 0.12, 0.45],
};
/** In font sizes, before and after each name, so that two in a row do not read as one. */
const WORD_GAP = 0.25;
const COSTS = { nearLine: 0.6, ambiguous: 5, leaderOverLines: 6 };

/** In cells and shapes looked at. Once the part for all is spent, a site has only what is left of its own. */
const MOST_WORK = { own: 5000, perSite: 10_000, more: 10_000_000 };

/** Gives a site's next best option, if that costs less than `mostCost`. A candidate is tested only when it may be that. */
export function labelOptions(sites: LabelSite[], { ground, names, frame }: Room, style: Style) {
  const { fontSize, pitch } = style;
  const [nameGap, lineGap, airyGap] = GAPS[style.schematic ? "schematic" : "geographic"].map(
    (gap) => gap * fontSize,
  );
  const outlines = sites.map(({ outline }) => outline);
  const marks = indexOf(outlines, style);

  const ownWork = sites.map(() => MOST_WORK.own);
  let sharedWork = MOST_WORK.more + MOST_WORK.perSite * sites.length;
  const workLeftTo = (site: number) => Math.max(ownWork[site], sharedWork);

  /** The least gap from some shapes to what is not a site's own, up to `most`. If it is below `least`, -Infinity. */
  function nearestGap(index: Shapes, shapes: Capsule[], site: number, least: number, most = least) {
    const [own, start] = [index === marks && outlines[site], index.work];
    let nearest = most;
    const isTooNear = shapes.some((shape) =>
      index.some(
        boxOf(shape, Math.max(0, most)),
        (other) => other !== own && (nearest = Math.min(nearest, gapBetween(shape, other))) < least,
        start + workLeftTo(site),
      ),
    );
    ownWork[site] -= index.work - start;
    sharedWork -= index.work - start;
    return isTooNear ? -Infinity : nearest;
  }

  const comesWithin = (index: Shapes, shapes: Capsule[], site: number, gap: number) =>
    nearestGap(index, shapes, site, gap) < gap;

  function padded({ from, to, radius }: Capsule): Capsule {
    const blank = times(headingOf(from, to), WORD_GAP * fontSize);
    return { from: moved(from, blank, -1), to: moved(to, blank), radius: radius + nameGap / 2 };
  }

  /** Every form of a label begins at one place, and has the same leader, so those are tested once for them all. */
  function surchargeAt(candidate: Candidate, site: number): number {
    const start = [disc(pointAt(candidate, style, candidate.ring.gap + 0.3), 0)];
    if (comesWithin(ground, start, site, 0)) return Infinity;
    const leader = capsulesAlong(leaderOf(candidate, style) ?? [], 0);
    if ([marks, names].some((index) => index && comesWithin(index, leader, site, 0))) return Infinity;
    return comesWithin(ground, leader, site, -pitch / 4) ? COSTS.leaderOverLines : 0;
  }

  function optionOf(candidate: Candidate, site: number): LabelOption | undefined {
    const { shapes } = stackOf(candidate, style);
    if (frame && !shapes.every((shape) => isInside(boxOf(shape, fontSize / 10), frame))) return undefined;
    const toLines = nearestGap(ground, shapes, site, lineGap, airyGap);
    if (toLines < lineGap) return undefined;
    const toMark = Math.min(...shapes.map((shape) => gapBetween(shape, outlines[site])));
    let cost = candidate.cost + (toLines < Math.min(0.6 * toMark, airyGap) ? COSTS.nearLine : 0);
    const leader = leaderOf(candidate, style);
    const pointsToMark = leader ?? (candidate.form.slant !== 0 && style.schematic);
    if (!pointsToMark && comesWithin(marks, shapes, site, toMark + 0.65 * fontSize)) cost += COSTS.ambiguous;
    const covered = shapes.map(padded).concat(capsulesAlong(leader ?? [], nameGap / 2));
    return { site, candidate, cost, covered, box: boxAround(covered.map((shape) => boxOf(shape))) };
  }

  const searches = new DefaultMap((site: number) => ({
    next: candidatesOf(sites[site], style, (first) => surchargeAt(first, site)),
    waiting: [] as LabelOption[],
  }));
  return (site: number, mostCost: number): LabelOption | undefined => {
    const { next, waiting } = searches.of(site);
    while (workLeftTo(site) > 0) {
      const candidate = next(Math.min(mostCost, waiting.at(0)?.cost ?? Infinity));
      if (!candidate) break;
      const option = optionOf(candidate, site);
      if (option) enqueue(waiting, option);
    }
    return waiting.length > 0 && waiting[0].cost < mostCost ? waiting.shift() : undefined;
  };
}
