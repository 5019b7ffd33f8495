import { readSettings, type Settings } from "./settings.js";
import { stopSignal } from "./stopSignal.js";

/** Runs a long-lived command. Afterwards the process ends even if a call to a dead server is still open. */
export async function runUntilStopped(
  life: (settings: Settings, stop: AbortSignal) => Promise<void>,
): Promise<void> {
  const stop = stopSignal();
  try {
    await life(readSettings(), stop);
  } finally {
    setTimeout(() => process.exit(), 50).unref();
  }
}
