// A picture is drawn by a job and kept for a while. Requests for the same share both, in any API process.
import type { QueueName } from "../jobs/queues.js";
import type { OutputFormat } from "../outputs/formats.js";
import { VERSION } from "../package.js";
import { canonicalHash } from "../store/canonicalHash.js";
import { isFinal } from "../store/jobs/findJobs.js";
import { addCaller, findPicture, type PictureRow, removeCaller } from "../store/pictures.js";
import { awaitEnd, enqueueDrawing, failureOf, type Requester } from "./drawingJobs.js";
import type { Sizes, Stored } from "./storedInstance.js";
import type { OutputRequest } from "./tasks/outputs.js";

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
export async function awaitPicture(requester: Requester, subject: Subject): Promise<PictureRow> {
  const { db, workspace } = requester;
  const { instance, version, format, options } = subject;
  const key = canonicalHash([VERSION, workspace, instance.id, version, format, options]);

  async function begin() {
    const request = JSON.stringify({ ...(await subject.load()), format, options });
    const job = { kind: "DRAW", queue: queueFor(subject), instanceId: instance.id } as const;
    return enqueueDrawing(requester, job, (tx, { id: jobId }) =>
      tx.picture.createMany({ data: { jobId, key, request } }),
    );
  }

  async function join({ jobId }: PictureRow) {
    const job = await db.job.findUnique({ where: { id: jobId } });
    if (job && !isFinal(job)) return addCaller(db, jobId).then(() => job);
    // A failure is not kept for later requests.
    await db.job.deleteMany({ where: { id: jobId, picture: { tag: null } } });
    return undefined;
  }

  // It also goes round again if another request has begun the same job first, or has just stopped it.
  for (;;) {
    const found = await findPicture(db, key);
    if (found?.tag) return found;
    const job = await (found ? join(found) : begin());
    if (!job) continue;
    try {
      const ended = await awaitEnd(requester, job);
      if (ended.state === "FAILED") throw failureOf(ended, (await findPicture(db, key))?.faults);
    } catch (error) {
      await removeCaller(db, job.id);
      throw error;
    }
  }
}
