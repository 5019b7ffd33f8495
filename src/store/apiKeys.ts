import { createHash, randomBytes } from "node:crypto";
import { invalidInput, quote } from "../core/model/errors.js";
import type { Queryable } from "./client.js";

/** The first key opens it, and it holds what is stored while no key is needed. */
export const DEFAULT_WORKSPACE = "default";

const WORKSPACE_NAME = /^[\p{Letter}\p{Number}][\p{Letter}\p{Number} ._-]{0,63}$/u;

/** A key has 256 random bits, so a plain fast hash is as safe as a slow one. */
export const hashOf = (key: string): string => createHash("sha256").update(key).digest("hex");

export function checkWorkspaceName(workspace: string): void {
  if (!WORKSPACE_NAME.test(workspace)) {
    throw invalidInput(
      `A workspace's name has up to 64 letters, digits, spaces, dots, dashes and underscores, and starts with a letter or digit; ${quote(workspace)} does not.`,
    );
  }
}

/** A key starts with its id, so that its owner can find it in a list. */
export const newKey = (): string =>
  `ux_${randomBytes(6).toString("hex")}_${randomBytes(32).toString("base64url")}`;

export const idOfKey = (key: string): string => key.split("_", 2).join("_");

/** Resolves to the key, which cannot be had from the database again. */
export async function createKey(
  db: Queryable,
  workspace: string,
  { label = "", key = newKey(), libraryId }: { label?: string; key?: string; libraryId?: string } = {},
): Promise<string> {
  checkWorkspaceName(workspace);
  await db.apiKey.create({ data: { id: idOfKey(key), workspace, libraryId, label, hash: hashOf(key) } });
  return key;
}

/** Resolves to false if there is no such key. */
export async function revokeKey(db: Queryable, idOrKey: string): Promise<boolean> {
  const key = await db.apiKey.findFirst({ where: { OR: [{ id: idOrKey }, { hash: hashOf(idOrKey) }] } });
  if (key?.revokedAt === null)
    await db.apiKey.update({ where: { id: key.id }, data: { revokedAt: new Date() } });
  return key !== null;
}

/** What a key opens. With a `libraryId`, it can only read that library. */
export interface Grant {
  workspace: string;
  libraryId: string | null;
}

/** Undefined for a key that is unknown or revoked. */
export async function findGrants(db: Queryable, keys: readonly string[]): Promise<(Grant | undefined)[]> {
  const hashes = keys.map(hashOf);
  const rows = await db.apiKey.findMany({
    where: { hash: { in: hashes }, revokedAt: null },
    select: { hash: true, workspace: true, libraryId: true },
  });
  const grants = new Map(rows.map(({ hash, ...grant }) => [hash, grant]));
  return hashes.map((hash) => grants.get(hash));
}

/** Revoked keys count. A read-only key does not, as it would lock its maker out. */
export async function anyKeyExists(db: Queryable): Promise<boolean> {
  return (await db.apiKey.findFirst({ where: { libraryId: null }, select: { id: true } })) !== null;
}
