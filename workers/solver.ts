import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Logger } from "pino";
import { packageFile } from "../src/package.js";
import type { JobProgress, StoredSolution } from "../src/store/jobs/storedSolution.js";
import type { Ending, Report, StopReason, Task, ToThread } from "./messages.js";

/** One task under way. `progress` and `solution` are the newest that the thread has sent. */
export interface Solving {
  progress?: JobProgress;
  solution?: StoredSolution;
  ended: Promise<Ending>;
  stop(reason: StopReason): void;
}

/** Tasks that the thread solves in a row, without waiting for this thread between them. */
export interface Series {
  /** The next task's run, once the one before has ended. None if it will not begin. */
  next(): Solving | undefined;
  /** Lets no further task begin. True if the run given last is the last one begun; if not, it has finished. */
  cut(): boolean;
}

const MIB = 2 ** 20;
/** For garbage not yet collected, compiled code and the instance's text. */
const MEMORY_SLACK = 256 * MIB;
const CHECK_MS = 50;

/** Memory is measured for the whole process, so each task may also take what those beside it are allowed. */
const underWay = new Set<Task>();
const bytesAllowed = () => [...underWay].reduce((sum, task) => sum + task.memoryLimitBytes + MEMORY_SLACK, 0);

export interface SolverOptions {
  file: string;
  /** How long a solve may take to return once told to stop, and once past its time limit. */
  stopGraceMs: number;
  timeGraceMs: number;
  /** It is the first to be ended when memory runs short. */
  givesWay?: boolean;
}

export const SOLVER_DEFAULTS = {
  file: packageFile("dist/bundles/solveThread.cjs"),
  stopGraceMs: 3000,
  timeGraceMs: 10_000,
};

/**
 * The solving thread, kept from job to job. Solvers watch their own budgets; one that overruns its time or
 * memory all the same is ended by force, and its last layout stands.
 */
export class Solver {
  #thread?: Worker;
  #idleBytes = 0;

  constructor(
    private readonly log: Logger,
    private readonly options: SolverOptions = SOLVER_DEFAULTS,
  ) {}

  /** Must have resolved before each `start`. */
  async prepare(): Promise<void> {
    if (this.#thread) return;
    const thread = new Worker(this.options.file);
    await once(thread, "message");
    thread.on("error", (error) => this.log.error({ err: error }, "The solving thread failed"));
    thread.on("exit", () => {
      if (this.#thread === thread) this.#thread = undefined;
    });
    this.#thread = thread;
    this.#idleBytes = process.memoryUsage.rss();
  }

  start(tasks: Task[]): Series {
    const thread = this.#thread;
    if (!thread) throw new Error("The solving thread is not prepared.");
    const begun = new Int32Array(new SharedArrayBuffer(4)).fill(1);
    thread.postMessage({ tasks, begun } satisfies ToThread);
    let length = tasks.length;
    let given = 0;
    const runs: Solving[] = [];
    const followNext = () => {
      if (runs.length < length) runs.push(this.#follow(thread, tasks[runs.length], followNext));
    };
    followNext();
    return {
      next: () => runs.at(given++),
      cut() {
        const count = Atomics.exchange(begun, 0, -(2 ** 30));
        if (count > 0) length = Math.min(length, count);
        return given === length;
      },
    };
  }

  #follow(thread: Worker, task: Task, onThreadFree: () => void): Solving {
    const yielded = this.options.givesWay ? MEMORY_SLACK / 4 : 0;
    const mostBytes = () => this.#idleBytes - yielded + bytesAllowed();
    underWay.add(task);
    const timeIsUpAt = performance.now() + task.timeLimitSeconds * 1000 + this.options.timeGraceMs;
    let stopBy = Infinity;
    let hasRunLong = false;

    const ended = new Promise<Ending>((resolve) => {
      const end = (ending: Ending, keepThread = false) => {
        clearInterval(watchdog);
        thread.off("message", onReport).off("error", onError).off("exit", onExit);
        const release = () => (underWay.delete(task), ending);
        resolve(keepThread ? release() : this.close().then(release));
        if (keepThread) onThreadFree();
      };
      const onReport = ({ progress, solution, ending, stack }: Report) => {
        run.progress = progress ?? run.progress;
        run.solution = solution ?? run.solution;
        if (stack) this.log.error({ stack }, "A solver failed");
        // Only a thread's end gives back what WebAssembly has taken.
        const isBloated = () => process.memoryUsage.rss() > this.#idleBytes + MEMORY_SLACK / 2;
        if (ending) end(ending, !stack && !(hasRunLong && isBloated()));
      };
      // An error can overtake the reports of earlier tasks; the exit that follows it cannot.
      let cause: NodeJS.ErrnoException | undefined;
      const onError = (error: Error) => (cause = error);
      const onExit = () => {
        const message = `The solving thread ended: ${cause?.message ?? "it gave no reason"}`;
        const isOutOfMemory = cause?.code === "ERR_WORKER_OUT_OF_MEMORY";
        end(isOutOfMemory ? outOfMemory(task) : { error: { code: "SOLVER_FAILED", message } });
      };
      const watchdog = setInterval(() => {
        hasRunLong = true;
        if (process.memoryUsage.rss() > mostBytes()) end(outOfMemory(task));
        else if (performance.now() > stopBy) end({ interrupted: true });
        else if (performance.now() > timeIsUpAt) end(run.solution ? {} : outOfTime(task));
      }, CHECK_MS);
      thread.on("message", onReport).on("error", onError).on("exit", onExit);
    });

    const run: Solving = {
      ended,
      stop: (reason) => {
        if (stopBy < Infinity) return;
        stopBy = performance.now() + this.options.stopGraceMs;
        thread.postMessage({ stop: reason } satisfies ToThread);
      },
    };
    return run;
  }

  async close(): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    await thread?.terminate();
  }
}

function outOfMemory({ memoryLimitBytes }: Task): Ending {
  const message = `The solve needed more than its ${Math.round(memoryLimitBytes / MIB)} MiB of memory.`;
  return { error: { code: "MEMORY_LIMIT", message } };
}

function outOfTime({ timeLimitSeconds }: Task): Ending {
  return { error: { code: "TIME_LIMIT", message: `No layout was ready after ${timeLimitSeconds} seconds.` } };
}
