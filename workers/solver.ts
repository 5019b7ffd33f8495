import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Logger } from "pino";
import { MIB } from "../src/catalog/limits.js";
import { packageFile } from "../src/package.js";
import type { Work } from "../src/store/jobs/findJobs.js";
import type { JobError, Report } from "../src/store/jobs/updateJobs.js";
import type { KnownResult } from "../src/store/results.js";
import type { Attempt } from "./attempt.js";

type Options = "model" | "weights" | "algorithm" | "timeLimitSeconds" | "memoryLimitBytes" | "threads";

/** Instances and layouts cross as JSON text, so that the thread that keeps BullMQ's locks never parses one. */
export interface Task extends Pick<Work, Options | "workspace"> {
  content: string;
  start?: KnownResult;
  /** The `keep` option of `solve`, as JSON text. */
  earlierMap?: string;
  changePrice?: number;
}

export type ToThread = { number: number; task: Task } | { number: number; stop: unknown };
/** `stack` is for the log, where the error is a fault of ours. */
export type FromThread = Report & { isLast?: boolean; stack?: string };

/** For garbage not yet collected, compiled code and the instance's text. */
const MEMORY_SLACK = 256 * MIB;
const CHECK_MS = 50;
/** No task waits longer for the thread. */
const WAIT_MS = 500;

interface Solve extends Pick<Attempt, "signal" | "report"> {
  number: number;
  task: Task;
  sentAt: number;
  deadline: number;
  hasLayout?: boolean;
  /** How often the watchdog has found it under way. */
  checks: number;
  done: () => void;
}

/** Memory is measured for the whole process, so each task may also take what those beside it are allowed. */
const underWay = new Set<Solve>();
const bytesAllowed = () =>
  [...underWay].reduce((sum, { task }) => sum + task.memoryLimitBytes + MEMORY_SLACK, 0);

export const SOLVER_DEFAULTS = {
  file: packageFile("dist/bundles/solveThread.cjs"),
  /** How long a solve may take to return once told to stop, and once past its time limit. */
  stopGraceMs: 3000,
  timeGraceMs: 10_000,
  /** It is the first to be ended when memory runs short. */
  givesWay: false,
};

/**
 * The solving thread, kept from job to job. Solvers watch their own budgets; one that overruns its time or
 * memory all the same is ended by force, and its last layout stands.
 *
 * Waking a thread takes longer than a small solve, so tasks are sent at once and wait in line there. They are
 * numbered, and the thread begins one only if it finds that number in `#next`. So by moving `#next` past the last,
 * this thread takes back all that have not begun, however busy the other is.
 */
export class Solver {
  #thread?: Promise<Worker>;
  #closing?: Promise<unknown>;
  #idleBytes = 0;
  #watchdog?: NodeJS.Timeout;
  /** The first is under way. */
  readonly #line: Solve[] = [];
  readonly #next = new Int32Array(new SharedArrayBuffer(4));
  #sent = 0;

  constructor(
    private readonly log: Logger,
    private readonly options = SOLVER_DEFAULTS,
  ) {}

