/** The two shapes with a mark for each line at each of its stations. */
import { corridorFromJson } from "../../../core/json/corridorJson.js";
import { listOf, quote } from "../../../core/model/errors.js";
import type { Corridor } from "../../../core/model/instance.js";
import { isHeaderOf, lineLikeness, type Mark, readMark, sideOf, yesOrNo } from "../../../words/lookUp.js";
import { isNumber, meanOf, usesIn } from "../../cells.js";
import { readColor, takeColorColumn, takeCoordinates } from "../details.js";
import { isOtherHeader } from "../names.js";
import { inStatedOrder } from "../stationOrder.js";
import { type Call, cellOf, type Column, type Draft, type Row, type Shape, type Table } from "../table.js";
import { LAYOUTS } from "../tuning.js";

const TICK_OR_CIRCLE = /^[✓✔✅☑√○◯〇◎⭕O]\uFE0F?$/u;
const CROSS = /^[xх×✕✖☒✗✘❌❎ｘ]\uFE0F?$/iu;
const HOLLOW = /^[o○◯□◇⚪⬜]\uFE0F?$/iu;

type LineColumn = MarkedLine & { column: Column };

/**
 *     station,A,B
 *     Harbour,x,
 *     Market,x,x
 */
export const stationsDown: Shape = {
  keys: ["station"],
  hasNamesInHeader: true,
  fits: ({ rows }, [station]) => 2 * station.values.size > rows.length,

  read(table, [station]) {
    const colors = table.rows.find((row) => isHeaderOf("color", cellOf(row, station)));
    const listed = table.rows.filter((row) => row !== colors);
    const rows = inStatedOrder(table, listed);
    takeCoordinates(table);
    const calls = rows.map((row) => table.callIn(row, station));

    const columns = table.unused.filter(({ header }) => header && !isOtherHeader(header));
    const cellLists = columns.map((column) => rows.map((row) => cellOf(row, column)));
    const learnt = learnMarks(cellLists, table.warnings);
    const marked = columns.flatMap((column, at): LineColumn[] => {
      const [id, cells] = [column.header, cellLists[at]];
      const marks = readMarks(cells, id, learnt);
      // A column that numbers all rows is a line only if it is named like one.
      const mayBeNumbered =
        (lineLikeness(id) === 1 && !column.says("number")) || (!column.meaning && marks.includes(false));
      const isNumbered = marks.includes(undefined) && mayBeNumbered && isNumbering(cells);
      if (!isNumbered && !(holdsMarks(cells, marks) && marks.includes(true))) return [];
      const color = colors && readColor(table, colors, column, cellOf(colors, station));
      const placeOf = (step: number) => table.placeOf(rows[step], column);
      return [{ id, color, cells, marks, isNumbered, placeOf, column }];
    });
    const { lines, doubtful } = withoutStrays(table, marked);
    for (const { column } of lines) table.use(column, "marks");
    table.refuseOverhang();
    return { ...draftOfMarks(table, calls, lines), doubtful };
  },
};

/**
 * A column such as "Bike hire" has marks too. It may differ from the lines in its marks, its name and its gaps. If it
 * does in the first two it is left out, in any other two it is doubted, and in one it is named in a warning.
 */
function withoutStrays(table: Table, marked: LineColumn[]): { lines: LineColumn[]; doubtful: Column[] } {
  const isNamed = ({ id }: LineColumn) => lineLikeness(id) > 0.5;
  const hasGaps = ({ marks }: LineColumn) => stretchesOf(marks) > 1;
  const named = marked.filter(isNamed);
  const areNamed = 2 * named.length >= marked.length;
  const areUnbroken = named.length > 0 && !named.some(hasGaps);
  const isForeign = foreignMarksTest((areNamed ? named : marked).map(({ cells }) => cells));
  const lines = marked.filter(
    (line) =>
      isNamed(line) || !(isForeign(line.cells) || (areNamed && line.marks.filter(Boolean).length < 2)),
  );
  const odd = lines.filter((line) => (isNamed(line) ? isForeign(line.cells) : areNamed || hasGaps(line)));
  for (const { id } of odd) {
    table.warnings.push(
      `Column ${quote(id)} was taken for a line, though it is unlike the others. Leave it out with --ignore-columns if it is none.`,
    );
  }
  const doubtful = odd.filter((line) => hasGaps(line) && areNamed && (areUnbroken || isNamed(line)));
  return { lines, doubtful: doubtful.map(({ column }) => column) };
}

/**
 *     line,Harbour,Market,Castle
 *     A,x,x,
 *     B,,x,x
 */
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

