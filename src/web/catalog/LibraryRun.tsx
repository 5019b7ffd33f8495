import { useEffect, useState } from "react";
import { Link } from "wouter";
import { faultsOf } from "../client/problem.js";
import {
  type Answer,
  polling,
  refreshListings,
  request,
  useAction,
  useChange,
  useLimit,
  useListing,
} from "../client/queries.js";
import type { Algorithm, SolveLibraryInput, WholeBatchFragment } from "../generated/operations.js";
import { Checkbox, Field, type Fields, numberIn, Select, submitting } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { ALGORITHMS, counted, describeBatch, figure } from "../parts/words.js";

const batchIn = ({ library, batches }: Answer<"LatestBatch">) => library?.runningBatch ?? batches.nodes.at(0);

// The two fields are read at different moments, so a batch may be unfinished in one and gone from the other.
const UNTIL_FINISHED = polling((last: Answer<"LatestBatch">) => batchIn(last)?.finished === false);

/** Solves a whole library, each map under its default model, which is the one that "solved" speaks of. */
export function LibraryRun({ libraryId, claimedCount }: { libraryId: string; claimedCount: number }) {
  const { data, refetch } = useListing("LatestBatch", { id: libraryId }, UNTIL_FINISHED);
  const batch = data && batchIn(data);
  const isRunning = batch?.finished === false;
  useEffect(
    () => batch && refreshListings({ moreFollow: isRunning }),
    [batch?.id, batch?.fraction, isRunning],
  );

  const [algorithm, setAlgorithm] = useState<Algorithm>("AUTO");
  const [timeLimit, setTimeLimit] = useState("");
  const [chosenFresh, setFresh] = useState<boolean>();
  // Whoever names an algorithm wants to see what it does, not an earlier proof.
  const fresh = chosenFresh ?? algorithm !== "AUTO";
  const [asked, setAsked] = useState<Partial<SolveLibraryInput>>();
  const { run, busy, error } = useAction();
  const solve = (more: typeof asked) =>
    run(async () => {
      setAsked(more);
      await request("SolveLibrary", { input: { libraryId, timeLimitSeconds: numberIn(timeLimit), ...more } });
      // Alone, a refetch would settle for a first load that is under way, and which knows of no run.
      refreshListings();
      await refetch({ cancelRefetch: false });
    });
  const solveAll = (fields: Fields) => {
    const [threads, repetitions] = [fields.threads, fields.repetitions].map(numberIn);
    solve({ algorithms: [algorithm], threads, repetitions, fresh: fresh || Number(repetitions) > 1 });
  };
  const hasPins = faultsOf(error).some(({ place }) => place === "model");
  return (
    <>
      <form className="row" onSubmit={submitting((fields) => isRunning || solveAll(fields))}>
        <Select label="Algorithm" choices={ALGORITHMS} value={algorithm} onChange={setAlgorithm} />
        <Field
          label="Time limit (s)"
          type="number"
          min={0.1}
          max={useLimit("UNCROSS_MAX_JOB_SECONDS")}
          step="any"
          placeholder={useLimit("UNCROSS_DEFAULT_JOB_SECONDS")}
          onChange={({ target }) => setTimeLimit(target.value)}
        />
        <Field label="Threads" name="threads" type="number" min={1} placeholder="All" />
        <Field label="Repetitions" name="repetitions" type="number" min={1} placeholder="1" />
        <Checkbox label="Ignore earlier results" checked={fresh} onChange={setFresh} />
        <button
          className={isRunning || busy ? undefined : "primary"}
          aria-busy={busy}
          aria-disabled={isRunning || busy}
          // A run that the store answers has ended before the second click of a double click.
          onClick={(event) => event.detail > 1 && event.preventDefault()}
        >
          Solve all
        </button>
      </form>
      {hasPins ? (
        <p className="problem" role="alert">
          A network here has sides chosen for its line ends, which hold only where ends lie at the edge.{" "}
          <button className="plain" onClick={() => solve({ ...asked, model: "PERIPHERY" })}>
            Solve all with ends at the edge
          </button>
        </p>
      ) : (
        <ProblemNote problem={error} />
      )}
      {claimedCount > 0 && !isRunning && (
        <p className="note">
          For {counted(claimedCount, "map")}, an imported file claims a bound that is not proven here.{" "}
          <button
            className="plain"
            onClick={() => solve({ filter: { claimed: true }, name: "Proving claims" })}
          >
            Prove again
          </button>
        </p>
      )}
      {!!batch?.algorithms.length && !batch.imported && <BatchProgress batch={batch} />}
    </>
  );
}

function BatchProgress({ batch }: { batch: WholeBatchFragment }) {
  const { id, finished, fraction, total, succeeded, failed, cancelled } = batch;
  const change = useChange();
  return (
    <div className="stack">
      {!finished && <progress value={fraction} aria-label="Jobs ended" />}
      <div className="spread bar">
        <p>
          <span className="quiet">{describeBatch(batch)}:</span> {figure(succeeded)} of{" "}
          {counted(total, "job")} done
          {failed > 0 && `, ${figure(failed)} failed`}
          {cancelled > 0 && `, ${figure(cancelled)} stopped`}.{" "}
          <Link to={`/jobs?batch=${id}`}>See the jobs</Link>
        </p>
        {!finished && <button onClick={() => change.make(() => request("CancelBatch", { id }))}>Stop</button>}
      </div>
      <ProblemNote problem={change.error} />
    </div>
  );
}
