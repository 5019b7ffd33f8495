/** A line's name, and the optional columns that describe it: its colour and its label. */
import { DefaultMap } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import type { Line } from "../../core/model/instance.js";
import { colorOf } from "../../words/colorWords.js";
import { isEnglishHeader } from "../../words/lookUp.js";
import { cellOf, type Column, columnsCalled, meanOf, type Row, type Table } from "./table.js";

/** Without a header to say so, numbers such as 123456 are no colours. */
export function holdsColors(column: Column): boolean {
  if (column.says("color") === 1) return true;
  if (column.meaning && !column.says("color")) return false;
  const isColor = (cell: string) => (!!column.meaning || /^#|^\D+$/.test(cell)) && !!colorOf(cell);
  return meanOf(column.filled, isColor) > 0.8;
}

export function takeColorColumn(table: Table): Column | undefined {
  const { colorField } = table.options;
  if (colorField === undefined) return table.take("color", holdsColors);
  const stated = columnsCalled(table.frame.columns, colorField).at(0);
  return stated && table.use(stated, table.roles.get(stated) ?? "color");
}

export const takeLabelColumn = (table: Table): Column | undefined =>
  table.take("label", (column) => column.says("label") === 1 || /^(line|route).?name$/i.test(column.header));

/** As `#rrggbb`, or undefined for an empty cell or a fault. `header` is the word that calls it a colour. */
export function readColor(table: Table, row: Row, column?: Column, header = column?.header ?? "") {
  const cell = cellOf(row, column);
  if (cell === "") return undefined;
  // A spreadsheet takes 008000 for a number and drops its zeros. Three digits could be either that or short hex.
  const isAmbiguous = /^[1-9]\d\d$/.test(cell);
  const color = isAmbiguous ? undefined : colorOf(/^(0|\d{4,5})$/.test(cell) ? cell.padStart(6, "0") : cell);
  if (color) return color;
  const message = isAmbiguous
    ? `${quote(cell)} could be #${cell} or #000${cell}: write it with its #`
    : `expected a colour such as "#d62728", found ${quote(cell)}`;
  // We know all of CSS's English names, but only the commonest of other languages.
  if (isEnglishHeader("color", header)) table.fault(row, column, message);
  else table.warn(`${table.placeOf(row, column)}: ${message}. The line gets a colour from the palette.`);
  return undefined;
}

/** Gives a line's name as it was first spelt. In a short name, as in "5a" and "5A", case may matter. */
export function lineSpeller(table: Table): (name: string) => string {
  const byKey = new Map<string, string>();
  const bySpelling = new DefaultMap((given: string) => {
    // Programs that hold line 1 as a number write it as 1.0.
    const name = given.replace(/^(\d+)\.0$/, "$1");
    const key = name.length > 2 ? name.normalize("NFKC").toLowerCase().replace(/\.$/, "") : name;
    const first = byKey.get(key) ?? name;
    if (first !== name) table.warn(`Line ${quote(name)} was taken for line ${quote(first)}.`);
    byKey.set(key, first);
    return first;
  });
  return (given) => bySpelling.of(given);
}

/** Gives the line of a row. Several rows may describe one line, if they agree. */
export function lineReader(table: Table, lineColumn: Column): (name: string, row: Row) => Line {
  const [colorColumn, labelColumn] = [takeColorColumn(table), takeLabelColumn(table)];
  const spelt = lineSpeller(table);
  const lines = new DefaultMap((id: string): Line => ({ id }));
  const lastColorCell = new Map<Line, string>();
  return (name, row) => {
    if (name === "") table.fault(row, lineColumn, "the line has no name");
    const line = lines.of(spelt(name));
    if (cellOf(row, colorColumn) !== lastColorCell.get(line)) {
      const color = readColor(table, row, colorColumn);
      if (color && line.color && color !== line.color)
        table.fault(row, colorColumn, `an earlier row gives line ${quote(line.id)} the colour ${line.color}`);
      if (color) line.color ??= color;
      lastColorCell.set(line, cellOf(row, colorColumn));
    }
    if (cellOf(row, labelColumn)) line.label ??= cellOf(row, labelColumn);
    return line;
  };
}
