import type { FiguresFragment, JobDetailsFragment, Model } from "../generated/operations.js";
import { Problem } from "../client/problem.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { Status, statusOfJob } from "../parts/Status.js";
import { duration, figure, METHODS } from "../parts/words.js";

import { isActive } from "./subject.js";

interface Props {
  job: JobDetailsFragment | undefined;
  solution: FiguresFragment | null | undefined;
  unsolved: { cost: number | null; crossings: number | null } | undefined;
  model: Model;
}

/** The figures of the layout, and how far it is from a proof. */
export function Outcome({ job, solution, unsolved, model }: Props) {
  const proven = solution?.status === "OPTIMAL";
  const status = job ? statusOfJob(job.state, proven) : proven ? "solved" : "open";
  // A running job's progress is ahead of its stored layout.
  const cost = job?.progress.bestCost ?? solution?.cost;
  const weighted = model === "WEIGHTED";
  return (
    <>
      {" "}
      <dl className="figures">
        <Figure name="Crossings" before={unsolved?.crossings} after={weighted ? solution?.crossings : cost} />
        {weighted && <Figure name="Weighted cost" before={unsolved?.cost} after={cost} />}
      </dl>
      <p className="verdict" role="status">
        {(job ?? solution !== undefined) && (
          <>
            <Status of={status} /> <span>{verdict(job, solution)}</span>
          </>
        )}
      </p>
      <ProblemNote problem={job?.error ? new Problem(job.error) : undefined} />
    </>
  );
}

function Figure({ name, before, after }: { name: string; before?: number | null; after?: number }) {
  const now = after ?? before;
  return (
    <div>
      <dt>{name}</dt>
      <dd>
        <strong>{now == null ? "–" : figure(now)}</strong>
        {after !== undefined && before != null && <span className="quiet"> was {figure(before)}</span>}
      </dd>
    </div>
  );
}

function verdict(job: Props["job"], solution: Props["solution"]): string {
  if (isActive(job))
    return job?.state === "QUEUED" ? "Waiting for a worker." : "You can stop, and keep the best so far.";
  if (!solution) return job ? "It ended before it had a layout." : "Not solved yet.";
  if (job?.answeredFromStore) return "No order is better, as an earlier job has proven.";
  const { status, algorithm, solveMs, stoppedBy, lowerBound, model } = solution;
  if (status === "OPTIMAL")
    return `No order is better. Found by ${METHODS[algorithm]} in ${duration(solveMs)}.`;
  const floor =
    model === "WEIGHTED" ? `costs less than ${figure(lowerBound)}` : `has fewer than ${figure(lowerBound)}`;
  const gap = `A better order may exist${lowerBound > 0 ? `, but none ${floor}` : ""}.`;
  return stoppedBy === "TIME_LIMIT" ? `Time ran out. ${gap}` : gap;
}
