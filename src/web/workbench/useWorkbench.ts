import { useElementSize } from "@mantine/hooks";
import { useState } from "react";
import { useAnswer } from "../client/queries.js";
import { useEditor } from "../editing/useEditor.js";
import { useVersions } from "../editing/useVersions.js";
import { Check, type DrawOptions, JobChanges } from "../generated/operations.js";
import { useReadOnly } from "../parts/useReadOnly.js";
import { useStateFor } from "../parts/useStateFor.js";
import { useSystemTheme } from "../parts/useSystemTheme.js";
import { useStyle } from "./Schematic.js";
import { isActive, type Subject } from "./subject.js";
import { useLayouts, usePicture } from "./useLayouts.js";
import { useSolver } from "./useSolver.js";

/** A corridor is drawn anew when the window's width has changed by this much. */
const FOLD_STEP = 40;

/** All that is known and chosen about the map on show. Each part of the workbench takes from it what it needs. */
export type Bench = ReturnType<typeof useWorkbench>;

export function useWorkbench(subject: Subject) {
  const { instance, job } = subject;
  const solver = useSolver(subject);
  const { model } = solver;
  const versions = useVersions(subject, solver);
  const isReadOnly = !!useReadOnly();
  const style = useStyle(instance);
  const { solution, unsolved, best, ...layouts } = useLayouts(subject, model);
  const [stage, setStage] = useStateFor<"before" | "after">(job?.id ?? instance.id, "after");
  const showsBefore = stage === "before";

  const [asksWhy, setAsksWhy] = useStateFor(`${instance.id} ${model}`, false);
  const checked = useAnswer(Check, asksWhy ? { id: instance.id, model } : undefined);
  const check = { asksWhy, setAsksWhy, answer: checked.data?.instance?.check, error: checked.error };

  // What differs from the earlier map whose order was to be kept.
  const [marked, setMarked] = useState(true);
  const count = isActive(job) ? undefined : solution?.changedPairs;
  const listed = useAnswer(JobChanges, job && count ? { id: job.id } : undefined);
  const changes = { count, places: listed.data?.job?.bestSoFar?.changes ?? [], marked, setMarked };
  const marks = changes.places.flatMap(({ lines, tracks }) => tracks.map((track) => ({ track, lines })));

  const [chosen, setChosen] = useState<DrawOptions>({});
  const changeLook = (more: DrawOptions) => setChosen({ ...chosen, ...more });
  /** The options of downloads. The picture on the page has some more. */
  const look: DrawOptions = {
    theme: useSystemTheme(),
    ...chosen,
    style: style.style === "schematic" ? "SCHEMATIC" : undefined,
    highlight: check.answer?.obstruction,
  };
  const { ref: watchWidth, width } = useElementSize();
  const onPage: DrawOptions = {
    ...look,
    paper: undefined,
    legend: false,
    trackHandles: true,
    endHandles: !isReadOnly && model === "PERIPHERY",
    foldWidth: instance.kind === "CORRIDOR" ? Math.max(FOLD_STEP, width - (width % FOLD_STEP)) : undefined,
    markChanges: marked && !showsBefore ? marks : [],
  };
  const options = width === 0 || style.isPending ? undefined : onPage;
  const shown = usePicture(subject, { model, solution, wantsBefore: showsBefore, options });
  const editor = useEditor(instance, shown.picture, versions);

  return {
    ...subject,
    solver,
    solution,
    unsolved,
    /** Where the best known result comes from, unless a job is on show. */
    best,
    isReadOnly,
    stage,
    setStage,
    /** The picture is of the order that came in, of which nothing is proven. */
    showsBefore,
    check,
    changes,
    style,
    look,
    changeLook,
    watchWidth,
    editor,
    /** The layout that is shown. */
    source: shown.source,
    isBusy: shown.drawing || versions.busy,
    failure: shown.error ?? layouts.error,
  };
}
