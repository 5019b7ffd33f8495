import type { LibrarySummaryFragment } from "../generated/operations.js";
import { figure } from "../parts/words.js";

export function SolvedShare({ library }: { library: LibrarySummaryFragment }) {
  const { instanceCount, solvedCount, openCount, claimedCount } = library;
  if (instanceCount === 0) return <p className="quiet">Empty</p>;
  return (
    <div className="share">
      <progress value={solvedCount} max={instanceCount} aria-label="Maps solved" />
      <p className="row">
        <span className="status solved">{figure(solvedCount)} solved</span>{" "}
        {openCount > 0 && <span className="status open">{figure(openCount)} open</span>}
        {claimedCount > 0 && <span className="quiet">({figure(claimedCount)} with a claimed bound)</span>}
      </p>
    </div>
  );
}
