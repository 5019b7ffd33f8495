import { Link } from "wouter";
import { useChange, useListing } from "../client/queries.js";
import { request } from "../client/request.js";
import { CancelJob, DeleteJob, Jobs, type JobsQuery, type JobState } from "../generated/operations.js";
import { useChoice, useParameter, useTitle } from "../parts/address.js";
import { ICONS, IconButton, Search, Segments } from "../parts/fields.js";
import { Heading } from "../parts/views.js";
import { ProblemNote } from "../parts/notes.js";
import { Cost, Status, statusOfJob } from "../parts/Status.js";
import { ALGORITHMS, duration, MODELS, moment, SOLVED_HINT } from "../parts/words.js";
import { isActive } from "../workbench/subject.js";
import { Pager, refilter, usePage } from "./Pager.js";
import { actionColumn, type Column, MapLink, Table } from "./Table.js";

const POLL_MS = 2000;
const SHOWN = { "": "All", active: "Active", done: "Done", stopped: "Stopped", failed: "Failed" };
const STATES: Record<keyof typeof SHOWN, JobState[] | undefined> = {
  "": undefined,
  active: ["QUEUED", "RUNNING"],
  done: ["SUCCEEDED"],
  stopped: ["CANCELLED"],
  failed: ["FAILED"],
};

type Row = JobsQuery["jobs"]["nodes"][number];

const timeOf = ({ progress }: Row) => (progress.elapsedMs ? duration(progress.elapsedMs) : "–");
const costOf = ({ model, progress }: Row) => (
  <Cost model={model} cost={progress.bestCost} lowerBound={progress.lowerBound} />
);
const statusOf = (job: Row) => <Status of={statusOfJob(job.state, job.solution?.status === "OPTIMAL")} />;

const COLUMNS: Column<Row>[] = [
  { head: "Map", cell: ({ id, instance }) => <MapLink to={`/jobs/${id}`} name={instance.name} /> },
  { head: "Model", className: "wide", cell: ({ model }) => MODELS[model] },
  { head: "Algorithm", className: "wide", cell: ({ algorithm }) => ALGORITHMS[algorithm] },
  { head: "Submitted", className: "wide", cell: ({ createdAt }) => moment(createdAt) },
  { head: "Time", className: "number wide", cell: timeOf },
  { head: "Result", className: "number cost", cell: costOf },
  { head: "Status", cell: statusOf },
];

export function JobsView() {
  useTitle("Jobs");
  const shown = useChoice("show", SHOWN) ?? "";
  const search = useParameter("search") ?? "";
  const filter = {
    search: search || undefined,
    states: STATES[shown],
    batchId: useParameter("batch"),
    instanceId: useParameter("instance"),
  };
  const { data, error } = useListing(Jobs, { filter, ...usePage() }, { refetchInterval: POLL_MS });
  const change = useChange();
  const scope = filter.batchId ? "one library run" : filter.instanceId && "one map";
  const about = scope ? (
    <>
      Those of {scope}. <Link to="/jobs">Show every job</Link>
    </>
  ) : (
    `Each is one solve of one map. ${SOLVED_HINT}`
  );
  const actions = ({ id, instance: { name }, ...job }: Row) => {
    const stop = () => change.make(() => request(CancelJob, { id }));
    const question = `Delete this job? “${name}” keeps its best result.`;
    const remove = () => change.make(() => request(DeleteJob, { id }), question);
    return (
      <>
        {isActive(job) && <IconButton label={`Stop the job on ${name}`} icon={ICONS.stop} onClick={stop} />}
        <IconButton label={`Delete the job on ${name}`} icon={ICONS.delete} onClick={remove} />
      </>
    );
  };
  const columns = [...COLUMNS, actionColumn(actions)];
  const find = (text: string) => refilter({ search: text }, { replace: true });
  return (
    <div className="page">
      <Heading title="Jobs" about={about} />
      <section>
        <div className="filters row">
          <Search label="Search jobs" hint="Search by the map’s name" value={search} onChange={find} />
          <Segments label="Show" choices={SHOWN} value={shown} onChange={(show) => refilter({ show })} />
        </div>
        <ProblemNote problem={change.error ?? error} />
        {data && <Table label="Jobs" rows={data.jobs.nodes} columns={columns} empty="No jobs here." />}
        {data && <Pager page={data.jobs} />}
      </section>
    </div>
  );
}
