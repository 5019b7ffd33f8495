import { useElementSize } from "@mantine/hooks";
import { useState } from "react";
import { useAnswer } from "../client/queries.js";
import { drawOptionsOf, goalOf } from "../editing/storing.js";
import { useDocument } from "../editing/useDocument.js";
import { useEditor } from "../editing/useEditor.js";
import { Check, type DrawOptions, JobChanges } from "../generated/operations.js";
import { useReadOnly } from "../parts/useReadOnly.js";
import { useStateFor } from "../parts/useStateFor.js";
import { useSystemTheme } from "../parts/useSystemTheme.js";
import { useStyle } from "./Schematic.js";
import { isActive, type Subject } from "./subject.js";
import { useLayouts, usePicture } from "./useLayouts.js";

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
  const { solution, unsolved, best, ...layouts } = useLayouts(subject, model);
  const [stage, setStage] = useStateFor<"before" | "after">(job?.id ?? instance.id, "after");
  const wantsBefore = stage === "before";

  const [asksWhy, setAsksWhy] = useStateFor(`${instance.id} ${model}`, false);
  const checked = useAnswer(Check, asksWhy ? { id: instance.id, model } : undefined);
  const check = { asksWhy, setAsksWhy, answer: checked.data?.instance?.check, error: checked.error };

  // What differs from the order that was to be kept.
  const [marked, setMarked] = useState(false);
  const count = isActive(job) ? undefined : solution?.changedPairs;
  const listed = useAnswer(JobChanges, job && count ? { id: job.id } : undefined);
  const changes = { count, places: listed.data?.job?.bestSoFar?.changes ?? [], marked, setMarked };
  const marks = changes.places.flatMap(({ lines, tracks }) => tracks.map((track) => ({ track, lines })));

  /** The options of downloads. The service knows a map's own. */
  const look: DrawOptions = { ...(!map && drawOptionsOf(stored.look)), highlight: check.answer?.obstruction };
  const systemTheme = useSystemTheme();
  const { ref: watchWidth, width } = useElementSize();
  const [isAsPrinted, setAsPrinted] = useState(false);
  const onPage: DrawOptions = {
    ...look,
    ...(!isAsPrinted && { paper: null, legend: false, ...(!stored.look?.theme && { theme: systemTheme }) }),
    trackHandles: true,
    endHandles: !isReadOnly && model === "PERIPHERY",
    foldWidth:
      instance.kind === "CORRIDOR" && !isAsPrinted
        ? Math.max(FOLD_STEP, width - (width % FOLD_STEP))
        : undefined,
    markChanges: marked && !wantsBefore ? marks : [],
  };
  // With its places given, a schematic is there sooner than the page would hear of it, and the request waits for it.
  const options = width === 0 || (style.isPending && !stored.courses) ? undefined : onPage;
  const shown = usePicture(subject, { model, solution, wantsBefore, isAsPrinted, options });
  const editor = useEditor(subject, shown.picture, keeping);

  return {
    ...subject,
    keeping,
    /** That of the layout on show. */
    model,
    solution: shown.solution,
    unsolved,
    /** Where the best known result comes from, unless a job is on show. */
    best,
    isReadOnly,
    stage,
    setStage,
    /** The picture is of the order that came in, of which nothing is proven. */
    showsBefore: shown.showsBefore,
    check,
    changes,
    style,
    look,
    isAsPrinted,
    setAsPrinted,
    watchWidth,
    editor,
    /** The layout that is shown. */
    layout: shown.source,
    isBusy: shown.drawing || keeping.busy,
    failure: shown.error ?? layouts.error,
  };
}
