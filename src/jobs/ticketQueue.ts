import type { Logger } from "pino";
import type { Ticket } from "../store/jobs/columns.js";
import { type AnyQueue, openQueue, type QueueAddress } from "./backend.js";
import { OutageLog } from "./outageLog.js";
import { Reconnecting } from "./reconnecting.js";

/** BullMQ's largest priority. */
export const LAST_TURN = 2 ** 21 - 1;
export const TICKETS_PER_CALL = 500;
const TIMEOUT_MS = 10_000;

/** The sending side of the queue. A ticket has its job's id, so that adding it twice adds it once. */
export class TicketQueue {
  readonly #queue: Reconnecting<AnyQueue>;
  readonly #outages: OutageLog;
  readonly #isOnRedis: boolean;

  constructor(address: QueueAddress, log: Logger) {
    this.#queue = new Reconnecting(
      () => openQueue(address),
      (queue) => queue.close(),
    );
    this.#outages = new OutageLog(log, "add jobs to the queue");
    this.#isOnRedis = address.redisUrl !== undefined;
  }

  /** Never fails: recovery makes up for a ticket that does not arrive. */
  async add(tickets: Ticket[]): Promise<void> {
    try {
      for (let first = 0; first < tickets.length; first += TICKETS_PER_CALL) {
        const entries = tickets.slice(first, first + TICKETS_PER_CALL).map(({ id, turn }) => ({
          name: "solve",
          data: null,
          opts: {
            jobId: id,
            priority: Math.min(turn, LAST_TURN),
            removeOnComplete: true,
            removeOnFail: true,
          },
        }));
        await this.#queue.use(TIMEOUT_MS, (queue) => queue.addBulk(entries));
        this.#outages.worked();
      }
    } catch (error) {
      this.#outages.failed(error);
    }
  }

  count(): Promise<number> {
    return this.#queue.use(TIMEOUT_MS, (queue) =>
      queue.getJobCountByTypes("waiting", "prioritized", "active"),
    );
  }

  /** A Redis that is full, or a replica, still answers reads. So there it writes, and then runs a script. */
  async ping(): Promise<void> {
    await this.#queue.use(TIMEOUT_MS, async (queue) => {
      if (this.#isOnRedis) await queue.getBackend().setQueueMeta({ pinged: 1 });
      await (this.#isOnRedis ? queue.getJobCountByTypes("active") : queue.isPaused());
    });
  }

  clear(): Promise<void> {
    return this.#queue.use(TIMEOUT_MS, (queue) => queue.drain());
  }

  close(): Promise<void> {
    return this.#queue.close();
  }
}