  prepare(): Promise<Worker> {
    return (this.#thread ??= this.#start());
  }

  /** It reports a failure instead of throwing it. A task that is taken back ends with `isWaiting`. */
  async solve(task: Task, { signal, report }: Attempt): Promise<void> {
    report({ isWaiting: true });
    const thread = await this.prepare();
    if (signal.aborted) return;
    const number = this.#sent++;
    await new Promise<void>((done) => {
      const sentAt = performance.now();
      const solve: Solve = { number, task, signal, report, done, sentAt, deadline: Infinity, checks: 0 };
      signal.addEventListener("abort", () => {
        if (!this.#line.includes(solve)) return;
        this.takeBack();
        solve.deadline = Math.min(solve.deadline, performance.now() + this.options.stopGraceMs);
        thread.postMessage({ number, stop: signal.reason } satisfies ToThread);
      });
      if (this.#line.push(solve) === 1) this.#follow(solve);
      thread.postMessage({ number, task } satisfies ToThread);
    });
  }

  /** Ends the tasks that have not begun. */
  takeBack(): void {
    const next = Atomics.exchange(this.#next, 0, this.#sent);
    this.#drop(this.#line.filter(({ number }) => number < next).length);
  }

  async close(): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    clearInterval(this.#watchdog);
    await (this.#closing =
      thread?.then((old) => old.removeAllListeners("exit").removeAllListeners("message").terminate()) ??
      this.#closing);
  }

  async #start(): Promise<Worker> {
    await this.#closing;
    this.#next[0] = this.#sent = 0;
    const thread = new Worker(this.options.file, { workerData: this.#next });
    await once(thread, "message");
    this.#idleBytes = process.memoryUsage.rss();
    this.#watchdog = setInterval(() => this.#check(), CHECK_MS).unref();
    // An error can overtake the reports of earlier tasks; the exit that follows it cannot.
    let cause: NodeJS.ErrnoException | undefined;
    thread.on("error", (error) => this.log.error({ err: (cause = error) }, "The solving thread failed"));
    thread.on("exit", () => {
      const message = `The solving thread ended: ${cause?.message ?? "it gave no reason"}`;
      this.#endThread(
        cause?.code === "ERR_WORKER_OUT_OF_MEMORY" ? outOfMemory : () => ({ code: "SOLVER_FAILED", message }),
      );
    });
    return thread.on("message", (message: FromThread) => this.#hear(message));
  }

  #follow(solve: Solve): void {
    solve.report({ isWaiting: false });
    const allowedMs = solve.task.timeLimitSeconds * 1000 + this.options.timeGraceMs;
    solve.deadline = Math.min(solve.deadline, performance.now() + allowedMs);
    underWay.add(solve);
  }

  #hear({ isLast, stack, ...news }: FromThread): void {
    const solve = this.#line.at(0);
    if (!solve) return;
    solve.hasLayout ||= !!news.solution;
    solve.report(news);
    if (!isLast) return;
    if (stack) this.log.error({ stack }, "A solver failed");
    // Only a thread's end gives back what WebAssembly has taken.
    if (stack || (solve.checks > 1 && this.#grownBytes() > MEMORY_SLACK / 2)) {
      this.#endThread();
      return;
    }
    underWay.delete(solve);
    this.#line.shift()?.done();
    if (this.#line.length > 0) this.#follow(this.#line[0]);
  }

  #check(): void {
    const [solve, second] = [this.#line.at(0), this.#line.at(1)];
    if (!solve) return;
    solve.checks++;
    if (this.#grownBytes() > bytesAllowed() - (this.options.givesWay ? MEMORY_SLACK / 4 : 0))
      this.#endThread(outOfMemory);
    else if (performance.now() > solve.deadline)
      this.#endThread(solve.hasLayout || solve.signal.aborted ? undefined : outOfTime);
    else if (second && performance.now() - second.sentAt > WAIT_MS) this.takeBack();
  }

  /** The task under way ends once the thread is gone, and the others are taken back. */
  #endThread(errorOf?: (task: Task) => JobError): void {
    const solve = this.#line.shift();
    if (solve && errorOf) solve.report({ error: errorOf(solve.task) });
    this.#drop(0);
    void this.close().then(() => {
      if (solve) underWay.delete(solve);
      solve?.done();
    });
  }

  #drop(from: number): void {
    for (const solve of this.#line.splice(from)) {
      underWay.delete(solve);
      solve.report({ isWaiting: true });
      solve.done();
    }
  }

  #grownBytes = () => process.memoryUsage.rss() - this.#idleBytes;
}

function outOfMemory({ memoryLimitBytes }: Task): JobError {
  const message = `The solve needed more than its ${Math.round(memoryLimitBytes / MIB)} MiB of memory.`;
  return { code: "MEMORY_LIMIT", message };
}

function outOfTime({ timeLimitSeconds }: Task): JobError {
  return { code: "TIME_LIMIT", message: `No layout was ready after ${timeLimitSeconds} seconds.` };
}
