// Lays out schematics and draws pictures. Both run in child processes, which a cancel or a limit ends at once.
import { readLimits } from "../src/catalog/limits.js";
import type { PictureRequest } from "../src/catalog/pictures.js";
import { type RunTask, TaskPool } from "../src/catalog/taskPool.js";
import { UncrossError } from "../src/core/model/errors.js";
import { Refusal } from "../src/jobs/refusal.js";
import type { Database } from "../src/store/client.js";
import { findContents } from "../src/store/instances.js";
import type { Work } from "../src/store/jobs/loadWork.js";
import { storePicture } from "../src/store/pictures.js";
import { findDrawing, findSameShape, storeSchematic } from "../src/store/schematics.js";
import type { Attempt } from "./attempt.js";
import type { Workplace } from "./workplace.js";

/** As for the command, so that both give the same map. */
const SCHEMATIC_SECONDS = 60;
/** Large pictures give way to small work. Schematics do not, since the clock would cut them short. */
const NICENESS = 7;

export class Drawing {
  /** Each queue has processes of its own, so that a small picture neither waits for one nor finds it cold. */
  readonly #pools = new Map<string, TaskPool>();
  readonly #db: Database;

  constructor({ db, stop }: Workplace) {
    this.#db = db;
    stop.addEventListener("abort", () => this.#pools.forEach((pool) => pool.close()));
  }

  /** The job's `input` is "again" if no other instance's schematic will do. */
  async layOut(job: Work, { signal, report }: Attempt): Promise<void> {
    const run = this.#runner(job, signal);
    const stored = await this.#contentOf(job);
    const shapeHash = await run("shapeHash", stored);
    const timeLimitSeconds = Math.min(SCHEMATIC_SECONDS, job.timeLimitSeconds / 2);
    const twin =
      shapeHash && job.input !== "again" && (await findSameShape(this.#db, job.workspace, shapeHash));
    const onProgress = (fraction: number) => report({ progress: { fraction } });
    const schematic = twin || (await run("layOutSchematic", { ...stored, timeLimitSeconds }, onProgress));
    await storeSchematic(this.#db, job.id, { ...schematic, shapeHash });
  }

  async draw(job: Work, { signal }: Attempt): Promise<void> {
    const where = { jobId: job.id };
    const text = (await this.#db.picture.findUnique({ where }))?.request;
    // An earlier attempt has stored it, or its callers have left.
    if (!text) return;
    const { stored, isSchematic, ...request } = JSON.parse(text) as PictureRequest;
    const source = stored ?? (await this.#contentOf(job));
    const schematic = (isSchematic ? await findDrawing(this.#db, job.instanceId) : null)?.json ?? undefined;
    try {
      const run = this.#runner(job, signal);
      const { content, warnings } = await run("output", { ...source, ...request, schematic });
      await storePicture(this.#db, job.id, Buffer.from(content), warnings);
    } catch (error) {
      if (error instanceof UncrossError)
        await this.#db.picture.updateMany({ where, data: { faults: JSON.stringify(error.faults) } });
      throw error;
    }
  }

  async #contentOf({ instanceId }: Work) {
    const stored = (await findContents(this.#db, [instanceId])).at(0);
    if (!stored) throw new Refusal("NOT_FOUND", "The instance has been deleted.");
    return stored;
  }

  /** The limits are those of the API that took the job. */
  #runner(
    { kind, queue, workspace, timeLimitSeconds, memoryLimitBytes }: Work,
    signal: AbortSignal,
  ): RunTask {
    const limits = { taskSeconds: timeLimitSeconds, taskMemoryMiB: memoryLimitBytes / 2 ** 20 };
    const niceness = kind === "DRAW" && queue === "slow" ? NICENESS : 0;
    const key = JSON.stringify([kind, queue, limits]);
    const pool = this.#pools.get(key) ?? new TaskPool({ ...readLimits({}), ...limits }, niceness);
    this.#pools.set(key, pool);
    return pool.runner(workspace, signal);
  }
}
