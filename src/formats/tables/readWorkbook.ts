/** Which sheet of a workbook holds the table, and what the others add to it. */
import { invalidInput, listOf, quote, rethrowWithin } from "../../core/model/errors.js";
import type { Instance } from "../../core/model/instance.js";
import { isHeaderOf, lineLikeness } from "../../words/lookUp.js";
import { isWorkbook } from "../archives.js";
import type { Read, ReadOptions } from "../reading.js";
import { type Candidate, candidatesOf, pointsOf } from "./candidates.js";
import { takeCoordinates } from "./coordinates.js";
import { nameKey } from "./names.js";
import { isReadable, readTable } from "./readTable.js";
import { type Sheet, sheetsOf } from "./sheets.js";
import { stationListOf } from "./stationOrder.js";
import { type Annex, cellOf, type Row, tableUnderHeader, widthOf } from "./table.js";
import { POINTS } from "./tuning.js";

/** Reads the first visible sheet that surely holds a table. */
export const read: Read = async ({ archives }, options) => {
  const sheets = await sheetsOf(archives.filter(isWorkbook)[0]);
  const names = sheets.map(({ name }) => name);
  const withCandidates = (sheet: Sheet) => ({ ...sheet, candidates: candidatesOf(sheet.rows, options) });
  const tried = sheetsToTry(sheets, options).map(withCandidates);
  const tables = tried.filter(({ candidates }) => isReadable(candidates, options));
  // A list of stations with a column of ticks reads as a table too, though not as well as the real one.
  const enough = Math.min(POINTS.sure, Math.max(...tried.map(({ candidates }) => pointsOf(candidates))));
  const chosen = tables.find(({ candidates }) => pointsOf(candidates) >= enough) ?? tried[0];

  const stacked = enough < POINTS.sure ? stack(tried) : undefined;
  if (stacked) {
    const content = readTable(stacked, options, candidatesOf(stacked, { ...options, lineField: "1" }));
    content.warnings.unshift("Each sheet was taken for a line.");
    return { ...content, describe: (built) => ({ ...content.describe(built), sheets: names }) };
  }
  const content = readSheet(chosen, chosen.candidates, sheets, options);
  const where = `sheet ${quote(chosen.name)}`;
  const unread = tables.filter((sheet) => sheet !== chosen && !stationListIn(sheet));
  const others = listOf(unread.map(({ name }) => quote(name)));
  const warning = `Only ${where} was read, and not ${others}. Choose another with --sheet.`;
  if (others) content.warnings.unshift(warning);
  const describe = (built: Instance) => {
    const reading = { ...content.describe(built), sheet: chosen.name, sheets: names };
    if (names.length > 1) reading.summary = reading.summary.replace("Read", () => `Read ${where}`);
    return reading;
  };
  return { ...content, describe };
};

/** Among several sheets, its faults name it. */
function readSheet({ name, rows }: Sheet, candidates: Candidate[], sheets: Sheet[], options: ReadOptions) {
  try {
    return readTable(rows, options, candidates, annexOf(sheets.filter((other) => other.name !== name)));
  } catch (error) {
    if (sheets.length === 1) throw error;
    return rethrowWithin(`sheet ${quote(name)}`)(error);
  }
}

function sheetsToTry(sheets: Sheet[], { sheet: stated }: ReadOptions): Sheet[] {
  if (stated !== undefined) {
    const named = sheets.filter(({ name }) => name.toLowerCase() === stated.toLowerCase());
    if (named.length > 0) return named;
    const message = `there is no sheet ${quote(stated)}. The sheets are ${listOf(sheets.map(({ name }) => quote(name)))}`;
    throw invalidInput(message, "sheet");
  }
  const filled = sheets.filter(({ rows }) => rows.length > 0);
  if (filled.length === 0) throw invalidInput("The workbook is empty.");
  const visible = filled.filter(({ isHidden }) => !isHidden);
  const showsTable = visible.some(({ rows }) => widthOf(rows) > 1);
  return showsTable || visible.length > 1 ? visible : filled;
}

/** Sheets that each list one line's stations, as one table with the sheet's name in its first column. */
function stack(sheets: Sheet[]): Row[] | undefined {
  const [header] = sheets[0].rows;
  const hasHeader =
    sheets.every(({ rows }) => rows[0]?.cells.join() === header.cells.join()) &&
    header.cells.some((cell) => isHeaderOf("station", cell));
  const areLists = sheets.every(({ name, rows }) => lineLikeness(name) > 0.5 && widthOf(rows) === 1);
  if (sheets.length < 2 || !(hasHeader || areLists)) return undefined;
  const rows = sheets.flatMap(({ name, rows: ofSheet }) =>
    ofSheet.slice(Number(hasHeader)).map(({ number, cells }) => ({ number, cells: [name, ...cells] })),
  );
  return [{ number: 1, cells: ["line", ...(hasHeader ? header.cells : ["station"])] }, ...rows];
}

/** A sheet that is called "Stations" needs no header. */
function stationListIn({ name, rows }: Sheet): string[] | undefined {
  const isBareList = isHeaderOf("station", name) && rows.length >= 2 && widthOf(rows) === 1;
  return stationListOf(rows) ?? (isBareList ? rows.map(({ cells }) => cells[0]) : undefined);
}

/** The order of the stations and their coordinates may stand on a sheet of their own. */
function annexOf(sheets: Sheet[]): Annex {
  const stationList = sheets
    .toSorted((a, b) => Number(a.isHidden) - Number(b.isHidden))
    .map(stationListIn)
    .find(Boolean);
  for (const { rows } of sheets.filter(({ rows, isHidden }) => rows.length > 1 && !isHidden)) {
    const table = tableUnderHeader(rows);
    const [station, coordinates] = [table.take("station") ?? table.take("name"), takeCoordinates(table)];
    if (!station || !coordinates || table.warnings.length > 0) continue;
    const positions = table.rows.flatMap((row) => {
      const position = coordinates.of(row);
      return position ? [[nameKey(cellOf(row, station)), position] as const] : [];
    });
    if (table.faults.length === 0) return { stationList, positions: new Map(positions) };
  }
  return { stationList };
}
