/** Chosen runs of a library side by side: how many maps each proved in what time, and its result on each map. */
import { useAction, useListing } from "../client/queries.js";
import { request } from "../client/request.js";
import {
  Batches,
  type BatchesQuery,
  Compare,
  type CompareQuery,
  ComparisonCsv,
} from "../generated/operations.js";
import { navigate, useParameter, withParameters } from "../parts/address.js";
import { Checkbox } from "../parts/fields.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { saveFile } from "../parts/saveFile.js";
import { SeriesMark, StepChart } from "../parts/StepChart.js";
import { ALGORITHMS, counted, duration, figure, moment } from "../parts/words.js";
import { Cost } from "./Cost.js";
import { Pager, usePage } from "./Pager.js";
import { Table } from "./Table.js";

type Compared = NonNullable<CompareQuery["library"]>;
type Series = Compared["comparisonSeries"][number];
type Row = Compared["comparison"]["nodes"][number];

const CHOSEN_AT_FIRST = 4;
/** The time axis is logarithmic, and nothing quicker is worth telling apart. */
const LEAST_MS = 1;
const FAILURES: Partial<Record<string, string>> = { TOO_LARGE_FOR_ALGORITHM: "too large" };

function describeBatch({
  name,
  algorithms,
  createdAt,
  finished,
}: BatchesQuery["batches"]["nodes"][number]): string {
  const what = name || algorithms.map((algorithm) => ALGORITHMS[algorithm]).join(", ");
  return `${what}, ${moment(createdAt)}${finished ? "" : " (running)"}`;
}

export function Comparison({ id, name }: { id: string; name: string }) {
  const listed = useListing(Batches, { libraryId: id });
  const batches = listed.data?.batches.nodes;
  const newest = batches?.slice(0, CHOSEN_AT_FIRST).map((batch) => batch.id);
  const batchIds = useParameter("runs")?.split(",").filter(Boolean) ?? newest?.reverse() ?? [];
  const page = usePage();
  const { data, error } = useListing(Compare, batchIds.length > 0 ? { id, batchIds, ...page } : undefined);
  const compared = batchIds.length > 0 ? data?.library : undefined;
  const saving = useAction();
  const save = async () => {
    const answer = await request(ComparisonCsv, { id, batchIds });
    saveFile(name, "csv", new Blob([answer.library?.comparisonCsv ?? ""]));
  };
  const choose = (batchId: string, isChosen: boolean) => {
    const runs = isChosen ? [...batchIds, batchId] : batchIds.filter((other) => other !== batchId);
    // A lone comma stands for none, since no parameter stands for the newest.
    navigate(withParameters({ runs: runs.join() || "," }), {
      replace: true,
      state: history.state as unknown,
    });
  };

  if (batches?.length === 0) {
    return (
      <p className="empty quiet">
        No runs yet. Press “Solve all” once for each algorithm that you want to compare.
      </p>
    );
  }
  return (
    <>
      <fieldset className="runs row">
        <legend className="hint">Runs to compare</legend>
        {batches?.map((batch) => (
          <Checkbox
            key={batch.id}
            label={describeBatch(batch)}
            checked={batchIds.includes(batch.id)}
            onChange={(isChosen) => choose(batch.id, isChosen)}
          />
        ))}
      </fieldset>
      <ProblemNote problem={listed.error ?? error ?? saving.error} />
      {compared && (
        <>
          <StepChart
            label="How many maps each run proved within a given time for each"
            unit="Maps proven"
            series={compared.comparisonSeries.map(proofsOverTime)}
            isLogarithmic
            height={280}
          />
          <div className="spread bar">
            <p className="hint">A range is a result without proof: the least possible lies within it.</p>
            <button onClick={() => saving.run(save)}>Download CSV</button>
          </div>
          <RunTable series={compared.comparisonSeries} rows={compared.comparison.nodes} />
          <Pager page={compared.comparison} />
        </>
      )}
    </>
  );
}

const nameOf = ({ batch, algorithm }: Series) =>
  (algorithm ? ALGORITHMS[algorithm] : "Outside solver") + (batch?.name ? ` (${batch.name})` : "");

const proofsOverTime = (series: Series) => ({
  legend: `${nameOf(series)}: ${figure(series.provenMs.length)} of ${figure(series.runs)} proven`,
  points: [0, ...series.provenMs].map((ms, value) => ({ ms: Math.max(LEAST_MS, ms), value })),
});

const linkOf = ({ instance: { id, name } }: Row) => ({ to: `/instances/${id}`, name });

function RunTable({ series, rows }: { series: Series[]; rows: Row[] }) {
  const columns = series.map((one, index) => {
    const runOf = ({ runs }: Row) =>
      runs.find((run) => run.batchId === one.batch?.id && run.algorithm === one.algorithm);
    const run = rows.map(runOf).find(Boolean);
    const conditions =
      run?.timeLimitSeconds != null &&
      run.threads !== null &&
      `${duration(1000 * run.timeLimitSeconds)} · ${counted(run.threads, "thread")} · v${run.productVersion}`;
    const head = (
      <>
        <strong>
          <SeriesMark index={index} /> {nameOf(one)}
        </strong>
        <div>{conditions}</div>
      </>
    );
    return { head, className: "number", cell: (row: Row) => <Result run={runOf(row)} /> };
  });
  return (
    <div className="comparison" tabIndex={0} role="group" aria-label="Results by map">
      <Table rows={rows} linkOf={linkOf} columns={columns} empty="No results yet." />
    </div>
  );
}

function Result({ run }: { run: Row["runs"][number] | undefined }) {
  if (run?.cost == null) {
    return <span className="quiet">{run?.errorCode ? (FAILURES[run.errorCode] ?? "failed") : "–"}</span>;
  }
  return (
    <>
      <Cost {...run} />{" "}
      <span className="hint time">{run.answeredFromStore ? "known" : duration(run.solveMs ?? 0)}</span>
    </>
  );
}
