import type { Steps } from "./measures.js";

const MS_BETWEEN_PAUSES = 50;

/** Runs long computations in slices, between which it reports progress and lets the event loop turn. */
export class Clock {
  /** Some work was left undone for lack of time. */
  hasCutShort = false;
  private readonly deadline: number;
  private readonly signal?: AbortSignal;
  private readonly onProgress?: (fraction: number) => void;
  private nextPause = 0;
  private progress = 0;

  constructor(seconds: number, signal?: AbortSignal, onProgress?: (fraction: number) => void) {
    this.deadline = performance.now() + 1000 * seconds;
    this.signal = signal;
    this.onProgress = onProgress;
  }

  /** To be asked only by work that will stop if so. */
  mustStop(): boolean {
    return (this.hasCutShort ||= performance.now() >= this.deadline);
  }

  /** Meanwhile the progress goes on to `goal`. */
  async run<Result>(steps: Steps<Result>, goal = this.progress): Promise<Result> {
    const start = this.progress;
    for (;;) {
      const step = steps.next();
      this.progress = Math.max(this.progress, step.done ? goal : start + step.value * (goal - start));
      if (step.done) return step.value;
      if (performance.now() < this.nextPause) continue;
      this.onProgress?.(this.progress);
      await new Promise((resolve) => setTimeout(resolve));
      this.signal?.throwIfAborted();
      this.nextPause = performance.now() + MS_BETWEEN_PAUSES;
    }
  }
}