interface MarkedLine {
  id: string;
  color?: string;
  /** One for each station. */
  cells: string[];
  marks: Mark[];
  /** The cells number the line's stations in running order. */
  isNumbered?: boolean;
  placeOf: (station: number) => string;
}

/** What both grids of marks come to. Without coordinates it is a corridor, on which a line runs from its first mark to its last. */
function draftOfMarks(table: Table, stations: Call[], lines: MarkedLine[]): Draft {
  const ids = new Set<string>();
  const runs = lines.map(({ id, color, cells, marks, isNumbered, placeOf }) => {
    const marked = stationsMarked(isNumbered ? cells.map((cell) => readMark(cell) !== false) : marks);
    const fault = (at: number, message: string) => table.faults.push({ place: placeOf(at), message });
    const unclear = isNumbered ? -1 : marks.indexOf(undefined);
    if (unclear >= 0)
      fault(unclear, `expected a mark such as "x", or nothing, found ${quote(cells[unclear])}`);
    else if (marked.length === 1) fault(marked[0], "this is the line's only mark, and it needs two");
    if (ids.has(id)) fault(0, `two lines are called ${quote(id)}`);
    ids.add(id);
    const doubtful = doubtfulMark(cells, marks);
    if (doubtful) {
      table.warnings.push(
        `For line ${quote(id)}, ${quote(doubtful)} was taken for a mark. Leave a cell empty where the line does not run.`,
      );
    }
    if (isNumbered) marked.sort((a, b) => numberIn(cells[a]) - numberIn(cells[b]));
    return { line: { id, ...(color && { color }) }, calls: callsOf(cells, marked).map((at) => stations[at]) };
  });
  const isNumbered = lines.some((line) => line.isNumbered);
  const layout = LAYOUTS.marks * Math.min(2, lines.length);
  if (table.coordinates || table.annex.positions || isNumbered || table.options.shape === "station-lines")
    return { runs, layout, order: isNumbered ? "stated" : "shared" };
  const names = stations.map(({ name }) => name);
  return { runs, layout, order: "shared", corridor: () => corridorOf(names, lines, table.warnings) };
}

const stationsMarked = (marks: Mark[]) => [...marks.keys()].filter((at) => marks[at]);

/** Those of its marked stations at which a line calls. A bar says that it does not, unless bars are all its marks. */
function callsOf(cells: string[], marked: number[]): number[] {
  const calls = marked.filter((at) => !isPassingSign(cells[at]));
  return calls.length >= 2 ? calls : marked;
}

function corridorOf(stations: string[], marked: MarkedLine[], warnings: string[]): Corridor {
  // Where no line has a mark between its ends, the table says how far each runs, and not where it calls.
  const showsCalls = marked.some(({ marks }) => marks.filter(Boolean).length > 2);
  const lines = marked.map(({ id, color, cells, marks }) => {
    const [first, last] = [marks.indexOf(true), marks.lastIndexOf(true)];
    const calls = new Set(callsOf(cells, stationsMarked(marks)));
    const isPassed = (at: number) => at > first && at < last && !calls.has(at);
    const skips = showsCalls ? [...marks.keys()].filter(isPassed).map((at) => at + 1) : [];
    const [fromSide, toSide] = [sideOf(cells[first]), sideOf(cells[last])];
    return { id, color, from: first + 1, to: last + 1, fromSide, toSide, skips };
  });

  const beyond = stations.slice(lines.reduce((end, { to }) => Math.max(end, to), 0)).map(quote);
  if (beyond.length > 0)
    warnings.push(
      `No line reaches these, which were taken for the last stations and not for notes: ${listOf(beyond)}.`,
    );
  // A line that skips a station from which no line goes on to the next one has more likely branched off before it.
  const isLinked = stations.map((_, at) => marked.some(({ marks }) => marks[at] && marks[at + 1]));
  const isDeadEnd = (position: number) => isLinked[position - 2] && !isLinked[position - 1];
  const branching = lines.find(({ skips }) => skips.some(isDeadEnd));
  if (branching) {
    const passed = stations[branching.skips.filter(isDeadEnd)[0] - 1];
    warnings.push(
      `Line ${quote(branching.id)} was taken to pass ${quote(passed)} without calling. If it branches off instead, add coordinates or give --shape station-lines.`,
    );
  }
  return corridorFromJson({ stations, lines });
}

/** How timetables say that a train runs through a station without calling. */
const isPassingSign = (cell: string): boolean => /^([|¦│┃｜‖↓↑→←⇣~]|pass)$/i.test(cell);

