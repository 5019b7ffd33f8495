/** Takes a line off the tracks that few of its trips use, such as the way to the depot or a diversion. */
import { addTo, DefaultMap, groupBy, mapOfSets, Partition, splitAt } from "../../core/model/collections.js";
import { listOf, quote } from "../../core/model/errors.js";
import { sum } from "../../core/model/numbers.js";
import { lengthOf } from "../../geometry/polyline.js";
import type { Service, Station } from "../journeys.js";
import type { Way } from "../modes.js";
import { type Arc, callsAt, type Node, nodesAlong, sectionsOf, tracksAlong, type Walk } from "./graph.js";

/** A part of a walk from one call to another, all of which is equally regular. */
interface Stretch {
  walk: Walk;
  arcs: Arc[];
  regularity: Regularity;
  isKept: boolean;
  /** Of its tracks that are not regular. */
  metres: number;
}

/** Unless a `minShare` is stated, a rare way stays where no line would otherwise call at some station. */
export function dropRareWays(walks: Walk[], minShare: number | undefined, warnings: string[]): Walk[] {
  const lines = [...groupBy(walks, ({ service }) => service.line)].map(([line, ofLine]) => {
    const regularityOf = judgeOf(ofLine, minShare);
    const calls = regularityOf(({ service }) => [...service.calls]);
    return { line, stretches: stretchesOf(ofLine, regularityOf), calls };
  });
  const all = lines.flatMap(({ stretches }) => stretches);
  const saved: Station[] = [];
  if (minShare === undefined) {
    // A station's trips may come by several ways, each of which is rare.
    for (const { stretches, calls } of lines)
      keepWaysTo(stretches, (station) => calls.get(station) === "regular");
    const isLasting = (station: Station) =>
      lines.some(({ calls }) => calls.has(station) && calls.get(station) !== "temporary");
    saved.push(...keepWaysTo(all, isLasting));
  }

  const [losses, shortened]: string[][] = [[], []];
  for (const { line, stretches, calls } of lines) {
    reconnect(stretches);
    // Where a rare way stays, so does the way back along it.
    for (const stretch of withNoTrackOfTheirOwn(stretches)) stretch.isKept = true;
    const before = new Set(stretches.flatMap(stationsOf));
    dropTemporaryCalls(stretches, calls);
    const served = servedBy(stretches);
    const lost = [...before].filter((station) => !served.has(station));
    if (lost.length > 0) losses.push(`line ${quote(line.id)} at ${namesOf(lost)}`);
    else if (stretches.some(({ isKept }) => !isKept)) shortened.push(quote(line.id));
  }
  if (shortened.length > 0) losses.push(`ways between the stations of ${listOf(shortened)}`);

  const cause =
    minShare === undefined ? "depot runs, diversions or other rare trips" : `under ${minShare}% of the trips`;
  if (losses.length > 0)
    warnings.push(`Left out as ${cause}: ${losses.join("; ")}. --min-share 0 keeps them.`);
  if (saved.length > 0)
    warnings.push(
      `Rare trips stay on the map where no others call: ${namesOf(saved)}. --min-share ${STREET_SHARE} leaves them out.`,
    );

  return [...groupBy(all, ({ walk }) => walk)].flatMap(([{ service }, parts]) => {
    const pieces = splitAt(parts, ({ isKept }) => !isKept).map((kept) => kept.flatMap(({ arcs }) => arcs));
    return pieces.filter(({ length }) => length > 0).map((arcs) => ({ service, arcs }));
  });
}

function stretchesOf(walks: Walk[], regularityOf: ReturnType<typeof judgeOf>): Stretch[] {
  const ofTrack = regularityOf(({ arcs }) => tracksAlong(arcs));
  const stretches: Stretch[] = [];
  for (const walk of walks) {
    for (const arcs of sectionsOf(walk.arcs, (node) => callsAt(walk.service, node))) {
      const odd = arcs.filter(({ track }) => ofTrack.get(track) !== "regular");
      const metres = sum(odd.map(({ track }) => lengthOf(track.course)));
      const isTemporary = odd.some(({ track }) => ofTrack.get(track) === "temporary");
      const regularity = odd.length === 0 ? "regular" : isTemporary ? "temporary" : "rare";
      const last = stretches.at(-1);
      if (last?.walk !== walk || last.regularity !== regularity)
        stretches.push({ walk, arcs, regularity, isKept: odd.length === 0, metres });
      else {
        last.arcs.push(...arcs);
        last.metres += metres;
      }
    }
  }
  // A line of nothing but rare ways has no usual one to keep to.
  if (!stretches.some(({ isKept }) => isKept)) for (const stretch of stretches) stretch.isKept = true;
  return stretches;
}

