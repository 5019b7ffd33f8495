/** A hop per row: a line, and two stations that follow each other on it. The rows may come in any order. */
import { groupBy } from "../../model/groupBy.js";
import type { Instance } from "../../model/instance.js";
import { takeCoordinates } from "./coordinates.js";
import { lineReader, lineSpeller } from "./lineDetails.js";
import { listsIn } from "./lists.js";
import { nameKey } from "./stationOrder.js";
import { cellOf, type Column, filledDown, type Row, type Table } from "./table.js";
import { type Call, instanceOfRuns } from "./typedRuns.js";
import type { Annex } from "./weighing.js";

export interface EndColumns {
  line: Column;
  from: Column;
  to: Column;
}

/** The rows of each line. A row may list several lines. */
export function hopsByLine(table: Table, { line }: EndColumns, warnings?: string[]): Map<string, Row[]> {
  const [ids, lists] = [filledDown(line), listsIn(line, table.rows, "lines")];
  // "A/B" may be one line's name, unless A is also met in other company.
  const parts = [...groupBy(table.rows, (row) => cellOf(row, line)).values()].flatMap(([row]) =>
    lists.of(row),
  );
  const isList = new Set(parts).size < parts.length;
  const spelt = lineSpeller(warnings);
  const hops = table.rows.flatMap((row, index) =>
    (isList && cellOf(row, line) ? lists.of(row) : [ids[index]]).map((id) => ({ id: spelt(id), row })),
  );
  return new Map(
    [...groupBy(hops, ({ id }) => id)].map(([id, ofLine]) => [id, ofLine.map(({ row }) => row)]),
  );
}

/**
 * One line's hops, joined into as few runs as a walk finds. Where a run starts or ends in the middle of another, it
 * takes in one hop of that, so that the line forks there and does not end.
 */
export function chainHops<Stop>(hops: [Stop, Stop][], keyOf: (stop: Stop) => string): Stop[][] {
  interface Vertex {
    stop: Stop;
    neighbours: Set<Vertex>;
    /** Those to which a hop is left, the ones that it leads to before the ones that it comes from. */
    open: Set<Vertex>;
    before?: Vertex;
    after?: Vertex;
  }
  const vertices = new Map<string, Vertex>();
  const vertexOf = (stop: Stop) => {
    const vertex = vertices.get(keyOf(stop)) ?? { stop, neighbours: new Set(), open: new Set() };
    vertices.set(keyOf(stop), vertex);
    return vertex;
  };
  const pairs = hops.map((hop) => hop.map(vertexOf)).filter(([from, to]) => from !== to);
  for (const [from, to] of pairs) [from.after, to.before] = [from.after ?? to, to.before ?? from];
  for (const [from, to] of [...pairs, ...pairs.map((pair) => pair.toReversed())]) {
    from.open.add(to);
    from.neighbours.add(to);
  }
  const all = [...vertices.values()];
  const starts = [...all.filter(({ before }) => !before), ...all];
  const runs: Stop[][] = [];
  const joint = (end: Vertex, inner: Vertex, ...preferred: (Vertex | undefined)[]) =>
    end.neighbours.size > 1
      ? [...preferred, ...end.neighbours].filter((other) => other && other !== inner).slice(0, 1)
      : [];
  for (const start of [...starts.filter(({ open }) => open.size === 1), ...starts]) {
    while (start.open.size > 0) {
      const run = [start];
      for (let at = start; at.open.size > 0; run.push(at)) {
        const [next] = at.open;
        at.open.delete(next);
        next.open.delete(at);
        at = next;
      }
      const [first, last] = [run[0], run[run.length - 1]];
      // A run that was walked against its hops goes on to where they come from.
      const isBackwards = run[run.length - 2].before === last;
      const ends =
        first === last
          ? [[], []]
          : [
              joint(first, run[1], first.before),
              joint(last, run[run.length - 2], isBackwards ? last.before : last.after),
            ];
      runs.push([...ends[0], ...run, ...ends[1]].flatMap((vertex) => (vertex ? [vertex.stop] : [])));
    }
  }
  return runs;
}

export function readHops(table: Table, keys: EndColumns, annex: Annex): Promise<Instance> {
  const [line, from, to] = (["line", "from", "to"] as const).map((role) => table.use(keys[role], role));
  table.refuseOverhang();
  const hasTwoPlaces = table.unused.filter((column) => column.says("latitude")).length === 2;
  const [atFrom, atTo] = hasTwoPlaces ? [takeCoordinates(table), takeCoordinates(table)] : [];
  const lineOf = lineReader(table, line);
  const callOf = (row: Row, column: Column): Call => {
    if (cellOf(row, column) === "") table.fault(row, column, "a station is missing");
    return { name: cellOf(row, column), row, position: (column === from ? atFrom : atTo)?.of(row) };
  };
  const runs = [...hopsByLine(table, { line, from, to }, table.warnings)].flatMap(([id, rows]) => {
    const [typed] = rows.map((row) => lineOf(id, row));
    const hops = rows.map((row): [Call, Call] => [callOf(row, from), callOf(row, to)]);
    const chains = chainHops(hops, ({ name }) => nameKey(name));
    return (chains.length > 0 ? chains : [hops[0]]).map((calls) => ({ line: typed, calls }));
  });
  return instanceOfRuns(table, runs, { coordinates: atFrom, annex, order: "stated" });
}
