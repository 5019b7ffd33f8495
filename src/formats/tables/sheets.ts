/** The sheets of an xlsx workbook, as rows of text. */
import { zipSync } from "fflate";
import readXlsxFile from "read-excel-file/universal";
import { invalidInput } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import type { Archive } from "../archives.js";
import { contentOf, refuseAbove } from "../zip.js";
import { readMark } from "./marks.js";
import { MAX_CELLS, type Row, rowsOf } from "./table.js";

// Unlike a feed, a workbook is held in memory whole.
const MAX_WORKBOOK_BYTES = 2 ** 27;
const ROW_OR_CELL = /(<(?:\w{1,9}:)?(c|row))(?=[\s/>])([^<>]*)/g;

export interface Sheet {
  name: string;
  rows: Row[];
  isHidden: boolean;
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

export async function sheetsOf({ files }: Archive): Promise<Sheet[]> {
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
