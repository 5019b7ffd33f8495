/**
 * Which variable to decide next: the open one that took part in a conflict last. This is "variable move to front"
 * (A. Biere and A. Fröhlich, "Evaluating CDCL variable scoring schemes", 2015). Unlike a heap of activities, it takes
 * constant time for each variable, which counts where most searches find values with hardly a conflict.
 */
export class DecisionQueue {
  /** By variable: a ring, in which the constant, variable 0, lies between the last and the first. */
  private readonly next = [0];
  private readonly previous = [0];
  /** By variable: the higher, the nearer to the front. */
  private readonly stamps = [0];
  private clock = 0;
  /** All before it have values. */
  private cursor = 0;

  /** `values` is by literal, and 0 for those of an open variable. */
  constructor(private readonly values: number[]) {}

  /** At the back: what a new variable stands for mostly follows from the older ones. */
  addVariable(): void {
    const variable = this.stamps.length;
    this.stamps.push(-variable);
    this.insertAfter(this.previous[0], variable);
    this.reopen(variable);
  }

  /** They must have values. Their order among themselves stays. */
  moveToFront(variables: number[]): void {
    const { next, previous, stamps } = this;
    for (const variable of variables.sort((a, b) => stamps[a] - stamps[b])) {
      if (this.cursor === variable) this.cursor = next[variable];
      next[previous[variable]] = next[variable];
      previous[next[variable]] = previous[variable];
      stamps[variable] = ++this.clock;
      this.insertAfter(0, variable);
    }
  }

  /** 0 if all have values. */
  firstOpen(): number {
    const { next, values } = this;
    let { cursor } = this;
    while (cursor !== 0 && values[2 * cursor] !== 0) cursor = next[cursor];
    return (this.cursor = cursor);
  }

  /** The variable has lost its value. */
  reopen(variable: number): void {
    if (this.cursor === 0 || this.stamps[variable] > this.stamps[this.cursor]) this.cursor = variable;
  }

  private insertAfter(before: number, variable: number): void {
    const { next, previous } = this;
    next[variable] = next[before];
    previous[variable] = before;
    previous[next[before]] = variable;
    next[before] = variable;
  }
}
