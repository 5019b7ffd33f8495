import { useState } from "react";
import { useLoaded, useQuery } from "../client/useLoaded.js";
import { Best, type DrawOptions, type Model, Unsolved } from "../generated/operations.js";
import { fetchSvg, type Source } from "../map/fetchFile.js";
import { parsePicture } from "../map/picture.js";
import { isActive, type Subject } from "./subject.js";

/** The figures of the layout before solving, and of the one after. */
export function useLayouts({ instance: { id }, job }: Subject, model: Model) {
  // On the way back from a job, the best known may have changed.
  const [visit, setVisit] = useState({ jobId: job?.id, count: 0 });
  if (visit.jobId !== job?.id) setVisit({ jobId: job?.id, count: visit.count + 1 });

  const best = useQuery(Best, job ? undefined : { id, model }, visit.count);
  const unsolved = useQuery(Unsolved, { id, model, weights: job?.weights });
  /** Undefined while it is not known whether there is one. */
  let solution = job?.bestSoFar;
  if (!job && best.current) solution = best.data?.instance?.best?.solution ?? null;
  return {
    solution,
    unsolved: unsolved.current ? unsolved.data?.instance?.unsolvedLayout : undefined,
    problem: best.problem,
  };
}

interface Wanted {
  model: Model;
  solution: ReturnType<typeof useLayouts>["solution"];
  wantsBefore: boolean;
  /** Undefined while the picture must wait. */
  options: DrawOptions | undefined;
}

/** The last picture stays up until the next has come. */
export function usePicture(
  { instance: { id }, job }: Subject,
  { model, solution, wantsBefore, options }: Wanted,
) {
  const [shown, setShown] = useState<ReturnType<typeof parsePicture>>();
  // After an edit, the map should not flash up in its unsolved order, also not when the wishes cannot all hold.
  const awaitsOrder = !solution && shown !== undefined && (isActive(job) || job?.state === "FAILED");
  const showsBefore = wantsBefore || solution === null;
  const after: Source = job ? { of: "job", id: job.id } : { of: "best", id, model };
  const source: Source = showsBefore ? { of: "unsolved", id, model } : after;
  const isReady = options && (wantsBefore || (solution !== undefined && !awaitsOrder));
  const { data, current, fresh, problem } = useLoaded(
    isReady ? { source, options } : undefined,
    async (input, signal) => parsePicture(await fetchSvg(input.source, input.options, signal)),
    showsBefore ? "" : `${solution?.cost} ${solution?.changedPairs} ${isActive(job)}`,
  );
  if (isReady && current && data !== shown) setShown(data);
  return {
    source,
    picture: shown,
    drawing: isReady ? !(isActive(job) ? current : fresh) : job?.state !== "FAILED",
    problem,
  };
}
