// A library's runs as tables for a spreadsheet: a wide one to read, and a long one to compute with.
import { stringify } from "csv-stringify/sync";
import { groupBy } from "../core/model/collections.js";
import type { InstanceRow } from "../store/instances.js";
import { type Asker, scanInstances } from "../store/instanceSearch.js";
import type { Library } from "../store/generated/client.js";
import { parseObjectiveKey } from "../store/results.js";
import { findBatchesWithRuns } from "../store/runs.js";
import { type JudgedRun, judgedRuns, type RunSelection, wholeComparison } from "./comparison.js";
import { inMiB } from "./limits.js";
import { objectiveFor } from "./objective.js";

/**
 * An apostrophe makes a spreadsheet read a cell as text. csv-stringify's `escape_formulas` looks at the first
 * character only, while spreadsheets may skip leading space, or start a cell at a semicolon, a tab or a line end.
 */
function toCsv(records: unknown[][]): string {
  const string = (text: string) => text.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  const cast = { string, boolean: String, date: (date: Date) => date.toISOString() };
  return stringify(records, { quoted_match: /[;\t\r]/, cast });
}

const outcomeOf = ({ claimed, status, errorCode }: JudgedRun) =>
  claimed ? "CLAIMED" : (status ?? errorCode);

const INSTANCE_COLUMNS = ["instance", "id", "stations", "lines", "multiplicity", "model"];
const RUN_COLUMNS = ["status", "cost", "lower bound", "ms", "limit s", "threads", "version"];

/** A row for each instance. Columns are headed by solver, after the batch's name or number if batches were chosen. */
export async function comparisonCsv(asker: Asker, library: Library, selection: RunSelection) {
  const { batches = [] } = selection;
  const { rows, columns } = await wholeComparison(asker, library, selection);
  const titles = columns.map(({ batch, solver }) => {
    if (!batch) return solver;
    const { name } = batch;
    const isTelling = name !== "" && batches.filter((other) => other.name === name).length === 1;
    return `${isTelling ? name : `${name || "batch"} #${batches.indexOf(batch) + 1}`} ${solver}`;
  });
  const heads = titles.flatMap((title) => RUN_COLUMNS.map((name) => `${title} ${name}`));
  const records = rows.map(({ instance, runs }) => {
    const { id, name, stationCount, lineCount, multiplicity } = instance;
    const models = new Set(runs.map((run) => parseObjectiveKey(run.objective).model));
    const model = [...models].join(" ") || objectiveFor(instance, selection).model;
    const cells = columns.flatMap(({ column }) => cellsOf(runs.find((run) => run.column === column)));
    return [name, id, stationCount, lineCount, multiplicity, model, ...cells];
  });
  return toCsv([[...INSTANCE_COLUMNS, ...heads], ...records]);
}

function cellsOf(run?: JudgedRun): unknown[] {
  if (!run) return RUN_COLUMNS.map(() => null);
  const { cost, lowerBound, solveMs, timeLimitSeconds, threads, productVersion } = run;
  return [outcomeOf(run), cost, lowerBound, solveMs?.toFixed(1), timeLimitSeconds, threads, productVersion];
}

/** The service notes the command that made an instance; a file from `uncross generate` says it in its name. */
function generatorOf({ name, tags, source }: InstanceRow) {
  const noted = tags.includes("generated") ? /^uncross generate (\w+) .*--seed (\d+)$/.exec(source) : null;
  const [, family, seed] = noted ?? /^([a-z]+)-\d+(?:-k\d+)?-s(\d+)$/.exec(name) ?? [];
  return { family, seed };
}

type LongRecord = JudgedRun & { instance: InstanceRow; batchName?: string; repetition: number };

const LONG_COLUMNS: Record<string, (record: LongRecord) => unknown> = {
  instance: ({ instance }) => instance.name,
  id: ({ instance }) => instance.id,
  hash: ({ instance }) => instance.contentHash,
  tags: ({ instance }) => instance.tags.join("|"),
  generator: ({ instance }) => generatorOf(instance).family,
  seed: ({ instance }) => generatorOf(instance).seed,
  stations: ({ instance }) => instance.stationCount,
  lines: ({ instance }) => instance.lineCount,
  multiplicity: ({ instance }) => instance.multiplicity,
  objective: (run) => run.objective,
  batch: (run) => run.batchName,
  batch_id: (run) => run.batchId,
  solver: (run) => run.solver,
  repetition: (run) => run.repetition,
  status: outcomeOf,
  cost: (run) => run.cost,
  lower_bound: (run) => run.lowerBound,
  best_cost: (run) => run.bestCost,
  gap: (run) => run.gap,
  ms: (run) => run.solveMs?.toFixed(3),
  cpu_ms: (run) => run.cpuMs?.toFixed(3),
  peak_memory_mib: (run) => inMiB(run.peakMemoryBytes),
  limit_s: (run) => run.timeLimitSeconds,
  threads: (run) => run.threads,
  fresh: (run) => run.fresh,
  from_store: (run) => run.answeredFromStore,
  imported: (run) => run.imported,
  machine: (run) => run.machine,
  version: (run) => run.productVersion,
  finished_at: (run) => run.finishedAt,
};

/** A row for each run, in pieces. */
export async function* runsCsv(asker: Asker, library: Library, { batches, solvers }: RunSelection) {
  const { id: libraryId, workspace } = library;
  const named = await findBatchesWithRuns(asker.db, libraryId, workspace);
  const names = new Map<string | null, string>(named.map(({ id, name }) => [id, name]));
  const isChosen = ({ batchId, solver }: JudgedRun) =>
    batches?.some(({ id }) => id === batchId) === true || (solvers?.includes(solver) ?? !batches);
  yield toCsv([Object.keys(LONG_COLUMNS)]);
  for await (const instances of scanInstances(asker, { workspace, libraryId }, "sortName")) {
    const runsOf = await judgedRuns(asker, instances);
    const records = instances.flatMap((instance) => {
      const chosen = runsOf.get(instance.id)?.filter(isChosen) ?? [];
      const series = groupBy(chosen, (run) => `${run.batchId ?? run.id} ${run.solver}`);
      return [...series.values()].flatMap((runs) =>
        runs.map((run, at) => ({ ...run, instance, batchName: names.get(run.batchId), repetition: at + 1 })),
      );
    });
    yield toCsv(records.map((record) => Object.values(LONG_COLUMNS).map((cellOf) => cellOf(record))));
  }
}
