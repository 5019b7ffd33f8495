import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { readSettings } from "../../src/service/settings.js";
import {
  awaitJob,
  importInstance,
  randomCorridor,
  startService,
  submitJob,
  until,
} from "../support/service.js";

let service;
beforeAll(async () => {
  service = await startService({ workers: 0 });
});
afterAll(() => service?.stop());

const get = (url, token?) => fetch(url, { headers: token ? { authorization: `Bearer ${token}` } : {} });

test("metrics count the jobs of every process", async () => {
  const { client, url, deployment } = service;
  const metrics = async () => (await get(`${url}/metrics`)).text();
  const id = await submitJob(client, await importInstance(client, randomCorridor(1, 8)));
  expect(await metrics()).toContain('uncross_jobs{state="QUEUED"} 1\n');

  await deployment.startWorker();
  await awaitJob(client, id);
  await until(async () => (await metrics()).includes('uncross_jobs_ended_total{state="SUCCEEDED"} 1\n'));
  expect(await metrics()).toContain('uncross_jobs{state="QUEUED"} 0\n');
  expect(await metrics()).toContain('uncross_solve_seconds_count{state="SUCCEEDED"} 1\n');
  expect(await metrics()).toMatch(/^uncross_solve_seconds_sum\S+ \d+\.\d*[1-9]/m);
  expect(await metrics()).toContain('uncross_up{part="queue"} 1\n');
});

test("once there are keys, metrics need one, or the token if that is set; probes need nothing", async () => {
  const { url, deployment } = service;
  const key = (await deployment.run(["keys", "create", "team"])).stdout.trim();
  const guarded = await deployment.startApi(0, { UNCROSS_METRICS_TOKEN: "scraper" });
  const statuses = (base) =>
    Promise.all(
      [undefined, key, "scraper"].map(async (token) => (await get(`${base}/metrics`, token)).status),
    );

  expect(await statuses(url)).toEqual([401, 200, 401]);
  expect(await statuses(guarded.url)).toEqual([401, 401, 200]);
  for (const probe of ["healthz", "readyz"]) expect((await get(`${url}/${probe}`)).status).toBe(200);
});

test("a wrong password ends the start at once, and is not printed", async () => {
  const url = new URL(await service.deployment.startPostgres());
  url.password = "not-the-password";
  const { status, stderr } = await service.deployment.run(["worker"], { DATABASE_URL: url.href });
  expect(status).toBe(1);
  expect(stderr).toContain("Cannot use the database at DATABASE_URL: password authentication failed");
  expect(stderr).not.toContain(url.password);
});

test("a bad number of workers is wrong usage", async () => {
  expect(await service.deployment.run(["serve", "--workers", "-1"])).toMatchObject({ status: 2 });
});

test("settings have defaults, and every bad one is named", () => {
  expect(readSettings({ PORT: "", DATABASE_URL: " " })).toMatchObject({
    port: 4000,
    host: "127.0.0.1",
    databaseUrl: undefined,
  });
  expect(
    readSettings({ DATABASE_URL: "postgresql://me@/maps?host=/run/postgresql" }).databaseUrl,
  ).toBeDefined();
  expect(() =>
    readSettings({
      PORT: "80a",
      DATABASE_URL: "mysql://me:secret@db",
      REDIS_URL: "cache:6379",
      UNCROSS_LOG_LEVEL: "loud",
    }),
  ).toThrow(/^PORT: .*"80a"\nDATABASE_URL: [^@]*\nREDIS_URL: .*\nUNCROSS_LOG_LEVEL: .*"loud"$/);
});
