import { once, setMaxListeners } from "node:events";
import { isIP } from "node:net";
import { createRedisBackend } from "bullmq";
import { Cluster, Redis } from "ioredis";
import type { Backend } from "./queues.js";
import { within } from "./waiting.js";

const CONNECT_MS = 3000;
const RETRY_MS = 500;
/** A worker's blocking call gets an answer within 10 s, so a longer silence is a lost connection. */
const SILENCE_MS = 15_000;

/** ioredis would go on in database 0. */
const isRefusedDatabase = (error: unknown) =>
  (error as { command?: { name: string } }).command?.name === "select";

/** The URL has been checked: see src/service/settings.ts. A Redis that is down is no error. */
export async function openRedisQueue(url: string, name: string): Promise<Backend> {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const client = clientFor(new URL(url), closing.signal);
  let failure = new Error("Redis does not answer.");
  client.on("error", (error: Error) => {
    failure = error;
    if (isRefusedDatabase(error)) client.disconnect(true);
  });
  await within(CONNECT_MS, once(client, "ready")).catch((cause: unknown) => {
    if (!isRefusedDatabase(cause)) return;
    client.disconnect();
    throw new Error(`Cannot use the database whose number REDIS_URL gives: ${failure.message}`, { cause });
  });
  // The braces keep the keys in one slot, which a script needs in a cluster, and behind a proxy that hides one.
  const shared = { connection: client, prefix: `{${name}}` };
  return {
    create: (queue, options, use) => createRedisBackend(queue, { ...options, ...shared }, use),
    checkConnection() {
      if (client.status !== "ready") throw failure;
    },
    close() {
      client.disconnect();
      closing.abort();
      return Promise.resolve();
    },
  };
}

/** BullMQ's workers copy the client, and cannot close a copy that has never connected. `signal` ends those too. */
function clientFor(url: URL, signal: AbortSignal): Redis | Cluster {
  const { protocol, host, hostname, username, password, pathname, searchParams } = url;
  const nodes = [host, ...searchParams.getAll("node")].map((node) => addressOf(new URL(`redis://${node}`)));
  // Nodes are known by address, while their certificates bear the name in the URL.
  const servername = isIP(nodes[0].host) ? undefined : hostname;
  // A TLS socket can fail twice, and ioredis listens only once. With a `signal`, Node itself listens to the end.
  const tls = protocol === "rediss:" ? { servername, signal } : undefined;
  const options = {
    username: decodeURIComponent(username) || (searchParams.get("username") ?? undefined),
    password: decodeURIComponent(password) || (searchParams.get("password") ?? undefined),
    db: Number(pathname.slice(1) || searchParams.get("db")),
    family: Number(searchParams.get("family")),
    tls,
    connectTimeout: CONNECT_MS,
    socketTimeout: SILENCE_MS,
    maxRetriesPerRequest: null,
    enableAutoPipelining: true,
  };
  const soon = () => (signal.aborted ? null : RETRY_MS);
  if (searchParams.get("cluster") === "true")
    return new Cluster(nodes, { redisOptions: options, clusterRetryStrategy: soon });
  const name = searchParams.get("sentinel");
  if (name === null) return new Redis({ ...options, ...nodes[0], retryStrategy: soon });
  const sentinelPassword = searchParams.get("sentinelPassword") ?? undefined;
  const sentinels = {
    name,
    sentinels: nodes,
    sentinelPassword,
    sentinelTLS: tls,
    enableTLSForSentinelMode: !!tls,
  };
  return new Redis({ ...options, ...sentinels, retryStrategy: soon, failoverDetector: true });
}

const addressOf = ({ hostname, port }: URL) => ({
  host: hostname.replace(/^\[|\]$/g, "") || "localhost",
  port: Number(port || 6379),
});
