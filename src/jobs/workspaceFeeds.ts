import type { Queryable } from "../store/client.js";
import { findJobs, isSolve, type SolveJob } from "../store/jobs/findJobs.js";
import { isOutage } from "../store/outage.js";
import { Latest } from "./latest.js";

const JOBS_PER_READ = 200;
/** For the clocks of this machine and the database, and for the time that it takes to notice a broken connection. */
const MARGIN_MS = 30_000;

interface Feed {
  workspace: string;
  began: number;
  /** The jobs that have changed since its reader last had them. A slow reader costs their ids and no more. */
  changed: Set<string>;
  wake: Latest<object>;
}

/** Everyone in this process who follows all solves of a workspace. */
export class WorkspaceFeeds {
  readonly feeds = new Set<Feed>();

  constructor(private readonly db: Queryable) {}

  watch(workspace: string): AsyncIterableIterator<SolveJob> {
    const wake = new Latest(() => this.feeds.delete(feed));
    const feed: Feed = { workspace, began: Date.now(), changed: new Set(), wake };
    this.feeds.add(feed);
    // A generator's own `return` would wait for the next change.
    return Object.assign(this.#read(feed), {
      return: () => wake.return() as Promise<IteratorReturnResult<undefined>>,
    });
  }

  mark(workspace: string, id: string): void {
    for (const feed of this.feeds) if (feed.workspace === workspace) feed.wake.push(feed.changed.add(id));
  }

  /** Makes up for the changes that went unheard from a moment on. */
  async catchUp(deafSince: number): Promise<void> {
    for (const { workspace, began, changed, wake } of this.feeds) {
      const OR = [
        { finishedAt: null },
        { finishedAt: { gte: new Date(Math.max(began, deafSince - MARGIN_MS)) } },
      ];
      for (const { id } of await this.db.job.findMany({ where: { workspace, OR }, select: { id: true } }))
        changed.add(id);
      wake.push(changed);
    }
  }

  /** Reads again what an outage has held back. */
  markAll(): void {
    for (const { wake, changed } of this.feeds) wake.push(changed);
  }

  async *#read({ changed, wake }: Feed): AsyncGenerator<SolveJob, undefined> {
    while (!(await wake.next()).done) {
      const ids: string[] = [];
      for (const id of changed) if (changed.delete(id) && ids.push(id) === JOBS_PER_READ) break;
      try {
        const jobs = ids.length > 0 ? await findJobs(this.db, ids) : [];
        if (changed.size > 0) wake.push(changed);
        yield* jobs.filter(isSolve);
      } catch (error) {
        if (!isOutage(error)) throw error;
        for (const id of ids) changed.add(id);
      }
    }
  }
}
