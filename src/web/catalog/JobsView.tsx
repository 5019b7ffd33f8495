import { Link } from "wouter";
import { type Answer, request, useChange, useListing } from "../client/queries.js";
import type { JobState } from "../generated/operations.js";
import { useParameter } from "../parts/address.js";
import { IconButton, ICONS, Segments } from "../parts/fields.js";
import { Cost, JobStatus } from "../parts/Status.js";
import { Heading } from "../parts/views.js";
import { ALGORITHMS, duration, MODELS, moment, SOLVED_HINT } from "../parts/words.js";
import { isActive } from "../workbench/subject.js";
import { type Column, Filters, Listing, mapLink, useFilter, usePage } from "./Listing.js";

const POLL_MS = 2000;
const SHOWN = { "": "All", active: "Active", done: "Done", stopped: "Stopped", failed: "Failed" };
const STATES: Partial<Record<keyof typeof SHOWN, JobState[]>> = {
  active: ["QUEUED", "RUNNING"],
  done: ["SUCCEEDED"],
  stopped: ["CANCELLED"],
  failed: ["FAILED"],
};

type Row = Answer<"Jobs">["jobs"]["nodes"][number];

const timeOf = ({ progress }: Row) => (progress.elapsedMs ? duration(progress.elapsedMs) : "–");
const costOf = ({ model, progress }: Row) => (
  <Cost model={model} cost={progress.bestCost} lowerBound={progress.lowerBound} />
);

const COLUMNS: Column<Row>[] = [
  { head: "Map", cell: ({ id, instance }) => mapLink(`/jobs/${id}`, instance.name) },
  { head: "Model", className: "wide", cell: ({ model }) => MODELS[model] },
  { head: "Algorithm", className: "wide", cell: ({ algorithm }) => ALGORITHMS[algorithm] },
  { head: "Submitted", className: "wide", cell: ({ createdAt }) => moment(createdAt) },
  { head: "Time", className: "number wide", cell: timeOf },
  { head: "Result", className: "number cost", cell: costOf },
  { head: "Status", cell: (job) => <JobStatus {...job} /> },
];

export function JobsView() {
  const shown = useFilter("show", SHOWN);
  const search = useParameter("search");
  const [batchId, instanceId] = [useParameter("batch"), useParameter("instance")];
  const filter = { search, batchId, instanceId, states: STATES[shown.value] };
  const { data, error } = useListing("Jobs", { filter, ...usePage() }, { refetchInterval: POLL_MS });
  const change = useChange();
  const scope = batchId ? "one library run" : instanceId && "one map";
  const about = scope ? (
    <>
      Those of {scope}. <Link to="/jobs">Show every job</Link>
    </>
  ) : (
    `Each is one solve of one map. ${SOLVED_HINT}`
  );
  const actions = ({ id, instance: { name }, ...job }: Row) => {
    const stop = () => change.make(() => request("CancelJob", { id }));
    const question = `Delete this job? “${name}” keeps its best result.`;
    const remove = () => change.make(() => request("DeleteJob", { id }), question);
    return (
      <>
        {isActive(job) && <IconButton label={`Stop the job on ${name}`} icon={ICONS.stop} onClick={stop} />}
        <IconButton label={`Delete the job on ${name}`} icon={ICONS.delete} onClick={remove} />
      </>
    );
  };
  const columns = [
    ...COLUMNS,
    { head: <span className="unseen">Actions</span>, className: "action number quiet", cell: actions },
  ];
  const problem = change.error ?? error;
  return (
    <div className="page">
      <Heading title="Jobs" about={about} />
      <section>
        <Filters label="Search jobs" hint="Search by the map’s name">
          <Segments label="Show" {...shown} />
        </Filters>
        <Listing label="Jobs" page={data?.jobs} problem={problem} columns={columns} empty="No jobs here." />
      </section>
    </div>
  );
}
