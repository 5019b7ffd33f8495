// Most jobs take about a millisecond, less than one transaction. So a worker reads a handful at once, solves
// them while they still count as waiting, and ends them all in one transaction. As soon as a round takes long,
// the job at hand is marked as running and the others go back, so none waits behind a long solve.
import { isProven, storedAnswer } from "../src/jobs/storedAnswer.js";
import type { HeldTicket } from "../src/jobs/ticketTaker.js";
import { LATE, within } from "../src/jobs/waiting.js";
import type { Work } from "../src/store/jobs/loadWork.js";
import type { JobUpdate } from "../src/store/jobs/updateJobs.js";
import type { Run } from "./solver.js";
import { outcomeOf, startSolving, type Workplace } from "./workplace.js";

export const ROUND_MS = 100;
const SMALL_INSTANCE_BYTES = 256 * 1024;

export interface Round {
  updates: JobUpdate[];
  /** The tickets of those updates, and those whose job is gone or in other hands. */
  done: HeldTicket[];
  untouched: HeldTicket[];
  long?: { ticket: HeldTicket; work: Work; run?: Run };
  solvingMs: number;
}

export async function solveRound(
  { records, solver, stop }: Workplace,
  tickets: HeldTicket[],
): Promise<Round> {
  const ids = tickets.map((ticket) => ticket.jobId);
  const loaded = new Map((await records.load(ids, SMALL_INSTANCE_BYTES)).map((work) => [work.id, work]));
  const round: Round = { updates: [], done: [], untouched: [], solvingMs: 0 };
  const began = performance.now();

  /** The job's end, unless it turns out to be a long one. */
  async function solveQuickly(ticket: HeldTicket, work: Work): Promise<JobUpdate | undefined> {
    // A job that may have killed a worker is marked first, so that the next death is counted against it.
    if (work.content === null || work.attempts > 0 || ticket.wasDropped) {
      round.long = { ticket, work };
      return undefined;
    }
    if (isProven(work.known)) return storedAnswer(work, work.known);
    await solver.prepare();
    const run = startSolving(solver, work, work.content, work.known);
    const ending = await within(began + ROUND_MS - performance.now(), run.ended);
    if (ending !== LATE) return { job: work, attempts: 0, claims: true, ...outcomeOf(run, ending) };
    round.long = { ticket, work, run };
    return undefined;
  }

  for (const ticket of tickets) {
    const work = loaded.get(ticket.jobId);
    if (work?.state !== "QUEUED") {
      round.done.push(ticket);
    } else if (round.long || stop.aborted) {
      round.untouched.push(ticket);
    } else {
      const update = await solveQuickly(ticket, work);
      if (!update) continue;
      round.updates.push(update);
      round.done.push(ticket);
    }
  }
  return { ...round, solvingMs: performance.now() - began };
}
