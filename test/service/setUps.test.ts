// A job through each kind of database and Redis that a team may have. Most run the job system in this process,
// which saves starting two others for each.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { appendFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "@jest/globals";
import { Redis } from "ioredis";
import { pino } from "pino";
import { readWebhookSettings } from "../../src/catalog/webhooks.js";
import { startJobService } from "../../src/jobs/startJobService.js";
import { packageFile } from "../../src/package.js";
import { readinessProbe } from "../../src/service/readiness.js";
import { readSettings } from "../../src/service/settings.js";
import { withJobContext } from "../../src/service/withJobContext.js";
import { openDatabase } from "../../src/store/client.js";
import { withClient } from "../../src/store/connection.js";
import { readDatabaseUrl } from "../../src/store/databaseUrl.js";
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
  const db = openDatabase(readDatabaseUrl(adminUrl));
  const where = { kind: "corridor", solved: true, pinCount: 0 };
  for (const row of await db.instance.findMany({ where, orderBy: { lineCount: "asc" } })) {
    sample = { ...row, libraryId: null };
    ({ cost: optimum } = await db.bestResult.findFirstOrThrow({ where: { contentHash: row.contentHash } }));
    if (optimum > 0) break;
  }
  await db.$disconnect();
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
    const jobs = startJobService(context, 10, ({ jobId }) => heard.push(jobId));
    const working = runWorker(context, readWebhookSettings({}), stop);
    async function runJob() {
      await db.instance.createMany({ data: sample, skipDuplicates: true });
      const submitted = await jobs.submit(sample.workspace, { ...REQUEST, instanceId: sample.id });
      let job;
      for await (job of jobs.watch(submitted));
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

const prepare = (url) => prepareDatabase(readDatabaseUrl(url));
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
      const warnings = await withService(
        { DATABASE_URL: `${url}?schema=${encodeURIComponent(oddName)}` },
        async (second) => {
          await second.runJob();
          expect(await first.db.job.count()).toBe(0);
        },
      );
      expect(warnings).toContain("starts empty");
      const { id } = await first.runJob();
      await until(() => first.heard.includes(id));
      expect(new Set(first.heard)).toEqual(new Set([id]));
    });
    expect(await schemasWith(admin, "jobs")).toEqual([oddName, "public"]);
    await expect(prepare(`${url}?schema=a%22b`)).rejects.toThrow("no double quote");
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
      /no room for the tables.*permission denied for schema public.*\?schema=NAME/,
    );
    await run("GRANT CREATE ON SCHEMA public TO $role; CREATE TABLE migration ()");
    await expect(runJobThrough(url)).rejects.toThrow(
      /no room for the queue.*"migration" already exists.*REDIS_URL/,
    );
    await run("ALTER TABLE migration RENAME TO scheduler");
    await expect(runJobThrough(url)).rejects.toThrow(/no room for the queue.*"scheduler" already exists/);
    await run("CREATE SCHEMA bullmq AUTHORIZATION $role");
    await runJobThrough(url);
  });

  test("beside another Prisma application it asks for a schema, and leaves that application alone", async () => {
    const { url, admin, run } = await newDatabase(OWNER + OTHER_APPLICATION);
    await expect(runJobThrough(url)).rejects.toThrow(/"_prisma_migrations" already exists.*\?schema=NAME/);
    await runJobThrough(`${url}?schema=maps`);
    expect(await schemasWith(admin, "best_results")).toEqual(["maps"]);
    expect(await run("SELECT FROM pg_indexes WHERE indexname = 'instances_search_text_idx'")).toHaveLength(1);
    expect(await run("SELECT title, migration_name FROM public.jobs, public._prisma_migrations")).toEqual([
      { title: "Driver", migration_name: "20240101000000_init" },
    ]);
  });

  test.each([
    ["0.1 put in `public` under ?schema=maps", 2, "public", [], "?schema=maps"],
    ["0.2 found there", 4, "public", ["maps"], "?schema=maps"],
    ["0.2 found there by two names", 4, "public", ["maps", "public"], "?schema=maps"],
    ["0.2 put in `uncross` by itself", 4, "uncross", ["public"], "?schema=public"],
  ])(
    "data that %s is not passed over: the start names the one step",
    async (_, migrations, schema, notes, query) => {
      const { admin, run } = await newDatabase(`CREATE SCHEMA maps; CREATE SCHEMA uncross;
      CREATE TABLE ${schema}._prisma_migrations (id text, checksum text, migration_name text, finished_at timestamptz,
                                                 rolled_back_at timestamptz, applied_steps_count int)`);
      const inSchema = (text) => sql(admin, `SET search_path = ${schema}; ${text}`);
      for (const name of readdirSync(packageFile("prisma/migrations")).slice(0, migrations)) {
        const text = readFileSync(packageFile(`prisma/migrations/${name}/migration.sql`), "utf8");
        const checksum = createHash("sha256").update(text).digest("hex");
        await inSchema(text);
        await inSchema(
          `INSERT INTO _prisma_migrations (migration_name, checksum, finished_at) VALUES ('${name}', '${checksum}', now())`,
        );
      }
      await inSchema(
        "INSERT INTO libraries (id, workspace, name) VALUES (gen_random_uuid(), 'default', 'Old')",
      );
      for (const note of notes)
        await run(`INSERT INTO ${schema}.setup_steps (name) VALUES ('reached as ${note}')`);

      await expect(runJobThrough(admin + query)).rejects.toThrow(`Write ?schema=${schema} in the URL.`);
      expect(await schemasWith(admin, "libraries")).toEqual([schema]);
      await withService({ DATABASE_URL: `${admin}?schema=${schema}` }, async ({ db, runJob }) => {
        expect(await db.library.findMany()).toMatchObject([{ name: "Old" }]);
        await runJob();
      });
      expect((await prepare(`${admin}?schema=second`)).migrations).toContain("0001_catalog");
    },
  );

  test("`dbname` and PGDATABASE name the database", async () => {
    const { admin } = await newDatabase();
    const name = admin.split("/").at(-1);
    await runJobThrough(`${adminUrl}?dbname=${name}`);
    expect(await sql(admin, "SELECT state FROM jobs")).toEqual([{ state: "SUCCEEDED" }]);
    const env = { DATABASE_URL: adminUrl.replace(/postgres$/, ""), PGDATABASE: name };
    await deployment.run(["keys", "create", "here"], env);
    expect(await sql(admin, "SELECT workspace FROM api_keys")).toEqual([{ workspace: "here" }]);
  });
});

