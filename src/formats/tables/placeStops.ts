/** Which calls are at one station: those of one name close together, and those of any name at the very same spot. */
import type { Stop } from "../../building/runs.js";
import { groupBy, mapOfLists } from "../../core/model/collections.js";
import { listOf, quote, throwIfAny } from "../../core/model/errors.js";
import type { Position } from "../../core/model/instance.js";
import { fromMercator, type Plane, planeAround } from "../../core/model/projection.js";
import { between, distance } from "../../geometry/point.js";
import { nameKeyAmong, spellingWarnings } from "./names.js";
import type { Call, Draft, TypedRun } from "./shapes/shape.js";
import type { Table } from "./table.js";

const GRID_METRES = 1000;
const SAME_STATION_METRES = 200;
const MAX_NAMESAKES_COMPARED = 50;

export function isOnePlace(calls: Call[]): boolean {
  const positions = calls.flatMap(({ position }) => (position ? [position] : []));
  const points = positions.map(planeAround(positions).toPoint);
  return points.every((point) => distance(point, points[0]) <= SAME_STATION_METRES);
}

export function placeStops(table: Table, calls: Call[], { runs, coordinates }: Draft): Map<Call, Stop> {
  if (coordinates?.isPlanar) scaleGrid(table, calls);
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
  for (const call of calls) {
    const { name, position } = call;
    if (!position) continue;
    const spot = crowded.has(position.join()) ? `${position.join()} ${nameKey(name)}` : position.join();
    const namesakes = byName.of(nameKey(name));
    const firstName = namesakes.find((other) => isNear(other.position, position))?.name ?? name;
    const stop = bySpot.get(spot) ?? { id: firstName, name: firstName, position };
    if (namesakes.length < MAX_NAMESAKES_COMPARED && !namesakes.includes(stop)) namesakes.push(stop);
    bySpot.set(spot, stop);
    stopOf.set(call, stop);
  }
  const unplaced = calls.filter(({ position }) => !position);
  const unknown = new Set(unplaced.map(({ name }) => nameKey(name)).filter((key) => !byName.has(key)));
  // A few stations without any coordinates do not spoil the map.
  const guessed =
    2 * unknown.size > byName.size ? [] : runs.flatMap((run) => placeAlong(run, nameKey, byName, plane));
  if (guessed.length > 0)
    table.warnings.push(`For want of coordinates, put in line with their neighbours: ${listOf(guessed)}.`);
  // A station's coordinates need to be given only once, unless its name stands for several places.
  for (const call of unplaced) {
    const known = byName.get(nameKey(call.name));
    const message = `${quote(call.name)} needs coordinates: other rows give it ${known ? "several" : "none"}`;
    if (known?.every(({ position }) => isNear(position, known[0].position))) stopOf.set(call, known[0]);
    else table.fault(call.row, coordinates?.column, message);
  }
  throwIfAny(table.faults);
  table.warnings.push(...spellingWarnings([...stopOf].map(([call, stop]) => [call.name, stop.name])));
  return stopOf;
}

/** Spaces a run's unknown stations evenly between the known ones, or in line beyond the last two. Gives their names. */
function placeAlong(
  { calls }: TypedRun,
  nameKey: (name: string) => string,
  byName: Map<string, Stop[]>,
  plane: Plane,
): string[] {
  const known = calls.flatMap(({ name, position = byName.get(nameKey(name))?.[0].position }, at) =>
    position ? { at, point: plane.toPoint(position) } : [],
  );
  let next = 1;
  return calls.flatMap(({ name, row }, at) => {
    if (known.length < 2 || byName.has(nameKey(name))) return [];
    while (next < known.length - 1 && known[next].at < at) next++;
    const [a, b] = [known[next - 1], known[next]];
    const position = plane.toPosition(between(a.point, b.point, (at - a.at) / (b.at - a.at)));
    byName.set(nameKey(name), [{ id: name, name, position }]);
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
