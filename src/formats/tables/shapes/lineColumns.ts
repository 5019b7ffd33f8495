/**
 *     A,B
 *     Harbour,Market
 *     Market,Castle
 */
import { groupBy } from "../../../core/model/collections.js";
import { colorOf } from "../../../words/colorWords.js";
import { isHeaderOf, lineLikeness } from "../../../words/lookUp.js";
import { holdsNames, isFilled } from "../names.js";
import { cellOf, type Column, filledCells, type Table, usesIn } from "../table.js";
import type { Shape } from "./shape.js";

export const lineColumns: Shape = {
  keys: [],
  hasNamesInHeader: true,
  fits: (table) => columnsOfLines(table).length >= 2,

  read(table) {
    const isColor = (cell: string) => isHeaderOf("color", cell) || (cell.startsWith("#") && !!colorOf(cell));
    const colors = table.rows.find((row) => filledCells(row).every(isColor));
    const rows = table.rows.filter((row) => row !== colors);
    // Columns under one header are the branches of a line.
    const runs = [...groupBy(columnsOfLines(table), ({ header }) => header)].flatMap(([id, branches]) => {
      const color = colors && colorOf(cellOf(colors, branches[0]));
      const line = { id, ...(color && { color }) };
      return branches.map((column) => {
        table.use(column, "stations");
        const calls = rows.map((row) => ({ name: cellOf(row, column), row }));
        return { line, calls: calls.filter(({ name }) => isFilled(name)) };
      });
    });
    return { runs, order: "stated" };
  },
};

/** A column of names is a line if it is headed like one, or shares a station with another and repeats few. */
function columnsOfLines({ columns }: Table): Column[] {
  const named = columns.filter((column) => column.header && holdsNames(column) && column.says("remark") < 1);
  const uses = usesIn(named.map(({ values }) => values));
  const lines = named.filter(({ header, filled }) => {
    const names = filled.filter(isFilled);
    const meets = names.some((name) => uses.get(name) !== 1);
    return lineLikeness(header) > 0.5 || (meets && 2 * new Set(names).size > names.length);
  });
  return lines.length >= 2 ? lines : named;
}
