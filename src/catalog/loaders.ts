import DataLoader from "dataloader";
import { groupBy } from "../core/model/collections.js";
import { listBestResults, listBestResultsWithLayouts } from "../store/bestResults.js";
import type { Database } from "../store/client.js";
import { BULKY, findContents } from "../store/instances.js";
import { findBatches, findBatchSettings } from "../store/jobs/batches.js";
import { findJobs, isSolve } from "../store/jobs/findJobs.js";
import { queuePositions } from "../store/jobs/turns.js";
import { isId } from "../store/text.js";
import { findSchematics } from "./schematics.js";

/**
 * The loaders are shared by all requests and cache nothing. So a subscription never reads a stale row, and
 * the reads of a page, of concurrent requests, or of a thousand subscribers become one query.
 */
export const UNCACHED = { cache: false, batchScheduleFn: (run: () => void) => void setImmediate(run) };

/** It gets the ids as a list, and as a condition on the column of the key. */
type Find<Key extends string, Row> = (ids: string[], where: Record<Key, { in: string[] }>) => Promise<Row[]>;

function many<Key extends string, Row extends Record<Key, string | null>>(key: Key, find: Find<Key, Row>) {
  const load = async (ids: readonly string[]) => {
    const valid = [...new Set(ids)].filter(isId);
    const where = { [key]: { in: valid } } as Record<Key, { in: string[] }>;
    const found = groupBy<Row, string | null>(await find(valid, where), (row) => row[key]);
    return ids.map((id) => found.get(id) ?? []);
  };
  const loader = new DataLoader(load, { ...UNCACHED, maxBatchSize: 5000 });
  return (id: string): Promise<Row[]> => loader.load(id);
}

function one<Key extends string, Row extends Record<Key, string | null>>(key: Key, find: Find<Key, Row>) {
  const load = many(key, find);
  return async (id: string | null) => (id === null ? undefined : (await load(id)).at(0));
}

/** Picks one objective's result from those of an instance. */
function byObjective<Row extends { objective: string }>(load: (instanceId: string) => Promise<Row[]>) {
  return async (instanceId: string, key: string) =>
    (await load(instanceId)).find(({ objective }) => objective === key);
}

/** They know no workspaces: an id from a caller goes through `findOwn` instead. */
export function createLoaders(db: Database) {
  const bestResults = many("instanceId", (ids) => listBestResults(db, ids));
  return {
    instance: one("id", (_, where) => db.instance.findMany({ where, omit: BULKY })),
    content: one("id", (ids) => findContents(db, ids)),
    edits: one("id", (_, where) => db.instance.findMany({ where, select: { id: true, edits: true } })),
    file: one("id", (_, where) => db.file.findMany({ where })),
    map: one("id", (_, where) => db.storedMap.findMany({ where })),
    schematic: one("instanceId", (ids) => findSchematics(db, ids)),
    /** The job that delivers a webhook. Its `warnings` say why each try has failed. */
    delivery: one("aboutId", (_, where) => db.job.findMany({ where })),
    batch: one("id", (_, where) => findBatches(db, { where })),
    batchSettings: many("id", (ids) => findBatchSettings(db, ids)),
    history: one("id", (_, where) => db.run.findMany({ where, select: { id: true, history: true } })),
    library: one("id", (_, where) => db.library.findMany({ where })),
    job: one("id", async (ids) => (await findJobs(db, ids)).filter(isSolve)),
    queuePosition: one("id", (ids) => queuePositions(db, ids)),
    solutionRow: one("jobId", (_, where) => db.solution.findMany({ where, omit: { json: true } })),
    solution: one("jobId", (_, where) => db.solution.findMany({ where })),
    bestResults,
    best: byObjective(bestResults),
    bestWithLayout: byObjective(many("instanceId", (ids) => listBestResultsWithLayouts(db, ids))),
  };
}

export type Loaders = ReturnType<typeof createLoaders>;
