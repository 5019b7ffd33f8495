/**
 *     line,Harbour,Market,Castle
 *     A,x,x,
 *     B,,x,x
 */
import { quote } from "../../../core/model/errors.js";
import { readColor, takeColorColumn } from "../lineDetails.js";
import { draftOfMarks } from "../markedLines.js";
import { foreignMarksTest, holdsMarks, isNumbering, learnMarks, readMark, readMarks } from "../marks.js";
import { cellOf, type Column, type Row } from "../table.js";
import type { Shape } from "./shape.js";

export const linesDown: Shape = {
  keys: ["line"],
  hasNamesInHeader: true,
  fits: ({ rows }, [line]) => 2 * line.values.size > rows.length,

  read(table, [line]) {
    const color = takeColorColumn(table);
    const headed = table.unused.filter(({ header }) => header !== "");
    const cellLists = headed.map(({ cells }) => cells);
    const learnt = learnMarks(cellLists, table.warnings);
    const markOf = (cell: string) => learnt.get(cell) ?? readMark(cell);
    const hasMarks = ({ cells }: Column) => holdsMarks(cells, cells.map(markOf));
    const unknown = headed.filter(({ meaning }) => meaning?.strength !== 1);
    const numbersStations = (row: Row) => isNumbering(unknown.map((column) => cellOf(row, column)));
    // With fewer than three stations or without a gap, numbers are more likely a line's two ends.
    const isNumbered =
      unknown.some(({ values }) => values.has("3")) &&
      unknown.some(({ cells }) => cells.includes("")) &&
      table.rows.every(numbersStations);
    const marked = isNumbered ? unknown : headed.filter(hasMarks);

    // Columns before the first station and after the last say something else about the lines, such as "Night service".
    const isForeign = foreignMarksTest(marked.map(({ cells }) => cells));
    const isStation = (column: Column) => column.says("remark") < 1 && !isForeign(column.cells);
    const stations = marked.slice(marked.findIndex(isStation), marked.findLastIndex(isStation) + 1);
    const { header = table.rows[0] } = table.frame;
    const calls = stations.map((column) => ({ name: table.use(column, "marks").header, row: header }));

    const lines = table.rows.flatMap((row) => {
      const [id, cells] = [cellOf(row, line), stations.map((column) => cellOf(row, column))];
      const marks = readMarks(cells, id, learnt);
      const placeOf = (step: number) => table.placeOf(row, stations[step]);
      if (marks.every((mark) => mark === false)) {
        table.warnings.push(`Row ${row.number}, ${quote(id)}, has no marks, and was left out.`);
        return [];
      }
      if (id === "") table.fault(row, line, "the line has no name");
      return { id, color: readColor(table, row, color), cells, marks, isNumbered, placeOf };
    });
    if (lines.some(({ marks }) => marks.at(-1) && marks.at(-2) === false)) {
      table.warnings.push(
        `Column ${quote(calls.at(-1)?.name)} was taken for a station, though a line has a gap before it. Leave it out with --ignore-columns if it is none.`,
      );
    }
    return draftOfMarks(table, calls, lines);
  },
};
