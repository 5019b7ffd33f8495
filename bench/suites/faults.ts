// Sends jobs through a service whose processes are killed in turn. Each fault strikes while one job is in
// mid-solve and others are being submitted. A caller who gets no answer repeats the call with the same
// idempotency key, as a real one would.
import { setTimeout as sleep } from "node:timers/promises";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { solve } from "../../src/host/solve.js";
import type { BenchContext, Suite } from "../measure.js";
import { BACKENDS, Deployment } from "../service/deployment.js";
import { startVictims } from "../service/faults.js";
import { inParallel } from "../service/inParallel.js";
import { getJob, importInstance, isFinal, submitJob } from "../service/jobs.js";
import { prepareOtherKinds, type Receiver, startSlowReceiver } from "../service/otherKinds.js";
import { insist, until } from "../service/processes.js";
import { jobsEndedTwice, optimumOf, randomCorridor, recordEndings, sql } from "../service/workload.js";

const FAULTS = 25;
const JOBS_PER_FAULT = 40;
const CALLERS = 4;
const SLOW_MS = 400;

interface Problem {
  corridor: object;
  optimum: number;
  algorithm: string;
}

export const run: Suite = async ({ report }) => {
  const small = await inParallel(JOBS_PER_FAULT - 1, 1, async (seed) => {
    const corridor = randomCorridor(seed, 12);
    return { corridor, optimum: await optimumOf(corridor), algorithm: "AUTO" };
  });
  const problems = [await slowProblem(), ...small];
  for (const backend of BACKENDS) {
    const receiver = await startSlowReceiver();
    const deployment = await Deployment.create({
      backend,
      database: "outside",
      env: { ...receiver.env, UNCROSS_LEASE_SECONDS: "3" },
    });
    try {
      await sendThroughFaults(deployment, receiver, problems, (figure) =>
        report({ ...figure, name: `${backend}: ${figure.name}` }),
      );
    } finally {
      await deployment.close();
      receiver.close();
    }
  }
};

/** The first of ever larger corridors that takes long enough on this machine to be caught in mid-solve. */
async function slowProblem(): Promise<Problem> {
  for (let lineCount = 20; ; lineCount++) {
    const corridor = randomCorridor(1, lineCount);
    const { cost, solveMs } = await solve(corridorFromJson(corridor), { algorithm: "EXACT" });
    if (solveMs >= SLOW_MS) return { corridor, optimum: cost, algorithm: "EXACT" };
  }
}

async function sendThroughFaults(
  deployment: Deployment,
  receiver: Receiver,
  problems: Problem[],
  report: BenchContext["report"],
) {
  const { faults, ...api } = await startVictims(deployment);
  const { client } = api;
  const databaseUrl = await deployment.startPostgres();
  await recordEndings(databaseUrl);
  const instances = await inParallel(problems.length, 1, (index) =>
    importInstance(client, problems[index].corridor),
  );
  const others = await prepareOtherKinds(api, databaseUrl, receiver);
  const expected = new Map<string, number>();

  for (let step = 0; step < FAULTS; step++) {
    const submit = async (index: number) => {
      const { algorithm, optimum } = problems[index];
      const options = {
        algorithm,
        fresh: true,
        webhook: receiver.origin,
        idempotencyKey: `${step} ${index}`,
      };
      const id = await insist(() => submitJob(client, instances[index], options));
      expected.set(id, optimum);
      return id;
    };
    const awaitOthers = await others.begin(step);
    const slow = await submit(0);
    await until(async () => (await insist(() => getJob(client, slow))).state !== "QUEUED");
    const submitting = inParallel(problems.length - 1, CALLERS, (index) => submit(index + 1));
    await sleep(2 * step);
    const strike = faults[step % faults.length];
    await Promise.all([strike(), submitting]);
    await awaitOthers();
    // A job that is struck three times in a row would rightly fail.
    await until(async () => isFinal(await insist(() => getJob(client, slow))));
  }

  const open = "SELECT FROM jobs WHERE finished_at IS NULL";
  // If this gives up, the figures below say how many jobs are lost.
  await until(async () => (await sql(databaseUrl, open)).length === 0).catch(() => undefined);
  const ids = [...expected.keys()];
  const jobs = await inParallel(ids.length, CALLERS, (index) => getJob(client, ids[index]));
  const none = (name: string, value: number) => report({ name, value, unit: "jobs", atMost: 0 });
  const detail = `${FAULTS} faults; ${jobs.filter((job) => job.attempts > 1).length} jobs needed another attempt`;
  report({ name: "acknowledged", value: ids.length, unit: "jobs", atLeast: FAULTS * JOBS_PER_FAULT, detail });
  none("lost or failed", jobs.filter((job) => job.state !== "SUCCEEDED").length);
  const solves = await sql(databaseUrl, "SELECT FROM jobs WHERE kind = 'SOLVE'");
  none("stored twice", solves.length - ids.length - others.ownJobs.length);
  none("finished twice", (await jobsEndedTwice(databaseUrl)).length);
  const wrong = jobs.filter(
    ({ id, solution }) => solution?.status !== "OPTIMAL" || solution.cost !== expected.get(id),
  );
  none("without the proven optimum", wrong.length);
  await others.report(report, ids);
}
