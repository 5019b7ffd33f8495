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
    const message = `Cannot ${this.#task}; will keep trying`;
    if (this.#failing) this.#log.debug({ err: error }, message);
    else this.#log.warn({ reason: reasonOf(error) }, message);
    this.#failing = true;
  }

  worked(): void {
    if (this.#failing) this.#log.info(`Can ${this.#task} again`);
    this.#failing = false;
  }
}

/** The gist of a failed connection. Node gives only a code when it has tried several addresses. */
export function reasonOf(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return message.trim() === "" ? String(code) : message.trim().replace(/^Invalid `prisma[^]*\n/, "");
}
