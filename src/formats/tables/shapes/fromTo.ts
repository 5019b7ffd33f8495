/** The two shapes with a line and two stations in each row: those of one hop, or the line's ends. */
import { corridorFromJson } from "../../../core/json/corridorJson.js";
import { mapOfLists } from "../../../core/model/collections.js";
import { type Fault, quote, UncrossError } from "../../../core/model/errors.js";
import type { Corridor, Line } from "../../../core/model/instance.js";
import { isHeaderOf, sideOf } from "../../../words/lookUp.js";
import { isNumber, meanOf, parseDecimal, usesIn } from "../../cells.js";
import { chainHops, deriveOrder, stationListOf, stationsUnder } from "../stationOrder.js";
import { lineReader, readColor, takeColorColumn, takeCoordinates, takeLabelColumn } from "../details.js";
import { isWay, linesIn, nameKey, nameKeyAmong, stationsPerCell } from "../names.js";
import { type Call, cellOf, type Column, type Row, type Shape, type Table } from "../table.js";
import { LAYOUTS } from "../tuning.js";

/**
 *     line,from,to
 *     A,Harbour,Market
 *     A,Market,Castle
 */
export const hops: Shape = {
  keys: ["line", "from", "to"],
  fits(_, keys) {
    // A column of each line's terminus, or of districts, has far fewer names.
    const [fewer, more] = [keys[1].values.size, keys[2].values.size].sort((a, b) => a - b);
    return 2 * fewer > more && areEnds(keys) && linkUp(keys);
  },

  read(table, [line, from, to]) {
    const hasTwoPlaces = table.unused.filter((column) => column.says("latitude")).length === 2;
    const [atFrom, atTo] = hasTwoPlaces ? [takeCoordinates(table), takeCoordinates(table)] : [];
    const lineOf = lineReader(table, line);
    table.refuseOverhang();
    const hopsOf = mapOfLists<Line, [Call, Call]>();
    for (const { id, row } of linesOfRows(line)) {
      const hop: [Call, Call] = [table.callIn(row, from, atFrom), table.callIn(row, to, atTo)];
      hopsOf.of(lineOf(id, row)).push(hop);
    }
    const runs = [...hopsOf].flatMap(([ofHops, own]) => {
      const nameKey = nameKeyAmong(own.flat().map(({ name }) => name));
      const chains = chainHops(own, ({ name }) => nameKey(name));
      return (chains.length > 0 ? chains : [own[0]]).map((calls) => ({ line: ofHops, calls }));
    });
    return { runs, order: "stated" };
  },
};

/** A row may list several lines, and merged cells leave them in their first row only. */
function linesOfRows(line: Column) {
  let ids = [""];
  return linesIn(line).flatMap((listed, at) => {
    if (listed.length > 0) ids = listed;
    return ids.map((id) => ({ id, row: line.rows[at] }));
  });
}

/** Without a header to say so, the two ends stand side by side, and are both names or both numbers. */
function areEnds([, from, to]: Column[]): boolean {
  if (from.says("from") + to.says("to") > 0.5) return true;
  return to.index === from.index + 1 && Math.abs(from.numbers - to.numbers) < 0.5;
}

/** Whether the rows are hops, and not whole lines: many of them meet another row of their line. */
function linkUp([line, from, to]: Column[]): boolean {
  const hops = linesOfRows(line).filter(({ row }) => cellOf(row, from) !== cellOf(row, to));
  const endsOfHops = hops.map(({ id, row }) => [from, to].map((end) => `${id}\n${cellOf(row, end)}`));
  const uses = usesIn(endsOfHops);
  return meanOf(endsOfHops, (ends) => ends.some((end) => uses.get(end) !== 1)) >= 1 / 3;
}

/**
 *     line,from,to
 *     A,1,3
 *     B,2,4
 */
