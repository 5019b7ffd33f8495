import { useState } from "react";
import { request } from "../client/request.js";
import { useAction } from "../client/useAction.js";
import {
  Best,
  CancelJob,
  CopyInstance,
  type Model,
  type PinInput,
  SubmitJob,
} from "../generated/operations.js";
import { navigate, useParameter, withParameters } from "../parts/address.js";
import { Checkbox, Select, submitting } from "../parts/fields.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { DEFAULT_SETTINGS, SolveSettings, timeLimitOf } from "../parts/SolveSettings.js";
import { MODEL_HINTS, MODELS } from "../parts/words.js";
import { ProgressChart } from "./ProgressChart.js";
import { isActive, type Subject } from "./subject.js";

export const SOLVE_FORM = "solve";

interface Props extends Subject {
  model: Model;
  /** Whether the optimum under that model is already on show. */
  proven: boolean;
  pinChanges: PinInput[];
}

export function SolveForm({ instance, job, model, proven, pinChanges }: Props) {
  const [settings, setSettings] = useState(DEFAULT_SETTINGS);
  const [fresh, setFresh] = useState(false);
  const original = useParameter("original");
  const { run, busy, problem } = useAction();

  const submit = async (instanceId: string, under: Model) => {
    const { algorithm } = settings;
    const input = { instanceId, model: under, algorithm, timeLimitSeconds: timeLimitOf(settings), fresh };
    return `/jobs/${(await request(SubmitJob, { input })).submitJob.id}`;
  };
  const solve = async () => navigate(withParameters({ original }, await submit(instance.id, model)));
  /** An instance never changes, so the pins go on a copy. Their cost needs a result for the original too. */
  const solveWithPins = async () => {
    const id = original ?? instance.id;
    const copy = (await request(CopyInstance, { input: { instanceId: instance.id, pins: pinChanges } }))
      .copyInstance;
    const known = (await request(Best, { id, model: "PERIPHERY" })).instance;
    if (known?.best === null) await submit(id, "PERIPHERY");
    navigate(withParameters({ original: id }, await submit(copy.id, "PERIPHERY")));
  };

  const pinning = pinChanges.length > 0;
  let [label, act]: [string, () => Promise<unknown>] = ["Solve", solve];
  if (job && isActive(job)) [label, act] = ["Stop and keep", () => request(CancelJob, { id: job.id })];
  else if (pinning) [label, act] = ["Solve with these pins", solveWithPins];
  else if (proven || job?.model === model) label = "Solve again";

  return (
    <form id={SOLVE_FORM} className="solve" onSubmit={submitting(() => run(act))}>
      <button className={isActive(job) || (proven && !pinning) ? undefined : "primary"} aria-busy={busy}>
        {label}
      </button>
      <ProblemNote problem={problem} />
      {job && <ProgressChart key={job.id} job={job} />}
      <Select
        label="Model"
        choices={pinning ? { PERIPHERY: MODELS.PERIPHERY } : MODELS}
        value={pinning ? "PERIPHERY" : model}
        onChange={(next) => navigate(withParameters({ model: next }), { replace: true })}
      />
      <SolveSettings value={settings} onChange={setSettings} />
      <p className="hint">{MODEL_HINTS[pinning ? "PERIPHERY" : model]}</p>
      <Checkbox label="Ignore earlier results" checked={fresh} onChange={setFresh} />
    </form>
  );
}
