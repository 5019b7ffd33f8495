import { refuseOver } from "../../core/model/limits.js";
import { splitRows } from "../csvRows.js";
import type { Read, ReadOptions } from "../reading.js";
import { refuseMoreMatches } from "../textLimits.js";
import { candidatesOf, pointsOf } from "./candidates.js";
import { readTable } from "./readTable.js";
import { MAX_CELLS, type Row, rowsOf, widthOf } from "./table.js";
import { POINTS, SAMPLE } from "./tuning.js";
import { meanOf } from "../cells.js";
import { knownHeadersIn } from "./frames.js";
import { maxBy } from "../../core/model/numbers.js";

/** The bar is that of Markdown, and the colon that of "Red: Harbour, Market". */
const DELIMITERS = ["\t", ";", ",", "|", ":", "：", "，"];

/** "Red: Harbour, Market" is not split at its commas, however well that would read. */
const TYPED_LINE = /^[^,;\t|":]+: [^:]*$/;

const isWktLine = (cell: string) => /^(SRID=\d+;)?(MULTI)?LINESTRING ?[ZM]* ?\(.*\)$/i.test(cell);

export function csvRowsOf(given: string, options: ReadOptions): Row[] {
  // DOS programs end a file with Ctrl-Z, and Excel may start it with its delimiter.
  const text = (given.endsWith("\x1a") ? given.slice(0, -1) : given).replace(/^"?sep=."?(?=[\r\n])/, "");
  const delimiter = delimiterOf(text.slice(0, SAMPLE.characters), options);
  refuseMoreMatches(MAX_CELLS, text, new RegExp(`\\r\\n?|[\\n${delimiter}]`, "g"), "cells");
  refuseMoreMatches(2 * MAX_CELLS, text, /"/g, "quotes");
  return parse(text, delimiter);
}

export const read: Read = ({ text }, options) => {
  const rows = csvRowsOf(text, options);
  // Columns are held whole, however short most rows are.
  refuseOver(MAX_CELLS, widthOf(rows) * rows.length, "cells");
  return readTable(rows, options, candidatesOf(rows, options));
};

/**
 * Of those that split many rows, the one that gives the best reading. Papa Parse's own guess goes by an even count of
 * cells in the first rows, which titles, decimal commas, lists in cells and lines of different lengths all mislead.
 */
function delimiterOf(sample: string, options: ReadOptions): string {
  // Its header comes first, and holds nothing else that could be one.
  if (options.shape === "literal") return /[\t;,]/.exec(sample)?.[0] ?? ",";
  // The colon of a time parts nothing.
  const text = sample.replace(/\d:\d/g, "");
  const lines = text.split(/[\r\n]+/, SAMPLE.rows).filter(Boolean);
  if (meanOf(lines, (line) => TYPED_LINE.test(line)) > 0.5) return ":";
  const present = DELIMITERS.filter((delimiter) => text.includes(delimiter));
  const trials = present.map((delimiter) => {
    const rows = parse(sample, delimiter, SAMPLE.rows);
    return { delimiter, rows, split: rows.filter(({ cells }) => cells.length > 1) };
  });
  const withGeometry = trials.find(({ split }) => split.some(({ cells }) => cells.some(isWktLine)));
  const most = Math.max(1, ...trials.map(({ split }) => split.length));
  const likely = withGeometry ? [withGeometry] : trials.filter(({ split }) => 2 * split.length >= most);
  if (likely.length < 2) return likely.at(0)?.delimiter ?? ",";
  const scoreOf = ({ rows, split }: (typeof trials)[number]) =>
    Math.max(knownHeadersIn(rows[0]), pointsOf(candidatesOf(rows, options))) +
    (POINTS.splitRows * split.length) / most;
  return maxBy(likely, scoreOf).delimiter;
}

function parse(text: string, delimiter: string, maxLines?: number): Row[] {
  const isRule = ({ cells }: Row) => delimiter === "|" && /^[\s:]*--[\s:-]*$/.test(cells.join(""));
  return rowsOf(splitRows(text, delimiter, maxLines)).filter((row) => !isRule(row));
}
