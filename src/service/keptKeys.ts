// The database holds only hashes, so the key that `serve` prints at every start is kept in a file that its owner
// alone can read. Each key has a file of its own, and the database says which of them count: so one data folder
// can serve several databases, and a revoked key is never shown.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ifPresent } from "../host/ifPresent.js";
import { anyKeyExists, createKey, DEFAULT_WORKSPACE, findGrants, idOfKey, newKey } from "../store/apiKeys.js";
import { type Database, type Queryable, setUpOnce } from "../store/client.js";

export const HOW_TO_KEEP_A_KEY = 'For a new one, run "uncross keys create default --keep".';

/** The name of a setup step. */
const FIRST_KEY = "first key";

const folderIn = (dataDir: string) => join(dataDir, "keys");

/** Gives the file's path. */
export function keepKey(dataDir: string, key: string): string {
  const path = join(folderIn(dataDir), idOfKey(key));
  mkdirSync(folderIn(dataDir), { recursive: true, mode: 0o700 });
  writeFileSync(path, `${key}\n`, { mode: 0o600, flag: "wx", flush: true });
  return path;
}

export function keptKeys(dataDir: string): string[] {
  const folder = folderIn(dataDir);
  // Another process may take its file back meanwhile, having lost the race for the first key.
  const read = (name: string) => ifPresent(() => readFileSync(join(folder, name), "utf8").trim()) ?? [];
  return (existsSync(folder) ? readdirSync(folder) : []).sort().flatMap(read);
}

/** A kept key that this database accepts. */
export async function findKeptKey(db: Database, dataDir: string): Promise<string | undefined> {
  const keys = keptKeys(dataDir);
  const grants = await findGrants(db, keys);
  return keys.find((_, index) => grants[index] !== undefined);
}

/** The file comes first, so that no crash leaves a key that nobody has, and whoever loses a race finds the winner's. */
export async function makeFirstKey(db: Database, dataDir: string): Promise<void> {
  // A service that has run before, and has keys, gets no further one unasked: who may enter has been decided.
  const earlierStart = await db.setupStep.findFirst({
    where: { name: { in: [FIRST_KEY, "example library"] } },
  });
  if (earlierStart && (await anyKeyExists(db))) return;
  const key = newKey();
  const path = keepKey(dataDir, key);
  const add = (tx: Queryable) => createKey(tx, DEFAULT_WORKSPACE, { label: "made by the first start", key });
  if (!(await setUpOnce(db, FIRST_KEY, add))) rmSync(path);
}
