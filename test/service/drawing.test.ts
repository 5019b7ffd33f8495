// Pictures and schematics as jobs.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { unzipSync } from "fflate";
import { deleteOldPictures } from "../../src/catalog/housekeeping.js";
import { lastOf } from "../../src/jobs/waiting.js";
import { openDatabase } from "../../src/store/client.js";
import { readDatabaseUrl } from "../../src/store/databaseUrl.js";
import { read, refusal } from "../api/support.js";
import {
  awaitJob,
  importInstance,
  randomCorridor,
  sql,
  startService,
  submitJob,
  until,
} from "../support/service.js";

const CITY = readFileSync("examples/harbour-city.geojson");

let service, worker, databaseUrl, small, large;

async function solved(client, file) {
  const id = await submitJob(client, await importInstance(client, file), { timeLimitSeconds: 0.2 });
  await awaitJob(client, id);
  return `/jobs/${id}/result`;
}

beforeAll(async () => {
  service = await startService({ workers: 0, env: { UNCROSS_MAX_SCHEMATICS: "2" } });
  worker = await service.deployment.startWorker();
  databaseUrl = await service.deployment.startPostgres();
  small = await solved(service.client, randomCorridor(1, 6));
  large = await solved(service.client, randomCorridor(1, 100));
});
afterAll(() => service?.stop());

const get = (path, options = {}) => fetch(service.url + path, options);
const bytesOf = async (...request) => Buffer.from(await (await get(...request)).arrayBuffer());
const query = (text) => sql(databaseUrl, text);
const openPictures = () =>
  query("SELECT state, callers FROM pictures JOIN jobs ON id = job_id WHERE finished_at IS NULL");
const drawings = async () => (await query("SELECT FROM jobs WHERE kind = 'DRAW'")).length;
const childrenOf = ({ pid }) =>
  execFileSync("ps", ["-A", "-o", "pid=,ppid="], { encoding: "utf8" })
    .split("\n")
    .map((row) => row.trim().split(/\s+/).map(Number))
    .flatMap(([child, parent]) => (parent === pid ? child : []));
const metrics = async () => (await get("/metrics")).text();

test("requests for the same picture share one job, and ranges are read from what it stored", async () => {
  const path = `${large}.webmap`;
  const [whole, ...others] = await Promise.all([1, 2, 3].map(() => bytesOf(path)));
  expect(JSON.parse(String(whole)).type).toBe("FeatureCollection");
  for (const other of others) expect(other.equals(whole)).toBe(true);
  for (const [start, end] of [
    [0, 0],
    [2 ** 18 - 1, 2 ** 18],
    [2 ** 18, 2 ** 19 - 1],
    [100, 700_000],
    [whole.length - 5, whole.length - 1],
  ]) {
    const part = await bytesOf(path, { headers: { range: `bytes=${start}-${end}` } });
    expect([part.length, part.equals(whole.subarray(start, end + 1))]).toEqual([end + 1 - start, true]);
  }
  expect((await get(path, { method: "HEAD" })).headers.get("content-length")).toBe(String(whole.length));
  expect(await drawings()).toBe(1);
  expect((await service.client.request("{ jobs { totalCount } }")).jobs.totalCount).toBe(2);
});

test("a stored picture is not taken for one with other options or another name", async () => {
  const plain = String(await bytesOf(`${small}.svg`));
  expect(String(await bytesOf(`${small}.svg?theme=dark`))).not.toBe(plain);
  const { instance } = await read(service.client, "job", small.split("/")[2], "instance { id }");
  await service.client.request(
    `mutation { updateInstance(input: { id: "${instance.id}", name: "Renamed" }) { id } }`,
  );
  expect([plain.includes("Renamed"), String(await bytesOf(`${small}.svg`)).includes("Renamed")]).toEqual([
    false,
    true,
  ]);
});

test("strips come as a zip, and a page as a download that cannot run in the service's origin", async () => {
  const names = Object.keys(unzipSync(await bytesOf(`${small}.strips.zip?stripFormat=PDF`)));
  expect(names).toEqual(Array(6).fill(expect.stringMatching(/\.pdf$/)));
  const page = await get(`${small}.html`);
  expect(await page.text()).toContain("Find a station");
  expect(page.headers.get("content-disposition")).toMatch(/^attachment/);
  expect(page.headers.get("content-security-policy")).toMatch(/^default-src 'none';.* sandbox$/);
});

test("small pictures pass a large one, which stops when its last caller has gone", async () => {
  const callers = [new AbortController(), new AbortController()];
  const earlier = childrenOf(worker);
  const poster = `${large}.pmtiles`;
  for (const { signal } of callers) get(poster, { signal }).catch(() => undefined);
  const isOpenFor = (count) =>
    until(async () =>
      (await openPictures()).some(({ state, callers }) => state === "RUNNING" && callers === count),
    );
  await isOpenFor(2);
  // Its process is frozen, so that it cannot end first.
  const drawer = await until(() => childrenOf(worker).find((pid) => !earlier.includes(pid)));
  process.kill(drawer, "SIGSTOP");
  for (const ending of ["svg?legend=false", "pdf"])
    expect((await get(`${small}.${ending}`)).status).toBe(200);
  callers[0].abort();
  await isOpenFor(1);
  callers[1].abort();
  await until(async () => (await openPictures()).length === 0);
  await until(() => !childrenOf(worker).includes(drawer));
});

