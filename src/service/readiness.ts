import type { JobContext } from "../jobs/queues.js";
import { LATE, reasonOf, within } from "../jobs/waiting.js";
import type { Database } from "../store/client.js";
import { codesOf, refusalOf } from "../store/outage.js";

export interface Readiness {
  database: "up" | "down";
  queue: "up" | "down";
  /** Why a server that does answer cannot be used. */
  cause?: string;
}

const PROBE_MS = 2000;

const NO_JOB = "00000000-0000-0000-0000-000000000000";
/** The operator has set `temp_file_limit` below the size of the probe, which then says nothing of the disk. */
const PAST_TEMP_FILE_LIMIT = "53400";

/** The route needs no key, so it gives these sentences and leaves names and addresses to the log. */
const CAUSES: [RegExp, string][] = [
  [/\bOOM\b/, "Redis is full (OOM): raise its maxmemory, or free some of it."],
  [/\bREADONLY\b/, "Redis is a read-only replica."],
  [/\b(NOAUTH|WRONGPASS)\b/, "Redis refuses the user or the password of REDIS_URL."],
  [/\bNOPERM\b/, "The Redis user lacks the permission for a command or a key."],
  [/\bCLUSTERDOWN\b/, "The Redis Cluster is down, or no node serves the queue's slot."],
  [/\bMOVED\b/, "Redis is a cluster: add cluster=true to REDIS_URL."],
  [/DB index|SELECT is not/, "Redis has no database of the number in REDIS_URL."],
  [/\bMISCONF\b/, "Redis cannot save to its disk, and refuses writes."],
  [/\bNOREPLICAS\b/, "Redis has too few replicas to accept writes."],
  [/\bLOADING\b/, "Redis is loading its data."],
  [/\b42501\b/, "The Postgres role lacks a permission."],
  [/\b(42P01|42883|3F000|3D000)\b/, "A database, schema or table that Uncross made is gone."],
  [/\b(28P01|28000)\b/, "Postgres refuses the role or its password."],
  [/certificate/i, "A server's TLS certificate is not accepted."],
];

function causeOf(error: unknown): string | undefined {
  // Without a port, which may have the digits of a code.
  const text = `${codesOf(error).join(" ")} ${reasonOf(error).replace(/:\d+/g, "")}`;
  return refusalOf(error) ?? CAUSES.find(([pattern]) => pattern.test(text))?.[1];
}

async function stateOf(ping: Promise<unknown>): Promise<{ state: "up" | "down"; cause?: string }> {
  try {
    return { state: (await within(PROBE_MS, ping)) === LATE ? "down" : "up" };
  } catch (error) {
    return { state: "down", cause: causeOf(error) };
  }
}

/** Callers who ask at the same time share one probe: the route needs no key. */
export function readinessProbe({ db, queues }: JobContext): () => Promise<Readiness> {
  async function probe(): Promise<Readiness> {
    const [database, queue] = await Promise.all([stateOf(checkWritable(db)), stateOf(queues.check())]);
    return { database: database.state, queue: queue.state, cause: database.cause ?? queue.cause };
  }
  let underWay: Promise<Readiness> | undefined;
  return () => (underWay ??= probe().finally(() => (underWay = undefined)));
}

/** Changes no row, but fails wherever a real write would: on a standby, without a right, or on a full disk. */
async function checkWritable(db: Database): Promise<void> {
  await db.job.updateMany({ where: { id: NO_JOB }, data: { turn: 0 } });
  // A row may still fit into a table's free pages. These values do not fit into `work_mem`, so Postgres writes them
  // to a new file of 256 kB and deletes it, which takes no right and leaves nothing to vacuum.
  await db.pool
    .query(
      `SET LOCAL work_mem = '64kB'; SET LOCAL temp_tablespaces = '';
       SELECT count(*) FROM unnest(array_fill(repeat('x', 1024), ARRAY[256]))`,
    )
    .catch((error: unknown) => {
      if (!codesOf(error).includes(PAST_TEMP_FILE_LIMIT)) throw error;
    });
}
