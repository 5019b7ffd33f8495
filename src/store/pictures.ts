// A picture goes with its job, so it is deleted by deleting that.
import { createHash } from "node:crypto";
import type { Database, Queryable } from "./client.js";
import type { Picture } from "./generated/client.js";
import { storable } from "./text.js";

const CHUNK_BYTES = 2 ** 18;
/** What a picture counts at least, so that the limit bounds their number too. */
const LEAST_BYTES = 2 ** 16;

export const tagOf = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("base64url");

export type PictureRow = Omit<Picture, "request">;

export const findPicture = (db: Queryable, key: string): Promise<PictureRow | null> =>
  db.picture.findUnique({ where: { key }, omit: { request: true } });

/** Stores all of it or nothing. A second attempt that gets this far stores nothing. */
export function storePicture(db: Database, jobId: string, bytes: Buffer<ArrayBuffer>, warnings: string[]) {
  const drawn = { request: null, size: bytes.length, tag: tagOf(bytes), warnings: warnings.map(storable) };
  return db.$transaction(async (tx) => {
    const { count } = await tx.picture.updateMany({ where: { jobId, tag: null }, data: drawn });
    for (let start = 0; count > 0 && start < bytes.length; start += CHUNK_BYTES) {
      const data = bytes.subarray(start, start + CHUNK_BYTES);
      await tx.pictureChunk.createMany({ data: { jobId, position: start / CHUNK_BYTES, data } });
    }
  });
}

/** The bytes from `start` to before `end`. It throws if the picture is deleted meanwhile. */
export async function* readPicture(db: Queryable, jobId: string, start: number, end: number) {
  for (let position = Math.floor(start / CHUNK_BYTES); position * CHUNK_BYTES < end; position++) {
    const chunk = await db.pictureChunk.findUniqueOrThrow({ where: { jobId_position: { jobId, position } } });
    const offset = position * CHUNK_BYTES;
    yield chunk.data.subarray(Math.max(0, start - offset), end - offset);
  }
}

export async function addCaller(db: Queryable, jobId: string): Promise<void> {
  await db.picture.updateMany({ where: { jobId }, data: { callers: { increment: 1 } } });
}

/** The last caller to leave a picture that is not drawn deletes it, which stops its job. */
export async function removeCaller(db: Queryable, jobId: string): Promise<void> {
  await db.picture.updateMany({ where: { jobId }, data: { callers: { decrement: 1 } } });
  await db.job.deleteMany({ where: { id: jobId, picture: { callers: 0, tag: null } } });
}

/**
 * Deletes the pictures that are a day old, and the oldest of a workspace that has more than `mostBytes`. Those of the
 * last minute stay, since their callers are still reading them.
 */
export function deleteOldPictures(db: Queryable, mostBytes: number): Promise<number> {
  return db.$executeRaw`
    DELETE FROM jobs WHERE id IN (
      SELECT id FROM (
        SELECT id, now() - finished_at AS age,
          sum(greatest(size, ${LEAST_BYTES})) OVER (PARTITION BY workspace ORDER BY finished_at DESC, id) AS bytes
        FROM pictures JOIN jobs ON id = job_id
      ) kept
      WHERE age > interval '1 day' OR (bytes > ${mostBytes}::float8 AND age > interval '1 minute')
    )`;
}
