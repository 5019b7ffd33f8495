/** Stations between which riders change on foot get one `interchange`. */
import { DefaultMap, mapOfSets, overlap, Partition } from "../../core/model/collections.js";
import { Grid } from "../../geometry/grid.js";
import { distance } from "../../geometry/point.js";
import { countOf, listOf, quote } from "../../core/model/errors.js";
import { keyOf } from "../../words/spelling.js";
import type { Anchor, Journey, Station } from "../journeys.js";
import type { Line } from "../../core/model/instance.js";
import { shareAgency } from "../runs.js";
import { isRailway, type Way } from "../ways.js";
import { claimName, coreWords, differInAccents, likeness } from "./stopNames.js";

/** Platforms are long, and halls lead from one to the next. Street stops are close together, and many feeds link them all. */
const WALK_METRES = { railway: 450, streetToRailway: 200, street: 60 };
/** Where the source is silent, stations this close are taken for an interchange. Bus stops need one name for that. */
const NAMESAKE_METRES = { railway: 400, other: 150 };
const NEIGHBOUR_METRES = { railway: 150, streetToRailway: 60, street: -1, tram: 100 };

type Pair = [Station, Station];

export function tieInterchanges(journeys: Journey[], walks: Pair[], barred: Pair[]): string[] {
  const linesAt = mapOfSets<Station, Line>();
  for (const { service } of journeys)
    for (const station of service.calls) linesAt.of(station).add(service.line);
  const stationsOn = (isWay: (way: Way) => boolean) =>
    new Set(journeys.filter(({ legs }) => isWay(legs[0].way)).flatMap(({ service }) => [...service.calls]));
  const [onRails, onUnknown] = [stationsOn(isRailway), stationsOn((way) => way === "unknown")];
  const railBound = new Set(
    [...linesAt.keys()].filter((one) => onRails.has(one) || one.routes?.some(({ mode }) => mode === "tram")),
  );
  const nextStops = mapOfSets<Anchor, Anchor>();
  for (const { legs } of journeys) for (const { from, to } of legs) nextStops.of(from).add(to);
  const barredFrom = mapOfSets<Station, Station>();
  for (const [a, b] of barred) barredFrom.of(a).add(b);
  const isBarred = (a: Station, b: Station) => barredFrom.of(a).has(b) || barredFrom.of(b).has(a);
  const kindOf = (a: Station, b: Station) =>
    (["street", "streetToRailway", "railway"] as const)[Number(onRails.has(a)) + Number(onRails.has(b))];
  const isWalkable = ([a, b]: Pair): boolean =>
    distance(a.point, b.point) <=
    Math.max(WALK_METRES[kindOf(a, b)], areNamesakes(a, b) ? WALK_METRES.streetToRailway : 0);

  const listed = walks.filter(([a, b]) => a !== b && linesAt.has(a) && linesAt.has(b));
  // An agency that lists walks, and lists two of its stations but no walk between them, means that there is none.
  const described = new Set(listed.length > 0 ? walks.flat() : []);
  const keys = new DefaultMap(({ label }: Station) => keyOf(label));
  const isLikely = ([a, b]: Pair): boolean => {
    if (described.has(a) && described.has(b) && shareAgency(a.routes ?? [], b.routes ?? [])) return false;
    const metres = distance(a.point, b.point);
    const kind = kindOf(a, b) !== "railway" && railBound.has(a) && railBound.has(b) ? "tram" : kindOf(a, b);
    if (metres <= NEIGHBOUR_METRES[kind] && !overlap(linesAt.of(a), linesAt.of(b))) return true;
    // A numbered street crosses many avenues, and has a station of its own at each.
    const isPlatform = (one: Station) => (onRails.has(one) || onUnknown.has(one)) && !/^\d/.test(one.label);
    const limit = NAMESAKE_METRES[isPlatform(a) && isPlatform(b) ? "railway" : "other"];
    return metres <= limit && keys.of(a) === keys.of(b) && !differInAccents(a.label, b.label);
  };
  const guessed = new Set(closePairs(linesAt.keys(), isLikely));
  const pairs = [...listed.filter(isWalkable), ...guessed];
  const metresOf = ([a, b]: [Station, Station]) => distance(a.point, b.point);
  const tied = new Set<Station>();
  const groups = new Partition<Station>();
  const byGuess = new Set<Station>();
  for (const pair of pairs.sort(
    (p, q) => Number(guessed.has(p)) - Number(guessed.has(q)) || metresOf(p) - metresOf(q),
  )) {
    const [a, b] = pair;
    const fits = (one: Station, other: Station) =>
      metresOf([one, other]) <= WALK_METRES.railway && !(guessed.has(pair) && isBarred(one, other));
    const [first, second] = [groups.groupOf(a), groups.groupOf(b)];
    if (first === second || nextStops.of(a).has(b) || nextStops.of(b).has(a)) continue;
    if (!first.every((one) => second.every((other) => fits(one, other)))) continue;
    groups.join(a, b);
    tied.add(a).add(b);
    if (guessed.has(pair)) byGuess.add(a);
  }

  const trips = new Map<Station, number>();
  for (const { service } of journeys) {
    for (const station of service.calls) trips.set(station, (trips.get(station) ?? 0) + service.trips);
  }
  /** The name under which most trips call. */
  const nameOf = (group: readonly Station[]): string => {
    const weightOf = (name: string) =>
      group.reduce((sum, station) => sum + (station.label === name ? (trips.get(station) ?? 0) : 0), 0);
    return group
      .map(({ label }) => label)
      .reduce((best, name) => (weightOf(name) > weightOf(best) ? name : best));
  };
  const names = new Set<string>();
  for (const group of new Set([...tied].map((station) => groups.groupOf(station)))) {
    const name = claimName(nameOf(group), names);
    for (const station of group) station.interchange = name;
  }
  const told = new Set([...byGuess].map(({ interchange }) => quote(interchange)));
  if (told.size === 0) return [];
  return [
    `Stations that lie side by side were tied as ${countOf(told.size, "interchange")}: ${listOf([...told])}.`,
  ];
}

const areNamesakes = (a: Station, b: Station): boolean =>
  likeness(coreWords(a.label), coreWords(b.label)) === "same";

function closePairs(stations: Iterable<Station>, isWanted: (pair: Pair) => boolean): Pair[] {
  const grid = new Grid<Station>(NAMESAKE_METRES.railway);
  return [...stations].flatMap((station) => {
    const close = grid.around(station.point);
    grid.add(station.point, station);
    return close.map((other): Pair => [other, station]).filter(isWanted);
  });
}
