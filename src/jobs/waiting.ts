// Waiting for a while, for work to end, and for a server that is away.
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { isOutage } from "../store/outage.js";

/** A reason may hold an id or a port, and so be new at every try. */
const MOST_REASONS = 5;
export const RETRY_MS = 500;

/** Waits, but no longer than until `signal` aborts. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => undefined);
}

export const LATE = Symbol("late");

/** What `work` gives, or `LATE` if that takes more than `ms`. The work itself goes on. */
export function within<Result>(ms: number, work: Promise<Result>): Promise<Result | typeof LATE> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.max(0, ms), LATE);
    void work.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}

/** Reads a watch to its end. */
export async function lastOf<Value>(watch: AsyncIterable<Value>): Promise<Value | undefined> {
  let last;
  for await (last of watch);
  return last;
}

/** Logs each new reason for which a repeated task fails, and when it works again, instead of at every try. */
export class OutageLog {
  readonly #reasons = new Set<string>();

  constructor(
    private readonly log: Logger,
    private readonly task: string,
  ) {}

  failed(error: unknown): void {
    const message = `Cannot ${this.task}; will keep trying`;
    const reason = reasonOf(error);
    const isNew = !this.#reasons.has(reason) && this.#reasons.size < MOST_REASONS;
    if (isNew) {
      this.#reasons.add(reason);
      this.log.warn({ reason }, message);
    } else {
      this.log.debug({ err: error }, message);
    }
  }

  worked(): void {
    if (this.#reasons.size > 0) this.log.info(`Can ${this.task} again`);
    this.#reasons.clear();
  }

  /** Waits for Postgres while it is away, but not after `stop`. */
  async persist<Result>(stop: AbortSignal, call: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        const result = await call();
        this.worked();
        return result;
      } catch (error) {
        if (!isOutage(error) || stop.aborted) throw error;
        this.failed(error);
        await pause(RETRY_MS, stop);
      }
    }
  }

  /** Does the task again and again, `gapMs` apart, until `stop`. */
  async repeat(gapMs: number, stop: AbortSignal, attempt: () => Promise<void>): Promise<void> {
    while (!stop.aborted) {
      await attempt().then(this.worked.bind(this), this.failed.bind(this));
      await pause(gapMs, stop);
    }
  }
}

/** The gist of a failed connection. Node gives only a code when it has tried several addresses. */
export function reasonOf(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return message.trim() === "" ? String(code) : message.trim().replace(/^Invalid `prisma[^]*\n/, "");
}
