import type { JobContext } from "../jobs/jobContext.js";
import { LATE, within } from "../jobs/waiting.js";
import { pingDatabase } from "../store/jobs/queueState.js";

export type Readiness = Record<"database" | "queue", "up" | "down">;

const PROBE_MS = 2000;

/** Callers who ask at the same time share one probe: the route needs no key. */
export function readinessProbe({ db, tickets }: JobContext): () => Promise<Readiness> {
  const stateOf = (ping: Promise<void>) =>
    within(PROBE_MS, ping).then(
      (answer) => (answer === LATE ? "down" : "up"),
      () => "down" as const,
    );
  let probe: Promise<Readiness> | undefined;
  return () =>
    (probe ??= Promise.all([stateOf(pingDatabase(db)), stateOf(tickets.ping())]).then(([database, queue]) => {
      probe = undefined;
      return { database, queue };
    }));
}
