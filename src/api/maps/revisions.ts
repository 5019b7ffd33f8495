// Each revision of a map gets an instance of its own: the source with the document's edits. The job and the schematic
// pass on to it while they still fit. All of that is one transaction, under the lock of the map's row.
import { v7 as uuidv7 } from "uuid";
import { invalid, textFaults, within } from "../../catalog/faults.js";
import { refusePast } from "../../catalog/limits.js";
import { throwIfAny } from "../../core/model/errors.js";
import { Refusal } from "../../jobs/refusal.js";
import type { Queryable } from "../../store/client.js";
import type { MapRevision, StoredMap } from "../../store/generated/client.js";
import { insertInstances, type NewInstance } from "../../store/instances.js";
import { cancelJobs } from "../../store/jobs/endJobs.js";
import { IS_OPEN } from "../../store/jobs/findJobs.js";
import {
  findRevision,
  findStep,
  forgetRevisions,
  isReady,
  lockMap,
  type ReadyMap,
  releaseInstances,
} from "../../store/maps.js";
import { passSchematicOn } from "../../store/schematics.js";
import { fold, storable } from "../../store/text.js";
import { isMissingParent } from "../../store/transactions.js";
import { type Context, contentOf, getOwn } from "../context.js";
import { notFound } from "../errors.js";
import { sharedOptions } from "../jobOptions.js";
import { settle, sourceFor } from "./sources.js";

/** A revision to be stored. Its source may have just been read, and have no id yet. */
type Draft = Omit<MapRevision, "createdAt" | "sourceId"> & { sourceId: string | NewInstance };

export const conflict = ({ revision }: StoredMap) =>
  new Refusal("REVISION_CONFLICT", `The map has changed, and is at revision ${revision}. Read it again.`);

/** The caller's map, if it is at this revision. */
export async function mapAt(context: Context, id: string, revision: number): Promise<StoredMap> {
  const map = await getOwn(context, "map", id);
  if (map.revision !== revision) throw conflict(map);
  return map;
}

export async function revisionOf({ db }: Context, { id, revision }: StoredMap): Promise<MapRevision> {
  return (await findRevision(db, id, revision)) ?? notFound("map", id);
}

/** Makes the revision after `seen`, or without that a new map. */
export async function revise(
  context: Context,
  seen: StoredMap | undefined,
  { name, document: text, givenId }: Pick<Draft, "name" | "document" | "givenId">,
): Promise<ReadyMap> {
  throwIfAny(textFaults("name", name));
  refusePast(context.limits, "mapBytes", Buffer.byteLength(text), "bytes", "map");
  const [mapId, document] = [seen?.id ?? uuidv7(), storable(text)];
  const sourceId = await sourceFor(context, await getOwn(context, "instance", givenId), { mapId, document });
  const place = { revision: (seen?.revision ?? 0) + 1, undoTo: seen?.revision ?? null, redoTo: null };
  return store(context, seen, { mapId, name, document, settled: null, givenId, sourceId, ...place });
}

export async function step(context: Context, seen: StoredMap, way: "undoTo" | "redoTo"): Promise<ReadyMap> {
  const found = await findStep(context.db, seen, way);
  if (!found) throw invalid("revision", `there is nothing to ${way === "undoTo" ? "undo" : "redo"}`);
  const { createdAt, ...target } = found;
  const back = way === "undoTo" ? "redoTo" : "undoTo";
  return store(context, seen, { ...target, revision: seen.revision + 1, [back]: seen.revision });
}

export async function solveAgain(context: Context, seen: StoredMap): Promise<ReadyMap> {
  const { createdAt, ...present } = await revisionOf(context, seen);
  const { sourceId, document } = present;
  const settled =
    seen.migratedOrder && (await settle(context, sourceId, { document, solution: seen.migratedOrder }));
  return store(context, seen, { ...present, settled });
}

/** A migrated map is solved when it is first asked for. */
export const ready = async (context: Context, map: StoredMap): Promise<ReadyMap> =>
  isReady(map) ? map : solveAgain(context, map);

