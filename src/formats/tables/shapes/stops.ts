/** The shape with a row for each call of a line at a station. */
import { quote } from "../../../core/model/errors.js";
import { groupBy } from "../../../core/model/collections.js";
import { parseDecimal } from "../../cells.js";
import { lineReader, takeCoordinates } from "../details.js";
import { listsLines, stationsPerCell } from "../names.js";
import { cellOf, type Column, type Row, type Shape, type Table } from "../table.js";
import { LAYOUTS } from "../tuning.js";

/**
 *     line,station
 *     A,Harbour
 *     A,Market
 */
export const stops: Shape = {
  keys: ["line", "station"],
  fits: (_, [line, station]) => !listsLines(line) && stationsPerCell(station) < 3,

  read(table, [line, station]) {
    takeCoordinates(table);
    const branch = table.take("branch", (column) => column.says("branch") > 0.5);
    const lineOf = lineReader(table, line);
    let [id, branchName] = ["", ""];
    const entries = table.rows.flatMap((row, at) => {
      // Merged cells leave a name in their first row only, and a line's name may stand as a heading.
      branchName = cellOf(row, branch) || (line.cells[at] ? "" : branchName);
      id = line.cells[at] || id;
      const entry = { row, line: lineOf(id, row), branchName };
      const isHeading = station.cells[at] === "" && line.cells[at] !== "" && line.cells[at + 1] === "";
      return isHeading ? [] : entry;
    });
    const branches = [...groupBy(entries, (entry) => `${entry.line.id}\n${entry.branchName}`).values()];
    const rowLists = branches.map((ofBranch) => ofBranch.map(({ row }) => row));
    const sequence = table.take("sequence") ?? takeUnnamedSequence(table, rowLists);
    table.refuseOverhang();

    const callOf = (row: Row) => table.callIn(row, station);
    const before = new Map(entries.slice(1).map(({ row }, at) => [row, entries[at].row]));
    const runs = rowLists.flatMap((rows, at) => {
      const lists = sequence
        ? inSequence(table, sequence, rows)
        : splitWhereResumed(table, station, rows, before);
      return lists.map((list) => ({ line: branches[at][0].line, calls: list.map(callOf) }));
    });
    const stretches = entries.filter((entry, at) => entry.line !== entries[at - 1]?.line).length;
    const layout = LAYOUTS.scatteredRows * Math.max(0, 1 - branches.length / stretches);
    return { runs, layout, order: sequence ? "stated" : "rows" };
  },
};

/** A column that numbers each line's rows from 0 or 1 on, or whose header has a word for order in it. */
function takeUnnamedSequence(table: Table, rowLists: Row[][]): Column | undefined {
  const numbersIn = (column: Column) =>
    rowLists.map((rows) => rows.map((row) => parseDecimal(cellOf(row, column))));
  const counts = (numbers: number[]) =>
    numbers.toSorted((a, b) => a - b).every((number, at, [first]) => first <= 1 && number === first + at);
  const isSequence = (column: Column) =>
    column.numbers === 1 &&
    !column.says("remark") &&
    (column.says("sequence") > 0 || numbersIn(column).every(counts));
  const found = table.take("sequence", isSequence);
  if (found && numbersIn(found).some((numbers) => numbers.some((number, at) => number < numbers[at - 1]))) {
    table.warnings.push(
      `The stops were put in the order of column ${quote(found.name)}. Leave it out with --ignore-columns if that is wrong.`,
    );
  }
  return found;
}

/** Where the first number comes again, the way back or a branch starts. */
function inSequence(table: Table, column: Column, rows: Row[]): Row[][] {
  const numbered = rows.map((row) => ({ row, number: parseDecimal(cellOf(row, column)) }));
  const lists: Map<number, Row>[] = [];
  numbered.forEach(({ row, number }, at) => {
    if (at === 0 || (number === numbered[0].number && number !== numbered[at - 1].number))
      lists.push(new Map());
    const [list, cell] = [lists[lists.length - 1], quote(cellOf(row, column))];
    if (Number.isNaN(number)) table.fault(row, column, `expected a number, found ${cell}`);
    else if (list.has(number))
      table.fault(row, column, `the line has ${cell} twice. Tell branches apart in a column "branch"`);
    list.set(number, row);
  });
  return lists.map((list) => [...list].sort(([a], [b]) => a - b).map(([, row]) => row));
}

/** A line whose rows resume after other lines' rows, at a station that it already has, starts a branch there. */
function splitWhereResumed(table: Table, station: Column, rows: Row[], before: Map<Row, Row>): Row[][] {
  const lists: Row[][] = [[]];
  const seen = new Set<string>();
  rows.forEach((row, at) => {
    const resumes = at > 0 && before.get(row) !== rows[at - 1] && before.get(rows[at + 1]) === row;
    if (resumes && seen.has(cellOf(row, station))) lists.push([]);
    else if (resumes && cellOf(before.get(row) ?? row, station) !== cellOf(row, station))
      table.warn(
        `In row ${row.number} a line resumes, and was taken to go on from its last station. Tell branches apart in a column "branch".`,
      );
    seen.add(cellOf(row, station));
    lists[lists.length - 1].push(row);
  });
  return lists;
}
