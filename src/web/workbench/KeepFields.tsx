import type { MapDocument } from "../../maps/document.js";
import { useAction, useAnswer } from "../client/queries.js";
import { orderIn } from "../editing/edits.js";
import { fetchRevision } from "../editing/storing.js";
import { Maps } from "../generated/operations.js";
import { useImporter } from "../importing/Importer.js";
import { Entry, FileButton, Select } from "../parts/fields.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { moment, UNITS } from "../parts/words.js";
import type { Bench } from "./useWorkbench.js";

const MAPS_LISTED = 50;
const KEPT = "kept";

/** Chooses an earlier map whose order this one should keep. */
export function KeepFields({ map, model, keeping: { document, change, changeGoal } }: Bench) {
  const maps = useAnswer(Maps, { first: MAPS_LISTED }).data?.maps.nodes ?? [];
  const choices = new Map([["", "None"]]);
  if (document.keep) choices.set(KEPT, "The order kept so far");
  for (const { id, name, updatedAt } of maps)
    if (id !== map?.id) choices.set(id, `${name}, ${moment(updatedAt)}`);

  const { run, error } = useAction();
  const { readText } = useImporter();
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
          choices={[...choices]}
          value={document.keep ? KEPT : ""}
          onChange={choose}
        />
        <FileButton label="From a file" onFiles={([file]) => run(() => read(file))} />
      </div>
      <ProblemNote problem={error} />
      {document.keep && (
        <>
          <Entry
            label={`Price of each change, in ${UNITS[model]}s`}
            type="number"
            step="any"
            placeholder="Only as a tie-break"
            value={String(document.solve?.changePrice ?? "")}
            onCommit={(text) => changeGoal({ changePrice: text ? Number(text) : undefined })}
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
