import type { Command } from "commander";
import { runUntilStopped } from "../service/stopSignal.js";
import { countArgument } from "./arguments.js";

const MOST_WORKERS = 32;

export function define(command: Command): void {
  command
    .option(
      "--workers <N>",
      "worker processes to run beside the API; 0 for none",
      countArgument(0, MOST_WORKERS),
      1,
    )
    .addHelpText(
      "after",
      `
Environment:
  PORT, HOST        where to listen (default: 4000, 127.0.0.1)
  UNCROSS_DATA_DIR  where the first key and the embedded Postgres are kept
  DATABASE_URL      an outside Postgres to use instead
  REDIS_URL         run the queue on Redis
  UNCROSS_KEYLESS   true: on loopback, make no key, and let in every user of this machine

The other settings are in docs/operations.md.`,
    )
    .action(({ workers }: { workers: number }) =>
      runUntilStopped(async (settings, stop) => {
        // It takes a while to load, and a signal may come meanwhile.
        const { serve } = await import("../service/serve.js");
        await serve(settings, workers, stop);
      }),
    );
}
