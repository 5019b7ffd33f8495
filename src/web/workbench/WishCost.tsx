import { usePolling, useQuery } from "../client/useLoaded.js";
import { Best, type FiguresFragment, type JobDetailsFragment } from "../generated/operations.js";
import { Link, useParameter } from "../parts/address.js";
import { useStateFor } from "../parts/useStateFor.js";
import { counted, figure } from "../parts/words.js";

/** Compares the job on a pinned copy with the best known for the instance that it was copied from. */
export function WishCost({ job }: { job: JobDetailsFragment | undefined }) {
  const id = useParameter("original");
  const pinned = id && job?.model === "PERIPHERY" ? job.bestSoFar : null;
  // The original's own job may still be running.
  const [settled, setSettled] = useStateFor(id ?? "", false);
  const variables = id && pinned ? { id, model: "PERIPHERY" as const } : undefined;
  const { data, current } = useQuery(Best, variables, usePolling(!!pinned && !settled));
  const original = current ? data?.instance?.best?.solution : undefined;
  if (original?.status === "OPTIMAL" && !settled) setSettled(true);
  if (!id || !pinned || !original) return null;
  return (
    <p className="note">
      <strong>{price(pinned, original)}</strong>{" "}
      <Link to={`/instances/${id}?model=PERIPHERY`}>The original</Link> has {figure(original.crossings)}.
    </p>
  );
}

function price(pinned: FiguresFragment, original: FiguresFragment): string {
  const more = pinned.cost - original.cost;
  const amount = more === 0 ? "nothing" : counted(Math.abs(more), "crossing");
  const proven = pinned.status === "OPTIMAL" && original.status === "OPTIMAL";
  return `Your wish ${more < 0 ? "saves" : "costs"} ${amount}${proven ? "" : " so far, unproven"}.`;
}
