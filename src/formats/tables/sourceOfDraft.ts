/** From the runs of a table to what the builder takes: a timetable if the stations have coordinates, else a sketch. */
import { routeOf, type Sketch, type Stop, type Timetable } from "../../building/runs.js";
import { mendStrayStops } from "../../building/stations/strayStops.js";
import { DefaultMap, getOrInsert, groupBy, mapOfLists } from "../../core/model/collections.js";
import { listOf, quote } from "../../core/model/errors.js";
import type { Position } from "../../core/model/instance.js";
import { fromMercator, type Plane, planeAround } from "../../core/model/projection.js";
import { between, distance } from "../../geometry/point.js";
import { nameKey, nameKeyAmong, spellingWarnings } from "./names.js";
import { inRunningOrder, isAlphabetical } from "./stationOrder.js";
import { type Call, cellOf, type Draft, type Table, type TypedRun } from "./table.js";
import { meanOf } from "../cells.js";

const GRID_METRES = 1000;
const SAME_STATION_METRES = 200;
const MAX_NAMESAKES_COMPARED = 50;

export function sourceOfDraft(table: Table, draft: Draft): Timetable | Sketch {
  const runs = withoutShortLines(table, draft);
  const calls = [...new Set(runs.flatMap((run) => run.calls))].sort((a, b) => a.row.number - b.row.number);
  if (!table.coordinates) addPositionsOfAnnex(table, calls);
  dropLinesFromNames(table, runs, calls);
  const byLine = [...groupBy(runs, ({ line }) => line).values()].flat();
  if (calls.some(({ position }) => position)) {
    const stopOf = placeStops(table, calls, draft.runs);
    const routes = new DefaultMap(routeOf);
    const placed = byLine.map((run) => {
      const stops = run.calls.flatMap((call) => stopOf.get(call) ?? []);
      return { route: routes.of(run.line), stops, trips: 1, oneWay: false };
    });
    const lines = [...routes].map(([line, route]) => ({ line, routes: [route] }));
    const plane = planeAround([...stopOf.values()].map(({ position }) => position));
    const mended = mendStrayStops(placed, plane, table.warnings);
    const ordered = draft.order === "stated" ? mended : inRunningOrder(mended, draft.order, table.warnings);
    return { runs: ordered, lines, isTyped: true };
  }

  const sorted = draft.order === "stated" ? [] : runs.filter((run) => isAlphabetical(run.calls));
  if (sorted.length > 0) {
    table.warnings.push(
      `The stations of ${listOf(sorted.map(({ line }) => quote(line.id)))} are in the order of the alphabet, which was taken for their running order. Add coordinates or a column "sequence" if it is not.`,
    );
  }
  const inRuns = runs.flatMap((run) => run.calls);
  const groups = [...groupBy(inRuns, stationKeys(table, calls)).values()];
  const numbers = new Map(groups.flatMap((group, at) => group.map((call) => [call, at])));
  const renamed = groups.flatMap((group) => group.map(({ name }) => [name, group[0].name] as const));
  table.warnings.push(...spellingWarnings(renamed));
  const paths = byLine.map((run) => {
    const stations = run.calls.flatMap((call) => numbers.get(call) ?? []);
    return { line: run.line, stations: stations.filter((station, at) => station !== stations[at - 1]) };
  });
  return { stations: groups.map(([{ name }]) => name), paths };
}

/** A list of stations also names lines that only touch it. Elsewhere, a line of one station is a slip. */
function withoutShortLines(table: Table, { runs, order }: Draft): TypedRun[] {
  const keyOf = ({ name, position }: Call) => `${nameKey(name)} ${position?.join()}`;
  const isLong = ({ calls }: TypedRun) => calls.some((call) => keyOf(call) !== keyOf(calls[0]));
  const [long, short] = [runs.filter(isLong), runs.filter((run) => !isLong(run))];
  if (order !== "shared" || long.length === 0) {
    for (const { line, calls } of short) {
      const row = calls.at(0)?.row ?? table.rows[0];
      table.fault(row, undefined, `line ${quote(line.id)} needs at least two stations`);
    }
    table.throwFaults();
  }
  const ids = listOf(short.map(({ line }) => quote(line.id)));
  if (ids) table.warnings.push(`These lines have only one station, and were left out: ${ids}.`);
  return long;
}

