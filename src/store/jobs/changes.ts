import { createHash } from "node:crypto";
import { createClient, endOf } from "../connection.js";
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
