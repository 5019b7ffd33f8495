/** Why a result can be believed, and whose it is. */
import { useAction } from "../client/queries.js";
import { request } from "../client/request.js";
import { Certificate } from "../generated/operations.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { saveFile } from "../parts/saveFile.js";
import { counted, moment, solverName, UNITS } from "../parts/words.js";
import type { Bench } from "./useWorkbench.js";

export function Evidence({ instance: { id, name, kind, wishes }, solution, best }: Bench) {
  const { run, busy, error } = useAction();
  if (!solution) return null;
  const hasCertificate = kind === "CORRIDOR" && solution.model === "PERIPHERY" && wishes.length === 0;
  const saver = (label: string, key: "certificate" | "content", ending: string) => {
    const save = async () => {
      const { instance } = await request(Certificate, { id, isCertificate: key === "certificate" });
      saveFile(name, ending, new Blob([instance?.[key] ?? ""]));
    };
    return (
      <button className="plain" aria-busy={busy} onClick={() => run(save)}>
        {label}
      </button>
    );
  };
  return (
    <>
      {best?.claimedLowerBound != null && (
        <p className="note">
          An imported file claims that no order has fewer than{" "}
          {counted(best.claimedLowerBound, UNITS[solution.model])}. That is not proven here.
        </p>
      )}
      {hasCertificate && solution.status === "OPTIMAL" && (
        <p className="hint">
          To check the proof, give {saver("the corridor", "content", "corridor.json")} and{" "}
          {saver("its certificate", "certificate", "certificate.json")} to <code>uncross verify</code>.{" "}
          <span role="status">{busy && <span className="late">Writing the proof…</span>}</span>
        </p>
      )}
      <ProblemNote problem={error} />
      {(best?.foundBy ?? best?.boundBy) && (
        <p className="hint">
          {best?.foundBy && `First found by ${solverName(best.foundBy)}, ${moment(best.foundAt)}. `}
          {best?.boundBy &&
            best.boundAt &&
            `Bound first proven by ${solverName(best.boundBy)}, ${moment(best.boundAt)}.`}
        </p>
      )}
    </>
  );
}
