import type { JobState, Model } from "../generated/operations.js";
import { counted, figure, UNITS } from "./words.js";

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

interface Props {
  model?: Model;
  cost?: number | null;
  lowerBound?: number | null;
  /** Nothing here confirms these figures. */
  claimed?: boolean;
  claimedLowerBound?: number | null;
  /** The unit goes without saying. */
  isBare?: boolean;
}

/** A proven cost, or the range in which the least lies, in what its model counts. */
export function Cost({ model, cost, lowerBound, claimed, claimedLowerBound, isBare }: Props) {
  if (!model || cost == null) return "–";
  const amount = isBare ? figure(cost) : counted(cost, UNITS[model]);
  if (lowerBound === cost) return claimed ? amount : <strong>{amount}</strong>;
  return (
    <>
      {lowerBound ? `${figure(lowerBound)} to ${amount}` : amount}
      {claimedLowerBound != null && (
        <span className="hint"> (bound of {figure(claimedLowerBound)} claimed)</span>
      )}
    </>
  );
}
