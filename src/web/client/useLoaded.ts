import { useEffect, useEffectEvent, useState } from "react";
import type { Operation } from "./operation.js";
import { type Problem, toProblem } from "./problem.js";
import { patiently, request } from "./request.js";

export interface Loaded<Data> {
  /** The latest answer. It stays while the next one loads, so that nothing flickers. */
  data: Data | undefined;
  problem: Problem | undefined;
  /** Whether the answer is for the present input. */
  current: boolean;
  /** Whether it is also for the latest revision. */
  fresh: boolean;
}

type Revision = string | number;

interface Answer<Data> {
  key: string;
  revision: Revision;
  data?: Data;
  problem?: Problem;
}

/**
 * Loads once for each input, which is compared as JSON; an undefined input loads nothing. A new input drops
 * the load under way. A new revision waits for it, so a map that changes faster than it draws still shows.
 */
export function useLoaded<Input, Data>(
  input: Input | undefined,
  load: (input: Input, signal: AbortSignal) => Promise<Data>,
  latestRevision: Revision = 0,
): Loaded<Data> {
  const key = JSON.stringify(input ?? null);
  const [answer, setAnswer] = useState<Answer<Data>>();
  const [revision, setRevision] = useState(latestRevision);
  const current = answer?.key === key;
  const answered = current && answer.revision === revision;
  if (revision !== latestRevision && (answered || input === undefined)) setRevision(latestRevision);

  const start = useEffectEvent((signal: AbortSignal) => {
    if (input === undefined || answered) return;
    const settle = (outcome: { data: Data } | { problem: Problem }) => {
      if (!signal.aborted) setAnswer({ key, revision, ...outcome });
    };
    patiently(() => load(input, signal), signal).then(
      (data) => settle({ data }),
      (error: unknown) => settle({ problem: toProblem(error) }),
    );
  });
  useEffect(() => {
    const loading = new AbortController();
    start(loading.signal);
    return () => loading.abort();
  }, [key, revision]);

  return {
    data: answer?.data,
    problem: current ? answer.problem : undefined,
    current,
    fresh: answered && revision === latestRevision,
  };
}

export function useQuery<Result, Variables>(
  operation: Operation<Result, Variables>,
  variables: NoInfer<Variables> | undefined,
  revision?: Revision,
): Loaded<Result> {
  return useLoaded(variables, (given, signal) => request(operation, given, { signal }), revision);
}

const POLL_MS = 2000;

/** A revision that grows while the page is in view, for what has no subscription. */
export function usePolling(active = true): number {
  const [ticks, setTicks] = useState(0);
  useEffect(() => {
    if (!active) return;
    const timer = setInterval(() => setTicks((count) => (document.hidden ? count : count + 1)), POLL_MS);
    return () => clearInterval(timer);
  }, [active]);
  return ticks;
}
