import { once } from "node:events";
import { runWorker } from "../../workers/runWorker.js";
import { within } from "../jobs/waiting.js";
import { createLog } from "./log.js";
import type { Settings } from "./settings.js";
import { withJobContext } from "./withJobContext.js";

/** Past this, a stopping worker gives up on saving, and its job comes back when its lease ends. */
const HAND_BACK_MS = 8000;

/** The life of a worker process. */
export async function work(settings: Settings, stop: AbortSignal): Promise<void> {
  const log = createLog("worker", settings.logLevel);
  const stopped = stop.aborted ? Promise.resolve() : once(stop, "abort");
  await withJobContext({ settings, log, stop, connections: 3 }, async (context) => {
    const working = runWorker(context, stop);
    await Promise.race([working, stopped]);
    await within(HAND_BACK_MS, working);
  });
}
