// A schematic takes seconds and depends only on its instance, so a job lays it out once, and it is kept.
import { Refusal } from "../jobs/refusal.js";
import type { Job } from "../store/generated/client.js";
import { IS_OPEN, isFinal } from "../store/jobs/findJobs.js";
import { findSchematics, handSchematicTo, isCutShort, type SchematicRow } from "../store/schematics.js";
import { awaitEnd, enqueueDrawing, failureOf, type Requester } from "./drawingJobs.js";
import { refusalAt } from "./limits.js";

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
  const wanted = { kind: "LAY_OUT", queue, instanceId, input: again ? "again" : null } as const;
  const job = await enqueueDrawing(requester, wanted, async (tx, { id: jobId }) => {
    await handSchematicTo(tx, instanceId, jobId, found);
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
