/**
 * The rows of a linear program over variables between 0 and 1. The literals 2v and 2v + 1 stand for the variable v and
 * for 1 less that. A row says that the sum of some literals is at most a whole number, and is stored as its length,
 * that number and the literals.
 */

/** The numbers before a row's literals. */
export const HEAD = 2;

export const not = (literal: number): number => literal ^ 1;

export class Rows {
  readonly numbers: Int32Array;
  end = 0;
  count = 0;
  private readonly hashes = new Set<number>();

  constructor(capacity: number) {
    this.numbers = new Int32Array(capacity);
  }

  /** Leaves out a row that does not fit, or has the hash of an earlier one. A missing row can only lower a bound. */
  add(most: number, literals: ArrayLike<number>, from = 0, to = literals.length): boolean {
    if (this.end + HEAD + to - from > this.numbers.length) return false;
    let hash = most;
    for (let at = from; at < to; at++) {
      const mixed = Math.imul(literals[at] + 1, 0x9e3779b1);
      hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
    }
    const known = this.hashes.size;
    if (this.hashes.add(hash >> 1).size === known) return false;
    this.addAlways(most, literals, from, to);
    return true;
  }

  addAlways(most: number, literals: ArrayLike<number>, from = 0, to = literals.length): void {
    const { numbers } = this;
    numbers[this.end++] = to - from;
    numbers[this.end++] = most;
    for (let at = from; at < to; at++) numbers[this.end++] = literals[at];
    this.count++;
  }
}
