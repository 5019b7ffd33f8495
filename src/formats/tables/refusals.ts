/** Why a table is not read: it can be read in several ways, or in none. */
import { type Fault, invalidInput, listOf, quote, UncrossError } from "../../core/model/errors.js";
import { type ReadOptions, TABLE_SHAPES } from "../reading.js";
import type { Candidate } from "./candidates.js";
import type { Outline } from "./checks.js";
import { knownHeadersIn } from "./frames.js";
import type { KeyRole } from "./shapes/shape.js";
import { type Column, columnsCalled, columnsOf, type Row } from "./table.js";
import { POINTS, SEARCH } from "./tuning.js";

const NAMES_SHOWN = 4;

/** Whether no option tells two readings apart, or they differ only in names, such as those of a line's id and of its label. */
function isSameMap(a: Candidate, b: Candidate): boolean {
  const hasSame = (role: KeyRole) => a.shape === b.shape && a.keys.get(role) === b.keys.get(role);
  const [one, other] = [a.outline, b.outline];
  // Names in two languages seldom have just the same namesakes.
  if (hasSame("line"))
    return hasSame("station") || Math.abs(Math.log(one.stations.size / other.stations.size)) < 0.1;
  const sizesOf = ({ lines, stations }: Outline) =>
    [stations.size, ...lines.map(({ hops }) => hops.size)].join();
  return sizesOf(one) === sizesOf(other) && (a.shape === b.shape || one.lines[0].id === other.lines[0].id);
}

/** The options that choose a candidate. A column is named only if the rivals differ in it. */
function optionsFor({ shape, keys }: Candidate, rivals: Candidate[]): Record<string, string> {
  const options: Record<string, string> = { shape };
  for (const role of ["line", "station"] as const) {
    const column = keys.get(role);
    if (column && rivals.some((rival) => rival.shape === shape && rival.keys.get(role) !== column))
      options[`${role}Field`] = column.name;
  }
  return options;
}

function choiceFault(words: string, retryWith: NonNullable<Fault["retryWith"]>): Fault {
  const flags = Object.entries(retryWith).map(([option, value]) => {
    const text = [value].flat().join();
    return `--${option.replace(/[A-Z]/, "-$&").toLowerCase()} ${/^[\w-]+$/.test(text) ? text : quote(text)}`;
  });
  return { place: "", message: `${words}: ${flags.join(" ")}`, retryWith };
}

function question(choices: Fault[]): UncrossError {
  const message = "The table can be read in more than one way. Say which is meant:";
  return new UncrossError("INVALID_INPUT", [{ place: "", message }, ...choices]);
}

/** Throws if another map is nearly as good as the best one, and the headers do not settle it. */
export function askIfClose(candidates: Candidate[]): void {
  const [best] = candidates;
  const close = candidates.filter(
    ({ points, headerPoints }) => points >= best.points - POINTS.close && headerPoints >= best.headerPoints,
  );
  const maps = close.filter((one, at) => !close.slice(0, at).some((other) => isSameMap(one, other)));
  const choices = maps.map((candidate) => {
    const { lines, stations } = candidate.outline;
    const some = (names: string[]) =>
      names.slice(0, NAMES_SHOWN).map(quote).join(", ") + (names.length > NAMES_SHOWN ? " …" : "");
    const found = `the lines ${some(lines.map(({ id }) => id))} and the stations ${some([...stations.keys()])}`;
    return choiceFault(`As ${TABLE_SHAPES[candidate.shape]}, it has ${found}`, optionsFor(candidate, maps));
  });
  if (choices.length > 1) throw question(choices);
}

export function askAboutColumns(doubtful: Column[], { shape }: Candidate, options: ReadOptions): void {
  if (doubtful.length === 0) return;
  const names = doubtful.map(({ name }) => name);
  const shown = listOf(names.map(quote));
  const ignoreColumns = [...(options.ignoreColumns ?? []), ...names];
  throw question([
    choiceFault(`The marks under ${shown} are about something else`, { ignoreColumns }),
    choiceFault(`The marks under ${shown} are those of a line`, { shape }),
  ]);
}

/** Throws if an option names a column that is not there. */
export function checkNamedColumns(columns: Column[], options: ReadOptions): void {
  for (const place of ["lineField", "stationField", "colorField", "ignoreColumns"] as const) {
    const missing = [options[place] ?? []].flat().find((name) => columnsCalled(columns, name).length === 0);
    if (missing === undefined) continue;
    const message = `there is no column ${quote(missing)}. The columns are ${listOf(columns.map(({ name }) => quote(name)))}`;
    throw invalidInput(message, place);
  }
}

/** Says what the likeliest header lacks. */
export function notATable(rows: Row[], options: ReadOptions): UncrossError {
  const top = rows.slice(0, SEARCH.rowsAboveHeader);
  const header = top.toSorted((a, b) => knownHeadersIn(b) - knownHeadersIn(a)).at(0);
  const columns = columnsOf(header, []);
  checkNamedColumns(columns, options);
  if (options.shape)
    return invalidInput(`the table cannot be read as ${TABLE_SHAPES[options.shape]}`, "shape");

  const hasEnds = columns.some((column) => column.says("from", "to") === 1);
  const needed = hasEnds ? (["line", "from", "to"] as const) : (["line", "station"] as const);
  const missing = needed.filter((role) => !columns.some((column) => column.says(role) === 1));
  if (header && missing.length === 1 && knownHeadersIn(header) >= 2) {
    const [role] = missing;
    const advice = /from|to/.test(role) ? "" : `. If it has another word for it, give --${role}-field`;
    return invalidInput(`this header has no column for ${quote(role)}${advice}`, `row ${header.number}`);
  }
  if (header && missing.length === 0 && header === rows.at(-1))
    return invalidInput("there are no rows under this header", `row ${header.number}`);
  return invalidInput(
    `The input is not JSON, a GTFS feed or a table that can be read. It starts with ${quote(rows.at(0)?.cells.join(", "))}. ` +
      'A table needs lines and their stations, such as columns "line" and "station", or a column "station" and one of marks for each line. --shape says which it is.',
  );
}
