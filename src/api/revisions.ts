// Each revision of a map gets an instance of its own: the source with the document's edits. The job and the schematic
// pass on to it while they still fit. All of that is one transaction, under the lock of the map's row.
import { v7 as uuidv7 } from "uuid";
import type { Edits } from "../building/edits/document.js";
import { invalid, textFaults, within } from "../catalog/faults.js";
import { refusePast } from "../catalog/limits.js";
import { passSchematicOn } from "../catalog/schematics.js";
import type { TaskInput } from "../catalog/taskPool.js";
import { throwIfAny } from "../core/model/errors.js";
import { parseJson } from "../formats/parseJson.js";
import { Refusal } from "../jobs/refusal.js";
import { idsOf } from "../jobs/submitJobs.js";
import type { Queryable } from "../store/client.js";
import type { MapRevision, StoredMap } from "../store/generated/client.js";
import { insertInstances, type InstanceRow, type NewInstance } from "../store/instances.js";
import { IS_OPEN } from "../store/jobs/findJobs.js";
import { cancelJobs } from "../store/jobs/updateJobs.js";
import { findRevision, forgetRevisions, lockMap, releaseInstances } from "../store/maps.js";
import { canonicalHash, fold, storable } from "../store/text.js";
import type { Context } from "./context.js";
import { notFound, refuseIfDeleted } from "./errors.js";
import { sharedOptions } from "./jobOptions.js";
import { withSource } from "./storeInstance.js";

/** A revision to be stored. Its source may have just been read, and have no id yet. */
type Draft = Omit<MapRevision, "createdAt" | "sourceId"> & { sourceId: string | NewInstance };

/** One whose instance and job have been derived. */
export type ReadyMap = StoredMap & { instanceId: string; jobId: string };

const isReady = (map: StoredMap): map is ReadyMap => map.instanceId !== null && map.jobId !== null;

export const conflict = ({ revision }: StoredMap) =>
  new Refusal("REVISION_CONFLICT", `The map has changed, and is at revision ${revision}. Read it again.`);

/** The caller's map, if it is at this revision. */
export async function mapAt(context: Context, id: string, revision: number): Promise<StoredMap> {
  const map = await context.getOwn("map", id);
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
  const sourceId = await sourceFor(context, await context.getOwn("instance", givenId), { mapId, document });
  const place = { revision: (seen?.revision ?? 0) + 1, undoTo: seen?.revision ?? null, redoTo: null };
  return store(context, seen, { mapId, name, document, settled: null, givenId, sourceId, ...place });
}

/** The revision that an undo or a redo would copy, if the history still has it. */
export async function findStep(db: Queryable, { id, revision }: StoredMap, way: "undoTo" | "redoTo") {
  const target = (await findRevision(db, id, revision))?.[way];
  return target == null ? null : findRevision(db, id, target);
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

  const storing = context.jobs.transaction(workspace, async (tx, admit) => {
    const labels = { name, searchText: fold(name), revision, updatedAt: isNew ? new Date() : undefined };
    const map = seen
      ? await lockMap(tx, seen, labels)
      : await tx.storedMap.create({ data: { ...labels, id, workspace } });
    if (!map) return undefined;
    // Another request has just done the same.
    if (!isNew && isReady(map) && map.jobId !== seen.jobId) return map;

    const insert = async (one: NewInstance) => (await insertInstances(tx, { workspace }, [one]))[0];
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
      (await passJobOn(tx, map, isSameSolve && instanceId)) ??
      idsOf(await admit([{ ...request, instanceId }]))[0];
    if (map.instanceId)
      await passSchematicOn(tx, map.instanceId, map.shapeKey === derived.shapeKey && instanceId);

    const data = { ...derived, instanceId, formerId: map.instanceId, jobId, migratedOrder: null };
    const stored = await tx.storedMap.update({ where: { id }, data });
    const oldSources = await forgetRevisions(tx, id, revision - limits.mapRevisions);
    await releaseInstances(tx, [map.formerId, ...oldSources]);
    return stored as ReadyMap;
  });
  const stored = await storing.catch(refuseIfDeleted("The source or its file"));
  if (!stored) throw conflict(await context.getOwn("map", id));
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
  const { name, content } = typeof sourceId === "string" ? await context.contentOf(sourceId) : sourceId;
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

/** Undefined if it was read without any. */
const readOptionsOf = ({ readOptions }: Pick<InstanceRow, "readOptions">) =>
  readOptions === null || readOptions === "{}" ? undefined : (JSON.parse(readOptions) as object);

/** The map that an instance amounts to. */
export async function asMap({ load }: Context, instance: InstanceRow) {
  const { id, originalId, kind, pinCount } = instance;
  const edits = originalId && (await load.edits(id))?.edits;
  const document = {
    read: readOptionsOf(instance),
    ...(edits && ((await parseJson(edits)) as Edits)),
    solve: kind === "network" && pinCount > 0 ? { model: "periphery" } : undefined,
  };
  return { givenId: originalId ?? id, document: JSON.stringify(document, null, 2) };
}

/** The id of a stored instance that was read as the document says, or else the file read anew. */
async function sourceFor(
  context: Context,
  given: InstanceRow,
  { mapId, document }: { mapId: string; document: string },
): Promise<string | NewInstance> {
  const options = await context.run("readingOfMap", { document });
  if (!options) return given.id;
  const earlier = await context.db.instance.findMany({
    where: { sourceIn: { some: { mapId, givenId: given.id } } },
    select: { id: true, readOptions: true },
  });
  const known = [given, ...earlier].find(
    (one) => canonicalHash(readOptionsOf(one) ?? {}) === canonicalHash(options),
  );
  if (known) return known.id;

  const { fileId, name } = given;
  const asItIs = `Leave "read" out, or give ${given.readOptions ?? "{}"}, as it was read`;
  if (fileId === null) {
    const cause = "the source has no kept file to read again, which POST /files and a fileId give it";
    throw invalid("map.read", `${cause}. ${asItIs}`);
  }
  if ((await context.load.edits(given.id))?.edits != null)
    throw invalid("map.read", `reading the source again would lose the edits that made it. ${asItIs}`);
  const read = () => withSource(context, { fileId }, (file) => context.run("read", { ...file, options }));
  return { ...(await within("map.read", read)), name, fileId, unlisted: true };
}

/** The document with the options that its source was read with, and with what is given of the result. */
export async function settle(
  context: Context,
  sourceId: string,
  parts: TaskInput<"settle", "name" | "content" | "read">,
) {
  const read = readOptionsOf(await context.getOwn("instance", sourceId));
  return context.runOn(sourceId, "settle", { ...parts, read });
}
