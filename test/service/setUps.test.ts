// A job through each kind of database and Redis that a team may have. Most run the job system in this process,
// which saves starting two others for each.
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "@jest/globals";
import { Redis } from "ioredis";
import { pino } from "pino";
import { startJobService } from "../../src/jobs/startJobService.js";
import { packageFile } from "../../src/package.js";
import { readinessProbe } from "../../src/service/readiness.js";
import { readSettings } from "../../src/service/settings.js";
import { withJobContext } from "../../src/service/withJobContext.js";
import { openDatabase } from "../../src/store/client.js";
import { withClient } from "../../src/store/connection.js";
import { prepareDatabase } from "../../src/store/migrate.js";
import { runWorker } from "../../workers/runWorker.js";
import { makeCertificate, openssl } from "../support/certificates.js";
import {
  awaitJob,
  Deployment,
  freePort,
  hasRedis,
  importInstance,
  optimumOf,
  Process,
  randomCorridor,
  sql,
  submitJob,
  until,
  untilReady,
} from "../support/service.js";

const REQUEST = {
  model: "PERIPHERY",
  algorithm: "AUTO",
  timeLimitSeconds: 60,
  memoryLimitBytes: 2 ** 30,
  threads: 1,
  fresh: true,
};

let deployment, adminUrl, sample, optimum;

beforeAll(async () => {
  deployment = await Deployment.create({ database: "outside" });
  adminUrl = deployment.env.DATABASE_URL;
  const db = openDatabase(adminUrl);
  const { bestResults, ...row } = await db.instance.findFirstOrThrow({
    where: { kind: "corridor", solved: true, pinCount: 0, bestResults: { some: { cost: { gt: 0 } } } },
    orderBy: { lineCount: "asc" },
    include: { bestResults: true },
  });
  await db.$disconnect();
  sample = { ...row, libraryId: null };
  optimum = bestResults[0].cost;
});
afterAll(() => deployment?.close());

let made = 0;

/** A new database, and a new role with no right but to connect. In `setUp`, they are called `$db` and `$role`. */
async function newDatabase(setUp = "") {
  const [name, role] = [`db${++made}`, `role${made}`];
  await sql(adminUrl, `CREATE DATABASE ${name}`);
  const admin = adminUrl.replace(/postgres$/, name);
  const run = (text) => sql(admin, text.replaceAll("$db", name).replaceAll("$role", role));
  await run(`CREATE ROLE $role LOGIN PASSWORD 'secret'; ${setUp}`);
  return { admin, role, run, url: admin.replace(/\/\/.*@/, `//${role}:secret@`) };
}

async function schemasWith(admin, table) {
  const rows = await sql(admin, "SELECT schemaname FROM pg_tables WHERE tablename = $1 ORDER BY 1", [table]);
  return rows.map((row) => row.schemaname);
}

/** Runs the job system and a worker while `body` does, and gives what they warned of. */
async function withService(env, body) {
  const warnings = [];
  const log = pino({ level: "warn" }, { write: (line) => warnings.push(line) });
  const stopping = new AbortController();
  const stop = stopping.signal;
  await withJobContext({ settings: readSettings(env), log, stop, connections: 3 }, async (context) => {
    const { db } = context;
    const heard = [];
    const jobs = startJobService(context, { quota: 10, onChange: ({ jobId }) => heard.push(jobId) });
    const working = runWorker(context, stop);
    async function runJob() {
      await db.instance.createMany({ data: sample, skipDuplicates: true });
      const { id } = await jobs.submit(sample.workspace, { ...REQUEST, instanceId: sample.id });
      let job;
      for await (job of await jobs.watch(sample.workspace, id));
      expect(job).toMatchObject({ state: "SUCCEEDED", bestCost: optimum, lowerBound: optimum });
      return job;
    }
    try {
      await body({ db, runJob, heard, readiness: readinessProbe(context) });
    } finally {
      stopping.abort();
      await Promise.all([working, jobs.close()]);
    }
  });
  return warnings.join("");
}

const runJobThrough = (url) => withService({ DATABASE_URL: url }, ({ runJob }) => runJob());

