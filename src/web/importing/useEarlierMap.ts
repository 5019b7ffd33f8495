import { useEffect, useMemo, useState } from "react";
import type { MapDocument } from "../../maps/document.js";
import { useAnswer } from "../client/queries.js";
import { request } from "../client/request.js";
import { EDIT_SECTIONS, parseDocument } from "../editing/edits.js";
import { asSection, type Change, createMap, updateMap } from "../editing/storing.js";
import {
  DeleteInstance,
  DeleteMap,
  ImportFile,
  type ImportInstanceInput,
  StoredMap,
} from "../generated/operations.js";
import { navigate, useParameter } from "../parts/address.js";

/** What a map can take along to a newer file, with the sections that hold it. */
export const PARTS = {
  edits: EDIT_SECTIONS,
  order: ["keep"],
  positions: ["positions", "junctions", "courses"],
};

export type EarlierMap = ReturnType<typeof useEarlierMap>;

/** The map that a file is read for, if the address names one. */
export function useEarlierMap() {
  const [id, libraryId] = [useParameter("map"), useParameter("library")];
  const { data, error } = useAnswer(StoredMap, id ? { id } : undefined);
  const map = data?.map ?? undefined;
  const document = useMemo(() => parseDocument(map?.document), [map]);
  const [dropped, setDropped] = useState<string[]>([]);
  const carriedOver: Change = (document) => {
    const gone = Object.entries(PARTS).flatMap(([part, sections]) =>
      dropped.includes(part) ? sections : [],
    );
    return Object.fromEntries(Object.entries(document).filter(([section]) => !gone.includes(section)));
  };

  // Cancel, like any other way out of the view, ends the making.
  const [leaving] = useState(() => new AbortController());
  useEffect(() => () => leaving.abort(), [leaving]);
  const { signal } = leaving;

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
      const made = (await request(ImportFile, { input: { ...input, libraryId } }, { signal })).importInstance;
      const read = asSection(input.options ?? {});
      const change = (document: MapDocument) => ({ ...edit(carriedOver(document)), read });
      let path = `/instances/${made.id}`;
      try {
        if (map) {
          await updateMap(map.id, {
            change,
            settles: true,
            instanceId: made.id,
            name: input.name ?? undefined,
            signal,
          });
          path = `/maps/${map.id}`;
        } else if (!libraryId) {
          const { id } = await createMap(made, change({}));
          if (signal.aborted) await request(DeleteMap, { id });
          path = `/maps/${id}`;
        }
      } catch (error) {
        await request(DeleteInstance, { id: made.id });
        throw error;
      }
      signal.throwIfAborted();
      navigate(path, { replace: true });
    },
  };
}
