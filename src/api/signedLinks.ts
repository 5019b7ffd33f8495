// An <img> sends no header, and a key in a URL would open the whole workspace to whoever sees a log or the page.
// A signed link opens one file, for a while. It is signed with the hash of the key that asked for it, so any API
// process can check it, and it ends when that key is revoked.
import { createHmac, timingSafeEqual } from "node:crypto";
import { invalid } from "../catalog/faults.js";
import { Refusal } from "../jobs/refusal.js";
import { hashOf, idOfKey } from "../store/apiKeys.js";
import type { Database } from "../store/client.js";
import { type Caller, callerWith } from "./access.js";

const LONGEST_SECONDS = 7 * 86_400;
const DOWNLOAD = /^\/(jobs|instances|maps)\/[\w-]+\/[\w.]+(\?|$)/;
/** The key's id, the end in seconds since 1970, and the signature of all that stands before it. */
const SIGNED = /^(.*[?&]token=(\w+)\.(\d+))\.([\w-]{43})$/;

/** Proxies and browsers differ in which characters of a query they escape. */
function normalised(path: string): string {
  const { pathname, searchParams } = new URL(path, "http://localhost");
  return searchParams.size > 0 ? `${pathname}?${searchParams.toString()}` : pathname;
}

const signatureOf = (link: string, keyHash: string) =>
  createHmac("sha256", keyHash).update(normalised(link)).digest("base64url");

/** Where no key is needed, neither is a signature. */
export function signLink(path: string, seconds: number, key?: string): string {
  if (!DOWNLOAD.test(path)) throw invalid("path", "expected that of a download, such as /jobs/ID/result.svg");
  if (seconds < 1 || seconds > LONGEST_SECONDS)
    throw invalid("seconds", `expected a number from 1 to ${LONGEST_SECONDS}, found ${seconds}`);
  const plain = normalised(path);
  if (key === undefined) return plain;
  const end = Math.ceil(Date.now() / 1000) + seconds;
  const link = `${plain}${plain.includes("?") ? "&" : "?"}token=${idOfKey(key)}.${end}`;
  return `${link}.${signatureOf(link, hashOf(key))}`;
}

/** A link opens no more than its key does. */
export async function callerOfLink(db: Database, url: string): Promise<Caller> {
  const [, link = "", id = "", end = "", signature = ""] = SIGNED.exec(url) ?? [];
  const key =
    Number(end) * 1000 > Date.now() && (await db.apiKey.findUnique({ where: { id, revokedAt: null } }));
  if (key && timingSafeEqual(Buffer.from(signature), Buffer.from(signatureOf(link, key.hash))))
    return callerWith(key);
  throw new Refusal("UNAUTHENTICATED", "This link has expired or been changed, or its key has been revoked.");
}
