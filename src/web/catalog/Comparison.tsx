/** Solvers side by side on a library: their ranking, two plots, and the result of each on each map. */
import { useListing } from "../client/queries.js";
import { request } from "../client/request.js";
import { ComparisonCsv, Ranking, RunsCsv, type SeriesFragment as Series } from "../generated/operations.js";
import { setParameters, useChoice } from "../parts/address.js";
import { Chart, chartFile } from "../parts/Chart.js";
import { Segments } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { SaveButton, saveFile } from "../parts/saving.js";
import { duration, figure, percent } from "../parts/words.js";
import { ResultTable } from "./ResultTable.js";
import { countOverTime, GOALS, nameIn, timeByMultiplicity } from "./series.js";
import { type Column, Table } from "./Table.js";

/** Without `batchIds` and `solvers`, each solver has a column, with its best run on each map. */
interface Props {
  id: string;
  name: string;
  batchIds?: string[];
  solvers?: string[];
}

export function Comparison({ name, ...chosen }: Props) {
  const { data, error } = useListing(Ranking, chosen);
  const series = data?.library?.comparisonSeries;
  if (!series) return <ProblemNote problem={error} />;
  if (series.length === 0) {
    return (
      <p className="empty quiet">
        No results yet. They come from “Solve all”, and for a solver of your own from{" "}
        <code>uncross library run</code>.
      </p>
    );
  }
  const csv = (title: string, operation: typeof ComparisonCsv) => ({
    name: title,
    ending: "csv",
    load: async () => (await request(operation, chosen)).library?.csv,
  });
  return (
    <>
      <ProblemNote problem={error} />
      <RankingTable series={series} />
      <Plots name={name} series={series} />
      <div className="heading row">
        <h2>Results by map</h2>
        <div className="row">
          <SaveButton file={csv(name, ComparisonCsv)}>Download CSV</SaveButton>
          <SaveButton file={csv(`${name} runs`, RunsCsv)}>Download long CSV</SaveButton>
        </div>
      </div>
      <ResultTable chosen={chosen} series={series} />
    </>
  );
}

function RankingTable({ series }: { series: Series[] }) {
  const rows = series.map((one) => ({ ...one, id: one.column, name: nameIn(series, one) }));
  type Row = (typeof rows)[number];
  const solverOf = ({ rank, name, failed, claimed, answeredFromStore }: Row) => (
    <>
      {rank}. <strong>{name}</strong>
      {Object.entries({ failed, "only claimed": claimed, "known before": answeredFromStore }).map(
        ([what, count]) =>
          count > 0 && <span key={what} className="hint">{` · ${figure(count)} ${what}`}</span>,
      )}
    </>
  );
  const columns: Column<Row>[] = [
    { head: "Solver", cell: solverOf },
    { head: "Solved", className: "number", cell: (row) => `${figure(row.solved)} of ${figure(row.runs)}` },
    { head: "Proven", className: "number wide", cell: ({ proven }) => figure(proven) },
    { head: "Gap", className: "number", cell: ({ gap }) => percent(gap) },
    {
      head: "Time",
      className: "number",
      cell: ({ totalMs }) => (totalMs === null ? "–" : duration(totalMs)),
    },
  ];
  return (
    <>
      <Table label="Ranking" rows={rows.sort((a, b) => a.rank - b.rank)} columns={columns} empty="" />
      <p className="hint">
        Solved counts the costs that some solver has proven the least. Gap is the mean share of a cost that
        the best known layout saves, or 100% on a map without a result. Time is the sum.
        {series.some((one) => one.answeredFromStore > 0) &&
          " What was known before has no time: to measure it, tick “Ignore earlier results” and solve again."}
      </p>
    </>
  );
}

function Plots({ name, series }: { name: string; series: Series[] }) {
  const goal = useChoice("count", GOALS) ?? "proven";
  const setGoal = (count: string) => setParameters({ count });
  return (
    <>
      <div className="heading row">
        <h2>Plots</h2>
        <Segments label="What the plots count" choices={GOALS} value={goal} onChange={setGoal} />
      </div>
      <div className="plots">
        {[countOverTime(series, goal), timeByMultiplicity(series, goal)].map((plot, index) => (
          <div key={index} className="stack">
            <Chart plot={plot} height={280} />
            <button
              aria-label={`Download SVG: ${plot.label}`}
              onClick={() => saveFile(`${name.slice(0, 20)} ${plot.label}`, "svg", chartFile(plot))}
            >
              Download SVG
            </button>
          </div>
        ))}
      </div>
    </>
  );
}
