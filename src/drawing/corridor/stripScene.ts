import type { Corridor } from "../../core/model/instance.js";
import { fromPort, portsOfTrack, toPort } from "../../core/model/ports.js";
import { type Capsule, disc } from "../../geometry/capsule.js";
import { between, ease, moved, type Point } from "../../geometry/point.js";
import { slimBar } from "../marks/stationMarks.js";
import type { Badge, LineEnd, Scene, StationShape } from "../scene.js";
import type { Style } from "../style.js";
import { callingGroups, type Subject } from "../subject.js";
import { coordinates } from "../svg/xml.js";
import { type Column, stationColumns, type Stop, stripFrame } from "./stripFrame.js";

/** A line's change of height. All lines bend over the same stretch, so two cross once or not at all. */
type Bend = [from: Point, to: Point];

/** The sides of a station. */
const ARRIVING = 0;
const LEAVING = 1;

const RIGHT = { x: 1, y: 0 };
const UP = { x: 0, y: -1 };
const DOWN = { x: 0, y: 1 };

/** A corridor as a strip map, in time linear in the size of the layout. */
export function stripScene(corridor: Corridor, given: Subject): Scene {
  const { subject, stops, frame, onSheet, left, right, leadOn, foldLayer } = stripFrame(corridor, given);
  const { topology, style } = subject;
  const columns = stationColumns(subject, stops);
  /** Whether a track leaves one band at its right end, to come back at the left of the next. */
  const isFolded = (track: number) => stops[track].band !== stops[track + 1].band;

  /** Where a line meets a station's mark, or a point `away` from it. */
  function pointAt(station: number, side: number, line: number, away?: number): Point {
    const { sides, hasSwaps, top } = columns[station];
    const reach = away ?? (hasSwaps ? 1.5 * style.markRadius : 0);
    const y = top + (sides[side].slots.get(line) ?? 0) * style.pitch;
    return { x: stops[station].x + (side === LEAVING ? reach : -reach), y };
  }

  /** How far a folded track comes back beneath where it left off. */
  const fallOf = (track: number) =>
    columns[track + 1].top - columns[track + 1].drift - (columns[track].top - columns[track].drift);

  const bendInStation = (station: number, line: number): Bend => [
    pointAt(station, ARRIVING, line),
    pointAt(station, LEAVING, line),
  ];

  function bendOnTrack(track: number, line: number, arriving = line): Bend {
    const from = pointAt(track, LEAVING, line, stops[track].level[LEAVING]);
    const to = pointAt(track + 1, ARRIVING, arriving, stops[track + 1].level[ARRIVING]);
    return [from, isFolded(track) ? { x: right, y: to.y - fallOf(track) } : to];
  }

  const strokes = corridor.lines.map(({ from, to, sections = [] }, line) => {
    const parts = ["", ...sections.map(() => "")];
    for (let track = from - 1; track < to - 1; track++) {
      const section = subject.sectionOf(line, track);
      const isFirst = track === from - 1 || subject.sectionOf(line, track - 1) !== section;
      const isLast = track + 2 === to || subject.sectionOf(line, track + 1) !== section;
      const bend = bendOnTrack(track, line);
      let path = (isFirst ? `M${coordinates(pointAt(track, LEAVING, line))}` : "") + bendPath(bend);
      if (isFolded(track))
        path += `L${coordinates(bend[1])}M${coordinates({ x: left, y: bend[1].y + fallOf(track) })}`;
      const goesOn = track + 2 < to;
      if (goesOn) path += bendPath(bendInStation(track + 1, line));
      if (isLast) path += `L${coordinates(pointAt(track + 1, goesOn ? LEAVING : ARRIVING, line))}`;
      parts[section + 1] += path;
    }
    return parts;
  });

  function trackMiddle(track: number): Point[][] {
    const [leaving, arriving] = portsOfTrack(track).map((port) => subject.orders[port]);
    if (leaving.length === 0) return [];
    // The outermost lanes at each station, whichever lines take them.
    const [top, bottom] = [0, leaving.length - 1].map((slot) =>
      bendOnTrack(track, leaving[slot], arriving[slot]),
    );
    const bend: Bend = [between(top[0], bottom[0]), between(top[1], bottom[1])];
    const points = [
      { x: stops[track].x, y: bend[0].y },
      ...[0, 0.25, 0.5, 0.75, 1].map((share) => pointOnBend(bend, share)),
    ];
    const end = { x: stops[track + 1].x, y: bend[1].y + (isFolded(track) ? fallOf(track) : 0) };
    return isFolded(track) ? [points, [{ x: left, y: end.y }, end]] : [[...points, end]];
  }
  topology.tracks.forEach(({ lines }, track) => {
    if (!isFolded(track) || lines.length === 0) return;
    const { y } = trackMiddle(track)[1][0];
    leadOn(stops[track].band, 0, y - fallOf(track), y);
  });

  const handleReach = style.markRadius + style.pitch * 0.75;
  const ends = corridor.lines.flatMap(({ from, to }, line): LineEnd[] => [
    { line, port: fromPort(from - 1), at: pointAt(from - 1, LEAVING, line, handleReach), top: UP },
    { line, port: toPort(to - 2), at: pointAt(to - 1, ARRIVING, line, handleReach), top: UP },
  ]);
  const stations = columns.map((column, node): StationShape => {
    const bar = barAt(stops[node], column, style);
    const mark = subject.skipped.has(node)
      ? { shapes: slimBarsAt(subject, node, column, bar), isSlim: true }
      : { shapes: [bar], seeThrough: column.hasSwaps };
    // The leader begins beside the topmost line, which may not call.
    const { x, y, name } = stops[node];
    return { node, ...mark, label: name.labelAt({ x, y }, [moved(bar.from, UP, style.pitch / 2), { x, y }]) };
  });

  return {
    frame,
    onSheet,
    strokes,
    stations,
    badges: columns.flatMap((column, station) => badgesAt(stops[station], column, style)),
    layers: [foldLayer()],
    ends,
    trackMiddle,
    trackCrossing: (track, a, b) => meetingOf(bendOnTrack(track, a), bendOnTrack(track, b)),
    nodeCrossing(port, a, b) {
      const station = topology.nodeOf(port);
      return meetingOf(bendInStation(station, a), bendInStation(station, b));
    },
  };
}

