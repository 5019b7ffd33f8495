/** Stops that are close and alike in name become one station. Nearer pairs merge first. */
import {
  DefaultMap,
  groupBy,
  neighboursIn,
  overlap,
  pairwise,
  Partition,
} from "../../core/model/collections.js";
import { Grid } from "../../geometry/grid.js";
import { centreOf, distance, type Point } from "../../geometry/point.js";
import type { Plane } from "../../core/model/projection.js";
import { refuseOver } from "../../core/model/limits.js";
import { translationsIn } from "../../core/model/translations.js";
import type { Station } from "../journeys.js";
import { type Route, shareAgency, type Stop, type Timetable } from "../runs.js";
import { commonName, coreWords, differInAccents, likeness, withoutSerial } from "../../words/stopNames.js";

const METRES = { same: 200, numbered: 400, similar: 80, different: -1 };
/** Keeps a chain of near pairs from becoming one station. Numbered kerbs say themselves that they are one. */
const MAX_WIDTH_METRES = 250;
/** Where a trip calls at both in a row, they are two stations, unless they are the two sides of a terminus. */
const METRES_IN_A_ROW = { numbered: 150, other: 60 };
/** Stops at one spot are one if their names have anything in common. */
const ONE_SPOT_METRES = 5;
const MAX_CLOSE_PAIRS = 20_000_000;

/** A stop, or a parent station with its platforms. */
type Member = ReturnType<typeof newMember>;

function newMember(stop: Stop, index: number, point: Point, isTyped: boolean) {
  const words = isTyped ? new Set([stop.name.toLowerCase()]) : coreWords(stop.name);
  return { stop, index, point, words, isParent: false, routes: new Set<Route>() };
}

/** The station of each stop, also of the loose ones. */
export function mergeStops(timetable: Timetable, plane: Plane): Map<Stop, Station> {
  const { runs, looseStops = [], barredWalks = [], isTyped = false } = timetable;
  const members: DefaultMap<Stop, Member> = new DefaultMap((stop) =>
    newMember(stop, members.size, plane.toPoint(stop.position), isTyped),
  );
  const memberOf = (stop: Stop) => members.of(stop.parent ?? stop);
  const stops = [...new Set([...runs.flatMap((run) => run.stops), ...looseStops.map(({ stop }) => stop)])];
  for (const stop of stops) memberOf(stop).isParent ||= memberOf(stop).stop !== stop;
  for (const { stops, route } of runs) for (const stop of stops) memberOf(stop).routes.add(route);
  const inARow = neighboursIn(runs.flatMap((run) => pairwise(run.stops.map(memberOf))));
  const barred = neighboursIn(barredWalks.map((walk) => walk.map((stop) => stop.parent ?? stop)));
  // The two platforms of one route are one station, even if no bridge joins them.
  const isBarred = (a: Member, b: Member) => barred.of(a.stop).has(b.stop) && !overlap(a.routes, b.routes);
  const stayApart = (a: Member, b: Member) => isBarred(a, b) || isKeptApart(a, b, inARow.of(a).has(b));

  const groups = new Partition<Member>();
  for (const [one, other] of alikePairs([...members.values()])) {
    const [first, second] = [groups.groupOf(one), groups.groupOf(other)];
    if (first !== second && !first.some((a) => second.some((b) => stayApart(a, b)))) groups.join(one, other);
  }

  const stations = new DefaultMap((group: readonly Member[]) => stationOf(group, isTyped));
  const stationByStop = new Map(stops.map((stop) => [stop, stations.of(groups.groupOf(memberOf(stop)))]));
  if (!isTyped) tellApart(stations);
  return stationByStop;
}

/** Where merging gave one name to stations whose stops have different names, each takes a stop's whole name. */
function tellApart(stations: Map<readonly Member[], Station>): void {
  for (const [label, namesakes] of groupBy(stations, ([, station]) => station.label)) {
    const names = namesakes.map(([group]) => group.map(({ stop }) => withoutSerial(stop.name)).sort());
    if (new Set(names.map(([first]) => first)).size < 2) continue;
    for (const [at, [, station]] of namesakes.entries())
      if (!names[at].includes(label)) station.label = names[at][0];
  }
}

/** If they `follow` each other, some trip calls at the two in a row. */
function isKeptApart(a: Member, b: Member, follow: boolean): boolean {
  // An agency knows its own stations apart, but not those of another.
  const mayShareAgency = () =>
    a.routes.size === 0 || b.routes.size === 0 || shareAgency([...a.routes], [...b.routes]);
  if (a.isParent && b.isParent && mayShareAgency()) return true;
  const metres = distance(a.point, b.point);
  const isInARow = follow && a.stop.name !== b.stop.name;
  if (likeness(a.words, b.words) === "numbered")
    return metres > (isInARow ? METRES_IN_A_ROW : METRES).numbered;
  return metres > (isInARow ? METRES_IN_A_ROW.other : MAX_WIDTH_METRES);
}

function alikePairs(members: Member[]): [Member, Member][] {
  const grid = new Grid<Member>(METRES.numbered);
  const pairs: { pair: [Member, Member]; metres: number }[] = [];
  let closePairs = 0;
  for (const member of members) {
    const close = grid.around(member.point);
    refuseOver(MAX_CLOSE_PAIRS, (closePairs += close.length), "pairs of stops within a few hundred metres");
    for (const other of close) {
      const metres = distance(member.point, other.point);
      if (metres > METRES.numbered) continue;
      const isOneSpot = metres <= ONE_SPOT_METRES && [...member.words].some((word) => other.words.has(word));
      const kind = likeness(member.words, other.words);
      const isAlike =
        metres <= METRES[kind] && (kind === "similar" || !differInAccents(member.stop.name, other.stop.name));
      if (isOneSpot || isAlike) pairs.push({ pair: [other, member], metres });
    }
    grid.add(member.point, member);
  }
  return pairs.sort((a, b) => a.metres - b.metres).map(({ pair }) => pair);
}

function stationOf(group: readonly Member[], isTyped: boolean): Station {
  const members = group.toSorted((a, b) => a.index - b.index);
  const parent = members.find(({ isParent }) => isParent);
  const { stop } = parent ?? members[0];
  const named = parent || isTyped ? [stop] : members.map((member) => member.stop);
  const codes = new Set(named.flatMap((one) => Object.keys(one.translations ?? {})));
  const nameIn = (code: string) => commonName(named.flatMap((one) => one.translations?.[code] ?? []));
  const translations = Object.fromEntries([...codes].map((code) => [code, nameIn(code)]));
  return {
    id: stop.id,
    routes: members.flatMap(({ routes }) => [...routes]),
    ...translationsIn(translations, ""),
    label: parent || isTyped ? stop.name : commonName(members.map((member) => member.stop.name)),
    point: parent?.point ?? centreOf(members.map(({ point }) => point)),
  };
}
