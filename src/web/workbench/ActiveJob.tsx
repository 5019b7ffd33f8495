import { useQuery } from "../client/useLoaded.js";
import { Jobs } from "../generated/operations.js";
import { Link } from "../parts/address.js";

/** Leads back to a solve that the user has left, so that they need not start another. */
export function ActiveJob({ instanceId }: { instanceId: string }) {
  const { data, current } = useQuery(Jobs, {
    filter: { instanceId, states: ["QUEUED", "RUNNING"] },
    first: 1,
  });
  const job = current ? data?.jobs.nodes.at(0) : undefined;
  if (!job) return null;
  return (
    <p className="note">
      A search is under way. <Link to={`/jobs/${job.id}`}>Watch it</Link>
    </p>
  );
}
