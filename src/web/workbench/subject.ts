import type { InstanceDetailsFragment, JobDetailsFragment } from "../generated/operations.js";

/** What the workbench shows: an instance, and on a job's page that job. */
export interface Subject {
  instance: InstanceDetailsFragment;
  job: JobDetailsFragment | undefined;
}

export const isActive = (job: JobDetailsFragment | undefined): boolean =>
  job?.state === "QUEUED" || job?.state === "RUNNING";
