/** The work that can be handed to another thread. A job's result depends on the job and its graph alone. */
import type { Steps } from "../../steps.js";
import { LocalSearch } from "../heuristic/localSearch.js";
import { Part } from "../part.js";
import { Brancher, type Branch, type Split } from "../relaxation/branches.js";
import type { Plan } from "../relaxation/relaxation.js";
import { costsOf, type Arrangement, type StretchGraph } from "../stretches.js";

export type Job =
  | { kind: "anneal"; start: Arrangement; seed: number; heat: number; sweeps: number; maxWork: number }
  | { kind: "cool"; plan: Plan; stage: number; prices?: Float32Array; enough: number }
  | { kind: "split"; plan: Plan; branch: Branch; pairs: number[]; enough: number };

export interface Results {
  /** The best arrangement on the way, and the last. */
  anneal: Arrangement[];
  cool: Branch;
  split: Split;
}

export interface Outcome {
  result: Results[Job["kind"]];
  work: number;
}

/** Runs the jobs of one graph, one at a time. They must all name the same plan. */
export class JobRunner {
  private brancher?: Brancher;

  constructor(private readonly graph: StretchGraph) {}

  /** Setting up is not counted as work, since it depends on which thread has had which job before. */
  *run(job: Job): Steps<Outcome> {
    const steps = job.kind === "anneal" ? this.anneal(job) : yield* this.prepare(job);
    for (let work = 0; ;) {
      const step = steps.next();
      if (step.done) return { result: step.value, work };
      work += step.value;
      yield step.value;
    }
  }

  private *prepare(job: Exclude<Job, { kind: "anneal" }>): Steps<Steps<Outcome["result"]>> {
    this.brancher ??= yield* Brancher.of(this.graph, job.plan);
    return job.kind === "cool"
      ? this.brancher.cool(job.stage, job.prices, job.enough)
      : this.brancher.split(job.branch, job.pairs, job.enough);
  }

  private *anneal({ start, seed, heat, sweeps, maxWork }: Job & { kind: "anneal" }): Steps<Arrangement[]> {
    const part = new Part(this.graph, start, (yield* costsOf(this.graph, start)).total);
    const search = yield* LocalSearch.of(part, seed);
    yield* search.anneal(sweeps, maxWork, heat);
    return [part.best, search.current];
  }
}
