import type { Instance } from "../model/instance.js";
import { type NewResult, recordResults } from "./bestResults.js";
import type { Database, Queryable } from "./client.js";
import type { Instance as StoredInstance } from "./generated/client.js";
import { fold, storable } from "./text.js";
import { bulkTransaction } from "./transactions.js";

/** An instance without its content, which can be large. */
export type InstanceRow = Omit<StoredInstance, keyof typeof BULKY>;

const BULKY = { content: true, searchText: true } as const;

/** What an instance is found by. */
export interface Labels {
  name: string;
  tags: string[];
  source: string;
}

export interface NewInstance extends Labels {
  kind: Instance["kind"];
  stationCount: number;
  trackCount: number;
  lineCount: number;
  multiplicity: number;
  pinCount: number;
  contentHash: string;
  /** A valid `Instance` as JSON text. */
  content: string;
  warnings: string[];
  results?: Omit<NewResult, "instanceId">[];
}

/** Where new instances go. The library must be the workspace's own. */
export interface Shelf {
  workspace: string;
  libraryId: string | null;
}

const SORT_NAME_LENGTH = 200;
const ROWS_PER_INSERT = 500;

function labelColumns({ name, tags, source }: Labels) {
  return {
    name,
    tags: [...new Set(tags)],
    source,
    sortName: storable(fold(name).slice(0, SORT_NAME_LENGTH)),
    searchText: fold([name, ...tags, source].join("\n")),
  };
}

/** Call it in a transaction, unless it is for one instance without results. */
export async function insertInstances(
  db: Queryable,
  shelf: Shelf,
  instances: NewInstance[],
): Promise<InstanceRow[]> {
  const inserted: InstanceRow[] = [];
  for (let start = 0; start < instances.length; start += ROWS_PER_INSERT) {
    const chunk = instances.slice(start, start + ROWS_PER_INSERT);
    const data = chunk.map(({ results, warnings, ...instance }) => ({
      ...instance,
      ...labelColumns(instance),
      ...shelf,
      warnings: warnings.map(storable),
    }));
    const rows = await db.instance.createManyAndReturn({ data, omit: BULKY });
    await recordResults(
      db,
      chunk.flatMap(({ results = [] }, index) =>
        results.map((result) => ({ ...result, instanceId: rows[index].id })),
      ),
    );
    inserted.push(...rows);
  }
  return inserted;
}

export function findInstances(db: Queryable, ids: string[]): Promise<InstanceRow[]> {
  return db.instance.findMany({ where: { id: { in: ids } }, omit: BULKY });
}

export function findContents(
  db: Queryable,
  ids: string[],
): Promise<Pick<StoredInstance, "id" | "name" | "content">[]> {
  return db.instance.findMany({
    where: { id: { in: ids } },
    select: { id: true, name: true, content: true },
  });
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
    const { name = rows[0].name, tags = rows[0].tags, source = rows[0].source, libraryId } = changes;
    const data = { ...labelColumns({ name, tags, source }), libraryId };
    return tx.instance.update({ where: { id }, data, omit: BULKY });
  });
}

/** Jobs go first: a worker that ends a job locks it before its instance, and so must we. */
export async function deleteInstances(
  tx: Queryable,
  where: { id: string } | { libraryId: string },
): Promise<number> {
  await tx.job.deleteMany({ where: { instance: where } });
  return (await tx.instance.deleteMany({ where })).count;
}

/** Resolves to false if it was gone already. */
export async function deleteInstance(db: Database, id: string): Promise<boolean> {
  return (await bulkTransaction(db, (tx) => deleteInstances(tx, { id }))) > 0;
}
