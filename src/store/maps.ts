import { bulkTransaction, type Database, type Queryable } from "./client.js";
import type { MapRevision, StoredMap } from "./generated/client.js";
import { deleteInstances, IS_NEEDED } from "./instances.js";

/** A revision without its texts, which can be large. */
export type RevisionRow = Omit<MapRevision, keyof typeof TEXTS>;

export const TEXTS = { document: true, settled: true } as const;

export const findRevision = (db: Queryable, mapId: string, revision: number) =>
  db.mapRevision.findUnique({ where: { mapId_revision: { mapId, revision } } });

/** Changes a map and locks its row, unless it is gone or past the revision that was seen. */
export async function lockMap(
  tx: Queryable,
  seen: { id: string; revision?: number },
  data: Partial<StoredMap>,
) {
  const where = { id: seen.id, revision: seen.revision };
  return (await tx.storedMap.updateManyAndReturn({ where, data })).at(0);
}

/** Deletes the instances among these that are in no list, and that nothing needs any more. */
export async function releaseInstances(tx: Queryable, ids: (string | null)[]): Promise<void> {
  const unused = await tx.$queryRaw<{ id: string }[]>`
    SELECT id FROM instances WHERE id = ANY(${ids.filter((id) => id !== null)}::uuid[]) AND unlisted AND NOT ${IS_NEEDED}`;
  for (const { id } of unused) await deleteInstances(tx, { id });
}

/** Deletes a map's revisions up to one, and gives the ids of their sources. */
export async function forgetRevisions(tx: Queryable, mapId: string, last: number): Promise<string[]> {
  const rows = await tx.$queryRaw<{ ids: string[] }[]>`
    DELETE FROM map_revisions WHERE map_id = ${mapId}::uuid AND revision <= ${last}
    RETURNING ARRAY[given_id, source_id]::text[] AS ids`;
  return [...new Set(rows.flatMap(({ ids }) => ids))];
}

/** Resolves to false if it was gone already. */
export function deleteMap(db: Database, id: string, withSources: boolean): Promise<boolean> {
  return bulkTransaction(db, async (tx) => {
    const map = await lockMap(tx, { id }, { updatedAt: new Date() });
    if (!map) return false;
    const sources = await forgetRevisions(tx, id, map.revision);
    await tx.storedMap.delete({ where: { id } });
    if (withSources) {
      const inNoMap = { givenIn: { none: {} }, sourceIn: { none: {} } };
      const source = { ...inNoMap, id: { in: sources } };
      const where = { ...inNoMap, libraryId: null, map: null, OR: [source, { original: source }] };
      const unused = await tx.instance.findMany({ where, select: { id: true }, orderBy: { id: "desc" } });
      for (const { id } of unused) await deleteInstances(tx, { id });
    }
    await releaseInstances(tx, [map.instanceId, map.formerId, ...sources]);
    return true;
  });
}
