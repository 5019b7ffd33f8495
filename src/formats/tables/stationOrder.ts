/** The order of the stations: as a table states it, or as it follows from the rows, the hops or the coordinates. */
import type { Run } from "../../building/runs.js";
import { getOrInsert } from "../../core/model/collections.js";
import { invalidInput, listOf, quote } from "../../core/model/errors.js";
import { planeAround } from "../../core/model/projection.js";
import { capsulesAlong, gapBetween } from "../../geometry/capsule.js";
import { distance, type Point } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { spanningTree } from "../../geometry/spanningTree.js";
import { isHeaderOf, lineLikeness } from "../../words/lookUp.js";
import { meanOf, parseDecimal } from "../cells.js";
import { nameKey, nameKeyAmong } from "./names.js";
import { cellOf, type Column, filledCells, type Row, type Table, tableUnderHeader, tidy } from "./table.js";
import { DETOURS, REORDERED_STATIONS, SORTED_NAMES } from "./tuning.js";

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
  const stationOf = (name: string) =>
    getOrInsert(stations, nameKey(name), () => ({ name, later: new Set<string>(), earlierCount: 0 }));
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
    const assumed = `With each line running from left to right, it is ${listOf(order.map(quote))}.`;
    warnings.push(`No order of stations is given. ${assumed}`);
    return order;
  }
  const left = [...stations.values()].filter(({ earlierCount }) => earlierCount > 0);
  const cause =
    next.length > 1
      ? `nothing says whether ${quote(next[0].name)} or ${quote(next[1].name)} comes first`
      : `the rows contradict each other among ${listOf(left.map(({ name }) => quote(name)))}`;
  throw invalidInput(`The order of the stations is ambiguous: ${cause}. ${ADVICE}`);
}

export function isAlphabetical(stations: { name: string }[]): boolean {
  const starts = stations.map(({ name }) => nameKey(name).slice(0, 2));
  const initials = new Set(starts.map((start) => start[0])).size;
  return (
    starts.length >= SORTED_NAMES &&
    starts.every((start, at) => at === 0 || starts[at - 1] <= start) &&
    3 * initials > Math.min(starts.length, 30) &&
    meanOf(stations, ({ name }) => lineLikeness(name)) < 0.5
  );
}

function meetsItself(points: Point[]): boolean {
  const hops = capsulesAlong(points, 1);
  return hops.some((hop, at) => hops.slice(at + 2).some((other) => gapBetween(hop, other) < 0));
}

/**
 * Rows are often sorted by name or by number, and then say nothing about the order in which a line calls.
 *
 * Joins a run's stops by the shortest tracks if their own order is a far longer way.
 */
export function inRunningOrder(runs: Run[], order: "rows" | "shared", warnings: string[]): Run[] {
  const [reordered, doubtful]: string[][] = [[], []];
  const mended = runs.flatMap((run) => {
    const { route, stops } = run;
    const goesBack = 5 * new Set(stops).size <= 4 * stops.length;
    if (goesBack || stops.length > REORDERED_STATIONS.most) return run;
    const plane = planeAround(stops.map(({ position }) => position));
    const points = stops.map(({ position }) => plane.toPoint(position));
    const gapOf = (a: number, b: number) => distance(points[a], points[b]);
    // Grown from the far end, the tree's hops all lead the same way.
    const root = [...stops.keys()].reduce((best, at) => (gapOf(at, 0) > gapOf(best, 0) ? at : best));
    const tree = spanningTree([...new Set([root, ...stops.keys()])], gapOf);
    const detour = lengthOf(points) / tree.reduce((sum, [a, b]) => sum + gapOf(a, b), 0);
    const limits = DETOURS[isAlphabetical(stops) ? "sorted" : order];
    // A line's own rows may zigzag. Rows in no order also cross their own way.
    const isWrong =
      stops.length >= REORDERED_STATIONS.least &&
      detour > limits.wrong &&
      (limits !== DETOURS.rows || meetsItself(points));
    if (detour > limits.doubtful) (isWrong ? reordered : doubtful).push(quote(route.id));
    if (!isWrong) return run;
    return chainHops(tree, String).map((chain) => ({ ...run, stops: chain.map((at) => stops[at]) }));
  });
  const advice = 'To state the order, give a row for each stop of each line, and a column "sequence".';
  if (reordered.length > 0)
    warnings.push(
      `The rows are not in running order, so the stations of ${listOf(reordered)} were joined by the shortest tracks. ${advice}`,
    );
  if (doubtful.length > 0)
    warnings.push(`In the order of the rows, these lines double back: ${listOf(doubtful)}. ${advice}`);
  return mended;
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
  const vertexOf = (stop: Stop) =>
    getOrInsert(vertices, keyOf(stop), (): Vertex => ({ stop, neighbours: new Set(), open: new Set() }));
  const pairs = hops.map((hop) => hop.map(vertexOf)).filter(([from, to]) => from !== to);
  for (const [from, to] of pairs) [from.after, to.before] = [from.after ?? to, to.before ?? from];
  for (const [from, to] of [...pairs, ...pairs.map((pair) => pair.toReversed())]) {
    from.open.add(to);
    from.neighbours.add(to);
  }
  const all = [...vertices.values()];
  const starts = [...all.filter(({ before }) => !before), ...all];
  const runs: Stop[][] = [];
  const joint = (end: Vertex, inner: Vertex, preferred?: Vertex) =>
    end.neighbours.size > 1 && [preferred, ...end.neighbours].find((other) => other && other !== inner);
  for (const start of [...starts.filter(({ open }) => open.size === 1), ...starts]) {
    while (start.open.size > 0) {
      const run = [start];
      for (let at = start; at.open.size > 0; run.push(at)) {
        const [next] = at.open;
        at.open.delete(next);
        next.open.delete(at);
        at = next;
      }
      const [first, beforeLast, last] = [run[0], run[run.length - 2], run[run.length - 1]];
      // A run that was walked against its hops goes on to where they come from.
      const onward = beforeLast.before === last ? last.before : last.after;
      const isRing = first === last;
      const whole = isRing
        ? run
        : [joint(first, run[1], first.before), ...run, joint(last, beforeLast, onward)];
      runs.push(whole.flatMap((vertex) => (vertex ? [vertex.stop] : [])));
    }
  }
  return runs;
}
