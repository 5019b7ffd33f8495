/** Solvers or runs side by side on a library: their ranking, two plots, and the result of each on each map. */
import { request, useChange, useListing, useReadOnly } from "../client/queries.js";
import type { SeriesFragment, WholeBatchFragment } from "../generated/operations.js";
import { setParameters, useParameter } from "../parts/address.js";
import { FormButton } from "../parts/Dialog.js";
import { Checkbox, Field, type Fields, IconButton, ICONS, toggled } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { SaveButton } from "../parts/saving.js";
import { describeBatch, duration, figure, percent, solverName } from "../parts/words.js";
import { type Column, Table } from "./Listing.js";
import { Plots, type Series } from "./Plots.js";
import { ResultTable } from "./ResultTable.js";

const CHOSEN_AT_FIRST = 4;

const solverOf = ({ rank, name, failed, claimed, answeredFromStore }: Series) => (
  <>
    {rank}. <strong>{name}</strong>
    {Object.entries({ failed, "only claimed": claimed, "known before": answeredFromStore }).map(
      ([what, count]) =>
        count > 0 && <span key={what} className="hint">{` · ${figure(count)} ${what}`}</span>,
    )}
  </>
);

const RANKING: Column<Series>[] = [
  { head: "Solver", cell: solverOf },
  { head: "Solved", className: "number", cell: (row) => `${figure(row.solved)} of ${figure(row.runs)}` },
  { head: "Proven", className: "number wide", cell: ({ proven }) => figure(proven) },
  { head: "Gap", className: "number", cell: ({ gap }) => percent(gap) },
  { head: "Time", className: "number", cell: ({ totalMs }) => (totalMs === null ? "–" : duration(totalMs)) },
];

const ownName = ({ solver, batch }: SeriesFragment) =>
  solverName(solver) + (batch?.name ? ` (${batch.name})` : "");

/** Columns that would have one name are numbered. */
function named(series: SeriesFragment, _: number, all: SeriesFragment[]): Series {
  const namesakes = all.filter((other) => ownName(other) === ownName(series));
  const name = ownName(series) + (namesakes.length > 1 ? ` #${namesakes.indexOf(series) + 1}` : "");
  return { ...series, id: series.column, name };
}

/** Without `batchIds` and `solvers`, each solver has a column, with its best run on each map. */
interface Props {
  id: string;
  name: string;
  batchIds?: string[];
  solvers?: string[];
}

export function Comparison({ name, ...chosen }: Props) {
  const { data, error } = useListing("Ranking", chosen);
  const series = data?.library?.comparisonSeries.map(named);
  if (!series) return <ProblemNote problem={error} />;
  if (series.length === 0) {
    return (
      <p className="empty quiet">
        No results yet. They come from “Solve all”, and for a solver of your own from{" "}
        <code>uncross library run</code>.
      </p>
    );
  }
  const csv = (title: string, operation: "ComparisonCsv" | "RunsCsv") => ({
    name: title,
    ending: "csv",
    load: async () => (await request(operation, chosen)).library?.csv,
  });
  return (
    <>
      <ProblemNote problem={error} />
      <Table label="Ranking" rows={series.toSorted((a, b) => a.rank - b.rank)} columns={RANKING} />
      <p className="hint">
        Solved counts the costs that some solver has proven the least. Gap is the mean share of a cost that
        the best known layout saves, or 100% on a map without a result. Time is the sum.
        {series.some((one) => one.answeredFromStore > 0) &&
          " What was known before has no time: to measure it, tick “Ignore earlier results” and solve again."}
      </p>
      <Plots name={name} series={series} />
      <div className="heading row">
        <h2>Results by map</h2>
        <div className="row">
          <SaveButton file={csv(name, "ComparisonCsv")}>Download CSV</SaveButton>
          <SaveButton file={csv(`${name} runs`, "RunsCsv")}>Download long CSV</SaveButton>
        </div>
      </div>
      <ResultTable chosen={chosen} series={series} />
    </>
  );
}

/** Lets the user pick the runs to compare, and rename or delete them. */
export function RunChoice({ id, name }: Props) {
  const { data, error } = useListing("Batches", { id });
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
  const actionsOn = (batch: WholeBatchFragment) => {
    const title = describeBatch(batch);
    const question = `Delete the run “${title}”, with its times? Each map keeps its best result.`;
    const rename = ({ name }: Fields) => request("UpdateBatch", { input: { id: batch.id, name } });
    const remove = () => change.make(() => request("DeleteBatch", { id: batch.id }), question);
    return (
      <>
        <FormButton
          label={`Rename ${title}`}
          icon={ICONS.rename}
          title="Rename the run"
          deed="Save"
          onSubmit={rename}
        >
          <Field label="Name" name="name" defaultValue={batch.name} required />
        </FormButton>
        <IconButton label={`Delete ${title}`} icon={ICONS.delete} onClick={remove} />
      </>
    );
  };

  // Without any, the ranking says how to get one.
  if (batches.length + outside.length === 0) return <Comparison id={id} name={name} />;
  return (
    <>
      <fieldset className="runs columns">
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
    </>
  );
}