const OWNER = "ALTER DATABASE $db OWNER TO $role;";
const OTHER_APPLICATION = `
  CREATE TABLE _prisma_migrations (migration_name text, finished_at timestamptz, rolled_back_at timestamptz);
  INSERT INTO _prisma_migrations VALUES ('20240101000000_init', now(), NULL);
  CREATE TABLE jobs (title text); INSERT INTO jobs VALUES ('Driver');
  CREATE EXTENSION pg_trgm;`;

describe("settings of the server, the role and the URL", () => {
  test("`options` apply, and times are right in any zone and date style", async () => {
    const { url, admin } = await newDatabase(`${OWNER}
      ALTER DATABASE $db SET timezone = 'Asia/Kolkata'; ALTER ROLE $role SET datestyle = 'German';
      ALTER ROLE $role SET default_transaction_isolation = 'serializable'`);
    const options = encodeURIComponent("-c statement_timeout=60000 -c timezone=America/Chicago");
    await withService({ DATABASE_URL: `${url}?options=${options}` }, async ({ db, runJob }) => {
      const before = Date.now();
      const { createdAt, finishedAt } = await runJob();
      const [stored] = await sql(admin, "SELECT created_at, finished_at FROM jobs");
      expect([createdAt, finishedAt].map(Number)).toEqual(
        [stored.created_at, stored.finished_at].map(Number),
      );
      for (const time of [createdAt, finishedAt].map(Number)) {
        expect(time).toBeGreaterThanOrEqual(before - 1);
        expect(time).toBeLessThanOrEqual(Date.now() + 1);
      }
      expect(await db.$queryRaw`SHOW statement_timeout`).toEqual([{ statement_timeout: "1min" }]);
    });
  });

  test("a database that turns read-only, or a right that is taken away, makes the service unready", async () => {
    const { url, run } = await newDatabase(OWNER);
    await withService({ DATABASE_URL: url }, async ({ readiness, runJob }) => {
      const untilCause = (cause) => until(async () => (await readiness()).cause === cause);
      await run("REVOKE INSERT ON bullmq.job FROM $role");
      const running = runJob();
      await untilCause("The Postgres role lacks a permission.");
      await run("GRANT INSERT ON bullmq.job TO $role");
      await running;
      await untilCause(undefined);
      await run("REVOKE UPDATE ON jobs FROM $role");
      await untilCause("The Postgres role lacks a permission.");
      await run(`GRANT UPDATE ON jobs TO $role; ALTER ROLE $role SET default_transaction_read_only = on`);
      await run("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE usename = '$role'");
      await untilCause("Postgres is read-only.");
    });
  });

  test("what Postgres warns of is logged, once", async () => {
    const { url } = await newDatabase(`${OWNER} ALTER ROLE $role SET client_min_messages = error`);
    const warnings = await withService({ DATABASE_URL: url }, async ({ db }) => {
      for (let time = 0; time < 2; time++)
        await db.$executeRaw`DO 'BEGIN RAISE WARNING ''mind the gap''; END'`;
    });
    expect(warnings.match(/mind the gap/g)).toHaveLength(1);
  });
});

