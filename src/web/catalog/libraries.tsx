/** The list of libraries and the view of one, with the forms that make and change them. */
import { useWindowEvent } from "@mantine/hooks";
import { useState } from "react";
import { Link } from "wouter";
import { refreshListings, request, useAction, useListing, useReadOnly } from "../client/queries.js";
import type { Generator, LibrarySummaryFragment } from "../generated/operations.js";
import { importFiles } from "../importing/Importer.js";
import { uploadText } from "../importing/ReadQuestion.js";
import { navigate } from "../parts/address.js";
import { FormButton, FormDialog } from "../parts/Dialog.js";
import { Field, type Fields, FileButton, Segments, Select } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { SaveButton } from "../parts/saving.js";
import { SolvedShare } from "../parts/Status.js";
import { Heading, Missing, Pending } from "../parts/views.js";
import { Comparison, RunChoice } from "./Comparison.js";
import { InstanceList } from "./InstanceList.js";
import { LibraryRun } from "./LibraryRun.js";
import { Pager, useFilter, usePage } from "./Listing.js";
import { Sharing } from "./Sharing.js";

const VIEWS = { "": "Maps", ranking: "Ranking", compare: "Compare runs", share: "Share" };

const GENERATORS: Record<Generator, string> = {
  RANDOM: "Random: lines between any two stations",
  BAND: "Band: a long corridor with few lines on each track",
  TREE: "Tree: a network that branches, without a loop",
  PLANAR: "Planar: a network with loops, where no tracks cross",
};
const NUMBERS = { pattern: String.raw`\s*\d+([,\s]+\d+)*[,\s]*`, title: "Whole numbers, such as 10, 20, 40" };

export function LibraryView({ id }: { id: string }) {
  const view = useFilter("view", VIEWS);
  const { data, error } = useListing("Library", { id });
  const isReadOnly = useReadOnly();
  // The user may be back from `uncross library run`.
  useWindowEvent("focus", () => refreshListings());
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
            <SolvedShare {...library} />
            {!isReadOnly && <LibraryRun libraryId={id} claimedCount={library.claimedCount} />}
          </div>
          <section>
            <div className="row">
              <Segments label="View" {...view} />
            </div>
            {view.value === "" && <InstanceList libraryId={id} />}
            {view.value === "ranking" && <Comparison id={id} name={library.name} />}
            {view.value === "compare" && <RunChoice id={id} name={library.name} />}
            {view.value === "share" && <Sharing id={id} />}
          </section>
        </>
      )}
    </div>
  );
}

function LibraryActions({ id, name, description }: LibrarySummaryFragment) {
  const { run, busy, error } = useAction();
  const load = async () => (await request("LibraryExport", { id })).library?.file;
  const rename = (fields: Fields) => request("UpdateLibrary", { input: { id, ...fields } });
  const question = `Delete the library “${name}”? Its maps stay: under Maps, search for its name.`;
  const remove = async () => {
    await request("DeleteLibrary", { id });
    navigate("/libraries", { replace: true });
  };
  return (
    <div>
      <div className="row" aria-busy={busy}>
        {!useReadOnly() && (
          <>
            <FileButton label="Add files" multiple onFiles={importFiles} />
            <Generate libraryId={id} />
            <FormButton label="Rename" title="Rename the library" deed="Save" onSubmit={rename}>
              <Field label="Name" name="name" defaultValue={name} required />
              <Field label="Description" name="description" defaultValue={description} />
            </FormButton>
            <button onClick={() => run(remove, question)}>Delete</button>
          </>
        )}
        <SaveButton file={{ name, ending: "library.json", load }}>Export</SaveButton>
      </div>
      <ProblemNote problem={error} />
    </div>
  );
}

function Generate({ libraryId }: { libraryId: string }) {
  const [generator, setGenerator] = useState<Generator>("RANDOM");
  const generate = (fields: Fields) => {
    const numbersIn = (name: string) => fields[name].match(/\d+/g)?.map(Number);
    const [lines = [], multiplicities, seeds] = ["lines", "multiplicities", "seeds"].map(numbersIn);
    return request("GenerateInstances", { input: { libraryId, generator, lines, multiplicities, seeds } });
  };
  return (
    <FormButton label="Generate" title="Generate maps" deed="Add to the library" onSubmit={generate}>
      <p className="quiet">One map is made for each combination. The same numbers give the same maps.</p>
      <Select label="Family" choices={GENERATORS} value={generator} onChange={setGenerator} />
      <Field label="Numbers of lines" name="lines" defaultValue="10, 20, 30" required {...NUMBERS} />
      <Field
        label="Most lines on one track"
        name="multiplicities"
        placeholder="As the family has it"
        {...NUMBERS}
      />
      <Field label="Seeds" name="seeds" defaultValue="1, 2, 3" {...NUMBERS} />
    </FormButton>
  );
}

async function create({ name, description }: Fields) {
  const { createLibrary } = await request("CreateLibrary", { input: { name, description } });
  navigate(`/libraries/${createLibrary.id}`);
}

export function LibrariesView() {
  const { data, error } = useListing("Libraries", usePage());
  const [file, setFile] = useState<File>();
  const importLibrary = async (chosen: File, name: string) => {
    const input = { fileId: await uploadText(chosen), name: name || undefined };
    navigate(`/libraries/${(await request("ImportLibrary", { input })).importLibrary.id}`);
  };
  return (
    <div className="page">
      <Heading title="Libraries" about="Collections of maps, with the best that is known about each.">
        <div className="row">
          <FileButton label="Import" onFiles={([chosen]) => setFile(chosen)} />
          <FormButton label="New library" className="primary" deed="Create" onSubmit={create}>
            <Field label="Name" name="name" required />
            <Field label="Description" name="description" />
          </FormButton>
        </div>
      </Heading>
      <ProblemNote problem={error} />
      {data?.libraries.nodes.length === 0 && <p className="empty quiet">No libraries yet.</p>}
      <div className="cards">
        {data?.libraries.nodes.map((library) => (
          <Link key={library.id} to={`/libraries/${library.id}`} className="card">
            <h2>{library.name}</h2>
            <p className="quiet description">{library.description}</p>
            <SolvedShare {...library} />
          </Link>
        ))}
      </div>
      {data && <Pager {...data.libraries} />}
      {file && (
        <FormDialog
          title={`Import ${file.name}`}
          deed="Import the library"
          onSubmit={({ name }) => importLibrary(file, name)}
          onClose={() => setFile(undefined)}
        >
          <p className="quiet">
            Its layouts and certificates are checked. A bound without one is shown as claimed.
          </p>
          <Field label="Name" name="name" placeholder="As in the file" />
        </FormDialog>
      )}
    </div>
  );
}
