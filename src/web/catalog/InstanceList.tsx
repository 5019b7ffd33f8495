import { useListing } from "../client/queries.js";
import { type InstanceOrder, type InstancePageFragment, Instances } from "../generated/operations.js";
import { useChoice, useParameter } from "../parts/address.js";
import { Search, Segments, Select } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { Cost, Status } from "../parts/Status.js";
import { counted, figure, KINDS, SOLVED_HINT } from "../parts/words.js";
import { Pager, refilter, usePage } from "./Pager.js";
import { type Column, MapLink, Table } from "./Table.js";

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
    <MapLink to={`/instances/${id}`} name={name} />{" "}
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
  const search = useParameter("search") ?? "";
  const choices: Partial<typeof SHOWN_OF_ALL> = libraryId ? SHOWN : SHOWN_OF_ALL;
  const shown = useChoice("show", SHOWN_OF_ALL) ?? "";
  const sort = useChoice("sort", SORTS) ?? "";
  const filter = {
    search: search || undefined,
    ...FILTERS[shown],
    ...(!libraryId && {
      latest: true,
      inMap: false,
      withoutTags: search || shown === "loose" ? [] : OTHERS_MAPS,
    }),
  };
  const scope = { libraryId: libraryId ?? "", inLibrary: libraryId !== undefined };
  const { data, error } = useListing(Instances, { ...scope, filter, orderBy: ORDERS[sort], ...usePage() });
  const page = (data?.library ?? data)?.instances;
  const find = (text: string) => refilter({ search: text }, { replace: true });
  const empty = search || shown ? "No map matches." : "No maps yet.";
  return (
    <>
      <div className="filters row">
        <Search label="Search maps" hint="Search by name, tag or source" value={search} onChange={find} />
        <Segments label="Show" choices={choices} value={shown} onChange={(show) => refilter({ show })} />
        <Select label="Sort" choices={SORTS} value={sort} onChange={(next) => refilter({ sort: next })} />
      </div>
      <ProblemNote problem={error} />
      {page && <Table label="Maps" rows={page.nodes} columns={COLUMNS} empty={empty} />}
      {!!page?.nodes.length && <p className="hint">{SOLVED_HINT}</p>}
      {page && <Pager page={page} />}
    </>
  );
}
