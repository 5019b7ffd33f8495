/** Reads a table by the best of its candidates, unless that is too poor or another is too close. */
import { type Fault, invalidInput, listOf, quote, UncrossError } from "../../core/model/errors.js";
import { type Content, type Field, type ReadOptions, TABLE_SHAPES, type TableShape } from "../reading.js";
import { type Candidate, pointsOf, readWhole, SHAPES } from "./candidates.js";
import { headerFit, type Outline } from "./checks.js";
import { frameAt, knownHeadersIn } from "./frames.js";
import { sourceOfDraft } from "./sourceOfDraft.js";
import { type Annex, type Column, type Draft, frameOf, type KeyRole, type Row, Table } from "./table.js";
import { POINTS, SEARCH } from "./tuning.js";
import { readLiteral } from "./shapes/lists.js";

const NAMES_SHOWN = 4;

/** What the user has stated is taken at its word, however poor the result. */
export function isReadable(candidates: Candidate[], options: ReadOptions): boolean {
  const isStated = !!(options.shape ?? options.lineField ?? options.stationField);
  return pointsOf(candidates) >= POINTS.least || (candidates.length > 0 && isStated);
}

export function readTable(rows: Row[], options: ReadOptions, candidates: Candidate[], annex?: Annex) {
  if (options.shape === "literal") return { ...readLiteral(rows), reading: readingAs("literal") };
  if (!isReadable(candidates, options)) throw notATable(rows, options);
  const [best] = candidates;
  const warnings: string[] = [];
  const table = new Table(frameAt(rows, best.start, best.hasHeader, warnings), options, annex);
  checkNamedColumns(table);
  askIfClose(candidates);
  const draft = readWhole(table, best);
  if (!options.shape) askAboutColumns(draft.doubtful ?? [], best, options);
  noteTwinHeaders(table);
  const source = sourceOf(table, draft, best);

  const first = rows[best.start];
  const hasRolesInHeader = !SHAPES[best.shape].hasNamesInHeader;
  if (hasRolesInHeader && best.hasHeader && knownHeadersIn(first) === 0)
    warnings.push(`Row ${first.number} was taken for the header. If it is none, put one above it.`);
  const line = best.keys.get("line");
  if (hasRolesInHeader && line && !options.lineField && headerFit(line, "line", table) < 0)
    warnings.push(
      `There is no column headed as lines, so ${quote(line.name)} was taken. Name another with --line-field.`,
    );
  const unused = table.unused.map(({ name }) => quote(name));
  if (unused.length > 0) warnings.push(`These columns are not used: ${listOf(unused)}.`);

  const shape = options.shape ?? best.shape;
  const others = candidates.filter((other) => other.shape !== shape && other.points >= POINTS.least);
  const otherShapes = [...new Set(others.map((other) => other.shape))];
  const fields = table.frame.columns.map((column) => ({ name: column.name, role: table.roles.get(column) }));
  const reading = readingAs(shape, otherShapes, fields);
  return { source, warnings: [...warnings, ...table.warnings], reading };
}

function readingAs(shape: TableShape, otherShapes: TableShape[] = [], fields: Field[] = []) {
  return { summary: `Read as ${TABLE_SHAPES[shape]}`, shape, otherShapes, fields };
}

function sourceOf(table: Table, draft: Draft, { shape, points }: Candidate): Content["source"] {
  try {
    table.throwFaults();
    return draft.corridor?.() ?? sourceOfDraft(table, draft);
  } catch (error) {
    // The fault may be ours, in taking the table for what it is not.
    if (!(error instanceof UncrossError) || points >= POINTS.sure || table.options.shape) throw error;
    const message = `The table was taken for ${TABLE_SHAPES[shape]}. If it is not that, give --shape.`;
    throw new UncrossError(error.code, [{ place: "", message }, ...error.faults]);
  }
}

/** Of two columns that are both headed "to", nothing says which is meant. */
function noteTwinHeaders(table: Table): void {
  const unused = new Set(table.unused.map(({ header }) => header.toLowerCase()));
  for (const [column, role] of table.roles) {
    const isTwin = column.meaning?.role === role && unused.has(column.header.toLowerCase());
    if (isTwin && table.frame.header) table.fault(table.frame.header, column, "two columns have this header");
  }
}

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
function askIfClose(candidates: Candidate[]): void {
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

function askAboutColumns(doubtful: Column[], { shape }: Candidate, options: ReadOptions): void {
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
function checkNamedColumns(table: Table): void {
  for (const place of ["lineField", "stationField", "colorField", "ignoreColumns"] as const) {
    const missing = [table.options[place] ?? []].flat().find((name) => !table.columnsCalled(name).length);
    if (missing === undefined) continue;
    const known = listOf(table.frame.columns.map(({ name }) => quote(name)));
    throw invalidInput(`there is no column ${quote(missing)}. The columns are ${known}`, place);
  }
}

/** Says what the likeliest header lacks. */
function notATable(rows: Row[], options: ReadOptions): UncrossError {
  const top = rows.slice(0, SEARCH.rowsAboveHeader);
  const header = top.toSorted((a, b) => knownHeadersIn(b) - knownHeadersIn(a)).at(0);
  const frame = frameOf(header, []);
  checkNamedColumns(new Table(frame, options));
  if (options.shape)
    return invalidInput(`the table cannot be read as ${TABLE_SHAPES[options.shape]}`, "shape");

  const hasEnds = frame.columns.some((column) => column.says("from", "to") === 1);
  const needed = hasEnds ? (["line", "from", "to"] as const) : (["line", "station"] as const);
  const missing = needed.filter((role) => !frame.columns.some((column) => column.says(role) === 1));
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
