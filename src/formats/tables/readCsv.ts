import type { Instance } from "../../model/instance.js";
import { refuseOver } from "../../model/limits.js";
import { CsvRows, LINE_END } from "../csvRows.js";
import { findHeader, readTable } from "./readTable.js";
import { MAX_CELLS, rowOf, type Row } from "./table.js";

const DELIMITERS = ["\t", ";", ","];
const SAMPLE_CHARACTERS = 2 ** 20;
const SAMPLE_LINES = 500;

export function readCsv(given: string, warnings: string[]): Instance {
  // DOS programs end a file with Ctrl-Z.
  const text = given.endsWith("\x1a") ? given.slice(0, -1) : given;
  const delimiter = delimiterOf(text.slice(0, SAMPLE_CHARACTERS).split(LINE_END, SAMPLE_LINES));
  refuseOver(MAX_CELLS, countCells(text, delimiter), "cells");
  return readTable(rowsOf(text.split(LINE_END), delimiter), warnings);
}

/** The one that gives a header. A title or decimal commas would mislead a mere count. */
function delimiterOf(sample: string[]): string {
  const trials = DELIMITERS.map((delimiter) => {
    const rows = rowsOf(sample, delimiter);
    const kind = findHeader(rows)?.kind;
    return {
      delimiter,
      rank: kind ? 2 - Number(kind === "marks") : 0,
      split: rows.filter(({ cells }) => cells.length > 1).length,
    };
  });
  return trials.sort((a, b) => b.rank - a.rank || b.split - a.split)[0].delimiter;
}

function countCells(text: string, delimiter: string): number {
  const separators = [delimiter, text.includes("\n") ? "\n" : "\r"];
  let count = 0;
  for (const separator of separators) {
    for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, at + 1)) count++;
  }
  return count;
}

function rowsOf(lines: string[], delimiter: string): Row[] {
  const rows: Row[] = [];
  const csv = new CsvRows(delimiter, (cells, number) => {
    const row = rowOf(cells, number);
    if (row) rows.push(row);
  });
  csv.push(lines);
  csv.end();
  return rows;
}
