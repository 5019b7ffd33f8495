import type { KnownResult } from "../src/store/bestResults.js";
import type { Work } from "../src/store/jobs/loadWork.js";
import type { JobProgress, StoredSolution } from "../src/store/jobs/storedSolution.js";
import type { JobError } from "../src/store/jobs/updateJobs.js";

type Options = "model" | "weights" | "algorithm" | "timeLimitSeconds" | "memoryLimitBytes" | "threads";

/** Instances and layouts cross as JSON text, so that the thread that keeps the lease never parses one. */
export interface Task extends Pick<Work, Options> {
  content: string;
  start?: KnownResult;
  /** The `keep` option of `solve`, as JSON text. */
  earlierMap?: string;
  changePrice?: number;
}

/** `HAND_BACK`: the job goes on elsewhere, or is no longer ours. */
export type StopReason = "CANCEL" | "HAND_BACK";

/**
 * Tasks to solve in a row. `begun` is shared memory that counts those the thread has begun, the first
 * included. Once it is negative, the thread begins no more.
 */
export interface Tasks {
  tasks: Task[];
  begun: Int32Array;
}

export type ToThread = Tasks | { stop: StopReason };

export interface Ending {
  /** It was told to stop before it had finished. */
  interrupted?: boolean;
  error?: JobError;
}

export interface Report {
  progress?: JobProgress;
  solution?: StoredSolution;
  /** Present in a task's last report. */
  ending?: Ending;
  /** For the log, where the error is a fault of ours. */
  stack?: string;
}
