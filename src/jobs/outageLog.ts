import type { Logger } from "pino";

/** Logs when a repeated task begins to fail and when it works again, instead of at every try. */
export class OutageLog {
  readonly #log: Logger;
  readonly #task: string;
  #failing = false;

  constructor(log: Logger, task: string) {
    this.#log = log;
    this.#task = task;
  }

  failed(error: unknown): void {
    this.#log[this.#failing ? "debug" : "warn"]({ err: error }, `Cannot ${this.#task}; will keep trying`);
    this.#failing = true;
  }

  worked(): void {
    if (this.#failing) this.#log.info(`Can ${this.#task} again`);
    this.#failing = false;
  }
}
