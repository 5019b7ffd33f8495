/** What a paper, its referees and its co-authors need of a library. */
import { useState } from "react";
import { BASE } from "../client/base.js";
import { request, useChange, useListing, useReadOnly } from "../client/queries.js";
import { uploadText } from "../importing/ReadQuestion.js";
import { Field, FileButton, ICONS, IconButton, submitting } from "../parts/fields.js";
import { ProblemNote, Warnings } from "../parts/notes.js";
import { counted, moment } from "../parts/words.js";

export function Sharing({ id }: { id: string }) {
  const { data, error } = useListing("LibrarySharing", { id });
  const isReadOnly = useReadOnly();
  if (!data?.library) return <ProblemNote problem={error} />;
  return (
    <div className="sharing stack">
      <section>
        <h2>Cite it</h2>
        <p className="quiet">
          This digest changes with the library’s problems, and not with their names, results or runs.
        </p>
        <p>
          <code className="whole">{data.library.digest}</code>
        </p>
      </section>
      {!isReadOnly && <Links id={id} keys={data.library.keys} />}
      {!isReadOnly && <Merge id={id} />}
    </div>
  );
}

function Links({ id, keys }: { id: string; keys: { id: string; label: string; createdAt: string }[] }) {
  const [made, setMade] = useState<string>();
  const change = useChange();
  const create = async (label: string) =>
    setMade((await request("CreateLibraryKey", { libraryId: id, label })).createLibraryKey);
  const revoke = (keyId: string) =>
    change.make(() => request("RevokeLibraryKey", { id: keyId }), "Revoke this link? It then opens nothing.");
  return (
    <section>
      <h2>Let a referee read it</h2>
      <p className="quiet">
        A link opens this library’s maps, results and certificates to whoever can reach this server. It
        changes nothing, and opens nothing else.
      </p>
      <form className="row" onSubmit={submitting(({ label }) => change.make(() => create(label)))}>
        <Field label="For whom" name="label" />
        <button>Make a read-only link</button>
      </form>
      <ProblemNote problem={change.error} />
      {made && keys.some((key) => made.startsWith(key.id)) && (
        <p className="note" role="status">
          Copy it now, as it is shown only once:{" "}
          <code className="whole">{`${location.origin}${BASE}/libraries/${id}#key=${made}`}</code>
        </p>
      )}
      <ul>
        {keys.map((key) => (
          <li key={key.id} className="bar">
            {key.label || key.id} <span className="hint">{moment(key.createdAt)}</span>
            <IconButton
              label={`Revoke the link for ${key.label || key.id}`}
              icon={ICONS.delete}
              onClick={() => revoke(key.id)}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}

function Merge({ id }: { id: string }) {
  const [merged, setMerged] = useState<{ addedRuns: number; skippedInstances: string[] }>();
  const change = useChange();
  const merge = async (file: File) => {
    setMerged(undefined);
    const input = { libraryId: id, fileId: await uploadText(file) };
    setMerged((await request("MergeLibrary", { input })).mergeLibrary);
  };
  const skipped = merged?.skippedInstances.map(
    (name) => `“${name}” is not in this library, and was left out.`,
  );
  return (
    <section>
      <h2>Add a co-author’s runs</h2>
      <p className="quiet">
        They import your export, run on it, and export it again. No result is added twice.
      </p>
      <div className="row">
        <FileButton
          label={change.busy ? "Merging…" : "Merge an export"}
          onFiles={([file]) => change.make(() => merge(file))}
        />
      </div>
      <ProblemNote problem={change.error} />
      <p role="status">{merged && `Added ${counted(merged.addedRuns, "result")}.`}</p>
      <Warnings title="on the merge" warnings={skipped ?? []} open />
    </section>
  );
}
