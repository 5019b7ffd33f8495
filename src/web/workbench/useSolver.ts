import { useState } from "react";
import { request } from "../client/request.js";
import { type KeepInput, type Model, SubmitJob, type WeightsInput } from "../generated/operations.js";
import { navigate, useChoice, withParameters } from "../parts/address.js";
import { DEFAULT_SETTINGS, type Settings, timeLimitOf } from "../parts/SolveSettings.js";
import { MODELS } from "../parts/words.js";
import type { Subject } from "./subject.js";

export interface Goal extends Settings {
  model: Model;
  weights: WeightsInput;
  keep: (KeepInput & { fileName?: string }) | undefined;
  fresh: boolean;
}

export type Solver = ReturnType<typeof useSolver>;

/** What the next solve will ask for: what the job on show asked for, but for the user's changes since. */
export function useSolver({ instance, job }: Subject) {
  const [changes, setChanges] = useState<Partial<Goal>>({});
  const shownModel = job?.model ?? (instance.pinCount > 0 ? "PERIPHERY" : instance.defaultModel);
  const linkedModel = useChoice("model", MODELS);
  const goal: Goal = {
    ...DEFAULT_SETTINGS,
    model: linkedModel ?? shownModel,
    weights: job?.weights ?? {},
    keep: job?.keepJobId ? { jobId: job.keepJobId, changePrice: job.changePrice } : undefined,
    fresh: false,
    ...changes,
  };
  return {
    goal,
    /** The model of the layout on show. */
    model: job?.model ?? linkedModel ?? shownModel,
    change: (more: Partial<Goal>) => setChanges({ ...changes, ...more }),
    async submit(instanceId: string): Promise<string> {
      const { model, algorithm, fresh, weights, keep } = goal;
      const input = {
        instanceId,
        model,
        algorithm,
        fresh,
        timeLimitSeconds: timeLimitOf(goal),
        weights: model === "WEIGHTED" ? weights : undefined,
        keep: keep && { jobId: keep.jobId, content: keep.content, changePrice: keep.changePrice },
      };
      return (await request(SubmitJob, { input })).submitJob.id;
    },
    /** Versions replace each other in the browser's history: Undo goes back through them, and Back leaves the map. */
    show(jobId: string): void {
      const style = new URLSearchParams(location.search).get("style");
      navigate(withParameters({ style }, `/jobs/${jobId}`), { replace: job !== undefined });
    },
  };
}
