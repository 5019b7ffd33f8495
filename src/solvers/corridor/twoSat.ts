/** The literal "variable v has the value x" is 2v + x, so `literal ^ 1` is its negation. */
export const literal = (variable: number, value: number): number => 2 * variable + value;

/** Clauses of two literals, solved in linear time by the strong components of the implication graph. */
export class TwoSat {
  // Each literal's implications, as linked lists.
  private readonly firstArc: number[];
  private readonly nextArc: number[] = [];
  private readonly target: number[] = [];

  constructor(variables: number) {
    this.firstArc = new Array<number>(2 * variables).fill(-1);
  }

  addVariable(): number {
    return this.firstArc.push(-1, -1) / 2 - 1;
  }

  imply(premise: number, conclusion: number): void {
    this.addArc(premise, conclusion);
    this.addArc(conclusion ^ 1, premise ^ 1);
  }

  require(fact: number): void {
    this.addArc(fact ^ 1, fact);
  }

  /** a XOR b = difference */
  relate(a: number, b: number, difference: 0 | 1): void {
    this.imply(literal(a, 0), literal(b, difference));
    this.imply(literal(b, difference), literal(a, 0));
  }

  /** A value for each variable, or undefined if the clauses contradict each other. */
  solve(): Uint8Array | undefined {
    const component = this.strongComponents();
    const values = new Uint8Array(component.length / 2);
    for (let variable = 0; variable < values.length; variable++) {
      if (component[2 * variable] === component[2 * variable + 1]) return undefined;
      values[variable] = component[2 * variable] < component[2 * variable + 1] ? 0 : 1;
    }
    return values;
  }

  private addArc(from: number, to: number): void {
    this.nextArc.push(this.firstArc[from]);
    this.firstArc[from] = this.target.push(to) - 1;
  }

  /** Tarjan's algorithm without recursion. Components are numbered from the sinks up, starting at 1. */
  private strongComponents(): Int32Array {
    const size = this.firstArc.length;
    const arc = Int32Array.from(this.firstArc);
    const [visitedAt, lowest, component, path, pending] = Array.from(
      { length: 5 },
      () => new Int32Array(size),
    );
    let [clock, components, depth, pendingCount] = [0, 0, 0, 0];
    const enter = (vertex: number) => {
      visitedAt[vertex] = lowest[vertex] = ++clock;
      path[depth++] = pending[pendingCount++] = vertex;
    };
    for (let root = 0; root < size; root++) {
      if (visitedAt[root] === 0) enter(root);
      while (depth > 0) {
        const vertex = path[depth - 1];
        if (arc[vertex] < 0) {
          depth--;
          if (lowest[vertex] < visitedAt[vertex]) continue;
          components++;
          while (component[vertex] === 0) component[pending[--pendingCount]] = components;
        } else if (visitedAt[this.target[arc[vertex]]] === 0) {
          // The arc is looked at again on the way back.
          enter(this.target[arc[vertex]]);
        } else {
          const next = this.target[arc[vertex]];
          if (component[next] === 0) lowest[vertex] = Math.min(lowest[vertex], lowest[next]);
          arc[vertex] = this.nextArc[arc[vertex]];
        }
      }
    }
    return component;
  }
}
