import { useEffect, useState } from "react";
import type { Operation } from "./operation.js";
import { type Problem, toProblem } from "./problem.js";
import { patiently, pauseBeforeRetry } from "./request.js";
import { createSocket } from "./socket.js";

export interface Watchable<Value> {
  read: (id: string, signal: AbortSignal) => Promise<Value | null>;
  subscription: Operation<{ watched: Value }, { id: string }>;
  hasEnded: (value: Value) => boolean;
}

/** Follows a job, a batch or a schematic to its end. The value is null if there is no such thing. */
export function useWatched<Value>(watchable: Watchable<Value>, id: string | undefined) {
  const [seen, setSeen] = useState<{ id: string; value?: Value | null; problem?: Problem }>();
  useEffect(() => {
    if (id === undefined) return;
    const watching = new AbortController();
    const { signal } = watching;
    watch(watchable, id, (value) => setSeen({ id, value }), signal).catch((error: unknown) => {
      if (!signal.aborted) setSeen({ id, problem: toProblem(error) });
    });
    return () => watching.abort();
  }, [watchable, id]);
  const { value, problem } = seen && seen.id === id ? seen : {};
  return { value, problem };
}

/**
 * Every round starts with the query, which waits out a restart and reports a missing key or a real error.
 * Behind a proxy that lets no WebSocket through, the rounds amount to polling.
 */
async function watch<Value>(
  { read, subscription, hasEnded }: Watchable<Value>,
  id: string,
  show: (value: Value | null) => void,
  signal: AbortSignal,
): Promise<void> {
  while (true) {
    let watched: Value | null = await patiently(() => read(id, signal), signal);
    show(watched);
    if (watched === null || hasEnded(watched)) return;
    await untilBroken(subscription, id, (value) => show((watched = value)), signal);
    if (hasEnded(watched)) return;
    await pauseBeforeRetry(signal);
  }
}

function untilBroken<Value>(
  { text }: Watchable<Value>["subscription"],
  id: string,
  show: (value: Value) => void,
  signal: AbortSignal,
): Promise<unknown> {
  return new Promise((resolve) => {
    const unsubscribe = createSocket().subscribe<{ watched: Value }>(
      { query: text, variables: { id } },
      {
        next({ data, errors }) {
          if (errors) unsubscribe();
          else if (data) show(data.watched);
        },
        error: resolve,
        complete: () => resolve(undefined),
      },
    );
    signal.addEventListener("abort", unsubscribe);
  });
}
