/** Where a name alone does not say which calls are at one station. */
import type { Sketch } from "../../building/runs.js";
import { groupBy } from "../../core/model/collections.js";
import { listOf, quote } from "../../core/model/errors.js";
import { nameKey, nameKeyAmong } from "./names.js";
import { isOnePlace } from "./placeStops.js";
import type { Call, TypedRun } from "./shapes/shape.js";
import { cellOf, meanOf, type Table } from "./table.js";

/** "Birch (M1)" and "Birch (M2)" become "Birch", unless their coordinates lie apart. */
export function dropLinesFromNames({ warnings }: Table, runs: TypedRun[], calls: Call[]): void {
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
export function stationKeys(table: Table, calls: Call[]): (call: Call) => string {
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

/** A ring or a turning loop ends at a station that it has called at, and a spur is left as it was entered. */
export function revisitWarnings({ paths, stations: names }: Sketch): string[] {
  const found = paths.flatMap(({ line, stations }) => {
    const firstAt = new Map([...stations.entries()].reverse().map(([at, station]) => [station, at]));
    return stations.flatMap((station, at) => {
      const first = firstAt.get(station) ?? at;
      const isRetraced = stations[at - 1] === stations[first + 1] || stations[at + 1] === stations[first - 1];
      const isOdd = first > 0 && first < at && at < stations.length - 1 && !isRetraced;
      return isOdd ? `${quote(line.id)} at ${quote(names[station])}` : [];
    });
  });
  const advice = "If those are two stations, name them differently.";
  return found.length > 0 ? [`A line calls twice, and so makes a loop: ${listOf(found)}. ${advice}`] : [];
}
