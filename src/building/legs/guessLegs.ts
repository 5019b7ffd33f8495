/**
 * Finds the way of legs that came without a course. Short legs go first, and are taken to be straight. A longer
 * one is an express if the legs so far join its ends without much of a detour, and then it follows them.
 */
import { DefaultMap, getOrInsert, groupBy } from "../../core/model/collections.js";
import { distance, type Point } from "../../geometry/point.js";
import { isRailway } from "../../core/model/instance.js";
import { distanceToSegment, nearestShare } from "../../geometry/polyline.js";
import type { Anchor, Journey, Leg } from "../journeys.js";
import type { Way } from "../modes.js";
import { expressPath, type Hop, KnownWays, partWayPath, type Tolerance } from "./knownWays.js";

// A train that skips stations has little choice, and a real shortcut has no station to show it. A bus that skips
// stops keeps to the main road, which winds. Of other ways nothing is known, so little is assumed.
const ON_RAILS: Tolerance = { travelled: 1.4, plausible: 1.25, winding: 2, loop: 1.15, bend: 0.06 };
/** A city has railways side by side. Between cities there is mostly one, and a train may list only its two ends. */
const BETWEEN_CITIES: Tolerance = { ...ON_RAILS, bend: 0.1, partWay: true };
const INTERCITY_METRES = 35_000;
const IN_STREETS: Tolerance = { travelled: 1.55, plausible: 1.4, loop: 1.05, bend: 0.1, partWay: true };
const ELSEWHERE: Tolerance = { travelled: 1.25, plausible: 1.15, loop: 1.05, bend: 0 };
const STREET_WIDTH_METRES = 30;

/** Changes the journeys' legs. */
export function guessLegs(journeys: Journey[]): void {
  for (const [way, ofWay] of groupBy(journeys, ({ legs }) => legs[0].way)) {
    if (ofWay.some(({ legs }) => legs.some(({ isGuessed }) => isGuessed))) guessWay(way, ofWay);
  }
}

/** The leg by which a journey makes a hop, with the one before it and the one after. */
const legsAround = ({ journey, step }: Hop["uses"][number]): Leg[] =>
  journey.legs.slice(Math.max(0, step - 1), step + 2);

function guessWay(way: Way, journeys: Journey[]): void {
  const usual = isRailway(way) ? ON_RAILS : way === "street" ? IN_STREETS : ELSEWHERE;
  const known = new KnownWays(way, journeys);
  const replacements = new Map<Leg, Leg[]>();
  const replaced = (legs: Leg[]) => legs.flatMap((leg) => replacements.get(leg) ?? leg);
  for (const hop of hopsOf(journeys).sort((a, b) => a.length - b.length)) {
    const tolerance = way === "rail" && hop.length > INTERCITY_METRES ? BETWEEN_CITIES : usual;
    const path = known.joins(hop.from, hop.to) ? [hop.from, hop.to] : pathOf(known, hop, tolerance);
    const [forwards, backwards] = [known.legsAlong(path), known.legsAlong(path.toReversed())];
    for (const { journey, step } of hop.uses) {
      const leg = journey.legs[step];
      replacements.set(leg, leg.from === hop.from ? forwards : backwards);
    }
    if (path.length === 2) continue;
    for (const use of hop.uses) known.addTurns(use.journey.service.line, replaced(legsAround(use)));
  }
  for (const journey of journeys) journey.legs = replaced(journey.legs);
}

function hopsOf(journeys: Journey[]): Hop[] {
  const hops = new Set<Hop>();
  const leaving = new DefaultMap<Anchor, Map<Anchor, Hop>>(() => new Map());
  for (const journey of journeys) {
    journey.legs.forEach(({ from, to, isGuessed }, step) => {
      if (!isGuessed) return;
      const newHop = (): Hop => ({ from, to, length: distance(from.point, to.point), uses: [] });
      const hop = leaving.of(to).get(from) ?? getOrInsert(leaving.of(from), to, newHop);
      hops.add(hop);
      hop.uses.push({ journey, step });
    });
  }
  return [...hops];
}

function pathOf(known: KnownWays, hop: Hop, tolerance: Tolerance): Anchor[] {
  const express = expressPath(known, hop, tolerance);
  if (express) return express;
  const { start, end } = tolerance.partWay ? partWayPath(known, hop) : { start: [hop.from], end: [hop.to] };
  const others = tolerance.bend > 0 ? otherStops(known, hop, [...start, ...end]) : new Set<Anchor>();
  const between = stopsBetween(start[start.length - 1].point, end[0].point, others, tolerance.bend);
  return [...start, ...between, ...end];
}

/** The stops of the hop's lines, but for those `passed` and those next to the hop, to which it would only turn back. */
function otherStops(known: KnownWays, { uses }: Hop, passed: Anchor[]): Set<Anchor> {
  const lines = new Set(uses.map(({ journey }) => journey.service.line));
  const stops = new Set([...lines].flatMap((line) => [...known.anchorsOfLine.of(line)]));
  const near = uses.flatMap(legsAround).flatMap(({ from, to }) => [from, to]);
  for (const anchor of [...passed, ...near]) stops.delete(anchor);
  return stops;
}

/**
 * Those of `stops` that lie on the way, in order. Trains that take turns to skip stations, and buses that stop at
 * other corners on their way back, would otherwise get two tracks that wind around each other.
 */
function stopsBetween(a: Point, b: Point, stops: Set<Anchor>, bend: number): Anchor[] {
  const length = distance(a, b);
  return [...stops]
    .map((stop) => ({ stop, share: nearestShare(stop.point, a, b) }))
    .filter(({ stop, share }) => {
      const allowed = STREET_WIDTH_METRES + bend * length * 4 * share * (1 - share);
      return share > 0 && share < 1 && distanceToSegment(stop.point, a, b) <= allowed;
    })
    .sort((first, second) => first.share - second.share)
    .map(({ stop }) => stop);
}
