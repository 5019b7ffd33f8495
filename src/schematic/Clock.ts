import { setImmediate } from "node:timers/promises";
import type { Steps } from "../core/model/steps.js";

const MS_BETWEEN_PAUSES = 50;

/** Runs long computations in slices, between which it reports progress and lets the event loop turn. */
export class Clock {
  /** Some work was left undone for lack of time. */
  hasCutShort = false;
  private readonly deadline: number;
  private nextPause = 0;
  private progress = 0;

  constructor(
    seconds: number,
    private readonly signal?: AbortSignal,
    private readonly onProgress?: (fraction: number) => void,
  ) {
    this.deadline = performance.now() + 1000 * seconds;
  }

  /** To be asked only by work that will stop if so. */
  mustStop(): boolean {
    return (this.hasCutShort ||= performance.now() >= this.deadline);
  }

  /** Meanwhile the progress goes on to `goal`: gradually, if it is known how much `work` the steps will count. */
  async run<Result>(steps: Steps<Result>, goal = this.progress, work = Infinity): Promise<Result> {
    const rate = (goal - this.progress) / (work || 1);
    for (;;) {
      const step = steps.next();
      this.progress = step.done ? goal : Math.min(goal, this.progress + rate * step.value);
      if (step.done) return step.value;
      if (performance.now() < this.nextPause) continue;
      this.onProgress?.(this.progress);
      await setImmediate();
      this.signal?.throwIfAborted();
      this.nextPause = performance.now() + MS_BETWEEN_PAUSES;
    }
  }
}
