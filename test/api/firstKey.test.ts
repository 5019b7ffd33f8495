// The product's default: the first start makes a key, and nobody gets in without one.
import fs from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "@jest/globals";
import { Deployment, importInstance, sql } from "../support/service.js";
import { nginx, startNginx } from "../support/proxies.js";
import { http, ONE_CROSSING, openSocket, post, read, refusal } from "./support.js";

const WHO = "{ service { workspace } }";
const KEYLESS = { UNCROSS_KEYLESS: "true" };
const bearer = (key) => ({ authorization: `Bearer ${key}` });
const get = (url, headers = {}) => http(url, { method: "GET", headers });

let deployment, proxy;
const deploy = async (options = {}) =>
  (deployment = await Deployment.create({ env: { UNCROSS_KEYLESS: "" }, ...options }));
const keys = (...args) => deployment.run(["keys", ...args]);
const keyCount = async () => (await keys("list")).stdout.trim().split("\n").length - 1;
afterEach(async () => {
  await proxy?.stop();
  await deployment?.close();
});

test("the first start prints a URL with a key, which every route needs and no other user can read", async () => {
  await deploy({ stage: "empty" });
  expect(await keys("show")).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(/serve/) });
  // A key that was made beforehand does not take its place.
  await keys("create", "team");
  const { url, key, process: api } = await deployment.startApi(0, { UNCROSS_LOG_LEVEL: "debug" });
  expect(api.stdout).toBe(`Uncross is running at ${url}/#key=${key}\n`);
  expect((await post(url, WHO, bearer(key))).data).toEqual({ service: { workspace: "default" } });
  expect((await get(`${url}/metrics`, bearer(key))).status).toBe(200);
  expect(await keys("show")).toMatchObject({ status: 0, stdout: `${key}\n` });

  const answers = await Promise.all([
    post(url, WHO),
    post(url, WHO, bearer("wrong")),
    ...["upload", "files"].map((path) => http(`${url}/${path}`, { body: "A: a, b" })),
    ...[
      "graphql?query={__typename}",
      "metrics",
      "jobs/1/result.svg",
      "instances/1/best.svg",
      "instances/1/problem.lp",
    ].map((path) => get(`${url}/${path}`)),
  ]);
  for (const answer of answers)
    expect(answer).toMatchObject({ status: 401, content: expect.stringContaining("uncross keys show") });
  const { closed, reason } = await openSocket(url);
  expect([await closed, await reason]).toEqual([4403, expect.stringContaining("uncross keys show")]);
  for (const path of ["", "graphiql", "healthz", "readyz"])
    expect((await get(`${url}/${path}`)).status).toBe(200);

  const files = ["", "keys"].flatMap((folder) =>
    fs.readdirSync(join(deployment.dataDir, folder)).map((name) => join(deployment.dataDir, folder, name)),
  );
  const openToOthers = files.filter((file) => (fs.statSync(file).mode & 0o077) !== 0);
  // Run as root, Postgres gets a copy of its programs that its own account can read.
  expect(openToOthers.filter((file) => !/binaries/.test(file))).toEqual([]);
  expect(JSON.stringify(await sql(await deployment.startPostgres(), "TABLE api_keys"))).not.toContain(key);

  await api.stop();
  expect((await deployment.startApi()).key).toBe(key);
  expect(deployment.log).not.toContain(key);
});

test("processes that start together make one key, and each database of a data folder has its own", async () => {
  await deploy({ database: "outside" });
  const started = await Promise.all([1, 2, 3].map(() => deployment.startApi()));
  const [{ key }] = started;
  expect(started.map((api) => api.key)).toEqual([expect.stringMatching(/^ux_/), key, key]);
  expect([await keyCount(), fs.readdirSync(join(deployment.dataDir, "keys")).length]).toEqual([1, 1]);

  const other = { DATABASE_URL: `${deployment.env.DATABASE_URL}?schema=other` };
  const second = await deployment.startApi(0, other);
  expect((await post(second.url, WHO, bearer(second.key))).status).toBe(200);
  expect((await post(second.url, WHO, bearer(key))).status).toBe(401);
  expect((await deployment.run(["keys", "show"], other)).stdout).toBe(`${second.key}\n`);
  expect((await keys("show")).stdout).toBe(`${key}\n`);

  // As on another machine, or after the file is lost: no further key is made, and the first still counts.
  fs.rmSync(join(deployment.dataDir, "keys"), { recursive: true });
  const elsewhere = await deployment.startApi();
  expect([elsewhere.key, await keyCount()]).toEqual([undefined, 1]);
  expect((await post(elsewhere.url, WHO, bearer(key))).status).toBe(200);
});

test("what was stored without a key is opened by the first one, and a revoked key is not replaced unasked", async () => {
  await deploy({ database: "outside" });
  const keyless = await deployment.startApi(0, KEYLESS);
  const id = await importInstance(keyless.client, ONE_CROSSING);
  expect([keyless.key, (await keys("show")).status, await keyCount()]).toEqual([undefined, 1, 0]);
  const { key, client } = await deployment.startApi();
  expect(await read(client, "instance", id, "id")).toEqual({ id });

  await keys("revoke", key);
  const closed = await deployment.startApi();
  expect([closed.key, (await post(closed.url, WHO)).status]).toEqual([undefined, 401]);
  expect(await keys("show")).toMatchObject({ status: 1, stderr: expect.stringContaining("revoked") });
  const { stdout } = await keys("create", "default", "--keep");
  expect((await keys("show")).stdout).toBe(stdout);
});

test("a service whose operator has made keys gets no other, and says how to get one", async () => {
  await deploy({ database: "outside" });
  await keys("create", "team");
  const { key, process: api } = await deployment.startApi();
  expect([key, await keyCount()]).toEqual([undefined, 1]);
  expect(api.stderr).toContain("keys create default --keep");
});

test("a data folder that cannot be written leaves the service running, and closed", async () => {
  await deploy({ database: "outside" });
  const {
    url,
    key,
    process: api,
  } = await deployment.startApi(0, {
    UNCROSS_DATA_DIR: join(deployment.dataDir, "postgres.log"),
  });
  expect([key, (await post(url, WHO)).status, await keyCount()]).toEqual([undefined, 401, 0]);
  expect(api.stderr).toContain("No key can be kept");
});

(nginx ? describe : describe.skip)("behind nginx", () => {
  async function startProxy(upstream, directives = "") {
    await proxy?.stop();
    proxy = await startNginx(`location / { proxy_pass ${upstream}; ${directives} }`);
    return proxy.url;
  }

  test("its default proxy_pass lets in only who has the key", async () => {
    await deploy();
    const { url, key } = await deployment.startApi();
    const outside = await startProxy(url);
    expect((await post(outside, WHO, { host: "maps.example" })).status).toBe(401);
    expect((await post(outside, WHO, { host: "maps.example", ...bearer(key) })).status).toBe(200);
  });

  test("a keyless service refuses what shows that it came through", async () => {
    await deploy();
    const { url } = await deployment.startApi(0, KEYLESS);
    for (const directives of [
      "proxy_http_version 1.0;",
      "proxy_http_version 1.1; proxy_set_header X-Forwarded-For $remote_addr;",
    ]) {
      const outside = await startProxy(url, directives);
      expect(refusal(await post(outside, WHO))).toEqual(["FORBIDDEN"]);
      expect((await get(`${outside}/metrics`)).status).toBe(401);
    }
    expect((await post(url, WHO)).status).toBe(200);
  });
});
