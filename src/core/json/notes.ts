import { countOf } from "../model/errors.js";

/** Warnings of which a file can have thousands. Of each kind the first is given, and the others are counted. */
export class Notes {
  private readonly kinds = new Map<string, { first: string; more: number }>();

  /** `noun` is what they are counted as. */
  constructor(private readonly noun = "place") {}

  add(kind: string, message: string): void {
    const note = this.kinds.get(kind);
    if (note) note.more++;
    else this.kinds.set(kind, { first: message, more: 0 });
  }

  all(): string[] {
    return [...this.kinds.values()].map(({ first, more }) =>
      more > 0 ? `${first} Likewise ${countOf(more, `more ${this.noun}`)}.` : first,
    );
  }
}
