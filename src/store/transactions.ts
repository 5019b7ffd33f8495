import type { Database, Queryable } from "./client.js";
import { Prisma } from "./generated/client.js";

/** A large import or deletion is one transaction, and may take this long. */
const TIMEOUT_MS = 3_600_000;
const ATTEMPTS = 5;

export const hasCode = (code: string) => (error: unknown) =>
  error instanceof Prisma.PrismaClientKnownRequestError && error.code === code;

const isDeadlock = hasCode("P2034");

/** It touches many rows while workers touch the same in another order, so it is tried again after a deadlock. */
export async function bulkTransaction<Result>(
  db: Database,
  work: (tx: Queryable) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await db.$transaction(work, { timeout: TIMEOUT_MS });
    } catch (error) {
      if (attempt === ATTEMPTS || !isDeadlock(error)) throw error;
    }
  }
}
