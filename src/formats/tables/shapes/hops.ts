/**
 *     line,from,to
 *     A,Harbour,Market
 *     A,Market,Castle
 */
import { mapOfLists } from "../../../core/model/collections.js";
import type { Line } from "../../../core/model/instance.js";
import { chainHops } from "../chainHops.js";
import { takeCoordinates } from "../coordinates.js";
import { lineReader } from "../lineDetails.js";
import { linesIn } from "../lists.js";
import { nameKeyAmong } from "../names.js";
import { cellOf, type Column, meanOf, usesIn } from "../table.js";

import { type Call, callIn, type Shape } from "./shape.js";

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
      const hop: [Call, Call] = [callIn(table, row, from, atFrom), callIn(table, row, to, atTo)];
      hopsOf.of(lineOf(id, row)).push(hop);
    }
    const runs = [...hopsOf].flatMap(([ofHops, own]) => {
      const nameKey = nameKeyAmong(own.flat().map(({ name }) => name));
      const chains = chainHops(own, ({ name }) => nameKey(name));
      return (chains.length > 0 ? chains : [own[0]]).map((calls) => ({ line: ofHops, calls }));
    });
    return { runs, coordinates: atFrom, order: "stated" };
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
export function areEnds([, from, to]: Column[]): boolean {
  if (from.says("from") + to.says("to") > 0.5) return true;
  return to.index === from.index + 1 && Math.abs(from.numbers - to.numbers) < 0.5;
}

/** Whether the rows are hops, and not whole lines: many of them meet another row of their line. */
export function linkUp([line, from, to]: Column[]): boolean {
  const hops = linesOfRows(line).filter(({ row }) => cellOf(row, from) !== cellOf(row, to));
  const endsOfHops = hops.map(({ id, row }) => [from, to].map((end) => `${id}\n${cellOf(row, end)}`));
  const uses = usesIn(endsOfHops);
  return meanOf(endsOfHops, (ends) => ends.some((end) => uses.get(end) !== 1)) >= 1 / 3;
}
