// The thread that solves. It knows neither database nor queue.
import { parentPort, workerData } from "node:worker_threads";
import type { EarlierMap } from "../src/core/model/earlierMap.js";
import { UncrossError } from "../src/core/model/errors.js";
import type { Instance } from "../src/core/model/instance.js";
import type { Layout } from "../src/core/model/layout.js";
import type { Progress, Solution } from "../src/core/model/solution.js";
import { solve } from "../src/host/solve.js";
import type { MapDocument } from "../src/maps/document.js";
import { solveMap } from "../src/maps/stages.js";
import { finalProgress, type StoredSolution, storedSolution, withBound } from "../src/store/results.js";
import { Meter } from "./measuring.js";
import type { FromThread, Task, ToThread } from "./solver.js";

/** A job that ends sooner than this sends only its result. */
const QUIET_MS = 25;
const LAYOUT_GAP_MS = 250;
/** Building layouts for the record may take one part in this many of the time. */
const LAYOUT_SHARE = 20;

const report = (message: FromThread) => parentPort?.postMessage(message);
let stop = new AbortController();
/** The next change of a map is often one more wish, which the last proof may still serve. */
let last: { workspace: string; tracks: Layout } | undefined;

async function run(task: Task): Promise<FromThread> {
  const { workspace, content, start, earlierMap, changePrice, ...options } = task;
  const { signal } = (stop = new AbortController());
  // A bound on the cost says nothing of the fewest changes.
  const provenBefore = earlierMap === undefined ? (start?.lowerBound ?? 0) : -1;
  const store = earlierMap === undefined ? storedSolution : storedWithPlain;
  const meter = new Meter();
  function pack(found: Solution): StoredSolution {
    const solution = provenBefore > found.lowerBound ? withBound(found, provenBefore) : found;
    meter.note({ elapsedMs: solution.solveMs, bestCost: solution.cost, lowerBound: solution.lowerBound });
    return { measures: meter.read(), ...store(solution) };
  }
  let sent = { bestCost: Infinity, lowerBound: 0 };
  let nextLayoutAt = 0;

  function onProgress(current: Progress): void {
    const { fraction, bestCost, elapsedMs, remainingMs } = current;
    const lowerBound = Math.max(current.lowerBound, provenBefore);
    if (bestCost <= provenBefore && current.lowerBound < bestCost) stop.abort();
    meter.note({ elapsedMs, bestCost, lowerBound });
    if (elapsedMs < QUIET_MS) return;
    const progress = { fraction, bestCost, lowerBound, elapsedMs, remainingMs };
    const began = performance.now();
    if (began < nextLayoutAt || (bestCost === sent.bestCost && lowerBound === sent.lowerBound)) {
      report({ progress });
      return;
    }
    report({ progress, solution: pack(current.solution()) });
    sent = progress;
    nextLayoutAt = began + Math.max(LAYOUT_GAP_MS, LAYOUT_SHARE * (performance.now() - began));
  }

  const instance = JSON.parse(content) as Instance;
  const tracks = start && (JSON.parse(start.json) as Solution).tracks;
  const given = { ...options, start: tracks, signal, onProgress };
  // What a job keeps is an earlier map, or else the sections `solve` and `keep` of a map's document.
  const keep = earlierMap === undefined ? undefined : (JSON.parse(earlierMap) as EarlierMap | MapDocument);
  const after = last?.workspace === workspace ? last.tracks : undefined;
  const { solution: result, warnings } =
    !keep || "instance" in keep
      ? { solution: await solve(instance, { ...given, keep, changePrice }), warnings: [] }
      : await solveMap(instance, keep, { ...given, after });
  last = { workspace, tracks: result.tracks };
  const stopped = result.stoppedBy === "CANCEL";
  const solution = pack(
    stopped && signal.reason === "HAND_BACK" ? { ...result, stoppedBy: undefined } : result,
  );
  const interrupted = stopped && solution.status !== "OPTIMAL";
  // Progress counts the price of changes in, as the search does.
  const paid = (result.changePrice ?? 0) * (result.changedPairs ?? 0);
  const priced = { ...solution, cost: solution.cost + paid, lowerBound: solution.lowerBound + paid };
  const progress = { ...finalProgress(priced, result.solveMs), ...(interrupted && { fraction: 0 }) };
  return { progress, solution, warnings };
}

/** To its instance, a solution under `keep` is just a layout. Where changes have a price, its bound is none. */
function storedWithPlain(solution: Solution): StoredSolution {
  const { changes, changedPairs, comparedPairs, changePrice, ...rest } = solution;
  const lowerBound = changePrice === undefined ? rest.lowerBound : 0;
  const plain = withBound(changePrice === undefined ? rest : { ...rest, wishCost: undefined }, lowerBound);
  return { ...storedSolution(solution), plain: { lowerBound, json: JSON.stringify(plain) } };
}

function failure(error: unknown): FromThread {
  if (error instanceof UncrossError) return { error: { code: error.code, message: error.message } };
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  return { error: { code: "SOLVER_FAILED", message: `The solver failed: ${message}` }, stack };
}

/** See `Solver`. */
const next = workerData as Int32Array;
let line = Promise.resolve();

async function runInTurn({ number, task }: { number: number; task: Task }): Promise<void> {
  if (Atomics.compareExchange(next, 0, number, number + 1) !== number) return;
  report({ ...(await run(task).catch(failure)), isLast: true });
}

parentPort?.on("message", (message: ToThread) => {
  if ("task" in message) line = line.then(() => runInTurn(message));
  else if (message.number === Atomics.load(next, 0) - 1) stop.abort(message.stop);
});
report({});
