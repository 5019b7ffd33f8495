import { useLibraryNames } from "../client/libraryNames.js";
import { request } from "../client/request.js";
import { useLoaded, useQuery } from "../client/useLoaded.js";
import { ExamplePreview, Examples, type ExamplesQuery, Thumbnails } from "../generated/operations.js";
import { useImporter } from "../importing/Importer.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { bytesOf } from "../parts/saveFile.js";
import { useSystemTheme } from "../parts/useSystemTheme.js";
import { counted, KINDS } from "../parts/words.js";

/** Reading a feed takes the server a while, too long to do on each return to this view. */
const PREVIEWS = new Map<string, string | null>();

const useThumbnailOptions = () => ({ theme: useSystemTheme(), labels: false, legend: false, lineWidth: 8 });

export function ExampleCards() {
  const { data, problem } = useQuery(Examples, {});
  const solved = useSolvedExamples(data?.examples.length);
  return (
    <>
      <ProblemNote problem={problem} />
      <div className="cards examples">
        {data?.examples.map((example) => (
          <Card
            key={example.fileName}
            example={example}
            solved={solved?.find(({ name }) => name === example.name)}
          />
        ))}
      </div>
    </>
  );
}

interface CardProps {
  example: ExamplesQuery["examples"][number];
  solved: NonNullable<ReturnType<typeof useSolvedExamples>>[number] | undefined;
}

function Card({ example, solved }: CardProps) {
  const { importFiles } = useImporter();
  const { fileName, name, content, encoding } = example;
  const options = useThumbnailOptions();
  // A feed is in no library, so it is read for its picture.
  const isFeed = encoding === "BASE64";
  const preview = useLoaded(isFeed ? `${options.theme} ${fileName}` : undefined, async (key, signal) => {
    if (!PREVIEWS.has(key)) {
      const { inspect } = await request(
        ExamplePreview,
        { input: { content, encoding }, options },
        { signal },
      );
      PREVIEWS.set(key, inspect.preview);
    }
    return PREVIEWS.get(key);
  });
  const svg = solved?.best?.solution.svg ?? preview.data;
  let note = isFeed ? "GTFS timetable" : fileName;
  if (solved)
    note = `${KINDS[solved.kind]} · ${counted(solved.lineCount, "line")} · ${counted(solved.stationCount, "station")}`;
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

/** The pictures come from the library that the service starts with, for as long as it is kept. */
function useSolvedExamples(first: number | undefined) {
  const libraryId = useLibraryNames()?.find(({ name }) => name === "Examples")?.id;
  const options = useThumbnailOptions();
  const variables = libraryId && first ? { libraryId, first, options } : undefined;
  return useQuery(Thumbnails, variables).data?.library?.instances.nodes;
}
