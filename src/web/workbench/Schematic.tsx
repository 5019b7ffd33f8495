import { polling, useAnswer } from "../client/queries.js";
import { request } from "../client/request.js";
import { Problem } from "../client/problem.js";
import { CancelSchematic, MakeSchematic, Schematic, type SchematicQuery } from "../generated/operations.js";
import { setParameters, useParameter } from "../parts/address.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { isActive, type Subject } from "./subject.js";

const UNTIL_ENDED = polling(({ instance }: SchematicQuery) => isActive(instance?.schematic));

export const STYLES = { geographic: "Geographic", schematic: "Schematic" };

/** The style that the address asks for, and how far the service is with laying the schematic out. */
export function useStyle({ id, kind }: Subject["instance"]) {
  const isWanted = useParameter("style") === "schematic" && kind === "NETWORK";
  // Asking twice makes one schematic, so this mutation can be repeated like a query.
  const started = useAnswer(MakeSchematic, isWanted ? { instanceId: id } : undefined);
  const watched = useAnswer(Schematic, started.data && { id }, UNTIL_ENDED);
  const state = watched.data?.instance?.schematic;
  const choose = (style: keyof typeof STYLES) =>
    setParameters({ style: style === "schematic" ? style : null });
  const failure = state?.state === "CANCELLED" ? { message: "It was stopped." } : state?.error;
  return {
    style: isWanted ? ("schematic" as const) : ("geographic" as const),
    choose,
    isPending: isWanted && state?.state !== "SUCCEEDED",
    fraction: state?.fraction ?? 0,
    warnings: state?.warnings ?? [],
    problem: failure ? new Problem(failure) : (started.error ?? watched.error),
    cancel: () => {
      choose("geographic");
      // If this is lost, the service only finishes a schematic that nobody waits for.
      request(CancelSchematic, { instanceId: id }).catch(() => undefined);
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
