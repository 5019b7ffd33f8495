// A change only marks its row and wakes those who follow it. Each then reads the row itself, when its own reader
// asks for more. So a slow reader skips to the newest state and costs only ids, and none sees a row go back in time.
import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { createClient, endOf } from "../store/connection.js";
import type { DatabaseAddress } from "../store/databaseUrl.js";
import type { JobState } from "../store/generated/client.js";
import type { JobKind } from "../store/jobs/findJobs.js";

const IDS_PER_READ = 200;

interface Subscriber {
  since: number;
  changed: Set<string>;
  wake?: () => void;
}

/** Everyone in this process who follows things of one kind, by the key of what they follow. */
export class Subscriptions {
  readonly byKey = new Map<string, Set<Subscriber>>();

  get size(): number {
    return [...this.byKey.values()].reduce((sum, group) => sum + group.size, 0);
  }

  mark(key: string, id = key): void {
    for (const subscriber of this.byKey.get(key) ?? []) {
      subscriber.changed.add(id);
      subscriber.wake?.();
    }
  }

  /** Gives what `produce` makes of the marked ids, which end when the reader leaves. */
  follow<Value>(key: string, produce: (changes: AsyncIterable<string[]>) => AsyncGenerator<Value, void>) {
    const subscriber: Subscriber = { since: Date.now(), changed: new Set() };
    const group = this.byKey.get(key) ?? new Set();
    this.byKey.set(key, group.add(subscriber));
    const leave = () => {
      if (group.delete(subscriber) && group.size === 0) this.byKey.delete(key);
      subscriber.wake?.();
    };
    async function* changes() {
      const { changed } = subscriber;
      while (group.has(subscriber)) {
        const ids: string[] = [];
        for (const id of changed) if (changed.delete(id) && ids.push(id) === IDS_PER_READ) break;
        if (ids.length > 0) yield ids;
        else await new Promise<void>((wake) => (subscriber.wake = wake));
      }
    }
    async function* values() {
      try {
        yield* produce(changes());
      } finally {
        leave();
      }
    }
    // A generator's own `return` would wait for the next change.
    const stop = () => (leave(), Promise.resolve({ done: true, value: undefined } as const));
    return Object.assign(values() as AsyncIterableIterator<Value>, { return: stop });
  }

  /** Gives the row as it stands, then each change, until it is final or `read` gives none. */
  followRow<Row extends { id: string }>(
    first: Row,
    read: (seen: Row) => Promise<Row | undefined>,
    isFinal: (row: Row) => boolean = () => false,
  ) {
    const rows = this.follow(first.id, async function* (changes) {
      let seen = first;
      yield seen;
      const marks = changes[Symbol.asyncIterator]();
      while (!isFinal(seen) && !(await marks.next()).done) {
        // After a failure, the next mark brings another read.
        const row = await read(seen).catch(() => seen);
        if (!row) return;
        if (!isDeepStrictEqual(row, seen)) yield (seen = row);
      }
    });
    // It may have changed since the caller read it.
    this.mark(first.id);
    return rows;
  }
}

export interface JobChange {
  jobId: string;
  kind: JobKind;
  workspace: string;
  state: JobState | "DELETED";
  /** How long it has searched, if it has. */
  solveMs: number | null;
  /** Null unless the change shows in a batch's counts. */
  batchId: string | null;
}

export type Change = JobChange | { mapId: string };

/**
 * Hears what the triggers `announce_job` and `announce_map` send, while `meanwhile` runs. Changes made while no feed is open are not sent
 * later. `ended` resolves when the connection has ended, for whatever reason.
 */
export async function listenForChanges(
  address: DatabaseAddress,
  onChange: (change: Change) => void,
  meanwhile: (ended: Promise<unknown>) => Promise<void>,
): Promise<void> {
  const client = createClient(address);
  const ended = endOf(client);
  client.on("notification", ({ payload = "" }) => onChange(JSON.parse(payload) as Change));
  try {
    await client.connect();
    const schemaHash = createHash("md5").update(address.schema ?? "public");
    await client.query(`LISTEN uncross_jobs_${schemaHash.digest("hex")}`);
    await meanwhile(ended);
  } finally {
    void client.end();
  }
}
