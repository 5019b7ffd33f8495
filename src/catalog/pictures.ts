// A picture is drawn by a job and kept for a while. Requests for the same share both, in any API process.
// It goes with its job, so it is deleted by deleting that.
import { createHash } from "node:crypto";
import type { QueueName } from "../jobs/queues.js";
import type { OutputFormat } from "../outputs/formats.js";
import { VERSION } from "../package.js";
import type { Database, Queryable } from "../store/client.js";
import { isFinal } from "../store/jobs/findJobs.js";
import { canonicalHash, storable } from "../store/text.js";
import { awaitEnd, enqueueDrawing, failureOf, type Requester } from "./drawingJobs.js";
import type { Sizes, Stored } from "./storedInstance.js";
import type { OutputRequest } from "./tasks/mapStages.js";

/** What a worker gets. */
export interface PictureRequest extends Pick<OutputRequest, "drawn" | "format" | "options"> {
  /** The instance, if it is not a stored one. */
  stored?: Stored;
}

export interface Subject extends Pick<PictureRequest, "format" | "options"> {
  instance: Sizes & { id?: string };
  /** With the rest of the subject, it decides every byte. */
  version: unknown[];
  /** Called only if it has to be drawn. */
  load: () => Promise<Pick<PictureRequest, "drawn" | "stored">>;
}

/** How long a format takes, as a multiple of SVG. */
const EFFORTS: Partial<Record<OutputFormat, number>> = { pdf: 2, png: 4, pmtiles: 8, strips: 8 };
const QUICK_MS = 100;
const MEDIUM_MS = 3000;
const CHUNK_BYTES = 2 ** 18;

/** By a rough guess at its time: that goes into placing names, and into the lines on the tracks. */
function queueFor({ instance, format, options }: Subject): QueueName {
  // A few stations can fill any number of pixels.
  if (options.stripFormat === "png" && format === "strips") return "slow";
  if (format === "png" && (options.paper !== undefined || (options.pixelRatio ?? 0) > 2)) return "slow";
  // It may have to be laid out for that paper.
  if (options.style === "schematic" && options.paper) return "slow";
  const ms = 2 * instance.stationCount + (instance.trackCount * instance.multiplicity) / 50;
  const effort = EFFORTS[format] ?? 1;
  if (effort === 1 && ms <= QUICK_MS) return "quick";
  return effort * ms <= MEDIUM_MS ? "medium" : "slow";
}

/** Waits until it is stored. The work stops when the last request for it has gone. */
export async function awaitPicture(requester: Requester, subject: Subject) {
  const { db, workspace } = requester;
  const { instance, version, format, options } = subject;
  const key = canonicalHash([VERSION, workspace, instance.id, version, format, options]);

  const find = () => db.picture.findUnique({ where: { key }, omit: { request: true } });
  const countCallers = (jobId: string, increment: number) =>
    db.picture.updateMany({ where: { jobId }, data: { callers: { increment } } });

  async function begin() {
    const request = JSON.stringify({ ...(await subject.load()), format, options });
    const job = { kind: "DRAW", queue: queueFor(subject), instanceId: instance.id } as const;
    return enqueueDrawing(requester, job, (tx, jobId) =>
      tx.picture.createMany({ data: { jobId, key, request } }),
    );
  }

  async function join(jobId: string) {
    const job = await db.job.findUnique({ where: { id: jobId } });
    if (job && !isFinal(job)) return countCallers(jobId, 1).then(() => job);
    // A failure is not kept for later requests.
    await db.job.deleteMany({ where: { id: jobId, picture: { tag: null } } });
    return undefined;
  }

  // It also goes round again if another request has begun the same job first, or has just stopped it.
  for (;;) {
    const found = await find();
    if (found?.tag) return found;
    const job = await (found ? join(found.jobId) : begin());
    if (!job) continue;
    try {
      const ended = await awaitEnd(requester, job);
      if (ended.state === "FAILED") throw failureOf(ended, (await find())?.faults);
    } catch (error) {
      // The last caller to leave a picture that is not drawn deletes it, which stops its job.
      await countCallers(job.id, -1);
      await db.job.deleteMany({ where: { id: job.id, picture: { callers: 0, tag: null } } });
      throw error;
    }
  }
}

export const tagOf = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("base64url");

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
