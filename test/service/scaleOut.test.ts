import { afterAll, expect, test } from "@jest/globals";
import {
  awaitJob,
  cancelJob,
  Deployment,
  describeBackends,
  ENDLESS,
  endlessCorridor,
  importInstance,
  optimumOf,
  randomCorridor,
  submitJob,
} from "../support/service.js";

describeBackends("two APIs and three workers", (backend) => {
  let deployment;
  afterAll(() => deployment?.close());

  test("start at once on an empty database, share the work, and a subscriber on either API sees every job end", async () => {
    deployment = await Deployment.create({
      backend,
      stage: "empty",
      env: { UNCROSS_SHORT_JOB_SECONDS: "0" },
    });
    const [apis] = await Promise.all([
      Promise.all([deployment.startApi(), deployment.startApi()]),
      Promise.all([deployment.startWorker(), deployment.startWorker(), deployment.startWorker()]),
    ]);
    const clients = apis.map((api) => api.client);

    const corridors = Array.from({ length: 60 }, (_, seed) => randomCorridor(seed, 10));
    const instances = await Promise.all(corridors.map((corridor) => importInstance(clients[0], corridor)));

    // All three run at once, so no worker sits on a job that another could take.
    const endless = await importInstance(clients[0], endlessCorridor());
    const blockers = await Promise.all([0, 1, 2].map(() => submitJob(clients[0], endless, ENDLESS)));
    await Promise.all(blockers.map((id) => awaitJob(clients[1], id, (job) => job.state === "RUNNING")));

    const ids = await Promise.all(
      instances.map(async (instance, index) => {
        const [id, again] = await Promise.all(
          clients.map((client) => submitJob(client, instance, { idempotencyKey: `job ${index}` })),
        );
        expect(again).toBe(id);
        return id;
      }),
    );
    const seen = clients.map((client) => Promise.all(ids.map((id) => awaitJob(client, id))));
    await Promise.all(blockers.map((id) => cancelJob(clients[1], id)));

    const optima = await Promise.all(corridors.map(optimumOf));
    for (const jobs of await Promise.all(seen)) {
      expect(jobs).toMatchObject(optima.map((cost) => ({ state: "SUCCEEDED", solution: { cost } })));
    }
  });
});
