/** Why a result can be believed, and whose it is. */
import { request } from "../client/request.js";
import { Certificate, Content } from "../generated/operations.js";
import { SaveButton } from "../parts/SaveButton.js";
import { counted, moment, solverName, UNITS } from "../parts/words.js";
import type { Bench } from "./useWorkbench.js";

export function Evidence({ instance: { id, name, kind, wishes }, solution, best }: Bench) {
  if (!solution) return null;
  const hasCertificate = kind === "CORRIDOR" && solution.model === "PERIPHERY" && wishes.length === 0;
  const saver = (label: string, ending: string, operation: typeof Certificate) => {
    const load = async () => (await request(operation, { id })).instance?.file;
    return (
      <SaveButton className="plain" file={{ name, ending, load }}>
        {label}
      </SaveButton>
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
        <div className="hint">
          To check it yourself, give {saver("the corridor", "corridor.json", Content)} and{" "}
          {saver("its certificate", "certificate.json", Certificate)} to <code>uncross verify</code>.
        </div>
      )}
      {(best?.foundBy ?? best?.boundBy) && (
        <p className="hint">
          {best.foundBy && `First found by ${solverName(best.foundBy)}, ${moment(best.foundAt)}. `}
          {best.boundBy &&
            best.boundAt &&
            `Bound first proven by ${solverName(best.boundBy)}, ${moment(best.boundAt)}.`}
        </p>
      )}
    </>
  );
}
