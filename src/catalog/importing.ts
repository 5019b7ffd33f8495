// A library's file comes in as a new library, or is merged into one that has the same instances.
import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import { groupBy } from "../core/model/collections.js";
import { countOf, quote, throwIfAny } from "../core/model/errors.js";
import { Refusal } from "../jobs/refusal.js";
import { bestResultFinder, recordResults } from "../store/bestResults.js";
import { bulkTransaction, isDuplicate, type Queryable } from "../store/client.js";
import { type NewInstance, resultsOf } from "../store/instances.js";
import { type Asker, countInstances } from "../store/instanceSearch.js";
import type { Library } from "../store/generated/client.js";
import { createLibrary, findLibraryByName } from "../store/libraries.js";
import { contradiction } from "../store/results.js";
import { findBatchesWithRuns, findRuns, insertRuns, type NewRun } from "../store/runs.js";
import { shortened } from "../store/text.js";
import type { Transfer } from "./exporting.js";
import { labelFaults, MAX_LENGTH, together } from "./faults.js";
import { withTemporaryFile } from "./files.js";

const CHUNK = { instances: 250, characters: 2 ** 18 };

type Spooled = NewInstance & { id: string; runs: NewRun[] };

/** What `readLibrary` has written. */
async function* chunksOf(spool: string): AsyncGenerator<Spooled[]> {
  const input = createReadStream(spool);
  let [chunk, characters] = [[] as Spooled[], 0];
  try {
    for await (const line of createInterface({ input })) {
      chunk.push(JSON.parse(line) as Spooled);
      characters += line.length;
      if (chunk.length < CHUNK.instances && characters < CHUNK.characters) continue;
      yield chunk;
      [chunk, characters] = [[], 0];
    }
    yield chunk;
  } finally {
    input.destroy();
  }
}

/** The file agrees with itself. Its runs must also agree with what is proven here, now that its results are stored. */
async function refuseImpossibleRuns(tx: Queryable, instances: Pick<Spooled, "id" | "name" | "runs">[]) {
  const ids = instances.filter(({ runs }) => runs.length > 0).map(({ id }) => id);
  const bestOf = await bestResultFinder(tx, ids);
  const faults = instances.flatMap(({ id, name, runs }) =>
    runs.flatMap((run) => {
      const best = bestOf(id, run.objective);
      const message = best && contradiction(run, best);
      return message ? { place: `${quote(name)}, run of ${quote(run.solver)}`, message } : [];
    }),
  );
  throwIfAny(faults);
}

/** Without a `name` it takes the file's, with a number if need be. */
export function importLibrary(transfer: Transfer, path: string, name?: string | null): Promise<Library> {
  const { db, run, workspace } = transfer;
  return withTemporaryFile([], async (spool) => {
    const file = await together(labelFaults({ name }), run("readLibrary", { path, spool }));
    async function* instances(tx: Queryable) {
      for await (const chunk of chunksOf(spool)) {
        yield chunk;
        await refuseImpossibleRuns(tx, chunk);
      }
    }
    const library = { ...file, instances, name: name ?? (await freeName(transfer, file.name)) };
    return underFreeName(library, () => createLibrary(db, workspace, library));
  });
}

async function freeName({ db, workspace }: Transfer, wanted: string): Promise<string> {
  let name = wanted;
  for (let number = 2; await findLibraryByName(db, workspace, name); number++)
    name = `${shortened(wanted, MAX_LENGTH.name - `${number}`.length - 3)} (${number})`;
  return name;
}

export async function underFreeName<Result>(
  labels: { name?: string; description?: string },
  write: () => Promise<Result>,
): Promise<Result> {
  throwIfAny(labelFaults(labels));
  return write().catch((error: unknown) => {
    if (!isDuplicate(error)) throw error;
    throw new Refusal(
      "ALREADY_EXISTS",
      `There is a library called ${quote(labels.name)} already. Give another name.`,
    );
  });
}