/** With the revision of `seen`, the draft gives that a new job. */
async function store(context: Context, seen: StoredMap | undefined, draft: Draft): Promise<ReadyMap> {
  const { workspace, limits } = context;
  const { mapId: id, name, revision, sourceId: source } = draft;
  const isNew = revision !== seen?.revision;
  const { instance, request, keepsSolution, derived } = await derive(context, seen, draft);

  const storing = context.jobs.submitAlongside(workspace, async (tx, submit) => {
    const labels = { name, searchText: fold(name), revision, updatedAt: isNew ? new Date() : undefined };
    const map = seen
      ? await lockMap(tx, seen, labels)
      : await tx.storedMap.create({ data: { ...labels, id, workspace } });
    if (!map) return undefined;
    // Another request has just done the same.
    if (!isNew && isReady(map) && map.jobId !== seen.jobId) return map;

    const insert = async (one: NewInstance) =>
      (await insertInstances(tx, { workspace, libraryId: null }, [one]))[0];
    const row = { ...draft, sourceId: typeof source === "string" ? source : await insert(source) };
    await tx.mapRevision.upsert({
      where: { mapId_revision: { mapId: id, revision } },
      create: row,
      update: row,
    });
    const instanceId = await insert({ ...instance, unlisted: true });

    const keepsTheSame = draft.settled === null && map.keepKey === derived.keepKey;
    const isSameOrder = keepsTheSame || (keepsSolution && map.jobId === seen?.jobId);
    const isSameSolve = isNew && isSameOrder && map.problemKey === derived.problemKey;
    const jobId =
      (await passJobOn(tx, map, isSameSolve && instanceId)) ?? (await submit({ ...request, instanceId }));
    if (map.instanceId)
      await passSchematicOn(tx, map.instanceId, map.shapeKey === derived.shapeKey && instanceId);

    const data = { ...derived, instanceId, formerId: map.instanceId, jobId, migratedOrder: null };
    const stored = await tx.storedMap.update({ where: { id }, data });
    const oldSources = await forgetRevisions(tx, id, revision - limits.mapRevisions);
    await releaseInstances(tx, [map.formerId, ...oldSources]);
    return stored as ReadyMap;
  });
  const stored = await storing.catch((error: unknown) => {
    throw isMissingParent(error)
      ? new Refusal("NOT_FOUND", "The source or its file has just been deleted.")
      : error;
  });
  if (!stored) throw conflict(await getOwn(context, "map", id));
  return stored;
}

/** Hands the job on to an instance and gives its id, if it has an order or may yet find one. Else it is cancelled. */
async function passJobOn(tx: Queryable, { jobId }: StoredMap, instanceId: string | false) {
  if (jobId === null) return undefined;
  const OR = [
    { ...IS_OPEN, cancelRequested: false },
    { state: { not: "FAILED" as const }, solution: { isNot: null } },
  ];
  if (instanceId && (await tx.job.updateMany({ where: { id: jobId, OR }, data: { instanceId } })).count > 0)
    return jobId;
  await cancelJobs(tx, ["id", jobId], false);
  return undefined;
}

/** All that can be worked out before the transaction. */
async function derive(context: Context, seen: StoredMap | undefined, { sourceId, document, settled }: Draft) {
  const { name, content } = typeof sourceId === "string" ? await contentOf(context, sourceId) : sourceId;
  const solution = (await context.load.solution(seen?.jobId ?? null))?.json;
  const input = { name, content, document, settled, solution };
  const { asked, choices, warnings, columns, ...rest } = await context.run("deriveMap", input);
  const { changePrice, timeLimitSeconds, ...method } = asked;
  const request = {
    ...(await within("map.solve", () => sharedOptions({ timeLimitSeconds }, context.limits))),
    ...method,
    fresh: choices !== undefined,
    keep: choices === undefined ? undefined : { json: choices, changePrice },
  };
  return { ...rest, request, derived: { ...columns, warnings: warnings.map(storable) } };
}
