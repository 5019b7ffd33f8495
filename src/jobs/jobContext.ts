import type { Logger } from "pino";
import type { Database } from "../store/client.js";
import type { DatabaseAddress } from "../store/databaseUrl.js";
import type { Queues } from "./queues.js";

/** What an API process and a worker process both have. */
export interface JobContext {
  db: Database;
  address: DatabaseAddress;
  queues: Queues;
  log: Logger;
  leaseSeconds: number;
  shortSeconds: number;
}
