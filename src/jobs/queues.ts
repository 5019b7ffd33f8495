// BullMQ holds a ticket for each open job: the job's id, so that adding it twice adds it once, with the job's turn
// as its priority. All else is in the job's row.
import {
  type BackendFactory,
  type IQueueBackend,
  type JobProgress,
  type JobsOptions,
  type Processor,
  Queue,
  Worker,
  type WorkerOptions,
} from "bullmq";
import type { Logger } from "pino";
import { groupBy } from "../core/model/collections.js";
import type { Database } from "../store/client.js";
import type { DatabaseAddress } from "../store/databaseUrl.js";
import type { Ticket } from "../store/jobs/findJobs.js";
import { OutageLog } from "./waiting.js";

/** Every worker process has a BullMQ worker for each. No kind of work waits behind a longer kind. */
export const QUEUES = {
  solve: { concurrency: 1 },
  /** Second tickets, for tries beside a long solve: see workers/solving.ts. */
  short: { concurrency: 1 },
  /** Pictures, by how long they take. Schematics are slow. */
  quick: { concurrency: 2 },
  medium: { concurrency: 1 },
  slow: { concurrency: 1 },
  /** The last try comes after 18 hours. */
  notify: { concurrency: 16, retries: { attempts: 17, backoff: { type: "exponential", delay: 1000 } } },
} satisfies Record<string, QueueSettings>;

interface QueueSettings {
  concurrency: number;
  retries?: Pick<JobsOptions, "attempts" | "backoff">;
}

export type QueueName = keyof typeof QUEUES;
export const QUEUE_NAMES = Object.keys(QUEUES) as QueueName[];

/** Redis or Postgres. All queues and workers of a process share its connections. */
export interface Backend {
  create: BackendFactory<IQueueBackend, object>;
  /** Throws while the connection is known to be down, so that no call waits for it. */
  checkConnection?(): void;
  close(): Promise<void>;
}

/** BullMQ's largest priority. */
export const LAST_TURN = 2 ** 21 - 1;
export const priorityOf = ({ turn }: Pick<Ticket, "turn">): number => Math.min(turn, LAST_TURN);

/** A job is tried for a moment, and then once more for some seconds. */
export const SHORT_TRIES = 2;
/** All first tries come before any second. */
export function shortTicket({ id, turn, shortTries = 0 }: Ticket & { shortTries?: number }): Ticket {
  return { id, queue: "short", turn: turn + shortTries * (LAST_TURN >> 1) };
}

const TICKETS_PER_CALL = 500;

export type AnyQueue = Queue<null, void, string, null, void, string, IQueueBackend, object>;
export type AnyWorker = Worker<null, void, string, IQueueBackend, JobProgress, object>;

export class Queues {
  readonly #queues = new Map<string, AnyQueue>();
  readonly #outages: OutageLog;

  constructor(
    private readonly backend: Backend,
    log: Logger,
  ) {
    this.#outages = new OutageLog(log, "add jobs to the queue");
  }

  get(name: string): AnyQueue {
    this.backend.checkConnection?.();
    let queue = this.#queues.get(name);
    if (!queue) {
      const { retries } = (QUEUES as Partial<Record<string, QueueSettings>>)[name] ?? {};
      const defaultJobOptions = { removeOnComplete: true, removeOnFail: true, ...retries };
      queue = new Queue(name, { connection: {}, defaultJobOptions }, this.backend.create);
      // A failure also reaches the call that it breaks.
      queue.on("error", () => undefined);
      this.#queues.set(name, queue);
    }
    return queue;
  }

  /** Never fails: the reconciler makes up for a ticket that does not arrive. */
  async add(tickets: Ticket[]): Promise<void> {
    try {
      for (const [name, group] of groupBy(tickets, ({ queue }) => queue)) {
        const entries = group.map((ticket) => ({
          name,
          data: null,
          opts: { jobId: ticket.id, priority: priorityOf(ticket) },
        }));
        while (entries.length > 0) await this.get(name).addBulk(entries.splice(0, TICKETS_PER_CALL));
        this.#outages.worked();
      }
    } catch (error) {
      this.#outages.failed(error);
    }
  }

  /** Fails unless tickets can be added. A full or read-only server still answers reads, so it adds one that nobody takes. */
  async check(): Promise<void> {
    await this.get("probe").add("probe", null, { jobId: "probe" });
  }

  work(name: string, processor: Processor<null, void>, options: Partial<WorkerOptions>): AnyWorker {
    return new Worker(name, processor, { ...options, connection: {} }, this.backend.create);
  }
}

/** What an API process and a worker process both have. */
export interface JobContext {
  db: Database;
  address: DatabaseAddress;
  queues: Queues;
  log: Logger;
  leaseSeconds: number;
  shortSeconds: number;
}
