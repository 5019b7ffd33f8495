/** From runs to a network: stations, then lines, then the legs between stations, then the tracks that they share. */
import { type Plane, planeAround } from "../core/model/projection.js";
import { countOf, invalidInput, listOf, quote } from "../core/model/errors.js";
import { groupBy, mapOfSets, withoutNulls } from "../core/model/collections.js";
import type { Line, Network } from "../core/model/instance.js";
import { lineColors } from "../colors/lineColors.js";
import { validateInstance } from "../core/model/validateInstance.js";
import type { BuildOptions, Route, Run, Stop, Timetable } from "./runs.js";
import type { Journey, Station } from "./journeys.js";
import { cutLegs } from "./legs/cutLegs.js";
import { guessLegs } from "./legs/guessLegs.js";
import {
  callAtLooseStations,
  itineraryOf,
  joinPieces,
  keepOverhangs,
  refuseEndlessRuns,
  warnOfStationsOffCourse,
} from "./legs/itineraries.js";
import { groupRoutes } from "./lines/groupRoutes.js";
import { tieInterchanges } from "./stations/interchanges.js";
import { mergeStops } from "./stations/mergeStops.js";
import { mendStrayStops } from "./stations/strayStops.js";
import { layTracks } from "./tracks/layTracks.js";
import { toNetwork } from "./tracks/toNetwork.js";
import { type Mode, MODE_FACTS, type Way } from "./modes.js";

/**
 * Gives the network, and its lines with the routes that each was made of. Each grouping, omission and guess is added to
 * `warnings`. Takes time about linear in the length of the distinct legs.
 */
export function buildNetwork(timetable: Timetable, options: BuildOptions = {}, warnings: string[] = []) {
  const { looseStops = [], walks = [], barredWalks = [], isTyped = false } = timetable;
  const plane = planeOf(timetable.runs);
  const runs = isTyped ? timetable.runs : mendStrayStops(timetable.runs, plane, warnings);

  const stations = mergeStops({ ...timetable, runs }, plane);
  const stationOf = (stop: Stop) => stations.get(stop) as Station;

  const lines = timetable.lines ?? groupRoutes(patternsOf(runs, stationOf), options, warnings);
  const lineByRoute = new Map(lines.flatMap(({ line, routes }) => routes.map((route) => [route, line])));
  const lineOf = (route: Route) => lineByRoute.get(route) as Line;

  const wayOf = waysOf(runs);
  const itineraries = runs.map((run) =>
    itineraryOf(run, lineOf(run.route), wayOf(run.route), run.stops.map(stationOf), plane),
  );
  const mergeDistance = options.mergeDistance ?? (isTyped ? 0 : undefined);
  if (!isTyped || mergeDistance !== 0) refuseEndlessRuns(itineraries);
  warnOfStationsOffCourse(itineraries, warnings);
  const loose = looseStops.map(({ stop, routes }) => ({
    anchor: stationOf(stop),
    lines: routes && new Set(routes.map(lineOf)),
  }));
  callAtLooseStations(itineraries, loose, warnings);
  joinPieces(itineraries);
  const keepsAll = options.minShare === 0 && mergeDistance !== 0;
  for (const itinerary of itineraries) keepOverhangs(itinerary, keepsAll);
  const journeys = cutLegs(itineraries);
  guessLegs(journeys);
  if (isTyped) warnOfExpresses(journeys.flatMap(expressLineOf), warnings);
  const stated = [walks, barredWalks].map((pairs) => walksBetween(pairs, stations));
  tieInterchanges(journeys, stated, warnings);
  if (isTyped) warnOfNamesakes(new Set(stations.values()), warnings);

  const laid = layTracks(journeys, { ...options, mergeDistance }, warnings);
  if (laid.length === 0) throw invalidInput("No route leads from one place to another.");
  const about = withoutNulls({ name: timetable.name, credit: timetable.credit });
  const network: Network = { ...toNetwork(laid, [...new Set(lineByRoute.values())], plane), ...about };
  validateInstance(network);

  const drawn = new Set(network.lines);
  const idle = lines.filter(({ line }) => !drawn.has(line)).map(({ line }) => quote(line.id));
  if (idle.length > 0)
    warnings.push(`Left out: ${countOf(idle.length, "line")} with only one station (${listOf(idle)}).`);
  if (!timetable.lines) {
    const colors = lineColors(network);
    for (const line of network.lines) line.color = colors.get(line.id);
  }
  return { instance: network, lines: lines.filter(({ line }) => drawn.has(line)) };
}

