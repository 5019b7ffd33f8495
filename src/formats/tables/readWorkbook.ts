/** An xlsx workbook: its sheets as rows of text, which of them holds the table, and what the others add to it. */
import readXlsxFile from "read-excel-file/universal";
import { zipSync } from "fflate";
import { invalidInput, listOf, quote, rethrowWithin } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import { isHeaderOf, lineLikeness, readMark } from "../../words/lookUp.js";
import { type Archive, contentOf, isWorkbook, refuseAbove } from "../archives.js";
import type { Read, ReadOptions } from "../reading.js";
import { type Candidate, candidatesOf, pointsOf } from "./candidates.js";
import { takeCoordinates } from "./details.js";
import { nameKey } from "./names.js";
import { isReadable, readTable } from "./readTable.js";
import { stationListOf } from "./stationOrder.js";
import { type Annex, cellOf, MAX_CELLS, type Row, rowsOf, tableUnderHeader, widthOf } from "./table.js";
import { POINTS } from "./tuning.js";

// Unlike a feed, a workbook is held in memory whole.
const MAX_WORKBOOK_BYTES = 2 ** 27;
const ROW_OR_CELL = /(<(?:\w{1,9}:)?(c|row))(?=[\s/>])([^<>]*)/g;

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
    return { ...content, reading: { ...content.reading, sheets: names } };
  }
  const content = readSheet(chosen, chosen.candidates, sheets, options);
  const where = `sheet ${quote(chosen.name)}`;
  const unread = tables.filter((sheet) => sheet !== chosen && !stationListIn(sheet));
  const others = listOf(unread.map(({ name }) => quote(name)));
  const warning = `Only ${where} was read, and not ${others}. Choose another with --sheet.`;
  if (others) content.warnings.unshift(warning);
  const reading = { ...content.reading, sheet: chosen.name, sheets: names };
  if (names.length > 1) reading.summary = reading.summary.replace("Read", () => `Read ${where}`);
  return { ...content, reading };
};

