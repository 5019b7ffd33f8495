/**
 * Spreads jobs over threads without letting the threads decide anything. A caller submits a few jobs ahead and
 * collects their results in a fixed sequence. Who ran a job, and when, shows neither in its result nor in the work
 * that is reported for it. So one thread and many find the same layouts in the same sequence.
 */
import type { Thread, Threads } from "../../host.js";
import type { Budget } from "../../search.js";
import type { Steps } from "../../steps.js";
import type { NetworkPart } from "../networkPart.js";
import { type Job, type JobRequest, JobRunner, type Outcome, type Results } from "./jobs.js";

export interface Ticket<Result = unknown> {
  part: NetworkPart;
  job: Job;
  outcome?: { result: Result; work: number };
}

interface Helper {
  thread: Thread;
  isReady: boolean;
  ticket?: Ticket;
  /** The parts whose graphs it holds, and the number by which it knows each. */
  ids: Map<NetworkPart, number>;
}

/** Collected before threads are worth starting. */
const WORK_BEFORE_THREADS = 15_000_000;
const WAIT_MS = 1;

/** The jobs of one part keep no more threads busy. */
const MAX_THREADS = 4;

export async function withJobPool(budget: Budget, work: (pool: JobPool) => Promise<void>): Promise<void> {
  const pool = new JobPool(budget.host.threads, Math.min(MAX_THREADS, budget.threads) - 1);
  try {
    await work(pool);
  } finally {
    await pool.close();
  }
}

export class JobPool {
  private readonly waiting = new Set<Ticket>();
  private readonly runner = new JobRunner();
  private readonly helpers = new Set<Helper>();
  private nextId = 0;

  constructor(
    private readonly threads?: Threads,
    private helpersToStart = 0,
    private workBeforeThreads = WORK_BEFORE_THREADS,
  ) {}

  submit<Kind extends Job["kind"]>(part: NetworkPart, job: Job & { kind: Kind }): Ticket<Results[Kind]> {
    const ticket: Ticket<Results[Kind]> = { part, job };
    // Waiting for so long a job would leave the other threads idle for much of a short time limit.
    if (ticket.job.kind === "anneal" && ticket.job.work > WORK_BEFORE_THREADS / 2) this.workBeforeThreads = 0;
    this.waiting.add(ticket);
    return ticket;
  }

  /** Works on this job or on others until the result is there. Only the last step reports any work. */
  *collect<Result>(ticket: Ticket<Result>): Steps<Result> {
    this.exchange(ticket);
    while (!ticket.outcome) {
      const next = this.waiting.has(ticket) ? ticket : this.nextWaiting();
      if (next) yield* this.runHere(next);
      else this.threads?.waitForReply(WAIT_MS);
      yield 0;
      this.exchange(ticket);
    }
    this.workBeforeThreads -= ticket.outcome.work;
    yield ticket.outcome.work;
    return ticket.outcome.result;
  }

  /** Drops a part's jobs on the relaxation, and frees the memory that has been set up for them. */
  release(part: NetworkPart): void {
    this.runner.release(part.graph);
    for (const ticket of this.waiting)
      if (ticket.part === part && ticket.job.kind !== "anneal") this.waiting.delete(ticket);
    for (const { thread, ids } of this.helpers) {
      if (ids.has(part)) thread.post({ id: ids.get(part) });
      ids.delete(part);
    }
  }

  async close(): Promise<void> {
    const helpers = [...this.helpers];
    this.helpers.clear();
    await Promise.all(helpers.map(({ thread }) => thread.end()));
  }

  private *runHere(ticket: Ticket): Steps {
    const { part, job } = ticket;
    this.waiting.delete(ticket);
    for (const steps = this.runner.run(part.graph, job); !ticket.outcome;) {
      const step = steps.next();
      if (step.done) ticket.outcome = step.value;
      this.exchange();
      yield 0;
    }
  }

  private nextWaiting(except?: Ticket): Ticket | undefined {
    for (const ticket of this.waiting) {
      if (ticket.part.gap === 0) this.waiting.delete(ticket);
      else if (ticket !== except) return ticket;
    }
    return undefined;
  }

  /** Takes in what the helpers have finished, and gives each idle one a job. */
  private exchange(keep?: Ticket): void {
    for (; this.threads && this.helpersToStart > 0 && this.workBeforeThreads <= 0; this.helpersToStart--) {
      this.helpers.add({ thread: this.threads.start("jobs"), isReady: false, ids: new Map() });
    }
    for (const helper of this.helpers) {
      this.receive(helper);
      const ticket = helper.isReady ? this.nextWaiting(keep) : undefined;
      if (ticket) this.send(helper, ticket);
    }
  }

  private send(helper: Helper, ticket: Ticket): void {
    const { part, job } = ticket;
    this.waiting.delete(ticket);
    helper.ticket = ticket;
    helper.isReady = false;
    const graph = helper.ids.has(part) ? undefined : part.graph;
    const id = helper.ids.get(part) ?? this.nextId++;
    helper.ids.set(part, id);
    helper.thread.post({ id, graph, job } satisfies JobRequest);
  }

  /** A thread that cannot start or that dies, as for want of memory, leaves its job to the others. */
  private receive(helper: Helper): void {
    try {
      const reply = helper.thread.receive();
      if (!reply) return;
      if (helper.ticket) helper.ticket.outcome = reply as Outcome;
      helper.ticket = undefined;
      helper.isReady = true;
    } catch {
      this.helpers.delete(helper);
      helper.isReady = false;
      if (helper.ticket) this.waiting.add(helper.ticket);
    }
  }
}
