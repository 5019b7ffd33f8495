/** Makes a map of a file: a new one, or the next version of an earlier one. */
import { type ComponentProps, useMemo, useState } from "react";
import { Link } from "wouter";
import type { MapDocument } from "../../maps/document.js";
import { request, useAnswer } from "../client/queries.js";
import { EDIT_SECTIONS, parseDocument } from "../editing/edits.js";
import { asSection, type Change, createMap, updateMap } from "../editing/storing.js";
import type { ImportInstanceInput } from "../generated/operations.js";
import { navigate, useParameter, withParameters } from "../parts/address.js";
import { Checkbox, toggled } from "../parts/fields.js";
import { useLeaving } from "../parts/hooks.js";
import { ProblemNote } from "../parts/notes.js";

/** What a map can take along to a newer file, with the sections that hold it. */
const PARTS: Record<string, readonly string[]> = {
  edits: EDIT_SECTIONS,
  order: ["keep"],
  positions: ["positions", "junctions", "courses"],
};

export type EarlierMap = ReturnType<typeof useEarlierMap>;

/** The map that a file is read for, if the address names one. */
export function useEarlierMap() {
  const [id, libraryId] = [useParameter("map"), useParameter("library")];
  const { data, error } = useAnswer("StoredMap", id ? { id } : undefined);
  const map = data?.map ?? undefined;
  const document = useMemo(() => parseDocument(map?.document), [map]);
  const [dropped, setDropped] = useState<string[]>([]);
  const carriedOver: Change = (document) => {
    const gone = dropped.flatMap((part) => PARTS[part]);
    return Object.fromEntries(Object.entries(document).filter(([section]) => !gone.includes(section)));
  };

  // Cancel, like any other way out of the view, ends the making.
  const signal = useLeaving();

  return {
    isLoading: id !== undefined && !data,
    error,
    map,
    document: carriedOver(document),
    /** Tells a draft for this map, as it stands, from all others. */
    draftName: map ? `${map.id} ${map.revision}` : "new",
    dropped,
    setDropped,
    /** Stores the map, and opens it while its lines are ordered. */
    async makeMap(input: ImportInstanceInput, edit: Change = (document) => document): Promise<void> {
      const made = (await request("ImportFile", { input: { ...input, libraryId } }, signal)).importInstance;
      const read = asSection(input.options ?? {});
      const change = (document: MapDocument) => ({ ...edit(carriedOver(document)), read });
      let id = map?.id;
      try {
        if (id) {
          const name = input.name ?? undefined;
          await updateMap(id, { change, settles: true, instanceId: made.id, name, signal });
        } else if (!libraryId) {
          ({ id } = await createMap(made, change({})));
          if (signal.aborted) await request("DeleteMap", { id });
        }
      } catch (error) {
        await request("DeleteInstance", { id: made.id });
        throw error;
      }
      signal.throwIfAborted();
      navigate(id ? `/maps/${id}` : `/instances/${made.id}`, { replace: true });
    },
  };
}

type Props = { earlier: EarlierMap; error?: Error | null; busy: boolean } & ComponentProps<"button">;

/** The foot of a panel of choices, with the button that makes the map. */
export function Closing({ earlier: { map, dropped, setDropped }, error, busy, children, ...button }: Props) {
  const [deed, doing] = map ? ["Update the map", "Updating the map…"] : ["Make the map", "Making the map…"];
  return (
    <section className="closing">
      {map && (
        <fieldset className="row">
          <legend>
            “<bdi>{map.name}</bdi>” keeps its
          </legend>
          {Object.keys(PARTS).map((part) => (
            <Checkbox
              key={part}
              label={part}
              checked={!dropped.includes(part)}
              onChange={(isKept) => setDropped(toggled(dropped, part, !isKept))}
            />
          ))}
        </fieldset>
      )}
      <ProblemNote problem={error} />
      <div className="field-and-button">
        <button className="primary" aria-busy={busy} {...button}>
          {children ?? (busy ? doing : deed)}
        </button>
        <Link className="button" to={map ? `/maps/${map.id}` : "/"} replace>
          Cancel
        </Link>
      </div>
      {map && (
        <p className="hint">
          <Link to={withParameters({ map: null })} replace>
            Make a separate map instead
          </Link>
        </p>
      )}
    </section>
  );
}
