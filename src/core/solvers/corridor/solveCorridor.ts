/**
 * Corridors under `PERIPHERY`: split, plan each part, and run the plans.
 *
 * What is done to a part, and in what order, depends only on the input and the memory limit. The clock decides when
 * it all ends, and how independent parts take turns. So a proven layout is the same under any time limit and any load.
 */
import { mebibytes, UncrossError } from "../../model/errors.js";
import type { Corridor } from "../../model/instance.js";
import type { CorridorEngine, CorridorPlan } from "../engines/engine.js";
import { crossingFreeSides } from "../engines/planarity/crossingFree.js";
import { type Algorithm, entryOf, flagOf, type Method } from "../engines/table.js";
import { type Solver, Tally } from "../problem.js";
import type { Budget, PortOrders, Search } from "../search.js";
import { Pacer, type Steps } from "../steps.js";
import { type CorridorPart, joinSides, offerSides, splitCorridor } from "./corridorPart.js";
import { layOutSides, sidesFromLayout } from "./layoutFromSides.js";

/** A task is slow past this, and this much for each line: on a long corridor even the shortest annealing is long. */
const SLOW_MS = 250;
const SLOW_MS_PER_LINE = 0.3;
/** Of a slow task's time, for the annealing that leaves a good layout and a bound if the task is cut short. */
const ANNEALING_SHARE = 1 / 20;
/** More at once would leave each too little time to raise its bound. */
const MOST_IN_TURNS = 32;
/** In the progress, a part counts for no less and no more than these. */
const LEAST_WEIGHT = 0.01;
const MOST_WEIGHT = 1e9;
const MS_PER_HOUR = 3_600_000;

interface Attempt extends CorridorPlan {
  engine: Method;
  mostMs?: number;
}

/** The attempts on one part, which are made in turn until it is proven. */
interface Task {
  part: CorridorPart;
  attempts: Attempt[];
}

/**
 * The policy of `AUTO`. The sweep's time is certain, that of branch and bound only typical. So where branching looks
 * quicker it goes first, but for no more work than the sweep would take.
 */
function autoAttempts(sweep: Attempt, branching: Attempt, memoryBytes: number): Attempt[] {
  if (sweep.bytes > memoryBytes) return [branching];
  if (sweep.predictedMs <= branching.predictedMs) return [sweep, branching];
  return [{ ...branching, mostMs: sweep.predictedMs }, sweep, branching];
}

/** Each part begins with the cheaper of a greedy answer and its share of the problem's start. */
export async function tallyOf({ lines, stations }: Corridor, search: Search<PortOrders>, start?: PortOrders) {
  const parts = await new Pacer(search).complete(splitCorridor(lines));
  const tally = new Tally(parts, search, function* (answers) {
    return yield* layOutSides(lines, yield* joinSides(parts, answers), stations.length - 1);
  });
  if (start) await tally.pacer.run(offerSides(parts, sidesFromLayout(lines, start)));
  return tally;
}

export const solveCorridor: Solver<Corridor> = async ({ instance, algorithm, start }, search) => {
  const engines = algorithm === "AUTO" ? (["FPT", "BRANCH_AND_BOUND"] as const) : [algorithm];
  const planners = await Promise.all(engines.map(loadPlanner));
  const tally = await tallyOf(instance, search, start);

  function* planTasks(): Steps<Task[]> {
    if (algorithm === "AUTO" || algorithm === "HEURISTIC")
      for (const part of tally.openParts()) yield* testPlanarity(part);
    const tasks: Task[] = [];
    for (const part of tally.openParts()) {
      let attempts: Attempt[] = [];
      for (const { plan } of planners) attempts.push(yield* plan(part, search));
      if (algorithm === "AUTO") attempts = autoAttempts(attempts[0], attempts[1], search.memoryBytes);
      else refuseTooLarge(attempts[0], part, instance.stations, search);
      part.weight = LEAST_WEIGHT + Math.min(attempts[0].predictedMs, MOST_WEIGHT);
      tasks.push({ part, attempts });
    }
    return tasks.sort((a, b) => a.part.weight - b.part.weight);
  }

  try {
    // A small corridor is planned without a pause, so it gets its refusal or its proof whatever the time limit.
    const tasks = await tally.pacer.run(planTasks());
    await tally.pacer.pause();
    await runTasks(tasks ?? [], tally.pacer, search);
  } finally {
    for (const { close } of planners) await close?.(search);
    tally.report();
  }
  return algorithm === "AUTO" ? tally.method("PLANARITY") : algorithm;
};

