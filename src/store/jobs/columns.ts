import { type Job, Prisma } from "../generated/client.js";

/** The select list with which a raw query gives rows of the type `Job`. */
export const JOB_COLUMNS = Prisma.raw(
  Object.keys(Prisma.JobScalarFieldEnum)
    .map((field) => `jobs.${field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)} AS "${field}"`)
    .join(", "),
);

/** What the queue carries of a job. */
export type Ticket = Pick<Job, "id" | "turn">;

export function isFinal({ state }: Pick<Job, "state">): boolean {
  return state !== "QUEUED" && state !== "RUNNING";
}
