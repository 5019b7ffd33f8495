/** The document of what is on show, and every change to it. An instance or a job becomes a map at its first edit. */
import { skipToken, useQuery } from "@tanstack/react-query";
import { useMemo, useRef, useState } from "react";
import { checkMap, type Look, type MapDocument, type SolveChoices } from "../../maps/document.js";
import { faultsOf, hasCode } from "../client/problem.js";
import { queryClient, request } from "../client/queries.js";
import type { MapDetailsFragment } from "../generated/operations.js";
import { readText } from "../importing/ReadQuestion.js";
import { fetchFile } from "../map/fetchFile.js";
import { continueAt, setParameters, useChoice, useParameter } from "../parts/address.js";
import { useLeaving } from "../parts/hooks.js";
import { MODELS } from "../parts/words.js";
import { isActive, type Subject } from "../workbench/subject.js";
import { orderIn, parseDocument, reopened, withFile, withGoal, withLook } from "./edits.js";
import {
  asSection,
  type Change,
  createMap,
  fetchRevision,
  goalOf,
  type Update,
  updateMap,
} from "./storing.js";

/** A step gives a test of whether its outcome is on show. */
type Step = () => Promise<(subject: Subject) => boolean>;

/** Takes steps one after the other, and holds what the user has asked for until it is on show. */
function useSteps(subject: Subject) {
  const [waiting, setWaiting] = useState(0);
  const [last, setLast] = useState<{ isShown: Awaited<ReturnType<Step>> }>();
  const [draft, setDraft] = useState<{ document: MapDocument; isSettled: boolean }>();
  const [problem, setProblem] = useState<Error>();
  const queue = useRef(Promise.resolve());
  const busy = waiting > 0 || last?.isShown(subject) === false;
  if (!busy && (draft ?? last)) {
    setDraft(undefined);
    setLast(undefined);
  }
  const take = (step: Step) => {
    setProblem(undefined);
    setWaiting((count) => count + 1);
    queue.current = queue.current
      .then(step)
      .then((isShown) => setLast({ isShown }), setProblem)
      .finally(() => setWaiting((count) => count - 1));
  };
  return { busy, draft, setDraft, problem, setProblem, take, done: () => queue.current };
}

/** The user has never seen the places in the document that the page writes. */
function withoutPlaces(error: Error): Error {
  const messages = faultsOf(error).map(({ message }) => message);
  return messages.length > 0 ? new Error(messages.join("\n")) : error;
}

export type Keeping = ReturnType<typeof useDocument>;

