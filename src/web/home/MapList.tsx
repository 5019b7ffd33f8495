import { Cost, Status, statusOfJob } from "../parts/Status.js";
import { Pager, refilter, usePage } from "../catalog/Pager.js";
import { type Column, MapLink, Table } from "../catalog/Table.js";
import { useListing } from "../client/queries.js";
import { Maps, type MapsQuery } from "../generated/operations.js";
import { useParameter } from "../parts/address.js";
import { Search } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { moment, sizeOf } from "../parts/words.js";

const COLUMNS: Column<MapsQuery["maps"]["nodes"][number]>[] = [
  { head: "Map", cell: ({ id, name }) => <MapLink to={`/maps/${id}`} name={name} /> },
  {
    head: "Size",
    className: "wide",
    cell: ({ instance }) => sizeOf(instance.lineCount, instance.stationCount),
  },
  { head: "Changed", className: "wide", cell: ({ updatedAt }) => moment(updatedAt) },
  { head: "Result", className: "number cost", cell: ({ job }) => <Cost {...job.solution} /> },
  {
    head: "Status",
    cell: ({ job }) => <Status of={statusOfJob(job.state, job.solution?.status === "OPTIMAL")} />,
  },
];

export function MapList() {
  const search = useParameter("search") ?? "";
  const { data, error } = useListing(Maps, { search, ...usePage() });
  const empty = search ? "No map matches." : "No maps yet.";
  return (
    <>
      <div className="filters row">
        <Search
          label="Search maps"
          value={search}
          onChange={(text) => refilter({ search: text }, { replace: true })}
        />
      </div>
      <ProblemNote problem={error} />
      {data && <Table label="Maps" rows={data.maps.nodes} columns={COLUMNS} empty={empty} />}
      {data && <Pager page={data.maps} />}
    </>
  );
}
