import { useAnswer } from "../client/queries.js";
import { asSection, goalOf } from "../editing/storing.js";
import { Service } from "../generated/operations.js";
import { Entry, Select } from "../parts/fields.js";
import { ALGORITHMS, duration, METHODS, MODEL_HINTS, MODELS, RULES } from "../parts/words.js";
import { KeepFields } from "./KeepFields.js";
import { isActive } from "./subject.js";
import type { Bench } from "./useWorkbench.js";

/** With the service's defaults. */
const WEIGHTS = [
  ["Two lines swap places", ["junctionSwap", 4], ["stationSwap", 12]],
  ["Two cross as they part", ["junctionSplit", 1], ["stationSplit", 3]],
  ["A line comes between two neighbours", ["junctionSeparation", 3], ["stationSeparation", 9]],
] as const;

const numberIn = (text: string) => (text ? Number(text) : undefined);

export function OrderTab(bench: Bench) {
  const { map, job, solution, keeping } = bench;
  const { changeGoal } = keeping;
  const { model = bench.model, algorithm = "AUTO", timeLimitSeconds } = goalOf(keeping.document);
  const limits = useAnswer(Service, {}).data?.service.limits;
  return (
    <div className="order">
      <Select
        label="Where lines may cross"
        choices={RULES}
        value={model}
        onChange={(next) => changeGoal(asSection({ model: next }))}
      />
      <p className="hint">{MODEL_HINTS[model]}</p>
      {model === "WEIGHTED" && <Weights {...keeping} />}
      <KeepFields {...bench} />
      <details>
        <summary>Details of the search</summary>
        <div className="pairs">
          <Select
            label="Algorithm"
            choices={ALGORITHMS}
            value={algorithm}
            onChange={(next) => changeGoal(asSection({ algorithm: next }))}
          />
          <Entry
            label="Time limit (s)"
            type="number"
            step="any"
            placeholder={limits?.find(({ name }) => name === "UNCROSS_DEFAULT_JOB_SECONDS")?.value.toString()}
            value={String(timeLimitSeconds ?? "")}
            onCommit={(text) => changeGoal({ timeLimitSeconds: numberIn(text) })}
          />
        </div>
        {!map && (
          <button disabled={isActive(job)} onClick={() => keeping.solve(true)}>
            Solve without earlier results
          </button>
        )}
        {solution && (
          <p className="hint">
            The order on show was found under the model {MODELS[solution.model]},{" "}
            {job?.answeredFromStore
              ? "by an earlier job"
              : `by the method “${METHODS[solution.algorithm]}” in ${duration(solution.solveMs)}`}
            .
          </p>
        )}
      </details>
    </div>
  );
}

function Weights({ document, changeGoal }: Bench["keeping"]) {
  return (
    <details>
      <summary>Penalties</summary>
      <p className="hint">
        Each is multiplied by the number of tracks that meet there. The lowest total wins.
      </p>
      {WEIGHTS.map(([event, ...places]) => (
        <fieldset key={event} className="pairs">
          <legend>{event}</legend>
          {places.map(([key, usual], index) => (
            <Entry
              key={key}
              label={index === 0 ? "at a junction" : "at a station"}
              type="number"
              step="any"
              value={String(document.solve?.weights?.[key] ?? usual)}
              onCommit={(text) => changeGoal({ weights: { [key]: numberIn(text) } })}
            />
          ))}
        </fieldset>
      ))}
    </details>
  );
}