(openssl ? describe : describe.skip)("TLS", () => {
  let database, server, stranger, user;

  /** What a connection by this query comes to. */
  async function outcome(query, { host = "127.0.0.1", role = database.role, env = {} } = {}) {
    try {
      const given = database.url.replace("127.0.0.1", host).replace(database.role, role);
      const { rows } = await withClient(readDatabaseUrl(`${given}?${query}`, env), undefined, (client) =>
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

  test("on a server without it, no mode falls back to plain text", async () => {
    for (const query of ["", "sslmode=disable", "ssl=false"]) expect(await outcome(query)).toBe("plain");
    for (const query of [
      "sslmode=prefer",
      "sslmode=require",
      "sslmode=no-verify",
      "ssl=true",
      "sslaccept=strict",
    ])
      expect([query, await outcome(query)]).toEqual([query, expect.stringContaining("does not support SSL")]);
    await expect(runJobThrough(`${database.url}?sslmode=prefer`)).rejects.toThrow("write sslmode=disable");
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

    test("the certificate is checked, unless the operator says not to", async () => {
      const trusting = (file) => `&sslrootcert=${encodeURIComponent(file.cert)}`;
      const byName = { host: "localhost" };
      const asUser = `sslmode=no-verify&sslcert=${user.cert}&sslkey=${user.key}`;
      const userVariables = { PGSSLMODE: "no-verify", PGSSLCERT: user.cert, PGSSLKEY: user.key };
      for (const [expected, query, who] of [
        [/^plain/, ""],
        [/^plain/, "sslmode=disable", { env: { PGSSLMODE: "require" } }],
        [/self-signed/, "", { env: { PGSSLMODE: "require" } }],
        [/self-signed/, "sslmode=prefer"],
        [/self-signed/, "sslmode=require"],
        [/self-signed/, "sslmode=verify-ca"],
        [/self-signed/, "sslmode=verify-full"],
        [/self-signed/, "ssl=true"],
        [/self-signed/, "sslrootcert=system"],
        [/self-signed/, `sslmode=require${trusting(stranger)}`, byName],
        [/does not match/, `sslmode=require${trusting(server)}`],
        [/^encrypted/, `sslmode=require${trusting(server)}`, byName],
        [/^encrypted/, trusting(server), byName],
        [/^encrypted/, "sslmode=require", { ...byName, env: { PGSSLROOTCERT: server.cert } }],
        [/^encrypted/, `sslmode=verify-full&channel_binding=prefer${trusting(server)}`, byName],
        [/^encrypted/, `sslnegotiation=direct${trusting(server)}`, byName],
        [/^encrypted/, `sslmode=verify-ca${trusting(server)}`],
        [/self-signed/, `sslmode=verify-ca${trusting(stranger)}`],
        [/^encrypted/, "sslmode=no-verify"],
        [/rejects connection/, "sslmode=no-verify", { role: "plain_only" }],
        [/^encrypted/, "sslmode=require&uselibpqcompat=true"],
        [/self-signed/, `sslmode=require&uselibpqcompat=true${trusting(stranger)}`],
        [/self-signed/, "sslmode=require&uselibpqcompat=true&sslaccept=strict"],
        [/^encrypted/, asUser, { role: "by_certificate" }],
        [/^encrypted/, "", { role: "by_certificate", env: userVariables }],
        [/sslrootcert is missing/, "sslmode=verify-ca&sslrootcert=missing.crt"],
        [/go together.*sslrootcert/, `sslmode=require&sslcert=${server.cert}`],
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
      const query = `?sslmode=require&sslrootcert=${server.cert}&schema=maps&options=-c%20statement_timeout%3D60000`;
      const DATABASE_URL = url.replace(/role\d+/, "tls_only").replace("127.0.0.1", "localhost") + query;
      const api = await deployment.startApi(1, { DATABASE_URL });
      const corridor = randomCorridor(1, 12);
      expect(
        await awaitJob(api.client, await submitJob(api.client, await importInstance(api.client, corridor))),
      ).toMatchObject({
        solution: { status: "OPTIMAL", cost: await optimumOf(corridor) },
      });
      await untilReady(api.url);
      expect(await api.process.stop()).toBe(0);
      expect(api.process.stderr).not.toMatch(/Cannot|WARNING|secret/);
    });
  });
});

(hasRedis ? describe : describe.skip)("Redis", () => {
  const started = [];
  afterEach(async () => {
    for (const { client, process } of started.splice(0)) {
      client?.disconnect();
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
      const prefix = (await until(async () => (await client.keys("*:solve:meta"))[0])).replace(/meta$/, "");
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

  test("a password that Redis refuses is in no log, at any level", async () => {
    const { url } = await startRedis("--requirepass", "right");
    const worker = deployment.start(["worker"], {
      REDIS_URL: url.replace("//", "//:hunter2@"),
      UNCROSS_LOG_LEVEL: "debug",
    });
    await worker.printed(/"level":"debug".*WRONGPASS/);
    await worker.stop();
    expect(worker.stderr).not.toContain("hunter2");
  });

  async function startRedisWithTls() {
    const { cert, key } = makeCertificate(deployment.dataDir, "localhost");
    const port = await freePort();
    await startRedis(
      ...`--tls-port ${port} --tls-cert-file ${cert} --tls-key-file ${key} --tls-auth-clients no`.split(" "),
    );
    return { port, cert };
  }

  (openssl ? test : test.skip)("rediss:// checks the certificate", async () => {
    const { port, cert } = await startRedisWithTls();
    const REDIS_URL = `rediss://localhost:${port}`;
    await withService({ DATABASE_URL: adminUrl, REDIS_URL }, async ({ readiness }) => {
      expect(await until(async () => (await readiness()).cause)).toContain("certificate is not accepted");
    });
    const api = await deployment.startApi(0, { REDIS_URL, NODE_EXTRA_CA_CERTS: cert });
    await untilReady(api.url);
    await api.process.stop();
  });

  (openssl ? test : test.skip)("a TLS connection that fails twice over throws nothing", async () => {
    const { port } = await startRedisWithTls();
    // As when a busy process hangs up in mid-handshake: the certificate and Redis's alert arrive in one read.
    let answered = 0;
    const proxy = createServer((client) => {
      client.on("error", String).once("data", async (hello) => {
        client.end(await buffer(connect(port, "127.0.0.1").end(hello)).catch(() => ""), () => answered++);
      });
    });
    await once(proxy.listen(0, "127.0.0.1"), "listening");
    const REDIS_URL = `rediss://127.0.0.1:${proxy.address().port}`;
    await withService({ DATABASE_URL: adminUrl, REDIS_URL }, async ({ readiness }) => {
      // Also on the connections that BullMQ opens for its workers.
      await until(() => answered > 20);
      expect(await readiness()).toMatchObject({ queue: "down" });
    }).finally(() => proxy.close());
  });

  test("a database that Redis does not have is refused, and one that it has is used", async () => {
    const { url, client } = await startRedis();
    const runJobOn = (path) =>
      withService({ DATABASE_URL: adminUrl, REDIS_URL: url + path }, ({ runJob }) => runJob());
    for (const path of ["/20", "?db=20"])
      await expect(runJobOn(path)).rejects.toThrow(/REDIS_URL.*out of range/);
    await expect(runJobOn("/maps")).rejects.toThrow("number of a database");
    await runJobOn("/3");
    expect((await client.info("keyspace")).match(/^db\d+/gm)).toEqual(["db3"]);
  });

  test("a user with no more rights than the manual names runs jobs", async () => {
    const { url, client } = await startRedis();
    const [rule] = /(?<=ACL SETUSER ).*/.exec(readFileSync(packageFile("docs/operations.md"), "utf8"));
    await client.call("ACL", "SETUSER", ...rule.split(" "));
    await client.call("ACL", "SETUSER", "default", "off");
    const REDIS_URL = url.replace("//", "//uncross:secret@");
    const warnings = await withService(
      { DATABASE_URL: adminUrl, REDIS_URL },
      async ({ runJob, readiness }) => {
        await runJob();
        expect(await readiness()).toMatchObject({ queue: "up" });
      },
    );
    expect([warnings, await client.call("ACL", "LOG")]).toEqual(["", []]);
  });

  test("under Sentinel, jobs go on once the replica has taken over", async () => {
    const first = await startRedis("--repl-diskless-sync-delay", "0");
    const second = await startRedis("--replicaof", "127.0.0.1", String(first.port));
    await until(async () => (await second.client.info("replication")).includes("master_link_status:up"));
    const port = await freePort();
    const file = join(deployment.dataDir, "sentinel.conf");
    writeFileSync(
      file,
      `bind 127.0.0.1\nport ${port}\nsentinel monitor maps 127.0.0.1 ${first.port} 1\nsentinel down-after-milliseconds maps 1000\n`,
    );
    const sentinel = new Process(process.env.REDIS_SERVER ?? "redis-server", [file, "--sentinel"]);
    started.push({ process: sentinel });
    await sentinel.printed(/\+slave/);

    const REDIS_URL = `redis://127.0.0.1:${port}?sentinel=maps`;
    await withService({ DATABASE_URL: adminUrl, REDIS_URL }, async ({ runJob }) => {
      await runJob();
      await first.process.stop("SIGKILL");
      await runJob();
      await sentinel.printed(/\+switch-master/);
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

    await other.client.cluster("ADDSLOTS", slot);
    await named.client.cluster("ADDSLOTS", (slot + 1) % 16384);
    await named.client.cluster("MEET", "127.0.0.1", other.port, other.busPort);
    await withService({ DATABASE_URL: adminUrl, REDIS_URL: named.url }, async ({ readiness }) => {
      await until(async () => (await readiness()).cause?.includes("add cluster=true"));
    });

    const REDIS_URL = `${named.url}?cluster=true&node=127.0.0.1:${other.port}`;
    await withService({ DATABASE_URL: adminUrl, REDIS_URL }, async ({ runJob }) => {
      await runJob();
      expect(await other.client.dbsize()).toBeGreaterThan(0);

      await named.process.stop("SIGKILL");
      await other.client.client("KILL", "TYPE", "normal");
      await runJob();
    });
  });
});
