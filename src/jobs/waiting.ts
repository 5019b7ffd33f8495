import { setTimeout as sleep } from "node:timers/promises";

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
