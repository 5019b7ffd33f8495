import { invalidInput, quote } from "../core/model/errors.js";
import { IS_ITS_BEST } from "./bestResults.js";
import { bulkTransaction, type Database, type Queryable } from "./client.js";
import type { Library } from "./generated/client.js";
import { deleteInstances, insertInstances, type NewInstance } from "./instances.js";
import type { NewBatch } from "./runs.js";
import { fold, idIs } from "./text.js";

export interface NewLibrary {
  name: string;
  description: string;
  /** A function gives them in chunks, so that no process holds them all. It is called again after a deadlock. */
  instances: NewInstance[] | ((tx: Queryable) => AsyncIterable<NewInstance[]>);
  /** Those that the instances' runs name. */
  batches?: NewBatch[];
}

const ROWS_WORTH_ANALYSING = 5000;

export async function insertLibrary(
  tx: Queryable,
  workspace: string,
  { name, description, instances, batches = [] }: NewLibrary,
): Promise<Library> {
  const { id } = await tx.library.create({ data: { workspace, name, description } });
  await tx.batch.createMany({
    data: batches.map((batch) => ({ ...batch, workspace, libraryId: id, imported: true })),
  });
  for await (const chunk of Array.isArray(instances) ? [instances] : instances(tx))
    await insertInstances(tx, { workspace, libraryId: id }, chunk);
  const library = await tx.library.findUniqueOrThrow({ where: { id } });
  // Until the planner knows of many new rows, it may sort all of them for each page.
  if (library.instanceCount >= ROWS_WORTH_ANALYSING)
    await tx.$executeRaw`ANALYZE (SKIP_LOCKED) instances, best_results, runs`;
  return library;
}

/** Stores all of it or nothing. */
export function createLibrary(db: Database, workspace: string, library: NewLibrary): Promise<Library> {
  return bulkTransaction(db, (tx) => insertLibrary(tx, workspace, library));
}

/** Makes the library if there is none of that name. */
export function addToLibrary(db: Database, workspace: string, name: string, instances: NewInstance[]) {
  return bulkTransaction(db, async (tx) => {
    const library = await findLibraryByName(tx, workspace, name);
    if (!library) return insertLibrary(tx, workspace, { name, description: "", instances });
    await insertInstances(tx, { workspace, libraryId: library.id }, instances);
    return library;
  });
}

export function findLibraryByName(db: Queryable, workspace: string, name: string): Promise<Library | null> {
  return db.library.findUnique({ where: { workspace_name: { workspace, name } } });
}

/** For a command, whose user may give either. */
export async function getLibrary(db: Queryable, workspace: string, nameOrId: string): Promise<Library> {
  const library = await db.library.findFirst({
    where: { workspace, OR: [{ id: idIs(nameOrId) }, { name: nameOrId }] },
  });
  if (library) return library;
  throw invalidInput(`There is no library ${quote(nameOrId)} in the workspace ${quote(workspace)}.`);
}

/** The instances that stay get the `tag`, so that they can be found again. */
export function deleteLibrary(db: Database, id: string, keep?: { tag: string; maxTags: number }) {
  return bulkTransaction(db, async (tx) => {
    // Its statements grow with the library.
    await tx.$executeRaw`SET LOCAL statement_timeout = '5min'`;
    // Instances first, since every other writer locks them before their library.
    if (!keep) await deleteInstances(tx, { libraryId: id });
    else {
      await tx.$executeRaw`
        UPDATE instances SET library_id = NULL, search_text = search_text || ${`\n${fold(keep.tag)}`},
          tags = (array_remove(tags, ${keep.tag}) || ${keep.tag}::text)[:${keep.maxTags}::int]
        WHERE library_id = ${id}::uuid`;
    }
    return (await tx.library.deleteMany({ where: { id } })).count > 0;
  });
}

/** SHA-256 of its instances' hashes, sorted, each on a line of its own. */
export async function libraryDigest(db: Queryable, id: string): Promise<string> {
  const [{ digest }] = await db.$queryRaw<[{ digest: string }]>`
    SELECT encode(sha256(coalesce(string_agg(content_hash || E'\\n', '' ORDER BY content_hash COLLATE "C"), '')::bytea), 'hex')
      AS digest FROM instances WHERE library_id = ${id}::uuid`;
  return digest;
}

/** About what a run takes in a library's file. */
const RUN_BYTES = 500;

/** The size of a library's instances, layouts and runs, found without reading them, which takes SQL. */
export async function libraryBytes(db: Queryable, id: string): Promise<number> {
  const [{ bytes }] = await db.$queryRaw<[{ bytes: number }]>`
    WITH RECURSIVE exported AS (
      SELECT id, original_id FROM instances WHERE library_id = ${id}::uuid
      UNION SELECT original.id, original.original_id FROM exported JOIN instances original ON original.id = exported.original_id
    )
    SELECT coalesce(sum(octet_length(content) + coalesce(octet_length(edits), 0) + (
      SELECT coalesce(sum(octet_length(solution)), 0) FROM best_results best WHERE ${IS_ITS_BEST}
    ) + (
      SELECT coalesce(sum(octet_length(json)), 0) FROM certificates WHERE instance_id = instances.id
    )), 0)::float8 AS bytes
    FROM exported JOIN instances USING (id)`;
  return bytes + RUN_BYTES * (await db.run.count({ where: { instance: { libraryId: id } } }));
}
