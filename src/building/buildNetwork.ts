/** From runs to a network: stations, then lines, then the legs between stations, then the tracks that they share. */
import { type Plane, planeAround } from "../core/model/projection.js";
import { countOf, invalidInput, listOf, quote } from "../core/model/errors.js";
import { groupBy } from "../core/model/collections.js";
import type { Instance, Line, Network } from "../core/model/instance.js";
import { lineColors } from "../colors/lineColors.js";
import { validateInstance } from "../core/model/validateInstance.js";
import type { BuildOptions } from "./buildOptions.js";
import type { Journey, Station } from "./journeys.js";
import { cutLegs } from "./legs/cutLegs.js";
import { guessLegs } from "./legs/guessLegs.js";
import {
  itineraryOf,
  joinPieces,
  keepOverhangs,
  offCourseWarnings,
  refuseEndlessRuns,
} from "./legs/itineraries.js";
import { dropUselessColors } from "./lines/colors.js";
import { groupRoutes } from "./lines/groupRoutes.js";
import type { GroupedLine } from "./lines/routeGroup.js";
import type { Route, Run, Stop, Timetable } from "./runs.js";
import { tieInterchanges } from "./stations/interchanges.js";
import { callAtLooseStations } from "./stations/looseStops.js";
import { mergeStops } from "./stations/mergeStops.js";
import { mendStrayStops } from "./stations/strayStops.js";
import { layTracks } from "./tracks/layTracks.js";
import { toNetwork } from "./tracks/toNetwork.js";
import { waysOf } from "./ways.js";

export interface Built<Kind extends Instance = Instance> {
  instance: Kind;
  /** The instance's lines, each with the routes that it was made of. */
  lines: GroupedLine[];
  /** Each grouping, omission and guess. */
  warnings: string[];
}

/** `given` is for a source whose routes are lines already. Takes time about linear in the length of the distinct legs. */
export function buildNetwork(
  timetable: Timetable,
  options: BuildOptions = {},
  given?: GroupedLine[],
): Built<Network> {
  const {
    name,
    credit,
    looseStops = [],
    walks = [],
    barredWalks = [],
    isTyped = false,
    isScheduled = false,
  } = timetable;
  const { isLiteral = false } = timetable;
  const plane = isLiteral ? AS_GIVEN : planeOf(timetable.runs);
  const { runs, warnings } = isTyped
    ? { runs: timetable.runs, warnings: [] }
    : mendStrayStops(timetable.runs, plane);

  const stopLists = [...runs, ...looseStops.map(({ stop }) => ({ stops: [stop] }))];
  const stations = isLiteral ? stationForEachStop(stopLists) : mergeStops(stopLists, plane, timetable);
  const stationOf = (stop: Stop) => stations.get(stop) as Station;

  const grouped = given
    ? { lines: given, warnings: [] }
    : isTyped
      ? typedLines(runs, options)
      : groupedLines(runs, stationOf, options);
  const { lines } = grouped;
  warnings.push(...grouped.warnings);
  const lineByRoute = new Map(lines.flatMap(({ line, routes }) => routes.map((route) => [route, line])));
  const lineOf = (route: Route) => lineByRoute.get(route) as Line;

  const wayOf = waysOf(runs);
  const itineraries = runs.map((run) =>
    itineraryOf(run, { line: lineOf(run.route), way: wayOf(run.route) }, stationOf, plane, isScheduled),
  );
  const mergeDistance = isLiteral ? 0 : (options.mergeDistance ?? (isTyped ? 0 : undefined));
  if (!isTyped || mergeDistance !== 0) refuseEndlessRuns(itineraries);
  if (isScheduled) warnings.push(...offCourseWarnings(itineraries));
  const loose = looseStops.map(({ stop, routes }) => ({
    anchor: stationOf(stop),
    lines: routes && new Set(routes.map(lineOf)),
  }));
  warnings.push(...callAtLooseStations(itineraries, loose));
  joinPieces(itineraries);
  const keepsAll = options.minShare === 0 && mergeDistance !== 0;
  if (!isScheduled || keepsAll)
    for (const itinerary of itineraries) keepOverhangs(itinerary, keepsAll, isScheduled);
  const journeys = cutLegs(itineraries);
  if (!isLiteral) guessLegs(journeys);
  if (isTyped)
    warnings.push(...expressWarnings(journeys.filter(isExpress).map(({ service }) => service.line)));
  const [listed, barred] = [walks, barredWalks].map((pairs) => walksBetween(pairs, stations));
  if (!isLiteral) warnings.push(...tieInterchanges(journeys, listed, barred));
  if (isTyped && !isLiteral) warnings.push(...nameByLabel(new Set(stations.values())));

  const laid = layTracks(journeys, { mergeDistance, minShare: options.minShare, isScheduled });
  if (laid.walks.length === 0) throw invalidInput("No route leads from one place to another.");
  warnings.push(...laid.warnings);
  const network = toNetwork(laid.walks, [...new Set(lineByRoute.values())], plane);
  if (name !== undefined) network.name = name;
  if (credit !== undefined) network.credit = credit;
  validateInstance(network);

  const drawn = new Set(network.lines);
  const idle = lines.filter(({ line }) => !drawn.has(line)).map(({ line }) => quote(line.id));
  if (idle.length > 0)
    warnings.push(`Left out: ${countOf(idle.length, "line")} with only one station (${listOf(idle)}).`);
  if (!isTyped && !given) {
    const colors = lineColors(network);
    for (const line of network.lines) line.color = colors.get(line.id);
  }
  return { instance: network, lines: lines.filter(({ line }) => drawn.has(line)), warnings };
}

