import { awaitEnd, failureOf } from "../../catalog/drawingJobs.js";
import { awaitSchematic } from "../../catalog/schematics.js";
import { Refusal } from "../../jobs/refusal.js";
import type { Look } from "../../maps/document.js";
import { fileNameOf } from "../../outputs/fileNames.js";
import { OUTPUT_FORMATS, type OutputFormat } from "../../outputs/formats.js";
import type { StoredMap } from "../../store/generated/client.js";
import { isFinal } from "../../store/jobs/findJobs.js";
import type { ReadyMap } from "../../store/maps.js";
import { findSchematicFor } from "../../store/schematics.js";
import { type Context, getOwn, runOn } from "../context.js";
import { writeOutput } from "../output.js";
import { conflict, ready, revisionOf } from "./revisions.js";
import { settle } from "./sources.js";

export const lookOf = ({ look }: StoredMap) => JSON.parse(look) as Look;

/** A newer revision takes the job and the schematic away, so what comes of `work` holds only if there is none. */
async function whileCurrent<Result>(
  context: Context,
  seen: StoredMap,
  work: (map: ReadyMap) => Promise<Result>,
) {
  const map = await ready(context, seen);
  const result = work(map);
  await result.catch(() => undefined);
  const now = await getOwn(context, "map", map.id);
  if (now.instanceId !== map.instanceId) throw conflict(now);
  return result;
}

/** The solution of the map's job as JSON text, once that has ended. */
async function awaitOrder(context: Context, { jobId }: ReadyMap): Promise<string> {
  const job = await awaitEnd(context, await getOwn(context, "job", jobId));
  const solution = await context.load.solution(jobId);
  if (solution) return solution.json;
  throw job.state === "FAILED"
    ? failureOf(job)
    : new Refusal(
        "CANCELLED",
        "The map's job was cancelled before it had an order. solveMap starts it anew.",
      );
}

export function writeMap(
  context: Context,
  seen: StoredMap,
  format: OutputFormat,
  { options, unsolved = false, wait = true }: { options?: object | null; unsolved?: boolean; wait?: boolean },
) {
  async function orderOf(map: ReadyMap) {
    if (unsolved) return "unsolved";
    const ended = { version: [map.jobId], load: async () => ({ solution: await awaitOrder(context, map) }) };
    const job = await getOwn(context, "job", map.jobId);
    if (job.state === "SUCCEEDED") return ended;
    // An order that the document has for exactly this problem needs no search, which is then only for the bound.
    if (job.keeps && format !== "json") {
      const { settled, document } = await revisionOf(context, map);
      const tracks = await runOn(context, map.instanceId, "keptOrder", { document: settled ?? document });
      if (tracks) return { tracks };
    }
    if (wait || isFinal(job)) return ended;
    const soFar = await context.load.solution(map.jobId);
    if (!soFar) throw new Refusal("NOT_READY", "The map's job has no order yet.", 1);
    return { solution: soFar.json };
  }
  return whileCurrent(context, seen, async (map) => {
    const file = await writeOutput(context, map.instanceId, await orderOf(map), format, {
      ...lookOf(map),
      ...options,
    });
    return { ...file, name: fileNameOf(map.name, OUTPUT_FORMATS[format].ending) };
  });
}

export async function settledDocument(context: Context, seen: StoredMap, wait: boolean): Promise<string> {
  const { mapId, revision, document, settled, sourceId } = await revisionOf(context, seen);
  if (settled !== null) return settled;
  return whileCurrent(context, seen, async (map) => {
    const { db, load } = context;
    const look = lookOf(map);
    if (look.style === "schematic") await awaitSchematic(context, map.instanceId);
    const schematic = await findSchematicFor(db, map.instanceId, look);
    if (wait) await awaitOrder(context, map);
    const hasEnded = isFinal(await getOwn(context, "job", map.jobId));
    const solution = hasEnded ? (await load.solution(map.jobId))?.json : undefined;
    const text = await settle(context, sourceId, { document, solution, schematic });
    const where = { mapId, revision, map: { instanceId: map.instanceId } };
    if (solution) await db.mapRevision.updateMany({ where, data: { settled: text } });
    return text;
  });
}
