import { useState } from "react";
import { Link } from "wouter";
import { useListing } from "../client/queries.js";
import { request } from "../client/request.js";
import { CreateLibrary, ImportLibrary, Libraries } from "../generated/operations.js";
import { useImporter } from "../importing/Importer.js";
import { navigate, useTitle } from "../parts/address.js";
import { FormDialog } from "../parts/Dialog.js";
import { Field, FileButton } from "../parts/fields.js";
import { Heading } from "../parts/views.js";
import { ProblemNote } from "../parts/notes.js";
import { Pager, usePage } from "./Pager.js";
import { SolvedShare } from "./SolvedShare.js";

export function LibrariesView() {
  useTitle("Libraries");
  const { data, error } = useListing(Libraries, usePage());
  const [creating, setCreating] = useState(false);
  const [file, setFile] = useState<File>();
  const { uploadText } = useImporter();
  const importLibrary = async (chosen: File, name: string) => {
    const input = { fileId: await uploadText(chosen), name: name || undefined };
    navigate(`/libraries/${(await request(ImportLibrary, { input })).importLibrary.id}`);
  };
  return (
    <div className="page">
      <Heading title="Libraries" about="Collections of maps, with the best that is known about each.">
        <div className="row">
          <FileButton label="Import" onFiles={([chosen]) => setFile(chosen)} />
          <button className="primary" onClick={() => setCreating(true)}>
            New library
          </button>
        </div>
      </Heading>
      <ProblemNote problem={error} />
      {data?.libraries.nodes.length === 0 && <p className="empty quiet">No libraries yet.</p>}
      <div className="cards">
        {data?.libraries.nodes.map((library) => (
          <Link key={library.id} to={`/libraries/${library.id}`} className="card">
            <h2>{library.name}</h2>
            <p className="quiet description">{library.description}</p>
            <SolvedShare library={library} />
          </Link>
        ))}
      </div>
      {data && <Pager page={data.libraries} />}
      {file && (
        <FormDialog
          title={`Import ${file.name}`}
          deed="Import the library"
          onSubmit={(field) => importLibrary(file, field("name"))}
          onClose={() => setFile(undefined)}
        >
          <p className="quiet">
            Its layouts and certificates are checked. A bound without one is shown as claimed.
          </p>
          <Field label="Name" name="name" placeholder="As in the file" />
        </FormDialog>
      )}
      {creating && (
        <FormDialog
          title="New library"
          deed="Create"
          onSubmit={createLibrary}
          onClose={() => setCreating(false)}
        >
          <Field label="Name" name="name" required />
          <Field label="Description" name="description" />
        </FormDialog>
      )}
    </div>
  );
}

async function createLibrary(field: (name: string) => string) {
  const input = { name: field("name"), description: field("description") };
  navigate(`/libraries/${(await request(CreateLibrary, { input })).createLibrary.id}`);
}
