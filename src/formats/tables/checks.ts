/**
 * How good a reading is, whatever its shape. Real lines share stations, have several, seldom call at one twice, and
 * are not named like their stations; a table that is read the wrong way fails in one of these, or leaves out a part
 * of itself. Each check gives a share, mostly from 0 to 1, which `WEIGHTS` turns into points.
 */
import { groupBy, pairwise } from "../../core/model/collections.js";
import { lineLikeness } from "../../words/lookUp.js";
import { findCoordinates } from "./details.js";
import { isNoName, isOtherHeader, isWay } from "./names.js";
import { type Column, type Draft, filledCells, type KeyRole, type Row, type Table } from "./table.js";
import { HEADER_FIT, SEARCH, WEIGHTS } from "./tuning.js";
import { isNumber, meanOf, usesIn } from "../cells.js";
import { knownHeadersIn } from "./frames.js";

export type Outline = ReturnType<typeof outlineOf>;

/**
 * What a reading has found, by name: its lines, how many of them each station and each hop has, and the share of calls
 * at a station at which the run has called before.
 */
export function outlineOf({ runs }: Draft) {
  const namesOf = (calls: { name: string }[]) => calls.map(({ name }) => name).filter(Boolean);
  const hopsAlong = (names: string[]) =>
    pairwise(names).flatMap((hop) => (hop[0] === hop[1] ? [] : hop.sort().join("\n")));
  const lines = [...groupBy(runs, ({ line }) => line.id)].map(([id, ofLine]) => {
    const lists = ofLine.map(({ calls }) => namesOf(calls));
    return { id, stations: new Set(lists.flat()), hops: new Set(lists.flatMap(hopsAlong)) };
  });
  const usesOf = (key: "stations" | "hops") => usesIn(lines.map((line) => line[key]));
  // A ring names its first station again.
  const isRing = (names: string[]) => names.length > 3 && names[0] === names.at(-1);
  const repeatsIn = (names: string[]) =>
    (names.length - new Set(names).size - Number(isRing(names))) / Math.max(1, names.length);
  const repeats = meanOf(runs, ({ calls }) => repeatsIn(namesOf(calls)));
  return { lines, stations: usesOf("stations"), hops: usesOf("hops"), repeats };
}

/** The column that has each role. */
export type Keys = Map<KeyRole, Column>;

/** How far a column's header speaks for a role, from -1 to 1. */
export function headerFit(column: Column, role: KeyRole, { columns }: Table): number {
  const { meaning } = column;
  const others = columns.slice(0, SEARCH.columns);
  if (isWay(column)) return role === "station" ? 1 : -1;
  // Stations may be numbered, but a column of names beside the numbers is the better one.
  const holdsIds = ({ numbers, header }: Column) => numbers > 0.5 || /[ _]id$/i.test(header);
  const hasNames = others.some((other) => other.says("station", "name") && !holdsIds(other));
  if (role === "station" && holdsIds(column) && hasNames) return HEADER_FIT.unknown;
  if (meaning?.role === role) {
    const better = others.filter((other) => other.says(role) && (other.meaning?.rank ?? 0) < meaning.rank);
    return meaning.strength + HEADER_FIT.outranked * Math.min(1, better.length);
  }
  const kindred = {
    line: column.says("name", "label") || lineLikeness(column.header) === 1,
    station: column.says("name", "via"),
    from: column.says("station"),
    to: column.says("station"),
  }[role];
  const isTaken = others.some((other) => other.says(role) === 1 && (role !== "station" || other.numbers < 1));
  if (kindred && !isTaken) return HEADER_FIT.kindred;
  if (meaning) return kindred || column.says("number", "color") ? HEADER_FIT.unknown : -meaning.strength;
  const hasKnownHeaders = others.some((other) => other.says("line", "station", "from") === 1);
  return column.header && hasKnownHeaders ? HEADER_FIT.unknown : 0;
}