/** As `readMark`, for all the cells of a line. Some signs mean "runs here" for one line and the opposite for another. */
function readMarks(cells: string[], line: string, learnt: Map<string, boolean>): Mark[] {
  const values = [...new Set(cells)];
  const hasGaps = values.includes("");
  // With nothing else beside it, even a cross or the "N" of line N is a mark.
  if (values.every((cell) => cell === "" || cell === line || (hasGaps && CROSS.test(cell))))
    return cells.map(Boolean);
  // Beside ticks, and beside circles as they are used in East Asia, a cross says no.
  const hasTicks = values.some((cell) => TICK_OR_CIRCLE.test(cell));
  const saysNo = (cell: string) =>
    cell === "×" ? hasTicks || values.includes("●") : hasTicks && !hasGaps && CROSS.test(cell);
  return cells.map(
    (cell) => !saysNo(cell) && (learnt.get(cell) ?? readMark(cell) ?? (cell === line || undefined)),
  );
}

/** Whether the cells are marks, or would be but for a slip. Other numbers are no slips, but zones or counts. */
function holdsMarks(cells: string[], marks: Mark[]): boolean {
  const unclear = cells.filter((_, at) => marks[at] === undefined);
  return unclear.length === 0 || (unclear.length < marks.filter(Boolean).length && !unclear.some(isNumber));
}

const numberIn = (cell: string): number => Number(cell.replace(/^\D+/, ""));

/** Whether the cells number a line's stations, as 1, 2, 3 or as its own codes G01, G02. */
function isNumbering(cells: string[]): boolean {
  const filled = cells.filter((cell) => readMark(cell) !== false);
  const prefixes = new Set(filled.map((cell) => /^(\D{0,4})\d+$/.exec(cell)?.[1]));
  const isDense = filled.every((cell) => Math.abs(numberIn(cell) - numberIn(filled[0])) < 2 * filled.length);
  return isDense && prefixes.size === 1 && !prefixes.has(undefined) && new Set(filled).size === filled.length;
}

/** How many unbroken stretches of marks there are. A line has one, unless it skips stations. */
const stretchesOf = (marks: Mark[]): number => marks.filter((mark, at) => mark && !marks[at - 1]).length;

/**
 * The words for yes and no in a language that we lack: two values that are all there is in several columns. Yes is
 * the one that leaves fewer gaps and fewer lines without two stations.
 */
function learnMarks(columns: string[][], warnings: string[]): Map<string, boolean> {
  const isUnknown = (cell: string) => readMark(cell) === undefined && /^\D{1,10}$/.test(cell);
  const pairs = columns.map((cells) => [...new Set(cells)]).filter(({ length }) => length === 2);
  const pair = [...pairs, ...columns.map(([cell]) => [cell, ""])].find((values) => values.some(isUnknown));
  const using = columns.filter((cells) => cells.every((cell) => pair?.includes(cell)));
  if (!pair || using.length < 2 || 2 * using.length < pairs.length) return new Map();
  const flawsIf = (yes: string) => {
    if (readMark(yes) !== undefined) return readMark(yes) ? -Infinity : Infinity;
    return meanOf(using, (cells) => {
      const marks = cells.map((cell) => cell === yes);
      return stretchesOf(marks) + (marks.filter(Boolean).length < 2 ? 3 : 0);
    });
  };
  const [yes, no] = pair.sort((a, b) => flawsIf(a) - flawsIf(b));
  warnings.push(`${quote(yes)} was taken to say that a line calls, and ${quote(no)} that it does not.`);
  return new Map([yes, no].map((word) => [word, word === yes]));
}

/** Tells the columns that have a word or a digit where most others have another mark, such as "yes" among crosses. */
function foreignMarksTest(columns: string[][]): (cells: string[]) => boolean {
  const valuesOf = (cells: string[], mark: boolean) =>
    [...new Set(cells)].filter((cell) => readMark(cell) === mark).map((cell) => cell.toLowerCase());
  const usual = [true, false].map((mark) => {
    const lists = columns.map((cells) => valuesOf(cells, mark)).filter(({ length }) => length > 0);
    return { mark, value: [...usesIn(lists)].find(([, uses]) => 2 * uses > lists.length)?.[0] };
  });
  const isWord = (cell: string) => /^\d$/.test(cell) || (yesOrNo(cell) !== undefined && !CROSS.test(cell));
  return (cells) =>
    usual.some(
      ({ mark, value }) =>
        value !== undefined && !valuesOf(cells, mark).includes(value) && valuesOf(cells, mark).some(isWord),
    );
}

/** A hollow sign at the end of a line that has no empty cell may have been meant for one. */
function doubtfulMark(cells: string[], marks: Mark[]): string | undefined {
  if (!marks.every(Boolean) || cells.every((cell) => HOLLOW.test(cell))) return undefined;
  return [cells[0], cells[cells.length - 1]].find((cell) => HOLLOW.test(cell));
}
