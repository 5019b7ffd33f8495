import { v7 as uuidv7 } from "uuid";
import type { Database, Queryable } from "./client.js";
import type { File } from "./generated/client.js";
import { bulkTransaction } from "./transactions.js";

export type { File as FileRow };

/** Stores more in the transaction that stores a file. */
export type WithFile = (tx: Queryable, file: File) => Promise<void>;

/** Stores all of it or nothing. Each of `chunks` becomes a row. */
export function insertFile(
  db: Database,
  file: Pick<File, "workspace" | "name" | "bytes">,
  chunks: () => AsyncIterable<Uint8Array<ArrayBuffer>>,
  alongside?: WithFile,
): Promise<File> {
  return bulkTransaction(db, async (tx) => {
    const stored = await tx.file.create({ data: { ...file, id: uuidv7() } });
    await alongside?.(tx, stored);
    let position = 0;
    for await (const data of chunks()) {
      await tx.fileChunk.createMany({ data: { fileId: stored.id, position: position++, data } });
    }
    return stored;
  });
}

/** It ends early if the file is deleted meanwhile, so count the bytes. */
export async function* readChunks(db: Queryable, fileId: string): AsyncGenerator<Uint8Array> {
  for (let position = 0; ; position++) {
    const chunk = await db.fileChunk.findUnique({ where: { fileId_position: { fileId, position } } });
    if (!chunk) return;
    yield chunk.data;
  }
}

export async function keptBytes(db: Queryable, workspace: string): Promise<number> {
  return (await db.file.aggregate({ where: { workspace }, _sum: { bytes: true } }))._sum.bytes ?? 0;
}

/** Deletes the files from before a moment that no instance was made from, and that are no map's typeface. */
export async function deleteUnusedFiles(db: Queryable, before: Date): Promise<number> {
  const maps = await db.storedMap.findMany({
    where: { look: { contains: '"typeface"' } },
    select: { look: true },
  });
  const notIn = maps.flatMap(({ look }) => (JSON.parse(look) as { typeface?: string[] }).typeface ?? []);
  const where = { createdAt: { lt: before }, instances: { none: {} }, id: { notIn } };
  return (await db.file.deleteMany({ where })).count;
}
