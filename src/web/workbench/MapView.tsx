import { useEffect, useMemo, useState } from "react";
import { type Answer, queryClient, useAnswer, useListing } from "../client/queries.js";
import { createSocket } from "../client/transport.js";
import { OPERATIONS } from "../generated/operations.js";
import { firstPath, useTitle } from "../parts/address.js";
import { Missing, Pending } from "../parts/views.js";
import { isActive, nameOf, type Subject } from "./subject.js";
import { Workbench } from "./Workbench.js";

const SILENCE_MS = 1000;
/** Each subscription sends what its query answers. */
const UPDATES = { Job: OPERATIONS.JobUpdated, MapHead: OPERATIONS.MapUpdated };

interface Props {
  mapId?: string;
  instanceId?: string;
  jobId?: string;
}

/** A map, an instance and a job have one view, which stays put when a solve or an edit turns one into another. */
export const MapView = (props: Props) => <Loader key={firstPath()} {...props} />;

function Loader({ mapId, instanceId, jobId }: Props) {
  const { map, ...loaded } = useMap(mapId);
  const watched = useFollowed("Job", jobId ?? map?.job.id, (last) => isActive(last?.job));
  const job = watched.data?.job;
  const id = instanceId ?? (jobId && job?.instance.id);
  const listed = useListing("Instance", id ? { id } : undefined);
  const instance = listed.isPlaceholderData ? undefined : listed.data?.instance;
  const arrived = useMemo((): Subject | undefined => {
    if (map) return { map, instance: map.instance, source: map.source, job: job ?? map.job };
    if (!instance || job === null) return undefined;
    return { map: undefined, instance, source: instance.original ?? instance, job };
  }, [map, instance, job]);

  // What was shown stays until all of its successor has arrived.
  const [subject, setSubject] = useState<Subject>();
  if (arrived && arrived !== subject) setSubject(arrived);
  useTitle(subject && nameOf(subject));

  const problem = loaded.error ?? watched.error ?? listed.error;
  if (jobId && job === null) return <Missing what="job" />;
  if (map === null || instance === null) return <Missing what="map" />;
  if (!subject || problem) return <Pending problem={problem} />;
  return <Workbench {...subject} />;
}

/**
 * Each message of the subscription puts off the next poll, so the query runs only in silence. That is how a restart,
 * a missing key or an error is noticed, and how the page works behind a proxy that lets no WebSocket through.
 */
function useFollowed<Name extends keyof typeof UPDATES>(
  query: Name,
  id: string | undefined,
  goesOn: (last: Answer<Name> | undefined) => boolean,
) {
  const queryKey = [query, { id }];
  const answer = useAnswer(query, id ? { id } : undefined, {
    refetchInterval: ({ state }) => goesOn(state.data) && SILENCE_MS,
  });
  const isUnderWay = goesOn(answer.data);
  useEffect(() => {
    if (!isUnderWay) return;
    const ignore = () => undefined;
    const show = (update: object) => {
      // The answer to a poll under way may be older.
      void queryClient.cancelQueries({ queryKey });
      queryClient.setQueryData(queryKey, update);
    };
    const retryWait = () => new Promise<void>((resolve) => setTimeout(resolve, SILENCE_MS));
    const socket = createSocket({ retryAttempts: Infinity, shouldRetry: () => true, retryWait });
    return socket.subscribe(
      { query: UPDATES[query], variables: { id } },
      { next: (result) => result.data && show(result.data), error: ignore, complete: ignore },
    );
  }, [id, isUnderWay]);
  return answer;
}

/** Only its revision and its job's id are followed. The rest is large, and is loaded when those change. */
function useMap(id: string | undefined) {
  const head = useFollowed("MapHead", id, (last) => !!last?.map).data?.map;
  const { data, error, refetch } = useAnswer("StoredMap", id ? { id } : undefined);
  const map = data?.map;
  useEffect(() => {
    if (!head || !map || head.revision < map.revision) return;
    if (head.revision > map.revision || head.job.id !== map.job.id) void refetch({ cancelRefetch: false });
  }, [head]);
  return { map: head === null ? null : map, error };
}
