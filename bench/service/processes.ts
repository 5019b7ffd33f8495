import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

const PATIENCE_MS = 120_000;

/** Asks until the answer is truthy. The deadline only guards against a hang. */
export async function until<Value>(
  ask: () => Value | Promise<Value>,
  what = String(ask),
): Promise<Exclude<Value, false | null | undefined>> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const answer = await ask();
    if (answer) return answer as Exclude<Value, false | null | undefined>;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for: ${what}`);
    await sleep(50);
  }
}

/** Also asks again after an error. */
export const insist = <Value>(call: () => Promise<Value>) =>
  until(() => call().catch(() => undefined), String(call));

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A process of ours, with what it has printed. */
export class Process {
  stdout = "";
  stderr = "";
  /** Resolves to the exit status, or to null after a signal. */
  readonly exited: Promise<number | null>;
  readonly #child: ChildProcess;

  constructor(program: string, args: string[], env?: NodeJS.ProcessEnv) {
    // Uncross stops when this channel closes, so a run that is cut short leaves none behind.
    const channel = program === process.execPath ? (["ipc"] as const) : [];
    const child = (this.#child = spawn(program, args, {
      env,
      stdio: ["ignore", "pipe", "pipe", ...channel],
    }));
    child.stdout?.setEncoding("utf8").on("data", (text: string) => (this.stdout += text));
    child.stderr?.setEncoding("utf8").on("data", (text: string) => (this.stderr += text));
    // "close" also waits for every descendant that shares the output.
    this.exited = once(child, "close").then(() => child.exitCode);
    this.exited.catch((error: unknown) => (this.stderr += String(error)));
  }

  get pid(): number {
    return this.#child.pid ?? NaN;
  }

  get isRunning(): boolean {
    return this.#child.pid !== undefined && this.#child.exitCode === null && this.#child.signalCode === null;
  }

  /** The workers of an `uncross serve`, which logs each one's id at its start and at its end. */
  get workerPids(): number[] {
    const alive = new Set<number>();
    for (const [, pid] of this.stderr.matchAll(/"workerPid":(\d+)/g)) {
      if (!alive.delete(Number(pid))) alive.add(Number(pid));
    }
    return [...alive];
  }

  signalWorkers(signal: NodeJS.Signals): void {
    for (const pid of this.workerPids) {
      try {
        process.kill(pid, signal);
      } catch {
        // It has just ended.
      }
    }
  }

  /** With `group`, the signal also reaches its workers, as Ctrl-C does. */
  signal(signal: NodeJS.Signals, { group = false } = {}): void {
    if (!this.isRunning) return;
    this.#child.kill(signal);
    if (group) this.signalWorkers(signal);
  }

  stop(signal: NodeJS.Signals = "SIGTERM", options?: { group: boolean }): Promise<number | null> {
    this.signal(signal, options);
    return this.exited;
  }

  /** Waits for a pattern in the output, and gives its last match. */
  printed(pattern: RegExp): Promise<RegExpExecArray> {
    return until(() => {
      const match = [...`${this.stdout}\n${this.stderr}`.matchAll(new RegExp(pattern, "g"))].at(-1);
      if (!match && !this.isRunning)
        throw new Error(`It ended without printing ${pattern.source}:\n${this.stderr}`);
      return match;
    }, `the output ${pattern.source}`);
  }
}
