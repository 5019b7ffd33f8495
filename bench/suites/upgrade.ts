// Each earlier release runs for real, and is killed with jobs that have ended, run and wait. This build then opens its
// database and its queue, finishes the jobs, and answers the GraphQL of that release's manual.
import { randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { packageFile } from "../../src/package.js";
import type { BenchContext, Suite } from "../measure.js";
import { FIRST_RELEASE, RELEASE, releaseFolder } from "../networks/release.js";
import type { Client } from "../service/client.js";
import { type Backend, Deployment, THIS_BUILD } from "../service/deployment.js";
import { inParallel } from "../service/inParallel.js";
import { awaitJob, cancelJob, getJob, importInstance, isFinal, submitJob } from "../service/jobs.js";
import { optimumOf, randomCorridor } from "../service/workload.js";

const SET_UPS: { commit: string; backend: Backend; schema?: string }[] = [
  { commit: FIRST_RELEASE, backend: "postgres" },
  { commit: FIRST_RELEASE, backend: "redis" },
  { commit: RELEASE, backend: "postgres" },
  { commit: RELEASE, backend: "postgres", schema: "maps" },
  { commit: RELEASE, backend: "redis" },
];
const WAITING = 20;

export const run: Suite = async ({ report }) => {
  for (const { commit, backend, schema } of SET_UPS) {
    const folder = releaseFolder(commit);
    const env = { UNCROSS_LEASE_SECONDS: "6", UNCROSS_SHORT_JOB_SECONDS: "0" };
    const command = [process.execPath, join(folder, "bin/uncross.js")];
    const deployment = await Deployment.create({ backend, env, command });
    // With a schema of its own, the release kept BullMQ's tables beside its own, under another name for one type.
    if (schema) deployment.env.DATABASE_URL = `${await deployment.startPostgres()}?schema=${schema}`;
    const name = `${commit}, ${backend}${schema ? ", own schema" : ""}`;
    try {
      await upgrade(deployment, folder, (figure) => report({ ...figure, name: `${name}: ${figure.name}` }));
    } finally {
      await deployment.close();
    }
  }
};

async function upgrade(
  deployment: Deployment,
  folder: string,
  report: BenchContext["report"],
): Promise<void> {
  const before = await deployment.startApi(1);
  const submit = async (corridor: object, options = {}) =>
    submitJob(before.client, await importInstance(before.client, corridor), options);
  const ended = await awaitJob(before.client, await submit(randomCorridor(WAITING, 12)));
  const slow = await submit(randomCorridor(1, 200), { algorithm: "EXACT", timeLimitSeconds: 600 });
  const running = await awaitJob(before.client, slow, ({ bestSoFar }) => bestSoFar !== null);
  const waiting = await inParallel(WAITING, 4, (seed) => submit(randomCorridor(seed, 12)));
  await before.process.stop("SIGKILL", { group: true });

  deployment.command = THIS_BUILD;
  const { client, url, key } = await deployment.startApi(1);
  await awaitJob(client, running.id, (job) => job.attempts > running.attempts || isFinal(job));
  const resumed = await cancelJob(client, running.id);
  const solved = await inParallel(WAITING, 1, async (seed) => {
    const { solution } = await awaitJob(client, waiting[seed]);
    return solution?.cost === (await optimumOf(randomCorridor(seed, 12)));
  });
  const all = (name: string, held: boolean[]) =>
    report({ name, value: held.filter(Boolean).length, unit: "jobs", atLeast: held.length });
  all("ended, and read the same", [isDeepStrictEqual(await getJob(client, ended.id), ended)]);
  all("ran, and went on from its layout", [
    resumed.state === "CANCELLED" && Number(resumed.solution?.cost) <= Number(running.bestSoFar?.cost),
  ]);
  all("waited, and found the optimum", solved);

  const body = readFileSync(packageFile("examples/riverton-feed.zip"));
  const upload = await fetch(`${url}/files`, {
    method: "POST",
    body,
    headers: { authorization: `Bearer ${key ?? ""}` },
  });
  const { id: fileId } = (await upload.json()) as { id: string };
  const known = { fileId, newKey: randomUUID(), content: JSON.stringify(randomCorridor(0, 4)) };
  const { count, failures } = await followManual(client, join(folder, "docs"), known);
  const detail = [`of ${count}`, ...failures].join("; ");
  report({
    name: "failed in its manual",
    value: count > 0 ? failures.length : NaN,
    unit: "operations",
    atMost: 0,
    detail,
  });
}

type Answer = Partial<Record<string, { id?: string; export?: string }>>;

/** Runs the operations as they stand, with the ids that earlier ones have given. */
async function followManual(client: Client, docs: string, known: Record<string, unknown>) {
  const failures: string[] = [];
  let count = 0;
  for (const page of readdirSync(docs).filter((name) => name.endsWith(".md"))) {
    for (const name of ["libraryId", "batchId"]) known[name] = undefined;
    for (const [, operation] of readFileSync(join(docs, page), "utf8").matchAll(/```graphql\n(.*?)```/gs)) {
      count++;
      let data: Answer = {};
      try {
        if (!operation.startsWith("subscription")) data = await client.request<Answer>(operation, known);
        else for await (data of client.subscribe<Answer>(operation, known));
      } catch (error) {
        failures.push(`${page}: ${error instanceof Error ? error.message : JSON.stringify(error)}`);
      }
      known.instanceId ??= data.createInstance?.id;
      known.jobId ??= data.submitJob?.id;
      known.libraryId ??= data.createLibrary?.id;
      known.file ??= data.library?.export;
      if (data.solveLibrary) known[known.batchId ? "secondBatchId" : "batchId"] = data.solveLibrary.id;
    }
  }
  return { count, failures };
}