/** For a literal timetable, in which nothing is measured. */
const AS_GIVEN: Plane = { toPoint: ([x, y]) => ({ x, y }), toPosition: ({ x, y }) => [x, y] };

function stationForEachStop(stopLists: { stops: Stop[] }[]): Map<Stop, Station> {
  const stops = [...new Set(stopLists.flatMap((list) => list.stops))];
  return new Map(
    stops.map((stop) => [stop, { id: stop.id, label: stop.name, point: AS_GIVEN.toPoint(stop.position) }]),
  );
}

function planeOf(runs: Run[]): Plane {
  const positions = runs.flatMap(({ stops, course }) =>
    stops.length > 0
      ? stops.map(({ position }) => position)
      : (course?.().filter((_, index, { length }) => index % 16 === 0 || index === length - 1) ?? []),
  );
  return planeAround(positions);
}

type Grouping = Omit<Built, "instance">;

function groupedLines(runs: Run[], stationOf: (stop: Stop) => Station, options: BuildOptions): Grouping {
  const patterns = new Map(
    [...groupBy(runs, ({ route }) => route)].map(([route, ofRoute]) => [
      route,
      ofRoute.map(({ stops, trips }) => ({
        stations: stops.map(stationOf).filter((station, step, all) => station !== all[step - 1]),
        trips,
      })),
    ]),
  );
  const { lines, warnings } = groupRoutes(patterns, options.group ?? "auto");
  return { lines, warnings: [...warnings, ...dropUselessColors(lines, options.colors ?? "auto")] };
}

/** A line for each route. */
export function typedLines(runs: { route: Route }[], { colors }: BuildOptions): Grouping {
  const lines = [...new Set(runs.map(({ route }) => route))].map((route) => {
    const { id, shortName, color } = route;
    const line = { id, ...(shortName && shortName !== id && { label: shortName }), ...(color && { color }) };
    return { line, routes: [route] };
  });
  return { lines, warnings: dropUselessColors(lines, colors ?? "feed") };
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
function nameByLabel(stations: Set<Station>): string[] {
  for (const station of stations) station.id = station.label;
  const repeated = [...groupBy(stations, ({ label }) => label)].filter(
    ([, namesakes]) => new Set(namesakes.map((station) => station.interchange ?? station)).size > 1,
  );
  if (repeated.length === 0) return [];
  const names = listOf(repeated.map(([label]) => quote(label)));
  return [`These names stand at places far apart, each of which is a station of its own: ${names}.`];
}

const isExpress = ({ service, legs }: Journey): boolean =>
  legs.some(({ to }) => !service.calls.has(to as Station));

export function expressWarnings(expresses: Line[]): string[] {
  const names = [...new Set(expresses)].map(({ id }) => quote(id));
  return names.length > 0
    ? [`These lines skip stations, and were put on the tracks through them: ${listOf(names)}.`]
    : [];
}
