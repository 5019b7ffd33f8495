// What a solve takes. CPU time and memory are those of the whole worker, which solves nothing else beside a batch's job.
import type { Progress } from "../src/core/model/solution.js";
import { describeMachine } from "../src/host/machine.js";
import type { Measures } from "../src/store/results.js";

/** A point of the history stays only if the next comes this much later, so that an hour takes 150 at most. */
const HISTORY_STEP = 1.1;
const MACHINE = describeMachine();

/** Asking the system takes as long as a small solve, so an answer serves again while it is this young. */
function recent<Value>(ask: () => Value) {
  let last: { at: number; value: Value } | undefined;
  return (youngMs: number): Value => {
    const at = performance.now();
    if (!last || at - last.at >= youngMs) last = { at, value: ask() };
    return last.value;
  };
}
const residentBytes = recent(() => process.memoryUsage.rss());
const usage = recent(() => process.resourceUsage());

export class Meter {
  readonly #before = usage(0.5);
  readonly #history: NonNullable<Measures["history"]> = [];
  #sampledBytes = 0;

  note({ elapsedMs, bestCost, lowerBound }: Pick<Progress, "elapsedMs" | "bestCost" | "lowerBound">): void {
    this.#sampledBytes = Math.max(this.#sampledBytes, residentBytes(20));
    const [before, last] = [this.#history.at(-2), this.#history.at(-1)];
    if (last?.[1] === bestCost && last[2] === lowerBound) return;
    if (before && elapsedMs < before[0] * HISTORY_STEP) this.#history.pop();
    this.#history.push([Math.round(elapsedMs * 1000) / 1000, bestCost, lowerBound]);
  }

  /** The system keeps only the peak of a process's whole life. Below an earlier solve's, the samples have to do. */
  read(): Measures {
    const [before, now] = [this.#before, usage(0)];
    return {
      cpuMs: (now.userCPUTime + now.systemCPUTime - before.userCPUTime - before.systemCPUTime) / 1000,
      peakMemoryBytes: now.maxRSS > before.maxRSS ? now.maxRSS * 1024 : this.#sampledBytes,
      machine: MACHINE,
      history: this.#history,
    };
  }
}
