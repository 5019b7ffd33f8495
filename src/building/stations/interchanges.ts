/** Stations between which riders change on foot get one `interchange`. */
import { groupBy, mapOfSets, Partition } from "../../core/model/collections.js";
import { Grid } from "../../geometry/grid.js";
import { distance } from "../../geometry/point.js";
import { countOf, listOf, quote } from "../../core/model/errors.js";
import type { Anchor, Journey, Station } from "../journeys.js";
import { isRailway } from "../ways.js";
import { claimName, coreWords, likeness, wordsOf } from "./stopNames.js";

/** Platforms are long, and halls lead from one to the next. Street stops are close together, and many feeds link them all. */
const WALK_METRES = { railway: 450, streetToRailway: 200, street: 60 };
/** Where the source lists no walks, stations of one name that lie this close are taken for an interchange. */
const NAMESAKE_METRES = { railway: 400, other: 150 };

export function tieInterchanges(journeys: Journey[], walks: [Station, Station][]): string[] {
  const served = new Set(journeys.flatMap(({ service }) => [...service.calls]));
  const onRails = new Set(
    journeys.filter(({ legs }) => isRailway(legs[0].way)).flatMap(({ service }) => [...service.calls]),
  );
  const nextStops = mapOfSets<Anchor, Anchor>();
  for (const { legs } of journeys) for (const { from, to } of legs) nextStops.of(from).add(to);
  const mayTie = (a: Station, b: Station): boolean => {
    if (nextStops.of(a).has(b) || nextStops.of(b).has(a)) return false;
    const kind = (["street", "streetToRailway", "railway"] as const)[
      Number(onRails.has(a)) + Number(onRails.has(b))
    ];
    const limit = areNamesakes(a, b)
      ? Math.max(WALK_METRES[kind], WALK_METRES.streetToRailway)
      : WALK_METRES[kind];
    return distance(a.point, b.point) <= limit;
  };

  const listed = walks.filter(([a, b]) => a !== b && served.has(a) && served.has(b));
  const pairs = listed.length > 0 ? listed : namesakes(served, onRails);
  const metresOf = ([a, b]: [Station, Station]) => distance(a.point, b.point);
  const tied = new Set<Station>();
  const groups = new Partition<Station>();
  for (const [a, b] of pairs.sort((p, q) => metresOf(p) - metresOf(q))) {
    const isNearOthers = (one: Station) =>
      groups.groupOf(b).every((other) => metresOf([one, other]) <= WALK_METRES.railway);
    if (!groups.groupOf(a).every(isNearOthers) || !mayTie(a, b)) continue;
    groups.join(a, b);
    tied.add(a).add(b);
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
  if (names.size === 0 || listed.length > 0) return [];
  return [
    `Stations of one name that lie side by side were tied as ${countOf(names.size, "interchange")}: ${listOf([...names].map(quote))}.`,
  ];
}

const areNamesakes = (a: Station, b: Station): boolean =>
  likeness(coreWords(a.label), coreWords(b.label)) === "same";

function namesakes(stations: Set<Station>, onRails: Set<Station>): [Station, Station][] {
  const pairs: [Station, Station][] = [];
  for (const [name, alike] of groupBy(stations, ({ label }) => wordsOf(label).join(""))) {
    // A numbered street crosses many avenues, and has a station of its own at each.
    const isPlatform = (station: Station) => onRails.has(station) && !/^\d/.test(name);
    const grid = new Grid<Station>(NAMESAKE_METRES.railway);
    for (const station of alike.length > 1 ? alike : []) {
      for (const other of grid.around(station.point)) {
        const limit = NAMESAKE_METRES[isPlatform(station) && isPlatform(other) ? "railway" : "other"];
        if (distance(other.point, station.point) <= limit) pairs.push([other, station]);
      }
      grid.add(station.point, station);
    }
  }
  return pairs;
}
