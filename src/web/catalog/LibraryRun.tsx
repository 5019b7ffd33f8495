import { useEffect, useState } from "react";
import { Link } from "wouter";
import { Problem } from "../client/problem.js";
import { polling, refreshListings, useAction, useChange, useListing } from "../client/queries.js";
import { request } from "../client/request.js";
import {
  type BatchProgressFragment,
  CancelBatch,
  LatestBatch,
  type LatestBatchQuery,
  SolveLibrary,
  type SolveLibraryInput,
} from "../generated/operations.js";
import { Checkbox, Field, submitting } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { DEFAULT_SETTINGS, SolveSettings, timeLimitOf } from "../parts/SolveSettings.js";
import { counted, figure } from "../parts/words.js";
import { describeBatch } from "./RunChoice.js";

const UNTIL_FINISHED = polling(({ library }: LatestBatchQuery) => !!library?.runningBatch);

/** Solves a whole library, each map under its default model, which is the one that "solved" speaks of. */
export function LibraryRun({ libraryId, claimedCount }: { libraryId: string; claimedCount: number }) {
  const { data, refetch } = useListing(LatestBatch, { id: libraryId }, UNTIL_FINISHED);
  const batch = data?.library?.runningBatch ?? data?.batches.nodes.at(0);
  const isRunning = batch?.finished === false;
  useEffect(
    () => batch && refreshListings({ moreFollow: isRunning }),
    [batch?.id, batch?.fraction, isRunning],
  );

  const [settings, setSettings] = useState(DEFAULT_SETTINGS);
  const [chosenFresh, setFresh] = useState<boolean>();
  // Whoever names an algorithm wants to see what it does, not an earlier proof.
  const fresh = chosenFresh ?? settings.algorithm !== "AUTO";
  const [asked, setAsked] = useState<Partial<SolveLibraryInput>>();
  const { run, busy, error } = useAction();
  const solve = (more: typeof asked) => {
    const input = { libraryId, timeLimitSeconds: timeLimitOf(settings), ...more };
    setAsked(more);
    // It stays busy until the run is on show.
    run(() => request(SolveLibrary, { input }).then(() => refetch()));
  };
  const solveAll = (field: (name: string) => string) => {
    const [threads, repetitions] = ["threads", "repetitions"].map((name) => Number(field(name)) || undefined);
    const isFresh = fresh || Number(repetitions) > 1;
    solve({ algorithms: [settings.algorithm], threads, repetitions, fresh: isFresh });
  };
  const proveAgain = () => solve({ filter: { claimed: true }, name: "Proving claims" });
  const hasPins = error instanceof Problem && error.faults.some(({ place }) => place === "model");
  return (
    <>
      <form className="row" onSubmit={submitting((field) => isRunning || solveAll(field))}>
        <SolveSettings value={settings} onChange={setSettings} />
        <Field label="Threads" name="threads" type="number" min={1} placeholder="All" />
        <Field label="Repetitions" name="repetitions" type="number" min={1} placeholder="1" />
        <Checkbox label="Ignore earlier results" checked={fresh} onChange={setFresh} />
        <button
          className={isRunning ? undefined : "primary"}
          aria-busy={busy}
          aria-disabled={isRunning}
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
          <button className="plain" onClick={proveAgain}>
            Prove again
          </button>
        </p>
      )}
      {!!batch?.algorithms.length && !batch.imported && <BatchProgress batch={batch} />}
    </>
  );
}

function BatchProgress({ batch }: { batch: BatchProgressFragment }) {
  const { id, finished, fraction, total, succeeded, failed, cancelled } = batch;
  const change = useChange();
  return (
    <div className="batch stack">
      {!finished && <progress value={fraction} aria-label="Jobs ended" />}
      <div className="spread bar">
        <p>
          <span className="quiet">{describeBatch(batch)}:</span> {figure(succeeded)} of{" "}
          {counted(total, "job")} done
          {failed > 0 && `, ${figure(failed)} failed`}
          {cancelled > 0 && `, ${figure(cancelled)} stopped`}.{" "}
          <Link to={`/jobs?batch=${id}`}>See the jobs</Link>
        </p>
        {!finished && <button onClick={() => change.make(() => request(CancelBatch, { id }))}>Stop</button>}
      </div>
      <ProblemNote problem={change.error} />
    </div>
  );
}
