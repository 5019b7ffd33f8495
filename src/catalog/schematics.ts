// A schematic takes seconds and depends only on its instance, so a job lays it out once, and it is kept.
import { Refusal } from "../jobs/refusal.js";
import type { Queryable } from "../store/client.js";
import type { Job, Schematic } from "../store/generated/client.js";
import { IS_OPEN, isFinal } from "../store/jobs/findJobs.js";
import { findRevision } from "../store/maps.js";
import { awaitEnd, enqueueDrawing, failureOf, type Requester } from "./drawingJobs.js";
import { refusalAt } from "./limits.js";

type SchematicRow = Omit<Schematic, "json"> & { job: Job };

/** A network may be too large for its minute on any machine, so the tries for a better schematic come to an end. */
const MOST_ATTEMPTS = 3;
const isDone = (schematic: SchematicRow) =>
  schematic.job.state === "SUCCEEDED" && (!isCutShort(schematic) || schematic.attempt >= MOST_ATTEMPTS);

/** Begins, unless it is under way, or done and not asked for `again`. One that was cut short is not yet done. */
export async function startSchematic(requester: Requester, instanceId: string, again = false): Promise<Job> {
  const { db, limits, workspace } = requester;
  const found = (await findSchematics(db, [instanceId])).at(0);
  if (found && (!isFinal(found.job) || (isDone(found) && !again))) return found.job;
  const map = await db.storedMap.findFirst({ where: { OR: [{ instanceId }, { formerId: instanceId }] } });
  if (map?.formerId === instanceId)
    throw new Refusal("REVISION_CONFLICT", "The instance's map has changed since.");
  const queue = map?.isPlaced ? "quick" : "slow";
  const wanted = { kind: "LAY_OUT", queue, instanceId, input: again ? "again" : undefined } as const;
  const job = await enqueueDrawing(requester, wanted, async (tx, jobId) => {
    // The row goes with its job. If another request has replaced it since it was read, this one is a duplicate.
    if (found) await tx.job.deleteMany({ where: { id: found.jobId } });
    await tx.schematic.create({ data: { instanceId, jobId, attempt: (found?.attempt ?? 0) + 1 } });
    const open = { workspace, kind: "LAY_OUT", ...IS_OPEN };
    if ((await tx.job.count({ where: open })) > limits.schematics)
      throw refusalAt(limits, "schematics", "Too many schematics are under way");
  });
  return job ?? startSchematic(requester, instanceId);
}

/**
 * Waits until it is stored, even if it was cut short, and gives the id of the job that made it. If the caller goes,
 * the work goes on: a client that gives up after half a minute finds it there at its next try. `check` comes
 * before any wait, and may throw.
 */
export async function awaitSchematic(
  requester: Requester,
  instanceId: string,
  check?: () => Promise<unknown>,
): Promise<string> {
  const found = (await findSchematics(requester.db, [instanceId])).at(0);
  if (found?.job.state === "SUCCEEDED") return found.jobId;
  await check?.();
  const job = await awaitEnd(requester, await startSchematic(requester, instanceId));
  if (job.state === "SUCCEEDED") return job.id;
  throw job.state === "FAILED" ? failureOf(job) : new Refusal("CANCELLED", "The schematic was cancelled.");
}

export const findSchematics = (db: Queryable, ids: string[]): Promise<SchematicRow[]> =>
  db.schematic.findMany({ where: { instanceId: { in: ids } }, omit: { json: true }, include: { job: true } });

/** The schematic as JSON text, if a picture in this style needs it. */
export async function findSchematicFor(db: Queryable, instanceId: string, { style }: { style?: string }) {
  const row = style === "schematic" ? await db.schematic.findUnique({ where: { instanceId } }) : null;
  return row?.json ?? undefined;
}

/** The warning of `schematize` is all that tells, also in the rows of earlier releases. */
const isCutShort = ({ warnings }: Pick<Schematic, "warnings">): boolean =>
  warnings.some((warning) => warning.includes("cut short"));

/** A finished schematic of any instance of the workspace that has this shape; a remade one first. */
export async function findSameShape(db: Queryable, workspace: string, shapeHash: string) {
  const rows = await db.schematic.findMany({
    where: { shapeHash, job: { state: "SUCCEEDED", workspace } },
    orderBy: { attempt: "desc" },
    select: { instanceId: true, warnings: true },
  });
  const finished = rows.find((row) => !isCutShort(row));
  const select = { json: true, warnings: true };
  return finished && db.schematic.findUnique({ where: { instanceId: finished.instanceId }, select });
}

/** Hands an instance's schematic to its successor, if it fits that. Else one that is under way is stopped. */
export async function passSchematicOn(tx: Queryable, from: string, to: string | false): Promise<void> {
  const where = { instanceId: from, kind: "LAY_OUT" };
  if (to) {
    await tx.job.updateMany({ where, data: { instanceId: to } });
    await tx.schematic.updateMany({ where: { instanceId: from }, data: { instanceId: to } });
  } else await tx.job.deleteMany({ where: { ...where, ...IS_OPEN } });
}

/** The document of the map whose schematic a job lays out, if it is a map's. */
export async function findDocumentToLayOut(db: Queryable, jobId: string): Promise<string | undefined> {
  const map = await db.storedMap.findFirst({ where: { instance: { schematic: { jobId } } } });
  const revision = map && (await findRevision(db, map.id, map.revision));
  return revision?.settled ?? revision?.document;
}
