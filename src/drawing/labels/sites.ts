import type { NamePlacing } from "../../core/model/instance.js";
import { type Capsule, disc, pillAround } from "../../geometry/capsule.js";
import { distance, type Point, times } from "../../geometry/point.js";
import type { Pose } from "../../geometry/polyline.js";
import { NAME_JOINT, stationText } from "../../text/measure.js";
import { isPartOf, sharePlaceName } from "../../words/spelling.js";
import { withoutLine } from "../../words/tidyNames.js";
import { halfWidthAt, poseOf, terminatingAt, widestHalfAt } from "../linework/bundles.js";
import type { Linework } from "../linework/linework.js";
import { outlined, type StationMark } from "../marks/stationMarks.js";
import { sortedByName, type Style } from "../style.js";
import { isOnRailway, type Subject } from "../subject.js";

const MOST_BADGES = 24;
const MOST_JOINED_NAMES = 3;
/** In font sizes. Around a wider interchange, the name would stand too far from every mark. */
const WIDEST_INTERCHANGE = { radius: 1.5, length: 6 };

/** A place that wants a name, badges or both. */
export interface LabelSite extends NamePlacing {
  node: number;
  outline: Capsule;
  isInterchange?: boolean;
  text: string;
  /** In a second language, set smaller beneath. */
  secondText?: string;
  /** The lines that end here, whose badges go with the name. */
  ends: number[];
  /** Interchanges and termini are set in bold, and choose their place first. */
  isMajor: boolean;
  /** The ways in which tracks leave. */
  headings: Point[];
  /** Where three or more tracks of a schematic meet. The mark may stand a little way off, on one of them. */
  hub?: Capsule;
  /** The side on which the name should stand, if any. */
  lean?: Point;
}

export const hasLabel = ({ text, ends }: LabelSite): boolean => text !== "" || ends.length > 0;

/** For badges beside a track, at a point of its middle. */
export function badgeSite({ point, heading }: Pose, radius: number, ends: number[]): LabelSite {
  const headings = [heading, times(heading, -1)];
  return { node: -1, outline: disc(point, radius), text: "", ends, isMajor: false, headings };
}

function badgesFor(lines: number[], style: Style): number[] {
  const distinct = sortedByName([...new Set(lines)], style);
  return distinct.length <= MOST_BADGES ? distinct.filter((line) => style.lines[line].badge.text !== "") : [];
}

/** A site for each station, but just one for an interchange, and one for each end of track without a station. */
export function labelSitesOf(
  subject: Subject,
  { nodes, mouths }: Linework,
  marks: StationMark[],
): LabelSite[] {
  const { topology, names, secondNames, interchanges, style } = subject;
  function siteOf({ node, outline, isInterchange, lean }: Omit<StationMark, "shapes">): LabelSite {
    const { ports } = topology.nodes[node];
    const ends = terminatingAt(subject, node);
    const widest = widestHalfAt(subject, ports);
    const { side, rows } = subject.placingOf(node);
    return {
      node,
      outline: outlined(outline, style),
      isInterchange,
      side,
      rows,
      text: stationText(names[node]),
      secondText: stationText(secondNames[node]),
      ends: badgesFor(ends, style),
      isMajor: isInterchange || ends.length > 0 || ports.length > 3,
      headings: ports.map((port) => poseOf(mouths[port]).heading),
      hub: style.schematic && ports.length > 2 ? disc(nodes[node], Math.SQRT2 * widest) : undefined,
      lean,
    };
  }
  const sites = new Map(marks.map((mark) => [mark.node, siteOf(mark)]));
  for (const group of interchanges) {
    const members = group.flatMap((node) => sites.get(node) ?? []);
    if (members.length === 0) continue;
    for (const { node } of members.slice(1)) sites.delete(node);
    sites.set(members[0].node, jointSite(members, subject));
  }
  topology.nodes.forEach(({ isStation, ports }, node) => {
    if (isStation || ports.length !== 1) return;
    const outline = disc(poseOf(mouths[ports[0]]).point, halfWidthAt(subject, ports[0]));
    sites.set(node, siteOf({ node, outline, isInterchange: false }));
  });
  return [...sites.values()];
}

/** The sites that follow each other along each chain of tracks, without those at its ends. */
export function chainsOfSites({ topology }: Subject, sites: LabelSite[]): number[][] {
  const siteAt = new Map(sites.map(({ node }, site) => [node, site]));
  return topology.chains().map((chain) =>
    topology
      .nodesAlong(chain)
      .slice(1, -1)
      .flatMap((node) => siteAt.get(node) ?? []),
  );
}

function jointSite(members: LabelSite[], subject: Subject): LabelSite {
  const { style } = subject;
  const [main] = members;
  // "Hoboken Light Rail Station" is named after the railway's "Hoboken", and adds nothing to it.
  const onRails = members.filter(({ node }) => isOnRailway(subject, node));
  const named = members.filter(
    (member) => onRails.includes(member) || !onRails.some(({ text }) => sharePlaceName(text, member.text)),
  );
  const points = members.flatMap(({ outline }) => [outline.from, outline.to]);
  const pill = pillAround(points, [], style.markRadius + style.markOutline / 2);
  const ends = members.flatMap((member) => member.ends);
  const isCompact =
    pill.radius < WIDEST_INTERCHANGE.radius * style.fontSize &&
    distance(pill.from, pill.to) < WIDEST_INTERCHANGE.length * style.fontSize;
  return {
    node: main.node,
    side: members.find(({ side }) => side)?.side,
    rows: members.find(({ rows }) => rows)?.rows,
    outline: isCompact ? pill : main.outline,
    isInterchange: members.some((member) => member.isInterchange),
    text: jointName(
      named.map(({ text }) => text),
      style,
    ),
    secondText: jointName(
      named.map(({ secondText = "" }) => secondText),
      style,
    ),
    ends: badgesFor(ends, style),
    isMajor: true,
    headings: isCompact ? members.flatMap(({ headings }) => headings) : main.headings,
    hub: main.hub,
  };
}

/** A name that is part of another adds nothing. Names that really differ are all needed to find the way. */
function jointName(given: string[], style: Style): string {
  const names = style.names === "raw" ? given : given.map(withoutLine);
  const kept: string[] = [];
  for (const name of names) {
    if (name === "" || kept.some((other) => isPartOf(name, other))) continue;
    const shorter = kept.findIndex((other) => isPartOf(other, name));
    if (shorter >= 0) kept[shorter] = name;
    else if (kept.length < MOST_JOINED_NAMES) kept.push(name);
  }
  return kept.join(NAME_JOINT);
}
