/** How a document reaches the service, and how its sections are spelt in GraphQL. */
import { withoutNulls } from "../../core/model/collections.js";
import { enumName } from "../../core/model/optionRules.js";
import { checkMap, type Look, type MapDocument, type SolveChoices } from "../../maps/document.js";
import { hasCode } from "../client/problem.js";
import { request } from "../client/queries.js";
import type {
  Algorithm,
  DrawOptions,
  MapDetailsFragment,
  Model,
  ReadOptionsInput,
} from "../generated/operations.js";
import { forPins, parseDocument } from "./edits.js";

export type Change = (document: MapDocument) => MapDocument;

/** A map's document at one revision. */
export interface Revision {
  revision: number;
  text: string;
  document: MapDocument;
}

/** The keys whose values are enums in GraphQL. */
const ENUMS = ["model", "algorithm", "group", "colors", "style", "theme", "names"];

const respelt = (section: object, respell: (word: string) => string): object =>
  Object.fromEntries(
    Object.entries<unknown>(withoutNulls({ ...section })).map(([key, value]) => [
      key,
      ENUMS.includes(key) ? respell(value as string) : value,
    ]),
  );

export const asSection = (input: object) => respelt(input, (word) => word.toLowerCase().replaceAll("_", "-"));

const asInput = (section = {}) => respelt(section, enumName);

export const drawOptionsOf = (look?: Look): DrawOptions => asInput(look);

export const readOptionsOf = ({ read }: MapDocument): ReadOptionsInput => asInput(read);

type Goal = Omit<SolveChoices, "model" | "algorithm"> & { model?: Model; algorithm?: Algorithm };

export const goalOf = ({ solve }: MapDocument): Goal => asInput(solve);

export async function createMap(source: { id: string; pinCount: number }, given: MapDocument, name?: string) {
  const pinned = source.pinCount > 0 && !given.solve?.model ? forPins(given) : given;
  const document = JSON.stringify(checkMap(pinned));
  return (await request("CreateMap", { input: { instanceId: source.id, name, document } })).map;
}

/** Starts again when another tab or program has made a revision in between. */
async function pastConflicts<Result>(attempt: (isFirst: boolean) => Promise<Result>): Promise<Result> {
  for (let isFirst = true; ; isFirst = false) {
    try {
      return await attempt(isFirst);
    } catch (error) {
      if (!hasCode(error, "REVISION_CONFLICT")) throw error;
    }
  }
}

/** A settled document also has the order and the positions on show. */
export const fetchRevision = (id: string, settled: boolean, signal?: AbortSignal): Promise<Revision> =>
  pastConflicts(async () => {
    const { map } = await request("MapText", { id, settled }, signal);
    if (!map) throw new Error("This map has been deleted.");
    const text = map.settledDocument ?? map.document ?? "{}";
    return { revision: map.revision, text, document: parseDocument(text) };
  });

export interface Update {
  change?: Change;
  /** Makes the change on the settled document, so that the rest of the map stays put. */
  settles?: boolean;
  name?: string;
  instanceId?: string;
  /** Saves asking for the document, if it is still the latest. */
  atHand?: Revision;
  signal?: AbortSignal;
}

export function updateMap(id: string, update: Update): Promise<MapDetailsFragment> {
  const { change, settles = false, atHand, signal, ...others } = update;
  return pastConflicts(async (isFirst) => {
    const { revision, document } = isFirst && atHand ? atHand : await fetchRevision(id, settles, signal);
    const input = { id, revision, document: change && JSON.stringify(checkMap(change(document))), ...others };
    return (await request("UpdateMap", { input }, signal)).map;
  });
}
