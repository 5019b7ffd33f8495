import { useState } from "react";
import { Link } from "wouter";
import { useListing } from "../client/queries.js";
import { request } from "../client/request.js";
import { CreateLibrary, ImportLibrary, Libraries } from "../generated/operations.js";
import { uploadText } from "../importing/ReadQuestion.js";
import { navigate } from "../parts/address.js";
import { FormButton, FormDialog } from "../parts/Dialog.js";
import { Field, type Fields, FileButton } from "../parts/fields.js";
import { ProblemNote } from "../parts/notes.js";
import { SolvedShare } from "../parts/Status.js";
import { Heading } from "../parts/views.js";
import { Pager, usePage } from "./Listing.js";

async function create({ name, description }: Fields) {
  const { createLibrary } = await request(CreateLibrary, { input: { name, description } });
  navigate(`/libraries/${createLibrary.id}`);
}

export function LibrariesView() {
  const { data, error } = useListing(Libraries, usePage());
  const [file, setFile] = useState<File>();
  const importLibrary = async (chosen: File, name: string) => {
    const input = { fileId: await uploadText(chosen), name: name || undefined };
    navigate(`/libraries/${(await request(ImportLibrary, { input })).importLibrary.id}`);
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
