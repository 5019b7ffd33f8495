import { createHash } from "node:crypto";
import { createClient } from "../connection.js";
import type { DatabaseAddress } from "../databaseUrl.js";
import type { JobState } from "../generated/client.js";
import type { JobKind } from "./findJobs.js";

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

export interface ChangeFeed {
  /** Resolves when the connection has ended, for whatever reason. */
  ended: Promise<unknown>;
  close(): Promise<void>;
}

/** Hears what the trigger `announce_job` sends. Changes made while no feed is open are not sent later. */
export async function listenForChanges(
  address: DatabaseAddress,
  onChange: (change: JobChange) => void,
): Promise<ChangeFeed> {
  const client = createClient(address);
  const ended = new Promise((resolve) => {
    client.on("error", resolve).on("end", () => resolve(undefined));
  });
  client.on("notification", ({ payload = "" }) => onChange(JSON.parse(payload) as JobChange));
  try {
    await client.connect();
    const schemaHash = createHash("md5").update(address.schema ?? "public");
    await client.query(`LISTEN uncross_jobs_${schemaHash.digest("hex")}`);
  } catch (error) {
    void client.end();
    throw error;
  }
  return { ended, close: () => client.end() };
}
