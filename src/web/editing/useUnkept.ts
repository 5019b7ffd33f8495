import { useEffect, useMemo, useRef, useState } from "react";
import type { Look, MapDocument } from "../../maps/document.js";
import { request } from "../client/request.js";
import { CancelJob, SubmitJob } from "../generated/operations.js";
import { fetchOutput } from "../map/fetchFile.js";
import { continueAt, setParameters, useChoice, useParameter } from "../parts/address.js";
import { MODELS } from "../parts/words.js";
import type { Subject } from "../workbench/subject.js";
import { orderIn, parseDocument } from "./edits.js";
import { asSection, goalOf } from "./storing.js";

/**
 * The document of an instance or a job that is no map. Looking at it and solving it make none: its look lasts as long
 * as the view, and each goal is a job.
 */
export function useUnkept({ instance, source, job }: Subject) {
  const [chosen, setChosen] = useState<Look>({});
  const style = useParameter("style") === "schematic" ? "schematic" : undefined;
  const model = useChoice("model", MODELS);
  const document = useMemo((): MapDocument => {
    const { weights, algorithm, timeLimitSeconds, changePrice } = job ?? {};
    const solve = asSection({
      model: job?.model ?? model,
      weights,
      algorithm,
      timeLimitSeconds,
      changePrice,
    });
    const read = source.readOptions ? asSection(source.readOptions) : undefined;
    return { read, ...parseDocument(instance.edits), solve, look: { ...chosen, style } };
  }, [instance.id, job?.id, model, chosen, style]);

  const own = useRef<{ jobId?: string; isClosed?: boolean }>({}).current;
  useEffect(() => () => void (own.isClosed = true), []);
  return {
    document,
    changeLook(values: Look): void {
      if ("style" in values) setParameters({ style: values.style });
      setChosen({ ...chosen, ...values });
    },
    /** For the map that is made of it, where solving again might give another order. */
    async withOrder(): Promise<MapDocument> {
      if (!job?.bestSoFar || (job.bestSoFar.status === "OPTIMAL" && job.bestSoFar.changedPairs === null))
        return document;
      const { content } = await fetchOutput({ of: "job", id: job.id }, "GEOJSON", {});
      return { ...document, keep: orderIn(content) };
    },
    async submit(asked: MapDocument, fresh = false) {
      const { weights, changePrice, timeLimitSeconds, ...method } = goalOf(asked);
      const goal = { ...method, timeLimitSeconds: timeLimitSeconds === "none" ? null : timeLimitSeconds };
      const model = goal.model ?? (instance.pinCount > 0 ? "PERIPHERY" : instance.defaultModel);
      const keep = job?.keepJobId ? { jobId: job.keepJobId, changePrice } : undefined;
      const input = { instanceId: instance.id, ...goal, model, fresh, keep };
      const { id } = (
        await request(SubmitJob, { input: { ...input, weights: model === "WEIGHTED" ? weights : null } })
      ).submitJob;
      // A job that somebody else has started is left to run.
      if (own.jobId) await request(CancelJob, { id: own.jobId });
      own.jobId = id;
      if (!own.isClosed) continueAt(`/jobs/${id}`, { style });
      return (shown: Subject) => shown.job?.id === id;
    },
  };
}
