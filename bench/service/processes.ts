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

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A process of ours, in a process group of its own, with what it has printed. */
export class Process {
  stdout = "";
  stderr = "";
  /** Resolves to the exit status, or to null after a signal. */
  readonly exited: Promise<number | null>;
  readonly #child: ChildProcess;

  constructor(
    program: string,
    args: string[],
    options: { env?: NodeJS.ProcessEnv; uid?: number; gid?: number } = {},
  ) {
    const child = (this.#child = spawn(program, args, {
      ...options,
      detached: true,
      stdio: ["ignore", "pipe", "pipe"],
    }));
    child.stdout.setEncoding("utf8").on("data", (text: string) => (this.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text: string) => (this.stderr += text));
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

  /** With `group`, the signal also reaches its children, as Ctrl-C does. */
  signal(signal: NodeJS.Signals, { group = false } = {}): void {
    if (this.isRunning) process.kill(group ? -this.pid : this.pid, signal);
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
