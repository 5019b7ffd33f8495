// Results in the pages of other sites.
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { chromium } from "playwright-core";
import { executablePath, hasChromium } from "../../bench/service/chromium.js";
import { awaitJob, importInstance, startService, submitJob } from "../support/service.js";
import { ONE_CROSSING, refusal } from "./support.js";

const sites = [0, 1].map(() =>
  createServer((_, response) => response.setHeader("content-type", "text/html").end("<p>A site")),
);
let service, browser, listed, stranger, path;

beforeAll(async () => {
  await Promise.all(sites.map((site) => once(site.listen(0, "127.0.0.1"), "listening")));
  [listed, stranger] = sites.map((site) => `http://127.0.0.1:${site.address().port}`);
  service = await startService({ env: { UNCROSS_CORS_ORIGINS: listed } });
  const jobId = await submitJob(service.client, await importInstance(service.client, ONE_CROSSING));
  await awaitJob(service.client, jobId);
  path = `/jobs/${jobId}/result.svg`;
  if (hasChromium) browser = await chromium.launch({ executablePath });
});

afterAll(async () => {
  await browser?.close();
  sites.forEach((site) => site.close());
  await service.stop();
});

async function isShown(site, link) {
  const page = await browser.newPage();
  await page.goto(site);
  return page.evaluate(
    (src) =>
      Object.assign(new Image(), { src })
        .decode()
        .then(
          () => true,
          () => false,
        ),
    service.url + link,
  );
}

const SIGN = "query($path: String!, $seconds: Int! = 600) { signedLink(path: $path, seconds: $seconds) }";
const sign = async (client, path, seconds) => (await client.request(SIGN, { path, seconds })).signedLink;
const statusOf = async (link) => (await fetch(service.url + link)).status;
async function newKey(workspace) {
  const key = (await service.deployment.run(["keys", "create", workspace])).stdout.trim();
  return { key, client: service.deployment.client(service.url, key) };
}
const inBrowser = hasChromium ? test : test.skip;

inBrowser("without keys, a page of a listed origin shows a result, and no other page does", async () => {
  expect(await sign(service.client, path)).toBe(path);
  expect([await isShown(listed, path), await isShown(stranger, path)]).toEqual([true, false]);
});

test("a suffix that is longer than the file gives all of it", async () => {
  const whole = await (await fetch(service.url + path)).text();
  const size = Buffer.byteLength(whole);
  const ask = (range) => fetch(service.url + path, { headers: { range } });
  const long = await ask("bytes=-99999999");
  expect([long.status, long.headers.get("content-range"), await long.text()]).toEqual([
    206,
    `bytes 0-${size - 1}/${size}`,
    whole,
  ]);
  expect(await (await ask("bytes=-7")).text()).toBe(whole.slice(-7));
  expect((await ask("bytes=-0")).status).toBe(416);
});

// From here on, the service needs a key.
inBrowser("with keys, a page shows a result by a signed link alone", async () => {
  const link = await sign((await newKey("default")).client, `${path}?highlight=A,B&theme=dark`);
  expect([await isShown(listed, link), await isShown(listed, path)]).toEqual([true, false]);
});

test("a link opens one file of its own workspace, until it expires or its key is revoked", async () => {
  const { key, client } = await newKey("default");
  const link = await sign(client, `${path}?highlight=A,B`);
  const brief = await sign(client, path, 1);
  expect(link).not.toContain(key.slice(-20));
  const opened = await fetch(service.url + link.replace("%2C", ","));
  expect([opened.status, opened.headers.get("uncross-warnings")]).toEqual([200, null]);
  for (const changed of [
    link.replace(".svg", ".pdf"),
    link.replace("=A", "=C"),
    `${link}&theme=dark`,
    link.replace(/\.(\d+)\./, ".9$1."),
    `${path}?token=${key}`,
  ])
    expect([changed, await statusOf(changed)]).toEqual([changed, 401]);
  expect(await statusOf(await sign((await newKey("other")).client, path))).toBe(404);
  expect(refusal(await client.send(SIGN, { path: "/graphql" }))).toEqual(["INVALID_INPUT", "path"]);
  expect(refusal(await client.send(SIGN, { path, seconds: 1e6 }))).toEqual(["INVALID_INPUT", "seconds"]);

  await sleep(2000);
  expect([await statusOf(brief), await statusOf(link)]).toEqual([401, 200]);
  await service.deployment.run(["keys", "revoke", key]);
  expect(await statusOf(link)).toBe(401);
});
