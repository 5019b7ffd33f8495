import type { Command } from "commander";
import { runUntilStopped } from "../service/stopSignal.js";

export function define(command: Command): void {
  command
    .addHelpText(
      "after",
      "\nGive it the same DATABASE_URL and REDIS_URL (or UNCROSS_DATA_DIR) as `uncross serve`. It solves one long job at a time, and short ones beside it.",
    )
    .action(() =>
      runUntilStopped(async (settings, stop) => {
        const { work } = await import("../../workers/runWorker.js");
        await work(settings, stop);
      }),
    );
}
