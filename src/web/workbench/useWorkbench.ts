import { useElementSize } from "@mantine/hooks";
import { skipToken, useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { hasCode } from "../client/problem.js";
import { useAnswer, useReadOnly } from "../client/queries.js";
import { drawOptionsOf, goalOf } from "../editing/storing.js";
import { useDocument } from "../editing/useDocument.js";
import { useEditor } from "../editing/useEditor.js";
import type { DrawOptions, Model } from "../generated/operations.js";
import { fetchFile, type Layout } from "../map/fetchFile.js";
import { parsePicture, type Picture } from "../map/picture.js";
import { useStateFor, useSystemTheme } from "../parts/hooks.js";
import { useStyle } from "./Schematic.js";
import { isActive, type Subject } from "./subject.js";

/** A corridor is drawn anew when the window's width has changed by this much. */
const FOLD_STEP = 40;

/** All that is known and chosen about the map on show. Each part of the workbench takes from it what it needs. */
export type Bench = ReturnType<typeof useWorkbench>;

export function useWorkbench(subject: Subject) {
  const { map, instance, job } = subject;
  const keeping = useDocument(subject);
  const { stored } = keeping;
  const model =
    job?.model ?? goalOf(stored).model ?? (instance.pinCount > 0 ? "PERIPHERY" : instance.defaultModel);
  const isReadOnly = !!useReadOnly();
  const style = useStyle(subject, keeping);
  const { solution, error, ...figures } = useLayouts(subject, model);
  const [stage, setStage] = useStateFor<"before" | "after">(job?.id ?? instance.id, "after");
  const wantsBefore = stage === "before";

  const [asksWhy, setAsksWhy] = useStateFor(`${instance.id} ${model}`, false);
  const checked = useAnswer("Check", asksWhy ? { id: instance.id, model } : undefined);
  const check = { asksWhy, setAsksWhy, answer: checked.data?.instance?.check, error: checked.error };

  // What differs from the order that was to be kept.
  const [marked, setMarked] = useState(false);
  const count = isActive(job) ? undefined : solution?.changedPairs;
  const listed = useAnswer("JobChanges", job && count ? { id: job.id } : undefined);
  const changes = { count, places: listed.data?.job?.bestSoFar?.changes ?? [], marked, setMarked };
  const marks = changes.places.flatMap(({ lines, tracks }) => tracks.map((track) => ({ track, lines })));

  /** The options of downloads. The service knows a map's own. */
  const look: DrawOptions = { ...(!map && drawOptionsOf(stored.look)), highlight: check.answer?.obstruction };
  const systemTheme = useSystemTheme();
  const { ref: watchWidth, width } = useElementSize();
  const [isAsPrinted, setAsPrinted] = useState(false);
  const isFolded = instance.kind === "CORRIDOR" && !isAsPrinted;
  const onPage: DrawOptions = {
    ...look,
    ...(!isAsPrinted && { paper: null, legend: false, ...(!stored.look?.theme && { theme: systemTheme }) }),
    trackHandles: true,
    endHandles: !isReadOnly && model === "PERIPHERY",
    foldWidth: isFolded ? Math.max(FOLD_STEP, width - (width % FOLD_STEP)) : undefined,
    markChanges: marked && !wantsBefore ? marks : [],
  };
  // With its places given, a schematic is there sooner than the page would hear of it, and the request waits for it.
  const options = width === 0 || (style.isPending && !stored.courses) ? undefined : onPage;
  const { picture, ...shown } = usePicture(subject, { model, solution, wantsBefore, isAsPrinted, options });
  const editor = useEditor(subject, picture, keeping);

  return {
    ...subject,
    ...figures,
    ...shown,
    keeping,
    /** That of the layout on show. */
    model,
    isReadOnly,
    stage,
    setStage,
    check,
    changes,
    style,
    look,
    isAsPrinted,
    setAsPrinted,
    watchWidth,
    editor,
    isBusy: shown.drawing || keeping.busy,
    failure: shown.error ?? error,
  };
}

/** The figures of the layout before solving, and of the one after. */
function useLayouts({ instance: { id }, job }: Subject, model: Model) {
  const best = useAnswer("Best", job ? undefined : { id, model });
  // A map keeps its job while the problem stays the same, and so these figures.
  const queryKey = ["Unsolved", job?.id ?? id, model];
  const before = useAnswer("Unsolved", { id, model, weights: job?.weights }, { queryKey });
  const unsolved = before.data?.instance?.unsolvedLayout;
  /** Undefined while it is not known whether there is one. */
  const solution = best.isFetched ? (best.data?.instance?.best?.solution ?? null) : job?.bestSoFar;
  // `best` tells where the best known result comes from, unless a job is on show.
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
function usePicture(
  { map, instance: { id }, job }: Subject,
  { model, solution, wantsBefore, isAsPrinted, options }: Wanted,
) {
  const [shown, setShown] = useState<{ picture: Picture; isBefore: boolean; solution: Wanted["solution"] }>();
  // After an edit, the map should not flash up in its unsolved order.
  const awaitsOrder = !solution && shown?.isBefore === false && isActive(job);
  const isBefore = wantsBefore || (solution === null && !awaitsOrder);
  const after: Layout = job ? { of: "job", id: job.id } : { of: "best", id, model };
  let layout: Layout = isBefore ? { of: "unsolved", id, model } : after;
  if (map) layout = { of: "map", id: map.id, revision: map.revision, unsolved: isBefore };
  const isReady = options && (wantsBefore || (solution !== undefined && !awaitsOrder));
  const order = isBefore ? "" : `${job?.id} ${solution?.cost} ${solution?.changedPairs} ${isActive(job)}`;
  const { data, error, isFetched, isFetching, refetch } = useQuery({
    queryKey: ["picture", layout, isReady && options],
    queryFn: isReady
      ? async ({ signal }) => ({
          picture: {
            ...parsePicture((await fetchFile(layout, "SVG", options, signal)).content),
            isAsPrinted,
          },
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
    layout,
    picture: shown?.picture,
    /** The picture is of the order that came in, of which nothing is proven. */
    showsBefore: isBefore || (isOutdated && shown.isBefore),
    solution: isOutdated && !shown.isBefore ? shown.solution : solution,
    drawing: !isReady || !isFetched || isOvertaken || (isBehind && !isActive(job)),
    error: isOvertaken ? undefined : error,
  };
}
