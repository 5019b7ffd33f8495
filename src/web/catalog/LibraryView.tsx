import { useWindowEvent } from "@mantine/hooks";
import { useState } from "react";
import { refreshListings, useAction, useListing, useReadOnly } from "../client/queries.js";
import { request } from "../client/request.js";
import {
  DeleteLibrary,
  Library,
  LibraryExport,
  type LibrarySummaryFragment,
  UpdateLibrary,
} from "../generated/operations.js";
import { useImporter } from "../importing/Importer.js";
import { navigate, useChoice, useTitle } from "../parts/address.js";
import { FormDialog } from "../parts/Dialog.js";
import { Field, FileButton, Segments } from "../parts/fields.js";
import { Heading, Missing, Pending } from "../parts/views.js";
import { ProblemNote } from "../parts/notes.js";
import { SaveButton } from "../parts/saving.js";
import { Comparison } from "./Comparison.js";
import { GenerateDialog } from "./GenerateDialog.js";
import { InstanceList } from "./InstanceList.js";
import { LibraryRun } from "./LibraryRun.js";
import { refilter } from "./Pager.js";
import { RunChoice } from "./RunChoice.js";
import { Sharing } from "./Sharing.js";
import { SolvedShare } from "./SolvedShare.js";

const VIEWS = { "": "Maps", ranking: "Ranking", compare: "Compare runs", share: "Share" };

export function LibraryView({ id }: { id: string }) {
  const view = useChoice("view", VIEWS) ?? "";
  const { data, error } = useListing(Library, { id });
  const isReadOnly = useReadOnly();
  // The user may be back from `uncross library run`.
  useWindowEvent("focus", () => refreshListings());
  useTitle(data?.library?.name);
  if (!data) return <Pending problem={error} />;
  const { library } = data;
  if (!library) return <Missing what="library" />;
  return (
    <div className="page">
      <Heading title={library.name} about={library.description}>
        <LibraryActions {...library} />
      </Heading>
      {library.instanceCount === 0 ? (
        <p className="empty quiet">
          {isReadOnly ? "No maps yet." : "Drop files anywhere on this page to add them, or generate some."}
        </p>
      ) : (
        <>
          <div className="library-run card stack">
            <SolvedShare library={library} />
            {!isReadOnly && <LibraryRun libraryId={id} claimedCount={library.claimedCount} />}
          </div>
          <section>
            <div className="row">
              <Segments label="View" choices={VIEWS} value={view} onChange={(view) => refilter({ view })} />
            </div>
            {view === "" && <InstanceList libraryId={id} />}
            {view === "ranking" && <Comparison id={id} name={library.name} />}
            {view === "compare" && <RunChoice id={id} name={library.name} />}
            {view === "share" && <Sharing id={id} />}
          </section>
        </>
      )}
    </div>
  );
}

function LibraryActions({ id, name, description }: LibrarySummaryFragment) {
  const [dialog, setDialog] = useState<"generate" | "rename">();
  const close = () => setDialog(undefined);
  const { importFiles } = useImporter();
  const { run, busy, error } = useAction();
  const load = async () => (await request(LibraryExport, { id })).library?.file;
  const rename = (field: (name: string) => string) =>
    request(UpdateLibrary, { input: { id, name: field("name"), description: field("description") } });
  const remove = async () => {
    if (!confirm(`Delete the library “${name}”? Its maps stay: under Maps, search for its name.`)) return;
    await request(DeleteLibrary, { id });
    navigate("/libraries", { replace: true });
  };
  return (
    <div>
      <div className="row" aria-busy={busy}>
        {!useReadOnly() && (
          <>
            <FileButton label="Add files" multiple onFiles={importFiles} />
            <button onClick={() => setDialog("generate")}>Generate</button>
            <button onClick={() => setDialog("rename")}>Rename</button>
            <button onClick={() => run(remove)}>Delete</button>
          </>
        )}
        <SaveButton file={{ name, ending: "library.json", load }}>Export</SaveButton>
      </div>
      <ProblemNote problem={error} />
      {dialog === "generate" && <GenerateDialog libraryId={id} onClose={close} />}
      {dialog === "rename" && (
        <FormDialog title="Rename the library" deed="Save" onSubmit={rename} onClose={close}>
          <Field label="Name" name="name" defaultValue={name} required />
          <Field label="Description" name="description" defaultValue={description} />
        </FormDialog>
      )}
    </div>
  );
}
