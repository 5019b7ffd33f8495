// While a worker is taken up by a long job or by a batch, single jobs would wait behind it, however short they
// are. So a second thread tries them meanwhile: each for a moment, and then once more for some seconds. A job
// still counts as waiting while it is tried, keeps its ticket, and loses nothing if it turns out to be long.
// Jobs of batches are never tried, so that no two of them share a worker's cores.
import { quote } from "../src/model/errors.js";
import { isProven, storedAnswer } from "../src/jobs/storedAnswer.js";
import { LATE, pause, within } from "../src/jobs/waiting.js";
import type { Job } from "../src/jobs/jobService.js";
import { findJobs } from "../src/store/jobs/findJobs.js";
import { takeSideTry } from "../src/store/jobs/sideJobs.js";
import { runLongJob } from "./longJob.js";
import { Solver, SOLVER_DEFAULTS } from "./solver.js";
import { outcomeOf, taskOf, type Workplace } from "./workplace.js";

const DEFAULT_SHORT_SECONDS = 10;
const FIRST_TRY_MS = 300;
/** An idle worker has taken a job by then. */
const WAITED_MS = 500;
const LOOK_MS = 250;
const MAX_TRIED_BYTES = 32 * 2 ** 20;

/** How long a job may take and still pass a long one; 0 lets none pass. */
export function readShortSeconds(env: NodeJS.ProcessEnv): number {
  const text = env.UNCROSS_SHORT_JOB_SECONDS?.trim() ?? "";
  if (/^\d{0,6}$/.test(text)) return text === "" ? DEFAULT_SHORT_SECONDS : Number(text);
  throw new Error(`UNCROSS_SHORT_JOB_SECONDS must be a whole number, not ${quote(text)}.`);
}

/** Runs until the worker stops. `isTakenUp` tells whether its main thread is keeping single jobs waiting. */
export async function runSideLane(
  main: Workplace,
  shortSeconds: number,
  isTakenUp: () => boolean,
): Promise<void> {
  const { db, log, stop } = main;
  const solver = new Solver(log, { ...SOLVER_DEFAULTS, givesWay: true });
  const place = { ...main, solver };
  while (shortSeconds > 0 && !stop.aborted) {
    try {
      const submittedBefore = new Date(Date.now() - WAITED_MS);
      const job = isTakenUp() ? await takeSideTry(db, { mostTries: 2, submittedBefore }) : undefined;
      if (job) await tryJob(place, job.id, job.sideTries === 0 ? undefined : shortSeconds);
      else await Promise.all([isTakenUp() || solver.close(), pause(LOOK_MS, stop)]);
    } catch (error) {
      log.debug({ err: error }, "Could not try a waiting job");
      await pause(LOOK_MS, stop);
    }
  }
  await solver.close();
}

/** Without `seconds`, it is the job's first try. */
async function tryJob(place: Workplace, id: string, seconds?: number): Promise<void> {
  const { records, solver, stop } = place;
  const work = (await records.load([id], MAX_TRIED_BYTES)).at(0);
  if (!isUntouched(work) || work.content === null) return;
  if (isProven(work.known)) {
    await records.write([storedAnswer(work, work.known)]);
  } else if (seconds !== undefined && work.timeLimitSeconds <= seconds) {
    await runLongJob(place, work, () => undefined);
  } else {
    await solver.prepare();
    const run = solver.start([taskOf(work, work.content, work.known)]).next();
    if (!run) return;
    const endsAt = performance.now() + (seconds === undefined ? FIRST_TRY_MS : seconds * 1000);
    const goesOn = async () =>
      !stop.aborted && performance.now() < endsAt && isUntouched((await findJobs(place.db, [id])).at(0));
    let ending;
    try {
      while ((ending = await within(FIRST_TRY_MS, run.ended)) === LATE && (await goesOn()));
    } finally {
      if (ending === undefined || ending === LATE) {
        run.stop("HAND_BACK");
        await run.ended;
      }
    }
    // Lack of memory may be the other job's fault, so the job gets its own turn.
    if (ending === LATE || ending.error?.code === "MEMORY_LIMIT") return;
    await records.write([{ job: work, attempts: 0, claims: true, ...outcomeOf(run, ending) }]);
  }
}

/** It may have been cancelled, or taken by a worker that has come free. */
function isUntouched<Row extends Pick<Job, "state" | "attempts">>(job: Row | undefined): job is Row {
  return job?.state === "QUEUED" && job.attempts === 0;
}
