import { setImmediate } from "node:timers/promises";
import type { Solution } from "../model/solution.js";
import type { Budget } from "./search.js";
import type { ResolvedOptions } from "./solveOptions.js";

/** A turn of the event loop costs microseconds; this often, it is free and a cancel still feels instant. */
const YIELD_EVERY_MS = 10;

/** The clock and the abort signal of one call. */
export class TimedBudget implements Budget {
  readonly threads: number;
  readonly memoryBytes: number;
  /** Set once a solver has been told to stop. */
  stoppedBy: Solution["stoppedBy"];
  private readonly startedAt = performance.now();
  private readonly limitMs: number;
  private yieldedAtMs = 0;

  constructor(
    { threads, memoryLimitBytes, timeLimitSeconds }: ResolvedOptions,
    private readonly signal?: AbortSignal,
  ) {
    this.threads = threads;
    this.memoryBytes = memoryLimitBytes;
    this.limitMs = timeLimitSeconds * 1000;
  }

  elapsedMs(): number {
    return performance.now() - this.startedAt;
  }

  remainingMs(): number {
    return Math.max(0, this.limitMs - this.elapsedMs());
  }

  async shouldStop(): Promise<boolean> {
    if (this.elapsedMs() - this.yieldedAtMs >= YIELD_EVERY_MS) {
      await setImmediate();
      this.yieldedAtMs = this.elapsedMs();
    }
    if (this.signal?.aborted) this.stoppedBy ??= "CANCEL";
    else if (this.remainingMs() === 0) this.stoppedBy ??= "TIME_LIMIT";
    return this.stoppedBy !== undefined;
  }
}
