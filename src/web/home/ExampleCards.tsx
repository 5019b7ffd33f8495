import { useLibraryNames } from "../client/libraryNames.js";
import { useQuery } from "../client/useLoaded.js";
import { Examples, Thumbnails } from "../generated/operations.js";
import { useImporter } from "../importing/Importer.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { useSystemTheme } from "../parts/useSystemTheme.js";
import { counted, KINDS } from "../parts/words.js";

export function ExampleCards() {
  const { importFiles } = useImporter();
  const { data, problem } = useQuery(Examples, {});
  const solved = useSolvedExamples(data?.examples.length);
  return (
    <>
      <ProblemNote problem={problem} />
      <div className="cards examples">
        {data?.examples.map(({ fileName, name, content }) => {
          const instance = solved?.find((other) => other.name === name);
          const svg = instance?.best?.solution.svg;
          return (
            <button
              key={fileName}
              className="card"
              onClick={() => importFiles([new File([content], fileName)])}
            >
              <span className="thumbnail">
                {svg && <img src={`data:image/svg+xml,${encodeURIComponent(svg)}`} alt="" />}
              </span>
              <strong>{name}</strong>
              <span className="quiet">
                {instance
                  ? `${KINDS[instance.kind]} · ${counted(instance.lineCount, "line")} · ${counted(instance.stationCount, "station")}`
                  : fileName}
              </span>
            </button>
          );
        })}
      </div>
    </>
  );
}

/** The pictures come from the library that the service starts with, for as long as it is kept. */
function useSolvedExamples(first: number | undefined) {
  const libraryId = useLibraryNames()?.find(({ name }) => name === "Examples")?.id;
  const options = { theme: useSystemTheme(), labels: false, legend: false, lineWidth: 8 };
  const variables = libraryId && first ? { libraryId, first, options } : undefined;
  return useQuery(Thumbnails, variables).data?.library?.instances.nodes;
}
