/** Variables in the order of their last part in a conflict, latest first. All operations are amortised O(1). */
export class DecisionQueue {
  private readonly earlier = [0];
  private readonly later = [0];
  private readonly stamps = [0];
  private latest = 0;
  private clock = 0;
  /** Every later variable has a value. */
  private cursor = 0;

  add(variable: number): void {
    this.later.push(0);
    this.earlier.push(0);
    this.stamps.push(0);
    this.append(variable);
    this.cursor = variable;
  }

  /** The variables must all have values. They keep their order among themselves. */
  bump(variables: number[]): void {
    const { earlier, later, stamps } = this;
    for (const variable of variables.sort((a, b) => stamps[a] - stamps[b])) {
      if (variable === this.latest) continue;
      later[earlier[variable]] = later[variable];
      earlier[later[variable]] = earlier[variable];
      this.append(variable);
    }
  }

  release(variable: number): void {
    if (this.stamps[variable] > this.stamps[this.cursor]) this.cursor = variable;
  }

  /** The latest variable without a value, or 0. `values` is by literal. */
  next(values: number[]): number {
    while (this.cursor !== 0 && values[2 * this.cursor] !== 0) this.cursor = this.earlier[this.cursor];
    return this.cursor;
  }

  private append(variable: number): void {
    this.earlier[variable] = this.latest;
    this.later[this.latest] = variable;
    this.latest = variable;
    this.stamps[variable] = ++this.clock;
  }
}
