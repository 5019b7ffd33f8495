// The record of a branch and bound from which a certificate is written: its ties, its splits, and each node's best multipliers.
import type { ProofLeaf, ProofTree } from "../../certify/certificate.js";
import { type Merge, signOf, spinOf } from "./merges.js";
import type { Multipliers } from "./semidefinite/certificate.js";
import { cutAt } from "./semidefinite/point.js";

/** About 60 MB of JSON. A search that has kept more cuts than this ends with the bound that it has. */
const MOST_CUTS = 2_000_000;

export class ProofNode {
  private bound = 0;
  private readonly ties: [number, number][] = [];
  private multipliers?: Multipliers;
  private split?: { variables: [number, number]; halves: ProofNode[] };

  constructor(
    /** For each spin of the node's model, its variable in the certificate. */
    private variables: Int32Array,
    /** Of the whole tree. */
    private readonly kept = { cuts: 0 },
  ) {}

  get isFull(): boolean {
    return this.kept.cuts > MOST_CUTS;
  }

  /** For a merge that only reorders the spins. */
  renumber({ literals }: Merge): void {
    const { variables } = this;
    this.variables = variables.slice();
    literals.forEach((literal, spin) => (this.variables[spinOf(literal)] = variables[spin]));
  }

  /** For spins that `simplify` has merged away. */
  tie(ties: Map<number, number>): void {
    for (const [spin, literal] of ties) this.ties.push([this.variables[spin], this.named(literal)]);
    this.variables = this.variables.filter((_, spin) => !ties.has(spin));
  }

  keep(bound: number, multipliers: Multipliers): void {
    this.kept.cuts += multipliers.weights.length - (this.multipliers?.weights.length ?? 0);
    [this.bound, this.multipliers] = [Math.ceil(bound), multipliers];
  }

  /** The halves in which `spin` is tied to `other`, and to its negation. */
  halve(spin: number, other: number): ProofNode[] {
    const rest = this.variables.filter((_, at) => at !== spin);
    const halves = [new ProofNode(rest, this.kept), new ProofNode(rest, this.kept)];
    this.split = { variables: [this.variables[spin], this.variables[other]], halves };
    return halves;
  }

  /** The most that the node proves, by its own multipliers or by its halves. */
  get proven(): number {
    const halves = this.split?.halves.map(({ proven }) => proven) ?? [0];
    return Math.max(0, this.bound, Math.min(...halves));
  }

  /** The smallest tree that proves `wanted`, which is above 0 and at most `proven`. */
  treeFor(wanted: number): ProofTree {
    const { ties } = this;
    if (this.multipliers && this.bound >= wanted) return { ties, ...this.leaf(this.multipliers) };
    if (!this.split) throw new Error(`A leaf does not prove ${wanted}`);
    const [same, opposite] = this.split.halves.map((half) => half.treeFor(wanted));
    return { ties, split: this.split.variables, same, opposite };
  }

  private named(literal: number): number {
    return signOf(literal) * this.variables[spinOf(literal)];
  }

  private leaf({ diagonal, cuts, weights }: Multipliers): ProofLeaf {
    const named = this.named.bind(this);
    const rows = Array.from(weights, (weight, index) => [weight, ...cutAt(cuts, index).map(named)]);
    return {
      variables: Array.from(this.variables),
      diagonal: Array.from(diagonal),
      cuts: rows.filter(([weight]) => weight > 0),
    };
  }
}
