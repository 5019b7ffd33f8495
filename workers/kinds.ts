import type { JobKind } from "../src/store/jobs/findJobs.js";
import type { Kind } from "./attempt.js";
import type { Solving } from "./solving.js";
import type { Workplace } from "./workplace.js";

/** What each kind of job does. All else is the same for every kind. */
export function createKinds(_place: Workplace, solving: Solving): Partial<Record<JobKind, Kind>> {
  return {
    SOLVE: (job, attempt) => solving.solve(job, attempt),
  };
}
