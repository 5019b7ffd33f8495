import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Logger } from "pino";
import { packageFile } from "../src/package.js";
import type { KnownResult } from "../src/store/bestResults.js";
import type { Work } from "../src/store/jobs/loadWork.js";
import type { JobError, Report } from "../src/store/jobs/updateJobs.js";
import type { Attempt } from "./attempt.js";

type Options = "model" | "weights" | "algorithm" | "timeLimitSeconds" | "memoryLimitBytes" | "threads";

/** Instances and layouts cross as JSON text, so that the thread that keeps BullMQ's locks never parses one. */
export interface Task extends Pick<Work, Options> {
  content: string;
  start?: KnownResult;
  /** The `keep` option of `solve`, as JSON text. */
  earlierMap?: string;
  changePrice?: number;
}

export type ToThread = Task | { stop: unknown };
/** `stack` is for the log, where the error is a fault of ours. */
export type FromThread = Report & { isLast?: boolean; stack?: string };

const MIB = 2 ** 20;
/** For garbage not yet collected, compiled code and the instance's text. */
const MEMORY_SLACK = 256 * MIB;
const CHECK_MS = 50;

/** Memory is measured for the whole process, so each task may also take what those beside it are allowed. */
let bytesAllowed = 0;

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
 */
export class Solver {
  #thread?: Worker;
  #idleBytes = 0;

  constructor(
    private readonly log: Logger,
    private readonly options = SOLVER_DEFAULTS,
  ) {}

  async prepare(): Promise<Worker> {
    if (this.#thread) return this.#thread;
    const thread = new Worker(this.options.file);
    await once(thread, "message");
    thread.on("error", (error) => this.log.error({ err: error }, "The solving thread failed"));
    thread.on("exit", () => this.#thread === thread && (this.#thread = undefined));
    this.#idleBytes = process.memoryUsage.rss();
    return (this.#thread = thread);
  }

  /** One at a time. It resolves once the thread is free, and reports a failure instead of throwing it. */
  async solve(task: Task, { signal, report }: Attempt): Promise<void> {
    const thread = await this.prepare();
    if (signal.aborted) return;
    const { stopGraceMs, timeGraceMs, givesWay } = this.options;
    let deadline = performance.now() + task.timeLimitSeconds * 1000 + timeGraceMs;
    let hasLayout = false;
    let hasRunLong = false;
    const grownBytes = () => process.memoryUsage.rss() - this.#idleBytes;
    const onAbort = () => {
      deadline = Math.min(deadline, performance.now() + stopGraceMs);
      thread.postMessage({ stop: signal.reason } satisfies ToThread);
    };
    signal.addEventListener("abort", onAbort);
    bytesAllowed += task.memoryLimitBytes + MEMORY_SLACK;

    const keepsThread = await new Promise<boolean>((resolve) => {
      const end = (error?: JobError, keepsThread = false) => {
        clearInterval(watchdog);
        signal.removeEventListener("abort", onAbort);
        thread.off("message", onMessage).off("error", onError).off("exit", onExit);
        if (error) report({ error });
        resolve(keepsThread);
      };
      const onMessage = ({ isLast, stack, error, ...news }: FromThread) => {
        hasLayout ||= !!news.solution;
        report(news);
        if (stack) this.log.error({ stack }, "A solver failed");
        // Only a thread's end gives back what WebAssembly has taken.
        if (isLast) end(error, !stack && !(hasRunLong && grownBytes() > MEMORY_SLACK / 2));
      };
      const failed = (reason: string) => ({
        code: "SOLVER_FAILED",
        message: `The solving thread ended: ${reason}`,
      });
      const onError = ({ code, message }: NodeJS.ErrnoException) =>
        end(code === "ERR_WORKER_OUT_OF_MEMORY" ? outOfMemory(task) : failed(message));
      const onExit = () => end(failed("it gave no reason"));
      const watchdog = setInterval(() => {
        hasRunLong = true;
        if (grownBytes() > bytesAllowed - (givesWay ? MEMORY_SLACK / 4 : 0)) end(outOfMemory(task));
        else if (performance.now() > deadline) end(hasLayout || signal.aborted ? undefined : outOfTime(task));
      }, CHECK_MS);
      thread.on("message", onMessage).on("error", onError).on("exit", onExit);
      thread.postMessage(task satisfies ToThread);
    });
    if (!keepsThread) await this.close();
    bytesAllowed -= task.memoryLimitBytes + MEMORY_SLACK;
  }

  async close(): Promise<void> {
    const thread = this.#thread;
    this.#thread = undefined;
    await thread?.terminate();
  }
}

function outOfMemory({ memoryLimitBytes }: Task): JobError {
  const message = `The solve needed more than its ${Math.round(memoryLimitBytes / MIB)} MiB of memory.`;
  return { code: "MEMORY_LIMIT", message };
}

function outOfTime({ timeLimitSeconds }: Task): JobError {
  return { code: "TIME_LIMIT", message: `No layout was ready after ${timeLimitSeconds} seconds.` };
}
