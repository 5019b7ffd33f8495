import { Problem } from "../client/problem.js";
import { request, useAction } from "../client/queries.js";
import { asSection } from "../editing/storing.js";
import type { Model } from "../generated/operations.js";
import { ProblemNote } from "../parts/notes.js";
import { SaveButton } from "../parts/saving.js";
import { Status, statusOfJob } from "../parts/Status.js";
import { counted, figure, moment, solverName, UNITS } from "../parts/words.js";
import { ProgressChart } from "./ProgressChart.js";
import { Refusal } from "./Notes.js";
import { isActive } from "./subject.js";
import type { Bench } from "./useWorkbench.js";

const VERDICTS = { solved: "Proven best", open: "Not proven", queued: "Waiting", running: "Searching" };

/** The figures of the layout, how far it is from a proof, and the button that starts or stops a search. */
export function Outcome(bench: Bench) {
  const { instance, job, model, keeping, solution, unsolved, showsBefore, isReadOnly } = bench;
  const { run, busy, error } = useAction();
  const proven = solution?.status === "OPTIMAL";
  const status = job ? statusOfJob(job.state, proven) : proven ? "solved" : "open";
  const weighted = model === "WEIGHTED";
  const after = showsBefore ? undefined : solution;
  const action = (label: string, className: string, work: () => void) => (
    <button className={className} aria-busy={busy || keeping.busy} onClick={work}>
      {label}
    </button>
  );
  const searchOn = bench.best?.claimedLowerBound ? "Prove again" : "Search on";
  const offersSearch = !isActive(job) && !isReadOnly && !proven && solution !== undefined;
  const fewest: Model = instance.pinCount > 0 ? "PERIPHERY" : "FREE";
  return (
    <>
      <dl className="figures pairs">
        <Figure name="Crossings" before={unsolved?.crossings} after={after?.crossings} />
        {weighted && <Figure name="Penalty points" before={unsolved?.cost} after={after?.cost} />}
      </dl>
      <p className="verdict" role="status">
        {(job ?? solution) && (!showsBefore || isActive(job) || !solution) && (
          <Status of={status} words={VERDICTS} />
        )}{" "}
        {(job ?? solution !== undefined) && <span>{verdict(bench)}</span>}
      </p>
      {!showsBefore && !isActive(job) && <Evidence {...bench} />}
      {!!after?.crossings && !isReadOnly && !isActive(job) && model !== fewest && model !== "FREE" && (
        <p className="hint">
          {weighted
            ? "Points weigh how hard each crossing is to follow, so another order may have fewer crossings."
            : "Lines that may end anywhere in their bundle may cross less."}{" "}
          {action("Find the fewest crossings", "plain", () =>
            keeping.changeGoal(asSection({ model: fewest })),
          )}
        </p>
      )}
      <ProblemNote problem={error} />
      <Refusal problem={job?.error && new Problem(job.error)} />
      {job?.state === "FAILED" && keeping.undo && action("Undo the last change", "wide-button", keeping.undo)}
      {job &&
        isActive(job) &&
        action("Stop and keep", "wide-button late", () => run(() => request("CancelJob", { id: job.id })))}
      {offersSearch &&
        job?.state !== "FAILED" &&
        action(solution ? searchOn : "Find the best order", "wide-button primary", () => keeping.solve())}
      {job && (isActive(job) || !proven) && <ProgressChart key={job.id} job={job} />}
    </>
  );
}

function Figure({ name, before, after }: { name: string; before?: number | null; after?: number }) {
  const now = after ?? before;
  return (
    <div>
      <dt className="hint">{name}</dt>
      <dd>
        <strong>{now == null ? "–" : figure(now)}</strong>
        {after !== undefined && before != null && before !== after && (
          <span className="quiet"> was {figure(before)}</span>
        )}
      </dd>
    </div>
  );
}

function verdict(bench: Bench): string {
  const { job, model, solution, showsBefore } = bench;
  const unit = UNITS[model];
  if (isActive(job))
    return job?.state === "QUEUED"
      ? "for its turn."
      : `for the fewest ${unit}s. You can stop, and keep the best so far.`;
  if (job && !solution) return "No order was found. The lines are in the order that came in.";
  if (!solution || showsBefore) return "The lines are in the order that came in.";
  const { status, stoppedBy, lowerBound, cost, changedPairs } = solution;
  // Nothing is less than none, whatever the conditions.
  const conditions = lowerBound > 0 ? conditionsOf(bench) : "";
  if (status === "OPTIMAL" && job?.changePrice)
    return `No order is cheaper, counting ${unit}s and each change at your price.${conditions}`;
  if (status === "OPTIMAL") return `No order has fewer ${unit}s.${conditions}`;
  if (lowerBound === cost && changedPairs !== null)
    return "An equally good order may change the earlier map less.";
  const floor = lowerBound > 0 ? `, but none has fewer than ${counted(lowerBound, unit)}` : "";
  return `${stoppedBy === "TIME_LIMIT" ? "Time ran out. " : ""}A better order may exist${floor}.${conditions}`;
}

const ALL_OF = new Intl.ListFormat("en-GB");

/** What a proof takes for granted, and so does not reach beyond. */
function conditionsOf({ instance: { inventedPositions, pinCount, wishes }, model }: Bench): string {
  const conditions = [
    inventedPositions && "the stations where Uncross placed them",
    model === "PERIPHERY" && "each line ending at the edge of its bundle",
    model === "PERIPHERY" && pinCount > 0 && "the sides chosen for line ends",
    wishes.length > 0 && "your wishes granted",
  ].filter((words) => typeof words === "string");
  return conditions.length > 0 ? ` That holds with ${ALL_OF.format(conditions)}.` : "";
}

/** Why a result can be believed, and whose it is. */
function Evidence({ instance: { id, name, kind, wishes }, solution, best }: Bench) {
  if (!solution) return null;
  const hasCertificate = kind === "CORRIDOR" && solution.model === "PERIPHERY" && wishes.length === 0;
  const saver = (label: string, ending: string, operation: "Content" | "Certificate") => {
    const load = async () => (await request(operation, { id })).instance?.file;
    return (
      <SaveButton className="plain" file={{ name, ending, load }}>
        {label}
      </SaveButton>
    );
  };
  return (
    <>
      {best?.claimedLowerBound != null && (
        <p className="note">
          An imported file claims that no order has fewer than{" "}
          {counted(best.claimedLowerBound, UNITS[solution.model])}. That is not proven here.
        </p>
      )}
      {hasCertificate && solution.status === "OPTIMAL" && (
        <div className="hint">
          To check it yourself, give {saver("the corridor", "corridor.json", "Content")} and{" "}
          {saver("its certificate", "certificate.json", "Certificate")} to <code>uncross verify</code>.
        </div>
      )}
      {(best?.foundBy ?? best?.boundBy) && (
        <p className="hint">
          {best.foundBy && `First found by ${solverName(best.foundBy)}, ${moment(best.foundAt)}. `}
          {best.boundBy &&
            best.boundAt &&
            `Bound first proven by ${solverName(best.boundBy)}, ${moment(best.boundAt)}.`}
        </p>
      )}
    </>
  );
}