function addPositionsOfAnnex({ annex: { positions }, warnings }: Table, calls: Call[]): void {
  if (!positions) return;
  const missing = calls.filter(({ name }) => !positions.has(nameKey(name)));
  const names = listOf([...new Set(missing.map(({ name }) => quote(name)))]);
  if (names) warnings.push(`The coordinates on another sheet were not used: it lacks ${names}.`);
  else for (const call of calls) call.position = positions.get(nameKey(call.name));
}

/** "Birch (M1)" and "Birch (M2)" become "Birch", unless their coordinates lie apart. */
function dropLinesFromNames({ warnings }: Table, runs: TypedRun[], calls: Call[]): void {
  const ids = new Set(runs.map(({ line }) => nameKey(line.id)));
  const isLine = (part: string) => ids.has(nameKey(part));
  const stemOf = ({ name }: Call) => {
    const [, stem = "", note = ""] = /^(.+?) ?[(（[]([^(（[]+)[)）\]]$/.exec(name) ?? [];
    return stem && note.split(/[,/+&]/).every(isLine) ? stem : name;
  };
  const isOne = (group: Call[]) => group.some(({ name }) => name !== group[0].name) && isOnePlace(group);
  const joined = [...groupBy(calls, stemOf)].filter(([, group]) => isOne(group));
  for (const [stem, group] of joined) for (const call of group) call.name = stem;
  if (joined.length > 0)
    warnings.push(
      `Names that differ only by a line in brackets were taken for one station: ${listOf(joined.map(([stem]) => quote(stem)))}. Leave out the brackets to keep them apart.`,
    );
}

/**
 * Without coordinates, what tells a call's station: its name, and its id if a column has those of stations. Where most
 * interchanges have several, they are the ids of platforms, or each line's own.
 */
function stationKeys(table: Table, calls: Call[]): (call: Call) => string {
  const keyOfName = nameKeyAmong(calls.map(({ name }) => name));
  const byName = ({ name }: Call) => keyOfName(name);
  const column = table.unused.find(
    (column) =>
      column.says("station") > 0 &&
      column.cells.every((cell) => /\d|^[A-Z]+$/.test(cell)) &&
      new Set(calls.map((call) => `${byName(call)} ${cellOf(call.row, column)}`)).size === column.values.size,
  );
  if (!column) return byName;
  const idOf = ({ row }: Call) => cellOf(row, column);
  const repeated = [...groupBy(calls, byName).values()].filter(({ length }) => length > 1);
  const hasSeveral = (group: Call[]) => group.some((call) => idOf(call) !== idOf(group[0]));
  const names = listOf(repeated.filter(hasSeveral).map(([{ name }]) => quote(name)));
  if (names === "") return byName;
  const isOfStations = meanOf(repeated, hasSeveral) <= 0.5;
  const outcome = isOfStations
    ? "so each is a station of its own. --ignore-columns makes them one"
    : "and were taken for one station all the same. Name them differently if they are not";
  table.warnings.push(`Namesakes differ in column ${quote(column.name)} (${names}), ${outcome}.`);
  if (isOfStations) table.use(column, "station id");
  return isOfStations ? idOf : byName;
}

function isOnePlace(calls: Call[]): boolean {
  const positions = calls.flatMap(({ position }) => (position ? [position] : []));
  const points = positions.map(planeAround(positions).toPoint);
  return points.every((point) => distance(point, points[0]) <= SAME_STATION_METRES);
}

/** Which calls are at one station: those of one name close together, and those of any name at the very same spot. */
function placeStops(table: Table, calls: Call[], runs: TypedRun[]): Map<Call, Stop> {
  if (table.coordinates?.isPlanar) scaleGrid(table, calls);
  mendSwappedAxes(table, calls);
  const plane = planeAround(calls.flatMap(({ position }) => (position ? [position] : [])));
  const isNear = (a: Position, b: Position) =>
    distance(plane.toPoint(a), plane.toPoint(b)) <= SAME_STATION_METRES;
  // With coarse coordinates, two stations of one line can share a spot.
  const spots = runs.flatMap((run) => [...groupBy(run.calls, ({ position }) => position?.join())]);
  const crowded = new Set(
    spots.flatMap(([spot, there]) => (there.some(({ name }) => name !== there[0].name) ? spot : [])),
  );

  const nameKey = nameKeyAmong(calls.map(({ name }) => name));
  const stopOf = new Map<Call, Stop>();
  const bySpot = new Map<string, Stop>();
  const byName = mapOfLists<string, Stop>();
  const stopsCalled = (name: string) => byName.of(nameKey(name));
  for (const call of calls) {
    const { name, position } = call;
    if (!position) continue;
    const spot = crowded.has(position.join()) ? `${position.join()} ${nameKey(name)}` : position.join();
    const namesakes = stopsCalled(name);
    const firstName = namesakes.find((other) => isNear(other.position, position))?.name ?? name;
    const stop = getOrInsert(bySpot, spot, () => ({ id: firstName, name: firstName, position }));
    if (namesakes.length < MAX_NAMESAKES_COMPARED && !namesakes.includes(stop)) namesakes.push(stop);
    stopOf.set(call, stop);
  }
  const unplaced = calls.filter(({ position }) => !position);
  const unknown = new Set(unplaced.map(({ name }) => nameKey(name)).filter((key) => !byName.has(key)));
  // A few stations without any coordinates do not spoil the map.
  const guessed =
    2 * unknown.size > byName.size ? [] : runs.flatMap((run) => placeAlong(run, stopsCalled, plane));
  if (guessed.length > 0)
    table.warnings.push(`For want of coordinates, put in line with their neighbours: ${listOf(guessed)}.`);
  // A station's coordinates need to be given only once, unless its name stands for several places.
  for (const call of unplaced) {
    const known = stopsCalled(call.name);
    const message = `${quote(call.name)} needs coordinates: other rows give it ${known.length > 0 ? "several" : "none"}`;
    const isOne = known.length > 0 && known.every(({ position }) => isNear(position, known[0].position));
    if (isOne) stopOf.set(call, known[0]);
    else table.fault(call.row, table.coordinates?.column, message);
  }
  table.throwFaults();
  table.warnings.push(...spellingWarnings([...stopOf].map(([call, stop]) => [call.name, stop.name])));
  return stopOf;
}

/** Spaces a run's unknown stations evenly between the known ones, or in line beyond the last two. Gives their names. */
function placeAlong({ calls }: TypedRun, stopsCalled: (name: string) => Stop[], plane: Plane): string[] {
  const known = calls.flatMap(({ name, position = stopsCalled(name).at(0)?.position }, at) =>
    position ? { at, point: plane.toPoint(position) } : [],
  );
  let next = 1;
  return calls.flatMap(({ name, row }, at) => {
    if (known.length < 2 || stopsCalled(name).length > 0) return [];
    while (next < known.length - 1 && known[next].at < at) next++;
    const [a, b] = [known[next - 1], known[next]];
    const position = plane.toPosition(between(a.point, b.point, (at - a.at) / (b.at - a.at)));
    stopsCalled(name).push({ id: name, name, position });
    return `${quote(name)} (row ${row.number})`;
  });
}

/** Small whole numbers under "x" and "y" are a sketch on a grid, which would be distorted if taken for degrees. */
function scaleGrid(table: Table, calls: Call[]): void {
  const isSmall = (value: number) => Number.isInteger(value) && Math.abs(value) <= 180;
  if (!calls.every(({ position = [] }) => position.every(isSmall))) return;
  for (const call of calls)
    call.position &&= fromMercator([call.position[0] * GRID_METRES, call.position[1] * GRID_METRES]);
  table.warnings.push("The coordinates are small whole numbers, and were taken for a grid of kilometres.");
}

/** No lines run south of Cape Horn or north of the North Cape, but for the buses of Longyearbyen. */
const isSettled = ([longitude, latitude]: Position) =>
  Math.abs(longitude) <= 180 &&
  ((latitude > -56 && latitude < 72) || Math.hypot(longitude - 15.6, latitude - 78.2) < 0.3);

/** Swapped, much of the Americas lies in Antarctica, and India in the Arctic. Elsewhere the numbers cannot show it. */
function mendSwappedAxes(table: Table, calls: Call[]): void {
  const swapped = ([x, y]: Position): Position => [y, x];
  const placed = calls.flatMap(({ name, row, position }) => (position ? { name, row, position } : []));
  if (!placed.every(({ position }) => !isSettled(position) && isSettled(swapped(position)))) return;
  for (const call of calls) call.position &&= swapped(call.position);
  const [{ name, row, position }] = placed;
  table.warnings.push(
    `Latitude and longitude are swapped, and were read the other way round: ${quote(name)} (row ${row.number}) would lie at latitude ${position[1]}.`,
  );
}
