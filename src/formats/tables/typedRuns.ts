/** What most shapes of table are read into: lines that call at named stations, which may have coordinates. */
import { listOf, quote, throwIfAny } from "../../model/errors.js";
import { groupBy } from "../../model/groupBy.js";
import type { Instance, Line, Position } from "../../model/instance.js";
import { lineLikeness } from "../words/lookUp.js";
import type { Coordinates } from "./coordinates.js";
import { nameKey } from "./stationOrder.js";
import { meanOf, type Row, type Table } from "./table.js";
import type { Annex } from "./weighing.js";

export interface Call {
  name: string;
  row: Row;
  position?: Position;
}

export interface TypedRun {
  line: Line;
  calls: Call[];
}

export interface RunContext {
  coordinates?: Coordinates;
  annex: Annex;
  /** The order of the calls is `stated`, or that of the line's own `rows`, or that of rows `shared` by all lines. */
  order: "stated" | "rows" | "shared";
}

/** So many names are hardly in the order of the alphabet by chance. */
const MIN_SORTED_NAMES = 7;

export function isAlphabetical({ calls }: TypedRun): boolean {
  const isInOrder = ({ name }: Call, at: number) =>
    at === 0 || nameKey(calls[at - 1].name).slice(0, 2) <= nameKey(name).slice(0, 2);
  const initials = () => new Set(calls.map(({ name }) => name[0])).size;
  return (
    calls.length >= MIN_SORTED_NAMES &&
    calls.every(isInOrder) &&
    3 * initials() > Math.min(calls.length, 30) &&
    meanOf(calls, ({ name }) => lineLikeness(name)) < 0.5
  );
}

export async function instanceOfRuns(
  table: Table,
  given: TypedRun[],
  context: RunContext,
): Promise<Instance> {
  throwIfAny(table.faults);
  const runs = withoutShortLines(table, given, context);
  throwIfAny(table.faults);
  const calls = runs.flatMap((run) => run.calls);
  const { positions } = context.annex;
  if (positions && !context.coordinates) {
    const missing = new Set(
      calls.filter(({ name }) => !positions.has(nameKey(name))).map(({ name }) => quote(name)),
    );
    if (missing.size > 0)
      table.warnings.push(
        `The coordinates on another sheet were not used: it lacks ${listOf([...missing])}.`,
      );
    else for (const call of calls) call.position = positions.get(nameKey(call.name));
  }
  return calls.some(({ position }) => position)
    ? (await import("./placedRuns.js")).networkOfPlaced(table, runs, context)
    : (await import("./unplacedRuns.js")).instanceOfUnplaced(table, runs, context);
}

/** A list of stations also names lines that only touch it. Elsewhere, a line of one station is a slip. */
function withoutShortLines(table: Table, runs: TypedRun[], { order }: RunContext): TypedRun[] {
  const isLong = ({ calls }: TypedRun) =>
    calls.some(
      ({ name, position }) =>
        nameKey(name) !== nameKey(calls[0].name) ||
        (position && position.join() !== calls[0].position?.join()),
    );
  const long = runs.filter(isLong);
  const short = runs.filter((run) => !isLong(run));
  if (order === "shared" && long.length > 0 && short.length > 0) {
    table.warnings.push(
      `These lines have only one station, and were left out: ${listOf(short.map(({ line }) => quote(line.id)))}.`,
    );
  } else {
    for (const { line, calls } of short)
      table.fault(
        calls.at(0)?.row ?? table.rows[0],
        undefined,
        `line ${quote(line.id)} needs at least two stations`,
      );
  }
  return long;
}

/** Says which spellings were taken for one station. Those that differ only in case go without saying. */
export function warnOfSpellings(table: Table, renamed: [from: string, to: string][]): void {
  const differing = groupBy(
    renamed.filter(([from, to]) => from.toLowerCase() !== to.toLowerCase()),
    ([from, to]) => `${quote(from)} is ${quote(to)}`,
  );
  if (differing.size > 0)
    table.warnings.push(`Several spellings were taken for one station: ${listOf([...differing.keys()])}.`);
}
