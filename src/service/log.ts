import { destination, type Logger, pino, stdTimeFunctions } from "pino";
import { traceFields } from "../jobs/trace.js";

/** JSON lines on standard error, which leaves standard output to the URL. */
export function createLog(name: string, level: string): Logger {
  const stream = destination({ fd: 2, sync: true });
  // A closed terminal must not end the process before it has stopped what it started.
  stream.on("error", () => undefined);
  return pino(
    {
      name,
      level,
      // ioredis hangs the failed command on its error, which may be the one with the password, and pg its client.
      redact: { paths: ["err.command", "err.client"], remove: true },
      mixin: traceFields,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
    },
    stream,
  );
}