/** Keeps the shortest ways, lasting ones first, to the wanted stations that have no call so far. Gives those stations. */
function keepWaysTo(stretches: Stretch[], isWanted: (station: Station) => boolean): Station[] {
  const served = servedBy(stretches);
  const reached: Station[] = [];
  const rankOf = ({ regularity }: Stretch) => Number(regularity === "temporary");
  const dropped = stretches.filter(({ isKept }) => !isKept);
  for (const stretch of dropped.sort((a, b) => rankOf(a) - rankOf(b) || a.metres - b.metres)) {
    const unserved = new Set(stationsOf(stretch).filter((station) => !served.has(station)));
    stretch.isKept = [...unserved].some(isWanted);
    if (!stretch.isKept) continue;
    for (const station of unserved) served.add(station);
    reached.push(...unserved);
  }
  return reached;
}

/** Where the line regularly passes, a call for a few days does not make it a station of the line. */
function dropTemporaryCalls(stretches: Stretch[], calls: Map<Station, Regularity>): void {
  const regular = stretches.filter(({ regularity }) => regularity === "regular");
  const passed = new Set(regular.flatMap(({ arcs }) => arcs.slice(1).map(({ tail }) => tail.station)));
  const gone = [...calls.keys()].filter((at) => calls.get(at) === "temporary" && passed.has(at));
  for (const { walk } of stretches) for (const station of gone) walk.service.calls.delete(station);
}

const servedBy = (stretches: Stretch[]): Set<Station> =>
  new Set(stretches.filter(({ isKept }) => isKept).flatMap(stationsOf));

const stationsOf = ({ arcs, walk }: Stretch): Station[] =>
  nodesAlong(arcs).flatMap((node) => (node.station && callsAt(walk.service, node) ? node.station : []));

/** Keeps the busiest rare ways that hold the line's parts together. */
function reconnect(stretches: Stretch[]): void {
  const parts = new Partition<Node>();
  const reached = new Set<Node>();
  const keep = (stretch: Stretch) => {
    stretch.isKept = true;
    for (const node of nodesAlong(stretch.arcs)) reached.add(node);
    for (const { tail, head } of stretch.arcs) parts.join(tail, head);
  };
  stretches.filter(({ isKept }) => isKept).forEach(keep);
  const busiestFirst = stretches.toSorted((a, b) => b.walk.service.trips - a.walk.service.trips);
  for (const stretch of busiestFirst.filter(({ isKept }) => !isKept)) {
    const touched = nodesAlong(stretch.arcs).filter((node) => reached.has(node));
    if (new Set(touched.map((node) => parts.groupOf(node))).size > 1) keep(stretch);
  }
}

function withNoTrackOfTheirOwn(stretches: Stretch[]): Stretch[] {
  const kept = new Set(stretches.flatMap(({ arcs, isKept }) => (isKept ? tracksAlong(arcs) : [])));
  return stretches.filter(({ arcs }) => arcs.every(({ track }) => kept.has(track)));
}

const namesOf = (stations: Station[]): string => listOf(stations.map(({ label }) => quote(label)));

/** A rare way is taken all through the timetable, but by few trips. A temporary one is taken only for a while. */
type Regularity = "regular" | "rare" | "temporary";

