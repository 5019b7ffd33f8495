import { useQuery } from "../client/useLoaded.js";
import { Best, type DrawOptions, type Model, Unsolved } from "../generated/operations.js";
import type { Source } from "../map/fetchFile.js";
import { usePicture } from "../map/usePicture.js";
import type { Subject } from "./subject.js";
import { useState } from "react";

/** The layout before solving and the one after, with the picture of whichever is shown. */
export function useLayouts(
  { instance: { id }, job }: Subject,
  model: Model,
  wantsBefore: boolean,
  options: DrawOptions,
) {
  // On the way back from a job, the best known may have changed.
  const [visit, setVisit] = useState({ jobId: job?.id, count: 0 });
  if (visit.jobId !== job?.id) setVisit({ jobId: job?.id, count: visit.count + 1 });

  const best = useQuery(Best, job ? undefined : { id, model }, visit.count);
  const unsolved = useQuery(Unsolved, { id, model, weights: job?.weights });
  /** Undefined while it is not known whether there is one. */
  let solution = job?.bestSoFar;
  if (!job && best.current) solution = best.data?.instance?.best?.solution ?? null;

  const showsBefore = wantsBefore || solution === null;
  const before: Source = { of: "unsolved", id, model };
  const after: Source = job ? { of: "job", id: job.id } : { of: "best", id, model };
  const beforePicture = usePicture(showsBefore ? before : undefined, options);
  const afterPicture = usePicture(solution ? after : undefined, options, solution?.cost);
  const shown = showsBefore ? beforePicture : afterPicture;

  // The last picture stays up until the next has come.
  const [picture, setPicture] = useState(shown.data);
  if (shown.current && shown.data !== picture) setPicture(shown.data);

  return {
    solution,
    unsolved: unsolved.current ? unsolved.data?.instance?.unsolvedLayout : undefined,
    source: showsBefore ? before : after,
    picture,
    drawing: !shown.current,
    problem: shown.problem ?? best.problem,
  };
}
