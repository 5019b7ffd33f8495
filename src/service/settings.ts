import { resolve } from "node:path";
import { oneOf, readEnvironment, wholeNumber } from "../catalog/environment.js";
import { quote } from "../core/model/errors.js";
import { readDatabaseUrl, refuseUnencodedPassword } from "../store/databaseUrl.js";
import envPaths from "env-paths";

const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"];

/** What every process of the service reads. */
export function readSettings(env: NodeJS.ProcessEnv = process.env) {
  const checkDatabaseUrl = (text: string) => readDatabaseUrl(text, env);
  return readEnvironment(env, (read) => ({
    port: read("PORT", wholeNumber(0, 65535)) ?? 4000,
    host: read("HOST", String) ?? "127.0.0.1",
    dataDir: resolve(read("UNCROSS_DATA_DIR", String) ?? envPaths("uncross", { suffix: "" }).data),
    databaseUrl: read("DATABASE_URL", urlOf(["postgresql://", "postgres://"], checkDatabaseUrl)),
    redisUrl: read("REDIS_URL", urlOf(["redis://", "rediss://"], checkRedisUrl)),
    logLevel: read("UNCROSS_LOG_LEVEL", oneOf(LOG_LEVELS)) ?? (process.stderr.isTTY ? "warn" : "info"),
    metricsToken: read("UNCROSS_METRICS_TOKEN", String),
    /** How long a worker may be silent before its job goes to another. */
    leaseSeconds: read("UNCROSS_LEASE_SECONDS", wholeNumber(2, 3600)) ?? 10,
    /** How long a job may take and still pass a long one; 0 lets none pass. */
    shortSeconds: read("UNCROSS_SHORT_JOB_SECONDS", wholeNumber(0, 999_999)) ?? 10,
  }));
}

export type Settings = ReturnType<typeof readSettings>;

/** The text is not echoed: it may hold a password. */
const urlOf = (schemes: string[], check: (url: string) => unknown) => (text: string) => {
  if (!schemes.some((scheme) => text.startsWith(scheme)))
    throw new Error(`must be a URL that starts with ${schemes.join(" or ")}`);
  check(text);
  return text;
};

/** The parameters of REDIS_URL, with the values that each may have. */
const REDIS_PARAMETERS = new Map([
  ["db", /^\d+$/],
  ["family", /^[046]$/],
  ["cluster", /^(true|false)$/],
  ["node", /^([\w.-]+|\[[\da-f:]+\])(:\d{1,5})?$/i],
  ...["username", "password", "sentinel", "sentinelPassword"].map((name) => [name, /^/] as const),
]);

function checkRedisUrl(url: string): void {
  refuseUnencodedPassword(url);
  const { pathname, searchParams } = new URL(url);
  if (!/^\/?\d*$/.test(pathname)) throw new Error("Its path must be the number of a database, such as /0.");
  for (const [name, value] of searchParams) {
    const valid = REDIS_PARAMETERS.get(name);
    if (!valid)
      throw new Error(
        `Uncross cannot honour the parameter ${quote(name)}. Take it out; for TLS, begin with rediss://.`,
      );
    if (!valid.test(value)) throw new Error(`The parameter ${quote(name)} cannot be ${quote(value)}.`);
  }
}
