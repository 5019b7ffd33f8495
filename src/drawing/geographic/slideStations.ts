import { isToPort, trackOfPort } from "../../core/model/ports.js";
import { BoxIndex } from "../../geometry/boxIndex.js";
import { boxOf, type Capsule, capsulesAlong, gapBetween } from "../../geometry/capsule.js";
import { outwardPoints } from "../../geometry/network.js";
import { maxOf, sumOf } from "../../core/model/numbers.js";
import { distance, headingOf } from "../../geometry/point.js";
import { barAcross } from "../../geometry/polyline.js";
import { simplify } from "../../geometry/reshape.js";
import { halfWidth, widestHalfAt } from "../linework/bundles.js";
import type { Subject } from "../subject.js";
import type { RelaxedPlan } from "./relaxCourses.js";

/** In points of a course, nearest first. */
const SLIDES = [0, 1, -1, 2, -2, 3, -3, 4, -4];
/** The same for a station of an interchange, which may go further to meet the others. */
const LONG_SLIDES = Array.from({ length: 25 }, (_, rank) => (rank % 2 === 0 ? -rank / 2 : (rank + 1) / 2));
/** A station slides on only for a tie that is shorter by this share of its way. */
const LEAST_GAIN = 0.4;
/** A track that gives up points keeps at least this many. */
const FEWEST_POINTS = 5;

/**
 * Moves a through station a little along its tracks, if its mark would lie on a bridge or on another mark, or if
 * that brings the stations of an interchange together.
 */
export function slideStations(subject: Subject, plan: RelaxedPlan): RelaxedPlan {
  const { topology, style } = subject;
  const slid = { ...plan, nodes: [...plan.nodes], courses: [...plan.courses] };

  const pieces = plan.courses.flatMap((points, track) =>
    capsulesAlong(simplify(points, style.pitch / 10), halfWidth(subject, track)).map((shape) => ({
      shape,
      track,
    })),
  );
  const cell = 8 * style.pitch + maxOf(pieces, ({ shape }) => shape.radius);
  const obstacles = new BoxIndex(cell, ({ shape }) => boxOf(shape), pieces);

  topology.nodes.forEach(({ isStation, ports }, node) => {
    const tracks = ports.map((port) => trackOfPort(port));
    if (!isStation || !plan.isThrough[node] || tracks[0] === tracks[1]) return;
    const [behind, ahead] = ports.map((port) => outwardPoints(slid, port));
    const points = [...behind.toReversed(), ...ahead.slice(1)];
    const home = behind.length - 1;
    const reach = widestHalfAt(subject, ports) - style.pitch / 2;
    const markAt = (index: number) => {
      const pose = { point: points[index], heading: headingOf(points[index - 1], points[index + 1]) };
      return barAcross(pose, reach, style.markRadius + style.markOutline);
    };
    const isClear = (mark: Capsule) =>
      !obstacles.some(
        boxOf(mark),
        ({ shape, track }) => !tracks.includes(track) && gapBetween(shape, mark) <= 0,
      );
    const others = subject.interchangeAt
      .get(node)
      ?.flatMap((other) => (other === node ? [] : slid.nodes[other]));
    const wayOf = (slide: number) => distance(points[home], points[home + slide]);
    const isAllowed = (slide: number) => {
      const { length } = slide > 0 ? ahead : behind;
      const fewest = Math.max(FEWEST_POINTS, others ? length / 2 : 0);
      return (
        slide === 0 || (length - Math.abs(slide) >= fewest && wayOf(slide) < (others ? 16 : 6) * style.pitch)
      );
    };
    const slides = (others ? LONG_SLIDES : SLIDES).filter(isAllowed);
    if (others) {
      const costOf = (slide: number) =>
        sumOf(others, (other) => distance(other, points[home + slide])) / others.length +
        LEAST_GAIN * wayOf(slide);
      slides.sort((a, b) => costOf(a) - costOf(b));
    }
    const index = home + (slides.find((slide) => isClear(markAt(home + slide))) ?? 0);

    obstacles.add({ shape: markAt(index), track: -1 });
    slid.nodes[node] = points[index];
    [points.slice(0, index + 1).reverse(), points.slice(index)].forEach((outward, rank) => {
      slid.courses[tracks[rank]] = isToPort(ports[rank]) ? outward.reverse() : outward;
    });
  });
  return slid;
}