function planeOf(runs: Run[]): Plane {
  const positions = runs.flatMap(({ stops, course }) =>
    stops.length > 0
      ? stops.map(({ position }) => position)
      : (course?.().filter((_, index, { length }) => index % 16 === 0 || index === length - 1) ?? []),
  );
  return planeAround(positions);
}

function patternsOf(runs: Run[], stationOf: (stop: Stop) => Station) {
  const patternOf = ({ stops, trips }: Run) => ({
    stations: stops.map(stationOf).filter((station, step, all) => station !== all[step - 1]),
    trips,
  });
  return new Map([...groupBy(runs, ({ route }) => route)].map(([route, own]) => [route, own.map(patternOf)]));
}

/** Walks may name stations, or platforms that no run uses. */
function walksBetween(walks: [Stop, Stop][], stations: Map<Stop, Station>): [Station, Station][] {
  const byTop = new Map([...stations].map(([stop, station]) => [stop.parent ?? stop, station]));
  return walks.flatMap((walk) => {
    const [from, to] = walk.map((stop) => byTop.get(stop.parent ?? stop));
    return from && to ? [[from, to] as [Station, Station]] : [];
  });
}

/** Where several stations have one name, `toNetwork` numbers their ids. */
function warnOfNamesakes(stations: Set<Station>, warnings: string[]): void {
  const repeated = [...groupBy(stations, ({ label }) => label)].filter(
    ([, namesakes]) => new Set(namesakes.map((station) => station.interchange ?? station)).size > 1,
  );
  const names = listOf(repeated.map(([label]) => quote(label)));
  if (names)
    warnings.push(`These names stand at places far apart, each of which is a station of its own: ${names}.`);
}

export function warnOfExpresses(expresses: Line[], warnings: string[]): void {
  const names = listOf([...new Set(expresses)].map(({ id }) => quote(id)));
  if (names) warnings.push(`These lines skip stations, and were put on the tracks through them: ${names}.`);
}

/** Its line, if it passes a station without calling. */
const expressLineOf = ({ service, legs }: Journey): Line[] =>
  legs.some(({ to }) => !service.calls.has(to as Station)) ? [service.line] : [];

/** Trams that make this many of the trains' hops, from platform to platform, run on the railway. */
const HOPS_OF_A_TRAM_TRAIN = 3;

function waysOf(runs: Run[]): (route: Route) => Way {
  const hopsOf = (mode: Mode) =>
    runs
      .filter(({ route }) => route.mode === mode)
      .flatMap(({ route, stops }) => stops.slice(1).map((to, step) => ({ route, from: stops[step], to })));
  const trainHops = mapOfSets<Stop, Stop>();
  for (const { from, to } of hopsOf("rail")) trainHops.of(from).add(to);
  const shared = hopsOf("tram").filter(({ from, to }) => trainHops.get(from)?.has(to));
  const agencies = [...groupBy(shared, ({ route }) => route.agency)]
    .filter(([, hops]) => new Set(hops.map(({ from }) => from)).size >= HOPS_OF_A_TRAM_TRAIN)
    .map(([agency]) => agency);
  return ({ mode, agency }) => (mode === "tram" && agencies.includes(agency) ? "rail" : MODE_FACTS[mode].way);
}
