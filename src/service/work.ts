import { runWorker } from "../../workers/runWorker.js";
import { readWebhookSettings } from "../catalog/webhooks.js";
import { createLog } from "./log.js";
import type { Settings } from "./settings.js";
import { withJobContext } from "./withJobContext.js";

/** The life of a worker process. */
export function work(settings: Settings, stop: AbortSignal): Promise<void> {
  const webhooks = readWebhookSettings(process.env);
  const log = createLog("worker", settings.logLevel);
  return withJobContext({ settings, log, stop, connections: 3 }, (context) =>
    runWorker(context, webhooks, stop),
  );
}
