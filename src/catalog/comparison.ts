// A comparison has a row for each instance, a column for each solver or batch, and one run in each cell.
import { groupBy } from "../core/model/collections.js";
import { algorithmOf } from "../core/solvers/engines/table.js";
import { bestResultFinder, type BestResultRow } from "../store/bestResults.js";
import type { InstanceRow } from "../store/instances.js";
import { type Asker, scanInstances } from "../store/instanceSearch.js";
import type { BatchProgress } from "../store/jobs/batches.js";
import type { Library } from "../store/generated/client.js";
import { objectiveKey } from "../store/results.js";
import { findRuns, type SolverRun } from "../store/runs.js";
import { type ObjectiveArgs, objectiveFor } from "./objective.js";

/** With neither `batches` nor `solvers`, all solvers. A batch's runs are narrowed only to an objective that is given. */
export interface RunSelection extends ObjectiveArgs {
  batches?: BatchProgress[];
  solvers?: string[];
}

export type JudgedRun = ReturnType<typeof judge>;
export type ComparedRun = JudgedRun & { column: string; repetitions: number };

export interface Row {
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
export async function judgedRuns({ db }: Asker, instances: InstanceRow[], batches?: { id: string }[]) {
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
