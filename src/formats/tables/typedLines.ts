/** The table in which the page sends typed lines. Each cell is a name, and means just what it says. */
import { routeOf } from "../../building/runs.js";
import { DefaultMap, groupBy } from "../../core/model/collections.js";
import { invalidInput, listOf, quote } from "../../core/model/errors.js";
import type { Content, ReadOptions } from "../reading.js";
import { nameKey } from "./names.js";
import { readingOf } from "./readTable.js";
import { revisitWarnings } from "./sameStation.js";
import { filledCells, type Row } from "./table.js";

/** No spreadsheet quotes every cell but those of its header, and has more of them than headers. */
const START = /^Line,Stations\n(?:"(?:[^"\n]|""){0,4096}",){2}"/;

export function isTyped(text: string, { shape = "line-rows", ...options }: ReadOptions): boolean {
  const column =
    options.lineField ?? options.stationField ?? options.colorField ?? options.ignoreColumns?.[0];
  return shape === "line-rows" && !column && START.test(text);
}

export function readTyped(rows: Row[]): Content {
  const routes = new DefaultMap((id: string) => routeOf({ id }));
  const numbers: DefaultMap<string, number> = new DefaultMap(() => numbers.size);
  const paths = rows.slice(1).map((row) => {
    const [id, ...names] = filledCells(row);
    const stations = names.filter((name, at) => name !== names[at - 1]).map((name) => numbers.of(name));
    if (stations.length < 2)
      throw invalidInput(`line ${quote(id)} needs at least two stations`, `row ${row.number}`);
    return { route: routes.of(id), stations };
  });
  const stations = [...numbers.keys()];
  const warnings = revisitWarnings({ stations, paths });
  const alike = [...groupBy(stations, nameKey).values()].filter(({ length }) => length > 1).flat();
  if (alike.length > 0)
    warnings.push(`These are spelt differently, and so are different stations: ${listOf(alike.map(quote))}.`);
  return { source: { stations, paths }, warnings, describe: (built) => readingOf(built, "line-rows") };
}
