/** A run as a row of anchors, each at its place along the run's course. */
import RBush from "rbush";
import { pairwise } from "../../core/model/collections.js";
import { countOf, listOf, quote } from "../../core/model/errors.js";
import type { Line } from "../../core/model/instance.js";
import { refuseOver } from "../../core/model/limits.js";
import type { Plane } from "../../core/model/projection.js";
import { boxOfPoints } from "../../geometry/capsule.js";
import { Grid } from "../../geometry/grid.js";
import { distance, type Point } from "../../geometry/point.js";
import { distanceToSegment, lengthOf, nearestShare } from "../../geometry/polyline.js";
import { simplify } from "../../geometry/reshape.js";
import type { Anchor, Service, Station } from "../journeys.js";
import type { Way } from "../modes.js";
import type { Run } from "../runs.js";
import { fitStops, MAX_OFFSET_METRES } from "./fitStops.js";

/** A station's point can be at its entrance, well away from the track. */
const LOOSE_METRES = 200;
/** Lines call too if they pass at most this much farther away than the nearest one. */
const BESIDE_NEAREST_METRES = 45;

export interface Visit {
  anchor: Anchor;
  /** The distance along the course; undefined where there is none, or it does not pass here. */
  place?: number;
}

export interface Itinerary {
  service: Service;
  way: Way;
  /** No anchor follows itself, unless a loop lies between. */
  visits: Visit[];
  course: Point[];
}

const SIMPLIFY_METRES = 2;
/** A course that goes on for less than this beyond a terminus only turns or parks there. */
const MIN_OVERHANG_METRES = 200;
/** A trip whose shape goes on for longer than this uses only a part of it. */
const MAX_TURNING_METRES = 1500;
/** A loop between two calls at one station that is shorter than this is a way round the station. */
const MIN_LOOP_METRES = 600;

/** `stations` are those of the run's stops. */
export function itineraryOf(run: Run, line: Line, way: Way, stations: Station[], plane: Plane): Itinerary {
  const given = run.course?.().map(plane.toPoint) ?? [];
  // A course with no more points than stops only joins them, and says nothing of the way between.
  const hasCourse = given.length > Math.max(1, run.schedule ? run.stops.length : 0) && lengthOf(given) > 0;
  const points = run.stops.map(({ position }) => plane.toPoint(position));
  const { course, places } = hasCourse
    ? fitStops(simplify(given, SIMPLIFY_METRES), points)
    : { course: [], places: [] };

  const visits = withoutRepeats(stations.map((anchor, at) => ({ anchor, place: places.at(at) })));
  const passing = new Set(run.passing);
  const calls = new Set(stations.filter((_, index) => !passing.has(index)));
  const { trips, schedule, oneWay, isPiece = false } = run;
  return { service: { line, trips, schedule, oneWay, isPiece, calls }, way, visits, course };
}

/** Names the stations that a trip's shape should pass and does not. */
export function warnOfStationsOffCourse(itineraries: Itinerary[], warnings: string[]): void {
  const missed = itineraries.flatMap(({ service: { line, calls, schedule }, visits, course }) => {
    if (!schedule || course.length === 0) return [];
    const passed = new Set(visits.filter(({ place }) => place !== undefined).map(({ anchor }) => anchor));
    const off = [...calls].filter((station) => !passed.has(station));
    return off.map(({ label }) => `${quote(label)} on line ${quote(line.id)}`);
  });
  const names = listOf([...new Set(missed)]);
  const where = `Over ${MAX_OFFSET_METRES} m from a trip's shape, or out of its order`;
  if (names) warnings.push(`${where}: ${names}. Check the coordinates and the shapes.`);
}

function withoutRepeats(given: Visit[]): Visit[] {
  const visits: Visit[] = [];
  for (const visit of given) {
    const last = visits.at(-1);
    if (last?.anchor !== visit.anchor || (visit.place ?? 0) - (last.place ?? Infinity) > MIN_LOOP_METRES)
      visits.push(visit);
  }
  return visits;
}

/** The longest railway journey is half of this. */
const MAX_RUN_KILOMETRES = 20_000;
/** No ferry goes so far between two ports, and a course bends sooner. A plane may. */
const MAX_STRAIGHT_KILOMETRES = 4000;

/** Such lengths come from coordinates that are wrong, and merging tracks takes time and memory by the metre. */
export function refuseEndlessRuns(itineraries: Itinerary[]): void {
  for (const { service, way, visits, course } of itineraries) {
    const points = course.length > 0 ? course : visits.map(({ anchor }) => anchor.point);
    const place = `line ${quote(service.line.id)}`;
    refuseOver(MAX_RUN_KILOMETRES, Math.round(lengthOf(points) / 1000), "km from end to end", place);
    if (way === "air") continue;
    const longest = pairwise(points).reduce((most, [from, to]) => Math.max(most, distance(from, to)), 0);
    refuseOver(MAX_STRAIGHT_KILOMETRES, Math.round(longest / 1000), "km between two of its points", place);
  }
}

/**
 * Adds the ends of the course where no station is at or near them. A piece keeps every metre, as it joins others,
 * and so does any course if `keepsAll` is set. Of a scheduled run, none is kept otherwise, and at most a turning loop.
 */
