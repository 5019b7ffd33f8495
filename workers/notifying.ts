// Delivers webhooks, as Standard Webhooks has them. The trigger `queue_webhook` writes these jobs, and BullMQ tries
// them again. A worker may die between the answer and its record, so a receiver can get a message twice, with one id.
import { Webhook } from "standardwebhooks";
import { checkWebhook, type WebhookSettings } from "../src/catalog/webhooks.js";
import { reasonOf } from "../src/jobs/waiting.js";
import { Refusal } from "../src/jobs/refusal.js";
import { VERSION } from "../src/package.js";
import type { Database } from "../src/store/client.js";
import type { Work } from "../src/store/jobs/findJobs.js";
import { storable } from "../src/store/text.js";
import type { Kind } from "./attempt.js";

const ANSWER_MS = 15_000;
/** The receiver wants no more. */
const GONE = 410;

export function notifying(db: Database, settings: WebhookSettings): Kind {
  async function post({ id, input, traceparent }: Work, signal: AbortSignal): Promise<Response> {
    const { url, ...event } = JSON.parse(input ?? "") as { url: string };
    // The list may have changed since the job was submitted.
    checkWebhook(url, settings);
    const [body, now] = [JSON.stringify(event), new Date()];
    const headers = {
      "content-type": "application/json",
      "user-agent": `uncross/${VERSION}`,
      "webhook-id": id,
      "webhook-timestamp": String(Math.floor(now.getTime() / 1000)),
      "webhook-signature": new Webhook(settings.secret ?? "").sign(id, now, body),
      ...(traceparent && { traceparent }),
    };
    const response = await fetch(url, { method: "POST", headers, body, redirect: "manual", signal });
    await response.body?.cancel();
    return response;
  }

  return async (job, { signal, isLast }) => {
    // Made here and held, since `AbortSignal.any` alone would let it be collected.
    const timeout = AbortSignal.timeout(ANSWER_MS);
    let failure, status;
    try {
      ({ status } = await post(job, AbortSignal.any([signal, timeout])));
      if (status >= 200 && status < 300) return;
      failure = `The answer had the status ${status}.`;
    } catch (error) {
      signal.throwIfAborted();
      // `fetch` has its reason in `cause`.
      failure = timeout.aborted
        ? `No answer came within ${ANSWER_MS / 1000} s.`
        : reasonOf((error as Error).cause ?? error);
    }
    await db.job.updateMany({
      where: { id: job.id, finishedAt: null },
      data: { warnings: { push: storable(failure) } },
    });
    throw isLast || status === GONE ? new Refusal("UNAVAILABLE", failure) : new Error(failure);
  };
}