describe("schemas and roles", () => {
  test("two services with a `?schema=` each share a database and nothing else", async () => {
    const { url, admin } = await newDatabase(OWNER);
    const oddName = "Line maps' 2";
    await withService({ DATABASE_URL: `${url}?schema=public` }, async (first) => {
      await withService({ DATABASE_URL: `${url}?schema=${encodeURIComponent(oddName)}` }, async (second) => {
        await second.runJob();
        expect(await first.db.job.count()).toBe(0);
      });
      const { id } = await first.runJob();
      await until(() => first.heard.includes(id));
      expect(new Set(first.heard)).toEqual(new Set([id]));
    });
    expect(await schemasWith(admin, "jobs")).toEqual([oddName, "public"]);
    await expect(prepareDatabase(`${url}?schema=a%22b`)).rejects.toThrow("no double quote");
  });

  test.each([
    ["by its search path", "$role", ""],
    ["by ?schema=", "maps", "?schema=maps"],
    ["by `options`", "maps", "?options=-csearch_path%3Dmaps"],
  ])("a role without CREATE on the database uses its own schema, found %s", async (_, schema, query) => {
    const { url, admin, role } = await newDatabase(`CREATE SCHEMA ${schema} AUTHORIZATION $role`);
    expect(await runJobThrough(url + query)).toContain("Search has no index: permission denied");
    for (const table of ["jobs", "job_dependency"]) {
      expect(await schemasWith(admin, table)).toEqual([schema.replace("$role", role)]);
    }
  });

  test("a role that may create only in `public` works, and so does one that may only use the tables", async () => {
    const { url, run } = await newDatabase("GRANT CREATE ON SCHEMA public TO $role");
    await runJobThrough(url);
    await run(`CREATE ROLE user_of_$role LOGIN PASSWORD 'secret';
      GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO user_of_$role;
      GRANT USAGE ON ALL SEQUENCES IN SCHEMA public TO user_of_$role`);
    await runJobThrough(url.replace("//", "//user_of_"));
  });

  test("a role with no room for the tables, or for the queue, is told so at the start", async () => {
    const { url, run } = await newDatabase();
    await expect(runJobThrough(url)).rejects.toThrow(
      /lacks CREATE on the schema "public".*lacks CREATE on the database.*\?schema=NAME/,
    );
    await run("GRANT CREATE ON SCHEMA public TO $role; CREATE TABLE migration ()");
    await expect(runJobThrough(url)).rejects.toThrow(/no room for the queue.*table "migration".*REDIS_URL/);
    await run("CREATE SCHEMA bullmq AUTHORIZATION $role");
    await runJobThrough(url);
  });

  test.each([
    ["?schema=maps", "maps"],
    ["?schema=public", "uncross"],
  ])("beside another Prisma application, %s puts the tables in %s", async (query, schema) => {
    const { url, admin, run } = await newDatabase(OWNER + OTHER_APPLICATION);
    await runJobThrough(url + query);
    expect(await schemasWith(admin, "best_results")).toEqual([schema]);
    expect(await run("SELECT FROM pg_indexes WHERE indexname = 'instances_search_text_idx'")).toHaveLength(1);
    expect(await run("SELECT title, migration_name FROM public.jobs, public._prisma_migrations")).toEqual([
      { title: "Driver", migration_name: "20240101000000_init" },
    ]);
    await run("DROP TABLE public.jobs, public._prisma_migrations");
    expect((await prepareDatabase(url + query)).url).toContain(`schema=${schema}`);
  });

  test("data that version 0.1 put in `public` under a `?schema=` is found, at every start", async () => {
    const { admin, run } = await newDatabase(`CREATE SCHEMA maps;
      CREATE TABLE _prisma_migrations (id text, checksum text, migration_name text, finished_at timestamptz,
                                       rolled_back_at timestamptz, applied_steps_count int)`);
    for (const name of ["0001_catalog", "0002_jobs"]) {
      await sql(admin, readFileSync(packageFile(`prisma/migrations/${name}/migration.sql`), "utf8"));
      await run(`INSERT INTO _prisma_migrations (migration_name, finished_at) VALUES ('${name}', now())`);
    }
    await run(`INSERT INTO libraries (id, workspace, name) VALUES (gen_random_uuid(), 'default', 'Old');
      INSERT INTO _prisma_migrations (migration_name, finished_at) VALUES ('20240101000000_other', now())`);

    const warnings = await withService({ DATABASE_URL: `${admin}?schema=maps` }, async ({ db, runJob }) => {
      expect(await db.library.findMany()).toMatchObject([{ name: "Old" }]);
      await runJob();
    });
    expect(warnings).toContain(String.raw`The data is in the schema \"public\", not in \"maps\"`);
    const schemaFor = async (query) =>
      new URL((await prepareDatabase(admin + query)).url).searchParams.get("schema");
    // Once the data has been reached as `public`, only a name that is new gets a schema of its own.
    expect([await schemaFor(""), await schemaFor("?schema=maps"), await schemaFor("?schema=new")]).toEqual([
      "public",
      "public",
      "new",
    ]);
  });
});

