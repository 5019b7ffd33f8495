// BullMQ brings the ticket of a dead worker back, but it cannot tell that worker from one that has only lost the
// queue, and it forgets all when Redis does. So the rows have the last word: a job whose worker has stopped writing
// waits again, and an open job without a ticket gets one.
import { IS_OPEN } from "../store/jobs/findJobs.js";
import { findUntried, queueFigures, renumberTurns, takeQueueCheck } from "../store/jobs/turns.js";
import { expireLeases } from "../store/jobs/updateJobs.js";
import { type JobContext, LAST_TURN, QUEUE_NAMES, SHORT_TRIES, shortTicket } from "./queues.js";
import { OutageLog } from "./waiting.js";

const PERIOD_SECONDS = 1;
const SHORT_TICKETS = 50;

/** Every process runs it, until `stop`, so there is no leader to lose. */
export async function reconcile(context: JobContext, stop: AbortSignal): Promise<void> {
  const { db, log, leaseSeconds } = context;
  const repeat = (task: string, step: () => Promise<void>) =>
    new OutageLog(log, task).repeat(PERIOD_SECONDS * 1000, stop, step);
  await Promise.all([
    repeat("check the queue", () => replaceLostTickets(context)),
    repeat("look for lost workers", async () => {
      for (const { id, state } of await expireLeases(db, leaseSeconds))
        log.warn({ jobId: id, state }, "A job lost its worker");
    }),
  ]);
}

async function replaceLostTickets({ db, queues, log, shortSeconds }: JobContext): Promise<void> {
  // A process that cannot reach the queue must leave the check to one that can.
  await queues.get("solve").isPaused();
  if (!(await takeQueueCheck(db, PERIOD_SECONDS))) return;
  for (const name of QUEUE_NAMES.filter((name) => name !== "short")) {
    const queue = queues.get(name);
    // Tickets first: a ticket goes only after its job has ended, so a busy queue never seems short.
    const held = await queue.getJobCountByTypes("waiting", "prioritized", "active", "delayed");
    const { due, running } = await queueFigures(db, name);
    if (name === "solve" && running > 0 && shortSeconds > 0)
      await queues.add((await findUntried(db, SHORT_TRIES, SHORT_TICKETS)).map(shortTicket));
    if (due > 0 && (await renumberTurns(db, name, LAST_TURN >> 1))) await queue.drain();
    else if (due <= held) continue;
    log.info({ queue: name, due, held }, "Replacing tickets that the queue lacks");
    const where = { queue: name, ...IS_OPEN };
    const select = { id: true, queue: true, turn: true };
    const tickets = await db.job.findMany({ where, select, orderBy: { turn: "asc" } });
    await queues.add(tickets);
    // A full Redis can evict a ticket's place in line and keep its record, so that the new one counts as a duplicate.
    if ((await queue.getJobCountByTypes("waiting", "prioritized")) > 0) continue;
    for (const { id } of tickets) if ((await queue.getJobState(id)) === "unknown") await queue.remove(id);
  }
}
