/** What both web formats start from: the lines at their true positions, each `spacing` units from the next. */
import type { Instance } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import { refuseUnknownOptions } from "../core/model/optionRules.js";
import { fromMercator, type Position, roundDegrees, toMercator } from "../core/model/projection.js";
import { rankOf } from "../drawing/marks/stationMarks.js";
import { sortedByName } from "../drawing/style.js";
import { linesCallingAt, subjectOf } from "../drawing/subject.js";
import { asNetwork } from "../formats/lineGraphWriter.js";
import { type Box, boxOfPoints } from "../geometry/capsule.js";
import { mercatorPlan, outwardHeading } from "../geometry/network.js";
import { minBy, sum } from "../core/model/numbers.js";
import { dot, ORIGIN, type Point, unit } from "../geometry/point.js";

/** The width of the world in Web Mercator metres. */
export const WORLD = 2 * toMercator([180, 0])[0];

/** Only text and numbers: a vector tile holds nothing else. */
export type Properties = Record<string, string | number>;

export type Geography = ReturnType<typeof geographyOf>;

/** Its `plan` is in Web Mercator metres, with y growing southwards. */
export function geographyOf(instance: Instance, layout: Layout, spacing: number, options = {}) {
  refuseOptions(options);
  const subject = subjectOf(instance, layout, { lineWidth: spacing, lineSpacing: 0 }, "map");
  const lines = instance.lines.map(({ id, label = id, width = 1, dashes, mode }, line): Properties => ({
    line: id,
    label,
    color: subject.style.lines[line].color,
    badge: subject.style.lines[line].badge.text,
    ink: subject.style.lines[line].badge.ink,
    width,
    ...(mode !== undefined && { mode }),
    ...(dashes?.length ? { dashes: dashes.join(" ") } : {}),
  }));
  const network = asNetwork(instance);
  const [{ nodes, credit }, plan] = [network, mercatorPlan(network)];
  const box = boxOfPoints([...plan.nodes, ...plan.courses.flat()]);
  const legend = sortedByName([...lines.keys()], subject.style).map((line): Properties => ({
    ...lines[line],
    caption: subject.style.lines[line].caption,
  }));
  const about = { name: instance.name, attribution: credit && asHtml(credit), legend };
  return { subject, plan, box: nodes.length > 0 ? box : boxOfPoints([ORIGIN]), nodes, lines, about };
}

/** One who passes a picture's options must not believe that they took effect. */
function refuseOptions(options: object): void {
  const advice = "a web map has none: its page styles it, and editInstance sets colours and widths";
  const names = Object.keys(options);
  refuseUnknownOptions(options, [], Object.fromEntries(names.map((name) => [name, advice])));
}

/** Across the 180th meridian the longitude goes on past 180, so that no line runs round the world. */
export function toDegrees({ x, y }: Point): Position {
  return [roundDegrees((360 * x) / WORLD), roundDegrees(fromMercator([0, -y])[1])];
}

/** The same meridian, from -180 to 180. */
export const onGlobe = (longitude: number): number =>
  Math.abs(longitude) <= 180 ? longitude : roundDegrees(longitude - 360 * Math.round(longitude / 360));

export function boundsOf(box: Box, margin = 0): [west: number, south: number, east: number, north: number] {
  const southWest = toDegrees({ x: box.minX - margin, y: box.maxY + margin });
  return [...southWest, ...toDegrees({ x: box.maxX + margin, y: box.minY - margin })];
}

/** Map libraries put an attribution into the page as HTML. */
const asHtml = (text: string) => text.replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);

export interface Station {
  node: number;
  properties: Properties;
}

/** A track's direction at a node is taken over this many metres, past the wiggles of its switches. */
export const HEADING_METRES = 100;

/**
 * The stations at which some line calls, grouped by interchange, the most important group first. Within a group the
 * busiest comes first, and is the `main` one: the one to write the name at.
 */
export function stationsOf({ subject, plan, nodes, lines }: Geography): Station[][] {
  const tied = new Set(subject.interchanges.flat());
  const ranks = nodes.map((_, node) => rankOf(subject, node));
  const worthOf = (group: number[]) => sum(group.map((node) => ranks[node]));
  const isServed = (node: number) => nodes[node].station && linesCallingAt(subject, node).size > 0;

  function stationAt(node: number, rank: number, isMain: boolean): Station {
    const { id, station = {} } = nodes[node];
    const calling = [...linesCallingAt(subject, node)].sort((a, b) => a - b);
    const { ports } = subject.topology.nodes[node];
    const properties = {
      station: id,
      name: station.label ?? station.id ?? id,
      lines: calling.map((line) => lines[line].label).join(", "),
      anchor: freeAnchor(ports.map((port) => outwardHeading(plan, port, HEADING_METRES))),
      ...(station.interchange !== undefined && { interchange: station.interchange }),
      rank,
      main: Number(isMain),
    };
    return { node, properties };
  }
  return [...subject.interchanges, ...nodes.flatMap((_, node) => (tied.has(node) ? [] : [[node]]))]
    .map((group) => group.filter(isServed).sort((a, b) => ranks[b] - ranks[a]))
    .filter((group) => group.length > 0)
    .sort((a, b) => worthOf(b) - worthOf(a))
    .map((group, rank) => group.map((node, at) => stationAt(node, rank, at === 0)));
}

/** MapLibre's names for the part of a text that is nearest to its point, clockwise from a text that lies east of it. */
const ANCHORS = ["left", "top-left", "top", "top-right", "right", "bottom-right", "bottom", "bottom-left"];

/** In units of its distance from the station. */
const NAME_LENGTH = 4;

/** Where a name keeps furthest from tracks that leave in these directions. A name is wide, and lies level. */
function freeAnchor(tracks: Point[]): string {
  return minBy(ANCHORS, (anchor) => {
    const turn = (ANCHORS.indexOf(anchor) * Math.PI) / 4;
    const start = { x: Math.cos(turn), y: Math.sin(turn) };
    const reach = anchor.endsWith("left")
      ? [0, NAME_LENGTH]
      : anchor.endsWith("right")
        ? [0, -NAME_LENGTH]
        : [-NAME_LENGTH / 2, 0, NAME_LENGTH / 2];
    const covered = reach.map((east) => unit({ x: start.x + east, y: start.y }));
    // Among equals, reading order decides: east of the station, and above it.
    const habit = 0.02 * (Math.sin(turn) - Math.cos(turn));
    return habit + Math.max(...tracks.flatMap((track) => covered.map((direction) => dot(track, direction))));
  });
}
