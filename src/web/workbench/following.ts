/** Jobs and maps, as they change. Each is null if there is no such thing. */
import { useEffect } from "react";
import type { Operation } from "../client/operation.js";
import { queryClient, useAnswer } from "../client/queries.js";
import { createSocket } from "../client/socket.js";
import { Job, JobUpdated, MapHead, MapUpdated, StoredMap } from "../generated/operations.js";
import { isActive } from "./subject.js";

const SILENCE_MS = 1000;

/**
 * Each message of the subscription puts off the next poll, so the query runs only in silence. That is how a restart,
 * a missing key or an error is noticed, and how the page works behind a proxy that lets no WebSocket through.
 */
function useFollowed<Result>(
  query: Operation<Result, { id: string }>,
  subscription: { text: string },
  id: string | undefined,
  goesOn: (last: Result | undefined) => boolean,
) {
  const queryKey = [query, { id }];
  const answer = useAnswer(query, id ? { id } : undefined, {
    queryKey,
    refetchInterval: ({ state }) => goesOn(state.data) && SILENCE_MS,
  });
  const isUnderWay = goesOn(answer.data);
  useEffect(() => {
    if (!isUnderWay) return;
    const ignore = () => undefined;
    const show = (update: Result) => {
      // The answer to a poll under way may be older.
      void queryClient.cancelQueries({ queryKey });
      queryClient.setQueryData(queryKey, update);
    };
    const retryWait = () => new Promise<void>((resolve) => setTimeout(resolve, SILENCE_MS));
    const socket = createSocket({ retryAttempts: Infinity, shouldRetry: () => true, retryWait });
    return socket.subscribe<Result>(
      { query: subscription.text, variables: { id } },
      { next: (result) => result.data && show(result.data), error: ignore, complete: ignore },
    );
  }, [id, isUnderWay]);
  return answer;
}

export function useJob(id: string | undefined) {
  const { data, error } = useFollowed(Job, JobUpdated, id, (last) => isActive(last?.job));
  return { job: data?.job, error };
}

/** Only its revision and its job's id are followed. The rest is large, and is loaded when those change. */
export function useMap(id: string | undefined) {
  const head = useFollowed(MapHead, MapUpdated, id, (last) => !!last?.map).data?.map;
  const { data, error, refetch } = useAnswer(StoredMap, id ? { id } : undefined);
  const map = data?.map;
  useEffect(() => {
    if (!head || !map || head.revision < map.revision) return;
    if (head.revision > map.revision || head.job.id !== map.job.id) void refetch({ cancelRefetch: false });
  }, [head]);
  return { map: head === null ? null : map, error };
}
