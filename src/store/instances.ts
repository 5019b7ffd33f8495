import { v7 as uuidv7 } from "uuid";
import type { Instance } from "../core/model/instance.js";
import { IS_SOLVED, type NewResult, recordResults, saveCertificates } from "./bestResults.js";
import { asTable, bulkTransaction, type Database, type Queryable } from "./client.js";
import { type Certificate, type Instance as StoredInstance, Prisma } from "./generated/client.js";
import { insertRuns, type NewRun } from "./runs.js";
import { fold, shortened, storable } from "./text.js";

/** An instance without its content, which can be large. */
export type InstanceRow = Omit<StoredInstance, keyof typeof BULKY>;

export const BULKY = { content: true, searchText: true, edits: true } as const;

/** What an instance is found by. */
export type Labels = Pick<StoredInstance, "name" | "tags" | "source">;
type Sizes = "stationCount" | "trackCount" | "lineCount" | "multiplicity" | "pinCount";
type Lineage = "parentId" | "originalId" | "edits" | "editWarnings" | "fileId" | "readOptions" | "reading";

/** Its `content` is a valid `Instance` as JSON text. Without an `id`, it gets a new one. */
export type NewInstance = Pick<
  StoredInstance,
  keyof Labels | Sizes | "content" | "contentHash" | "warnings"
> &
  Partial<Pick<StoredInstance, Lineage | "id" | "unlisted">> & {
    kind: Instance["kind"];
    results?: Omit<NewResult, "instanceId">[];
    runs?: NewRun[];
    certificate?: Omit<Certificate, "instanceId">;
  };

/** Where new instances go. The library must be the workspace's own. */
export interface Shelf {
  workspace: string;
  libraryId?: string | null;
}

const SORT_NAME_LENGTH = 200;
const ROWS_PER_INSERT = 500;

function labelColumns({ name, tags, source }: Labels) {
  return {
    name,
    tags: [...new Set(tags)],
    source,
    sortName: shortened(fold(name), SORT_NAME_LENGTH),
    searchText: fold([name, ...tags, source].join("\n")),
  };
}

/** Each with the id of its instance. */
export const resultsOf = (instances: (NewInstance & { id: string })[]): NewResult[] =>
  instances.flatMap(({ id, results = [] }) => results.map((one) => ({ ...one, instanceId: id })));

/** Resolves to their ids. Call it in a transaction, unless it is for one instance without results. */
export async function insertInstances(db: Queryable, shelf: Shelf, instances: NewInstance[]) {
  const named = instances.map((instance) => ({ ...instance, id: instance.id ?? uuidv7() }));
  for (let start = 0; start < named.length; start += ROWS_PER_INSERT) {
    const chunk = named.slice(start, start + ROWS_PER_INSERT);
    const filled = chunk.map(
      ({ results, runs, certificate, editWarnings = [], unlisted = false, ...instance }) => ({
        ...instance,
        ...labelColumns(instance),
        unlisted,
        workspace: shelf.workspace,
        libraryId: unlisted ? null : shelf.libraryId,
        warnings: instance.warnings.map(storable),
        editWarnings: editWarnings.map(storable),
      }),
    );
    const { columns, rows } = asTable("instances", filled);
    await db.$executeRaw`
      INSERT INTO instances (${columns}, solved) SELECT ${columns}, ${IS_SOLVED} FROM ${rows} AS instances`;
    const runs = chunk.flatMap(({ id, runs = [] }) => runs.map((one) => ({ ...one, instanceId: id })));
    await recordResults(db, resultsOf(chunk));
    await insertRuns(db, runs);
    const certificates = chunk.flatMap(({ id, certificate }) =>
      certificate ? { ...certificate, instanceId: id } : [],
    );
    await saveCertificates(db, certificates);
  }
  return named.map(({ id }) => id);
}

export function findContents(db: Queryable, ids: string[]) {
  const select = { id: true, name: true, content: true } as const;
  return db.instance.findMany({ where: { id: { in: ids } }, select });
}

