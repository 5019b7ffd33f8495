// A comparison has a row for each instance, a column for each solver or batch, and one run in each cell.
import { stringify } from "csv-stringify/sync";
import { groupBy } from "../core/model/collections.js";
import { algorithmOf } from "../core/solvers/engines/table.js";
import { bestResultFinder, type BestResultRow } from "../store/bestResults.js";
import type { Library } from "../store/generated/client.js";
import type { InstanceRow } from "../store/instances.js";
import { type Asker, scanInstances } from "../store/instanceSearch.js";
import type { BatchProgress } from "../store/jobs/batches.js";
import { objectiveKey, parseObjectiveKey } from "../store/results.js";
import { findBatchesWithRuns, findRuns, type SolverRun } from "../store/runs.js";
import { inMiB } from "./limits.js";
import { type ObjectiveArgs, objectiveFor } from "./objective.js";

/** With neither `batches` nor `solvers`, all solvers. A batch's runs are narrowed only to an objective that is given. */
export interface RunSelection extends ObjectiveArgs {
  batches?: BatchProgress[];
  solvers?: string[];
}

type JudgedRun = ReturnType<typeof judge>;
export type ComparedRun = JudgedRun & { column: string; repetitions: number };

interface Row {
  instance: InstanceRow;
  runs: ComparedRun[];
}

/**
 * Holds a run against what is known here. Every layout and bound of our own runs went into the best result, so only
 * an imported run can be better than that, and it is then a claim. The gap is Berthold's primal gap, from 0 to 1.
 */
function judge(run: SolverRun, best: BestResultRow | undefined) {
  const { cost, lowerBound, status } = run;
  const isShown = cost !== null && best !== undefined && cost >= best.cost;
  const claimed = cost !== null && !(isShown && (lowerBound ?? 0) <= best.lowerBound);
  return {
    ...run,
    status: claimed ? ("FEASIBLE" as const) : status,
    claimed,
    bestCost: best?.cost,
    gap: isShown ? (cost - best.cost) / Math.max(cost, 1) : null,
    solved: isShown && cost <= best.lowerBound,
  };
}

/** By instance, oldest first. */
async function judgedRuns({ db }: Asker, instances: InstanceRow[], batches?: { id: string }[]) {
  const [ids, batchIds] = [instances.map(({ id }) => id), batches?.map(({ id }) => id)];
  const runs = await findRuns(db, ids, batchIds);
  // After the runs, so that the result of each has been recorded.
  const bestOf = await bestResultFinder(db, ids);
  const judged = runs.map((run) => judge(run, bestOf(run.instanceId, run.objective)));
  return groupBy(judged, ({ instanceId }) => instanceId);
}

/** Compares by the first of the keys that differs. */
function byKeys<Item>(keysOf: (item: Item) => (number | string)[]) {
  return (a: Item, b: Item): number => {
    const [first, second] = [keysOf(a), keysOf(b)];
    const at = first.findIndex((key, index) => key !== second[index]);
    return at < 0 ? 0 : first[at] < second[at] ? -1 : 1;
  };
}

/** Proofs first, then by cost, bound and time. A failure comes last. */
const betterFirst = byKeys((run: JudgedRun) => [
  ["OPTIMAL", "FEASIBLE", null].indexOf(run.status),
  run.gap ?? Infinity,
  -(run.lowerBound ?? 0),
  run.solveMs ?? Infinity,
]);

/** Repetitions count by their median, so that they buy no luck. Of several batches, the best counts. */
function cellOf(column: string, runs: JudgedRun[]): ComparedRun {
  const medians = [...groupBy(runs, ({ id, batchId }) => batchId ?? id).values()].map((repeated) => ({
    ...repeated.sort(betterFirst)[Math.floor(repeated.length / 2)],
    column,
    repetitions: repeated.length,
  }));
  return medians.reduce((best, run) => (betterFirst(run, best) <= 0 ? run : best));
}

/** A batch's columns come first. A column's name starts with its batch's id, if it is one of those. */
function columnOrder({ batches = [] }: RunSelection) {
  return byKeys(({ column, solver }: { column: string; solver: string }) => {
    const at = batches.findIndex(({ id }) => column === `${id} ${solver}`);
    return [at < 0 ? batches.length : at, solver];
  });
}

