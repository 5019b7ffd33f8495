import { useMemo, useState } from "react";
import { useListing } from "../client/queries.js";
import { Instance } from "../generated/operations.js";
import { firstPath, useTitle } from "../parts/address.js";
import { Missing, Pending } from "../parts/Pending.js";
import { useJob, useMap } from "./following.js";
import { nameOf, type Subject } from "./subject.js";
import { Workbench } from "./Workbench.js";

interface Props {
  mapId?: string;
  instanceId?: string;
  jobId?: string;
}

/** A map, an instance and a job have one view, which stays put when a solve or an edit turns one into another. */
export const MapView = (props: Props) => <Loader key={firstPath()} {...props} />;

function Loader({ mapId, instanceId, jobId }: Props) {
  const { map, ...loaded } = useMap(mapId);
  const { job, ...watched } = useJob(jobId ?? map?.job.id);
  const id = instanceId ?? (jobId && job?.instance.id);
  const listed = useListing(Instance, id ? { id } : undefined);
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
