import type { JobState } from "../generated/operations.js";

const STATUSES = {
  solved: "Solved",
  open: "Open",
  queued: "Queued",
  running: "Running",
  stopped: "Stopped",
  failed: "Failed",
};

export type StatusName = keyof typeof STATUSES;

export function statusOfJob(state: JobState, proven: boolean): StatusName {
  const unproven = {
    QUEUED: "queued",
    RUNNING: "running",
    SUCCEEDED: "open",
    CANCELLED: "stopped",
    FAILED: "failed",
  } as const;
  return proven && state !== "RUNNING" ? "solved" : unproven[state];
}

export function Status({ of, words }: { of: StatusName; words?: Partial<typeof STATUSES> }) {
  return <span className={`status ${of}`}>{words?.[of] ?? STATUSES[of]}</span>;
}
