import { stringify } from "csv-stringify/sync";
import { groupBy } from "../core/model/collections.js";
import { ALGORITHMS } from "../core/solvers/engines/table.js";
import type { InstanceRow } from "../store/instances.js";
import { type Asker, scanInstances } from "../store/instanceSearch.js";
import type { BatchProgress } from "../store/jobs/batches.js";
import type { Library } from "../store/libraries.js";
import { objectiveKey, parseObjectiveKey } from "../store/objectiveKey.js";
import { findRuns, type SolverRun } from "../store/runs.js";
import { type ObjectiveArgs, objectiveFor } from "./objective.js";

/** Without `batches`, each algorithm's best run. With them, the objective narrows only if it is given. */
export interface RunSelection extends ObjectiveArgs {
  batches?: BatchProgress[];
}

export interface Row {
  instance: InstanceRow;
  runs: SolverRun[];
}

const BY_NAME = ALGORITHMS.toSorted();

/** Proofs first, then by cost, bound and time. A failure comes last. */
function betterFirst(a: SolverRun, b: SolverRun): number {
  const keyOf = ({ status, cost, lowerBound, solveMs }: SolverRun) => [
    ["OPTIMAL", "FEASIBLE", null].indexOf(status),
    cost ?? 0,
    -(lowerBound ?? 0),
    solveMs ?? 0,
  ];
  const [first, second] = [keyOf(a), keyOf(b)];
  return first.map((part, at) => part - second[at]).find((difference) => difference !== 0) ?? 0;
}

/** The number of a run's column, by batch and then by algorithm. */
function columnOf({ batchId, algorithm }: SolverRun, { batches }: RunSelection): number {
  return (batches?.findIndex(({ id }) => id === batchId) ?? 0) * BY_NAME.length + BY_NAME.indexOf(algorithm);
}

export async function compare({ db }: Asker, instances: InstanceRow[], selection: RunSelection) {
  const { batches, model, weights } = selection;
  const takesAnyObjective = batches && model == null && weights == null;
  const [ids, batchIds] = [instances.map(({ id }) => id), batches?.map(({ id }) => id)];
  const runsOf = groupBy(await findRuns(db, ids, batchIds), (run) => run.instanceId);
  return instances.map((instance): Row => {
    const objective = objectiveKey(objectiveFor(instance, selection));
    const columns = new Map<number, SolverRun>();
    for (const run of runsOf.get(instance.id) ?? []) {
      if (run.answeredFromStore && !batches) continue;
      if (run.objective !== objective && !takesAnyObjective) continue;
      const column = columnOf(run, selection);
      if (betterFirst(run, columns.get(column) ?? run) <= 0) columns.set(column, run);
    }
    return { instance, runs: inOrder(columns) };
  });
}

const inOrder = <Value>(columns: Map<number, Value>): Value[] =>
  [...columns].sort(([a], [b]) => a - b).map(([, value]) => value);

/** The whole library: its rows, and the runs of each column. */
async function wholeTable(asker: Asker, { id: libraryId, workspace }: Library, selection: RunSelection) {
  const rows: Row[] = [];
  for await (const instances of scanInstances(asker, { workspace, libraryId }, "sortName"))
    rows.push(...(await compare(asker, instances, selection)));
  const runs = rows.flatMap((row) => row.runs);
  return { rows, columns: inOrder(groupBy(runs, (run) => columnOf(run, selection))) };
}

/** A series is one column: an algorithm, in one batch if batches were chosen. */
export async function comparisonSeries(asker: Asker, library: Library, selection: RunSelection) {
  return (await wholeTable(asker, library, selection)).columns.map((runs) => ({
    batch: selection.batches?.find(({ id }) => id === runs[0].batchId),
    algorithm: runs[0].algorithm,
    runs: runs.length,
    failed: runs.filter(({ status }) => status === null).length,
    provenMs: runs
      .flatMap((run) => (run.status === "OPTIMAL" ? (run.solveMs ?? []) : []))
      .sort((a, b) => a - b),
  }));
}

const INSTANCE_COLUMNS = ["instance", "id", "stations", "lines", "multiplicity", "model"];
const RUN_COLUMNS = ["status", "cost", "lower bound", "ms", "limit s", "threads", "version"];

/** A row for each instance. Columns are headed by algorithm, after the batch's name or number if batches were chosen. */
export async function comparisonCsv(asker: Asker, library: Library, selection: RunSelection) {
  const { batches = [] } = selection;
  function headOf({ batchId, algorithm }: SolverRun): string {
    const at = batches.findIndex(({ id }) => id === batchId);
    if (at < 0) return algorithm;
    const { name } = batches[at];
    const isTelling = name !== "" && batches.filter((other) => other.name === name).length === 1;
    return `${asText(isTelling ? name : `${name || "batch"} #${at + 1}`)} ${algorithm}`;
  }
  const { rows, columns } = await wholeTable(asker, library, selection);
  const firsts = columns.map(([run]) => run);
  const heads = firsts.flatMap((run) => RUN_COLUMNS.map((name) => `${headOf(run)} ${name}`));
  const records = rows.map(({ instance, runs }) => {
    const { id, name, stationCount, lineCount, multiplicity } = instance;
    const models = new Set(runs.map((run) => parseObjectiveKey(run.objective).model));
    const model = [...models].join(" ") || objectiveFor(instance, selection).model;
    const byColumn = new Map(runs.map((run) => [columnOf(run, selection), run]));
    const cells = firsts.flatMap((first) => cellsOf(byColumn.get(columnOf(first, selection))));
    return [asText(name), id, stationCount, lineCount, multiplicity, model, ...cells];
  });
  return stringify([[...INSTANCE_COLUMNS, ...heads], ...records], { quoted_match: /[;\t\r]/ });
}

function cellsOf(run?: SolverRun): unknown[] {
  if (!run) return RUN_COLUMNS.map(() => null);
  const { status, errorCode, cost, lowerBound, solveMs, timeLimitSeconds, threads, productVersion } = run;
  const outcome = status ?? asText(errorCode ?? "");
  return [outcome, cost, lowerBound, solveMs?.toFixed(1), timeLimitSeconds, threads, asText(productVersion)];
}

/**
 * An apostrophe makes a spreadsheet read a cell as text. csv-stringify's `escape_formulas` looks at the first
 * character only, while spreadsheets may skip leading space, or start a cell at a semicolon, a tab or a line end.
 */
function asText(name: string): string {
  return name.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
}
