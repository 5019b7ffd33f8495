import { fork } from "node:child_process";
import { once } from "node:events";
import type { Logger } from "pino";
import { pause } from "../jobs/waiting.js";
import { packageFile } from "../package.js";

const RESTART_MS = 500;
const KILL_AFTER_MS = 15_000;

/**
 * Keeps one `uncross worker` running until `stop`. It is a process of its own so that no solve can take the
 * API down with it, and it stops by itself when its channel to this process closes.
 */
export async function superviseWorker(databaseUrl: string, log: Logger, stop: AbortSignal): Promise<void> {
  while (!stop.aborted) {
    const child = fork(packageFile("bin/uncross.js"), ["worker"], {
      env: { ...process.env, DATABASE_URL: databaseUrl },
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    const askToStop = () => {
      // Not a signal, which on Windows would end it without a hand-back.
      if (child.connected) child.disconnect();
      setTimeout(() => child.kill("SIGKILL"), KILL_AFTER_MS).unref();
    };
    stop.addEventListener("abort", askToStop);
    log.info({ workerPid: child.pid }, "Started a worker");
    await once(child, "exit").catch((error: unknown) =>
      log.error({ err: error }, "Could not start a worker"),
    );
    stop.removeEventListener("abort", askToStop);
    const { pid: workerPid, exitCode, signalCode } = child;
    // A Ctrl-C can reach a worker before it has set up its handler.
    const level = exitCode === 0 || signalCode === "SIGINT" ? "info" : "warn";
    log[level]({ workerPid, exitCode, signalCode }, "A worker ended");
    await pause(RESTART_MS, stop);
  }
}
