/** Lets the user pick runs of a library to compare, and rename or delete them. */
import { useState } from "react";
import { useChange, useListing, useReadOnly } from "../client/queries.js";
import { request } from "../client/request.js";
import { type BatchFragment, Batches, DeleteBatch, UpdateBatch } from "../generated/operations.js";
import { setParameters, useParameter } from "../parts/address.js";
import { FormDialog } from "../parts/Dialog.js";
import { Checkbox, Field, ICONS, IconButton, toggled } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { moment, solverName } from "../parts/words.js";
import { Comparison } from "./Comparison.js";

const CHOSEN_AT_FIRST = 4;

export const describeBatch = ({ name, solvers, createdAt, imported }: BatchFragment): string =>
  `${name || solvers.map(solverName).join(", ")}, ${moment(createdAt)}${imported ? " (imported)" : ""}`;

export function RunChoice({ id, name }: { id: string; name: string }) {
  const { data, error } = useListing(Batches, { id });
  const [renamed, rename] = useState<BatchFragment>();
  const change = useChange();
  const isReadOnly = useReadOnly();
  const [runs, solvers] = [useParameter("runs"), useParameter("solvers")];
  if (!data) return <ProblemNote problem={error} />;

  const batches = data.batches.nodes;
  const listed = batches.map((batch) => batch.id);
  const outside = data.library?.ranking.filter((one) => !one.algorithm).map((one) => one.solver) ?? [];
  // The address may name what has been deleted since.
  const chosen = {
    batchIds:
      runs?.split(",").filter((run) => listed.includes(run)) ?? listed.slice(0, CHOSEN_AT_FIRST).reverse(),
    solvers: outside.filter((solver) => solvers?.split(",").includes(encodeURIComponent(solver))),
  };
  // A lone comma stands for none, since no parameter stands for the newest.
  const choose = (parameter: string, list: string[]) =>
    setParameters({ [parameter]: list.map(encodeURIComponent).join() || "," });
  const actionsOn = (batch: BatchFragment) => {
    const title = describeBatch(batch);
    const question = `Delete the run “${title}”, with its times? Each map keeps its best result.`;
    const remove = () => change.make(() => request(DeleteBatch, { id: batch.id }), question);
    return (
      <>
        <IconButton label={`Rename ${title}`} icon={ICONS.rename} onClick={() => rename(batch)} />
        <IconButton label={`Delete ${title}`} icon={ICONS.delete} onClick={remove} />
      </>
    );
  };

  // Without any, the ranking says how to get one.
  if (batches.length + outside.length === 0) return <Comparison id={id} name={name} />;
  return (
    <>
      <fieldset className="runs">
        <legend className="hint">Runs to compare</legend>
        {batches.map((batch) => (
          <div key={batch.id} className="bar">
            <Checkbox
              label={describeBatch(batch) + (batch.finished ? "" : " (running)")}
              checked={chosen.batchIds.includes(batch.id)}
              onChange={(isIn) => choose("runs", toggled(chosen.batchIds, batch.id, isIn))}
            />
            {!isReadOnly && actionsOn(batch)}
          </div>
        ))}
        {outside.map((solver) => (
          <Checkbox
            key={solver}
            label={`${solver}, its best on each map`}
            checked={chosen.solvers.includes(solver)}
            onChange={(isIn) => choose("solvers", toggled(chosen.solvers, solver, isIn))}
          />
        ))}
      </fieldset>
      <ProblemNote problem={change.error ?? error} />
      {chosen.batchIds.length + chosen.solvers.length > 0 && <Comparison id={id} name={name} {...chosen} />}
      {renamed && (
        <FormDialog
          title="Rename the run"
          deed="Save"
          onSubmit={(field) => request(UpdateBatch, { input: { id: renamed.id, name: field("name") } })}
          onClose={() => rename(undefined)}
        >
          <Field label="Name" name="name" defaultValue={renamed.name} required />
        </FormDialog>
      )}
    </>
  );
}
