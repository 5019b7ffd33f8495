import { figure } from "../parts/words.js";

/** A proven cost, or the range in which the optimum lies. */
export function CostCell({ cost, lowerBound }: { cost?: number | null; lowerBound?: number | null }) {
  if (cost == null) return <td className="number quiet">–</td>;
  return (
    <td className="number">
      {lowerBound != null && lowerBound < cost && <span className="quiet">{figure(lowerBound)} to </span>}
      {figure(cost)}
    </td>
  );
}
