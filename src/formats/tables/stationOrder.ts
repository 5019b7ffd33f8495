import { invalidInput, listOf, quote } from "../../core/model/errors.js";
import { parseDecimal } from "../cells.js";

import { isHeaderOf } from "../../words/lookUp.js";
import { nameKeyAmong } from "./names.js";
import { cellOf, type Column, filledCells, type Row, type Table, tableUnderHeader, tidy } from "./table.js";

/** Rows of stations in the order of a column such as "Order", if that gives each a number of its own. */
export function inStatedOrder(table: Table, rows: Row[]): Row[] {
  const positionIn = (row: Row, column: Column) => parseDecimal(cellOf(row, column));
  const numbersAll = (column: Column) =>
    new Set(rows.map((row) => positionIn(row, column)).filter(Number.isFinite)).size === rows.length;
  const column = table.take("sequence", (found) => found.says("sequence") === 1 && numbersAll(found));
  const sorted = column ? rows.toSorted((a, b) => positionIn(a, column) - positionIn(b, column)) : rows;
  if (sorted.some((row, at) => row !== rows[at]))
    table.warnings.push(`The stations were put in the order of column ${quote(column?.name)}.`);
  return sorted;
}

export function stationsUnder(table: Table, column?: Column): string[] {
  const listed = table.rows.filter((row) => cellOf(row, column));
  return inStatedOrder(table, listed).map((row) => cellOf(row, column));
}

/** The names under "Stations" in a column, or after it in a row or in a sentence: "Stations: Harbour, Market". */
export function stationListOf(rows: Row[]): string[] | undefined {
  const isLabel = (cell: string) => isHeaderOf("station", cell.split(":")[0]);
  const start = rows.findIndex(({ cells }) => cells.some(isLabel));
  if (start < 0) return undefined;
  const table = tableUnderHeader(rows.slice(start));
  const under = stationsUnder(table, table.take("station"));
  const [label, ...cells] = filledCells(rows[start]);
  const typed = [...label.split(":").slice(1), ...cells].map(tidy).filter(Boolean);
  const beside = typed.length === 1 ? typed[0].split(/[,;]/).map(tidy) : typed;
  return [under, beside].sort((a, b) => b.length - a.length).find(({ length }) => length >= 2);
}

const ADVICE =
  'Give the order in a row "Stations" above the header or in a column "Stations", or number the stations. ' +
  "If each row is one hop, give --shape hops.";

/** The one order in which each pair's first station comes before its second. Throws if there is none, or several. */
export function deriveOrder(pairs: string[][], warnings: string[]): string[] {
  const stations = new Map<string, { name: string; later: Set<string>; earlierCount: number }>();
  const nameKey = nameKeyAmong(pairs.flat());
  const stationOf = (name: string) => {
    const station = stations.get(nameKey(name)) ?? { name, later: new Set<string>(), earlierCount: 0 };
    stations.set(nameKey(name), station);
    return station;
  };
  for (const [from, to] of pairs.map((pair) => pair.map(stationOf))) {
    if (from === to || from.later.has(to.name)) continue;
    from.later.add(to.name);
    to.earlierCount++;
  }
  const order: string[] = [];
  let next = [...stations.values()].filter(({ earlierCount }) => earlierCount === 0);
  while (next.length === 1) {
    order.push(next[0].name);
    next = [...next[0].later].map(stationOf).filter((station) => --station.earlierCount === 0);
  }
  if (order.length === stations.size) {
    const names = listOf(order.map(quote));
    warnings.push(
      `No order of stations is given. With each line running from left to right, it is ${names}.`,
    );
    return order;
  }
  const left = [...stations.values()].filter(({ earlierCount }) => earlierCount > 0);
  const cause =
    next.length > 1
      ? `nothing says whether ${quote(next[0].name)} or ${quote(next[1].name)} comes first`
      : `the rows contradict each other among ${listOf(left.map(({ name }) => quote(name)))}`;
  throw invalidInput(`The order of the stations is ambiguous: ${cause}. ${ADVICE}`);
}
