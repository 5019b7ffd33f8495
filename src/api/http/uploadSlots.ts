import { ApiError } from "../errors.js";
import { type Limits, pastLimit } from "../../catalog/limits.js";

const RETRY_AFTER_SECONDS = 5;

/** Each upload under way holds a file on disk, so a workspace may have only so many. */
export class UploadSlots {
  readonly #limits: Limits;
  readonly #taken = new Map<string, number>();

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  async hold<Result>(workspace: string, upload: () => Promise<Result>): Promise<Result> {
    if (this.#takenBy(workspace) >= this.#limits.uploads) {
      const message = pastLimit("Too many uploads are under way", this.#limits, "uploads");
      throw new ApiError("RATE_LIMITED", message, { retryAfterSeconds: RETRY_AFTER_SECONDS });
    }
    this.#taken.set(workspace, this.#takenBy(workspace) + 1);
    try {
      return await upload();
    } finally {
      this.#taken.set(workspace, this.#takenBy(workspace) - 1);
    }
  }

  #takenBy(workspace: string): number {
    return this.#taken.get(workspace) ?? 0;
  }
}
