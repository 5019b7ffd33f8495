import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { LAST_TURN } from "../../src/jobs/queues.js";
import {
  describeBackends,
  importInstance,
  randomCorridor,
  sql,
  startService,
  until,
} from "../support/service.js";

describeBackends("recovery", (backend) => {
  let service;
  beforeAll(async () => {
    service = await startService({ backend, workers: 0 });
  });
  afterAll(() => service?.stop());

  test("a long queue without tickets, with turns past BullMQ's priorities, is renumbered and run", async () => {
    const url = await service.deployment.startPostgres();
    await sql(
      url,
      `INSERT INTO jobs (id, workspace, instance_id, model, algorithm, time_limit_seconds, memory_limit_bytes,
                         threads, fresh, state, turn, product_version)
       SELECT gen_random_uuid(), 'default', $1, 'PERIPHERY', 'AUTO', 60, 1e9, 1, true, 'QUEUED', $2 + n / 3, '0.2.0'
       FROM generate_series(1, 600) n`,
      [await importInstance(service.client, randomCorridor(1, 4)), LAST_TURN],
    );
    const count = async (condition) => (await sql(url, `SELECT FROM jobs WHERE ${condition}`)).length;
    await until(async () => (await count(`turn > ${LAST_TURN}`)) === 0);
    expect(await sql(url, "SELECT DISTINCT turn FROM jobs")).toHaveLength(201);

    await service.deployment.startWorker();
    await until(async () => (await count("finished_at IS NULL")) === 0);
    expect(await count("state = 'SUCCEEDED' AND attempts = 1")).toBe(600);
  });
});
