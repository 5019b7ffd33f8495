import { type Limits, refusalAt } from "../../catalog/limits.js";
import type { Context } from "../context.js";

const RETRY_AFTER_SECONDS = 5;

/** Limits how many requests of one kind each workspace has under way in this process. */
export class WorkspaceSlots {
  readonly #taken = new Map<string, number>();

  constructor(
    private readonly limit: keyof Limits,
    private readonly refusal: string,
  ) {}

  async hold<Result>({ workspace, limits }: Context, work: () => Promise<Result>): Promise<Result> {
    const taken = () => this.#taken.get(workspace) ?? 0;
    if (taken() >= limits[this.limit]) throw refusalAt(limits, this.limit, this.refusal, RETRY_AFTER_SECONDS);
    this.#taken.set(workspace, taken() + 1);
    return work().finally(() => this.#taken.set(workspace, taken() - 1));
  }
}
