import { listBestResultsWithLayouts, saveCertificates } from "../store/bestResults.js";
import type { Database } from "../store/client.js";
import type { Certificate } from "../store/generated/client.js";
import { findContents } from "../store/instances.js";
import type { RunTask } from "./taskPool.js";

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
