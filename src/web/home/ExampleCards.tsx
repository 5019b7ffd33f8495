import { useAnswer } from "../client/queries.js";
import { Examples, type ExamplesQuery, Inspect, Thumbnails } from "../generated/operations.js";
import { useImporter } from "../importing/Importer.js";
import { ProblemNote } from "../parts/notes.js";
import { bytesOf } from "../parts/saving.js";
import { useSystemTheme } from "../parts/hooks.js";
import { KINDS, sizeOf } from "../parts/words.js";

export function ExampleCards() {
  const { data, error } = useAnswer(Examples, {});
  return (
    <>
      <ProblemNote problem={error} />
      <div className="cards examples">
        {data?.examples.map((example) => (
          <Card key={example.fileName} example={example} count={data.examples.length} />
        ))}
      </div>
    </>
  );
}

function Card({ example, count }: { example: ExamplesQuery["examples"][number]; count: number }) {
  const { importFiles } = useImporter();
  const { fileName, name, content, encoding } = example;
  const options = { theme: useSystemTheme(), labels: false, legend: false, lineWidth: 8 };
  // The pictures come from the solved examples that the service starts with, for as long as they are kept.
  const stored = useAnswer(Thumbnails, { first: count, options }).data?.instances.nodes;
  const solved = stored?.find((instance) => instance.name === name);
  // A feed is in no library, so it is read for its picture. That takes too long to do on each return to this view.
  const isFeed = encoding === "BASE64";
  const feed = isFeed ? { input: { content, encoding }, options, draws: true } : undefined;
  const preview = useAnswer(Inspect, feed, { gcTime: Infinity }).data?.inspect.preview;
  const svg = solved?.best?.solution.svg ?? preview;
  let note = isFeed ? "GTFS timetable" : fileName;
  if (solved) note = `${KINDS[solved.kind]} · ${sizeOf(solved.lineCount, solved.stationCount)}`;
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
