/** From the runs of a table to what the builder takes: a timetable if the stations have coordinates, else a sketch. */
import { routeOf, type Sketch, type Timetable } from "../../building/runs.js";
import { mendStrayStops } from "../../building/stations/strayStops.js";
import { listOf, quote, throwIfAny } from "../../core/model/errors.js";
import { DefaultMap, groupBy } from "../../core/model/collections.js";
import { planeAround } from "../../core/model/projection.js";
import { nameKey, spellingWarnings } from "./names.js";
import { placeStops } from "./placeStops.js";
import { inRunningOrder, isAlphabetical } from "./runningOrder.js";
import { dropLinesFromNames, revisitWarnings, stationKeys } from "./sameStation.js";
import type { Call, Draft, TypedRun } from "./shapes/shape.js";
import type { Table } from "./table.js";

export function sourceOfDraft(table: Table, draft: Draft): Timetable | Sketch {
  const runs = withoutShortLines(table, draft);
  const calls = [...new Set(runs.flatMap((run) => run.calls))].sort((a, b) => a.row.number - b.row.number);
  if (!draft.coordinates) addPositionsOfAnnex(table, calls);
  dropLinesFromNames(table, runs, calls);
  const byLine = [...groupBy(runs, ({ line }) => line).values()].flat();
  if (calls.some(({ position }) => position)) {
    const stopOf = placeStops(table, calls, draft);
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
  const stations = groups.map(([{ name }]) => name);
  table.warnings.push(...revisitWarnings({ stations, paths }));
  return { stations, paths };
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
    throwIfAny(table.faults);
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
