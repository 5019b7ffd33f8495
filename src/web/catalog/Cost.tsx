import type { Model } from "../generated/operations.js";
import { counted, figure, UNITS } from "../parts/words.js";

interface Props {
  model?: Model;
  cost?: number | null;
  lowerBound?: number | null;
  /** Nothing here confirms these figures. */
  claimed?: boolean;
  claimedLowerBound?: number | null;
  /** The unit goes without saying. */
  isBare?: boolean;
}

/** A proven cost, or the range in which the least lies, in what its model counts. */
export function Cost({ model, cost, lowerBound, claimed, claimedLowerBound, isBare }: Props) {
  if (!model || cost == null) return "–";
  const amount = isBare ? figure(cost) : counted(cost, UNITS[model]);
  if (lowerBound === cost) return claimed ? amount : <strong>{amount}</strong>;
  return (
    <>
      {lowerBound ? `${figure(lowerBound)} to ${amount}` : amount}
      {claimedLowerBound != null && (
        <span className="hint"> (bound of {figure(claimedLowerBound)} claimed)</span>
      )}
    </>
  );
}
