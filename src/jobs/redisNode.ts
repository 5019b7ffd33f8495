// All keys of a queue have one hash tag, so in a Redis Cluster they lie on one node. An ordinary client of that
// node is therefore enough. When the keys move or the node fails, its calls fail, and the node is looked up anew.
import { isIP } from "node:net";
import { Redis } from "ioredis";

/** It fails instead of retrying: `Reconnecting` does that. */
const OPTIONS = { retryStrategy: () => null, connectTimeout: 3000, keepAlive: 10_000 };
const ANSWER_MS = 3000;

/** By the URL, the other nodes that its cluster had when last seen, to ask when that URL's own is down. */
const otherNodes = new Map<string, string[]>();

/** The connection options for the server that holds `key`: the URL's own, unless that is part of a cluster. */
export async function findRedisNode(url: string, key: string) {
  const { protocol, hostname } = new URL(url);
  // A cluster names its nodes by address, while their certificates bear the name in the URL.
  const hasName = protocol === "rediss:" && !isIP(hostname.replace(/^\[|\]$/g, ""));
  const options = { ...OPTIONS, ...(hasName && { tls: { servername: hostname } }) };
  let firstError: unknown;
  for (const asked of [url, ...(otherNodes.get(url) ?? [])]) {
    const client = new Redis(asked, { ...options, commandTimeout: ANSWER_MS });
    // The call itself says only that the connection is closed.
    client.on("error", (error) => (firstError ??= error));
    try {
      const { holder, nodes } = await ask(client, asked, key);
      otherNodes.set(url, nodes);
      return { ...options, url: holder };
    } catch (error) {
      firstError ??= error;
    } finally {
      client.disconnect();
    }
  }
  throw firstError;
}

async function ask(client: Redis, url: string, key: string): Promise<{ holder: string; nodes: string[] }> {
  const holder = await client.exists(key).then(
    () => url,
    (error: unknown) => {
      const moved = /^MOVED \d+ (.*):(\d+)$/.exec((error as Error).message);
      if (!moved) throw error;
      return nodeUrl(url, moved[1], moved[2]);
    },
  );
  // A single server refuses this, and so may a cluster's access rules.
  const slots = await client.cluster("SLOTS").catch(() => []);
  const nodes = slots.flatMap(([, , ...servers]) => servers.map(([host, port]) => nodeUrl(url, host, port)));
  return { holder, nodes: [...new Set(nodes)] };
}

/** A node that gives no host means the one that it was reached by. */
function nodeUrl(reachedBy: string, host: string | null, port: string | number): string {
  const url = new URL(reachedBy);
  if (host && host !== "?") url.hostname = host.includes(":") ? `[${host}]` : host;
  url.port = String(port);
  return url.href;
}