/** Resolves to null if the instance is gone. */
export function updateInstance(
  db: Database,
  id: string,
  changes: Partial<Labels> & { libraryId?: string | null },
): Promise<InstanceRow | null> {
  return db.$transaction(async (tx) => {
    // Locked, so that the search text agrees with the labels when two changes overlap.
    const rows = await tx.$queryRaw<Labels[]>`
      SELECT name, tags, source FROM instances WHERE id = ${id}::uuid FOR NO KEY UPDATE`;
    if (rows.length === 0) return null;
    const { libraryId, ...labels } = changes;
    const data = {
      ...labelColumns({ ...rows[0], ...labels }),
      libraryId,
      unlisted: libraryId ? false : undefined,
    };
    return tx.instance.update({ where: { id }, data, omit: BULKY });
  });
}

/** A condition on a row of `instances`: it is the original of another, or a map has it. */
export const IS_NEEDED = Prisma.sql`(
  EXISTS (SELECT FROM instances edited WHERE edited.original_id = instances.id)
  OR EXISTS (SELECT FROM map_revisions WHERE given_id = instances.id OR source_id = instances.id)
  OR EXISTS (SELECT FROM maps WHERE instance_id = instances.id))`;

/**
 * Every way to delete instances. The content of one that is still needed lives on, unlisted and under a new id, until
 * the last instance or map that needs it has gone.
 */
export async function deleteInstances(
  tx: Queryable,
  where: { id: string } | { libraryId: string },
): Promise<number> {
  // Jobs go first: a worker that ends a job locks it before its instance, and so must we.
  await tx.job.deleteMany({ where: { instance: where } });
  await tx.run.deleteMany({ where: { instance: where } });
  const condition =
    "id" in where ? Prisma.sql`id = ${where.id}::uuid` : Prisma.sql`library_id = ${where.libraryId}::uuid`;
  // Locked, so that no edit of them is stored meanwhile.
  const rows = await tx.$queryRaw<{ id: string }[]>`
    SELECT id FROM instances WHERE ${condition} ORDER BY id FOR UPDATE`;
  await tx.uploadKey.deleteMany({ where: { instance: where } });
  const doomed = rows.map(({ id }) => id);
  await tx.$executeRaw`
    DELETE FROM best_results WHERE (workspace, content_hash) IN (
      SELECT workspace, content_hash FROM instances WHERE ${condition} AND NOT EXISTS (
        SELECT FROM instances twin WHERE (twin.workspace, twin.content_hash) = (instances.workspace, instances.content_hash)
          AND (NOT twin.unlisted OR EXISTS (SELECT FROM maps WHERE instance_id = twin.id)) AND (${condition}) IS NOT TRUE))`;

  // Each round deletes the versions that nothing was made from, which may free their originals for the next.
  for (let candidates = doomed; candidates.length > 0;) {
    const freed = await tx.$queryRaw<{ id: string }[]>`
      WITH deleted AS (DELETE FROM instances WHERE id = ANY(${candidates}::uuid[]) AND NOT ${IS_NEEDED} RETURNING original_id)
      SELECT id FROM instances WHERE id IN (SELECT original_id FROM deleted) AND (unlisted OR ${condition})
      ORDER BY id FOR UPDATE`;
    candidates = freed.map(({ id }) => id);
  }
  // The foreign keys hand the new id to the edited instances and the maps.
  await tx.$executeRaw`
    UPDATE instances SET id = gen_random_uuid(), unlisted = true, library_id = NULL, parent_id = NULL, solved = ${IS_SOLVED}
    WHERE id = ANY(${doomed}::uuid[])`;
  return doomed.length;
}

/**
 * With `withAncestors`, the earlier versions go too, up to one that is in a library or has another child.
 * Resolves to false if it was gone already.
 */
export function deleteInstance(db: Database, id: string, withAncestors = false): Promise<boolean> {
  return bulkTransaction(db, async (tx) => {
    const rowOf = (id: string) =>
      tx.instance.findUnique({
        where: { id, map: null },
        select: { id: true, parentId: true, libraryId: true },
      });
    let row = await rowOf(id);
    if (!row || (await deleteInstances(tx, { id })) === 0) return false;
    while (withAncestors && row.parentId) {
      if ((await tx.instance.count({ where: { parentId: row.parentId } })) > 0) break;
      row = await rowOf(row.parentId);
      if (row?.libraryId !== null) break;
      await deleteInstances(tx, { id: row.id });
    }
    return true;
  });
}