const pointOnBend = ([from, to]: Bend, share: number): Point => ({
  x: between(from, to, share).x,
  y: between(from, to, ease(share)).y,
});

/** With its handles at a third of the way, the cubic is the graph of `ease`. */
function bendPath([from, to]: Bend): string {
  if (Math.abs(from.y - to.y) < 1e-3) return "";
  const third = (to.x - from.x) / 3;
  const handles = [moved(from, RIGHT, third), moved(to, RIGHT, -third)];
  return `L${coordinates(from)}C${[...handles, to].map(coordinates).join(" ")}`;
}

function meetingOf([from, to]: Bend, [otherFrom, otherTo]: Bend): Point {
  const [before, after] = [from.y - otherFrom.y, to.y - otherTo.y];
  // The inverse of `ease`.
  const share = 0.5 - Math.sin(Math.asin(1 - (2 * before) / (before - after)) / 3);
  return pointOnBend([from, to], share);
}

/** The mark of a station at which every line calls. Where lines swap inside it, it is wide enough to show that. */
function barAt({ x }: Stop, { top, slotCount, hasSwaps }: Column, style: Style): Capsule {
  const from = { x, y: top };
  const to = moved(from, DOWN, Math.max(0, slotCount - 1) * style.pitch);
  return { from, to, radius: (hasSwaps ? 1.8 : 1) * style.markRadius };
}

/** The parts of `bar` that lie over lines that call. Where none calls, a dot stands above the lines. */
function slimBarsAt(subject: Subject, node: number, { sides, hasSwaps }: Column, bar: Capsule): Capsule[] {
  const { style } = subject;
  // Lines that swap keep to no slot inside the station, so the marks then stand on either side of it.
  const rows = hasSwaps
    ? sides.map(({ slots }, side) => ({ slots, shift: (side === LEAVING ? 2.4 : -2.4) * style.markRadius }))
    : [{ slots: new Map(sides.flatMap(({ slots }) => [...slots])), shift: 0 }];
  const bars = rows.flatMap(({ slots, shift }) => {
    const placeOf = (line: number) => ({
      x: bar.from.x + shift,
      y: bar.from.y + (slots.get(line) ?? 0) * style.pitch,
    });
    const order = [...slots.keys()].sort((a, b) => placeOf(a).y - placeOf(b).y);
    return callingGroups(subject, node, order).map((lines) => slimBar(style, lines, placeOf, DOWN));
  });
  return bars.length > 0
    ? bars
    : [disc(moved(bar.from, UP, style.pitch / 2 + 1.5 * style.markRadius), style.markRadius)];
}

/** Badges stand on the side where their lines end, and in the same order. */
function badgesAt(stop: Stop, column: Column, style: Style): Badge[] {
  const { badgeHeight, badgeGap, markRadius } = style;
  const mark = barAt(stop, column, style);
  return column.sides.flatMap((side, index) => {
    const { columns, cell, width } = stop.grids[index];
    if (width === 0) return [];
    const sideways = index === LEAVING ? 1 : -1;
    const stack = (lines: number[], edge: number, outwards: number) =>
      lines.toReversed().map((line, place) => {
        const inner = 1.5 * badgeGap + (place % columns) * cell.x;
        const height = 1.5 * markRadius + Math.floor(place / columns) * cell.y;
        const x = mark.from.x + sideways * (inner + style.lines[line].badge.width / 2);
        return { line, centre: { x, y: edge + outwards * (height + badgeHeight / 2) } };
      });
    return [...stack(side.above, mark.from.y, -1), ...stack(side.below, mark.to.y, 1)];
  });
}
