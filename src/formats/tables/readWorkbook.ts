import readXlsxFile from "read-excel-file/universal";
import { listOf, quote, UncrossError } from "../../model/errors.js";
import { refuseOver } from "../../model/limits.js";
import type { ReadResult } from "../reading.js";
import { contentOf, refuseAbove, type StoredFile } from "../zip.js";
import { findHeader, readTable } from "./readTable.js";
import { stationListIn } from "./stationOrder.js";
import { MAX_CELLS, rowOf, type Row } from "./table.js";

// Unlike a feed, a workbook is held in memory whole.
const MAX_WORKBOOK_BYTES = 2 ** 27;

interface Sheet {
  name: string;
  rows: Row[];
}

/** Reads the first sheet that holds a table. `files` are those of the workbook's zip, and `bytes` is that zip. */
export async function readWorkbook(files: StoredFile[], bytes: () => Promise<Buffer>): Promise<ReadResult> {
  refuseAbove(MAX_WORKBOOK_BYTES, files, "This workbook");
  let cells = 0;
  for (const file of files) cells += spanOf((await contentOf(file)).toString("latin1"));
  refuseOver(MAX_CELLS, cells, "cells");

  const sheets = await sheetsOf(await bytes());
  const tables = sheets.filter(({ rows }) => findHeader(rows));
  const table =
    tables.find(({ rows }) => findHeader(rows)?.kind !== "marks") ??
    tables.at(0) ??
    sheets.find(({ rows }) => rows.length > 0);
  if (!table) throw new UncrossError("INVALID_INPUT", "The workbook is empty.");
  const others = sheets.filter((sheet) => sheet !== table);
  const stationList = others.map(({ name, rows }) => stationListIn(name, rows)).find((list) => list);
  const unread = tables.filter((sheet) => sheet !== table && !stationListIn(sheet.name, sheet.rows));
  const warnings =
    unread.length > 0
      ? [`Sheet ${quote(table.name)} was read, and not ${listOf(unread.map(({ name }) => quote(name)))}.`]
      : [];
  try {
    return { format: "table", instance: readTable(table.rows, warnings, stationList), warnings };
  } catch (error) {
    if (!(error instanceof UncrossError) || others.length === 0) throw error;
    const inSheet = (place: string) => [`sheet ${quote(table.name)}`, place].filter(Boolean).join(", ");
    throw new UncrossError(
      error.code,
      error.faults.map(({ place, message }) => ({ place: inSheet(place), message })),
    );
  }
}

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

async function sheetsOf(zip: Buffer): Promise<Sheet[]> {
  const sheets = await readXlsxFile(new Uint8Array(zip).buffer).catch((error: unknown) => {
    throw new UncrossError("INVALID_INPUT", `The workbook cannot be read: ${(error as Error).message}`);
  });
  return sheets.map(({ sheet, data }) => ({
    name: sheet,
    rows: data.flatMap((cells, index) => rowOf(cells.map(textOf), index + 1) ?? []),
  }));
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toJSON().replace(/^1899-12-3.T|T00:00:00.000Z$|(:00)?\.\d{3}Z$/g, "");
  return typeof cell === "string" || typeof cell === "number" || typeof cell === "boolean"
    ? String(cell)
    : "";
}
