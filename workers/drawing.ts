// Lays out schematics and draws pictures. Both run in child processes, which a cancel or a limit ends at once.
import { readTypeface } from "../src/catalog/files.js";
import { readLimits } from "../src/catalog/limits.js";
import { type PictureRequest, storePicture } from "../src/catalog/pictures.js";
import { findDocumentToLayOut, findSameShape, findSchematicFor } from "../src/catalog/schematics.js";
import { taskPool } from "../src/catalog/taskPool.js";
import { UncrossError } from "../src/core/model/errors.js";
import { instanceDeleted } from "../src/jobs/submitJobs.js";
import { findContents } from "../src/store/instances.js";
import type { Work } from "../src/store/jobs/findJobs.js";
import { storable } from "../src/store/text.js";
import type { Kind, Workplace } from "./attempt.js";

/** As for the command, so that both give the same map. */
const SCHEMATIC_SECONDS = 60;
/** Large pictures give way to small work. Schematics do not, since the clock would cut them short. */
const NICENESS = 7;

export function drawing({ db, persist, stop }: Workplace): Record<"LAY_OUT" | "DRAW", Kind> {
  /** Each queue has processes of its own, so that a small picture neither waits for one nor finds it cold. */
  const pools = new Map<string, ReturnType<typeof taskPool>>();

  /** The limits are those of the API that took the job. */
  function runnerFor(job: Work, signal: AbortSignal) {
    const limits = { taskSeconds: job.timeLimitSeconds, taskMemoryMiB: job.memoryLimitBytes / 2 ** 20 };
    const niceness = job.kind === "DRAW" && job.queue === "slow" ? NICENESS : 0;
    const key = JSON.stringify([job.kind, job.queue, limits]);
    const pool = pools.get(key) ?? taskPool({ ...readLimits({}), ...limits }, stop, niceness);
    pools.set(key, pool);
    return pool(job.workspace, signal);
  }

  async function contentOf({ instanceId }: Work) {
    const stored = (await persist(() => findContents(db, [instanceId]))).at(0);
    if (!stored) throw instanceDeleted();
    return stored;
  }

  return {
    /** The job's `input` is "again" if no other instance's schematic will do. */
    async LAY_OUT(job, { signal, report }) {
      const run = runnerFor(job, signal);
      const stored = await contentOf(job);
      const document = await persist(() => findDocumentToLayOut(db, job.id));
      // A map's schematic has its positions, so it serves no other instance.
      const shapeHash = document === undefined ? await run("shapeHash", stored) : undefined;
      const timeLimitSeconds = Math.min(SCHEMATIC_SECONDS, job.timeLimitSeconds / 2);
      const mayShare = shapeHash !== undefined && job.input !== "again";
      const twin = mayShare ? await persist(() => findSameShape(db, job.workspace, shapeHash)) : null;
      const onProgress = (fraction: number) => report({ progress: { fraction } });
      const schematic =
        twin ?? (await run("layOutSchematic", { ...stored, document, timeLimitSeconds }, onProgress));
      const data = { shapeHash, json: schematic.json, warnings: schematic.warnings.map(storable) };
      await persist(() => db.schematic.updateMany({ where: { jobId: job.id }, data }));
    },

    async DRAW(job, { signal }) {
      const where = { jobId: job.id };
      const text = (await persist(() => db.picture.findUnique({ where })))?.request;
      // An earlier attempt has stored it, or its callers have left.
      if (!text) return;
      const { stored = await contentOf(job), ...request } = JSON.parse(text) as PictureRequest;
      const schematic = await persist(() => findSchematicFor(db, job.instanceId, request.options));
      try {
        // Here, `typeface` holds ids. They must never reach the writer, which would take them for paths.
        const typeface = await persist(() => readTypeface(db, job.workspace, request.options.typeface));
        const { content, warnings } = await runnerFor(job, signal)("output", {
          ...stored,
          ...request,
          options: { ...request.options, typeface },
          schematic,
        });
        await persist(() => storePicture(db, job.id, Buffer.from(content), warnings));
      } catch (error) {
        if (error instanceof UncrossError)
          await db.picture.updateMany({ where, data: { faults: JSON.stringify(error.faults) } });
        throw error;
      }
    },
  };
}
