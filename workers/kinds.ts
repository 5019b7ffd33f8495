import type { WebhookSettings } from "../src/catalog/webhooks.js";
import type { JobKind } from "../src/store/jobs/findJobs.js";
import type { Kind } from "./attempt.js";
import { Drawing } from "./drawing.js";
import { notifying } from "./notifying.js";
import type { Solving } from "./solving.js";
import type { Workplace } from "./workplace.js";

/** What each kind of job does. All else is the same for every kind. */
export function createKinds(
  place: Workplace,
  solving: Solving,
  webhooks: WebhookSettings,
): Record<JobKind, Kind> {
  const drawing = new Drawing(place);
  return {
    SOLVE: (job, attempt) => solving.solve(job, attempt),
    LAY_OUT: (job, attempt) => drawing.layOut(job, attempt),
    DRAW: (job, attempt) => drawing.draw(job, attempt),
    NOTIFY: notifying(place.db, webhooks),
  };
}