export const lineEnds: Shape = {
  keys: ["line", "from", "to"],

  fits(table, keys) {
    const [, from, to] = keys;
    const isHeaded = from.says("from") > 0 && to.says("to") > 0;
    const stations = table.unused.filter(
      (column) =>
        (column.says("via", "station") || isWay(column)) && column.filled.length > 0 && column.numbers < 0.5,
    );
    const hasWay =
      stations.length > 1 || stations.some((column) => column.says("via") || stationsPerCell(column) >= 2);
    return areEnds(keys) && (isHeaded || risingShare(from, to) > 0.5) && !hasWay && !linkUp(keys);
  },

  read(table, [line, from, to]) {
    // Beside "line name", "id" is the line's, and the name becomes its label.
    const id =
      (/name$/i.test(line.header) && table.take("line", ({ header }) => /^id$/i.test(header))) || line;
    if (id !== line) table.roles.delete(line);
    const [color, label] = [takeColorColumn(table), takeLabelColumn(table)];
    const [fromSide, toSide] = [table.take("fromSide"), table.take("toSide")];
    const { body, list } = findStationList(table);
    const rows = body.filter((row) => [id, from, to].some((column) => cellOf(row, column)));
    const runs = rows.map((row) => ({
      line: {
        id: cellOf(row, id),
        label: cellOf(row, label) || undefined,
        color: readColor(table, row, color),
      },
      calls: [from, to].map((end) => table.callIn(row, end)),
    }));

    const corridor = () => {
      const stations = list ?? stationsOf(table, rows, [from, to]);
      const stationOf = stationReader(typeof stations === "number" ? [] : stations);
      const side = (cell: string) => sideOf(cell) ?? cell;
      const lines = rows.map((row, at) => ({
        ...runs[at].line,
        from: stationOf(cellOf(row, from)),
        to: stationOf(cellOf(row, to)),
        fromSide: side(cellOf(row, fromSide)),
        toSide: side(cellOf(row, toSide)),
      }));
      const columns: Record<string, Column | undefined> = { id, from, to, fromSide, toSide };
      return withPlaces({ stations, lines }, (line, key) => table.placeOf(rows[line], columns[key]));
    };
    return { runs, corridor, order: "stated", layout: LAYOUTS.risingNumbers * risingShare(from, to) };
  },
};

/** Of the rows that go from a station's number to a higher one. Far higher numbers than there are rows are something else. */
function risingShare(from: Column, to: Column): number {
  return meanOf(from.rows, (row) => {
    const [start, end] = [from, to].map((column) => parseDecimal(cellOf(row, column)));
    return start < end && end <= LAYOUTS.stationsPerRow * from.rows.length;
  });
}

/** The stations' order may stand beside the lines, under them, above them, or on another sheet. */
function findStationList(table: Table): { body: Row[]; list?: string[] } {
  const { rows, frame, annex } = table;
  // Numbers under "Stops" count each line's stops.
  const beside = table.take("station", (column) => column.says("station") === 1 && column.numbers < 1);
  const startsList = ({ cells }: Row) => isHeaderOf("station", cells[0]) && !cells.some(isNumber);
  const below = beside ? -1 : rows.findIndex(startsList);
  if (below > 0) return { body: rows.slice(0, below), list: stationListOf(rows.slice(below)) };
  table.refuseOverhang();
  const list = beside ? stationsUnder(table, beside) : (stationListOf(frame.above) ?? annex.stationList);
  return { body: rows, list };
}

/** Their count if they are numbered, else their names in the order that follows from the rows. */
function stationsOf(table: Table, rows: Row[], ends: Column[]): number | string[] {
  const pairs = rows.map((row) => ends.map((end) => cellOf(row, end)));
  if (meanOf(pairs.flat(), isNumber) < 0.5) return deriveOrder(pairs, table.warnings);
  for (const row of rows) {
    for (const end of ends) {
      const cell = cellOf(row, end);
      if (!isNumber(cell))
        table.fault(row, end, `expected a station's number as in other cells, found ${quote(cell)}`);
      if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(cell))
        table.fault(row, end, `${quote(cell)} is no whole number. Write thousands without a separator`);
    }
  }
  table.throwFaults();
  return pairs.flat().reduce((most, cell) => Math.max(most, Math.ceil(parseDecimal(cell))), 2);
}

/** A cell as corridor JSON has it: a listed name in the list's spelling, or a number. */
function stationReader(names: string[]): (cell: string) => string | number {
  const [exact, spellings] = [new Set(names), new Map(names.map((name) => [nameKey(name), name]))];
  return (cell) =>
    exact.has(cell) ? cell : (spellings.get(nameKey(cell)) ?? (isNumber(cell) ? parseDecimal(cell) : cell));
}

/** Reads corridor JSON. In its faults, `lines[3].to` becomes a row and a column. */
function withPlaces(json: object, placeOf: (line: number, key: string) => string): Corridor {
  const translate = (text: string) =>
    text.replace(/lines\[(\d+)\]\.?(\w*)$/, (_, line: string, key: string) => placeOf(Number(line), key));
  try {
    return corridorFromJson(json);
  } catch (error) {
    if (!(error instanceof UncrossError)) throw error;
    const inTable = ({ place, message }: Fault) => ({ place: translate(place), message: translate(message) });
    throw new UncrossError(error.code, error.faults.map(inTable));
  }
}
