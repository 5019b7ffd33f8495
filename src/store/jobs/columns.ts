import type { Job } from "../generated/client.js";

/** What the queue carries of a job. */
export type Ticket = Pick<Job, "id" | "turn">;

export function isFinal({ state }: Pick<Job, "state">): boolean {
  return state !== "QUEUED" && state !== "RUNNING";
}