/** Among several sheets, its faults name it. */
function readSheet({ name, rows }: Sheet, candidates: Candidate[], sheets: Sheet[], options: ReadOptions) {
  try {
    return readTable(rows, options, candidates, annexOf(sheets.filter((other) => other.name !== name)));
  } catch (error) {
    return rethrowWithin(sheets.length > 1 ? `sheet ${quote(name)}` : "")(error);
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
  const visibleFirst = sheets.toSorted((a, b) => Number(a.isHidden) - Number(b.isHidden));
  const stationList = visibleFirst.map(stationListIn).find(Boolean);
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

type Sheet = Awaited<ReturnType<typeof sheetsOf>>[number];

/** The cells that reading a sheet's XML makes: each row up to the last, and the whole rectangle around its values. */
function spanOf(xml: string): number {
  let [allRows, rows, columns] = [0, 0, 0];
  for (const [tag] of xml.matchAll(/<(?:\w{1,9}:)?(?:c|row)\s[^<>]*>/g)) {
    const [, letters = "", digits = "0"] = /\sr\s*=\s*["']([A-Za-z]*)([^"']*)/.exec(tag) ?? [];
    const row = Number(digits) || 0;
    allRows = Math.max(allRows, row);
    // Spreadsheets write empty rows and cells for their styles alone.
    if (tag.endsWith("/>") || letters === "") continue;
    rows = Math.max(rows, row);
    columns = Math.max(columns, columnNumber(letters));
  }
  return Math.max(allRows, rows * columns);
}

/** A is 1, and AA is 27. */
function columnNumber(letters: string): number {
  return Array.from(letters).reduce((number, letter) => 26 * number + parseInt(letter, 36) - 9, 0);
}

function columnLetters(number: number): string {
  const last = String.fromCharCode(65 + ((number - 1) % 26));
  return number > 0 ? columnLetters(Math.floor((number - 1) / 26)) + last : "";
}

const attributeOf = (tag: string, name: string) =>
  new RegExp(`\\s${name}\\s*=\\s*["']([^"']*)`).exec(tag)?.[1];

/** A row or a cell need not say where it is if it follows the one before, but the library needs that. */
function withReferences(xml: string): string {
  if (!/<(?:\w{1,9}:)?c(?=[\s/>])(?![^<>]*\sr\s*=)/.test(xml)) return xml;
  let [row, column] = [0, 0];
  return xml.replace(ROW_OR_CELL, (tag, start: string, name, rest: string) => {
    const given = attributeOf(rest, "r");
    if (name === "row") [row, column] = [Number(given ?? row + 1), 0];
    else column = given ? columnNumber(given.replace(/\d/g, "")) : column + 1;
    return given ? tag : `${start} r="${columnLetters(column)}${row}"${rest}`;
  });
}

/** A merged cell has its value in its first cell only. It holds for all its rows, and a mark for its columns too. */
function fillMerged(rows: string[][], xml: string): void {
  let filled = 0;
  for (const [, ...corners] of xml.matchAll(/mergeCell\s+ref=["']([A-Z]+)([1-9]\d*):([A-Z]+)(\d+)/g)) {
    const [left, top, right, bottom] = corners.map((part) => Number(part) || columnNumber(part));
    const value = rows.at(top - 1)?.at(left - 1) ?? "";
    const end = readMark(value) ? right : left;
    for (const cells of rows.slice(top - 1, bottom)) {
      refuseOver(MAX_CELLS, (filled += 1 + Math.max(0, Math.min(end, cells.length) - left)), "cells");
      cells.fill(value, left - 1, end);
    }
  }
}

/** The sheets of an xlsx workbook, as rows of text. */
async function sheetsOf({ files }: Archive) {
  refuseAbove(MAX_WORKBOOK_BYTES, files, "This workbook");
  let cells = 0;
  const parts = new Map<string, string>();
  for (const file of files.filter(({ path }) => /\.(xml|rels)$/i.test(path))) {
    const xml = withReferences((await contentOf(file)).toString("latin1"));
    refuseOver(MAX_CELLS, (cells += spanOf(xml)), "cells");
    parts.set(file.path, xml);
  }
  const bytes = Object.fromEntries([...parts].map(([path, xml]) => [path, Buffer.from(xml, "latin1")]));
  const zip = zipSync(bytes, { level: 0 });
  const sheets = await readXlsxFile(new Uint8Array(zip).buffer).catch((error: unknown) => {
    throw invalidInput(`The workbook cannot be read: ${(error as Error).message}`);
  });
  const tags = parts.get("xl/workbook.xml")?.match(/<(?:\w{1,9}:)?sheet\s[^<]*/g) ?? [];
  const links = parts.get("xl/_rels/workbook.xml.rels")?.split("<") ?? [];
  const paths = new Map(links.map((link) => [attributeOf(link, "Id"), attributeOf(link, "Target")]));
  return sheets.map(({ sheet, data }, at) => {
    const tag = tags.at(at) ?? "";
    // A sheet that is a chart has no data.
    const texts = (data as typeof data | undefined)?.map((cells) => cells.map(textOf)) ?? [];
    const path = paths.get(attributeOf(tag, "\\w+:id"))?.replace(/^(\/xl\/)?/, "xl/");
    fillMerged(texts, parts.get(path ?? "") ?? "");
    return { name: sheet, rows: rowsOf(texts), isHidden: /hidden/i.test(attributeOf(tag, "state") ?? "") };
  });
}

function textOf(cell: unknown): string {
  // A spreadsheet shows a number that is too large for a date in this way too.
  if (cell instanceof Date && Number.isNaN(cell.getTime())) return "#####";
  if (cell instanceof Date) return cell.toJSON().replace(/^1899-12-3.T|T00:00:00.000Z$|(:00)?\.\d{3}Z$/g, "");
  return ["string", "number", "boolean"].includes(typeof cell) ? String(cell) : "";
}
