/** The kernel's build makes this a 32-bit integer. */
export type int = number;

export function ints(length: int): int[] {
  return new Array<int>(length).fill(0);
}

/** An array that V8 holds as doubles from the start. */
export function fractions(length: int): number[] {
  return new Array<number>(length).fill(0.5);
}

/** `Math.min` is slower, since it minds NaN and −0. */
export function lesser(a: number, b: number): number {
  return a < b ? a : b;
}

/** A xorshift generator. It uses no logarithm or power, whose last digits differ between WebAssembly and V8. */
export class Dice {
  constructor(private state: int) {}

  /** In [0, 1). */
  fraction(): number {
    let state = this.state;
    state ^= state << 13;
    state ^= state >>> 17;
    this.state = state ^= state << 5;
    return ((state >>> 1) as number) / 2147483648.0;
  }

  below(limit: int): int {
    return Math.trunc(this.fraction() * limit) as int;
  }

  /** About exponential, with a mean of 1. */
  exponential(): number {
    let halvings = this.fraction();
    for (let rest = this.fraction(); rest < 0.5 && rest > 0; rest *= 2) halvings++;
    return halvings / 1.5;
  }
}