(openssl ? describe : describe.skip)("TLS", () => {
  let database, server, stranger, user;

  /** What a connection by this query comes to. */
  async function outcome(query, { host = "127.0.0.1", role = database.role } = {}) {
    try {
      const given = database.url.replace("127.0.0.1", host).replace(database.role, role);
      const { url } = await prepareDatabase(`${given}?${query}`);
      const { rows } = await withClient(url, undefined, (client) =>
        client.query("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()"),
      );
      return rows[0].ssl ? "encrypted" : "plain";
    } catch (error) {
      return error.message;
    }
  }

  beforeAll(async () => {
    database = await newDatabase(`${OWNER}
      CREATE ROLE tls_only LOGIN PASSWORD 'secret' IN ROLE $role;
      CREATE ROLE plain_only LOGIN PASSWORD 'secret' IN ROLE $role;
      CREATE ROLE by_certificate LOGIN IN ROLE $role`);
  });

  test("on a server without it, only the modes that insist fail", async () => {
    for (const query of ["", "sslmode=prefer", "sslmode=allow"]) expect(await outcome(query)).toBe("plain");
    expect(await outcome("sslmode=require")).toContain("does not support SSL");
    expect(await outcome("sslmode=required")).toMatch(/^sslmode must be one of .*"required"/);
  });

  describe("on a server with a certificate that it signed itself", () => {
    beforeAll(async () => {
      const data = join(deployment.dataDir, "postgres/data");
      [server, stranger, user] = ["localhost", "stranger", "by_certificate"].map((name) =>
        makeCertificate(data, name),
      );
      appendFileSync(
        join(data, "postgresql.conf"),
        "ssl = on\nssl_cert_file = 'localhost.crt'\nssl_key_file = 'localhost.key'\nssl_ca_file = 'by_certificate.crt'\n",
      );
      const rules = ["hostnossl all tls_only all reject", "hostssl all plain_only all reject"];
      const others = ["hostssl all by_certificate all cert", "host all all all scram-sha-256"];
      writeFileSync(join(data, "pg_hba.conf"), [...rules, ...others].join("\n"));
      await deployment.stopPostgres();
      await deployment.startPostgres();
    });

    test("each mode means what it means to psql", async () => {
      const trusting = (file) => `&sslrootcert=${encodeURIComponent(file.cert)}`;
      const asUser = `sslmode=require&sslcert=${user.cert}&sslkey=${user.key}`;
      for (const [expected, query, who] of [
        [/^encrypted/, ""],
        [/^plain/, "sslmode=disable"],
        [/^plain/, "sslmode=allow"],
        [/^encrypted/, "sslmode=allow", { role: "tls_only" }],
        [/^encrypted/, "sslmode=prefer"],
        [/^plain/, "sslmode=prefer", { role: "plain_only" }],
        [/^encrypted/, "sslmode=require"],
        [/rejects connection/, "sslmode=require", { role: "plain_only" }],
        [/self-signed/, `sslmode=require${trusting(stranger)}`],
        [/self-signed/, "sslmode=require&sslaccept=strict"],
        [/^encrypted/, `sslmode=verify-ca${trusting(server)}`],
        [/self-signed/, `sslmode=verify-ca${trusting(stranger)}`],
        [/self-signed/, "sslmode=verify-full"],
        [/self-signed/, "sslrootcert=system"],
        [/does not match/, `sslmode=verify-full${trusting(server)}`],
        [/^encrypted/, `sslmode=verify-full${trusting(server)}`, { host: "localhost" }],
        [/^encrypted/, asUser, { role: "by_certificate" }],
        [/sslrootcert cannot be read/, "sslmode=verify-ca&sslrootcert=missing.crt"],
      ]) {
        expect([query, who, await outcome(query, who)]).toEqual([
          query,
          who,
          expect.stringMatching(expected),
        ]);
      }
    });

    test("`uncross serve` solves a job as a role that must use TLS, has only a schema and sets `options`", async () => {
      const { url } = await newDatabase("CREATE SCHEMA maps AUTHORIZATION tls_only");
      const query = "?sslmode=require&schema=maps&options=-c%20statement_timeout%3D60000";
      const DATABASE_URL = url.replace(/role\d+/, "tls_only") + query;
      const api = await deployment.startApi(1, { DATABASE_URL });
      const corridor = randomCorridor(1, 12);
      expect(
        await awaitJob(api.client, await submitJob(api.client, await importInstance(api.client, corridor))),
      ).toMatchObject({
        solution: { status: "OPTIMAL", cost: await optimumOf(corridor) },
      });
      await untilReady(api.url);
      expect(await api.process.stop()).toBe(0);
    });
  });
});

