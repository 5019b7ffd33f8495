import {
  type Model,
  type ObjectiveOptions,
  resolveObjective,
  type Weights,
} from "../core/model/costModel.js";
import { countOf, quote } from "../core/model/errors.js";
import { ignoredPinsWarnings } from "../core/model/pins.js";
import type { Instance } from "../core/model/instance.js";
import type { InstanceRow } from "../store/instances.js";
import type { StoredObjective } from "../store/results.js";
import { invalid, withoutNulls } from "./faults.js";

export interface ObjectiveArgs {
  model?: Model | null;
  weights?: { [Name in keyof Weights]?: number | null } | null;
}

export const objectiveOptions = ({ model, weights }: ObjectiveArgs): ObjectiveOptions => ({
  model: model ?? undefined,
  weights: withoutNulls(weights),
});

/** Fills in the instance's defaults. Throws `INVALID_INPUT` for a weight out of range. */
export function objectiveFor({ kind }: Pick<InstanceRow, "kind">, args: ObjectiveArgs): StoredObjective {
  const { model, weights } = resolveObjective({ kind: kind as Instance["kind"] }, objectiveOptions(args));
  return model === "WEIGHTED" ? { model, weights } : { model };
}

/** What the model leaves aside: weights that were given, and the instance's pins. */
export function objectiveWarnings(
  pinCount: number,
  { weights }: ObjectiveArgs,
  { model }: StoredObjective,
): string[] {
  const warnings = ignoredPinsWarnings(pinCount, model);
  if (model !== "WEIGHTED" && Object.keys(withoutNulls(weights)).length > 0)
    warnings.push(
      `The weights have no effect under the model ${model}. Give the model WEIGHTED to use them.`,
    );
  return warnings;
}

/** As `objectiveFor`, and adds to `warnings` what the model leaves aside. */
export function objectivesWithWarnings(warnings: Set<string>) {
  function askedObjective(instance: Pick<InstanceRow, "kind" | "pinCount">, args: ObjectiveArgs) {
    const objective = objectiveFor(instance, args);
    for (const warning of objectiveWarnings(instance.pinCount, args, objective)) warnings.add(warning);
    return objective;
  }
  /** For a request that solves, counts or proves, and not one that only looks up a result. */
  function objectiveToSolve(instance: InstanceRow, args: ObjectiveArgs): StoredObjective {
    requireModelForPins(instance, args);
    return askedObjective(instance, args);
  }
  return { askedObjective, objectiveToSolve };
}

/** As the core's `refuseIgnoredPins`, without reading the instance. It comes before any work is done or queued. */
export function requireModelForPins({ kind, name, pinCount }: InstanceRow, { model }: ObjectiveArgs): void {
  if (model != null || kind === "corridor" || pinCount === 0) return;
  const message = `${quote(name)} has ${countOf(pinCount, "pinned end")}, and a network's default model cannot honour a pin. Give PERIPHERY to honour pins, or WEIGHTED or FREE to leave them aside`;
  throw invalid("model", message);
}
