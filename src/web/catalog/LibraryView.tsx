import { request } from "../client/request.js";
import { useAction } from "../client/useAction.js";
import { useQuery } from "../client/useLoaded.js";
import { useWatched, type Watchable } from "../client/useWatched.js";
import {
  Batch,
  type BatchDetailsFragment,
  BatchUpdated,
  DeleteLibrary,
  Library,
  LibraryComparison,
  LibraryExport,
  type LibrarySummaryFragment,
} from "../generated/operations.js";
import { useImporter } from "../importing/Importer.js";
import { navigate, useParameter, useTitle } from "../parts/address.js";
import { FileButton } from "../parts/fields.js";
import { Missing, Pending } from "../parts/Pending.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { saveFile } from "../parts/saveFile.js";
import { InstanceList } from "./InstanceList.js";
import { LibraryRun } from "./LibraryRun.js";
import { SolvedShare } from "./SolvedShare.js";

const BATCH: Watchable<BatchDetailsFragment> = {
  query: Batch,
  subscription: BatchUpdated,
  hasEnded: (batch) => batch.finished,
};

export function LibraryView({ id }: { id: string }) {
  const batch = useWatched(BATCH, useParameter("batch")).value ?? undefined;
  const revision = `${useImporter().imported} ${batch?.fraction ?? ""}`;
  const { data, problem } = useQuery(Library, { id }, revision);
  useTitle(data?.library?.name);
  if (!data) return <Pending problem={problem} />;
  const { library } = data;
  if (!library) return <Missing what="library" />;
  return (
    <div className="page">
      <div className="page-head">
        <div>
          <h1>{library.name}</h1>
          <p className="quiet">{library.description}</p>
        </div>
        <LibraryActions library={library} />
      </div>
      {library.instanceCount === 0 ? (
        <p className="empty">Drop files anywhere on this page to add them.</p>
      ) : (
        <>
          <div className="library-run">
            <SolvedShare library={library} />
            <LibraryRun libraryId={id} batch={batch} />
          </div>
          <section>
            <InstanceList libraryId={id} revision={revision} />
          </section>
        </>
      )}
    </div>
  );
}

function LibraryActions({ library: { id, name } }: { library: LibrarySummaryFragment }) {
  const { importFiles } = useImporter();
  const { run, busy, problem } = useAction();
  const download = async (operation: typeof LibraryExport, extension: string) => {
    const { library } = await request(operation, { id });
    if (!library) throw new Error("This library has been deleted.");
    saveFile(name, extension, new Blob([library.file]));
  };
  const remove = async () => {
    if (!confirm(`Delete the library “${name}”? Its maps are kept.`)) return;
    await request(DeleteLibrary, { id });
    navigate("/libraries", { replace: true });
  };
  return (
    <div>
      <div className="row" aria-busy={busy}>
        <FileButton label="Add files" multiple onFiles={importFiles} />
        <button onClick={() => run(() => download(LibraryExport, "library.json"))}>Export</button>
        <button onClick={() => run(() => download(LibraryComparison, "csv"))}>Comparison CSV</button>
        <button onClick={() => run(remove)}>Delete</button>
      </div>
      <ProblemNote problem={problem} />
    </div>
  );
}