async function loadPlanner(engine: Algorithm & Method) {
  const loaded = (await entryOf(engine).corridor?.()) as CorridorEngine;
  function* plan(part: CorridorPart, budget: Budget): Steps<Attempt> {
    const planned = loaded.plan(part, budget);
    return { engine, ...("run" in planned ? planned : yield* planned) };
  }
  return { plan, close: loaded.close };
}

/** Settles a part that needs no crossing, and shows that any other needs one. */
function* testPlanarity(part: CorridorPart): Steps {
  part.engine = "PLANARITY";
  const sides = yield* crossingFreeSides(part.lines);
  if (sides) part.offer(0, () => sides);
  else part.prove(1);
}

/** First the quick tasks. Then the slow ones are annealed, and take turns, so that none starves the others. */
async function runTasks(tasks: Task[], pacer: Pacer, budget: Budget): Promise<void> {
  let turn = Promise.resolve();
  const shareOf = (count: number): Budget => ({
    host: budget.host,
    threads: budget.threads,
    memoryBytes: budget.memoryBytes / count,
    // Whoever asks goes to the back of the queue.
    shouldStop: () => (turn = turn.then(() => pacer.pauseIfDue())).then(() => pacer.stopped),
  });
  async function run({ part, attempts }: Task, share: Budget): Promise<void> {
    for (const attempt of attempts) {
      if (part.gap === 0 || (await share.shouldStop())) return;
      part.engine = attempt.engine;
      await attempt.run(share, attempt.mostMs);
    }
  }

  const whole = shareOf(1);
  const isSlow = ({ part }: Task) => part.weight > SLOW_MS + SLOW_MS_PER_LINE * part.lines.length;
  for (const task of tasks) if (!isSlow(task)) await run(task, whole);
  const slow = tasks.filter(isSlow);
  for (const { part } of slow) {
    const annealing = await pacer.complete((await loadPlanner("HEURISTIC")).plan(part, whole));
    await run({ part, attempts: [{ ...annealing, mostMs: ANNEALING_SHARE * part.weight }] }, whole);
  }
  for (const batch of batchesThatFit(slow, budget.memoryBytes)) {
    const runs = batch.map((task) => run(task, shareOf(batch.length)));
    // If one fails, the others must end before the solve does.
    await Promise.all(runs.map((running) => running.catch(() => (pacer.stopped = true))));
    await Promise.all(runs);
  }
}

/** In each batch, an equal share of the memory is enough for every task. */
function batchesThatFit(tasks: Task[], memoryBytes: number): Task[][] {
  const batches: Task[][] = [];
  for (const task of tasks) {
    const grown = [...(batches.at(-1) ?? []), task];
    const fits = ({ attempts }: Task) => attempts.every(({ bytes }) => bytes <= memoryBytes / grown.length);
    if (grown.length > 1 && grown.length <= MOST_IN_TURNS && grown.every(fits)) batches.at(-1)?.push(task);
    else batches.push([task]);
  }
  return batches;
}

function refuseTooLarge(attempt: Attempt, { lines }: CorridorPart, stations: string[], budget: Budget): void {
  const { engine, bytes, predictedMs, refusesAboveMs = Infinity } = attempt;
  const refusal = (amount: string, limit: string) =>
    new UncrossError(
      "TOO_LARGE_FOR_ALGORITHM",
      `${flagOf(engine)} needs ${amount} for the ${lines.length} lines from station ${stations[lines[0].from - 1]} ` +
        `on, and ${limit}. The algorithm auto fits: it proves by branch and bound where it can. ` +
        "So does heuristic, which is quick but proves little.",
    );
  if (bytes > budget.memoryBytes) {
    const amount = Number.isFinite(bytes) ? mebibytes(bytes) : "more memory than any machine has";
    throw refusal(amount, `the memory limit is ${mebibytes(budget.memoryBytes)}`);
  }
  if (predictedMs > refusesAboveMs) {
    const hours = Number((predictedMs / MS_PER_HOUR).toPrecision(1)).toLocaleString("en");
    throw refusal(`about ${hours} h`, `it starts nothing over ${refusesAboveMs / MS_PER_HOUR} h`);
  }
}