export async function compare(asker: Asker, instances: InstanceRow[], selection: RunSelection) {
  const { batches, solvers, model, weights } = selection;
  const runsOf = await judgedRuns(asker, instances, solvers ? undefined : batches);
  return instances.map((instance): Row => {
    const objective = objectiveKey(objectiveFor(instance, selection));
    const runs = runsOf.get(instance.id) ?? [];
    const inBatches = runs
      .filter((run) => batches?.some(({ id }) => id === run.batchId))
      .filter((run) => run.objective === objective || (model == null && weights == null));
    const ofSolvers = runs
      .filter((run) => solvers?.includes(run.solver) ?? !batches)
      .filter((run) => run.objective === objective && !run.answeredFromStore);
    const columns = [
      ...groupBy(inBatches, (run) => `${run.batchId} ${run.solver}`),
      ...groupBy(ofSolvers, (run) => run.solver),
    ];
    return { instance, runs: columns.map((column) => cellOf(...column)).sort(columnOrder(selection)) };
  });
}

/** 1, and one more for each other solver that has a cheaper layout of the instance to show. */
export async function rankOf(
  asker: Asker,
  instance: InstanceRow,
  { solver, cost, ...objective }: ObjectiveArgs & { solver?: string; cost: number },
): Promise<number> {
  const runs = (await judgedRuns(asker, [instance])).get(instance.id) ?? [];
  const key = objectiveKey(objectiveFor(instance, objective));
  const cheaper = runs
    .filter((run) => run.objective === key && run.solver !== solver && !run.answeredFromStore)
    .filter((run) => run.gap !== null && Number(run.cost) < cost);
  return 1 + new Set(cheaper.map((run) => run.solver)).size;
}

/** The whole library: its rows, and its columns with their totals. */
export async function wholeComparison(asker: Asker, library: Library, selection: RunSelection) {
  const rows: Row[] = [];
  const search = { workspace: library.workspace, libraryId: library.id };
  for await (const instances of scanInstances(asker, search, "sortName"))
    rows.push(...(await compare(asker, instances, selection)));
  const cells = rows.flatMap(({ instance: { multiplicity }, runs }) =>
    runs.map((run) => ({ ...run, multiplicity })),
  );
  const tried = rows.filter(({ runs }) => runs.length > 0).length;
  const totals = [...groupBy(cells, ({ column }) => column).values()].map((runs) => totalsOf(runs, tried));
  const columns = totals.sort(columnOrder(selection)).map((total) => ({
    ...total,
    batch: selection.batches?.find(({ id }) => total.column === `${id} ${total.solver}`),
    rank: 1 + totals.filter((other) => higherFirst(other, total) < 0).length,
  }));
  return { rows, columns, ranking: columns.toSorted((a, b) => a.rank - b.rank) };
}

const higherFirst = byKeys(({ solved, gap, totalMs }: ReturnType<typeof totalsOf>) => [
  -solved,
  gap,
  totalMs ?? Infinity,
]);

/** `tried` is the number of instances on which any column has a run. */
function totalsOf(runs: (ComparedRun & { multiplicity: number })[], tried: number) {
  const [{ column, solver }] = runs;
  const count = (holds: (run: ComparedRun) => boolean) => runs.filter(holds).length;
  const points = runs
    .flatMap(({ solveMs: ms, multiplicity, status, solved }) =>
      ms === null ? [] : { ms, multiplicity, proven: status === "OPTIMAL", solved },
    )
    .sort((a, b) => a.ms - b.ms);
  return {
    column,
    solver,
    algorithm: algorithmOf(solver),
    runs: runs.length,
    failed: count(({ status }) => status === null),
    solved: count(({ solved }) => solved),
    proven: count(({ status }) => status === "OPTIMAL"),
    answeredFromStore: count(({ answeredFromStore }) => answeredFromStore),
    claimed: count(({ claimed }) => claimed),
    gap: runs.reduce((sum, { gap }) => sum + (gap ?? 1), tried - runs.length) / tried,
    totalMs: points.length === 0 ? null : points.reduce((sum, { ms }) => sum + ms, 0),
    provenMs: points.filter(({ proven }) => proven).map(({ ms }) => ms),
    points,
  };
}

// A library's runs as tables for a spreadsheet: a wide one to read, and a long one to compute with.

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
