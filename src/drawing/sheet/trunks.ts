/**
 * On a sheet that is small for its map, lines would be hairs, and a street full of them a blur. So they are widened,
 * and such a street becomes a trunk: its lines all run along its middle, under one stroke, with their badges beside it.
 */
import { groupBy, Partition } from "../../core/model/collections.js";
import { isRailway, type Network } from "../../core/model/instance.js";
import { clamp, maxOf, sumOf } from "../../core/model/numbers.js";
import { fromPort } from "../../core/model/ports.js";
import { type Box, boxOfPoints, withRadius } from "../../geometry/capsule.js";
import type { Plan } from "../../geometry/network.js";
import { pointsPerPixel } from "../../geometry/paper.js";
import { distance } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { indexOf } from "../labels/options.js";
import { placeLabels } from "../labels/placeLabels.js";
import { badgeSite, type LabelSite } from "../labels/sites.js";
import { withNames } from "../labels/stationNames.js";
import { halfWidth } from "../linework/bundles.js";
import type { Draft } from "../networkScene.js";
import { sortedByName, styleOf } from "../style.js";
import type { Subject } from "../subject.js";

/** Railways apart, a street with more lines is crowded. */
const MOST_SIDE_BY_SIDE = 4;
/** Where one track has more, lines without a mode are taken for buses. */
const MOST_ON_RAILS = 9;
/** In font sizes on the sheet, as are all lengths here. No line is widened beyond that, nor any bundle. */
const [LINE_WIDTH, WIDEST_BUNDLE] = [0.2, 2];
/** A shorter one would have no room for its badges. */
const SHORTEST_TRUNK = 10;
/** From a trunk's badges to the same again, to others, and to a station whose name matters more. */
const BADGE_GAPS = { same: 30, other: 10, station: 1.5 };
/** Only the places right beside the trunk cost less. */
const MOST_COST = 4;

/** With lines of up to `widest` pixels, and with trunks, if names of the plan's size would be too small on the sheet. */
export function withSheetLines(subject: Subject, network: Network, plan: Plan, widest: number): Subject {
  const { topology, names, style } = subject;
  if (!style.sheet || !style.mayChangeLines || !style.labels || !names.some(Boolean)) return subject;
  const fontSize = style.minFontSize / pointsPerPixel(style.sheet, boxOfPoints(plan.courses.flat()));
  if (!(fontSize > style.fontSize)) return subject;

  const { tracks } = topology;
  const mayBeBuses = tracks.some(({ lines }) => lines.length > MOST_ON_RAILS);
  const mayJoin = style.lines.map(({ mode, badge }) => badge.text && (mode ? !isRailway(mode) : mayBeBuses));
  const crowded = [...tracks.keys()].filter((track) => {
    const { lines } = tracks[track];
    return lines.length > MOST_SIDE_BY_SIDE && lines.every((line) => mayJoin[line]);
  });
  const joined = new Partition<number>();
  for (const track of crowded) joined.join(tracks[track].from, tracks[track].to);
  const trunks = new Set(
    [...groupBy(crowded, (track) => joined.groupOf(tracks[track].from)).values()]
      .filter((street) => sumOf(street, (track) => lengthOf(plan.courses[track])) > SHORTEST_TRUNK * fontSize)
      .flat(),
  );
  const lanes = maxOf([...tracks.keys()], (track) => (trunks.has(track) ? 0 : tracks[track].lines.length));
  const wanted = fontSize * Math.min(LINE_WIDTH, WIDEST_BUNDLE / lanes);
  const lineWidth = clamp(wanted, style.lineWidth, widest);
  const options = { ...style, lineWidth, lineSpacing: (style.lineSpacing * lineWidth) / style.lineWidth };
  return { ...subject, trunks, style: styleOf(withNames(network, names), topology, options, false) };
}

/** The badges beside the trunks, with their sites. The longest tracks get theirs first. */
export function trunkBadges(subject: Subject, { linework, sites, taken }: Draft, frame: Box) {
  const { topology, trunks, style } = subject;
  const placed: { site: LabelSite; option: NonNullable<ReturnType<typeof placeLabels>[number]> }[] = [];
  if (!trunks?.size) return placed;
  const majors = sites.flatMap(({ isMajor, outline }) =>
    isMajor ? withRadius(outline, outline.radius + BADGE_GAPS.station * style.fontSize) : [],
  );
  const room = { ground: indexOf([...taken, ...majors], style), frame };
  const courseOf = (track: number) => linework.mouths[fromPort(track)].course;
  for (const track of [...trunks].sort((a, b) => courseOf(b).length - courseOf(a).length)) {
    const pose = courseOf(track).at(courseOf(track).length / 2);
    const ends = sortedByName(topology.tracks[track].lines, style);
    const gapTo = (site: LabelSite) => BADGE_GAPS[String(site.ends) === String(ends) ? "same" : "other"];
    if (placed.some(({ site }) => distance(pose.point, site.outline.from) < gapTo(site) * style.fontSize))
      continue;
    const site = badgeSite(pose, halfWidth(subject, track), ends);
    const [option] = placeLabels([site], [], room, style, MOST_COST);
    if (!option) continue;
    placed.push({ site, option });
    for (const shape of option.shapes) room.ground.add(withRadius(shape, shape.radius + style.fontSize));
  }
  return placed;
}
