import type { Queryable } from "./client.js";
import type { Job, Schematic } from "./generated/client.js";
import { IS_OPEN } from "./jobs/findJobs.js";

export type SchematicRow = Omit<Schematic, "json"> & { job: Job };

export const findSchematics = (db: Queryable, ids: string[]): Promise<SchematicRow[]> =>
  db.schematic.findMany({ where: { instanceId: { in: ids } }, omit: { json: true }, include: { job: true } });

/** The schematic as JSON text, if a picture in this style needs it. */
export async function findSchematicFor(db: Queryable, instanceId: string, { style }: { style?: string }) {
  const row = style === "schematic" ? await db.schematic.findUnique({ where: { instanceId } }) : null;
  return row?.json ?? undefined;
}

/** The warning of `schematize` is all that tells, also in the rows of earlier releases. */
export const isCutShort = ({ warnings }: Pick<Schematic, "warnings">): boolean =>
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

/** Gives a schematic a new job. If another request has done so since `earlier` was read, this is a duplicate. */
export async function handSchematicTo(
  tx: Queryable,
  instanceId: string,
  jobId: string,
  earlier?: SchematicRow,
) {
  // The row goes with its job.
  if (earlier) await tx.job.deleteMany({ where: { id: earlier.jobId } });
  await tx.schematic.create({ data: { instanceId, jobId, attempt: (earlier?.attempt ?? 0) + 1 } });
}

/** Hands an instance's schematic to its successor, if it fits that. Else one that is under way is stopped. */
export async function passSchematicOn(tx: Queryable, from: string, to: string | false): Promise<void> {
  const where = { instanceId: from, kind: "LAY_OUT" };
  if (to) {
    await tx.job.updateMany({ where, data: { instanceId: to } });
    await tx.schematic.updateMany({ where: { instanceId: from }, data: { instanceId: to } });
  } else await tx.job.deleteMany({ where: { ...where, ...IS_OPEN } });
}
