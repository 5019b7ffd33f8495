import { groupBy } from "../core/model/collections.js";
import { Refusal } from "../jobs/refusal.js";
import { bestResultFinder, listBestResultsWithLayouts, saveCertificates } from "../store/bestResults.js";
import type { Database } from "../store/client.js";
import type { Certificate, Library } from "../store/generated/client.js";
import { findContents } from "../store/instances.js";
import { type Asker, scanInstances } from "../store/instanceSearch.js";
import { findBatchesWithRuns } from "../store/runs.js";
import { LIBRARY_FORMAT } from "./libraryFormat.js";
import type { RunTask } from "./taskPool.js";

/** What the API and the command both have. */
export interface Transfer extends Asker {
  run: RunTask;
  workspace: string;
}

const byInstance = <Row extends { instanceId: string }>(rows: Row[]) =>
  groupBy(rows, (row) => row.instanceId);

/** Narrow corridors come first, as their certificates take least time. */
async function certifyProofs(transfer: Transfer, { workspace, id: libraryId }: Library, seconds: number) {
  const deadline = performance.now() + seconds * 1000;
  const proven = { workspace, libraryId, kind: "corridor", solved: true } as const;
  for await (const instances of scanInstances(transfer, proven, "multiplicity")) {
    const ids = instances.map(({ id }) => id);
    const bestOf = await bestResultFinder(transfer.db, ids);
    for (const id of ids) {
      const secondsLeft = (deadline - performance.now()) / 1000;
      if (secondsLeft <= 0) return;
      const best = bestOf(id, "PERIPHERY");
      if (best && best.lowerBound > 0 && !best.certified) await certificateOf(transfer, id, secondsLeft);
    }
  }
}

/**
 * The file, in pieces. Each instance has a line of its own, so that two exports can be compared. After them come
 * the originals that they were edited from, where those are not in the library.
 */
export async function* exportLibrary(
  transfer: Transfer,
  library: Library,
  { certifySeconds, withOriginals = true }: { certifySeconds: number; withOriginals?: boolean },
): AsyncGenerator<string> {
  const { db, run, workspace } = transfer;
  const { id: libraryId, name, description } = library;
  await certifyProofs(transfer, library, certifySeconds);
  const withRuns = await findBatchesWithRuns(db, libraryId, workspace);
  const batches = withRuns.map(({ name, createdAt }) => ({ name, createdAt }));
  const batchNumbers = new Map<string | null, number>(withRuns.map(({ id }, at) => [id, at]));
  // In the file, instances go by numbers, which are the same in every export of the same library.
  const numbers = new Map<string, number>();
  const numberOf = (id: string) => numbers.get(id) ?? numbers.set(id, numbers.size + 1).size;
  const written = new Set<string | null>();
  let separator = "\n";

  async function* writeLines(instances: { id: string }[], withResults: boolean): AsyncGenerator<string> {
    const ids = instances.map(({ id }) => id);
    const where = { instanceId: { in: withResults ? ids : [] } };
    // Runs first, so that the result of each has been recorded.
    const runs = byInstance(await db.run.findMany({ where, orderBy: { id: "asc" } }));
    const results = byInstance(await listBestResultsWithLayouts(db, where.instanceId.in));
    const certificates = byInstance(await db.certificate.findMany({ where }));
    const rows = await db.instance.findMany({ where: { id: { in: ids } }, orderBy: { id: "asc" } });
    if (rows.length < ids.length)
      throw new Refusal("UNAVAILABLE", "An instance was deleted during the export. Try again.");
    const entries = rows.map(({ id, parentId, originalId, ...row }) => {
      written.add(id);
      return {
        ...row,
        id: numberOf(id),
        parent: withResults && parentId && written.has(parentId) ? numberOf(parentId) : undefined,
        original: originalId && (withOriginals || written.has(originalId)) ? numberOf(originalId) : undefined,
        results: results.get(id) ?? [],
        certificate: certificates.get(id)?.[0].json,
        runs: (runs.get(id) ?? []).map((run) => ({ ...run, batch: batchNumbers.get(run.batchId) })),
      };
    });
    for (const line of await run("writeEntries", { entries })) {
      yield separator + line;
      separator = ",\n";
    }
  }

  yield `${JSON.stringify({ ...LIBRARY_FORMAT, name, description, batches }).slice(0, -1)},"instances":[`;
  for await (const rows of scanInstances(transfer, { workspace, libraryId }, "id"))
    yield* writeLines(rows, true);
  yield '\n],"originals":[';
  separator = "\n";
  // An original may have an original of its own, which this loop then meets too.
  for (const id of numbers.keys()) if (!written.has(id)) yield* writeLines([{ id }], false);
  yield "\n]}\n";
}

/**
 * The certificate for a corridor's best bound under `PERIPHERY`; undefined without a result, or if the problem has no
 * certificates. A search keeps no proof, so the first request makes it. One that `seconds` cut short holds for a lower
 * bound, and the next request tries again.
 */
export async function certificateOf(
  { db, run }: { db: Database; run: RunTask },
  instanceId: string,
  seconds: number,
): Promise<Certificate | undefined> {
  const [stored, results, [instance]] = await Promise.all([
    db.certificate.findUnique({ where: { instanceId } }),
    listBestResultsWithLayouts(db, [instanceId]),
    findContents(db, [instanceId]),
  ]);
  const best = results.find(({ objective }) => objective === "PERIPHERY");
  if (!best) return undefined;
  if (stored && stored.lowerBound >= best.lowerBound) return stored;
  const made = await run("certify", { ...instance, solution: best.solution, seconds });
  if (!made) return undefined;
  await saveCertificates(db, [{ ...made, instanceId }]);
  return { ...made, instanceId };
}
