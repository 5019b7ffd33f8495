import { useLibraryNames } from "../client/libraryNames.js";
import { request } from "../client/request.js";
import { useAction } from "../client/useAction.js";
import { DeleteInstance, type InstanceDetailsFragment, UpdateInstance } from "../generated/operations.js";
import { Link, navigate } from "../parts/address.js";
import { Field, submitting } from "../parts/fields.js";
import { ProblemNote } from "../parts/ProblemNote.js";
import { counted, figure, KINDS, sentence } from "../parts/words.js";

export function Heading({ instance }: { instance: InstanceDetailsFragment }) {
  const { name, kind, stationCount, lineCount, multiplicity, warnings } = instance;
  return (
    <div className="heading">
      <h1>{name || "Unnamed"}</h1>
      <p className="quiet">
        {KINDS[kind]} · {counted(stationCount, "station")} · {counted(lineCount, "line")}, up to{" "}
        {figure(multiplicity)} a track
      </p>
      {warnings.length > 0 && (
        <details className="warnings">
          <summary>{counted(warnings.length, "warning")} from the import</summary>
          <ul tabIndex={0} aria-label="Warnings">
            {warnings.map((warning, index) => (
              <li key={index}>{sentence(warning)}</li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}

export function About({ instance, onEdited }: { instance: InstanceDetailsFragment; onEdited: () => void }) {
  const { id, name, source, library } = instance;
  const libraries = useLibraryNames();
  const { run, problem } = useAction();
  const save = async (field: (name: string) => string) => {
    await request(UpdateInstance, {
      input: { id, name: field("name"), libraryId: field("library") || null },
    });
    onEdited();
  };
  const remove = async () => {
    if (!confirm(`Delete “${name}” with its jobs and results?`)) return;
    await request(DeleteInstance, { id });
    navigate(library ? `/libraries/${library.id}` : "/", { replace: true });
  };
  return (
    <details>
      <summary>Name, library and jobs</summary>
      {libraries && (
        <form className="pairs" onSubmit={submitting((field) => run(() => save(field)))}>
          <Field label="Name">
            <input name="name" defaultValue={name} required />
          </Field>
          <Field label="Library">
            <select name="library" defaultValue={library?.id}>
              <option value="">None</option>
              {libraries.map((other) => (
                <option key={other.id} value={other.id}>
                  {other.name}
                </option>
              ))}
            </select>
          </Field>
          <button>Save</button>
          <button type="button" onClick={() => run(remove)}>
            Delete map
          </button>
        </form>
      )}
      <ProblemNote problem={problem} />
      {source && <p className="hint">Source: {source}</p>}
      <p className="row">
        <Link to={`/jobs?instance=${id}`}>Its jobs</Link>
        {library && <Link to={`/libraries/${library.id}`}>{library.name}</Link>}
      </p>
    </details>
  );
}
