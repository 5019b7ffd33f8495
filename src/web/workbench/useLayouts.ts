import { skipToken, useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { useAnswer } from "../client/queries.js";
import { Best, type DrawOptions, type Model, Unsolved } from "../generated/operations.js";
import { fetchSvg, type Source } from "../map/fetchFile.js";
import { parsePicture } from "../map/picture.js";
import { isActive, type Subject } from "./subject.js";

/** The figures of the layout before solving, and of the one after. */
export function useLayouts({ instance: { id }, job }: Subject, model: Model) {
  const best = useAnswer(Best, job ? undefined : { id, model });
  const unsolved = useAnswer(Unsolved, { id, model, weights: job?.weights }).data?.instance?.unsolvedLayout;
  /** Undefined while it is not known whether there is one. */
  const solution = best.isFetched ? (best.data?.instance?.best?.solution ?? null) : job?.bestSoFar;
  return { solution, unsolved, best: best.data?.instance?.best, error: best.error };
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
  const revision = showsBefore ? "" : `${solution?.cost} ${solution?.changedPairs} ${isActive(job)}`;
  const { data, error, isFetched, isFetching, refetch } = useQuery({
    queryKey: ["picture", source, isReady && options],
    queryFn: isReady
      ? async ({ signal }) => ({ picture: parsePicture(await fetchSvg(source, options, signal)), revision })
      : skipToken,
  });
  // A better order waits for the picture under way, so a map that improves faster than it is drawn still shows.
  const isBehind = data !== undefined && data.revision !== revision && !error;
  useEffect(() => {
    if (isBehind && !isFetching) void refetch();
  }, [isBehind, isFetching, data, refetch]);
  if (isFetched && data?.picture !== shown) setShown(data?.picture);
  const drawing = isReady ? !isFetched || (isBehind && !isActive(job)) : job?.state !== "FAILED";
  return { source, picture: shown, drawing, error };
}
