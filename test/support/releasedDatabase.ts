// A database as an earlier release left it, from the rows that were recorded in test/api/release-*.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect } from "@jest/globals";
import { contentHash } from "../../src/catalog/storedInstance.js";
import { Deployment } from "./service.js";
import pg from "pg";

const LEDGER = `CREATE TABLE _prisma_migrations (id VARCHAR(36) PRIMARY KEY, checksum VARCHAR(64) NOT NULL,
  finished_at TIMESTAMPTZ, migration_name VARCHAR(255) NOT NULL, logs TEXT, rolled_back_at TIMESTAMPTZ,
  started_at TIMESTAMPTZ NOT NULL DEFAULT now(), applied_steps_count INTEGER NOT NULL DEFAULT 0)`;

const migrationOf = (step) => readFileSync(`prisma/migrations/${step.migration_name}/migration.sql`, "utf8");

export async function restoreRelease(rows) {
  const deployment = await Deployment.create({ database: "outside", stage: "empty" });
  const database = new pg.Client(deployment.env.DATABASE_URL);
  await database.connect();
  for (const step of rows._prisma_migrations) await database.query(migrationOf(step));
  // Without triggers, since the rows hold what those wrote.
  await database.query(`${LEDGER}; DELETE FROM queue; SET session_replication_role = replica`);
  for (const [table, content] of Object.entries(rows)) {
    const insert = `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`;
    await database.query(insert, [JSON.stringify(content)]);
  }
  await database.query("SELECT setval('jobs_sequence_seq', max(sequence)) FROM jobs");
  await database.end();
  return deployment;
}

/** Neither the release's migrations nor the hashes of its instances may change. */
export function expectUnchanged(rows) {
  for (const step of rows._prisma_migrations)
    expect(createHash("sha256").update(migrationOf(step)).digest("hex")).toBe(step.checksum);
  for (const row of rows.instances) expect(contentHash(JSON.parse(row.content))).toBe(row.content_hash);
}

/** The release's answer, where instances with one hash share the best result that was found first. */
export function withSharedResults({ rows, answer }) {
  const expected = JSON.parse(JSON.stringify(answer));
  const resultsOf = (id) =>
    rows.best_results
      .filter((row) => row.instance_id === id)
      .sort((a, b) => (a.objective < b.objective ? -1 : 1));
  const shown = answer.instances.nodes.flatMap(({ id, bestResults }) =>
    resultsOf(id).map((row, at) => ({ ...row, result: bestResults[at] })),
  );
  shown.sort((a, b) => a.cost - b.cost || Date.parse(a.found_at) - Date.parse(b.found_at));
  for (const instance of expected.instances.nodes) {
    instance.bestResults = resultsOf(instance.id).map(
      (own) =>
        shown.find((row) => ["workspace", "content_hash", "objective"].every((key) => row[key] === own[key]))
          .result,
    );
  }
  return expected;
}
