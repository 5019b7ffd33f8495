import { useQuery } from "@tanstack/react-query";
import { Link } from "wouter";
import { refreshListings, request, useAction } from "../client/queries.js";
import { uploadFile } from "../client/transport.js";
import { sourcesOf } from "../importing/sources.js";
import { isTyped } from "../importing/typedLines.js";
import { navigate, withParameters } from "../parts/address.js";
import { Entry, FileButton, orNone, Select } from "../parts/fields.js";
import { ProblemNote, Warnings } from "../parts/notes.js";
import { sentence } from "../parts/words.js";
import type { Bench } from "./useWorkbench.js";

export function SourceTab(bench: Bench) {
  const { file, reading, warnings } = bench.source;
  const typed = file && isTyped(file.name);
  const { run, busy, error } = useAction();
  const readAt = async (path: string) =>
    navigate(withParameters({ map: (await bench.keeping.asMap()).id }, path));
  const replace = async (newer: File[]) => readAt(`/files/${await uploadFile((await sourcesOf(newer))[0])}`);
  return (
    <>
      <section aria-label="Data">
        <h2>{file && !typed ? file.name : "The data"}</h2>
        <p className="hint">The map can keep its edits, its order and its positions.</p>
        <div className="row">
          {file && (
            <button onClick={() => run(() => readAt(typed ? `/new?file=${file.id}` : `/files/${file.id}`))}>
              {typed ? "Change the typed lines" : "Change what is read"}
            </button>
          )}
          <FileButton
            label={busy ? "Sending…" : "Use a newer file"}
            multiple
            onFiles={(newer) => run(() => replace(newer))}
          />
        </div>
        <ProblemNote problem={error} />
        {reading && <p className="hint">{sentence(reading)}</p>}
        <Warnings title="from reading it" warnings={warnings} open />
      </section>
      <About {...bench} />
    </>
  );
}

async function librariesAfter(after: string | null): Promise<{ id: string; name: string }[]> {
  const { nodes, pageInfo } = (await request("Libraries", { after })).libraries;
  return pageInfo.hasNextPage ? [...nodes, ...(await librariesAfter(pageInfo.endCursor))] : nodes;
}

function About({ map, instance, source: { source }, keeping }: Bench) {
  const { id, name } = map ?? instance;
  const { library } = instance;
  const libraries = useQuery({ queryKey: ["Libraries"], queryFn: () => librariesAfter(null), enabled: !map });
  const { run, error } = useAction();
  const update = (changes: { name?: string; libraryId?: string | null }) =>
    run(() => request("UpdateInstance", { input: { id, ...changes } }).then(() => refreshListings()));
  const question = `Delete “${name}” with its history and results?`;
  const remove = async () => {
    await request(map ? "DeleteMap" : "DeleteInstance", { id });
    navigate(library ? `/libraries/${library.id}` : "/", { replace: true });
  };
  return (
    <section aria-label="Name and library">
      <div className="pairs">
        <Entry
          label="Name in lists"
          value={name}
          required
          onCommit={map ? keeping.rename : (text) => update({ name: text })}
        />
        {!map && libraries.data && (
          <Select
            label="Library"
            choices={orNone("None", libraries.data)}
            value={library?.id ?? ""}
            onChange={(libraryId) => update({ libraryId: libraryId || null })}
          />
        )}
        <button onClick={() => run(remove, question)}>Delete {map ? "map" : "instance"}</button>
      </div>
      <ProblemNote problem={error} />
      {source && <p className="hint">Source: {source}</p>}
      <p className="hint" hidden={!!map}>
        <Link to={`/jobs?instance=${id}`}>Its jobs</Link>
        {library && " · "}
        {library && <Link to={`/libraries/${library.id}`}>{library.name}</Link>}
      </p>
    </section>
  );
}