/** In percent. Trams and buses carry riders to and from their depots, while nearly each train is one to plan by. */
const STREET_SHARE = 10;
const MIN_SHARES: Partial<Record<Way, number>> = { rail: 2, subway: 5, monorail: 5, water: 5 };
/** So many trains on most days are regular service, however busy the line is. */
const DAILY_TRAINS: Partial<Record<Way, number>> = { rail: 2, subway: 4, monorail: 4 };
/** Bound to rails or wires, they take riders along to the depot, and such runs can be this share of a line's trips. */
const DEPOT_RUNS = { modes: ["tram", "trolleybus"], share: 20 };
/** What runs in no more weeks than this, and those have under this part of the line's trips, is temporary. */
const TEMPORARY = { weeks: 8, part: 1 / 3 };

/**
 * Tells a line's regular service from its depot runs and its diversions.
 *
 * The judge rates each place, such as a track, by those of the line's walks that use it. A `minShare` is a percentage
 * of all the line's trips; by default, trips are compared on the days on which the place is used.
 */
function judgeOf(walks: Walk[], minShare: number | undefined) {
  const all = walks.map(({ service }) => service);
  const [total, tripsByDay] = [tripsOf(all), byDay(all)];
  const tripsOn = (isIn: (day: number) => boolean) =>
    sum([...tripsByDay].map(([day, trips]) => (isIn(day) ? trips : 0)));
  const { way } = walks[0].arcs[0].track;
  const usualShare = MIN_SHARES[way] ?? STREET_SHARE;
  const depotRuns = depotRunsAmong(walks);

  const judge = (services: Service[]): Regularity => {
    const trips = tripsOf(services);
    if (minShare !== undefined) return 100 * trips < minShare * total ? "rare" : "regular";
    if (trips >= TEMPORARY.part * total) return "regular";
    const days = byDay(services);
    const weeks = new Set([...days.keys()].map(weekOf));
    if (weeks.size <= TEMPORARY.weeks && tripsOn((day) => weeks.has(weekOf(day))) < TEMPORARY.part * total)
      return "temporary";
    const isDaily = 2 * days.size > tripsByDay.size && trips >= (DAILY_TRAINS[way] ?? Infinity) * days.size;
    if (isDaily) return "regular";
    const share = services.every((service) => depotRuns.has(service)) ? DEPOT_RUNS.share : usualShare;
    return 100 * trips < share * tripsOn((day) => days.has(day)) ? "rare" : "regular";
  };
  // Most places have the same users as their neighbours.
  const verdicts = new DefaultMap((key: string) => judge(key.split(",").map((index) => all[Number(index)])));
  return <Place>(placesOf: (walk: Walk) => Place[]): Map<Place, Regularity> => {
    const users = mapOfSets<Place, number>();
    for (const [index, walk] of walks.entries())
      for (const place of placesOf(walk)) users.of(place).add(index);
    return new Map([...users].map(([place, indices]) => [place, verdicts.of([...indices].join())]));
  };
}

/** At a terminus vehicles turn round. A depot run ends where no trip of its line starts, or starts where none ends. */
function depotRunsAmong(walks: Walk[]): Set<Service> {
  if (!DEPOT_RUNS.modes.includes(walks[0].service.line.mode ?? "")) return new Set();
  const startOf = ({ arcs }: Walk) => arcs[0].tail;
  const endOf = ({ arcs }: Walk) => arcs[arcs.length - 1].head;
  const [starts, ends] = [startOf, endOf].map((nodeOf) => new Set(walks.map(nodeOf)));
  const open = walks.filter((walk) => !ends.has(startOf(walk)) || !starts.has(endOf(walk)));
  return new Set(open.map(({ service }) => service).filter(({ oneWay }) => oneWay));
}

/** On all their days together. */
const tripsOf = (services: Service[]): number =>
  sum(services.flatMap(({ schedule = [] }) => [...schedule].map(([days, trips]) => days.length * trips)));

/** From Monday to Sunday. */
const weekOf = (day: number): number => Math.floor((day + 3) / 7);

function byDay(services: Service[]): Map<number, number> {
  const byDays = new Map<number[], number>();
  for (const { schedule = [] } of services) for (const [days, trips] of schedule) addTo(byDays, days, trips);
  const result = new Map<number, number>();
  for (const [days, trips] of byDays) for (const day of days) addTo(result, day, trips);
  return result;
}
