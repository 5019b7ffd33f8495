import type { MapDocument } from "../../maps/document.js";
import { useAction, useAnswer, useLimit } from "../client/queries.js";
import { Chips } from "../editing/Chips.js";
import { orderIn } from "../editing/edits.js";
import { asSection, fetchRevision, goalOf } from "../editing/storing.js";
import { readText } from "../importing/ReadQuestion.js";
import { FileButton, NumberEntry, orNone, Select } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { ALGORITHMS, duration, figure, METHODS, MODELS, moment, RULES, UNITS } from "../parts/words.js";
import { isActive } from "./subject.js";
import type { Bench } from "./useWorkbench.js";

const MODEL_HINTS: typeof MODELS = {
  PERIPHERY: "A line ends at the edge of its bundle, where riders can see it end. Each crossing counts one.",
  FREE: "A line may end in the middle of its bundle, which saves crossings. Each crossing counts one.",
  WEIGHTED:
    "Lines stay parallel on the way. A crossing gets penalty points, and most where it is hardest to follow. The fewest points may take more crossings.",
};

/** With the service's defaults. */
const WEIGHTS = [
  ["Two lines swap places", ["junctionSwap", 4], ["stationSwap", 12]],
  ["Two cross as they part", ["junctionSplit", 1], ["stationSplit", 3]],
  ["A line comes between two neighbours", ["junctionSeparation", 3], ["stationSeparation", 9]],
] as const;

const MAPS_LISTED = 50;
const KEPT = "kept";

export function OrderTab(bench: Bench) {
  const { map, job, solution, keeping } = bench;
  const { changeGoal } = keeping;
  const { model = bench.model, algorithm = "AUTO", timeLimitSeconds } = goalOf(keeping.document);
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
          <NumberEntry
            label="Time limit (s)"
            placeholder={useLimit("UNCROSS_DEFAULT_JOB_SECONDS")}
            value={timeLimitSeconds}
            onCommit={(value) => changeGoal({ timeLimitSeconds: value })}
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
            <NumberEntry
              key={key}
              label={index === 0 ? "at a junction" : "at a station"}
              value={document.solve?.weights?.[key] ?? usual}
              onCommit={(value) => changeGoal({ weights: { [key]: value } })}
            />
          ))}
        </fieldset>
      ))}
    </details>
  );
}

/** Chooses an earlier map whose order this one should keep. */
function KeepFields({ map, model, keeping: { document, change, changeGoal } }: Bench) {
  const maps = useAnswer("Maps", { first: MAPS_LISTED }).data?.maps.nodes ?? [];
  const others = maps.filter(({ id }) => id !== map?.id);
  const choices = others.map(({ id, name, updatedAt }) => ({ id, name: `${name}, ${moment(updatedAt)}` }));
  if (document.keep) choices.unshift({ id: KEPT, name: "The order kept so far" });

  const { run, error } = useAction();
  const take = (keep: MapDocument["keep"], name: string) => {
    if (!keep) throw new Error(`${name} holds no order of lines. Choose a map file or a line graph.`);
    change((before) => ({ ...before, keep }));
  };
  const choose = (id: string) => {
    if (id === "") change((before) => ({ ...before, keep: undefined }));
    else if (id !== KEPT) run(async () => take((await fetchRevision(id, true)).document.keep, "That map"));
  };
  const read = async (file: File) => take(orderIn(await readText(file)), file.name);
  return (
    <details>
      <summary>Keep an earlier map’s order</summary>
      <p className="hint">
        Riders have learned the old map. Of all the best orders, this takes the one that changes it least.
        Each edit keeps the order on show in the same way.
      </p>
      <div className="field-and-button">
        <Select
          label="Earlier map"
          choices={orNone("None", choices)}
          value={document.keep ? KEPT : ""}
          onChange={choose}
        />
        <FileButton label="From a file" onFiles={([file]) => run(() => read(file))} />
      </div>
      <ProblemNote problem={error} />
      {document.keep && (
        <>
          <NumberEntry
            label={`Price of each change, in ${UNITS[model]}s`}
            placeholder="Only as a tie-break"
            value={document.solve?.changePrice}
            onCommit={(value) => changeGoal({ changePrice: value })}
          />
          <p className="hint">
            A change is two lines that lie the other way round on one track. With a price, a worse order is
            accepted where it spares enough of them.
          </p>
        </>
      )}
    </details>
  );
}

export function CheckPanel({ instance, solution, check, editor }: Bench) {
  const { asksWhy, setAsksWhy, answer, error } = check;
  const placed = instance.inventedPositions ? ", with the stations where Uncross placed them" : "";
  const obstruction = answer?.obstruction ?? [];
  return (
    <section aria-label="Crossing-free test">
      <div className="spread bar">
        <h2>{solution ? "Why must lines cross?" : "Must lines cross?"}</h2>
        <button onClick={() => setAsksWhy(!asksWhy)}>{asksWhy ? "Hide" : "Find out"}</button>
      </div>
      <div role="status">
        {asksWhy && !answer && !error && <p className="hint">Checking…</p>}
        {answer && (
          <p className="hint">
            {answer.crossingFree
              ? "There is an order without any crossing."
              : `These ${figure(obstruction.length)} lines force a crossing by themselves${placed}. Without any one of them, the others would not.`}
          </p>
        )}
      </div>
      <Chips kind="line" items={obstruction.map(editor.lookOf)} editor={editor} />
      <ProblemNote problem={error} />
    </section>
  );
}