export function useDocument(subject: Subject) {
  const { map, source, instance, job } = subject;
  const { busy, draft, setDraft, problem, setProblem, take, done } = useSteps(subject);
  const leaving = useLeaving();
  const unkept = useUnkept(subject, leaving);
  const stored = useMemo(
    () => (map ? parseDocument(map.document) : unkept.document),
    [map?.document, unkept.document],
  );
  const document = draft?.document ?? stored;

  // Dragging starts from the settled positions, so they are fetched ahead.
  const settling = useQuery({
    queryKey: ["settled", map?.id, map?.revision],
    queryFn:
      map && stored.look?.style === "schematic"
        ? async ({ signal }) => ({
            ...(await fetchRevision(map.id, true, signal)),
            wasSearching: isActive(job),
          })
        : skipToken,
  });
  const settled = draft ? (draft.isSettled ? draft.document : undefined) : settling.data?.document;

  // A step may run before the outcome of the one before it is on show, or after the view has closed.
  const live = useRef({ map }).current;
  if (map && map.revision >= (live.map?.revision ?? 0)) live.map = map;

  function show(made: MapDetailsFragment) {
    const queryKey = ["StoredMap", { id: made.id }];
    if (made.revision >= (live.map?.revision ?? 0)) {
      live.map = made;
      void queryClient.cancelQueries({ queryKey });
      queryClient.setQueryData(queryKey, { map: made });
    }
    return (shown: Subject) => (shown.map?.revision ?? 0) >= made.revision;
  }

  async function asMap(): Promise<MapDetailsFragment> {
    if (live.map) return live.map;
    live.map = await createMap(source, await unkept.withOrder(), instance.name);
    if (!leaving.aborted) continueAt(`/maps/${live.map.id}`);
    return live.map;
  }

  /** The change is checked, and shows in the controls, at once. */
  function attempt(change: Change, step: (next: MapDocument) => ReturnType<Step>): void {
    try {
      const before = settled ?? document;
      const next = checkMap(change(before));
      if (JSON.stringify(next) === JSON.stringify(checkMap(before))) return;
      setDraft({ document: next, isSettled: settled !== undefined });
      take(() => step(next));
    } catch (error) {
      setProblem(withoutPlaces(error as Error));
    }
  }

  const send = async (update: Update) => show(await updateMap((await asMap()).id, update));

  const change = (change: Change) =>
    attempt(change, () => {
      // The order may have improved since.
      const atHand = settling.data?.wasSearching ? undefined : settling.data;
      return send({ change, settles: true, atHand });
    });

  const retrace = (operation: "UndoMap" | "RedoMap", can: "canUndo" | "canRedo") => () =>
    take(async () => {
      if (!live.map?.[can]) return () => true;
      const { id, revision } = live.map;
      const answer = await request(operation, { id, revision }).catch((error: unknown) => {
        // It would take back what the user has not seen yet.
        if (hasCode(error, "REVISION_CONFLICT")) throw new Error("The map has just been changed elsewhere.");
        throw error;
      });
      return show(answer.map);
    });

  return {
    /** With the changes that are on their way. */
    document,
    /** That of the picture. */
    stored,
    /** `document` with its positions filled in. Only a schematic has them. */
    settled,
    busy: busy || settling.isLoading,
    problem,
    dismiss: () => setProblem(undefined),
    /** Makes a change on the settled document, and again on a newer one. It may throw the reason for a refusal. */
    change,
    /** A look leaves the order as it is, and so a search goes on. */
    changeLook: (values: Look): void => {
      const change: Change = (before) => withLook(before, values);
      if (map) attempt(change, () => send({ change }));
      else unkept.changeLook(values);
      // An edit that is on its way may be about to make a map.
      if (!map && busy) void done().then(() => live.map && take(() => send({ change })));
    },
    /** The order to keep stays the one that was chosen, and does not become the one on show. */
    changeGoal: (values: SolveChoices): void => {
      const change: Change = (before) => withGoal(before, values);
      attempt(change, (next) => (live.map ? send({ change }) : unkept.submit(next)));
    },
    solve: (fresh = false) =>
      take(async () => {
        if (!live.map) return unkept.submit(document, fresh);
        if (document.keep?.problem) return send({ change: reopened });
        return show((await request("SolveMap", { id: live.map.id })).map);
      }),
    rename: (name: string) => take(() => send({ name })),
    undo: map?.canUndo || (map && busy) ? retrace("UndoMap", "canUndo") : undefined,
    redo: map?.canRedo || (map && busy) ? retrace("RedoMap", "canRedo") : undefined,
    load: async (file: File) => {
      try {
        change(withFile(checkMap(JSON.parse(await readText(file)))));
      } catch (error) {
        const isNoJson = error instanceof SyntaxError;
        setProblem(isNoJson ? new Error(`${file.name} is no map file.`) : (error as Error));
      }
    },
    /** Waits until all changes are stored. */
    done,
    asMap: () => done().then(asMap),
  };
}

/**
 * The document of an instance or a job that is no map. Looking at it and solving it make none: its look lasts as long
 * as the view, and each goal is a job.
 */
function useUnkept({ instance, source, job }: Subject, leaving: AbortSignal) {
  const [chosen, setChosen] = useState<Look>({});
  const style = useParameter("style") === "schematic" ? "schematic" : undefined;
  const linkedModel = useChoice("model", MODELS);
  const document = useMemo((): MapDocument => {
    const { model = linkedModel, weights, algorithm, timeLimitSeconds, changePrice } = job ?? {};
    const solve = asSection({ model, weights, algorithm, timeLimitSeconds, changePrice });
    const read = source.readOptions ? asSection(source.readOptions) : undefined;
    return { read, ...parseDocument(instance.edits), solve, look: { ...chosen, style } };
  }, [instance.id, job?.id, linkedModel, chosen, style]);

  const ownJob = useRef<string>(undefined);
  return {
    document,
    changeLook(values: Look): void {
      if ("style" in values) setParameters({ style: values.style });
      setChosen({ ...chosen, ...values });
    },
    /** For the map that is made of it, where solving again might give another order. */
    async withOrder(): Promise<MapDocument> {
      if (!job?.bestSoFar || (job.bestSoFar.status === "OPTIMAL" && job.bestSoFar.changedPairs === null))
        return document;
      const { content } = await fetchFile({ of: "job", id: job.id }, "GEOJSON", {});
      return { ...document, keep: orderIn(content) };
    },
    async submit(asked: MapDocument, fresh = false) {
      const { weights, changePrice, timeLimitSeconds, ...method } = goalOf(asked);
      const goal = { ...method, timeLimitSeconds: timeLimitSeconds === "none" ? null : timeLimitSeconds };
      const model = goal.model ?? (instance.pinCount > 0 ? "PERIPHERY" : instance.defaultModel);
      const keep = job?.keepJobId ? { jobId: job.keepJobId, changePrice } : undefined;
      const objective = { model, weights: model === "WEIGHTED" ? weights : null };
      const input = { instanceId: instance.id, ...goal, ...objective, fresh, keep };
      const { id } = (await request("SubmitJob", { input })).submitJob;
      // A job that somebody else has started is left to run.
      if (ownJob.current) await request("CancelJob", { id: ownJob.current });
      ownJob.current = id;
      if (!leaving.aborted) continueAt(`/jobs/${id}`, { style });
      return (shown: Subject) => shown.job?.id === id;
    },
  };
}
