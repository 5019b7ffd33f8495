/** How far a map, a job or a library is solved. */
import type { JobState, LibrarySummaryFragment, Model } from "../generated/operations.js";
import { counted, figure, sentence, UNITS } from "./words.js";

const UNPROVEN = {
  QUEUED: "queued",
  RUNNING: "running",
  SUCCEEDED: "open",
  CANCELLED: "stopped",
  FAILED: "failed",
} as const;

type StatusName = "solved" | (typeof UNPROVEN)[JobState];

export const statusOfJob = (state: JobState, proven: boolean): StatusName =>
  proven && state !== "RUNNING" ? "solved" : UNPROVEN[state];

export function Status({ of, words }: { of: StatusName; words?: Partial<Record<StatusName, string>> }) {
  return <span className={`status ${of}`}>{words?.[of] ?? sentence(of)}</span>;
}

export function JobStatus({ state, solution }: { state: JobState; solution: { status: string } | null }) {
  return <Status of={statusOfJob(state, solution?.status === "OPTIMAL")} />;
}

interface CostProps {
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
export function Cost({ model, cost, lowerBound, claimed, claimedLowerBound, isBare }: CostProps) {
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

export function SolvedShare({ instanceCount, solvedCount, openCount, claimedCount }: LibrarySummaryFragment) {
  if (instanceCount === 0) return <p className="quiet">Empty</p>;
  return (
    <div className="share">
      <progress value={solvedCount} max={instanceCount} aria-label="Maps solved" />
      <p className="row">
        <span className="status solved">{figure(solvedCount)} solved</span>{" "}
        {openCount > 0 && <span className="status open">{figure(openCount)} open</span>}
        {claimedCount > 0 && <span className="quiet">({figure(claimedCount)} with a claimed bound)</span>}
      </p>
    </div>
  );
}
