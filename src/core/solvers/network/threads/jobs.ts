/** The work that can be handed to another thread. A job's result depends on the job and its graph alone. */
import { getOrInsert } from "../../../model/collections.js";
import * as linear from "../../engines/lagrangian/cuttingPlanes/relaxation.js";
import { type Branch, Brancher, type Task } from "../../engines/lagrangian/branches.js";
import { Kernel } from "../../engines/lagrangian/cuttingPlanes/relaxation.js";
import { MAX_KERNELS, Relaxation } from "../../engines/lagrangian/relaxation.js";
import { anneal, type Cooling } from "../../engines/localSearch/localSearch.js";
import { runToEnd, type Steps } from "../../steps.js";
import type { Arrangement } from "../arrangements.js";
import { NetworkPart } from "../networkPart.js";
import { cheapPrice, type StretchGraph } from "../stretches.js";

export type Job =
  | ({ kind: "anneal"; start: Arrangement } & Cooling)
  | { kind: "advance"; tasks: Task[]; enough: number }
  | ({ kind: "tighten"; cuts: number[] } & linear.Advance);

export interface Results {
  /** The best arrangement on the way, and the last. */
  anneal: Arrangement[];
  advance: Branch[];
  tighten: linear.Branch[];
}

export interface Outcome {
  result: Results[Job["kind"]];
  work: number;
}

export function* counted<Result>(steps: Steps<Result>): Steps<{ result: Result; work: number }> {
  for (let work = 0; ;) {
    const step = steps.next();
    if (step.done) return { result: step.value, work };
    work += step.value;
    yield step.value;
  }
}

/** Runs jobs, one at a time. Those of one graph must all name the same cuts. */
export class JobRunner {
  /** The one that was used last comes last. */
  private readonly branchers = new Map<StretchGraph, Brancher>();
  private readonly programs = new Map<StretchGraph, linear.Relaxation>();
  private kernel?: Kernel;

  /** Setting up is not counted as work, since it depends on which thread has had which job before. */
  *run(graph: StretchGraph, job: Job): Steps<Outcome> {
    if (job.kind === "anneal") return yield* counted(annealFrom(graph, job));
    if (job.kind === "tighten") {
      const relaxation = getOrInsert(this.programs, graph, () => new linear.Relaxation(graph, job.cuts));
      return yield* counted(relaxation.advance((this.kernel ??= new Kernel()), job));
    }
    const brancher =
      this.branchers.get(graph) ?? new Brancher(yield* Relaxation.of(graph), cheapPrice(graph));
    this.release(graph);
    this.branchers.set(graph, brancher);
    for (const oldest of this.branchers.keys()) if (this.branchers.size > MAX_KERNELS) this.release(oldest);
    return yield* counted(brancher.advance(job.tasks, job.enough));
  }

  release(graph: StretchGraph): void {
    this.branchers.delete(graph);
    this.programs.delete(graph);
  }
}

function* annealFrom(graph: StretchGraph, job: Job & { kind: "anneal" }): Steps<Arrangement[]> {
  const part = yield* NetworkPart.of(graph, job.start);
  const last = yield* anneal(part, job);
  return [part.best, last];
}

export interface JobRequest {
  /** Names the graph, which comes only with the first job for it. */
  id: number;
  graph?: StretchGraph;
  /** Without one, the graph will get no more jobs. */
  job?: Job;
}

/** A helper thread of the job pool. It is ended from outside, whatever it is doing. */
export function serveJobs(reply: (message: Outcome | "ready") => void): (request: JobRequest) => void {
  const graphs = new Map<number, StretchGraph>();
  const runner = new JobRunner();
  // Jobs are sent only once this thread can start on them.
  reply("ready");
  return ({ id, graph = graphs.get(id), job }) => {
    if (!graph) throw new Error("A job came without its graph");
    if (job) {
      graphs.set(id, graph);
      reply(runToEnd(runner.run(graph, job)));
    } else {
      graphs.delete(id);
      runner.release(graph);
    }
  };
}
