import { skipToken, useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { hasCode } from "../client/problem.js";
import { useAnswer } from "../client/queries.js";
import { Best, type DrawOptions, type Model, Unsolved } from "../generated/operations.js";
import { fetchSvg, type Source } from "../map/fetchFile.js";
import { parsePicture, type Picture } from "../map/picture.js";
import { isActive, type Subject } from "./subject.js";

/** The figures of the layout before solving, and of the one after. */
export function useLayouts({ instance: { id }, job }: Subject, model: Model) {
  const best = useAnswer(Best, job ? undefined : { id, model });
  // A map keeps its job while the problem stays the same, and so these figures.
  const queryKey = [Unsolved, job?.id ?? id, model];
  const before = useAnswer(Unsolved, { id, model, weights: job?.weights }, { queryKey });
  const unsolved = before.data?.instance?.unsolvedLayout;
  /** Undefined while it is not known whether there is one. */
  const solution = best.isFetched ? (best.data?.instance?.best?.solution ?? null) : job?.bestSoFar;
  return { solution, unsolved, best: best.data?.instance?.best, error: best.error };
}

interface Wanted {
  model: Model;
  solution: ReturnType<typeof useLayouts>["solution"];
  wantsBefore: boolean;
  isAsPrinted: boolean;
  /** Undefined while the picture must wait. */
  options: DrawOptions | undefined;
}

/** The last picture stays up until the next has come, and with it the figures that it was drawn for. */
export function usePicture(
  { map, instance: { id }, job }: Subject,
  { model, solution, wantsBefore, isAsPrinted, options }: Wanted,
) {
  const [shown, setShown] = useState<{ picture: Picture; isBefore: boolean; solution: Wanted["solution"] }>();
  // After an edit, the map should not flash up in its unsolved order.
  const awaitsOrder = !solution && shown?.isBefore === false && isActive(job);
  const isBefore = wantsBefore || (solution === null && !awaitsOrder);
  const after: Source = job ? { of: "job", id: job.id } : { of: "best", id, model };
  let source: Source = isBefore ? { of: "unsolved", id, model } : after;
  if (map) source = { of: "map", id: map.id, revision: map.revision, unsolved: isBefore };
  const isReady = options && (wantsBefore || (solution !== undefined && !awaitsOrder));
  const order = isBefore ? "" : `${job?.id} ${solution?.cost} ${solution?.changedPairs} ${isActive(job)}`;
  const { data, error, isFetched, isFetching, refetch } = useQuery({
    queryKey: ["picture", source, isReady && options],
    queryFn: isReady
      ? async ({ signal }) => ({
          picture: { ...parsePicture(await fetchSvg(source, options, signal)), isAsPrinted },
          order,
          isBefore,
          solution,
        })
      : skipToken,
  });
  // A better order waits for the picture under way, so a map that improves faster than it is drawn still shows.
  const isBehind = data !== undefined && data.order !== order && !error;
  useEffect(() => {
    if (isBehind && !isFetching) void refetch();
  }, [isBehind, isFetching, data, refetch]);
  // The map's next revision is about to come, with a picture of its own.
  const isOvertaken = hasCode(error, "REVISION_CONFLICT") || hasCode(error, "NOT_READY");
  if (isFetched && !isOvertaken && data !== shown) setShown(data);
  const isOutdated = shown !== undefined && (shown !== data || isBehind);
  return {
    source,
    picture: shown?.picture,
    showsBefore: isBefore || (isOutdated && shown.isBefore),
    solution: isOutdated && !shown.isBefore ? shown.solution : solution,
    drawing: !isReady || !isFetched || isOvertaken || (isBehind && !isActive(job)),
    error: isOvertaken ? undefined : error,
  };
}
