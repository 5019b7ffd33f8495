import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "@jest/globals";
import {
  awaitJob,
  Deployment,
  getJob,
  importInstance,
  randomCorridor,
  sql,
  submitJob,
} from "../support/service.js";

let deployment;
beforeEach(async () => {
  deployment = await Deployment.create();
});
afterEach(() => deployment.close());

const onLinux = process.platform === "linux" ? test : test.skip;
const pidFile = () => join(deployment.dataDir, "postgres/data/postmaster.pid");
const solveOne = async (client) =>
  awaitJob(client, await submitJob(client, await importInstance(client, randomCorridor(1, 12))));

test("Ctrl-C leaves no process, and a copy of the data folder restores everything", async () => {
  rmSync(join(deployment.dataDir, "postgres"), { recursive: true });
  const first = await deployment.startApi(2);
  const job = await solveOne(first.client);
  const pids = [deployment.postgresPid(), ...first.process.workerPids];
  expect(pids).toHaveLength(3);

  expect(await first.process.stop("SIGINT", { group: true })).toBe(0);
  for (const pid of pids) expect(() => process.kill(pid, 0)).toThrow("ESRCH");
  expect(first.process.stdout).toBe(`Uncross is running at ${first.url}\n`);
  const levels = first.process.stderr
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).level);
  expect(new Set(levels)).toEqual(new Set(["info"]));

  const restored = await Deployment.create({ stage: "nothing" });
  try {
    cpSync(deployment.dataDir, restored.dataDir, { recursive: true });
    expect(await getJob((await restored.startApi()).client, job.id)).toEqual(job);
  } finally {
    await restored.close();
  }
});

test("after kill -9 of serve its worker stops, and the next start adopts Postgres and stops it in the end", async () => {
  const first = await deployment.startApi(1);
  const job = await solveOne(first.client);
  const postgres = deployment.postgresPid();
  // This waits for the worker too, which shares the output.
  await first.process.stop("SIGKILL");

  const second = await deployment.startApi();
  expect(deployment.postgresPid()).toBe(postgres);
  expect(await getJob(second.client, job.id)).toEqual(job);
  await second.process.stop();
  expect(existsSync(pidFile())).toBe(false);
});

test("Postgres runs for as long as any command needs it", async () => {
  expect(await deployment.run(["keys", "list"])).toMatchObject({
    status: 0,
    stderr: expect.not.stringContaining("level"),
  });
  expect(existsSync(pidFile())).toBe(false);

  const api = await deployment.startApi();
  const postgres = deployment.postgresPid();
  const worker = await deployment.startWorker();
  expect(await deployment.run(["keys", "list"])).toMatchObject({ status: 0 });
  await api.process.stop();
  expect(deployment.postgresPid()).toBe(postgres);
  await worker.stop();
  expect(existsSync(pidFile())).toBe(false);
});

test("Postgres admits nobody without the password", async () => {
  const url = new URL(await deployment.startPostgres());
  const [settings] = await sql(
    url.href,
    "SELECT current_setting('listen_addresses') AS hosts, current_setting('unix_socket_directories') AS sockets",
  );
  expect(settings).toEqual({ hosts: "127.0.0.1", sockets: "" });
  url.password = "wrong";
  await expect(sql(url.href, "SELECT 1")).rejects.toThrow("password authentication failed");
});

onLinux(
  "a lock file from before a reboot does not block the start, though its process id is in use again",
  async () => {
    await deployment.startPostgres();
    const [, ...rest] = readFileSync(pidFile(), "utf8").split("\n");
    const bystander = deployment.start(["worker"], { DATABASE_URL: await deployment.startPostgres() });
    await deployment.stopPostgres();
    writeFileSync(pidFile(), [bystander.pid, ...rest].join("\n"));

    expect(await deployment.run(["keys", "list"])).toMatchObject({ status: 0 });
    expect(bystander).toMatchObject({ isRunning: true });
  },
);

test("a start that fails says why, and leaves no Postgres running", async () => {
  const other = await Deployment.create();
  try {
    const { port } = new URL((await other.startApi()).url);
    const { status, stderr } = await deployment.run(["serve"], { PORT: port });
    expect([status, existsSync(pidFile())]).toEqual([1, false]);
    expect(stderr).toContain(`Cannot listen on port ${port} of 127.0.0.1: it is in use`);
  } finally {
    await other.close();
  }

  rmSync(join(deployment.dataDir, "postgres/data/global/pg_control"));
  const { status, stderr } = await deployment.run(["serve"]);
  expect(status).toBe(1);
  expect(stderr).toMatch(/The embedded Postgres could not start[^]*pg_control/);
});