(hasRedis ? describe : describe.skip)("Redis", () => {
  const started = [];
  afterEach(async () => {
    for (const { client, process } of started.splice(0)) {
      client.disconnect();
      await process.stop("SIGKILL");
    }
  });

  async function startRedis(...options) {
    const port = await freePort();
    const folder = join(deployment.dataDir, `redis${port}`);
    mkdirSync(folder);
    const usual = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dir", folder];
    const process = new Process(globalThis.process.env.REDIS_SERVER ?? "redis-server", [
      ...usual,
      ...options,
    ]);
    await process.printed(/Ready to accept connections/);
    const url = `redis://127.0.0.1:${port}`;
    started.push({
      url,
      port,
      process,
      client: new Redis(url, { retryStrategy: () => null }).on("error", String),
    });
    return started.at(-1);
  }

  test("while it is full the service is unready and says why; the job runs once there is room", async () => {
    const { url, client } = await startRedis("--maxmemory", "1");
    const warnings = await withService(
      { DATABASE_URL: adminUrl, REDIS_URL: url },
      async ({ db, runJob, readiness }) => {
        const full = { database: "up", queue: "down", cause: expect.stringContaining("Redis is full") };
        expect(await until(async () => (await readiness()).cause && readiness())).toEqual(full);
        const running = runJob();
        await until(() => db.job.count({ where: { state: "QUEUED" } }));
        await client.config("SET", "maxmemory", "0");
        await running;
        await until(async () => (await readiness()).queue === "up");
        // Also on a connection that is open already.
        await client.config("SET", "maxmemory", "1");
        expect(await readiness()).toEqual(full);
      },
    );
    expect(warnings).toContain("OOM command not allowed");
  });

  test("a job runs although Redis has evicted its place in line and kept its record", async () => {
    const { url, client } = await startRedis();
    await withService({ DATABASE_URL: adminUrl, REDIS_URL: url }, async ({ db, runJob }) => {
      const prefix = (await until(async () => (await client.keys("*:meta"))[0])).replace(/meta$/, "");
      await client.hset(`${prefix}meta`, "paused", 1);
      const running = runJob();
      const { id } = await until(() => db.job.findFirst({ where: { state: "QUEUED" } }));
      await until(() => client.del(`${prefix}prioritized`));
      expect(await client.exists(prefix + id)).toBe(1);
      await client.hdel(`${prefix}meta`, "paused");
      await running;
    });
  });

  test.each([
    [["--requirepass", "secret"], "password"],
    [["--min-replicas-to-write", "1"], "too few replicas"],
  ])("with %j the service is unready, and says why", async (options, cause) => {
    const { url } = await startRedis(...options);
    await withService({ DATABASE_URL: adminUrl, REDIS_URL: url }, async ({ readiness }) => {
      expect(await until(async () => (await readiness()).cause)).toContain(cause);
    });
  });

  test("in a cluster, jobs run on whichever node has the queue, also once the URL's own node is gone", async () => {
    const nodes = [];
    for (let count = 0; count < 2; count++) {
      const busPort = await freePort();
      const cluster = ["--cluster-enabled", "yes", "--cluster-port", String(busPort)];
      nodes.push({ busPort, ...(await startRedis(...cluster, "--cluster-require-full-coverage", "no")) });
    }
    const [named, other] = nodes;
    const [{ name }] = await sql(adminUrl, "SELECT name FROM queue");
    const slot = await named.client.cluster("KEYSLOT", `{${name}}`);

    await withService({ DATABASE_URL: adminUrl, REDIS_URL: named.url }, async ({ runJob, readiness }) => {
      expect(await until(async () => (await readiness()).cause)).toContain("no node serves the queue's slot");
      await other.client.cluster("ADDSLOTS", slot);
      await named.client.cluster("MEET", "127.0.0.1", other.port, other.busPort);
      await runJob();
      expect(await other.client.dbsize()).toBeGreaterThan(0);

      await named.process.stop("SIGKILL");
      await other.client.client("KILL", "TYPE", "normal");
      await runJob();
    });
  });
});
