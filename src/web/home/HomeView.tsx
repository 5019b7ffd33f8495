import { Link } from "wouter";
import { type Column, Filters, Listing, mapLink, usePage } from "../catalog/Listing.js";
import { type Answer, polling, useAnswer, useListing } from "../client/queries.js";
import { importFiles } from "../importing/Importer.js";
import { useParameter, useTitle } from "../parts/address.js";
import { FileButton } from "../parts/fields.js";
import { useSystemTheme } from "../parts/hooks.js";
import { ProblemNote } from "../parts/notes.js";
import { bytesOf } from "../parts/saving.js";
import { Cost, JobStatus } from "../parts/Status.js";
import { KINDS, moment, sizeOf } from "../parts/words.js";
import { isActive } from "../workbench/subject.js";

const COLUMNS: Column<Answer<"Maps">["maps"]["nodes"][number]>[] = [
  { head: "Map", cell: ({ id, name }) => mapLink(`/maps/${id}`, name) },
  { head: "Size", className: "wide", cell: ({ instance }) => sizeOf(instance) },
  { head: "Changed", className: "wide", cell: ({ updatedAt }) => moment(updatedAt) },
  { head: "Result", className: "number cost", cell: ({ job }) => <Cost {...job.solution} /> },
  { head: "Status", cell: ({ job }) => <JobStatus {...job} /> },
];

const UNTIL_ORDERED = polling(({ maps }: Answer<"Maps">) => maps.nodes.some(({ job }) => isActive(job)));

export function HomeView() {
  useTitle(undefined);
  const { data, error } = useAnswer("Examples", {});
  const search = useParameter("search");
  const listed = useListing("Maps", { search, ...usePage() }, UNTIL_ORDERED);
  const empty = search ? "No map matches." : "No maps yet.";
  return (
    <div className="page">
      <div className="welcome columns">
        <div>
          <h1>Transit maps with every line in its best place</h1>
          <p className="quiet">
            Uncross orders the lines on shared tracks and draws the map. It proves that no order has fewer
            penalty points for crossings that are hard to follow or, if you prefer, fewer crossings.
          </p>
        </div>
        <div className="drop-zone">
          <strong>Drop a file anywhere</strong>
          <div className="quiet">A GTFS timetable, a spreadsheet, or routes from a GIS or OpenStreetMap</div>
          <div className="row">
            <FileButton label="Choose a file" className="primary" multiple onFiles={importFiles} />
            <Link to="/new" className="button">
              Type your lines
            </Link>
          </div>
        </div>
      </div>
      <section>
        <h2>Or try an example</h2>
        <ProblemNote problem={error} />
        <div className="cards examples">
          {data?.examples.map((example) => (
            <Card key={example.fileName} example={example} count={data.examples.length} />
          ))}
        </div>
      </section>
      <section>
        <h2>Your maps</h2>
        <Filters label="Search maps" />
        <Listing
          label="Maps"
          page={listed.data?.maps}
          problem={listed.error}
          columns={COLUMNS}
          empty={empty}
        />
        <p className="hint">
          What the API has stored is under <Link to="/instances">Instances</Link>.
        </p>
      </section>
    </div>
  );
}

function Card({ example, count }: { example: Answer<"Examples">["examples"][number]; count: number }) {
  const { fileName, name, content, encoding } = example;
  const options = { theme: useSystemTheme(), labels: false, legend: false, lineWidth: 8 };
  // The pictures come from the solved examples that the service starts with, for as long as they are kept.
  const stored = useAnswer("Thumbnails", { first: count, options }).data?.instances.nodes;
  const solved = stored?.find((instance) => instance.name === name);
  // A feed is in no library, so it is read for its picture. That takes too long to do on each return to this view.
  const isFeed = encoding === "BASE64";
  const feed = isFeed ? { input: { content, encoding }, options, draws: true } : undefined;
  const preview = useAnswer("Inspect", feed, { gcTime: Infinity }).data?.inspect.preview;
  const svg = solved?.best?.solution.svg ?? preview;
  let note = isFeed ? "GTFS timetable" : fileName;
  if (solved) note = `${KINDS[solved.kind]} · ${sizeOf(solved)}`;
  return (
    <button className="card" onClick={() => importFiles([new File([bytesOf(example)], fileName)])}>
      <span className="thumbnail">
        {svg && <img src={`data:image/svg+xml,${encodeURIComponent(svg)}`} alt="" />}
      </span>
      <strong>{name}</strong>
      <span className="quiet">{note}</span>
    </button>
  );
}
