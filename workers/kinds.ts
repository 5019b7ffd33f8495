import type { WebhookSettings } from "../src/catalog/webhooks.js";
import type { JobKind } from "../src/store/jobs/findJobs.js";
import type { Kind } from "./attempt.js";
import { drawing } from "./drawing.js";
import { notifying } from "./notifying.js";
import type { Solving } from "./solving.js";
import type { Workplace } from "./workplace.js";

/** What each kind of job does. All else is the same for every kind. */
export function createKinds(
  place: Workplace,
  solving: Solving,
  webhooks: WebhookSettings,
): Record<JobKind, Kind> {
  return {
    SOLVE: (job, attempt) => solving.solve(job, attempt),
    ...drawing(place),
    NOTIFY: notifying(place.db, webhooks),
  };
}
