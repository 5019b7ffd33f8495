import type {
  InstanceDetailsFragment,
  JobDetailsFragment,
  JobState,
  MapDetailsFragment,
  SourceFragment,
} from "../generated/operations.js";

/** What the workbench shows: a map with its instance and job, or an instance alone, or a job with its instance. */
export interface Subject {
  map: MapDetailsFragment | undefined;
  /** With its edits. */
  instance: InstanceDetailsFragment;
  /** As it was read. */
  source: SourceFragment;
  job: JobDetailsFragment | undefined;
}

export const isActive = (work: { state: JobState } | null | undefined): boolean =>
  work?.state === "QUEUED" || work?.state === "RUNNING";

export const nameOf = ({ map, instance }: Subject): string => (map ?? instance).name;
