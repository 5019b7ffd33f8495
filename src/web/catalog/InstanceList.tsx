import { useListing } from "../client/queries.js";
import type { InstanceOrder, InstancePageFragment } from "../generated/operations.js";
import { useParameter } from "../parts/address.js";
import { Segments, Select } from "../parts/fields.js";
import { Cost, Status } from "../parts/Status.js";
import { Heading } from "../parts/views.js";
import { counted, figure, KINDS, SOLVED_HINT } from "../parts/words.js";
import { type Column, Filters, Listing, mapLink, useFilter, usePage } from "./Listing.js";

const SHOWN = { "": "All", solved: "Solved", open: "Open" };
const FILTERS = { "": {}, solved: { solved: true }, open: { solved: false }, loose: { inLibrary: false } };
const SORTS = { "": "Newest", name: "Name", stations: "Most stations", lines: "Most lines" };
const ORDERS: Record<keyof typeof SORTS, InstanceOrder> = {
  "": { field: "CREATED_AT", direction: "DESC" },
  name: { field: "NAME", direction: "ASC" },
  stations: { field: "STATION_COUNT", direction: "DESC" },
  lines: { field: "LINE_COUNT", direction: "DESC" },
};

/** A deleted library leaves its maps in none. */
const SHOWN_OF_ALL = { ...SHOWN, loose: "In no library" };

/** Unless they are asked for, those that came with the service or from a generator are left to their libraries. */
const OTHERS_MAPS = ["example", "generated"];

type Row = InstancePageFragment["nodes"][number];

/** As on the map's own page. A network's default model would leave its pins aside. */
const bestOf = ({ pinCount, best, bestWithPins }: Row) => (pinCount > 0 ? bestWithPins : best);

const nameOf = ({ id, name, pinCount, edits }: Row) => (
  <>
    {mapLink(`/instances/${id}`, name)}{" "}
    {pinCount > 0 && <span className="quiet">· {counted(pinCount, "pin")}</span>}
    {edits && <span className="quiet"> · edited</span>}
  </>
);

const COLUMNS: Column<Row>[] = [
  { head: "Map", cell: nameOf },
  { head: "Kind", className: "wide", cell: ({ kind }) => KINDS[kind] },
  { head: "Stations", className: "number wide", cell: ({ stationCount }) => figure(stationCount) },
  { head: "Lines", className: "number wide", cell: ({ lineCount }) => figure(lineCount) },
  { head: "Most on a track", className: "number wide", cell: ({ multiplicity }) => figure(multiplicity) },
  { head: "Result", className: "number cost", cell: (row) => <Cost {...bestOf(row)} /> },
  { head: "Status", cell: (row) => <Status of={bestOf(row)?.solved ? "solved" : "open"} /> },
];

/** The instances of a library, or of the whole workspace. */
export function InstanceList({ libraryId }: { libraryId?: string }) {
  const search = useParameter("search");
  const shown = useFilter<keyof typeof FILTERS>("show", libraryId ? SHOWN : SHOWN_OF_ALL);
  const sort = useFilter("sort", SORTS);
  const withoutTags = search || shown.value === "loose" ? [] : OTHERS_MAPS;
  const scope = libraryId ? {} : { latest: true, inMap: false, withoutTags };
  const { data, error } = useListing("Instances", {
    libraryId: libraryId ?? "",
    inLibrary: libraryId !== undefined,
    filter: { search, ...FILTERS[shown.value], ...scope },
    orderBy: ORDERS[sort.value],
    ...usePage(),
  });
  const page = (data?.library ?? data)?.instances;
  const empty = search || shown.value ? "No map matches." : "No maps yet.";
  return (
    <>
      <Filters label="Search maps" hint="Search by name, tag or source">
        <Segments label="Show" {...shown} />
        <Select label="Sort" {...sort} />
      </Filters>
      <Listing label="Maps" page={page} problem={error} columns={COLUMNS} empty={empty} hint={SOLVED_HINT} />
    </>
  );
}

export function InstancesView() {
  const about = "What the API and libraries have stored. Editing one makes a map of it.";
  return (
    <div className="page">
      <Heading title="Instances" about={about} />
      <InstanceList />
    </div>
  );
}
