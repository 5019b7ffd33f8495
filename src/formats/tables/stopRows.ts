/** A stop per row: line, station and coordinates, in running order. */
import { listOf, quote, throwIfAny } from "../../model/errors.js";
import type { Network, Position } from "../../model/instance.js";
import { parseDecimal } from "../cells.js";
import { mergeStops, type Place } from "../tracks/mergeStops.js";
import { networkFromRuns } from "../tracks/networkFromRuns.js";
import { planeAround } from "../tracks/plane.js";
import type { Run, Station } from "../tracks/run.js";
import { branchesOf } from "./branches.js";
import { nameKey } from "./stationOrder.js";
import { Table, withStopName, type Column, type Row } from "./table.js";

const COLUMNS: Column[] = [
  "line",
  "station",
  "latitude",
  "longitude",
  "color",
  "label",
  "sequence",
  "branch",
];

const MAX_METRES = 1e8;
const GRID_METRES = 1000;

export function readStopRows(header: Row, below: Row[], warnings: string[]): Network {
  const table = new Table(withStopName(header, below), below, COLUMNS, warnings);
  const placeOf = placesOf(table);
  const branches = branchesOf(table);
  throwIfAny(table.faults);

  scaleGrid(table, [...new Set(placeOf.values())], warnings);
  const plane = planeAround([...placeOf.values()].map(({ positions }) => positions[0]));
  const { stations, sequences } = mergeStops(
    branches.map(({ rows }) => rows.flatMap((row) => placeOf.get(row) ?? [])),
    plane,
  );
  const runs = branches.map(({ line, rows }, index): Run => {
    if (sequences[index].length < 2)
      table.fault(rows[0], "line", `line ${quote(line.id)} needs at least two stations`);
    return { line: line.id, way: "other", stations: sequences[index], tripCount: 1 };
  });
  throwIfAny(table.faults);

  nameStations(stations, warnings);
  const lines = [...new Set(branches.map(({ line }) => line))];
  const { network, expresses } = networkFromRuns({ stations, lines, runs, plane, oneWay: false });
  if (expresses.length > 0) {
    warnings.push(
      `These lines skip stations, and were put on the tracks through them: ${listOf(expresses.map(quote))}.`,
    );
  }
  return network;
}

/** A station's coordinates need to be given only once, unless its name stands for several places. */
function placesOf(table: Table): Map<Row, Place> {
  const placeOf = new Map<Row, Place>();
  const byName = new Map<string, Map<string, Place>>();
  const isBare = (row: Row) => table.cell(row, "latitude") + table.cell(row, "longitude") === "";
  for (const row of [...table.rows.filter((row) => !isBare(row)), ...table.rows.filter(isBare)]) {
    const name = table.cell(row, "station");
    const places = byName.get(nameKey(name)) ?? new Map<string, Place>();
    byName.set(nameKey(name), places);
    if (name === "") {
      table.fault(row, "station", "the station has no name");
    } else if (!isBare(row)) {
      const position = positionOf(table, row);
      const place = places.get(position.join()) ?? { id: name, name, positions: [position], kind: "typed" };
      places.set(position.join(), place);
      placeOf.set(row, place);
    } else if (places.size === 1) {
      placeOf.set(row, [...places.values()][0]);
    } else {
      table.fault(
        row,
        "latitude",
        `${quote(name)} needs coordinates: other rows give it ${places.size > 0 ? "several" : "none"}`,
      );
    }
  }
  return placeOf;
}

function positionOf(table: Table, row: Row): Position {
  const coordinate = (column: Column, maxDegrees: number, hemispheres: string[]) => {
    const cell = table.cell(row, column);
    const value = parseCoordinate(cell, hemispheres);
    // Columns "x" and "y" may hold Web Mercator metres.
    const max = isPlanar(table, column) ? MAX_METRES : maxDegrees;
    if (!(Math.abs(value) <= max))
      table.fault(row, column, `expected a number from -${max} to ${max}, found ${quote(cell)}`);
    return value;
  };
  return [coordinate("longitude", 180, ["E", "W"]), coordinate("latitude", 90, ["N", "S"])];
}

const isPlanar = (table: Table, column: Column): boolean => /^[xy]\b/i.test(table.headerOf(column));

/** As "-7.1", "-7.1°" or "7.1° W"; else NaN. */
function parseCoordinate(cell: string, [positive, negative]: string[]): number {
  const letter = cell.slice(-1).toUpperCase();
  const hasLetter = /^\d/.test(cell) && (letter === positive || letter === negative);
  const value = parseDecimal((hasLetter ? cell.slice(0, -1) : cell).replace(/ ?°? ?$/, ""));
  return hasLetter && letter === negative ? -value : value;
}

/** Small whole numbers under "x" and "y" are a sketch on a grid, which would be distorted if taken for degrees. */
function scaleGrid(table: Table, places: Place[], warnings: string[]): void {
  const isOnGrid = ({ positions }: Place) =>
    positions[0].every((value) => Number.isInteger(value) && Math.abs(value) <= 180);
  if (!isPlanar(table, "longitude") || !isPlanar(table, "latitude") || !places.every(isOnGrid)) return;
  for (const place of places)
    place.positions = place.positions.map(([x, y]) => [x * GRID_METRES, y * GRID_METRES]);
  warnings.push("The coordinates are small whole numbers, and were taken for a grid of kilometres.");
}

/** A station's id is its name, with a number where several have that name. */
function nameStations(stations: Station[], warnings: string[]): void {
  const uses = new Map<string, number>();
  const taken = new Set(stations.map(({ label }) => label));
  const repeated = new Set<string>();
  for (const station of stations) {
    let use = (uses.get(station.label) ?? 0) + 1;
    while (use > 1 && taken.has(`${station.label} (${use})`)) use++;
    uses.set(station.label, use);
    station.id = use > 1 ? `${station.label} (${use})` : station.label;
    if (use > 1) repeated.add(quote(station.label));
  }
  if (repeated.size > 0) {
    warnings.push(
      `These names stand at places far apart, each of which is a station of its own: ${listOf([...repeated])}.`,
    );
  }
}