export function keepOverhangs({ service, visits, course }: Itinerary, keepsAll: boolean): void {
  if (course.length === 0 || (service.schedule && !keepsAll)) return;
  const length = lengthOf(course);
  const least = visits.length < 2 ? 0 : service.isPiece || keepsAll ? TOUCH_METRES / 2 : MIN_OVERHANG_METRES;
  const isKept = (metres: number) => metres > least && (!service.schedule || metres < MAX_TURNING_METRES);
  const [first, last] = [visits.at(0), visits.at(-1)];
  const [start, end] = [course[0], course[course.length - 1]];
  if (isKept(first ? (first.place ?? 0) : length)) visits.unshift({ anchor: { point: start }, place: 0 });
  if (isKept(last ? length - (last.place ?? length) : length)) {
    const isRing = length > MIN_LOOP_METRES && distance(visits[0].anchor.point, end) < TOUCH_METRES;
    visits.push({ anchor: isRing ? visits[0].anchor : { point: end }, place: length });
  }
}

/** The ends of a line's pieces are one place if they are this close, which bridges small gaps in the source. */
const TOUCH_METRES = 30;

/** Gives the pieces of each line an anchor wherever one of them ends on another. */
export function joinPieces(itineraries: Itinerary[]): void {
  const ends = new Grid<Waypoint>(TOUCH_METRES);
  const joints: Waypoint[] = [];
  const pieces = itineraries.filter(({ service, course }) => service.isPiece && course.length > 0);
  for (const { service, course } of pieces) {
    for (const point of [course[0], course[course.length - 1]]) {
      const ofLine = ends.around(point).filter(({ lines }) => lines?.has(service.line));
      if (ofLine.some(({ anchor }) => distance(anchor.point, point) <= TOUCH_METRES)) continue;
      const joint = { anchor: { point }, lines: new Set([service.line]) };
      ends.add(point, joint);
      joints.push(joint);
    }
  }
  const passesOf = passFinder(joints, TOUCH_METRES);
  for (const piece of pieces) addVisits(piece, passesOf(piece));
}

interface Waypoint {
  anchor: Anchor;
  /** The only lines that may come here, if that is known. */
  lines?: Set<Line>;
}

interface Pass<Item> {
  item: Item;
  place: number;
  offset: number;
}

/** Gives, for each time that a course comes within `reach` of an item, the place where it is nearest. */
function passFinder<Item extends Waypoint>(items: Item[], reach: number) {
  const boxes = items.map((item) => ({ item, ...boxOfPoints([item.anchor.point], reach) }));
  const tree = new RBush<(typeof boxes)[number]>().load(boxes);
  return ({ course, service }: Itinerary): Pass<Item>[] => {
    const passes: Pass<Item>[] = [];
    const latest = new Map<Item, Pass<Item>>();
    let along = 0;
    for (const [from, to] of pairwise(course)) {
      for (const { item } of tree.search(boxOfPoints([from, to]))) {
        const { point } = item.anchor;
        const offset = distanceToSegment(point, from, to);
        if (offset > reach || item.lines?.has(service.line) === false) continue;
        const pass = { item, place: along + nearestShare(point, from, to) * distance(from, to), offset };
        const open = distance(point, from) <= reach ? latest.get(item) : undefined;
        if (open && offset < open.offset) Object.assign(open, pass);
        if (open) continue;
        latest.set(item, pass);
        passes.push(pass);
      }
      along += distance(from, to);
    }
    return passes.sort((a, b) => a.place - b.place);
  };
}

/** Sorts further visits in among those that have a place. */
function addVisits(itinerary: Itinerary, passes: Pass<Waypoint>[]): void {
  const waiting = passes.map(({ item, place }) => ({ anchor: item.anchor, place }));
  waiting.sort((a, b) => b.place - a.place);
  const visits: Visit[] = [];
  for (const visit of itinerary.visits) {
    while ((waiting.at(-1)?.place ?? Infinity) < (visit.place ?? -Infinity))
      visits.push(...waiting.splice(-1));
    visits.push(visit);
  }
  itinerary.visits = withoutRepeats([...visits, ...waiting.reverse()]);
}

type LooseStation = Waypoint & { anchor: Station };

/** Stops that no run lists, such as the points of a GIS layer: the lines that pass one call there. */
export function callAtLooseStations(itineraries: Itinerary[], stations: LooseStation[], warnings: string[]) {
  if (stations.length === 0) return;
  const passes = itineraries.map(passFinder(stations, LOOSE_METRES));
  const nearest = new Map<LooseStation, number>();
  for (const { item, offset } of passes.flat())
    nearest.set(item, Math.min(offset, nearest.get(item) ?? Infinity));

  itineraries.forEach((itinerary, index) => {
    const { calls } = itinerary.service;
    const made = passes[index].filter(
      ({ item, offset }) =>
        offset <= (nearest.get(item) ?? 0) + BESIDE_NEAREST_METRES && !calls.has(item.anchor),
    );
    addVisits(itinerary, made);
    for (const { item } of made) calls.add(item.anchor);
  });

  const served = new Set(itineraries.flatMap(({ service }) => [...service.calls]));
  const lost = [...new Set(stations.map(({ anchor }) => anchor))].filter((station) => !served.has(station));
  const names = listOf(lost.map(({ label }) => quote(label)));
  const count = countOf(lost.length, "station");
  if (names) warnings.push(`Left out: ${count} that no line passes within ${LOOSE_METRES} m (${names}).`);
}
