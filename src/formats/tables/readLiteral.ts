/** The shape `literal`, in which the page sends typed lines. Each cell is a name, and each hop a track. */
import { DefaultMap, groupBy } from "../../core/model/collections.js";
import { invalidInput, listOf, quote } from "../../core/model/errors.js";
import type { Content } from "../reading.js";
import { nameKey } from "./names.js";
import { revisitWarnings } from "./sameStation.js";
import { filledCells, type Row } from "./table.js";

export function readLiteral(rows: Row[]): Content {
  if (rows.length < 2 || filledCells(rows[0]).join().toLowerCase() !== "line,stations")
    throw invalidInput('a literal table needs the header "line,stations", and a row for each line', "shape");
  const lines = new DefaultMap((id: string) => ({ id }));
  const numbers: DefaultMap<string, number> = new DefaultMap(() => numbers.size);
  const paths = rows.slice(1).map((row) => {
    const [id, ...names] = filledCells(row);
    const stations = names.filter((name, at) => name !== names[at - 1]).map((name) => numbers.of(name));
    if (stations.length < 2)
      throw invalidInput(`line ${quote(id)} needs at least two stations`, `row ${row.number}`);
    return { line: lines.of(id), stations };
  });
  const stations = [...numbers.keys()];
  const warnings = revisitWarnings({ stations, paths });
  const alike = [...groupBy(stations, nameKey).values()].filter(({ length }) => length > 1).flat();
  if (alike.length > 0)
    warnings.push(`These are spelt differently, and so are different stations: ${listOf(alike.map(quote))}.`);
  return { source: { stations, paths, isLiteral: true }, warnings };
}
