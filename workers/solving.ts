// A worker solves one job at a time, on its main solving thread.
//
// While jobs are quick, BullMQ hands it many at once, so that they can share their reads and writes. One that has
// to wait for the thread goes back to the queue, so none is stuck behind a long solve while another worker is free.
//
// A long solve would still hold up short ones. So a single job that is kept waiting gets a second ticket, in the
// queue `short`, and a second thread tries it: for a moment, and then once more for some seconds. It still counts as
// waiting meanwhile, and loses nothing if it turns out to be long. Batches are experiments: their jobs are never
// tried, and nothing is tried beside them.
import { type AnyWorker, SHORT_TRIES } from "../src/jobs/queues.js";
import { LATE, within } from "../src/jobs/waiting.js";
import { loadWork, type Work } from "../src/store/jobs/findJobs.js";
import { storedAnswer } from "../src/store/results.js";
import { findUntried } from "../src/store/jobs/turns.js";
import { forgetAttempts, type Report } from "../src/store/jobs/updateJobs.js";
import { type Attempt, ended, type Outcome, type Workplace } from "./attempt.js";
import { Solver, SOLVER_DEFAULTS } from "./solver.js";

const MOST_AT_ONCE = 256;
/** More jobs are taken only while each is solved this soon. */
const PROMPT_MS = 150;
const MOMENT_MS = 300;

export class Solving {
  readonly #main: Solver;
  readonly #side: Solver;
  /** Jobs that have the main thread to themselves. */
  readonly #alone = new Set<Work>();
  #trying?: Promise<void>;
  /** Until it aborts, a long job allows tries beside it. */
  #beside?: AbortController;

  constructor(private readonly place: Workplace) {
    this.#main = new Solver(place.log);
    this.#side = new Solver(place.log, { ...SOLVER_DEFAULTS, givesWay: true });
  }

  /** Makes an attempt at a solve. Nothing comes of it if the main thread is taken. */
  async inTurn(
    worker: AnyWorker,
    job: Work,
    attempt: (onLong: () => void) => Promise<Outcome>,
  ): Promise<Outcome> {
    if (this.#alone.size > 0) return undefined;
    const asked = performance.now();
    const keepOthersOut = () => {
      this.#alone.add(job);
      worker.concurrency = 1;
    };
    let beside: AbortController | undefined;
    if (job.content === null || job.attempts > 0) keepOthersOut();
    try {
      const outcome = await attempt(() => {
        keepOthersOut();
        this.#main.takeBack();
        if (job.batchId === null && this.place.shortSeconds > 0)
          this.#beside = beside ??= new AbortController();
      });
      const change = !outcome ? -1 : this.#alone.size === 0 && performance.now() - asked < PROMPT_MS ? 1 : 0;
      worker.concurrency = Math.max(1, Math.min(worker.concurrency + change, MOST_AT_ONCE));
      return outcome;
    } finally {
      if (beside) {
        beside.abort("HAND_BACK");
        await this.#trying?.catch(() => undefined);
        // An idle thread's memory would count against the next job's limit.
        await this.#side.close();
      }
      this.#alone.delete(job);
    }
  }

  /** The kind SOLVE. */
  async solve(loaded: Work, attempt: Attempt, solver = this.#main): Promise<void> {
    const { db, persist } = this.place;
    const job = loaded.content === null ? (await persist(() => loadWork(db, [loaded.id]))).at(0) : loaded;
    if (!job?.content) return;
    const answer = storedAnswer(job.known);
    if (answer) {
      attempt.report(answer);
      return;
    }
    const { content, model, weights, algorithm, timeLimitSeconds, memoryLimitBytes, threads } = job;
    const options = { model, weights, algorithm, timeLimitSeconds, memoryLimitBytes, threads };
    const start = job.attempts === 0 ? job.known : await persist(() => this.#resume(job));
    const keep = { earlierMap: job.earlierMap ?? undefined, changePrice: job.changePrice ?? undefined };
    await solver.solve({ workspace: job.workspace, content, start, ...keep, ...options }, attempt);
  }

  /** The better of the job's own saved layout and the best one known. A measured run starts anew instead. */
  async #resume({ id, known, fresh, keeps }: Work) {
    const { db } = this.place;
    if (fresh && !keeps) await forgetAttempts(db, id);
    const saved = await db.solution.findUnique({
      where: { jobId: id },
      select: { cost: true, lowerBound: true, json: true },
    });
    const results = [saved, known].filter((result) => !!result);
    const best = results.toSorted((a, b) => a.cost - b.cost).at(0);
    return best && { ...best, lowerBound: Math.max(...results.map((result) => result.lowerBound)) };
  }

  /** Takes a ticket of the queue `short`. While the job waits and has a try left, the reconciler adds another. */
  tryShort(id: string): Promise<void> {
    return (this.#trying = this.#try(id));
  }

  async #try(id: string): Promise<void> {
    const { db, load, write, shortSeconds } = this.place;
    const beside = this.#beside?.signal;
    const job = beside?.aborted === false ? await load(id) : undefined;
    if (!beside || job?.state !== "QUEUED" || job.attempts > 0 || job.shortTries >= SHORT_TRIES) return;
    const where = { id, finishedAt: null };
    const countTries = (shortTries: number) => db.job.updateMany({ where, data: { shortTries } });
    await countTries(job.shortTries + 1);

    const news: Report = {};
    const giveUp = new AbortController();
    const signal = AbortSignal.any([beside, giveUp.signal]);
    const running = this.solve(job, { signal, report: (more) => Object.assign(news, more) }, this.#side);
    const seconds = job.timeLimitSeconds <= shortSeconds ? Infinity : shortSeconds;
    const endsAt = performance.now() + (job.shortTries === 0 ? 0 : seconds * 1000);
    try {
      while ((await within(MOMENT_MS, running)) === LATE) {
        if (performance.now() > endsAt || (await load(id))?.state !== "QUEUED") return;
        // A newcomer has its moment first, and this try begins again after it.
        if ((await findUntried(db, 1, 1)).length > 0) giveUp.abort("HAND_BACK");
      }
      if (signal.aborted || news.isWaiting) await countTries(job.shortTries);
      // Lack of memory may be the other job's fault, so this one is left to its own turn.
      else if (news.error?.code !== "MEMORY_LIMIT")
        await write({ job, attempts: 0, claims: true, ...ended(news) });
    } finally {
      giveUp.abort("HAND_BACK");
      await running;
    }
  }

  prepare = () => this.#main.prepare();
  close = () => Promise.all([this.#main.close(), this.#side.close()]);
}
