import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { PrismaPg } from "@prisma/adapter-pg";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import * as engine from "@prisma/schema-engine-wasm/schema_engine_bg";
import { packageFile } from "../../src/package.js";
import { readDatabaseUrl } from "../../src/store/databaseUrl.js";
import { prepareDatabase } from "../../src/store/migrate.js";
import { sql, startDatabase } from "../support/service.js";

let server;
beforeAll(async () => {
  server = await startDatabase();
});
afterAll(() => server?.stop());

const migrate = async (url, folder) => (await prepareDatabase(readDatabaseUrl(url), { folder })).migrations;

async function emptyDatabase(name) {
  await sql(server.url, `CREATE DATABASE ${name}`);
  return server.url.replace(/postgres$/, name);
}

/** The SQL that Prisma's own engine writes for the schema. */
async function schemaAsSql() {
  const folder = dirname(createRequire(import.meta.url).resolve("@prisma/schema-engine-wasm"));
  const { instance } = await WebAssembly.instantiate(readFileSync(join(folder, "schema_engine_bg.wasm")), {
    "./schema_engine_bg.js": engine,
  });
  engine.__wbg_set_wasm(instance.exports);
  instance.exports.__wbindgen_start();
  const files = readdirSync(packageFile("prisma/schema")).map((path) => ({
    path,
    content: readFileSync(packageFile(`prisma/schema/${path}`), "utf8"),
  }));
  const adapter = bindMigrationAwareSqlAdapterFactory(
    new PrismaPg({ connectionString: server.url, allowExitOnIdle: true }),
  );
  const prisma = await engine.SchemaEngine.new(
    { datamodels: files.map((file) => [file.path, file.content]) },
    () => undefined,
    adapter,
  );
  const diff = await prisma.diff({
    from: { tag: "empty" },
    to: { tag: "schemaDatamodel", files },
    script: true,
    exitCode: null,
    filters: { externalTables: [], externalEnums: [] },
  });
  return diff.stdout;
}

async function structureOf(url) {
  const rows = await sql(
    url,
    `SELECT concat_ws(' ', table_name, column_name, udt_name, datetime_precision, is_nullable, column_default) AS line
       FROM information_schema.columns WHERE table_schema = 'public'
     UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
     UNION ALL SELECT conname || ' ' || pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f'
     UNION ALL SELECT concat_ws(' ', enumtypid::regtype, enumsortorder, enumlabel) FROM pg_enum`,
  );
  return rows
    .map((row) => row.line)
    .filter((line) => !line.includes("_prisma_migrations"))
    .sort();
}

test("the migrations build what the Prisma schema describes", async () => {
  const described = await emptyDatabase("described");
  await sql(described, `CREATE EXTENSION pg_trgm; ${await schemaAsSql()}`);
  expect(await structureOf(server.url)).toEqual(await structureOf(described));
});

test("of several processes that start at once, one applies each migration", async () => {
  const url = await emptyDatabase("raced");
  const applied = await Promise.all([1, 2, 3, 4].map(() => migrate(url)));
  const names = readdirSync(packageFile("prisma/migrations")).filter((name) => !name.endsWith(".toml"));
  expect(applied.flat()).toEqual(names);
});

test("an upgrade that fails changes nothing, and an older version refuses a newer database", async () => {
  const url = await emptyDatabase("upgraded");
  await migrate(url);
  const newer = join(server.deployment.dataDir, "migrations");
  cpSync(packageFile("prisma/migrations"), newer, { recursive: true });
  mkdirSync(join(newer, "9999_next"));
  const write = (text) => writeFileSync(join(newer, "9999_next/migration.sql"), text);

  write("CREATE TABLE added (); SELECT 1 / 0;");
  await expect(migrate(url, newer)).rejects.toThrow("division by zero");
  expect(await migrate(url)).toEqual([]);
  write("CREATE TABLE added ();");
  expect(await migrate(url, newer)).toEqual(["9999_next"]);
  await expect(migrate(url)).rejects.toThrow(/9999_next.*Upgrade Uncross/);
});

test("a migration that was changed after it was applied is refused, unless only its line ends differ", async () => {
  const copy = join(server.deployment.dataDir, "checkout");
  cpSync(packageFile("prisma/migrations"), copy, { recursive: true });
  const path = join(copy, "0002_jobs/migration.sql");
  const text = readFileSync(path, "utf8");
  writeFileSync(path, text.replaceAll("\n", "\r\n"));
  expect(await migrate(server.url, copy)).toEqual([]);
  const fromWindows = await emptyDatabase("windows");
  await migrate(fromWindows, copy);
  expect(await migrate(fromWindows)).toEqual([]);

  writeFileSync(path, `${text}DROP TABLE jobs;`);
  await expect(migrate(server.url, copy)).rejects.toThrow(/0002_jobs .* differs/);
});
