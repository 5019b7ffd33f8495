/** Each column's result on each map, beside the best that is known. A result opens all that was recorded of it. */
import { useState } from "react";
import { type Answer, useListing, type Variables } from "../client/queries.js";
import { Chart, SeriesMark } from "../parts/Chart.js";
import { Dialog } from "../parts/Dialog.js";
import { Cost } from "../parts/Status.js";
import { counted, duration, figure, MODELS, moment, percent, solverName } from "../parts/words.js";
import { progressPlot } from "../workbench/ProgressChart.js";
import { type Column, Listing, mapLink, usePage } from "./Listing.js";
import type { Series } from "./Plots.js";

type Row = NonNullable<Answer<"Compare">["library"]>["comparison"]["nodes"][number];
type Measured = Row["runs"][number];

const FAILURES: Partial<Record<string, string>> = {
  TOO_LARGE_FOR_ALGORITHM: "too large",
  TIME_LIMIT: "out of time",
  MEMORY_LIMIT: "out of memory",
  INVALID_LAYOUT: "invalid layout",
};

const outcomeOf = (run: Measured, isBare?: boolean) =>
  run.errorCode ? (FAILURES[run.errorCode] ?? "failed") : <Cost {...run} isBare={isBare} />;

function timeOf({ answeredFromStore, claimed, solveMs }: Measured) {
  if (claimed) return "claimed";
  return answeredFromStore ? "known" : solveMs !== null && duration(solveMs);
}

const limitsOf = ({ timeLimitSeconds, threads, productVersion }: Measured) =>
  [
    timeLimitSeconds && duration(1000 * timeLimitSeconds),
    threads && `${counted(threads, "thread")} · v${productVersion}`,
  ]
    .filter(Boolean)
    .join(" · ");

export function ResultTable({ chosen, series }: { chosen: Variables<"Ranking">; series: Series[] }) {
  const { data, error } = useListing("Compare", { ...chosen, ...usePage() });
  const [opened, open] = useState<{ title: string; run: Measured }>();
  const page = data?.library?.comparison;
  const rows = page?.nodes.map((row) => ({ ...row, id: row.instance.id })) ?? [];
  const columns = series.map(({ id, name }, index): Column<Row> => {
    const runOf = ({ runs }: Row) => runs.find(({ column }) => column === id);
    // A solver's best runs may each have had other limits.
    const limits = new Set(rows.flatMap((row) => runOf(row) ?? []).map(limitsOf));
    const head = (
      <>
        <strong>
          <SeriesMark index={index} hasMark /> {name}
        </strong>
        <div>{limits.size > 1 ? "various limits" : [...limits]}</div>
      </>
    );
    const cell = (row: Row) => {
      const run = runOf(row);
      if (!run) return <span className="quiet">–</span>;
      return (
        <button className="plain" onClick={() => open({ title: `${name} on ${row.instance.name}`, run })}>
          <span>{outcomeOf(run, run.model === row.instance.best?.model)}</span>{" "}
          <span className="hint time">{timeOf(run)}</span>
        </button>
      );
    };
    return { head, className: "number", cell };
  });
  return (
    <div className="comparison stack">
      <Listing
        label="Results by map"
        page={page && { ...page, nodes: rows }}
        problem={error}
        columns={[MAP, BEST, ...columns]}
        empty="No results yet."
        hint="A range is a result without proof: the least possible lies within it. Press a result for its details."
      />
      {opened && <Details {...opened} onClose={() => open(undefined)} />}
    </div>
  );
}

const MAP: Column<Row> = {
  head: "Map",
  cell: ({ instance: { id, name } }) => mapLink(`/instances/${id}`, name),
};

const BEST: Column<Row> = {
  head: "Best known, and first found by",
  cell: ({ instance: { best } }) => (
    <>
      <Cost {...best} />
      <div className="hint">
        {Object.entries({ layout: best?.foundBy, bound: best?.boundBy })
          .flatMap(([what, solver]) => (solver ? `${what}: ${solverName(solver)}` : []))
          .join(" · ")}
      </div>
    </>
  ),
};

function Details({ title, run, onClose }: { title: string; run: Measured; onClose: () => void }) {
  const { gap, solveMs, cpuMs, peakMemoryMiB, repetitions, history, model } = run;
  const facts = {
    Result: outcomeOf(run),
    "Only claimed": run.claimed && "An imported file says so, and nothing here confirms it.",
    Model: MODELS[model],
    "Gap to the best known": gap !== null && percent(gap),
    "Wall time": run.answeredFromStore ? "None: it was known before" : solveMs !== null && duration(solveMs),
    "CPU time": cpuMs !== null && duration(cpuMs),
    "Peak memory": peakMemoryMiB !== null && `${figure(Math.round(peakMemoryMiB))} MiB`,
    Repetitions: repetitions > 1 && `${figure(repetitions)}, of which this is the median`,
    Limits: limitsOf(run),
    Machine: run.machine,
    Ended: moment(run.finishedAt) + (run.imported ? " (imported)" : ""),
  };
  const known = Object.entries(facts).filter(([, value]) => value);
  return (
    <Dialog title={title} onClose={onClose}>
      <dl className="facts">
        {known.map(([name, value]) => (
          <div key={name}>
            <dt className="quiet">{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {history.length > 1 && <Chart plot={progressPlot(history, model)} height={170} />}
      <button onClick={onClose}>Close</button>
    </Dialog>
  );
}
