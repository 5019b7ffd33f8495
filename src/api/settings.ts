import { existsSync } from "node:fs";
import { isIPv4 } from "node:net";
import { resolve } from "node:path";
import { listOf, must, oneOf, origin, readEnvironment } from "../catalog/environment.js";
import { readWebhookSettings } from "../catalog/webhooks.js";

/** What an operator sets beside the limits. Only an API process reads them. */
export function readApiSettings(env: NodeJS.ProcessEnv, host: string) {
  return readEnvironment(env, (read) => ({
    /** No key is made, and none is needed until one is. It holds only on loopback. */
    keyless: read("UNCROSS_KEYLESS", oneOf(["true", "false"])) === "true" && isLoopback(host),
    corsOrigins: read("UNCROSS_CORS_ORIGINS", listOf(origin)) ?? [],
    /** Where users reach the service through a proxy, without a final slash. */
    publicUrl: read("UNCROSS_PUBLIC_URL", publicUrl),
    /** Paths of font files, for PNG and PDF. */
    fonts: read("UNCROSS_FONTS", listOf(existingFile)) ?? [],
    keepJobsDays: read("UNCROSS_KEEP_JOBS_DAYS", days),
    webhooks: readWebhookSettings(env),
  }));
}

export type ApiSettings = ReturnType<typeof readApiSettings>;

const existingFile = (path: string) =>
  existsSync(path) ? resolve(path) : must("list files that exist", path);

/** To some, 0 means "at once", and to others "never". */
const days = (text: string) =>
  /^\d*\.?\d+$/.test(text) && Number(text) > 0 ? Number(text) : must("be a number of days above 0", text);

function publicUrl(text: string): string {
  if (/^https?:\/\/[^?#@]+$/i.test(text) && URL.canParse(text)) return new URL(text).href.replace(/\/$/, "");
  return must("be an address such as https://example.org/uncross", text);
}

export function isLoopback(hostname: string): boolean {
  return /^(localhost|::1|\[::1\])$/i.test(hostname) || (isIPv4(hostname) && hostname.startsWith("127."));
}
