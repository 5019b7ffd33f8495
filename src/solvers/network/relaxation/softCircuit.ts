/**
 * A smooth stand-in for a circuit near its present costs. Each minimum becomes -T·log Σ exp(-cost/T) for a
 * temperature T, so that every solution takes a share, and the slope by a leaf is the share that uses the leaf.
 *
 * Only options on nearly cheapest solutions are kept, and each is weighed relative to its gate. So one evaluation
 * needs few options, no logarithm inside, and no number out of range. It only steers: no bound is read from it.
 */
import { copyInto, FREE, type Circuit } from "./circuit.js";

export class SoftCircuit {
  options = 0;
  private nodes = 0;
  /** For each option its gate and three inputs, by the numbers used here. Later gates come first. */
  private wires = new Int32Array(4 * 1024);
  private weights = new Float64Array(1024);
  /** By node of the circuit: its number here, or 0. */
  private readonly numbers: Int32Array;
  /** By number here: how much more than the optimum the cheapest solution through the node costs. */
  private slacks = new Float64Array(1024);
  private sums = new Float64Array();
  private slopes = new Float64Array();
  private leaves: number[] = [];
  private leafCosts: number[] = [];
  private cost = 0;
  private temperature = 1;

  constructor(private readonly circuit: Circuit) {
    this.numbers = new Int32Array(circuit.nodes);
  }

  /** The circuit must just have been evaluated, to a finite cost. Keeps solutions within `margin` of that. */
  focus(temperature: number, margin: number): void {
    const { inputs, ends, costs, roots, nodes } = this.circuit;
    const numbers = this.numbers.fill(0);
    this.temperature = temperature;
    this.cost = this.options = 0;
    this.nodes = 1;
    this.leaves = [];
    this.leafCosts = [];
    for (const root of roots) {
      this.reach(root, 0);
      this.cost += costs[root];
    }
    for (let node = nodes - 1; node > 0; node--) {
      const number = numbers[node];
      if (number === 0) continue;
      if (ends[node - 1] === ends[node]) {
        this.leaves.push(node);
        this.leafCosts.push(costs[node]);
      }
      const slack = this.slacks[number];
      for (let at = ends[node - 1]; at < ends[node]; at += 3) {
        const excess = costs[inputs[at]] + costs[inputs[at + 1]] + costs[inputs[at + 2]] - costs[node];
        if (excess > 0 && slack + excess > margin) continue;
        if (this.options === this.weights.length) {
          this.wires = copyInto(new Int32Array(8 * this.options), this.wires);
          this.weights = copyInto(new Float64Array(2 * this.options), this.weights);
        }
        const wire = 4 * this.options;
        this.weights[this.options++] = excess === 0 ? 1 : Math.exp(-excess / temperature);
        this.wires[wire] = number;
        this.wires[wire + 1] = this.reach(inputs[at], slack + excess);
        this.wires[wire + 2] = this.reach(inputs[at + 1], slack + excess);
        this.wires[wire + 3] = this.reach(inputs[at + 2], slack + excess);
      }
    }
    if (this.sums.length >= this.nodes) return;
    this.sums = new Float64Array(2 * this.nodes);
    this.slopes = new Float64Array(2 * this.nodes);
  }

  private reach(node: number, slack: number): number {
    if (node === FREE) return 0;
    let number = this.numbers[node];
    if (number === 0) {
      number = this.numbers[node] = this.nodes++;
      if (number === this.slacks.length) this.slacks = copyInto(new Float64Array(2 * number), this.slacks);
      this.slacks[number] = slack;
    } else if (slack < this.slacks[number]) this.slacks[number] = slack;
    return number;
  }

  /** The smooth cost for the costs that the circuit's leaves have now. Not finite if they have moved too far. */
  evaluate(): number {
    const { wires, weights, sums, slopes, numbers, leaves, leafCosts, temperature, options } = this;
    const { costs, roots } = this.circuit;
    sums.fill(0, 0, this.nodes)[0] = 1;
    slopes.fill(0, 0, this.nodes);
    for (let at = 0; at < leaves.length; at++) {
      sums[numbers[leaves[at]]] = Math.exp((leafCosts[at] - costs[leaves[at]]) / temperature);
    }
    for (let option = options - 1, wire = 4 * option; option >= 0; option--, wire -= 4) {
      sums[wires[wire]] +=
        weights[option] * sums[wires[wire + 1]] * sums[wires[wire + 2]] * sums[wires[wire + 3]];
    }
    let cost = this.cost;
    for (const root of roots) {
      cost -= temperature * Math.log(sums[numbers[root]]);
      slopes[numbers[root]] += 1 / sums[numbers[root]];
    }
    for (let option = 0, wire = 0; option < options; option++, wire += 4) {
      const a = wires[wire + 1];
      const b = wires[wire + 2];
      const c = wires[wire + 3];
      const slope = weights[option] * slopes[wires[wire]];
      const slopeByC = slope * sums[c];
      slopes[a] += slopeByC * sums[b];
      slopes[b] += slopeByC * sums[a];
      slopes[c] += slope * sums[a] * sums[b];
    }
    return cost;
  }

  /** After `evaluate`: the share of solutions that use a leaf. */
  share(leaf: number): number {
    const number = leaf > FREE ? this.numbers[leaf] : 0;
    return number === 0 ? 0 : this.sums[number] * this.slopes[number];
  }
}
