import type { JobState, MapDetailsFragment as StoredMap } from "../generated/operations.js";

/** What the workbench shows: a map with its instance and job, or an instance alone, or a job with its instance. */
export interface Subject {
  map: StoredMap | undefined;
  /** With its edits. */
  instance: StoredMap["instance"];
  /** As it was read. */
  source: StoredMap["source"];
  job: StoredMap["job"] | undefined;
}

export const isActive = (work: { state: JobState } | null | undefined): boolean =>
  work?.state === "QUEUED" || work?.state === "RUNNING";

export const nameOf = ({ map, instance }: Subject): string => (map ?? instance).name;
