import { afterEach, describe, expect, test } from "@jest/globals";
import { readDatabaseUrl } from "../../src/store/databaseUrl.js";
import { isOutage } from "../../src/store/outage.js";
import { openPool } from "../../src/store/connection.js";
import { refusal } from "../api/support.js";
import { pgbouncer, startPgBouncer } from "../support/proxies.js";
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
  sql,
  submitJob,
  untilReady,
  watchJob,
} from "../support/service.js";

(pgbouncer ? describe : describe.skip)("behind PgBouncer", () => {
  let deployment, bouncer;
  afterEach(async () => {
    await deployment?.close();
    await bouncer?.stop();
  });

  describeBackends("in session mode", (backend) => {
    test("the service installs itself, solves, tells its subscribers, and outlasts a restart of Postgres", async () => {
      deployment = await Deployment.create({ backend, database: "outside", stage: "empty" });
      bouncer = await startPgBouncer(
        deployment.env.DATABASE_URL,
        "session",
        "default_pool_size = 50\nserver_login_retry = 1",
      );
      const DATABASE_URL = `${bouncer.url}?schema=maps&statement_timeout=60000&lock_timeout=60000`;
      const { client, url } = await deployment.startApi(1, { DATABASE_URL });

      const endless = await submitJob(client, await importInstance(client, endlessCorridor()), ENDLESS);
      const states = [];
      for await (const { state } of watchJob(client, endless)) {
        if (state === "RUNNING" && !states.includes(state)) await cancelJob(client, endless);
        states.push(state);
      }
      expect(states.at(-1)).toBe("CANCELLED");

      await deployment.stopPostgres();
      expect(refusal(await client.send("{ jobs { totalCount } }"))).toEqual(["UNAVAILABLE"]);
      await deployment.startPostgres();
      await untilReady(url);
      const corridor = randomCorridor(1, 12);
      const { solution } = await awaitJob(
        client,
        await submitJob(client, await importInstance(client, corridor)),
      );
      expect(solution).toMatchObject({ status: "OPTIMAL", cost: await optimumOf(corridor) });
      expect(deployment.log).not.toContain("request failed");
    });
  });

  test("a call fails while Postgres is down, although PgBouncer would keep it waiting", async () => {
    deployment = await Deployment.create({ database: "outside", stage: "empty" });
    bouncer = await startPgBouncer(deployment.env.DATABASE_URL, "session", "query_wait_timeout = 0");
    // From now on it lets clients in by itself.
    await sql(bouncer.url, "SELECT");
    await deployment.stopPostgres();
    const pool = openPool(readDatabaseUrl(bouncer.url), 1).on("error", () => undefined);
    const failure = await pool.query("SELECT").catch((error) => error);
    await pool.end();
    expect(isOutage(failure)).toBe(true);
  });

  test.each([
    ["transaction", ""],
    ["transaction", "server_round_robin = 1"],
    ["statement", ""],
  ])("%s mode is refused before anything is written (%s)", async (mode, settings) => {
    deployment = await Deployment.create({ database: "outside", stage: "empty" });
    bouncer = await startPgBouncer(deployment.env.DATABASE_URL, mode, settings);
    // So that it has several server processes to choose from.
    await Promise.all([1, 2, 3].map(() => sql(bouncer.url, "SELECT pg_sleep(0.2)")));
    const { status, stderr } = await deployment.run(["serve"], { DATABASE_URL: bouncer.url });
    expect([status, stderr]).toEqual([1, expect.stringContaining("pool_mode to session")]);
    expect(await sql(bouncer.url, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
  });
});