export async function claimsWarning(asker: Asker, { workspace, id }: Library): Promise<string | undefined> {
  const count = await countInstances(asker, { workspace, libraryId: id, claimed: true });
  if (count === 0) return undefined;
  return `The bounds of ${countOf(count, "instance")} are only claimed. To prove them here, solve the library with the filter { claimed: true }.`;
}

/** Files carry no ids, so a run is known by what it says, and a batch by the millisecond at which it was made. */
function identityOf({ solver, objective, finishedAt = "", cost, lowerBound, solveMs, errorCode }: NewRun) {
  return JSON.stringify([solver, objective, new Date(finishedAt), cost, lowerBound, solveMs, errorCode]);
}

/** Instances are matched by their hashes; among several with one hash, by name. All of it is stored, or nothing. */
export function mergeLibrary({ db, run, workspace }: Transfer, { id: libraryId }: Library, path: string) {
  return withTemporaryFile([], async (spool) => {
    const file = await run("readLibrary", { path, spool });
    return bulkTransaction(db, async (tx) => {
      // Merges take turns, so that each sees the runs of the one before.
      await tx.$executeRaw`SELECT pg_advisory_xact_lock(2, hashtext(${libraryId}))`;
      const known = await findBatchesWithRuns(tx, libraryId, workspace);
      const batchIds = new Map<unknown, string>();
      for (const batch of file.batches) {
        const same = known.find(({ createdAt }) => createdAt.getTime() === batch.createdAt.getTime());
        batchIds.set(batch.id, same?.id ?? batch.id);
      }
      const added = file.batches.filter(({ id }) => batchIds.get(id) === id);
      const data = added.map((one) => ({ ...one, workspace, libraryId, imported: true }));
      await tx.batch.createMany({ data });

      const merge = { addedRuns: 0, skippedInstances: [] as string[] };
      for await (const chunk of chunksOf(spool)) {
        const matched = await matchInstances(tx, libraryId, chunk, merge.skippedInstances);
        await recordResults(tx, resultsOf(matched));
        await refuseImpossibleRuns(tx, matched);
        const runs = await newRunsOf(tx, matched, batchIds);
        await insertRuns(tx, runs);
        merge.addedRuns += runs.length;
      }
      await tx.batch.deleteMany({ where: { id: { in: added.map(({ id }) => id) }, runs: { none: {} } } });
      return merge;
    });
  });
}

/** The entries that the library has, under its own ids. The names of the others are added to `skipped`. */
async function matchInstances(tx: Queryable, libraryId: string, entries: Spooled[], skipped: string[]) {
  const rows = await tx.instance.findMany({
    where: { libraryId, contentHash: { in: entries.map(({ contentHash }) => contentHash) } },
    select: { id: true, name: true, contentHash: true },
    orderBy: { id: "asc" },
  });
  const byHash = groupBy(rows, ({ contentHash }) => contentHash);
  return entries.flatMap((entry) => {
    if (entry.unlisted) return [];
    const twins = byHash.get(entry.contentHash) ?? [];
    const match = twins.find(({ name }) => name === entry.name) ?? twins.at(0);
    if (!match) skipped.push(entry.name);
    // Of two with one hash and one name, each gets its own.
    else if (twins.length > 1) twins.splice(twins.indexOf(match), 1);
    return match ? { ...entry, id: match.id } : [];
  });
}

async function newRunsOf(tx: Queryable, entries: Spooled[], batchIds: Map<unknown, string>) {
  const ids = entries.map(({ id }) => id);
  const unmatched = groupBy(await findRuns(tx, ids), (run) => run.instanceId + identityOf(run));
  return entries.flatMap(({ id, runs }) =>
    runs
      .filter((run) => !unmatched.get(id + identityOf(run))?.pop())
      .map((run) => ({ ...run, instanceId: id, batchId: batchIds.get(run.batchId) })),
  );
}