test("a picture that fails says why, and is not kept", async () => {
  const before = await drawings();
  const answer = await (await get(`${large}.png?pixelRatio=20`)).json();
  expect([refusal(answer), await drawings()]).toEqual([["LIMIT_EXCEEDED", "pixelRatio"], before]);
});

test("a picture and a schematic outlive their worker", async () => {
  const city = await solved(service.client, CITY);
  for (const path of [`${large}.png`, `${city}.svg?style=schematic`]) {
    const doomed = await service.deployment.startWorker({ UNCROSS_LEASE_SECONDS: "2" });
    // The heir is frozen rather than started later, since a request waits only 10 s for a worker to appear.
    process.kill(worker.pid, "SIGSTOP");
    const answer = get(path);
    await until(async () => (await query("SELECT FROM jobs WHERE state = 'RUNNING'")).length > 0)
      .then(() => doomed.stop("SIGKILL"))
      .finally(() => process.kill(worker.pid, "SIGCONT"));
    expect([path, (await answer).status]).toEqual([path, 200]);
  }
});

test("a schematic that was cut short is served, stands in for no finished one, and is tried three times", async () => {
  const { client } = service;
  async function make(id) {
    await client.request(`mutation { makeSchematic(instanceId: "${id}") { state } }`);
    await lastOf(client.subscribe(`subscription { schematicUpdated(instanceId: "${id}") { state } }`));
    return (await read(client, "instance", id, "schematic { warnings }")).schematic.warnings;
  }
  const id = await importInstance(client, CITY);
  await query("UPDATE schematics SET warnings = '{cut short}'");
  expect(await make(id)).not.toContain("cut short");
  const cut = () => query(`UPDATE schematics SET warnings = '{cut short}' WHERE instance_id = '${id}'`);
  await cut();
  const picture = `{ instance(id: "${id}") { unsolvedLayout { svg(options: { style: SCHEMATIC }) } schematic { warnings } } }`;
  await client.request(picture);
  expect((await client.request(picture)).instance.schematic.warnings).toEqual(["cut short"]);
  for (const isKept of [false, false, true]) {
    await cut();
    expect((await make(id)).includes("cut short")).toBe(isKept);
  }
});

test("pictures go when they are old, or their workspace has too many", async () => {
  const db = openDatabase(readDatabaseUrl(databaseUrl));
  const age = (interval) =>
    query(`UPDATE jobs SET finished_at = finished_at - interval '${interval}' WHERE kind <> 'SOLVE'`);
  const sizes = () => query("SELECT size FROM pictures JOIN jobs ON id = job_id ORDER BY finished_at DESC");
  try {
    const before = await sizes();
    // However long the tests above took, all are a few seconds old.
    await query(`UPDATE jobs SET finished_at = now() - (now() - finished_at) / 100 WHERE kind = 'DRAW'`);
    expect(await deleteOldPictures(db, 1)).toBe(0);
    await age("1 hour");
    await deleteOldPictures(db, 2 ** 17);
    expect(await sizes()).toEqual(before.slice(0, 2));
    await age("1 day");
    await deleteOldPictures(db, 2 ** 30);
    expect([await sizes(), await query("SELECT FROM picture_chunks")]).toEqual([[], []]);
    expect(await query("SELECT FROM schematics")).toHaveLength(2);
  } finally {
    await db.$disconnect();
  }
});

test("without a worker, data and stored pictures are served, and a new picture is refused in the end", async () => {
  await bytesOf(`${small}.svg`);
  expect(await metrics()).toContain("uncross_workers 1\n");
  await worker.stop();
  await until(async () => (await metrics()).includes("uncross_workers 0\n"));
  for (const ending of ["json", "geojson", "svg"]) expect((await get(`${small}.${ending}`)).status).toBe(200);

  const ids = await Promise.all([1, 2, 3].map(() => importInstance(service.client, CITY)));
  const starts = await Promise.all(
    ids.map((id) => service.client.send(`mutation { makeSchematic(instanceId: "${id}") { state } }`)),
  );
  expect(starts.map((answer) => refusal(answer)[0]).sort()).toEqual(["RATE_LIMITED", undefined, undefined]);

  const refused = await get(`${small}.png`);
  expect([refused.status, refused.headers.has("retry-after")]).toEqual([503, true]);
  expect((await refused.json()).errors[0].message).toContain("uncross worker");
  expect(await openPictures()).toEqual([]);
});

test("a request that waits for a worker does not keep the service from stopping", async () => {
  const waiting = get(`${small}.png`).catch(() => undefined);
  await until(async () => (await openPictures()).length > 0);
  expect(await service.process.stop()).toBe(0);
  expect((await waiting)?.ok).toBeFalsy();
});
