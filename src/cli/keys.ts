import { type Command, Option } from "commander";
import { quote } from "../core/model/errors.js";
import { findKeptKey, HOW_TO_KEEP_A_KEY, keepKey, keptKeys } from "../service/keptKeys.js";
import { readSettings } from "../service/settings.js";
import { withDatabase } from "../service/openPostgres.js";
import { createKey, revokeKey } from "../store/apiKeys.js";
import { getLibrary } from "../store/libraries.js";
import { writeOutput } from "./output.js";

export function define(command: Command): void {
  command
    .command("show")
    .description("print the key that the first start made")
    .action(async () => {
      const { dataDir } = readSettings();
      // Checked first, so that a mistyped folder does not get a database.
      if (keptKeys(dataDir).length === 0)
        throw new Error(
          `No key is kept in ${dataDir}. The first "uncross serve" makes one; give this command the same UNCROSS_DATA_DIR. ${HOW_TO_KEEP_A_KEY}`,
        );
      const key = await withDatabase((db) => findKeptKey(db, dataDir));
      if (key === undefined)
        throw new Error(
          `The key in ${dataDir} has been revoked, or is of another DATABASE_URL. ${HOW_TO_KEEP_A_KEY}`,
        );
      await writeOutput(`${key}\n`);
    });

  command
    .command("create")
    .description("make a key and print it")
    .argument("<workspace>", 'the workspace that it opens; "default" is that of the first key')
    .option("--label <text>", "a note on who has it")
    .option("--keep", 'keep it in the data folder, for "serve" and "keys show" to print')
    .addOption(
      new Option("--library <library>", "its name or id: the key can only read this library").conflicts(
        "keep",
      ),
    )
    .action(create);

  command
    .command("list")
    .description("list the keys by their ids")
    .argument("[workspace]", "only this workspace's")
    .action(async (workspace?: string) => {
      const keys = await withDatabase((db) =>
        db.apiKey.findMany({ where: { workspace }, orderBy: { createdAt: "asc" } }),
      );
      const rows = keys.map(({ id, workspace: owner, createdAt, revokedAt, label, libraryId }) => {
        const times = [createdAt, revokedAt].map((time) => time?.toISOString() ?? "-");
        return `${[id, owner, ...times, label && JSON.stringify(label), libraryId ?? "-"].join("\t")}\n`;
      });
      await writeOutput(`id\tworkspace\tcreated\trevoked\tlabel\tlibrary\n${rows.join("")}`);
    });

  command
    .command("revoke")
    .description("revoke a key, which also ends its open subscriptions")
    .argument("<key>", "its id, or the key itself")
    .action(async (key: string) => {
      if (await withDatabase((db) => revokeKey(db, key))) console.error("Revoked.");
      else throw new Error(`There is no key ${quote(key)}. "uncross keys list" shows their ids.`);
    });
}

async function create(workspace: string, flags: { label?: string; keep?: boolean; library?: string }) {
  const { label, keep, library } = flags;
  const key = await withDatabase(async (db) => {
    const libraryId = library === undefined ? undefined : (await getLibrary(db, workspace, library)).id;
    return createKey(db, workspace, { label, libraryId });
  });
  await writeOutput(`${key}\n`);
  if (keep) keepKey(readSettings().dataDir, key);
}
