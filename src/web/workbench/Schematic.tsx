import { type Answer, polling, request, useAnswer } from "../client/queries.js";
import { Problem } from "../client/problem.js";
import type { Keeping } from "../editing/useDocument.js";
import { ProblemNote } from "../parts/notes.js";
import { isActive, type Subject } from "./subject.js";

const UNTIL_ENDED = polling(({ subject }: Answer<"Schematic">) => isActive(subject?.schematic));

export const STYLES = { geographic: "Geographic", schematic: "Schematic" };

/** The style that is chosen, and how far the service is with laying the schematic out. */
export function useStyle({ map, instance }: Subject, { document, stored, changeLook }: Keeping) {
  const { id, kind } = instance;
  const isWanted = stored.look?.style === "schematic" && kind === "NETWORK";
  // Asking twice makes one schematic, so this mutation can be repeated like a query.
  const started = useAnswer("MakeSchematic", isWanted && !map ? { instanceId: id } : undefined);
  const isStarted = isWanted && (map ?? started.data);
  const watching = { ...UNTIL_ENDED, queryKey: ["Schematic", id, map?.revision, isWanted] };
  const operation = map ? "MapSchematic" : "Schematic";
  const watched = useAnswer(operation, isStarted ? { id: map?.id ?? id } : undefined, watching);
  const state = watched.data?.subject?.schematic;
  const choose = (style: keyof typeof STYLES) =>
    changeLook({ style: style === "schematic" ? style : undefined });
  const failure = state?.state === "CANCELLED" ? { message: "It was stopped." } : state?.error;
  return {
    style: document.look?.style ?? "geographic",
    choose,
    isPending: isWanted && state?.state !== "SUCCEEDED",
    fraction: state?.fraction ?? 0,
    warnings: state?.warnings ?? [],
    problem: failure ? new Problem(failure) : (started.error ?? watched.error),
    cancel: () => {
      choose("geographic");
      // If this is lost, the service only finishes a schematic that nobody waits for.
      if (!map) request("CancelSchematic", { instanceId: id }).catch(() => undefined);
    },
  };
}

export function SchematicProgress({ isPending, fraction, problem, cancel }: ReturnType<typeof useStyle>) {
  if (!isPending) return null;
  return (
    <div className="stage-card floating stack late">
      {problem ? (
        <ProblemNote title="There is no schematic" problem={problem} />
      ) : (
        <label>
          Straightening the lines…
          <progress value={fraction} />
        </label>
      )}
      <button onClick={cancel}>{problem ? "Back to geographic" : "Cancel"}</button>
    </div>
  );
}
