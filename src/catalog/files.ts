// Kept files live in Postgres, so that any API process can read them. Readers want a path, so each reading
// gets a temporary copy.
import { isUtf8 } from "node:buffer";
import { createReadStream, createWriteStream } from "node:fs";
import { mkdtemp, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { v7 as uuidv7 } from "uuid";
import { UncrossError } from "../core/model/errors.js";
import { bulkTransaction, type Database, type Queryable } from "../store/client.js";
import type { File } from "../store/generated/client.js";
import { idIs, shortened } from "../store/text.js";
import { invalid, MAX_LENGTH } from "./faults.js";
import { type Limits, refusalAt } from "./limits.js";

const CHUNK_BYTES = 2 ** 18;
const MAX_TEXT_BYTES = 2 ** 20;

/** Writes `content` to a file that exists while `use` runs. */
export async function withTemporaryFile<Result>(
  content: AsyncIterable<Uint8Array> | string[],
  use: (path: string, bytes: number) => Promise<Result>,
) {
  const folder = await mkdtemp(join(tmpdir(), "uncross-upload-"));
  try {
    const path = join(folder, "upload");
    await pipeline(content, createWriteStream(path));
    return await use(path, (await stat(path)).size);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Stores a file by way of the disk, in one transaction with `alongside`. Its name is mended rather than refused. */
export function keepFile(
  { db, limits, workspace }: { db: Database; limits: Limits; workspace: string },
  fileName: string,
  body: AsyncIterable<Uint8Array>,
  alongside: (tx: Queryable, file: File) => Promise<void>,
): Promise<File> {
  const name = shortened(fileName, MAX_LENGTH.name);
  return withTemporaryFile(body, async (path, bytes) => {
    if (bytes === 0) throw new UncrossError("INVALID_INPUT", "The file is empty.");
    const { _sum: kept } = await db.file.aggregate({ where: { workspace }, _sum: { bytes: true } });
    if ((kept.bytes ?? 0) + bytes > limits.keptFileBytes) {
      const what = "The workspace's files would have too many bytes, so free some with deleteFile";
      throw refusalAt(limits, "keptFileBytes", what);
    }
    return bulkTransaction(db, async (tx) => {
      const file = await tx.file.create({ data: { id: uuidv7(), workspace, name, bytes } });
      await alongside(tx, file);
      const chunks: AsyncIterable<Buffer<ArrayBuffer>> = createReadStream(path, {
        highWaterMark: CHUNK_BYTES,
      });
      let position = 0;
      for await (const data of chunks)
        await tx.fileChunk.createMany({ data: { fileId: file.id, position: position++, data } });
      return file;
    });
  });
}

const MAX_FONT_BYTES = 2 ** 25;

/** The bytes of the workspace's font files. */
export async function readTypeface(db: Database, workspace: string, ids: unknown[] = []): Promise<Buffer[]> {
  if (ids.length > 2) throw invalid("typeface", "give at most two files, the regular and the bold");
  const read = async (id: unknown) => {
    const file = await db.file.findFirst({ where: { id: idIs(String(id)), workspace } });
    if (!file) throw invalid("typeface", "there is no such file; give the id that POST /files answered");
    if (file.bytes > MAX_FONT_BYTES)
      throw invalid("typeface", `a font may have ${MAX_FONT_BYTES / 2 ** 20} MiB`);
    return buffer(readChunks(db, file.id));
  };
  return Promise.all(ids.map(read));
}

export async function textOf(db: Database, file: File): Promise<string | undefined> {
  if (file.bytes > MAX_TEXT_BYTES) return undefined;
  const bytes = await buffer(readChunks(db, file.id));
  return isUtf8(bytes) && !bytes.includes(0) ? bytes.toString() : undefined;
}

/** It ends early if the file is deleted meanwhile, so count the bytes. */
export async function* readChunks(db: Queryable, fileId: string): AsyncGenerator<Uint8Array> {
  for (let position = 0; ; position++) {
    const chunk = await db.fileChunk.findUnique({ where: { fileId_position: { fileId, position } } });
    if (!chunk) return;
    yield chunk.data;
  }
}
