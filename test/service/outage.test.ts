import { once } from "node:events";
import { connect, createServer } from "node:net";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { openDatabase } from "../../src/store/client.js";
import { isOutage } from "../../src/store/outage.js";
import { startDatabase } from "../support/service.js";

let server;
beforeAll(async () => {
  server = await startDatabase();
});
afterAll(() => server?.stop());

/** A way to Postgres that can swallow everything, as a cut network does. */
async function cuttableLink(target) {
  const url = new URL(target);
  const port = Number(url.port);
  const link = { isCut: false, url: "", close: () => proxy.close() };
  const proxy = createServer((near) => {
    const far = connect(port, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      from.on("data", (bytes) => link.isCut || to.write(bytes));
      from.on("close", () => to.destroy()).on("error", () => to.destroy());
    }
  }).listen(0, "127.0.0.1");
  await once(proxy, "listening");
  url.port = String(proxy.address().port);
  return Object.assign(link, { url: url.href });
}

const failure = (call) =>
  call.then(
    () => "no failure",
    (error) => (isOutage(error) ? "outage" : error),
  );
const callsOn = (db) => [db.job.count(), db.$queryRaw`SELECT 1`, db.$transaction((tx) => tx.job.count())];

test("calls over a cut network fail as an outage, and work again once it is mended", async () => {
  const link = await cuttableLink(server.url);
  const db = openDatabase(link.url);
  try {
    await Promise.all(callsOn(db));
    link.isCut = true;
    // First on open connections, then on new ones.
    expect(await Promise.all(callsOn(db).map(failure))).toEqual(["outage", "outage", "outage"]);
    expect(await Promise.all(callsOn(db).map(failure))).toEqual(["outage", "outage", "outage"]);
    link.isCut = false;
    await expect(Promise.all(callsOn(db))).resolves.toHaveLength(3);
  } finally {
    await db.$disconnect();
    link.close();
  }
});

test("a slow query is no outage, nor is waiting behind it, nor is a faulty one", async () => {
  const db = openDatabase(server.url, 1);
  const calls = [db.$executeRaw`SELECT pg_sleep(6)`, db.job.count(), db.$queryRaw`SELECT 1 / 0`];
  const [slow, waiting, faulty] = await Promise.all(calls.map(failure));
  await db.$disconnect();
  expect([slow, waiting]).toEqual(["no failure", "no failure"]);
  expect(String(faulty)).toContain("division by zero");
});

test("calls that Postgres ends, or that find it stopped, fail as an outage", async () => {
  const { db, deployment } = server;
  const hangUp = (on) => on.$executeRaw`SELECT pg_terminate_backend(pg_backend_pid())`;
  expect(await failure(hangUp(db))).toBe("outage");
  expect(await failure(db.$transaction(hangUp))).toBe("outage");
  await deployment.stopPostgres();
  expect(await Promise.all(callsOn(db).map(failure))).toEqual(["outage", "outage", "outage"]);
});
