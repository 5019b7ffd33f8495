// On the system's own Postgres, since pg_dump refuses a server that is newer than itself.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import {
  awaitJob,
  Deployment,
  freePort,
  getJob,
  importInstance,
  randomCorridor,
  sql,
  submitJob,
  until,
} from "../support/service.js";
import { systemTool } from "../support/systemTool.js";

const virtualenv = systemTool("pg_virtualenv");
const manual = readFileSync("docs/operations.md", "utf8");

(virtualenv ? describe : describe.skip)("with the system's Postgres", () => {
  let server, serverUrl, deployment;
  beforeAll(async () => {
    const env = { ...process.env, PGPORT: String(await freePort()) };
    // The cluster lasts until `cat` has read all its input.
    const script = 'echo "postgresql://$PGUSER:$PGPASSWORD@127.0.0.1:$PGPORT"; cat';
    server = spawn(virtualenv, ["-t", "sh", "-c", script], { env, stdio: ["pipe", "pipe", "inherit"] });
    let printed = "";
    server.stdout.on("data", (text) => (printed += text));
    [serverUrl] = await until(() => /postgresql:\S+(?=\n)/.exec(printed));
    deployment = await Deployment.create({ stage: "nothing" });
  });
  afterAll(async () => {
    await deployment?.close();
    server.stdin.end();
    await once(server, "close");
  });

  async function createDatabase(name, encoding = "UTF8") {
    await sql(
      `${serverUrl}/postgres`,
      `CREATE DATABASE ${name} ENCODING ${encoding} LOCALE 'C' TEMPLATE template0`,
    );
    return `${serverUrl}/${name}`;
  }
  const indexesOf = (url, schema) =>
    sql(url, "SELECT indexdef FROM pg_indexes WHERE schemaname = $1 ORDER BY 1", [schema]);

  test.each([
    ["public", "", /^pg_dump (?!.*--schema=).*/m],
    ["uncross", "", /^pg_dump .*--schema=.*/m],
    ["uncross", "CREATE EXTENSION pg_trgm; CREATE TABLE of_others ()", /^pg_dump .*--schema=.*/m],
  ])("the manual's backup of the schema %s restores whole (%s)", async (schema, setUp, dump) => {
    const name = `${schema}_${setUp.length}`;
    const [DATABASE_URL, NEW_DATABASE_URL] = [
      await createDatabase(name),
      await createDatabase(`${name}_new`),
    ];
    await sql(DATABASE_URL, setUp);
    const before = await deployment.startApi(0, { DATABASE_URL: `${DATABASE_URL}?schema=${schema}` });
    const instance = await importInstance(before.client, randomCorridor(1, 12), { name: "Zürich" });
    const waiting = await submitJob(before.client, instance);
    expect((await getJob(before.client, waiting)).state).toBe("QUEUED");

    const script = [dump, /^pg_restore .*/m].map((command) => command.exec(manual)[0]).join("\n");
    const env = { ...process.env, DATABASE_URL, NEW_DATABASE_URL };
    const { stderr } = await promisify(execFile)("bash", ["-ec", script], { cwd: deployment.dataDir, env });
    expect(stderr).toBe("");
    await before.process.stop();
    const indexes = await indexesOf(NEW_DATABASE_URL, schema);
    expect(indexes).toEqual(await indexesOf(DATABASE_URL, schema));
    expect(JSON.stringify(indexes)).toContain("gin_trgm_ops");

    const after = await deployment.startApi(1, { DATABASE_URL: `${NEW_DATABASE_URL}?schema=${schema}` });
    const { instances } = await after.client.request(
      '{ instances(filter: { search: "zurich" }) { nodes { id } } }',
    );
    expect(instances.nodes).toEqual([{ id: instance }]);
    expect((await awaitJob(after.client, waiting)).state).toBe("SUCCEEDED");
    await after.process.stop();
  });

  test.each(["LATIN1", "SQL_ASCII"])("a database in %s is refused, and left empty", async (encoding) => {
    const DATABASE_URL = await createDatabase(encoding.toLowerCase(), encoding);
    const { status, stderr } = await deployment.run(["serve"], { DATABASE_URL });
    expect([status, stderr]).toEqual([1, expect.stringContaining(`is ${encoding}, and Uncross needs UTF8`)]);
    expect(await indexesOf(DATABASE_URL, "public")).toEqual([]);
  });
});
