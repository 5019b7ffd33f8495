/** Cuts itineraries into legs, after moving each anchor to where the courses that visit it come closest together. */
import { DefaultMap, mapOfLists } from "../../core/model/collections.js";
import { refuseOver } from "../../core/model/limits.js";
import { centreOf, distance, type Point } from "../../geometry/point.js";
import { distanceToSegment, lengthOf, nearestOnPolyline } from "../../geometry/polyline.js";
import { nearestPlace, pointAlong, slice } from "../../geometry/reshape.js";
import type { Anchor, Journey, Leg } from "../journeys.js";
import { isRailway } from "../../core/model/instance.js";
import type { Itinerary, Visit } from "./itineraries.js";

/** How far along its course a visit may move from the stop, so that two kerbs or two crossing lines meet. */
const SLIDE_METRES = 130;
const CENTRING_ROUNDS = 6;
/** Legs between two anchors whose lengths and middles agree to this are the same leg. */
const SAME_METRES = 8;
/** A leg that keeps this close to the straight line shows no course. */
const MAX_CHORD_OFFSET_METRES = 25;
/** Later steps compare each two of them. */
const MAX_HOPS_FROM_A_STATION = 1000;

type KnownLeg = ReturnType<typeof measured>;

function measured(leg: Leg) {
  const length = lengthOf(leg.course);
  return { leg, length, middle: pointAlong(leg.course, length / 2) };
}

export function cutLegs(itineraries: Itinerary[]): Journey[] {
  const approaches = new Map(itineraries.flatMap(approachesOf));
  centreAnchors(approaches);

  const known = new DefaultMap<Anchor, DefaultMap<Anchor, KnownLeg[]>>(mapOfLists);
  const shared = (leg: Leg): Leg => {
    const own = measured(leg);
    const leaving = known.of(leg.from);
    const alike = leaving.of(leg.to);
    refuseOver(MAX_HOPS_FROM_A_STATION, leaving.size, "stations that lines go to from one station");
    const twin = alike.find(
      (other) =>
        other.leg.way === leg.way &&
        other.leg.isGuessed === leg.isGuessed &&
        Math.abs(other.length - own.length) < SAME_METRES &&
        distance(other.middle, own.middle) < SAME_METRES,
    );
    if (!twin) alike.push(own);
    return twin?.leg ?? leg;
  };

  const journeys = itineraries.map(({ service, way, visits, course }): Journey => {
    const places = visits.map((visit) => {
      const approach = approaches.get(visit);
      return approach && approach.start + nearestPlace(approach.points, visit.anchor.point).along;
    });
    const legs = visits.slice(1).flatMap(({ anchor: to }, step) => {
      const [from, start, end] = [visits[step].anchor, places[step], places[step + 1]];
      const straight = [from.point, to.point];
      const fits = start !== undefined && end !== undefined && 2 * (end - start) >= lengthOf(straight);
      if (from === to && !fits) return [];
      return shared({ from, to, way, course: fits ? slice(course, start, end) : straight, isGuessed: !fits });
    });
    return { service, legs };
  });
  for (const alike of [...known.values()].flatMap((leaving) => [...leaving.values()])) {
    const { from, to } = alike[0].leg;
    doubtChords([...alike, ...(known.get(to)?.get(from) ?? [])]);
  }
  return journeys.filter(({ legs }) => legs.length > 0);
}

/** Some shapes only join the stations. Where another shows that the railway bends, such a leg is no more than a guess. */
function doubtChords(alike: KnownLeg[]): void {
  const bends = ({ leg: { course } }: KnownLeg) =>
    course.some(
      (at) => distanceToSegment(at, course[0], course[course.length - 1]) > MAX_CHORD_OFFSET_METRES,
    );
  const curve = alike.find(bends)?.leg;
  if (!curve || !isRailway(curve.way)) return;
  for (const one of alike) if (one.leg.way === curve.way && !bends(one)) one.leg.isGuessed = true;
}

/** For each visit that has a place, the part of the course around it. */
function approachesOf({ visits, course }: Itinerary): [Visit, { start: number; points: Point[] }][] {
  return visits.flatMap((visit, step) => {
    const { place } = visit;
    if (place === undefined) return [];
    const start = Math.max(0, place - SLIDE_METRES, (place + (visits[step - 1]?.place ?? -Infinity)) / 2);
    const end = Math.min(place + SLIDE_METRES, (place + (visits[step + 1]?.place ?? Infinity)) / 2);
    return [[visit, { start, points: slice(course, start, end) }]];
  });
}

/** Moving a point again and again to the mean of its nearest points on some curves leads it to where they cross. */
function centreAnchors(approaches: Map<Visit, { points: Point[] }>): void {
  const cellOf = ({ x, y }: Point) => `${Math.round(x / 40)} ${Math.round(y / 40)}`;
  const curvesAt = new DefaultMap<Anchor, Map<string, Point[]>>(() => new Map());
  for (const [{ anchor }, { points }] of approaches) {
    // Each road counts once, however many runs take it.
    const road = [points[0], points[points.length - 1]].map(cellOf).sort().join();
    curvesAt.of(anchor).set(road, points);
  }
  for (const [anchor, byRoad] of curvesAt) {
    const curves = [...byRoad.values()];
    for (let round = 0; round < (curves.length > 1 ? CENTRING_ROUNDS : 1); round++) {
      anchor.point = centreOf(curves.map((curve) => nearestOnPolyline(anchor.point, curve)));
    }
  }
}