/** Each check's points. */
export function judge(table: Table, keys: Keys, draft: Draft, outline: Outline): typeof WEIGHTS {
  const { lines, stations, hops, repeats } = outline;
  const isShared = (key: "stations" | "hops") =>
    meanOf(lines, (one) => [...one[key]].some((item) => outline[key].get(item) !== 1));
  const rings = Math.max(0, hops.size + 1 - stations.size);
  // Under headers that leave no doubt, a fault is the table's, and must not drive us to another reading.
  const faults = [...keys].every(([role, column]) => column.says(role) === 1) ? 0 : table.faults.length;

  const shares = {
    headers: [...keys].reduce((sum, [role, column]) => sum + headerFit(column, role, table), 0),
    names: namedLikeLines(keys, outline),
    layout: draft.layout ?? 0,
    sharing: (2 * isShared("stations") + isShared("hops")) / 3,
    noNames: unfitNames(outline),
    // By the root, since even a few of these are a bad sign.
    shortLines: Math.sqrt(meanOf(lines, (one) => one.stations.size < 2)),
    faults: Math.sqrt(Math.min(1, faults / table.rows.length)),
    tangle: repeats + Math.min(1, rings / Math.max(1, stations.size)),
    pieces: 1 - lines.length / draft.runs.length,
    fewStations: Math.max(0, 1 - stations.size / lines.length),
    leftOut: columnsLeftOut(table, keys, outline) + rowsLeftOut(table, outline),
  };
  for (const check of Object.keys(shares) as (keyof typeof WEIGHTS)[]) shares[check] *= WEIGHTS[check];
  return shares;
}

/** How much more the lines are named like lines than the stations are. A header vouches for the names under it. */
function namedLikeLines(keys: Keys, { lines, stations }: Outline): number {
  const [line, station] = [keys.get("line"), keys.get("station")];
  const likeness = (id: string) => {
    if (!isNumber(id)) return lineLikeness(id);
    // One number all through a column is no line.
    if (lines.length === 1) return -1;
    return (line?.index ?? 0) < SEARCH.columnsWithLineNumbers ? lineLikeness(id) : 0;
  };
  const ofLines = line?.says("line") === 1 ? 1 : meanOf(lines, ({ id }) => likeness(id));
  if (keys.has("from") || (station?.says("station") === 1 && station.numbers < 1)) return ofLines;
  return ofLines - meanOf([...stations.keys()], (name) => isNumber(name) || lineLikeness(name));
}

function unfitNames({ lines, stations }: Outline): number {
  // A line may be called "X".
  const isUnfit = (name: string) => (isNoName(name) && !/^[A-Z]$/.test(name)) || isOtherHeader(name);
  const ofStations = meanOf([...stations.keys()], (name) => isNoName(name) || isOtherHeader(name));
  return ofStations + meanOf(lines, ({ id }) => isUnfit(id) || (stations.has(id) && !isNumber(id)));
}

/** For columns that have more of the stations, that are headed as lines or stations, or that hold coordinates. */
function columnsLeftOut(table: Table, keys: Keys, { stations }: Outline): number {
  const unused = table.unused.slice(0, SEARCH.columns).filter((column) => !column.says("remark"));
  const shares = unused.map(({ values }) => {
    const known = [...values].filter((cell) => stations.has(cell) && !isNumber(cell)).length;
    return known < values.size ? Math.min(1, (2 * known) / Math.max(1, stations.size)) : 0;
  });
  const isLost = (role: KeyRole) =>
    !keys.get(role)?.says(role) && unused.some((column) => column.says(role) === 1 && column.numbers < 1);
  const losesHeader = isLost("line") || isLost("station") || (isLost("from") && isLost("to"));
  return Math.max(0, ...shares) + (Number(losesHeader) + Number(!!findCoordinates(unused))) / 2;
}

/** A title is narrower than its table and names none of its stations. Above a known header, anything may stand. */
function rowsLeftOut({ frame: { above, header, rows } }: Table, { stations }: Outline): number {
  const first = header ?? rows[0];
  const wide = above.filter((row) => filledCells(row).length > 1);
  const isData = ({ cells }: Row) =>
    cells.length >= first.cells.length || cells.some((cell) => stations.has(cell));
  return wide.length / SEARCH.rowsAboveHeader + Number(knownHeadersIn(first) < 2 && wide.some(isData));
}
